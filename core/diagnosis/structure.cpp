#include "rotascope/diagnosis/structure.h"

#include <algorithm>
#include <boost/graph/biconnected_components.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <limits>

#include "rotascope/consistency/triangles.h"
#include "rotascope/support/indices.h"

namespace rotascope {
namespace {

constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();

}  // namespace

WeakLinks findWeakLinks(const CameraGraph& graph) {
  // Both directions of each edge in compressed rows: a fraction of an adjacency_list's memory.
  using Arcs = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, boost::no_property,
                                                  boost::no_property, CameraIndex, std::uint32_t>;
  const Adjacency adjacency(graph);
  std::vector<std::pair<CameraIndex, CameraIndex>> ends;
  ends.reserve(2 * graph.edgeCount());
  for (CameraIndex from = 0; from < graph.cameraCount(); ++from) {
    for (const Neighbour& neighbour : adjacency[from]) ends.emplace_back(from, neighbour.camera);
  }
  const Arcs arcs(boost::edges_are_sorted, ends.begin(), ends.end(),
                  static_cast<CameraIndex>(graph.cameraCount()));

  WeakLinks links;
  std::vector<std::uint32_t> block_of_arc(ends.size(), kNone);
  const std::size_t block_count =
      boost::biconnected_components(
          arcs, boost::make_iterator_property_map(block_of_arc.begin(), get(boost::edge_index, arcs)),
          std::back_inserter(links.articulation_cameras))
          .first;
  std::ranges::sort(links.articulation_cameras);

  std::vector<std::uint32_t> block_sizes(block_count, 0);
  for (const std::uint32_t block : block_of_arc) {
    if (block != kNone) ++block_sizes[block];
  }
  // The search passes over a repeated pair, so the measurements of each pair are counted here.
  std::vector<std::uint32_t> times_measured(graph.cameraCount(), 0);
  std::size_t arc = 0;
  for (CameraIndex from = 0; from < graph.cameraCount(); ++from) {
    for (const Neighbour& neighbour : adjacency[from]) ++times_measured[neighbour.camera];
    for (const auto [to, e] : adjacency[from]) {
      const std::uint32_t block = block_of_arc[arc++];
      if (block != kNone && block_sizes[block] == 1 && times_measured[to] == 1) links.bridges.push_back(e);
    }
    for (const Neighbour& neighbour : adjacency[from]) times_measured[neighbour.camera] = 0;
  }
  std::ranges::sort(links.bridges);
  return links;
}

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
