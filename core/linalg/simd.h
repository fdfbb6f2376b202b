// Vector registers, and the choice of instruction set at run time.
// See docs/theory.md, "Linear algebra".
#pragma once

#include <cstdint>
#include <cstring>

#define ROTASCOPE_INLINE __attribute__((always_inline))

namespace rotascope::detail {

template <int Width>
struct PackOf {
  using Type [[gnu::vector_size(Width * sizeof(double))]] = double;
  using Bits [[gnu::vector_size(Width * sizeof(double))]] = std::uint64_t;
};

/// Width doubles that the compiler maps to whatever registers the enclosing function may use.
template <int Width>
using Pack = typename PackOf<Width>::Type;
using Quad = Pack<4>;

template <int Width = 4>
ROTASCOPE_INLINE inline Pack<Width> load(const double* from) {
  Pack<Width> pack;
  std::memcpy(&pack, from, sizeof pack);
  return pack;
}

template <int Width>
ROTASCOPE_INLINE inline Pack<Width> absolute(const Pack<Width>& pack) {
  return reinterpret_cast<Pack<Width>>(reinterpret_cast<typename PackOf<Width>::Bits>(pack) &
                                       (~std::uint64_t{0} >> 1));
}

template <int Width>
ROTASCOPE_INLINE inline Pack<Width> loadAbsolute(const double* from) {
  return absolute<Width>(load<Width>(from));
}

template <typename P>
ROTASCOPE_INLINE inline void store(double* to, const P& pack) {
  std::memcpy(to, &pack, sizeof pack);
}

template <typename P>
ROTASCOPE_INLINE inline double sumOf(const P& pack) {
  double sum = 0;
  for (unsigned lane = 0; lane < sizeof pack / sizeof(double); ++lane) sum += pack[lane];
  return sum;
}

/// Doubles to a register on this processor: 2, 4 or 8. ROTASCOPE_SIMD_WIDTH can lower it.
int simdWidth();

#ifdef __x86_64__
template <typename Kernel>
[[gnu::target("avx512f,avx512dq,avx512vl,avx2,fma")]] auto runWithAvx512(const Kernel& kernel) {
  return kernel.template operator()<8>();
}

template <typename Kernel>
[[gnu::target("avx2,fma")]] auto runWithAvx2(const Kernel& kernel) {
  return kernel.template operator()<4>();
}
#endif

/// Runs `[&]<int Width>() ROTASCOPE_INLINE {…}`, compiled once for each instruction set and chosen at run
/// time, so that one binary is fast on new processors and still runs on those without AVX.
template <typename Kernel>
auto vectorized(const Kernel& kernel) {
#ifdef __x86_64__
  if (simdWidth() == 8) return runWithAvx512(kernel);
  if (simdWidth() == 4) return runWithAvx2(kernel);
#endif
  return kernel.template operator()<2>();
}

}  // namespace rotascope::detail
