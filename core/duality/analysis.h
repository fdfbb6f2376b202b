// The figures that explain a verdict: connectivity, the bounds on the residual angle, and λ_min.
// See docs/theory.md, "The proofs".
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>
#include <vector>

#include "rotascope/duality/certificate.h"
#include "rotascope/graph/connectivity.h"

namespace rotascope {
namespace detail {
struct ComponentFactors;
}

/// One component's figures. Each bound is sufficient at a stationary point only, so "within" alone proves
/// nothing: only a Certificate does.
struct ComponentAnalysis {
  /// Indices in the whole graph, ascending. The Fiedler vector follows `cameras`.
  std::vector<CameraIndex> cameras;
  std::vector<EdgeIndex> edges;
  Connectivity connectivity;
  double alpha_max_rad = 0;
  double alpha_sharp_rad = 0;
  /// π/n, on a cycle with equal weights.
  std::optional<double> cycle_bound_rad;
  double max_residual_rad = 0;
  /// Empty where the test's factorisation is not affordable, or the test was not wanted.
  std::optional<bool> edge_test_holds;
  /// Whether the gradient is too small to lower the cost by the certificate's tolerance.
  bool stationary = false;
  /// An estimate of λ_min(Λ − R̃), from above.
  double min_eigenvalue = 0;

  /// The most that the paper's theorems allow: α_max, or π/n on a cycle.
  double theoremBoundRad() const { return std::max(alpha_max_rad, cycle_bound_rad.value_or(0)); }

  bool withinTheoremBound() const { return max_residual_rad <= theoremBoundRad(); }
  bool withinAlphaMax() const { return max_residual_rad <= alpha_max_rad; }
  bool withinAlphaSharp() const { return max_residual_rad <= alpha_sharp_rad; }
};

/// The figures that explain a verdict, and that the verdict did not need.
struct Analysis {
  /// Most cameras first.
  std::vector<ComponentAnalysis> components;
  /// α_ij for each edge of the whole graph.
  std::vector<double> residuals_rad;
  /// Worst over components.
  double max_residual_rad = 0;
  double min_eigenvalue = 0;

  /// In every component.
  bool withinTheoremBound() const {
    return std::ranges::all_of(components, &ComponentAnalysis::withinTheoremBound);
  }
};

/// `certificate` is the verdict on the same graph and rotations. Throws Cancelled.
Analysis analyse(const CameraGraph& graph, std::span<const Rotation> world_from_camera,
                 const Certificate& certificate, const std::stop_token& stop = {});

struct AnalysisOptions {
  /// Solution::factors, which spares ordering and factoring the graph again. What does not fit the graph is
  /// ignored.
  std::shared_ptr<const detail::ComponentFactors> factors;
  FactorLimits limits;
  /// False leaves edge_test_holds empty.
  bool wants_edge_test = true;
  /// False leaves min_eigenvalue at 0, which it never exceeds.
  bool wants_min_eigenvalue = true;
  /// Iterate on λ₂ and μ₂ for as long as analyse() does. Otherwise each gets about the time of one solve, and
  /// Connectivity says whether that was enough.
  bool full_effort = false;
};

/// analyse(), in at most a few times as long as the solve took. Throws Cancelled.
Analysis analyseWith(const CameraGraph& graph, std::span<const Rotation> world_from_camera,
                     const Certificate& certificate, const AnalysisOptions& options,
                     const std::stop_token& stop = {});

}  // namespace rotascope
