#pragma once

#include <memory>
#include <optional>

#include "rotascope/graph/adjacency.h"
#include "rotascope/laplacian/laplacian_form.h"
#include "rotascope/linalg/cholesky.h"

namespace rotascope::detail {

/// A connected graph with what solvers, proofs and eigensolvers share about it: one traversal, one ordering
/// for every factorisation, and the Laplacian's factor. The expensive parts are made on first use.
class Workspace {
 public:
  /// The interrupt must outlive the workspace's last non-const call.
  Workspace(CameraGraph connected, const FactorLimits& limits, const Interrupt& interrupt);
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  const CameraGraph& graph() const { return graph_; }
  std::size_t cameraCount() const { return depths_.size(); }
  const Adjacency& adjacency() const { return adjacency_; }
  /// For matrices on the graph: `BlockMatrix<1> matrix(pattern())`, to be factored by newFactor<1>().
  const SparsityPattern& pattern() const { return adjacency_.pattern(); }
  const FactorLimits& limits() const { return limits_; }
  const Interrupt& interrupt() const { return interrupt_; }
  double minDegree() const;
  double maxDegree() const;
  bool isUniformCycle() const;
  /// Large and of logarithmic diameter, and so likely an expander: iterations converge fast, factors fill in.
  bool isLikelyExpander() const;

  /// Breadth first from camera 0, and each camera's distance from it.
  std::span<const CameraIndex> traversal() const { return traversal_; }
  std::span<const std::uint32_t> depths() const { return depths_; }

  /// Changes the weights, keeping all that depends on the pattern alone.
  void reweight(std::span<const double> weights);

  const FillEstimate& fill() { return ordering().fill; }
  /// Whether a factorisation with `block` rows for each camera fits the limits.
  bool canFactor(int block);
  /// Whether factoring again and again beats iterating. It does not on large expanders.
  bool prefersFactoring(int block);
  /// Whether a 3n × 3n factorisation is worth trying without first estimating if it can succeed.
  bool canProveDirectly();

  /// Needs canFactor(B).
  template <int B>
  Cholesky<B> newFactor() {
    return Cholesky<B>(elimination());
  }

  const BlockMatrix<1>& laplacian();

  /// Roughly L⁺ · vectors, for columns that sum to zero: exact with the Laplacian's factor, and otherwise a
  /// division by the degrees. The map is safe to call from several threads.
  LinearMap laplacianPreconditioner();
  /// Likely expanders start without the factor. This brings it in, and says whether anything changed.
  bool strengthenPreconditioner();

  /// L⁺ · vectors, to about eight digits.
  Vectors solveLaplacian(Vectors vectors);

 private:
  const Ordering& ordering();
  const Elimination& elimination();

  CameraGraph graph_;
  FactorLimits limits_;
  const Interrupt& interrupt_;
  Adjacency adjacency_;
  std::vector<CameraIndex> traversal_;
  std::vector<std::uint32_t> depths_;
  std::optional<Ordering> ordering_;
  std::optional<Elimination> elimination_;
  std::optional<BlockMatrix<1>> laplacian_;
  std::optional<Cholesky<1>> laplacian_factor_;
  bool wants_factor_;
};

/// Subtracts each column's mean.
void center(Vectors& vectors);

}  // namespace rotascope::detail
