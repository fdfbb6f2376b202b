#include "ui/scene_view/markers.h"

#include <QPainter>
#include <algorithm>

namespace rotascope::ui {

std::vector<EdgeMarker> chooseMarkers(const Snapshot& snapshot, std::span<const EdgeIndex> drawn) {
  const Scene& scene = snapshot.problem->scene();
  const DataCheck* check = snapshot.frame->check.get();
  std::vector<bool> is_drawn(scene.graph.edgeCount());
  for (const EdgeIndex e : drawn) is_drawn[e] = true;

  std::vector<EdgeMarker> markers;
  const auto add = [&](const std::vector<EdgeIndex>& edges) {
    const std::size_t most = markers.size() + mostMarkers(scene.graph);
    for (std::size_t k = 0; k < edges.size() && markers.size() < most; ++k) {
      if (is_drawn[edges[k]]) markers.push_back({edges[k], statusOf(edges[k], scene, check)});
    }
  };
  if (check != nullptr) add(check->flagged_edges);
  add(scene.trusted_edges);
  std::ranges::reverse(markers);
  return markers;
}

void paintMarker(QPainter& painter, EdgeStatus status, const QPointF& at, const Colours& colours) {
  constexpr double kRadius = kMarkerRadiusPixels;
  painter.save();
  painter.translate(at);
  painter.setPen(QPen(colours.background(), 1.2));
  if (status == EdgeStatus::Suspect) {
    painter.setBrush(colours.beyondBound(1));
    painter.drawPolygon(
        QPolygonF({{0, -kRadius - 1}, {kRadius + 1, 0}, {0, kRadius + 1}, {-kRadius - 1, 0}}));
  } else if (status == EdgeStatus::Rejected) {
    painter.setBrush(colours.quietInk());
    painter.drawEllipse(QPointF(), kRadius, kRadius);
    for (const double x : {-0.4 * kRadius, 0.4 * kRadius})
      painter.drawLine(QLineF(x, -0.4 * kRadius, -x, 0.4 * kRadius));
  } else {
    painter.setBrush(colours.withinBound(1));
    painter.drawRect(QRectF(1 - kRadius, 1 - kRadius, 2 * kRadius - 2, 2 * kRadius - 2));
  }
  painter.restore();
}

}  // namespace rotascope::ui
