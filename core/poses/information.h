// An Information as a matrix. For source files only: Eigen is slow to compile.
#pragma once

#include <Eigen/Core>

#include "rotascope/poses/pose_graph.h"

namespace rotascope {

using Matrix6d = Eigen::Matrix<double, 6, 6>;

inline Matrix6d matrixOf(const Information& information) {
  Matrix6d matrix;
  const double* entry = information.data();
  for (int row = 0; row < 6; ++row) {
    for (int column = row; column < 6; ++column) matrix(row, column) = matrix(column, row) = *entry++;
  }
  return matrix;
}

/// From the upper triangle.
inline Information informationOf(const Matrix6d& matrix) {
  Information information{};
  double* entry = information.data();
  for (int row = 0; row < 6; ++row) {
    for (int column = row; column < 6; ++column) *entry++ = matrix(row, column);
  }
  return information;
}

}  // namespace rotascope
