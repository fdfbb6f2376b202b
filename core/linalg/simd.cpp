// Detects the widest vector registers.
// See docs/theory.md, "Linear algebra".
#include "rotascope/linalg/simd.h"

#include <cstdlib>
#include <string_view>

namespace rotascope::detail {
namespace {

int detectSimdWidth() {
#ifdef __x86_64__
  const char* setting = std::getenv("ROTASCOPE_SIMD_WIDTH");
  const std::string_view cap = setting ? setting : "";
  if (cap == "2" || !__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return 2;
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512vl");
  return avx512 && cap != "4" ? 8 : 4;
#else
  return 2;
#endif
}

}  // namespace

int simdWidth() {
  static const int width = detectSimdWidth();
  return width;
}

}  // namespace rotascope::detail
