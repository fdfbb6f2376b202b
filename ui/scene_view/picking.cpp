#include "ui/scene_view/picking.h"

#include <QLineF>
#include <algorithm>

#include "rotascope/scene/wording.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

constexpr double kReachPixels = 5;

double distanceTo(const QLineF& segment, const QPointF& pixel) {
  const QPointF along = segment.p2() - segment.p1();
  const double squared = QPointF::dotProduct(along, along);
  const double t = squared > 0 ? QPointF::dotProduct(pixel - segment.p1(), along) / squared : 0;
  return QLineF(segment.pointAt(std::clamp(t, 0.0, 1.0)), pixel).length();
}

}  // namespace

Items pick(const Drawing& drawing, const Viewpoint& viewpoint, const QSizeF& view, const QPointF& pixel) {
  const std::vector<Vector3>& positions = drawing.placed->positions;
  for (auto marker = drawing.markers.rbegin(); marker != drawing.markers.rend(); ++marker) {
    const auto at = viewpoint.project(drawing.middleOf(marker->edge), view);
    if (at && QLineF(*at, pixel).length() <= kMarkerRadiusPixels + 1) return {.edges = {marker->edge}};
  }

  Items picked;
  double nearest = INFINITY;
  const Vector3 half_width = viewpoint.world_from_eye * Vector3{0.4 * drawing.frustum_length, 0, 0};
  for (const CameraIndex camera : drawing.shown.cameras) {
    const auto apex = viewpoint.project(positions[camera], view);
    const auto front = viewpoint.project(drawing.frustumFront(camera), view);
    const auto side = viewpoint.project(positions[camera] + half_width, view);
    if (!apex || !front || !side) continue;
    const double distance = distanceTo({*apex, *front}, pixel);
    if (distance < nearest && distance <= std::max(kReachPixels, side->x() - apex->x())) {
      nearest = distance;
      picked.cameras = {camera};
    }
  }
  if (!picked.empty()) return picked;

  const std::span<const Edge> edges = drawing.snapshot.problem->graph().edges();
  for (const EdgeIndex e : drawing.shown.edges) {
    const auto from = viewpoint.project(positions[edges[e].i], view);
    const auto to = viewpoint.project(positions[edges[e].j], view);
    if (!from || !to) continue;
    // A later edge lies on top, and wins unless an earlier one is clearly nearer.
    const double distance = distanceTo({*from, *to}, pixel);
    if (distance <= kReachPixels && distance < nearest + 2) {
      nearest = std::min(nearest, distance);
      picked.edges = {e};
    }
  }
  return picked;
}

QStringList describePicked(const Drawing& drawing, const Items& picked) {
  const Problem& problem = *drawing.snapshot.problem;
  const Frame& frame = *drawing.snapshot.frame;
  QStringList lines;
  for (const CameraIndex camera : picked.cameras) {
    lines << "Camera " + toQString(problem.scene().cameraLabel(camera))
          << "Degree: " + formatNumber(problem.graph().degrees()[camera], 3)
          << drawing.camera_scale.describe(camera);
    if (const auto doubt = frame.check ? frame.check->doubts[camera] : std::nullopt)
      lines << QString("In doubt: ") + wordsFor(*doubt);
  }
  for (const EdgeIndex edge : picked.edges) {
    const double weight = problem.graph().edges()[edge].weight;
    lines << "Edge " + toQString(edgeText(problem.scene(), edge));
    if (!problem.hasOnlyPairs()) lines << "Residual: " + formatAngle(frame.residuals_rad[edge]);
    if (const std::optional<double> length_m = frame.missLength(edge))
      lines << "Miss in length: " + toQString(lengthText(*length_m));
    if (weight != 1) lines << "Weight: " + formatNumber(weight);
    if (frame.check && frame.check->isFlagged(edge))
      lines << "Miss: " + formatAngle(frame.check->consistency.misses_rad[edge]);
    lines << capitalized(wordFor(statusOf(edge, problem.scene(), frame.check.get())));
  }
  lines.removeAll(QString());
  lines.removeDuplicates();
  return lines;
}

}  // namespace rotascope::ui
