#include "ui/document/view_state.h"

#include <QJsonArray>
#include <algorithm>
#include <array>

#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

constexpr std::array kSwitches{
    std::pair{"isolate", &ViewOptions::isolate},     std::pair{"all_edges", &ViewOptions::all_edges},
    std::pair{"labels", &ViewOptions::labels},       std::pair{"points", &ViewOptions::points},
    std::pair{"reference", &ViewOptions::reference},
};

/// The first value where none has that name.
template <class Enumeration>
Enumeration named(const QJsonValue& name) {
  const std::vector<Choice> choices = allChoices<Enumeration>(choiceOf);
  const auto found = std::ranges::find_if(choices, [&](const Choice& choice) { return name == choice.name; });
  return static_cast<Enumeration>(found == choices.end() ? 0 : found - choices.begin());
}

std::optional<Viewpoint> readViewpoint(const QJsonObject& json) {
  const auto number = [&json](const char* key, int index) { return json[key][index].toDouble(NAN); };
  const Vector3 focus{number("focus", 0), number("focus", 1), number("focus", 2)};
  const Rotation turn{number("turn", 0), number("turn", 1), number("turn", 2), number("turn", 3)};
  const double distance = json["distance"].toDouble();
  const bool usable =
      norm(focus) < 1e9 && std::abs(turn.squaredLength() - 1) < 0.1 && distance > 0 && distance < 1e9;
  if (!usable) return {};
  return Viewpoint{focus, std::abs(turn.squaredLength() - 1) < 1e-12 ? turn : turn.normalized(), distance};
}

}  // namespace

Choice choiceOf(EdgeScale scale) {
  switch (scale) {
    case EdgeScale::AlphaMax:
      return {"α_max", "The largest residual that Theorem 4.1 allows.", "alpha_max"};
    case EdgeScale::AlphaSharp:
      return {"α_sharp", "A sharper bound of the same kind, never below α_max.", "alpha_sharp"};
    case EdgeScale::Chosen:
      return {"an angle", "Any angle. It shows where the error lies, and proves nothing.", "chosen"};
  }
  return {};
}

Choice choiceOf(CameraColouring colouring) {
  switch (colouring) {
    case CameraColouring::Plain:
      return {"Plain", "One colour for all cameras.", "plain"};
    case CameraColouring::Degree:
      return {"Degree", "The summed weights of a camera's edges. Low degrees make α_max small.", "degree"};
    case CameraColouring::Fiedler:
      return {"Fiedler vector", "Where its sign changes, the graph is easiest to cut in two.", "fiedler"};
    case CameraColouring::WorstResidual:
      return {"Worst residual", "The largest residual among a camera's edges.", "worst_residual"};
    case CameraColouring::ReferenceError:
      return {"Reference error", "The angle from the reference rotation, after alignment.",
              "reference_error"};
    case CameraColouring::Component:
      return {"Component", "Cameras that edges connect share a colour.", "component"};
    case CameraColouring::CriticalShare:
      return {
          "Critical eigenvector",
          "Each camera's share of the eigenvector of Λ − R̃ that comes nearest to failing the certificate.",
          "critical_share"};
  }
  return {};
}

CameraColouring cameraColouringNamed(const QString& name) {
  return named<CameraColouring>(name);
}

Placement ViewOptions::placementFor(const Scene& scene) const {
  return placement && isAvailable(scene, *placement) ? *placement : defaultPlacement(scene);
}

ViewState::ViewState(const Document& document) {
  connect(&document, &Document::problemChanged, this, [this] { arrows_.clear(); });
  connect(&document, &Document::opened, this, [this, &document] {
    // While a user turns the knobs of one kind of synthetic scene, the view should stay as they set it.
    const std::optional<SynthOptions>& synth = document.origin().synth;
    const std::string kind = synth ? synth->kind : "";
    if (std::exchange(synth_kind_, kind) == kind && synth) return;
    setOptions({.labels = options_.labels, .points = options_.points, .reference = options_.reference});
    setViewpoint({});
  });
}

void ViewState::setOptions(const ViewOptions& options) {
  if (options == options_) return;
  const bool moved = options.placement != options_.placement;
  options_ = options;
  if (moved) setViewpoint({});
  emit changed();
}

void ViewState::setViewpoint(const std::optional<Viewpoint>& viewpoint) {
  if (viewpoint == viewpoint_) return;
  viewpoint_ = viewpoint;
  emit viewpointChanged();
}

void ViewState::setArrows(std::vector<Vector3> arrows) {
  arrows_ = std::move(arrows);
  emit changed();
}

QJsonObject ViewState::toJson() const {
  QJsonObject json{{"edge_scale", choiceOf(options_.edge_scale).name},
                   {"camera_colouring", choiceOf(options_.camera_colouring).name},
                   {"chosen_angle_deg", toDegrees(options_.chosen_angle_rad)},
                   {"threshold_deg", toDegrees(options_.threshold_rad)},
                   {"frustum_size", options_.frustum_size}};
  for (const auto& [key, field] : kSwitches) json[key] = options_.*field;
  if (const auto placement = options_.placement) {
    json["placement"] = toQString(placementInfo(*placement).name);
  }
  if (viewpoint_) {
    const auto& [focus, turn, distance] = *viewpoint_;
    json["viewpoint"] = QJsonObject{{"focus", QJsonArray{focus.x, focus.y, focus.z}},
                                    {"turn", QJsonArray{turn.w, turn.x, turn.y, turn.z}},
                                    {"distance", distance}};
  }
  return json;
}

void ViewState::fromJson(const QJsonObject& json) {
  ViewOptions options;
  for (const PlacementInfo& info : placements()) {
    if (json["placement"] == toQString(info.name)) options.placement = info.placement;
  }
  options.edge_scale = named<EdgeScale>(json["edge_scale"]);
  options.camera_colouring = cameraColouringNamed(json["camera_colouring"].toString());
  const double chosen_deg = json["chosen_angle_deg"].toDouble(toDegrees(options.chosen_angle_rad));
  options.chosen_angle_rad = toRadians(std::clamp(chosen_deg, 1e-9, 180.0));
  options.threshold_rad = toRadians(std::clamp(json["threshold_deg"].toDouble(), 0.0, 180.0));
  options.frustum_size = std::clamp(json["frustum_size"].toDouble(1), 0.1, 10.0);
  for (const auto& [key, field] : kSwitches) options.*field = json[key].toBool(options.*field);
  setOptions(options);
  setViewpoint(readViewpoint(json["viewpoint"].toObject()));
}

}  // namespace rotascope::ui
