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
    std::pair{"reference", &ViewOptions::reference}, std::pair{"photographs", &ViewOptions::photographs},
};

template <class Enumeration>
std::optional<Enumeration> named(const QJsonValue& name) {
  const std::vector<Choice> choices = allChoices<Enumeration>(choiceOf);
  const auto found = std::ranges::find_if(choices, [&](const Choice& choice) { return name == choice.name; });
  if (found == choices.end()) return {};
  return static_cast<Enumeration>(found - choices.begin());
}

QJsonObject baselineToJson(const Baseline& baseline) {
  QJsonArray rotations;
  for (const std::optional<Rotation>& r : baseline.world_from_camera)
    rotations.append(r ? QJsonArray{r->w, r->x, r->y, r->z} : QJsonArray());
  return {{"label", toQString(baseline.label)}, {"rotations", rotations}};
}

std::shared_ptr<const Baseline> readBaseline(const QJsonObject& json) {
  if (json.isEmpty()) return nullptr;
  Baseline baseline{json["label"].toString().toStdString()};
  for (const QJsonValue entry : json["rotations"].toArray()) {
    const Rotation rotation{entry[0].toDouble(), entry[1].toDouble(), entry[2].toDouble(),
                            entry[3].toDouble()};
    const bool usable = std::abs(rotation.squaredLength() - 1) < 0.1;
    baseline.world_from_camera.push_back(usable ? std::optional(rotation.normalized()) : std::nullopt);
  }
  return std::make_shared<const Baseline>(std::move(baseline));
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
    case EdgeScale::Data:
      return {"the data's scale",
              "Twice the residual that 95% of the unsuspected edges stay within. It proves nothing.", "data"};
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
    case CameraColouring::Health:
      return {"Health",
              "The median residual of a camera's edges, against that of the typical camera. A camera in "
              "doubt has the worst colour.",
              "health"};
    case CameraColouring::Uncertainty:
      return {"Uncertainty", "The standard deviation about each axis that the noise leaves.", "uncertainty"};
    case CameraColouring::Difference:
      return {"Difference", "The angle from the rotations chosen under Solve › Compare, after alignment.",
              "difference"};
    case CameraColouring::PositionUncertainty:
      return {"Position uncertainty",
              "The error to expect of each position, seen from the first pose. It needs whole poses.",
              "position_uncertainty"};
    case CameraColouring::Robot:
      return {"Robot", "A new robot begins where the ids jump.", "robot"};
  }
  return {};
}

CameraColouring cameraColouringNamed(const QString& name) {
  return named<CameraColouring>(name).value_or(CameraColouring::Plain);
}

Placement ViewOptions::placementFor(const Scene& scene) const {
  return placement && isAvailable(scene, *placement) ? *placement : defaultPlacement(scene);
}

EdgeScale ViewOptions::edgeScaleFor(const Frame& frame) const {
  return edge_scale.value_or(frame.alpha_max_is_too_small || !frame.positions.empty() ? EdgeScale::Data
                                                                                      : EdgeScale::AlphaMax);
}

CameraColouring ViewOptions::cameraColouringFor(const Problem& problem) const {
  const Scene& scene = problem.scene();
  if (!problem.robots.empty()) return camera_colouring.value_or(CameraColouring::Robot);
  if (!scene.has_measurements) return camera_colouring.value_or(CameraColouring::Degree);
  return camera_colouring.value_or(isCrowded(scene.graph) ? CameraColouring::Health : CameraColouring::Plain);
}

ViewState::ViewState(const Document& document) {
  connect(&document, &Document::problemChanged, this,
          [this, &document, last = std::array<std::size_t, 2>()]() mutable {
            arrows_.clear();
            // The views draw a new scene before opened() comes, and these must not index beyond it.
            const CameraGraph& graph = document.problem()->base->graph;
            const std::array<std::size_t, 2> counts{graph.cameraCount(), graph.edgeCount()};
            if (std::exchange(last, counts) != counts) tracks_ = nullptr;
          });
  connect(&document, &Document::opened, this, [this, &document] {
    baseline_ = nullptr;
    tracks_ = nullptr;
    emit changed();
    // While a user turns the knobs of one kind of synthetic scene, the view should stay as they set it.
    const std::optional<SynthOptions>& synth = document.origin().synth;
    const std::string kind = synth ? synth->kind : "";
    if (std::exchange(synth_kind_, kind) == kind && synth) return;
    setOptions({.labels = options_.labels,
                .points = options_.points,
                .reference = options_.reference,
                .photographs = options_.photographs});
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

void ViewState::setBaseline(std::shared_ptr<const Baseline> baseline) {
  baseline_ = std::move(baseline);
  emit changed();
}

void ViewState::setTracks(std::shared_ptr<const std::vector<Track>> tracks) {
  tracks_ = std::move(tracks);
  emit changed();
}

QJsonObject ViewState::toJson() const {
  QJsonObject json{{"chosen_angle_deg", toDegrees(options_.chosen_angle_rad)},
                   {"threshold_deg", toDegrees(options_.threshold_rad)},
                   {"frustum_size", options_.frustum_size}};
  for (const auto& [key, field] : kSwitches) json[key] = options_.*field;
  if (const auto scale = options_.edge_scale) json["edge_scale"] = choiceOf(*scale).name;
  if (const auto colouring = options_.camera_colouring) json["camera_colouring"] = choiceOf(*colouring).name;
  if (baseline_) json["baseline"] = baselineToJson(*baseline_);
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
  options.camera_colouring = named<CameraColouring>(json["camera_colouring"]);
  const double chosen_deg = json["chosen_angle_deg"].toDouble(toDegrees(options.chosen_angle_rad));
  options.chosen_angle_rad = toRadians(std::clamp(chosen_deg, 1e-9, 180.0));
  options.threshold_rad = toRadians(std::clamp(json["threshold_deg"].toDouble(), 0.0, 180.0));
  options.frustum_size = std::clamp(json["frustum_size"].toDouble(1), 0.1, 10.0);
  for (const auto& [key, field] : kSwitches) options.*field = json[key].toBool(options.*field);
  setOptions(options);
  setBaseline(readBaseline(json["baseline"].toObject()));
  setViewpoint(readViewpoint(json["viewpoint"].toObject()));
}

}  // namespace rotascope::ui
