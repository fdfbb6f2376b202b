#pragma once

#include <memory>
#include <optional>

#include "rotascope/laplacian/factors.h"
#include "rotascope/laplacian/laplacian_form.h"

namespace rotascope::detail {

/// A connected graph with what solvers, proofs and eigensolvers share about it: one traversal, one ordering
/// for every factorisation, and the Laplacian's factor. The expensive parts are made on first use.
class Workspace {
 public:
  /// The interrupt must outlive the workspace's last non-const call. `earlier` may be of any graph: its
  /// ordering is reused if the edges join the same cameras, and its factor if the weights are the same too.
  Workspace(CameraGraph connected, const FactorLimits& limits, const Interrupt& interrupt,
            const Factors* earlier = nullptr);
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  const CameraGraph& graph() const { return factors_.graph; }
  std::size_t cameraCount() const { return depths_.size(); }
  const Adjacency& adjacency() const { return factors_.adjacency; }
  /// For matrices on the graph: `BlockMatrix<1> matrix(pattern())`, to be factored by newFactor<1>().
  const SparsityPattern& pattern() const { return adjacency().pattern(); }
  const FactorLimits& limits() const { return limits_; }
  const Interrupt& interrupt() const { return interrupt_; }
  const Factors& factors() const { return factors_; }
  double minDegree() const;
  double maxDegree() const;
  bool isUniformCycle() const;
  /// Large and of logarithmic diameter, and so likely an expander: iterations converge fast, factors fill in.
  bool isLikelyExpander() const;

  /// Breadth first from camera 0, and each camera's distance from it.
  std::span<const CameraIndex> traversal() const { return traversal_; }
  std::span<const std::uint32_t> depths() const { return depths_; }

  /// At least the effective resistance between any two cameras: twice the longest of the shortest paths from
  /// camera 0, with edge lengths 1/w.
  double resistanceBound();

  /// Changes the weights, keeping all that depends on the pattern alone.
  void reweight(std::span<const double> weights);

  const FillEstimate& fill() { return ordering().fill; }
  /// Whether a factorisation with `block` rows for each camera fits the limits.
  bool canFactor(int block);
  /// Whether factoring again and again beats iterating. It does not on large expanders.
  bool prefersFactoring(int block);
  /// Whether that factorisation is worth trying without first estimating if it can succeed.
  bool canProveDirectly(int block);

  /// Needs canFactor(B).
  template <int B>
  Cholesky<B> newFactor() {
    return Cholesky<B>(elimination());
  }

  const BlockMatrix<1>& laplacian();

  /// Roughly L⁺ · vectors, for columns that sum to zero: exact with the Laplacian's factor, and otherwise a
  /// division by the degrees. The map is safe to call from several threads.
  LinearMap laplacianPreconditioner();
  /// The factor of L with one camera tied to the ground. Needs canFactor(1).
  const Cholesky<1>& laplacianFactor();
  /// Likely expanders start without the factor. This brings it in, and says whether anything changed.
  bool strengthenPreconditioner();

  /// L⁺ · vectors, to about this relative error.
  Vectors solveLaplacian(Vectors vectors, double relative_error = 1e-8);
  /// The same for columns that sum to zero, by the factor alone where there is one, which is three times as
  /// fast but loses digits where the weights differ widely.
  Vectors solveLaplacianOnce(Vectors vectors, double relative_error = 1e-8);

 private:
  const Ordering& ordering();
  const Elimination& elimination();

  Factors factors_;
  FactorLimits limits_;
  const Interrupt& interrupt_;
  std::vector<CameraIndex> traversal_;
  std::vector<std::uint32_t> depths_;
  std::optional<double> resistance_bound_;
  std::optional<BlockMatrix<1>> laplacian_;
  bool wants_factor_;
};

/// Subtracts each column's mean.
void center(Vectors& vectors);

}  // namespace rotascope::detail
