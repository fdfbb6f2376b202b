// The semidefinite relaxation in SDPA's sparse format: maximise tr(C Y) over Y ⪰ 0 with identity blocks on
// its diagonal. C is R̃ less the degrees, so that tr(C RᵀR) = −cost(R) and the optimum is minus the lower
// bound.

#include <algorithm>
#include <utility>

#include "rotascope/duality/edge_terms.h"
#include "rotascope/geometry/eigen.h"
#include "rotascope/io/detail/codec.h"

namespace rotascope::io {
namespace {

/// The blocks of R̃ above its diagonal. Solvers refuse an entry that comes twice, so repeated pairs are
/// summed.
void writeMeasurementBlocks(const CameraGraph& graph, TextOutput& output) {
  std::vector<Edge> edges(graph.edges().begin(), graph.edges().end());
  for (Edge& edge : edges) {
    if (edge.i > edge.j) edge = {edge.j, edge.i, edge.i_from_j.inverse(), edge.weight};
  }
  const auto pair_of = [](const Edge& edge) { return std::pair(edge.i, edge.j); };
  std::ranges::stable_sort(edges, {}, pair_of);
  Eigen::Matrix3d block = Eigen::Matrix3d::Zero();
  for (std::size_t e = 0; e < edges.size(); ++e) {
    const Edge& edge = edges[e];
    block -= toEigen(detail::edgeBlock(edge));
    if (e + 1 < edges.size() && pair_of(edges[e + 1]) == pair_of(edge)) continue;
    for (std::size_t row = 0; row < 3; ++row) {
      for (std::size_t column = 0; column < 3; ++column) {
        const double entry = block(row, column);
        if (entry != 0) output.line("0 1", 3 * edge.i + row + 1, 3 * edge.j + column + 1, entry);
      }
    }
    block.setZero();
  }
}

void writeSdpa(const Writing& writing) {
  const CameraGraph& graph = writing.graph;
  const std::size_t size = 3 * graph.cameraCount();
  TextOutput output(writing.path, writing.stop);
  output.line("* Rotation averaging, relaxed. The optimal value is minus the lower bound on the cost.");
  output.line(2 * size);
  output.line(1);
  output.line(size);
  for (std::size_t camera = 0; camera < graph.cameraCount(); ++camera) output.fields("1 0 0 1 0 1");
  output.line();
  for (std::size_t row = 0; row < size; ++row)
    output.line("0 1", row + 1, row + 1, -graph.degrees()[row / 3]);
  writeMeasurementBlocks(graph, output);
  std::size_t constraint = 0;
  for (std::size_t row = 0; row < size; ++row) {
    for (std::size_t column = row; column / 3 == row / 3; ++column)
      output.line(++constraint, 1, row + 1, column + 1, 1);
  }
  output.commit();
}

}  // namespace

Codec sdpaCodec() {
  return {.format = {"sdpa", "SDPA relaxation", {".dat-s", ".sdpa"}, {.writes_graph = true}},
          .write = writeSdpa};
}

}  // namespace rotascope::io
