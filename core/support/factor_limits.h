#pragma once

namespace rotascope {

/// What a factorisation may cost. Beyond this the solvers iterate, and the verdict is an estimate.
struct FactorLimits {
  double max_bytes = 3e9;
  double max_flops = 2e12;
};

}  // namespace rotascope
