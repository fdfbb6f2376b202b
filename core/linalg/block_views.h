// Views of 3 × 3 blocks as Eigen matrices.
// See docs/theory.md, "Linear algebra".
#pragma once

#include <Eigen/Core>
#include <array>

#include "rotascope/linalg/vectors.h"

// For source files only: Eigen is slow to compile.
namespace rotascope::detail {

using RowMajor3 = Eigen::Matrix<double, 3, 3, Eigen::RowMajor>;

inline Eigen::Map<RowMajor3> asMatrix(std::array<double, 9>& block) {
  return Eigen::Map<RowMajor3>(block.data());
}

inline Eigen::Map<const RowMajor3> asMatrix(const std::array<double, 9>& block) {
  return Eigen::Map<const RowMajor3>(block.data());
}

/// Rows 3i to 3i + 2 of columns 3j to 3j + 2.
inline auto blockAt(Vectors& matrix, std::size_t i, std::size_t j = 0) {
  return Eigen::Map<RowMajor3, 0, Eigen::OuterStride<>>(matrix[3 * i] + 3 * j,
                                                        Eigen::OuterStride<>(matrix.stride()));
}

inline auto blockAt(const Vectors& matrix, std::size_t i, std::size_t j = 0) {
  return Eigen::Map<const RowMajor3, 0, Eigen::OuterStride<>>(matrix[3 * i] + 3 * j,
                                                              Eigen::OuterStride<>(matrix.stride()));
}

inline RowMajor3 symmetricPart(const RowMajor3& block) {
  return (block + block.transpose()) / 2;
}

}  // namespace rotascope::detail
