#pragma once

#include <vector>

#include "rotascope/teaching/scene_state.h"

namespace rotascope::teaching {

/// The symmetric 3n × 3n matrices of the paper.
enum class MatrixKind {
  /// R̃.
  Measurements,
  /// Λ: the chosen multipliers, or else those of the rotations on show.
  Multipliers,
  /// Λ − R̃.
  Certificate,
  /// D_R (Λ − R̃) D_Rᵀ: the same in the world frame.
  World,
  /// L ⊗ I₃.
  Laplacian,
  /// Δ: the difference of the last two.
  Delta,
  /// Y: that of Algorithm 1 where it runs, and else RᵀR.
  Gram,
};

/// More would be neither readable as a picture nor quick to decompose.
constexpr std::size_t kMostDenseCameras = 64;

/// Throws std::invalid_argument beyond kMostDenseCameras.
void requireDenseSize(const CameraGraph& graph);

/// Throws as requireDenseSize() does.
Matrix matrixOf(MatrixKind kind, const SceneState& state);

/// tr(R M Rᵀ).
double traceOverRotations(const Matrix& matrix, const Rotations& rotations);

/// 6 Σw − tr Λ. Throws as requireDenseSize() does.
double lagrangianAtZero(const SceneState& state);

/// Ascending.
std::vector<double> eigenvaluesOf(const Matrix& symmetric);

double spectralNorm(const Matrix& symmetric);

}  // namespace rotascope::teaching
