#include "ui/scene_view/scales.h"

#include <algorithm>
#include <cmath>

#include "rotascope/diagnosis/inspection.h"
#include "rotascope/duality/residuals.h"
#include "rotascope/scene/wording.h"
#include "rotascope/support/quantile.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

constexpr int kLegendShades = 32;
/// The ends of the scale of health, in times the typical camera's median residual.
constexpr double kHealthyRatio = 2;
constexpr double kAlarmingRatio = 4.5;
/// Smaller residuals are rounding errors.
constexpr double kLeastScaleRad = 1e-7;
/// Two runs that reach the same optimum differ by less, which should not fill the scale with colours.
constexpr double kLeastDifferenceScaleRad = toRadians(0.001);

bool isCategory(CameraColouring colouring) {
  return colouring == CameraColouring::Component || colouring == CameraColouring::Robot;
}

std::vector<double> valuesOf(const std::optional<ReferenceError>& error) {
  std::vector<double> values;
  if (!error) return values;
  for (const std::optional<double>& angle : error->errors_rad) values.push_back(angle.value_or(NAN));
  return values;
}

std::vector<double> cameraValues(const Snapshot& snapshot) {
  const CameraGraph& graph = snapshot.problem->graph();
  const Frame& frame = *snapshot.frame;
  std::vector<double> values;
  switch (snapshot.cameraColouring()) {
    case CameraColouring::Plain:
      break;
    case CameraColouring::Degree:
      return {graph.degrees().begin(), graph.degrees().end()};
    case CameraColouring::Fiedler:
      return frame.bounds->fiedler_vector;
    case CameraColouring::WorstResidual:
      return worstResidualsRad(graph, frame.residuals_rad);
    case CameraColouring::Component:
      return {frame.bounds->component_of.begin(), frame.bounds->component_of.end()};
    case CameraColouring::ReferenceError:
      return valuesOf(
          referenceError(graph, frame.world_from_camera, snapshot.problem->scene().reference_rotations));
    case CameraColouring::Difference:
      return snapshot.baseline ? valuesOf(differenceFrom(*snapshot.baseline, *snapshot.problem, frame))
                               : values;
    case CameraColouring::Health:
      return medianResidualsRad(graph, frame.residuals_rad);
    case CameraColouring::Uncertainty:
      return frame.check ? frame.check->consistency.camera_uncertainties_rad : values;
    case CameraColouring::PositionUncertainty:
      for (CameraIndex camera = 0; frame.pose_analysis && camera < graph.cameraCount(); ++camera)
        values.push_back(frame.positionUncertainty(camera).value_or(NAN));
      break;
    case CameraColouring::Robot:
      return {snapshot.problem->robots.begin(), snapshot.problem->robots.end()};
    case CameraColouring::CriticalShare:
      if (!snapshot.spectrum) break;
      for (const Vector3& share : snapshot.spectrum->critical_vector) values.push_back(dot(share, share));
      break;
  }
  return values;
}

}  // namespace

Snapshot Snapshot::of(const Document& document, const ViewState& view, const QPalette& palette) {
  const bool final = document.result() && document.result()->frame == document.frame();
  return {document.problem(), document.frame(), final ? document.spectrum() : nullptr,
          view.options(),     Colours(palette), view.baseline(),
          view.tracks()};
}

ResidualScale::ResidualScale(const Snapshot& snapshot)
    : snapshot_(snapshot), edges_(snapshot.problem->graph().edges()) {
  const EdgeScale scale = snapshot.edgeScale();
  const double angle_rad = scale == EdgeScale::Data
                               ? std::max(2 * snapshot.frame->typical_residual_rad, kLeastScaleRad)
                               : snapshot.options.chosen_angle_rad;
  for (const ComponentBounds& bounds : snapshot.frame->bounds->components) {
    const double bound = scale == EdgeScale::AlphaMax     ? bounds.alpha_max_rad
                         : scale == EdgeScale::AlphaSharp ? bounds.alpha_sharp_rad
                                                          : angle_rad;
    bounds_rad_.push_back(bound > 1e-30 ? bound : 1e-30);
  }
  // A chosen angle fixes the whole scale, so that pictures can be compared.
  while (scale != EdgeScale::Chosen && top_ratio_ * boundRad() < snapshot.frame->typical_residual_rad)
    top_ratio_ *= 4;
  top_ratio_ = std::max(std::min(top_ratio_, std::numbers::pi / boundRad()), 1.001);
}

double ResidualScale::ratio(EdgeIndex edge) const {
  const Frame& frame = *snapshot_.frame;
  return frame.residuals_rad[edge] /
         bounds_rad_[bounds_rad_.size() == 1 ? 0 : frame.bounds->component_of[edges_[edge].i]];
}

QColor ResidualScale::colourOfRatio(double ratio) const {
  return ratio <= 1 ? snapshot_.colours.withinBound(ratio)
                    : snapshot_.colours.beyondBound(std::log(ratio) / std::log(top_ratio_));
}

Legend ResidualScale::legend() const {
  const EdgeScale scale = snapshot_.edgeScale();
  const QString name = scale == EdgeScale::Chosen || scale == EdgeScale::Data ? "" : choiceOf(scale).title;
  Legend legend{.title = "Edge residual", .low = "0°", .broken = true};
  if (scale == EdgeScale::Data) legend.title += ", on the data's scale";
  for (int k = 0; k < kLegendShades; ++k) {
    const double place = 2 * (k + 0.5) / kLegendShades;
    legend.colours.push_back(colourOfRatio(place < 1 ? place : std::pow(top_ratio_, place - 1)));
  }
  const ComponentBounds& largest = snapshot_.frame->bounds->components.front();
  const bool converged =
      scale == EdgeScale::AlphaMax ? largest.alpha_max_converged : largest.alpha_sharp_converged;
  legend.middle = (name.isEmpty() ? name : name + (converged ? " = " : " ≤ ")) + formatAngle(boundRad());
  const double top_deg = toDegrees(top_ratio_ * boundRad());
  legend.high = top_deg < 179.5 ? "≥ " + formatNumber(top_deg, 2) + "°" : "180°";
  const auto differs = [this](double bound) { return std::abs(bound - boundRad()) > 1e-4 * boundRad(); };
  if (std::ranges::any_of(bounds_rad_, differs)) legend.title += " (degrees of the largest component)";
  return legend;
}

CameraScale::CameraScale(const Snapshot& snapshot)
    : colouring_(snapshot.cameraColouring()),
      colours_(snapshot.colours),
      title_(choiceOf(colouring_).title),
      values_(cameraValues(snapshot)) {
  if (colouring_ == CameraColouring::Degree) low_ = *std::ranges::min_element(values_);
  for (const double value : values_) high_ = std::fmax(high_, std::abs(value));
  if (colouring_ == CameraColouring::Fiedler) low_ = -high_;
  if (colouring_ == CameraColouring::Difference || colouring_ == CameraColouring::ReferenceError)
    high_ = std::max(high_, kLeastDifferenceScaleRad);
  if (colouring_ == CameraColouring::Difference && snapshot.baseline)
    title_ += " from " + toQString(snapshot.baseline->label);
  if (colouring_ == CameraColouring::Health) {
    const double typical_rad = std::max(medianOf(values_), kLeastScaleRad);
    low_ = kHealthyRatio * typical_rad;
    high_ = kAlarmingRatio * typical_rad;
    check_ = snapshot.frame->check;
    title_ = "Median residual";
  }
}

double CameraScale::alarm(CameraIndex camera) const {
  if (colouring_ != CameraColouring::Health) return 0;
  if (check_ && check_->doubts[camera]) return 1;
  return std::clamp((values_[camera] - low_) / (high_ - low_), 0.0, 1.0);
}

std::optional<QColor> CameraScale::colour(CameraIndex camera) const {
  if (values_.empty() || std::isnan(values_[camera])) return {};
  if (isCategory(colouring_)) return colours_.category(static_cast<std::size_t>(values_[camera]));
  if (colouring_ == CameraColouring::Health) return colourAt(alarm(camera));
  return colourAt(high_ > low_ ? (values_[camera] - low_) / (high_ - low_) : 0.5);
}

QString CameraScale::describe(CameraIndex camera) const {
  if (values_.empty() || std::isnan(values_[camera])) return {};
  return title_ + ": " + format(values_[camera]);
}

std::optional<Legend> CameraScale::legend() const {
  if (colouring_ == CameraColouring::Plain) return {};
  if (values_.empty()) {
    return Legend{title_ + (colouring_ == CameraColouring::ReferenceError ? ": this scene has no reference"
                            : colouring_ == CameraColouring::Difference   ? ": nothing to compare with"
                                                                          : ": shown for the final result")};
  }
  Legend legend{.title = "Cameras: " + title_, .low = format(low_), .high = format(high_)};
  if (colouring_ == CameraColouring::Health) {
    legend.low.prepend("≤ ");
    legend.high = "≥ " + legend.high + ", or in doubt";
  }
  const bool categories = isCategory(colouring_);
  const int shades = categories ? std::min(static_cast<int>(high_) + 1, kLegendShades) : kLegendShades;
  for (int k = 0; k < shades; ++k) {
    legend.colours.push_back(categories ? colours_.category(k)
                                        : colourAt(high_ > low_ ? (k + 0.5) / shades : 0.5));
  }
  return legend;
}

QColor CameraScale::colourAt(double fraction) const {
  if (colouring_ == CameraColouring::Health)
    return fraction > 1.0 / kLegendShades ? colours_.beyondBound(fraction) : colours_.camera();
  return colouring_ == CameraColouring::Fiedler ? Colours::diverging(fraction)
                                                : Colours::sequential(fraction);
}

QString CameraScale::format(double value) const {
  switch (colouring_) {
    case CameraColouring::WorstResidual:
    case CameraColouring::ReferenceError:
    case CameraColouring::Health:
    case CameraColouring::Uncertainty:
    case CameraColouring::Difference:
      return formatAngle(value);
    case CameraColouring::PositionUncertainty:
      return toQString(lengthText(value));
    case CameraColouring::Robot:
    case CameraColouring::Component:
      return formatCount(static_cast<std::size_t>(value) + 1);
    case CameraColouring::CriticalShare:
      return formatNumber(100 * value, 2) + "%";
    default:
      return formatNumber(value, 3);
  }
}

}  // namespace rotascope::ui
