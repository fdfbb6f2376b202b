// Two problems that are small enough to see whole, and have every answer in closed form.
#pragma once

#include <array>
#include <limits>
#include <optional>

#include "rotascope/geometry/vector3.h"
#include "rotascope/teaching/scene_spec.h"

namespace rotascope::teaching {

/// What a lesson can quote of a toy problem. NaN where the scene has no such thing.
struct ToyFigures {
  static constexpr double kNone = std::numeric_limits<double>::quiet_NaN();

  double x = 0;
  /// Of the point on show.
  double cost = kNone;
  double optimum = kNone;
  /// The optimum of the relaxation, and how far it lies below the true one.
  double relaxed = kNone;
  double gap = kNone;
  double multiplier = kNone;
  double min_eigenvalue = kNone;
  /// The least value of the Lagrangian, which may be −∞.
  double dual = kNone;
  double rank = kNone;
  /// 1 or 0.
  double stationary = kNone;
};

/// Minimise f(p) = pᵀAp − 2bᵀp on the unit circle, with A = [2 −1; −1 2] and b = tilt · kSoftAxis. Points are
/// vectors of the level plane.
class CircleProblem {
 public:
  /// A's eigenvalues, and their eigenvectors.
  static constexpr double kSoftEigenvalue = 1;
  static constexpr double kStiffEigenvalue = 3;
  static constexpr Vector3 kSoftAxis{0.7071067811865476, 0.7071067811865476, 0};
  static constexpr Vector3 kStiffAxis{-0.7071067811865476, 0.7071067811865476, 0};

  explicit CircleProblem(const SceneSpec& spec);

  const std::optional<Vector3>& guess() const { return guess_; }
  double multiplier() const { return multiplier_; }
  bool tilted() const { return tilt_ != 0; }

  double cost(const Vector3& point) const;
  /// f(p) + λ (1 − pᵀp).
  double lagrangian(const Vector3& point) const;
  /// Where the Lagrangian is least. Empty where it has no floor.
  std::optional<Vector3> lowestPoint() const;
  ToyFigures figures() const;

 private:
  double tilt_;
  std::optional<Vector3> guess_;
  double multiplier_;
};

/// Averaging in one dimension: three signs, whose pairs 0–1 and 1–2 are measured as 1 and whose pair 0–2 as
/// any number c. A pair costs |R̃_ij| (s_i − sign(R̃_ij) s_j)². A matrix with a constant diagonal is written as
/// the point (Y₀₁, Y₁₂, Y₀₂).
class SignsProblem {
 public:
  /// Y = sᵀs for the signs + + +, + − +, + + − and + − −.
  static constexpr std::array<Vector3, 4> kCorners{{{1, 1, 1}, {-1, -1, 1}, {1, -1, -1}, {-1, 1, -1}}};

  explicit SignsProblem(const SceneSpec& spec);

  /// R̃, which is also the direction in which the cost falls.
  const Vector3& measurements() const { return measurements_; }
  /// Three unit vectors of the level plane, whose inner products are the Y on show.
  std::array<Vector3, 3> vectors() const;
  Vector3 shown() const;
  /// The Y that is best in the relaxation.
  Vector3 best() const;

  double cost(const Vector3& y) const;
  /// 2 Σ|R̃_ij| − tr Λ, for the best Λ plus the scene's shift. It is a floor unless that shift is negative.
  double level() const;
  ToyFigures figures() const;

 private:
  Vector3 measurements_;
  SceneSpec::Amount corner_;
  SceneSpec::Amount opening_deg_;
  double shift_;
};

/// The Y of three vectors of one plane, each at this angle to the next.
Vector3 gramOfOpening(double opening_rad);

/// `spec` must name a toy problem.
ToyFigures toyFigures(const SceneSpec& spec);

}  // namespace rotascope::teaching
