#include <algorithm>
#include <cmath>

#include "rotascope/diagnosis/inspection.h"
#include "rotascope/duality/residuals.h"
#include "rotascope/scene/wording.h"
#include "rotascope/support/indices.h"
#include "ui/features/tables/item_table.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

using Item = std::uint32_t;
using ItemValue = std::function<double(Item)>;

constexpr double kNoValue = std::numeric_limits<double>::quiet_NaN();

template <typename Value>
auto lookUp(std::vector<Value> values) {
  return [shared = std::make_shared<const std::vector<Value>>(std::move(values))](Item k) {
    return (*shared)[k];
  };
}

ItemColumn numberColumn(const QString& title, const QString& explanation, const ItemValue& value,
                        int digits) {
  return {title, explanation, value, [=](Item k) { return formatNumber(value(k), digits); }};
}

ItemColumn angleColumn(const QString& title, const QString& explanation, const ItemValue& angle_rad) {
  return {title, explanation, [=](Item k) { return toDegrees(angle_rad(k)); },
          [=](Item k) { return std::isnan(angle_rad(k)) ? QString() : formatAngle(angle_rad(k)); }};
}

ItemColumn lengthColumn(const QString& title, const QString& explanation,
                        const std::function<std::optional<double>(Item)>& length_m) {
  return {title, explanation, [=](Item k) { return length_m(k).value_or(kNoValue); },
          [=](Item k) {
            const std::optional<double> value = length_m(k);
            return value ? toQString(lengthText(*value)) : QString();
          }};
}

/// Sorts by name where there are names, and otherwise by id, which a double could not hold.
ItemColumn cameraNameColumn(const std::shared_ptr<const Problem>& problem) {
  const Scene& scene = problem->scene();
  const std::span<const CameraId> ids = scene.graph.ids();
  const std::vector<CameraIndex> order =
      scene.camera_names.empty() ? indicesSortedBy(ids.size(), [&](CameraIndex k) { return ids[k]; })
                                 : indicesSortedBy(ids.size(), [&](CameraIndex k) {
                                     return std::string_view(scene.camera_names[k]);
                                   });
  return {"Camera",
          "The camera's name, or else its id",
          lookUp(placesIn(order)),
          [problem](Item k) { return toQString(problem->scene().cameraLabel(k)); },
          {},
          true};
}

double alphaMaxAt(const Frame& frame, CameraIndex camera) {
  return frame.bounds->components[frame.bounds->component_of[camera]].alpha_max_rad;
}

}  // namespace

std::vector<ItemColumn> cameraColumns(const std::shared_ptr<const Problem>& problem,
                                      const std::shared_ptr<const Frame>& frame, const Baseline* baseline) {
  const Scene& scene = problem->scene();
  std::vector<ItemColumn> columns{
      cameraNameColumn(problem),
      numberColumn(
          "Degree", "The sum of the weights of its edges. λ₂ can barely exceed the smallest degree.",
          [problem](Item k) { return problem->graph().degrees()[k]; }, 5)};
  if (problem->isSolvable()) {
    const ItemValue worst = lookUp(worstResidualsRad(scene.graph, frame->residuals_rad));
    columns.push_back(angleColumn("Worst", "The largest residual among its edges", worst));
    columns.back().alarming = [=](Item k) {
      return frame->positions.empty() && worst(k) > alphaMaxAt(*frame, k);
    };
    columns.push_back(angleColumn(
        "Median", "The median residual of its edges. It is high at a camera that is placed badly.",
        lookUp(medianResidualsRad(scene.graph, frame->residuals_rad))));
  }
  if (auto difference = baseline != nullptr ? differenceFrom(*baseline, *problem, *frame) : std::nullopt) {
    columns.insert(columns.begin() + 1, angleColumn("Difference",
                                                    "The angle from " + toQString(baseline->label) +
                                                        ", after an alignment that resists outliers",
                                                    [of = lookUp(std::move(difference->errors_rad))](Item k) {
                                                      return of(k).value_or(kNoValue);
                                                    }));
  }
  if (auto error = problem->hasOnlyPairs()
                       ? std::nullopt
                       : referenceError(scene.graph, frame->world_from_camera, scene.reference_rotations)) {
    columns.push_back(angleColumn(
        "Error", "The angle to its reference rotation, after an alignment that resists outliers",
        [of = lookUp(std::move(error->errors_rad))](Item k) { return of(k).value_or(kNoValue); }));
  }
  if (const std::shared_ptr<const DataCheck>& check = frame->check) {
    columns.push_back(angleColumn(
        "Uncertainty",
        "The standard deviation about each axis that the noise leaves, against the mean of its component",
        [check](Item k) { return check->consistency.camera_uncertainties_rad[k]; }));
    if (!check->consistency.doubtful_groups.empty()) {
      const auto in_doubt = [check](Item k) { return check->doubts[k].has_value(); };
      columns.push_back({"Doubt", "Why the data do not settle its rotation. Filter with: doubt = 1", in_doubt,
                         [check](Item k) {
                           const std::optional<CameraDoubt>& doubt = check->doubts[k];
                           return QString(doubt ? wordsFor(*doubt) : "");
                         },
                         in_doubt});
    }
  }
  if (frame->pose_analysis)
    columns.push_back(lengthColumn("Position uncertainty",
                                   "The uncertainty of its position, seen from the first pose",
                                   [frame](Item k) { return frame->positionUncertainty(k); }));
  columns.push_back(numberColumn(
      "Fiedler", "Its entry in the eigenvector of λ₂. The extremes are the most loosely tied.",
      [frame](Item k) { return frame->bounds->fiedler_vector[k]; }, 0));
  // The entries shrink as the cameras grow in number. Fixed decimals keep the column narrow.
  columns.back().text = [value = columns.back().value, decimals = scene.graph.cameraCount() < 1000 ? 3 : 5](
                            Item k) { return QString::number(value(k), 'f', decimals); };
  if (frame->bounds->components.size() > 1) {
    columns.push_back(numberColumn(
        "Component", "Numbered from the largest",
        [frame](Item k) { return frame->bounds->component_of[k] + 1.0; }, 9));
  }
  return columns;
}

std::vector<ItemColumn> edgeColumns(const ItemTable& table, const std::shared_ptr<const Frame>& frame) {
  const std::shared_ptr<const Problem>& problem = table.problem;
  const CameraGraph graph = problem->graph();
  const ItemColumn camera = cameraNameColumn(problem);
  const auto end_column = [&](const QString& title, CameraIndex Edge::*end) {
    return ItemColumn{title,
                      "The edge holds R̃ ≈ R_fromᵀ R_to",
                      [=](Item e) { return camera.value(graph.edges()[e].*end); },
                      [=](Item e) { return camera.text(graph.edges()[e].*end); },
                      {},
                      true};
  };
  std::vector<ItemColumn> columns{end_column("From", &Edge::i), end_column("To", &Edge::j)};
  if (problem->hasOnlyPairs()) return columns;
  columns.push_back(angleColumn(
      "Residual", "The angle between the measurement and the rotations on show. Marked above α_max.",
      [frame](Item e) { return frame->residuals_rad[e]; }));
  columns.back().alarming = [=](Item e) {
    return frame->positions.empty() && frame->residuals_rad[e] > alphaMaxAt(*frame, graph.edges()[e].i);
  };
  const std::shared_ptr<const DataCheck>& check = frame->check;
  const auto status = [problem, check](Item e) { return statusOf(e, problem->scene(), check.get()); };
  columns.push_back({"Status",
                     "Suspect, rejected by robust mode, trusted by you, or unchecked: too little checked for "
                     "a gross error to show. Filter with any of these words.",
                     [=](Item e) { return static_cast<double>(status(e)); },
                     [=](Item e) { return QString(wordFor(status(e))); },
                     [=](Item e) { return status(e) >= EdgeStatus::Suspect; }});
  if (check) {
    columns.push_back(angleColumn(
        "Miss",
        "How far it is from what the other edges predict. Empty on a bridge, where they predict nothing.",
        [check](Item e) { return check->isBridge(e) ? kNoValue : check->consistency.misses_rad[e]; }));
    if (frame->pose_analysis)
      columns.push_back(lengthColumn("Miss in length",
                                     "How far its translation is from what the other edges predict",
                                     [frame](Item e) { return frame->missLength(e); }));
    columns.push_back(numberColumn(
        "Redundancy",
        "The share of its error that shows in its residual: 0 on a bridge, and near 1 among many loops",
        [check](Item e) { return check->consistency.redundancies[e]; }, 2));
  }
  columns.push_back(angleColumn(
      "Triangles",
      "How far the triangles through the edge typically are from closing. Empty with fewer than two.",
      [errors_rad = table.triangle_errors_rad](Item e) { return (*errors_rad)[e].value_or(kNoValue); }));
  if (std::ranges::any_of(graph.edges(), [](const Edge& edge) { return edge.weight != 1; })) {
    columns.push_back(numberColumn(
        "Weight", "How much the edge counts in the cost, before any robust reweighting",
        [graph](Item e) { return graph.edges()[e].weight; }, 4));
  }
  return columns;
}

}  // namespace rotascope::ui
