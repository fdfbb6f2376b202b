#include "rotascope/diagnosis/structure.h"

#include <algorithm>
#include <limits>

#include "rotascope/consistency/triangles.h"
#include "rotascope/support/indices.h"

namespace rotascope {

Cut fiedlerCut(const CameraGraph& connected, std::span<const double> fiedler_vector) {
  const std::size_t count = connected.cameraCount();
  const std::vector<std::uint32_t> place =
      placesIn(indicesSortedBy(count, [&](CameraIndex camera) { return fiedler_vector[camera]; }));

  std::vector<double> change(count, 0);
  for (const Edge& edge : connected.edges()) {
    change[std::min(place[edge.i], place[edge.j])] += edge.weight;
    change[std::max(place[edge.i], place[edge.j])] -= edge.weight;
  }
  std::size_t split = 1;
  double least = std::numeric_limits<double>::max();
  double crossing = 0;
  for (std::size_t size = 1; size < count; ++size) {
    crossing += change[size - 1];
    const double ratio = crossing / static_cast<double>(size * (count - size));
    if (ratio < least) {
      least = ratio;
      split = size;
    }
  }

  Cut cut;
  for (CameraIndex camera = 0; camera < count; ++camera) {
    if ((place[camera] < split) == (2 * split <= count)) cut.smaller_side.push_back(camera);
  }
  const std::span<const Edge> edges = connected.edges();
  for (EdgeIndex e = 0; e < edges.size(); ++e) {
    if ((place[edges[e].i] < split) != (place[edges[e].j] < split)) cut.crossing_edges.push_back(e);
  }
  return cut;
}

std::vector<std::optional<float>> triangleErrorsRad(const CameraGraph& graph, const std::stop_token& stop) {
  const detail::Interrupt interrupt(stop);
  const detail::TriangleErrors errors(graph, Adjacency(graph), interrupt);
  std::vector<std::optional<float>> medians_rad(graph.edgeCount());
  std::vector<float> own;
  for (EdgeIndex e = 0; e < medians_rad.size(); ++e) {
    own.assign(errors.radiansOf(e).begin(), errors.radiansOf(e).end());
    if (own.size() < 2) continue;
    const auto median = own.begin() + (std::ssize(own) - 1) / 2;
    std::nth_element(own.begin(), median, own.end());
    medians_rad[e] = *median;
  }
  return medians_rad;
}

}  // namespace rotascope
