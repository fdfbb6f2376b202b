#include "rotascope/diagnosis/structure.h"

#include <algorithm>
#include <array>
#include <boost/graph/biconnected_components.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <limits>

#include "rotascope/graph/adjacency.h"
#include "rotascope/support/cancellation.h"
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
  constexpr std::size_t kMostTriangles = 15;
  const std::span<const Edge> edges = graph.edges();
  const std::size_t wanted = std::clamp<std::size_t>(6'000'000 / (edges.size() + 1), 3, kMostTriangles);
  const Adjacency adjacency(graph);
  std::vector<std::optional<float>> errors_rad(edges.size());
  std::vector<EdgeIndex> edge_from_a(graph.cameraCount(), kNone);
  for (CameraIndex a = 0; a < graph.cameraCount(); ++a) {
    throwIfStopped(stop);
    for (const auto [c, ac] : adjacency[a]) edge_from_a[c] = ac;
    for (const auto [b, ab] : adjacency[a]) {
      // Each edge once, and by the shorter list.
      const Neighbours around = adjacency[b];
      if (std::pair(around.size(), b) > std::pair(adjacency[a].size(), a)) continue;
      std::array<double, kMostTriangles> cosines{};
      std::size_t found = 0;
      // A long prime stride spreads the sample, since neighbours in a file's order tend to fail together.
      const std::size_t stride = 1'000'000'007 % around.size();
      std::size_t at = ab % around.size();
      for (std::size_t left = std::min(around.size(), 24 * wanted); left > 0 && found < wanted; --left) {
        const auto [c, bc] = around[at];
        at += at + stride < around.size() ? stride : stride - around.size();
        if (edge_from_a[c] == kNone) continue;
        const Rotation loop =
            measuredFrom(edges[ab], a) * measuredFrom(edges[bc], b) * measuredFrom(edges[edge_from_a[c]], c);
        cosines[found++] = std::min(std::abs(loop.w), 1.0);
      }
      if (found < 2) continue;
      std::nth_element(cosines.begin(), cosines.begin() + found / 2, cosines.begin() + found);
      errors_rad[ab] = static_cast<float>(2 * std::acos(cosines[found / 2]));
    }
    for (const Neighbour& neighbour : adjacency[a]) edge_from_a[neighbour.camera] = kNone;
  }
  return errors_rad;
}

}  // namespace rotascope
