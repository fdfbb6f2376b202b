// The verdict on a set of rotations, and certify(), which finds it for given ones.
// See docs/theory.md, "The certificate".
#pragma once

#include <optional>
#include <span>
#include <stop_token>
#include <string_view>

#include "rotascope/graph/camera_graph.h"
#include "rotascope/support/factor_limits.h"

namespace rotascope {

enum class Status {
  /// Proven: cost − lower_bound ≤ tolerance.
  Certified,
  /// The relaxation is solved, and its value lies below the best rotations found.
  DualityGap,
  NotCertified,
};

/// What proved a lower bound, cheapest first.
enum class Proof {
  /// The cost is within the tolerance of zero, and no cost is negative.
  ZeroCost,
  /// Theorem 4.1.
  AlphaMax,
  /// Theorem 4.2.
  CycleBound,
  AlphaSharp,
  /// An n × n test that keeps each edge's own residual angle.
  EdgeTest,
  /// A Cholesky factorisation of Λ − R̃, shifted; for a rig, of a matrix below it.
  Cholesky,
};

/// Why a result is not certified.
enum class Doubt {
  /// The gradient is not zero: a small step lowers the cost.
  NotStationary,
  /// Λ − R̃ has a negative eigenvalue: a local minimum, or a relaxation that is not tight.
  NegativeEigenvalue,
  /// Nothing speaks against the result, but no proof fits in time and memory.
  ProofTooLarge,
  /// Nothing speaks against the result, but rounding errors could exceed the tolerance.
  Rounding,
  /// Stopped or out of time before a proof was found.
  Interrupted,
};

/// The verdict on a set of rotations. Costs and bounds are summed over components.
struct Certificate {
  Status status = Status::NotCertified;
  /// Set exactly when certified: the most expensive proof that a component needed.
  std::optional<Proof> proof;
  /// Set exactly when the status is NotCertified.
  std::optional<Doubt> doubt;
  double cost = 0;
  /// No rotations cost less. Always proven, rounding errors included; 0 where nothing better is known.
  double lower_bound = 0;
  /// 1e-6 · cost + min(1e-11 · Σw, 1e-6 / ρ), where ρ bounds the effective resistance between two cameras.
  double tolerance = 0;
  /// Where no proof was affordable: the bound that an iterative eigensolver suggests. Not proven.
  std::optional<double> estimated_lower_bound;
  /// With DualityGap: the rank of the relaxation's solution Y.
  std::optional<int> relaxation_rank;
};

/// Tries to certify rotations without moving them. A stop gives NotCertified with the bound proven so far.
/// Throws std::invalid_argument unless there is one finite rotation for each camera.
Certificate certify(const CameraGraph& graph, std::span<const Rotation> world_from_camera,
                    const std::stop_token& stop = {}, const FactorLimits& limits = {});

/// The names used in JSON: "certified", "alpha_max", "negative_eigenvalue" and so on.
std::string_view nameOf(Status status);
std::string_view nameOf(Proof proof);
std::string_view nameOf(Doubt doubt);

}  // namespace rotascope
