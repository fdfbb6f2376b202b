#include "ui/scene_view/overlay.h"

#include <QStaticText>
#include <algorithm>

#include "rotascope/scene/wording.h"
#include "ui/scene_view/picking.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

constexpr double kMargin = 6;
constexpr double kPadding = 5;
constexpr std::size_t kMaxLabels = 250;
/// A selection up to this size is labelled even while labels are off.
constexpr std::size_t kLabelledSelection = 12;

constexpr std::size_t kMostHoveredEdges = 1500;

/// The first line is bold.
QSizeF cardSize(const QStringList& lines, QFont font) {
  const QFontMetricsF metrics(font);
  font.setBold(true);
  double width = QFontMetricsF(font).horizontalAdvance(lines.front());
  for (const QString& line : lines) width = std::max(width, metrics.horizontalAdvance(line));
  return {std::ceil(width) + 2 * kPadding,
          static_cast<double>(lines.size()) * std::ceil(metrics.height() + 1) + 2 * kPadding};
}

double middleWidth(const Legend& legend, const QFontMetricsF& metrics) {
  return metrics.horizontalAdvance(withSubscripts(legend.middle)) + 4;
}

QSizeF legendSize(const Legend& legend, const QFontMetricsF& metrics) {
  const double line = std::ceil(metrics.height());
  const double low = metrics.horizontalAdvance(legend.low);
  const double high = metrics.horizontalAdvance(legend.high);
  const double labels =
      legend.middle.isEmpty() ? low + high : middleWidth(legend, metrics) + 2 * std::max(low, high);
  const double width =
      std::ceil(std::max({13 * line, metrics.horizontalAdvance(legend.title), labels + line}));
  return {width + 2 * kPadding, 2 * kPadding + (legend.colours.empty() ? line : 2 * line + 18)};
}

QSizeF keyRowSize(const QString& text, const QFontMetricsF& metrics) {
  const double line = std::ceil(metrics.height() + 2);
  return {metrics.horizontalAdvance(text) + line + 3 * kPadding, line};
}

}  // namespace

Overlay::Overlay(QPainter& painter, const Drawing& drawing, const Viewpoint& viewpoint, const QSizeF& view)
    : painter_(painter),
      drawing_(drawing),
      colours_(drawing.snapshot.colours),
      viewpoint_(viewpoint),
      view_(view),
      font_(painter.font()),
      bold_(font_),
      metrics_(font_) {
  bold_.setBold(true);
  painter_.setRenderHint(QPainter::Antialiasing);
}

void Overlay::paint(bool with_caption) {
  paintMarkers();
  if (with_caption) {
    paintCard(drawing_.caption, {kMargin, kMargin}, false);
    paintMarkerKey(veiled_.back().bottom());
    double bottom = view_.height() - kMargin;
    for (const Legend& legend : drawing_.legends) bottom = paintLegend(legend, bottom);
    paintAxes();
    paintScaleBar();
  }
  paintLabels();
}

std::vector<QRectF> Overlay::captionAreas(const Drawing& drawing, const QFont& font, const QSizeF& view) {
  const QFontMetricsF metrics(font);
  std::vector<QRectF> areas{{QPointF(kMargin, kMargin), cardSize(drawing.caption, font)}};
  for (const auto& [status, text] : drawing.marker_key)
    areas.emplace_back(areas.back().bottomLeft(), keyRowSize(text, metrics));
  double bottom = view.height() - kMargin;
  for (const Legend& legend : drawing.legends) {
    const QSizeF size = legendSize(legend, metrics);
    bottom -= size.height();
    areas.emplace_back(QPointF(kMargin, bottom), size);
  }
  return areas;
}

/// Beneath the remark in the top right corner.
void Overlay::paintAxes() {
  const double length = 1.1 * metrics_.height();
  const QPointF origin(view_.width() - kMargin - 2 * length, kMargin + 3.2 * length);
  painter_.setPen(QPen(colours_.quietInk(), 1));
  std::vector<QPointF> labels;
  for (const auto& [name, axis] :
       {std::pair{"z", Vector3{0, 0, 1}}, {"x", Vector3{1, 0, 0}}, {"y", Vector3{0, 1, 0}}}) {
    const Vector3 seen = viewpoint_.world_from_eye.inverse() * axis;
    const QPointF tip = length * QPointF(seen.x, -seen.y);
    const double shown_length = std::hypot(tip.x(), tip.y());
    // An axis that points at the eye has no direction to label.
    if (shown_length < 0.2 * length) continue;
    painter_.drawLine(origin, origin + tip);
    const QPointF label = origin + (1 + 0.45 * length / shown_length) * tip;
    const auto is_near = [&](const QPointF& other) { return QLineF(other, label).length() < 0.7 * length; };
    if (std::ranges::any_of(labels, is_near)) continue;
    labels.push_back(label);
    painter_.drawText(QRectF(label, QSizeF()).adjusted(-length, -length, length, length), Qt::AlignCenter,
                      name);
  }
}

/// Beneath the axes. It holds at the depth of the focus.
void Overlay::paintScaleBar() {
  const PlacedScene& placed = *drawing_.placed;
  const Placement placement = placed.layout.placement();
  if (!(placed.shows_solved_poses || isPoseGraph(placed.problem->scene())) ||
      (placement != Placement::Translations && placement != Placement::File))
    return;
  const auto beside =
      viewpoint_.project(viewpoint_.focus + viewpoint_.world_from_eye * Vector3{placed.scale, 0, 0}, view_);
  const double pixels_per_m = beside ? beside->x() - view_.width() / 2 : 0;
  if (!(pixels_per_m > 0)) return;
  const double longest_m = 8 * metrics_.height() / pixels_per_m;
  const double decade_m = std::pow(10, std::floor(std::log10(longest_m)));
  const double length_m = decade_m * (longest_m >= 5 * decade_m ? 5 : longest_m >= 2 * decade_m ? 2 : 1);
  const QSizeF size(length_m * pixels_per_m, metrics_.height() + 4);
  const QRectF bar(
      QPointF(view_.width() - size.width() - kMargin - kPadding, kMargin + 5.5 * metrics_.height()), size);
  paintVeil(bar.adjusted(-kPadding, 0, kPadding, kPadding));
  painter_.setPen(QPen(colours_.ink(), 1.5));
  const QPointF tick(0, -4);
  painter_.drawPolyline(
      QPolygonF{bar.bottomLeft() + tick, bar.bottomLeft(), bar.bottomRight(), bar.bottomRight() + tick});
  painter_.drawText(bar, Qt::AlignHCenter | Qt::AlignTop | Qt::TextDontClip, toQString(lengthText(length_m)));
}

/// All of them, also those that thinning left out.
void Overlay::paintEdgesOf(CameraIndex camera) {
  const std::span<const Edge> edges = drawing_.snapshot.problem->graph().edges();
  const ResidualScale scale(drawing_.snapshot);
  std::vector<EdgeIndex> own;
  for (EdgeIndex e = 0; e < edges.size() && own.size() < kMostHoveredEdges; ++e) {
    if (edges[e].i == camera || edges[e].j == camera) own.push_back(e);
  }
  std::ranges::sort(own, {}, [&scale](EdgeIndex e) { return scale.ratio(e); });
  for (const EdgeIndex e : own) {
    const auto from = viewpoint_.project(drawing_.placed->positions[edges[e].i], view_);
    const auto to = viewpoint_.project(drawing_.placed->positions[edges[e].j], view_);
    // The palest blue would vanish among the other edges.
    painter_.setPen(QPen(scale.colourOfRatio(std::max(scale.ratio(e), 0.5)), own.size() > 100 ? 1 : 2));
    if (from && to) painter_.drawLine(*from, *to);
  }
}

void Overlay::paintCorner(const QString& text) {
  if (!text.isEmpty())
    paintCard({text}, {view_.width() - kMargin - cardSize({text}, font_).width(), kMargin}, false);
}

void Overlay::paintHover(const Items& hovered, const QPointF& pointer) {
  if (hovered.empty()) return;
  const std::vector<Vector3>& positions = drawing_.placed->positions;
  for (const CameraIndex camera : hovered.cameras) paintEdgesOf(camera);
  painter_.setPen(QPen(colours_.selection(), 2.5, Qt::SolidLine, Qt::RoundCap));
  painter_.setBrush(Qt::NoBrush);
  for (const CameraIndex camera : hovered.cameras) {
    if (const auto at = viewpoint_.project(positions[camera], view_)) painter_.drawEllipse(*at, 6, 6);
  }
  for (const EdgeIndex e : hovered.edges) {
    const Edge& edge = drawing_.snapshot.problem->graph().edges()[e];
    const auto from = viewpoint_.project(positions[edge.i], view_);
    const auto to = viewpoint_.project(positions[edge.j], view_);
    if (from && to) painter_.drawLine(*from, *to);
  }
  const QStringList lines = describePicked(drawing_, hovered);
  const QSizeF size = cardSize(lines, font_);
  const auto beside = [](double at, double length, double room) {
    return at + 14 + length < room ? at + 14 : std::max(at - 10 - length, 0.0);
  };
  paintCard(
      lines,
      {beside(pointer.x(), size.width(), view_.width()), beside(pointer.y(), size.height(), view_.height())},
      true);
}

void Overlay::paintMarkers() {
  for (const EdgeMarker& marker : drawing_.markers) {
    if (const auto at = viewpoint_.project(drawing_.middleOf(marker.edge), view_))
      paintMarker(painter_, marker.status, *at, colours_);
  }
}

void Overlay::paintMarkerKey(double top) {
  for (const auto& [status, text] : drawing_.marker_key) {
    const QRectF row({kMargin, top}, keyRowSize(text, metrics_));
    const double line = row.height();
    paintVeil(row);
    paintMarker(painter_, status, {row.left() + kPadding + kMarkerRadiusPixels, row.center().y()}, colours_);
    painter_.setPen(colours_.ink());
    painter_.drawText(row.adjusted(line + kPadding, 0, 0, 0), Qt::AlignVCenter, text);
    top += line;
  }
}

void Overlay::paintLabels() {
  const Scene& scene = drawing_.snapshot.problem->scene();
  const Items& selected = drawing_.selected;
  std::vector<CameraIndex> cameras;
  if (selected.cameras.size() + selected.edges.size() <= kLabelledSelection) {
    cameras = selected.cameras;
    for (const EdgeIndex e : selected.edges)
      cameras.insert(cameras.end(), {scene.graph.edges()[e].i, scene.graph.edges()[e].j});
  }
  if (drawing_.snapshot.options.labels) {
    cameras.insert(cameras.end(), drawing_.shown.cameras.begin(), drawing_.shown.cameras.end());
  }
  // A label that would cover earlier words is left out.
  for (const CameraIndex camera : cameras) {
    const auto at = viewpoint_.project(drawing_.placed->positions[camera], view_);
    if (!at || !QRectF({}, view_).contains(*at)) continue;
    QRectF box(*at + QPointF(4, -metrics_.height() - 2), QSizeF(metrics_.height(), metrics_.height()));
    const auto covers = [&box](const QRectF& other) { return other.intersects(box); };
    if (std::ranges::any_of(veiled_, covers)) continue;
    const QString text =
        metrics_.elidedText(toQString(scene.cameraLabel(camera)), Qt::ElideMiddle, 14 * metrics_.height());
    box.setWidth(metrics_.horizontalAdvance(text) + 6);
    if (box.right() > view_.width()) box.moveRight(at->x() - 4);
    if (box.top() < 0) box.moveTop(at->y() + 2);
    if (std::ranges::any_of(veiled_, covers)) continue;
    paintVeil(box);
    painter_.setPen(colours_.ink());
    painter_.drawText(box, Qt::AlignCenter | Qt::TextSingleLine, text);
    if (veiled_.size() >= kMaxLabels) break;
  }
}

/// Returns its top.
double Overlay::paintLegend(const Legend& legend, double bottom) {
  const double line = std::ceil(metrics_.height());
  QStaticText middle(toRichText(legend.middle));
  middle.setTextFormat(Qt::RichText);
  middle.setTextOption(QTextOption(Qt::AlignLeft));
  middle.setTextWidth(1000);
  const double middle_width = middleWidth(legend, metrics_);
  const QSizeF size = legendSize(legend, metrics_);
  const double width = size.width() - 2 * kPadding;
  const QRectF area({kMargin, bottom - size.height()}, size);
  const QRectF inner = area.adjusted(kPadding, kPadding, -kPadding, -kPadding);
  paintVeil(area);
  painter_.setPen(colours_.ink());
  painter_.drawText(inner, Qt::AlignLeft | Qt::AlignTop | Qt::TextDontClip, legend.title);
  if (legend.colours.empty()) return area.top();

  const QRectF bar(inner.left(), inner.top() + line + 3, width, 10);
  const double shade_width = width / static_cast<double>(legend.colours.size());
  for (std::size_t k = 0; k < legend.colours.size(); ++k) {
    painter_.fillRect(bar.adjusted(std::round(shade_width * static_cast<double>(k)), 0, 0, 0),
                      legend.colours[k]);
  }
  if (legend.broken)
    painter_.fillRect(QRectF(std::round(bar.center().x()) - 1, bar.top() - 2, 2, 15), colours_.ink());
  const QRectF labels(bar.left(), bar.bottom() + 4, width, line);
  painter_.drawText(labels, Qt::AlignLeft, legend.low);
  painter_.drawText(labels, Qt::AlignRight, legend.high);
  painter_.drawStaticText(QPointF(labels.center().x() - middle_width / 2, labels.top()), middle);
  return area.top();
}

/// The first line is bold.
void Overlay::paintCard(const QStringList& lines, const QPointF& top_left, bool framed) {
  paintVeil({top_left, cardSize(lines, font_)}, framed);
  QPointF baseline = top_left + QPointF(kPadding, kPadding + std::ceil(metrics_.ascent()));
  for (qsizetype k = 0; k < lines.size(); ++k) {
    painter_.setFont(k == 0 ? bold_ : font_);
    painter_.setPen(k == 0 || framed ? colours_.ink() : colours_.quietInk());
    painter_.drawText(baseline, lines[k]);
    baseline.ry() += std::ceil(metrics_.height() + 1);
  }
  painter_.setFont(font_);
}

void Overlay::paintVeil(const QRectF& area, bool framed) {
  veiled_.push_back(area);
  QColor veil = colours_.background();
  veil.setAlpha(framed ? 245 : 215);
  painter_.setPen(framed ? QPen(colours_.quietInk()) : Qt::NoPen);
  painter_.setBrush(veil);
  painter_.drawRoundedRect(area, 4, 4);
}

}  // namespace rotascope::ui
