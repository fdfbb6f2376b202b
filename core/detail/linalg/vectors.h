#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace rotascope::detail {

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
  std::vector<double> values_;
};

/// A symmetric linear map, applied to each column.
using LinearMap = std::function<Vectors(const Vectors&)>;

}  // namespace rotascope::detail
