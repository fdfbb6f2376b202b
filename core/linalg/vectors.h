// Tall dense matrices, laid out for the sparse kernels.
// See docs/theory.md, "Linear algebra".
#pragma once

#include <cstddef>
#include <functional>
#include <new>
#include <span>
#include <vector>

namespace rotascope::detail {

/// Keeps each group of four within one cache line, without which stores stall the loads that follow them.
template <typename T>
struct CacheAligned {
  using value_type = T;
  static constexpr std::align_val_t kAlignment{64};

  T* allocate(std::size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), kAlignment)); }
  void deallocate(T* memory, std::size_t /*count*/) { ::operator delete(memory, kAlignment); }
  bool operator==(const CacheAligned&) const = default;
};

using AlignedValues = std::vector<double, CacheAligned<double>>;

/// A few long column vectors, stored by rows and padded with zero columns to groups of four, so that a sparse
/// kernel handles four of them with each instruction.
class Vectors {
 public:
  Vectors() = default;
  /// All zero.
  Vectors(std::size_t rows, int count) : rows_(rows), count_(count), values_(rows * stride()) {}

  std::size_t rows() const { return rows_; }
  int count() const { return count_; }
  std::size_t groups() const { return (count_ + 3) / 4; }
  std::size_t stride() const { return 4 * groups(); }
  double* operator[](std::size_t row) { return values_.data() + row * stride(); }
  const double* operator[](std::size_t row) const { return values_.data() + row * stride(); }

  /// The Frobenius inner product.
  double dot(const Vectors& other) const;
  void addScaled(double factor, const Vectors& other);
  void scale(double factor);

 private:
  std::size_t rows_ = 0;
  int count_ = 0;
  AlignedValues values_;
};

struct ScaledVectors {
  double factor = 0;
  const Vectors* vectors = nullptr;
};

/// Of at least one term, all of one shape. Faster than addScaled() for each.
Vectors sumOfScaled(std::span<const ScaledVectors> terms);

/// Faster than dot() for each.
std::vector<double> dotWithEach(const Vectors& one, std::span<const Vectors* const> others);

/// A symmetric linear map, applied to each column.
using LinearMap = std::function<Vectors(const Vectors&)>;

}  // namespace rotascope::detail
