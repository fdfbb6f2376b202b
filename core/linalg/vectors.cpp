// Inner products and sums of tall matrices.
// See docs/theory.md, "Linear algebra".
#include "rotascope/linalg/vectors.h"

#include "rotascope/linalg/simd.h"

namespace rotascope::detail {

double Vectors::dot(const Vectors& other) const {
  return vectorized([a = values_.data(), b = other.values_.data(), size = values_.size()]<int>()
                        ROTASCOPE_INLINE {
                          Quad even{};
                          Quad odd{};
                          std::size_t k = 0;
                          for (; k + 8 <= size; k += 8) {
                            even += load(a + k) * load(b + k);
                            odd += load(a + k + 4) * load(b + k + 4);
                          }
                          if (k < size) even += load(a + k) * load(b + k);
                          return sumOf(even + odd);
                        });
}

void Vectors::addScaled(double factor, const Vectors& other) {
  vectorized([factor, a = values_.data(), b = other.values_.data(), size = values_.size()]<int>()
                 ROTASCOPE_INLINE {
                   for (std::size_t k = 0; k < size; k += 4) store(a + k, load(a + k) + factor * load(b + k));
                 });
}

void Vectors::scale(double factor) {
  for (std::size_t k = 0; k < values_.size(); k += 4) store(&values_[k], factor * load(&values_[k]));
}

}  // namespace rotascope::detail
