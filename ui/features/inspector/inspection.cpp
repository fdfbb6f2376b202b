#include "ui/features/inspector/inspection.h"

#include <algorithm>
#include <cmath>

#include "rotascope/diagnosis/inspection.h"
#include "rotascope/scene/wording.h"
#include "rotascope/support/indices.h"
#include "rotascope/support/quantile.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

/// The tables list any number.
constexpr std::size_t kMostEntries = 300;
constexpr std::size_t kMostLoops = 12;
/// A loop fails if it is open by more than this many times the noise that its edges add up to.
constexpr double kLoopFailureSigmas = 5;

QString labelOf(const Snapshot& snapshot, CameraIndex camera) {
  return toQString(snapshot.problem->scene().cameraLabel(camera));
}

/// The worst first. `seen_from` leaves that camera out of each edge's name.
void listEdges(const Snapshot& snapshot, std::vector<EdgeIndex> edges, std::optional<CameraIndex> seen_from,
               Inspection& inspection) {
  const Scene& scene = snapshot.problem->scene();
  const Frame& frame = *snapshot.frame;
  const auto flagged = [&](EdgeIndex e) { return frame.check && frame.check->isFlagged(e); };
  std::ranges::sort(edges, std::greater(),
                    [&](EdgeIndex e) { return std::pair(flagged(e), frame.residuals_rad[e]); });
  edges.resize(std::min(edges.size(), kMostEntries));
  for (const EdgeIndex e : edges) {
    const Edge& edge = scene.graph.edges()[e];
    QString text = seen_from ? "to " + labelOf(snapshot, edge.i == seen_from ? edge.j : edge.i)
                             : toQString(edgeText(scene, e));
    const EdgeStatus status = statusOf(e, scene, frame.check.get());
    if (status != EdgeStatus::Ordinary) text += QString(", ") + wordFor(status);
    inspection.entries.push_back({text, formatAngle(frame.residuals_rad[e]), {.edges = {e}}, flagged(e)});
  }
}

QString cameraSentence(const Snapshot& snapshot, CameraIndex camera) {
  const DataCheck* check = snapshot.frame->check.get();
  if (check == nullptr) return "The data are not checked.";
  const std::optional<CameraDoubt>& doubt = check->doubts[camera];
  if (!doubt)
    return check->consistency.status == ConsistencyStatus::Unchecked
               ? "No loop checks it."
               : "The check of the data does not doubt it.";
  // The finding's own words, for this camera alone.
  const Consistency alone{.doubtful_groups = {{*doubt, {camera}}}};
  return "In doubt. " + toQString(dataFindings(snapshot.problem->scene(), alone, nullptr).front().detail);
}

void inspectCamera(const Snapshot& snapshot, CameraIndex camera, Inspection& inspection) {
  const Problem& problem = *snapshot.problem;
  const Frame& frame = *snapshot.frame;
  std::vector<EdgeIndex> edges;
  std::vector<double> residuals_rad;
  for (EdgeIndex e = 0; const Edge& edge : problem.graph().edges()) {
    if (edge.i == camera || edge.j == camera) {
      edges.push_back(e);
      residuals_rad.push_back(frame.residuals_rad[e]);
    }
    ++e;
  }
  inspection.cameras = {camera};
  inspection.title = "Camera " + labelOf(snapshot, camera);
  inspection.sentence = cameraSentence(snapshot, camera);
  if (!edges.empty())
    inspection.figures.push_back(
        {"Median residual", formatAngle(medianOf(std::move(residuals_rad))),
         "Half of its edges have a larger residual. It is high at a camera that is placed badly."});
  if (const DataCheck* check = frame.check.get(); check != nullptr && !edges.empty()) {
    const std::size_t flagged =
        std::ranges::count_if(edges, [check](EdgeIndex e) { return check->isFlagged(e); });
    inspection.figures.push_back({"Uncertainty",
                                  formatAngle(check->consistency.camera_uncertainties_rad[camera]),
                                  "The standard deviation about each axis that the noise leaves."});
    inspection.figures.push_back({"Suspect edges", QString("%1 of %2 (%3%)")
                                                       .arg(formatCount(flagged), formatCount(edges.size()))
                                                       .arg(qRound(100.0 * flagged / edges.size()))});
  }
  if (const std::optional<double> length_m = frame.positionUncertainty(camera))
    inspection.figures.push_back({"Position uncertainty", toQString(lengthText(*length_m)),
                                  "The error to expect of its position, seen from the first pose."});
  const auto add_angle = [&](const QString& name, const std::optional<ReferenceError>& error) {
    if (const auto angle_rad = error ? error->errors_rad[camera] : std::nullopt)
      inspection.figures.push_back(
          {name, formatAngle(*angle_rad),
           "The angle between the two rotations of this camera, after the two sets are aligned."});
  };
  add_angle("Reference error",
            referenceError(problem.graph(), frame.world_from_camera, problem.scene().reference_rotations));
  if (snapshot.baseline) add_angle("Difference", differenceFrom(*snapshot.baseline, problem, frame));
  inspection.list_title = "Its edges, and their residuals";
  listEdges(snapshot, std::move(edges), camera, inspection);
}

QString edgeSentence(const Snapshot& snapshot, EdgeIndex e) {
  const DataCheck* check = snapshot.frame->check.get();
  const EdgeStatus status = statusOf(e, snapshot.problem->scene(), check);
  if (status == EdgeStatus::Trusted) return "Trusted: it is never suspected or rejected.";
  if (check == nullptr) return "The data are not checked.";
  if (status == EdgeStatus::Ordinary) return "It does not contradict the other edges.";
  if (status == EdgeStatus::Unchecked) return "Too little checked for a gross error to show.";
  const std::vector<SuspectEdge>& suspects = check->consistency.suspect_edges;
  const auto suspect = std::ranges::find(suspects, e, &SuspectEdge::edge);
  if (suspect == suspects.end()) return "Rejected by the fixed robust scale, though it is not suspect.";
  const QString place = QString("%1 %2 of %3")
                            .arg(status == EdgeStatus::Rejected ? "Rejected: suspect" : "Suspect",
                                 formatCount(suspect - suspects.begin() + 1), formatCount(suspects.size()));
  const char* fault = suspect->fault == EdgeFault::Translation
                          ? "Its rotation fits, but its translation does not."
                      : suspect->fault == EdgeFault::Inverted ? "It fits only when it is inverted."
                                                              : "It contradicts the other edges.";
  return place + ". " + fault +
         (suspect->decided ? "" : " Another edge could be the false one in its place.");
}

void listLoops(const Snapshot& snapshot, EdgeIndex e, Inspection& inspection, const std::stop_token& stop) {
  const DataCheck* check = snapshot.frame->check.get();
  const double noise_rad = check != nullptr ? check->consistency.noise_rad.value_or(NAN) : NAN;
  inspection.list_explanation =
      "Around a loop of true edges the rotations add up to nearly none. A loop that stays open by far more "
      "than the noise counts against this edge.";
  std::size_t failing = 0;
  // Through another suspect a loop would fail whatever this edge says.
  for (ShortLoop& loop : shortLoopsThrough(
           snapshot.problem->graph(), e,
           check != nullptr ? check->flagged_edges : std::span<const EdgeIndex>(), kMostLoops, stop)) {
    const std::size_t length = loop.edges.size() + 1;
    const bool fails = loop.error_rad > kLoopFailureSigmas * noise_rad * std::sqrt(length);
    failing += fails ? 1 : 0;
    const QString way = loop.cameras.size() == 1 ? "via " + labelOf(snapshot, loop.cameras[0])
                                                 : "of " + formatCount(length, "edge");
    loop.edges.push_back(e);
    inspection.entries.push_back(
        {way, "open by " + formatAngle(loop.error_rad), {.edges = std::move(loop.edges)}, fails});
  }
  if (inspection.entries.empty()) {
    inspection.list_title = "No loop of unsuspected edges passes through it";
  } else {
    inspection.list_title = !std::isnan(noise_rad) ? QString("Short loops: %1 for it, %2 against")
                                                         .arg(inspection.entries.size() - failing)
                                                         .arg(failing)
                                                   : "Short loops";
  }
}

void inspectEdge(const Snapshot& snapshot, EdgeIndex e, Inspection& inspection, const std::stop_token& stop) {
  const Scene& scene = snapshot.problem->scene();
  const Edge& edge = snapshot.problem->graph().edges()[e];
  inspection.cameras = {edge.i, edge.j};
  inspection.title = "Edge " + toQString(edgeText(scene, e));
  inspection.sentence = edgeSentence(snapshot, e);
  inspection.figures.push_back({"Residual", formatAngle(snapshot.frame->residuals_rad[e]),
                                "The angle between its measurement and the rotations on show."});
  listLoops(snapshot, e, inspection, stop);
  if (const DataCheck* check = snapshot.frame->check.get()) {
    const double miss_rad = check->consistency.misses_rad[e];
    const double redundancy = check->consistency.redundancies[e];
    inspection.figures.push_back(
        {"Miss against the others", check->isBridge(e) ? "none: a bridge" : formatAngle(miss_rad),
         "How far its measurement is from what the other edges predict. It can be far larger than the "
         "residual, because the solver bends the rotations toward a false edge."});
    inspection.figures.push_back({"Redundancy", formatNumber(redundancy, 2),
                                  "The share of its error that shows in its residual: 0 where no loop checks "
                                  "it, and near 1 among many loops."});
  }
  if (const std::optional<double> length_m = snapshot.frame->missLength(e))
    inspection.figures.push_back({"Miss in length", toQString(lengthText(*length_m)),
                                  "How far its translation is from what the other edges predict."});
  if (!scene.file_weights.empty())
    inspection.figures.push_back({"Weight in the file", formatNumber(scene.file_weights[e])});
}

/// The worst first.
void listCameras(const Snapshot& snapshot, std::vector<CameraIndex> cameras, Inspection& inspection) {
  const Frame& frame = *snapshot.frame;
  const std::vector<double> medians_rad = medianResidualsRad(snapshot.problem->graph(), frame.residuals_rad);
  const auto in_doubt = [&](CameraIndex camera) { return frame.check && frame.check->doubts[camera]; };
  std::ranges::sort(cameras, std::greater(),
                    [&](CameraIndex camera) { return std::pair(in_doubt(camera), medians_rad[camera]); });
  cameras.resize(std::min(cameras.size(), kMostEntries));
  for (const CameraIndex camera : cameras) {
    inspection.entries.push_back(
        {"camera " + labelOf(snapshot, camera) + (in_doubt(camera) ? ", in doubt" : ""),
         formatAngle(medians_rad[camera]),
         {.cameras = {camera}},
         in_doubt(camera)});
  }
}

void inspectMany(const Snapshot& snapshot, const Items& selected, Inspection& inspection) {
  QStringList parts;
  if (!selected.cameras.empty()) parts << formatCount(selected.cameras.size(), "camera");
  if (!selected.edges.empty()) parts << formatCount(selected.edges.size(), "edge");
  inspection.title = parts.join(" and ");
  inspection.sentence = "Click one in the list to inspect it.";
  inspection.list_title = "Worst first, by residual";
  listEdges(snapshot, selected.edges, {}, inspection);
  if (!selected.cameras.empty()) listCameras(snapshot, selected.cameras, inspection);
}

void inspectNothing(const Snapshot& snapshot, Inspection& inspection) {
  inspection.title = "Nothing is selected";
  inspection.sentence = "Click a camera or an edge, in the scene or in the list.";
  if (const DataCheck* check = snapshot.frame->check.get();
      check != nullptr && !check->flagged_edges.empty()) {
    inspection.list_title = "Suspect edges, and their misses";
    inspection.list_explanation = "An edge's miss is how far it is from what the other edges predict.";
    for (std::size_t k = 0; k < std::min(check->flagged_edges.size(), kMostEntries); ++k) {
      const EdgeIndex e = check->flagged_edges[k];
      inspection.entries.push_back({toQString(edgeText(snapshot.problem->scene(), e)),
                                    formatAngle(check->consistency.misses_rad[e]),
                                    {.edges = {e}},
                                    true});
    }
    return;
  }
  std::vector<CameraIndex> cameras = countFromZero(snapshot.problem->graph().cameraCount());
  inspection.list_title = "Cameras, and their median residuals";
  listCameras(snapshot, std::move(cameras), inspection);
}

/// A graph without rotations has only degrees to show, and so has a model that is open alone.
void inspectDegrees(const Snapshot& snapshot, const Items& selected, Inspection& inspection) {
  const Problem& problem = *snapshot.problem;
  const CameraGraph& graph = problem.graph();
  std::vector<CameraIndex> listed = selected.cameras;
  inspection.title = problem.hasOnlyPairs() ? "Pairs without measurements" : "Cameras without edges";
  inspection.list_title = "Cameras, and their degrees";
  if (const std::optional<EdgeIndex> e = soleEdgeOf(selected, graph)) {
    inspection.title = "Edge " + toQString(edgeText(problem.scene(), *e));
    inspection.cameras = listed = {graph.edges()[*e].i, graph.edges()[*e].j};
  } else if (selected.cameras.size() == 1) {
    const CameraIndex camera = selected.cameras[0];
    inspection.title = "Camera " + labelOf(snapshot, camera);
    inspection.cameras = {camera};
    inspection.figures.push_back({"Degree", formatNumber(graph.degrees()[camera])});
    inspection.list_title = "Its neighbours, and their degrees";
    listed.clear();
    for (const Edge& edge : graph.edges()) {
      if (edge.i == camera || edge.j == camera) listed.push_back(edge.i == camera ? edge.j : edge.i);
    }
  } else if (listed.empty()) {
    listed = countFromZero(graph.cameraCount());
  }
  std::ranges::stable_sort(listed, {}, [&](CameraIndex camera) { return graph.degrees()[camera]; });
  listed.resize(std::min(listed.size(), kMostEntries));
  for (const CameraIndex camera : listed) {
    inspection.entries.push_back({"camera " + labelOf(snapshot, camera),
                                  formatNumber(graph.degrees()[camera]),
                                  {.cameras = {camera}}});
  }
}

}  // namespace

std::optional<EdgeIndex> soleEdgeOf(const Items& items, const CameraGraph& graph) {
  if (items.edges.size() != 1) return {};
  const Edge& edge = graph.edges()[items.edges[0]];
  const bool only_ends = std::ranges::all_of(
      items.cameras, [&](CameraIndex camera) { return camera == edge.i || camera == edge.j; });
  return only_ends ? std::optional(items.edges[0]) : std::nullopt;
}

Inspection inspect(const Snapshot& snapshot, const Items& selected, const std::stop_token& stop) {
  Inspection inspection{snapshot.problem};
  if (!snapshot.problem->isSolvable()) {
    inspectDegrees(snapshot, selected, inspection);
  } else if (selected.empty()) {
    inspectNothing(snapshot, inspection);
  } else if (const std::optional<EdgeIndex> edge = soleEdgeOf(selected, snapshot.problem->graph())) {
    inspectEdge(snapshot, *edge, inspection, stop);
  } else if (selected.edges.empty() && selected.cameras.size() == 1) {
    inspectCamera(snapshot, selected.cameras[0], inspection);
  } else {
    inspectMany(snapshot, selected, inspection);
  }
  return inspection;
}

}  // namespace rotascope::ui
