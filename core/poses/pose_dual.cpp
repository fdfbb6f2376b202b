// A margin on the scaled diagonal pays for the rounding errors of S, however far the positions lie apart.
// See docs/poses.md, "The proof".
#include "rotascope/poses/pose_dual.h"

#include <algorithm>
#include <limits>

#include "rotascope/poses/pose_rounding.h"

namespace rotascope::detail {
namespace {

/// A guess at the factor's errors, from above. A wrong one costs further factors.
double firstMargin(Workspace& workspace) {
  const FillEstimate& fill = workspace.fill();
  const double column_length = 4 * fill.flops / fill.entries;
  return kEpsilon * (5000 + 300 * column_length * std::sqrt(column_length));
}

Vectors scaledRows(std::span<const double> scales, Vectors rows) {
  for (std::size_t row = 0; row < rows.rows(); ++row) {
    for (double& entry : std::span(rows[row], rows.stride())) entry *= scales[row];
  }
  return rows;
}

}  // namespace

PoseDual::PoseDual(PoseProblem& problem)
    : DualForm(problem.workspace(), problem.poses().planar ? 2 : 3, 4),
      matrix_(problem),
      multipliers_(problem.workspace().cameraCount()),
      margin_(firstMargin(problem.workspace())) {}

CostAndGradient PoseDual::fitMultipliers(const Vectors& rows) {
  CostAndGradient product = matrix_.times(rows);
  Vectors on_frames = matrix_.framePart(product.gradient);
  projectToTangent(matrix_.framePart(rows), on_frames, multipliers_, frameRows());
  for (std::size_t camera = 0; camera < multipliers_.size(); ++camera)
    std::copy_n(on_frames[frameRows() * camera], frameRows() * rows.stride(), product.gradient[4 * camera]);
  value_ = product.cost;
  return product;
}

CostAndGradient PoseDual::fitTo(const Frames& frames) {
  Vectors rows = matrix_.rowsOf(frames);
  // The second time for the digits that a long map or uneven weights lose.
  for (int pass = 0; pass < 2; ++pass) matrix_.fitPositions(rows);
  CostAndGradient fitted = fitMultipliers(rows);
  fitted.gradient = matrix_.framePart(fitted.gradient);
  fitted.gradient.scale(2);

  double scaled_length = 0;
  max_degree_ = 0;
  for (std::size_t camera = 0; const auto& [of_frame, of_position] : matrix_.degrees()) {
    scaled_length += frameRows() * of_frame;
    for (const double entry : std::span(rows[4 * camera + frameRows()], (4 - frameRows()) * rows.stride()))
      scaled_length += of_position * entry * entry;
    for (const double entry : multipliers_[camera++])
      max_degree_ = std::max(max_degree_, of_frame + std::abs(entry));
  }
  // The margin lowers S along X itself by this much. The mode that it hits hardest is some way off X.
  noise_per_margin_ = 2 * frameRows() * scaled_length / static_cast<double>(rowCount());
  return fitted;
}

Vectors PoseDual::times(const Vectors& vectors) const {
  Vectors rows = matrix_.rowsOf(vectors);
  matrix_.fitPositions(rows);
  Vectors product = matrix_.framePart(matrix_.times(rows).gradient);
  for (std::size_t row = 0; row < rowCount(); ++row) {
    const std::size_t camera = row / frameRows();
    for (int c = 0; c < frameRows(); ++c) {
      const double multiplier = multipliers_[camera][3 * (row % frameRows()) + c];
      for (std::size_t k = 0; k < vectors.stride(); ++k)
        product[row][k] -= multiplier * vectors[frameRows() * camera + c][k];
    }
  }
  return product;
}

Vectors PoseDual::dividedByDiagonal(const Vectors& vectors) const {
  Vectors divided = vectors;
  for (std::size_t row = 0; row < rowCount(); ++row) {
    for (double& entry : std::span(divided[row], divided.stride()))
      entry /= matrix_.degrees()[row / frameRows()][0];
  }
  return divided;
}

void PoseDual::holdStill(std::span<const CameraIndex> anchors, bool with_frame) {
  scales_.clear();
  for (const auto& [of_frame, of_position] : matrix_.degrees()) {
    scales_.insert(scales_.end(), frameRows(), 1 / std::sqrt(of_frame));
    scales_.insert(scales_.end(), 4 - frameRows(), 1 / std::sqrt(of_position));
  }
  for (const CameraIndex anchor : anchors)
    std::fill_n(&scales_[4 * anchor + frameRows()], 4 - frameRows(), 0.0);
  if (with_frame) std::fill_n(&scales_[std::size_t{4} * anchors[0]], frameRows(), 0.0);
}

bool PoseDual::factorWithMargin(double shift) {
  std::vector<Matrix3> shifted = multipliers_;
  for (Matrix3& block : shifted) {
    for (int k = 0; k < frameRows(); ++k) block[4 * k] -= shift;
  }
  const BlockMatrix<4> scaled = matrix_.scaled(shifted, scales_);
  if (!factor_) factor_.emplace(workspace().newFactor<4>());
  while (factor_->factor(scaled, -margin_, NegativePivots::None, workspace().interrupt())) {
    const double error = factor_->backwardError().norm + poseMatrixError(matrix_, shifted);
    if (margin_ < 0 || margin_ > error) return true;
    margin_ = 1.5 * error;
  }
  return false;
}

bool PoseDual::tryFactor(double shift) {
  holdStill(matrix_.problem().anchors(), false);
  if (factorWithMargin(shift)) return true;
  // No point needs such a shift, so the positions are at fault.
  if (shift > 8 * max_degree_) margin_ = margin_ > 0 ? -margin_ : 8 * margin_;
  return false;
}

double PoseDual::provenBound() const {
  if (margin_ < 0) return 0;
  // S + shift is proven definite, errors included. That leaves those of this sum.
  long double bound = 0;
  double magnitude = 0;
  for (const Matrix3& block : multipliers_) {
    for (int k = 0; k < frameRows(); ++k) {
      bound += block[4 * k] - factoredShift();
      magnitude += std::abs(block[4 * k] - factoredShift());
    }
  }
  const double sum_error =
      static_cast<double>(rowCount()) * static_cast<double>(std::numeric_limits<long double>::epsilon());
  return static_cast<double>(bound) - (2 * kEpsilon + sum_error) * magnitude;
}

Vectors PoseDual::solveShifted(Vectors right_sides) const {
  return matrix_.framePart(
      scaledRows(scales_, factor_->solve(scaledRows(scales_, matrix_.rowsOf(right_sides)))));
}

std::variant<double, Doubt> PoseDual::factorWithRowMargins(bool is_soft) {
  BlockMatrix<4> scaled = matrix_.scaled(multipliers_, scales_);
  std::vector<double> diagonal(scales_.size());
  for (std::size_t row = 0; row < diagonal.size(); ++row)
    diagonal[row] = scaled.diagonal[row / 4][row % 4 * 5];
  std::vector<double> margins(diagonal.size(), margin_);
  if (!factor_) factor_.emplace(workspace().newFactor<4>());
  const auto factors_with = [&](double sign) {
    for (std::size_t row = 0; row < diagonal.size(); ++row)
      scaled.diagonal[row / 4][row % 4 * 5] = diagonal[row] - sign * margins[row];
    return factor_->factor(scaled, 0, NegativePivots::None, workspace().interrupt());
  };
  const double entry_error = poseMatrixError(matrix_, multipliers_);
  // What the last factor's errors leave of the margins, which then become a little more than those errors.
  const auto fit_margins = [&] {
    double spare = std::numeric_limits<double>::infinity();
    for (std::size_t row = 0; const double error : factor_->rowErrors()) {
      spare = std::min(spare, margins[row] - error - entry_error);
      largest_error_ = std::max(largest_error_, error);
      margins[row++] = 1.25 * (error + entry_error);
    }
    return spare;
  };
  const bool guess_works = !is_soft && factors_with(1);
  if (!guess_works && !factors_with(-1)) return Doubt::NegativeEigenvalue;
  if (const double spare = fit_margins(); guess_works && spare > entry_error / 8) return spare;
  if (!factors_with(1)) return factors_with(-1) ? Doubt::Rounding : Doubt::NegativeEigenvalue;
  if (const double spare = fit_margins(); spare > 0) return spare;
  return Doubt::Rounding;
}

std::optional<Doubt> PoseDual::proveAt(const PosePoint& point, Verdict& verdict) {
  PoseProblem& problem = matrix_.problem();
  if (problem.isTooSoft(point.positions)) return Doubt::Rounding;
  CostAndGradient product = fitMultipliers(matrix_.rowsOf(point.rotations, point.positions));
  const CameraIndex held = problem.firmestCamera(point.positions);
  holdStill(problem.anchorsWith(held), true);
  forgetFactor();
  const std::variant<double, Doubt> spare =
      factorWithRowMargins(problem.swingStiffness(held, point.positions) < 10 * margin_);
  if (const Doubt* doubt = std::get_if<Doubt>(&spare)) return *doubt;
  // Any poses can be moved to agree with X where it is held. Then they are X + Δ, and cost 2 tr(Δᵀ G) + tr(Δᵀ
  // S Δ) more, where G = S X. With S ⪰ L Lᵀ + spare, and G = L y + ρ, that is at least −‖y‖² − ‖ρ‖² / spare.
  const Vectors y = factor_->solveForward(scaledRows(scales_, std::move(product.gradient)));
  const double squared_length = y.dot(y) * (1 + summationError(4 * y.rows()));
  // The substitution is exact for L + ΔL, where ‖ΔL‖² is at most the factor's largest error times ε for each
  // row.
  const double substitution_error =
      std::sqrt(kEpsilon * static_cast<double>(y.rows()) * largest_error_ * squared_length);
  const double rho = poseGradientError(problem, product.cost) + substitution_error;
  verdict.addProvenBound(
      leastPoseCost(problem.scale(), product.cost) - squared_length - rho * rho / std::get<double>(spare),
      Proof::Cholesky);
  return std::nullopt;
}

}  // namespace rotascope::detail
