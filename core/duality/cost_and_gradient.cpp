// The tuned kernel of the cost and gradient, tested against edge_terms.h.
// See docs/theory.md, "The problem".
#include "rotascope/duality/cost_and_gradient.h"

#include <algorithm>

#include "rotascope/linalg/simd.h"
#include "rotascope/support/parallel.h"

namespace rotascope::detail {
namespace {

/// Sets an eighth of the edges' cost and gradient, and their weighted half sines. Each quaternion product is
/// four multiplications of a shuffled register by a broadcast scalar.
void addEdgeTerms(std::span<const Edge> edges, const Rotation* rotations, CostAndGradient& result) {
  vectorized([&]<int>() ROTASCOPE_INLINE {
    const Rotation* const at = rotations;  // copies, which no store can alias
    double* const sums = result.gradient[0];
    Quad cost{};
    Quad half_sines{};
    for (const Edge& edge : edges) {
      const Rotation& a = at[edge.i];
      const Rotation& b = at[edge.j];
      Quad m;
      std::memcpy(&m, &edge.i_from_j, sizeof m);
      const Quad t = (a.w * m + a.x * (__builtin_shufflevector(m, m, 1, 0, 3, 2) * Quad{-1, 1, -1, 1})) +
                     (a.y * (__builtin_shufflevector(m, m, 2, 3, 0, 1) * Quad{-1, 1, 1, -1}) +
                      a.z * (__builtin_shufflevector(m, m, 3, 2, 1, 0) * Quad{-1, -1, 1, 1}));
      const Quad e = (b.w * t + __builtin_shufflevector(t, t, 1, 0, 3, 2) * (b.x * Quad{1, -1, -1, 1})) +
                     (__builtin_shufflevector(t, t, 2, 3, 0, 1) * (b.y * Quad{1, 1, -1, -1}) +
                      __builtin_shufflevector(t, t, 3, 2, 1, 0) * (b.z * Quad{1, -1, 1, -1}));
      const Quad axis = __builtin_shufflevector(e, e, 1, 2, 3, 0);
      const Quad weighted = axis * (edge.weight * Quad{1, 1, 1, 0});
      const Quad pull = weighted * __builtin_shufflevector(e, e, 0, 0, 0, 0);
      cost += weighted * axis;
      half_sines += absolute<4>(weighted);
      double* at_i = sums + 4 * std::size_t{edge.i};
      double* at_j = sums + 4 * std::size_t{edge.j};
      store(at_i, load(at_i) + pull);
      store(at_j, load(at_j) - pull);
    }
    result.cost = sumOf(cost);
    result.weighted_half_sines = sumOf(half_sines);
  });
}

}  // namespace

CostAndGradient costAndGradientAt(const CameraGraph& graph, std::span<const Rotation> rotations) {
  // Each share has its own gradient. Their number depends on the graph alone, so the sum does too.
  const std::span<const Edge> edges = graph.edges();
  const std::size_t count = std::clamp<std::size_t>(edges.size() / (25'000 + 8 * rotations.size()), 1, 8);
  std::vector<CostAndGradient> shares(count);
  parallelFor(count, [&](std::size_t k) {
    const std::size_t first = edges.size() * k / count;
    const std::size_t end = edges.size() * (k + 1) / count;
    shares[k].gradient = Vectors(rotations.size(), 3);
    addEdgeTerms(edges.subspan(first, end - first), rotations.data(), shares[k]);
  });
  CostAndGradient evaluation = std::move(shares[0]);
  for (std::size_t k = 1; k < count; ++k) {
    evaluation.cost += shares[k].cost;
    evaluation.weighted_half_sines += shares[k].weighted_half_sines;
    evaluation.gradient.addScaled(1, shares[k].gradient);
  }
  evaluation.cost *= 8;
  evaluation.gradient.scale(8);
  return evaluation;
}

double gaussNewtonSaving(Workspace& workspace, const CostAndGradient& evaluation) {
  return evaluation.gradient.dot(workspace.solveLaplacian(evaluation.gradient)) / 8;
}

}  // namespace rotascope::detail
