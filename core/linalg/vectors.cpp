// Inner products and sums of tall matrices.
// See docs/theory.md, "Linear algebra".
#include "rotascope/linalg/vectors.h"

#include <algorithm>
#include <array>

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

// These two take the other vectors four at a time. Several streams at once keep the memory busy, where one
// would wait for it.

Vectors sumOfScaled(std::span<const ScaledVectors> terms) {
  Vectors sum(terms[0].vectors->rows(), terms[0].vectors->count());
  for (std::size_t first = 0; first < terms.size(); first += 4) {
    const auto factor = [&](std::size_t k) { return first + k < terms.size() ? terms[first + k].factor : 0; };
    const auto values = [&](std::size_t k) {
      return (*terms[std::min(first + k, terms.size() - 1)].vectors)[0];
    };
    vectorized([f = std::array{factor(0), factor(1), factor(2), factor(3)},
                in = std::array{values(0), values(1), values(2), values(3)}, out = sum[0],
                size = sum.rows() * sum.stride()]<int>() ROTASCOPE_INLINE {
      for (std::size_t k = 0; k < size; k += 4) {
        store(out + k, load(out + k) + f[0] * load(in[0] + k) + f[1] * load(in[1] + k) +
                           f[2] * load(in[2] + k) + f[3] * load(in[3] + k));
      }
    });
  }
  return sum;
}

std::vector<double> dotWithEach(const Vectors& one, std::span<const Vectors* const> others) {
  std::vector<double> products;
  for (std::size_t first = 0; first < others.size(); first += 4) {
    const auto values = [&](std::size_t k) { return (*others[std::min(first + k, others.size() - 1)])[0]; };
    const std::array<double, 4> four =
        vectorized([in = std::array{values(0), values(1), values(2), values(3)}, own = one[0],
                    size = one.rows() * one.stride()]<int>() ROTASCOPE_INLINE {
          Quad sums[4]{};
          for (std::size_t k = 0; k < size; k += 4) {
#pragma GCC unroll 4
            for (int t = 0; t < 4; ++t) sums[t] += load(own + k) * load(in[t] + k);
          }
          return std::array{sumOf(sums[0]), sumOf(sums[1]), sumOf(sums[2]), sumOf(sums[3])};
        });
    products.insert(products.end(), four.begin(), four.end());
  }
  products.resize(others.size());
  return products;
}

}  // namespace rotascope::detail
