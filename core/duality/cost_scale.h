// What the tolerance and the rounding allowances need to know of a cost, whatever it is the cost of.
// See docs/theory.md, "The certificate".
#pragma once

#include <cstddef>

namespace rotascope::detail {

/// Of one component's sum of squared residuals.
struct CostScale {
  std::size_t edge_count = 0;
  /// Σw, or for poses Σ (κ + τ ‖t̃‖²).
  double total_weight = 0;
  /// ρ: at least the effective resistance between any two cameras, under the rotations' weights.
  double resistance = 0;
};

}  // namespace rotascope::detail
