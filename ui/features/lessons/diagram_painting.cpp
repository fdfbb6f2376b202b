#include "ui/features/lessons/diagram_painting.h"

#include <QPainter>
#include <algorithm>
#include <cmath>

#include "ui/features/lessons/typesetter.h"

namespace rotascope::ui {
namespace {

using teaching::Diagram;

constexpr double kCaptionMargin = 8;
/// Line widths are given for words of this size, and grow with them.
constexpr double kUsualFontPixels = 12;

QColor colourOfInk(Diagram::Ink ink, const Colours& colours) {
  switch (ink) {
    case Diagram::Ink::Text:
      return colours.ink();
    case Diagram::Ink::Quiet:
      return colours.quietInk();
    case Diagram::Ink::Faint:
      return mix(colours.quietInk(), colours.background(), 0.55);
    case Diagram::Ink::Blue:
      return colours.category(0);
    case Diagram::Ink::Orange:
      return colours.category(1);
    case Diagram::Ink::Green:
      return colours.reference();
    case Diagram::Ink::Focus:
      return colours.selection();
  }
  return {};
}

class ShapePainter {
 public:
  ShapePainter(QPainter& painter, const DiagramProjection& projection, const Colours& colours)
      : painter_(painter),
        projection_(projection),
        colours_(colours),
        font_(painter.font()),
        weight_(std::max(1.0, std::sqrt(QFontInfo(font_).pixelSize() / kUsualFontPixels))) {}

  void paint(const Diagram& diagram) {
    for (const Piece& piece : piecesByDepth(diagram)) {
      if (piece.face != nullptr) {
        paintFace(*piece.face);
      } else {
        paintLine(*piece.line, std::span(piece.line->points).subspan(piece.segment, 2));
      }
    }
    for (const Diagram::Line& line : diagram.lines) {
      if (line.style != Diagram::Line::Style::Solid) paintLine(line, line.points);
    }
    painter_.setRenderHint(QPainter::Antialiasing);
    for (const Diagram::Dot& dot : diagram.dots) {
      const double radius = weight_ * dot.radius_pixels;
      painter_.setPen(QPen(colours_.background(), 1));
      painter_.setBrush(colourOfInk(dot.ink, colours_));
      if (const auto at = projection_.pixel_of(dot.at)) painter_.drawEllipse(*at, radius, radius);
    }
    for (const Diagram::Label& label : diagram.labels) paintLabel(label);
  }

 private:
  /// A face, or one segment of a solid line.
  struct Piece {
    double nearness = 0;
    const Diagram::Face* face = nullptr;
    const Diagram::Line* line = nullptr;
    std::size_t segment = 0;
  };

  std::vector<Piece> piecesByDepth(const Diagram& diagram) const {
    // About the size of a face, so that a line is not veiled by the surface that it lies on.
    constexpr double kLineLead = 0.12;
    const Vector3 toward_eye = projection_.world_from_eye * Vector3{0, 0, 1};
    std::vector<Piece> pieces;
    for (const Diagram::Face& face : diagram.faces) {
      double sum = 0;
      for (const Vector3& corner : face.corners) sum += dot(corner, toward_eye);
      pieces.push_back({sum / static_cast<double>(face.corners.size()), &face});
    }
    for (const Diagram::Line& line : diagram.lines) {
      for (std::size_t k = 0; line.style == Diagram::Line::Style::Solid && k + 1 < line.points.size(); ++k)
        pieces.push_back(
            {dot(line.points[k] + line.points[k + 1], toward_eye) / 2 + kLineLead, nullptr, &line, k});
    }
    std::ranges::stable_sort(pieces, {}, &Piece::nearness);
    return pieces;
  }

  /// Empty if any lies behind the eye.
  QPolygonF pixelsOf(std::span<const Vector3> points) const {
    QPolygonF pixels;
    for (const Vector3& point : points) {
      const std::optional<QPointF> at = projection_.pixel_of(point);
      if (!at) return {};
      pixels << *at;
    }
    return pixels;
  }

  void paintFace(const Diagram::Face& face) {
    // From the upper left, in the eye's frame.
    constexpr Vector3 kLight{-0.48, 0.6, 0.64};
    const std::vector<Vector3>& corners = face.corners;
    const Vector3 normal = cross(corners[2] - corners[0], corners.back() - corners[1]);
    const double lit =
        std::abs(dot(normal, projection_.world_from_eye * kLight)) / std::max(norm(normal), 1e-12);
    QColor colour = mix(colourOfInk(face.ink, colours_), colours_.background(), 0.55 * lit * lit);
    colour.setAlphaF(static_cast<float>(face.opacity));
    // Smoothed edges would show as seams between translucent faces.
    painter_.setRenderHint(QPainter::Antialiasing, false);
    painter_.setPen(Qt::NoPen);
    painter_.setBrush(colour);
    painter_.drawPolygon(pixelsOf(corners));
  }

  void paintLine(const Diagram::Line& line, std::span<const Vector3> points) {
    QPolygonF pixels = pixelsOf(points);
    if (pixels.size() < 2) return;
    QColor colour = colourOfInk(line.ink, colours_);
    colour.setAlphaF(static_cast<float>(line.opacity));
    const double width = weight_ * line.width_pixels;
    painter_.setRenderHint(QPainter::Antialiasing);
    if (line.style == Diagram::Line::Style::Arrow) paintArrowHead(pixels, colour, width);
    // Round ends would overlap, which shows in a translucent line.
    painter_.setPen(QPen(colour, width,
                         line.style == Diagram::Line::Style::Dashed ? Qt::DashLine : Qt::SolidLine,
                         line.opacity < 1 ? Qt::FlatCap : Qt::RoundCap, Qt::RoundJoin));
    painter_.drawPolyline(pixels);
  }

  /// Shortens the shaft to end within the head.
  void paintArrowHead(QPolygonF& shaft, const QColor& colour, double width) {
    const QPointF tip = shaft.back();
    const QLineF last(shaft[shaft.size() - 2], tip);
    if (last.length() < 1e-6) return;
    const double length = std::min(4 + 3 * width, 0.7 * QLineF(shaft.front(), tip).length());
    const QPointF along = length / last.length() * (tip - last.p1());
    const QPointF across = 0.38 * QPointF(-along.y(), along.x());
    painter_.setPen(Qt::NoPen);
    painter_.setBrush(colour);
    painter_.drawPolygon(QPolygonF{tip, tip - along + across, tip - along - across});
    shaft.back() = tip - std::min(0.7, last.length() / length) * along;
  }

  void paintLabel(const Diagram::Label& label) {
    const std::optional<QPointF> at = projection_.pixel_of(label.at);
    if (!at || label.text.empty()) return;
    const TypeBox words = typesetLine(label.text, font_);
    const double height = std::max(words.height(), 0.6 * QFontMetricsF(font_).height());
    const Vector3 side = projection_.world_from_eye.inverse() * label.side;
    const double reach = std::max({std::abs(side.x), std::abs(side.y), 1e-9});
    const double clearance = 7 * weight_;
    const QPointF middle = *at + QPointF(side.x / reach * (words.width / 2 + clearance),
                                         -side.y / reach * (height / 2 + clearance));
    if (label.veiled) {
      const QPointF half(words.width / 2 + 2, height / 2 + 2);
      painter_.fillRect(QRectF(middle - half, middle + half), colours_.background());
    }
    words.paint(painter_, middle + QPointF(-words.width / 2, (words.ascent - words.descent) / 2),
                colourOfInk(label.ink, colours_), {});
  }

  QPainter& painter_;
  const DiagramProjection& projection_;
  const Colours& colours_;
  QFont font_;
  double weight_;
};

double keyRowHeight(const QFont& font) {
  return std::ceil(1.25 * QFontMetricsF(font).height());
}

void paintKeyEntry(QPainter& painter, const Diagram::KeyEntry& entry, const QPointF& top_left,
                   const QFont& font, const Colours& colours) {
  const double row = keyRowHeight(font);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(Qt::NoPen);
  painter.setBrush(colourOfInk(entry.ink, colours));
  painter.drawRoundedRect(QRectF(top_left + QPointF(0, 0.38 * row), QSizeF(0.7 * row, 0.24 * row)), 2, 2);
  typesetLine(entry.text, font)
      .paint(painter, top_left + QPointF(row, std::round(0.75 * row)), colours.ink(), {});
}

/// A row for the title, and the key in as many columns as fit. Their width does not follow the words, which
/// change with the step's control.
struct CaptionGrid {
  explicit CaptionGrid(const DiagramPicture& picture)
      : row(keyRowHeight(picture.font)),
        top(kCaptionMargin / 2 + (picture.diagram.title.empty() ? 0 : row)),
        column_width(13.5 * row),
        columns(std::max<std::size_t>(static_cast<std::size_t>(picture.size.width() / column_width), 1)) {}

  QPointF placeOf(std::size_t entry) const {
    const std::size_t line = entry / columns;
    return {kCaptionMargin + column_width * static_cast<double>(entry % columns),
            top + row * static_cast<double>(line)};
  }

  double row;
  double top;
  double column_width;
  std::size_t columns;
};

}  // namespace

void paintShapes(QPainter& painter, const Diagram& diagram, const DiagramProjection& projection,
                 const Colours& colours) {
  painter.save();
  ShapePainter(painter, projection, colours).paint(diagram);
  painter.restore();
}

void paintKeyColumn(QPainter& painter, const Diagram& diagram, const QPointF& bottom_right,
                    const Colours& colours) {
  const QFont font = painter.font();
  const double row = keyRowHeight(font);
  double width = 0;
  for (const Diagram::KeyEntry& entry : diagram.key)
    width = std::max(width, typesetLine(entry.text, font).width);
  QPointF at = bottom_right - QPointF(row + width + kCaptionMargin,
                                      row * static_cast<double>(diagram.key.size()) + kCaptionMargin);
  painter.save();
  for (const Diagram::KeyEntry& entry : diagram.key) {
    paintKeyEntry(painter, entry, at, font, colours);
    at.ry() += row;
  }
  painter.restore();
}

DiagramProjection DiagramPicture::projection() const {
  const Rotation world_from_eye = Rotation::fromAxisAngle({0, 0, toRadians(diagram.azimuth_deg)}) *
                                  Rotation::fromAxisAngle({toRadians(90 - diagram.elevation_deg), 0, 0});
  const auto flattened = [eye_from_world = world_from_eye.inverse()](const Vector3& point) {
    const Vector3 seen = eye_from_world * point;
    return QPointF(seen.x, -seen.y);
  };
  QPolygonF outline;
  for (const Vector3& point : diagram.outline) outline << flattened(point);
  const QRectF extent = outline.boundingRect();
  const CaptionGrid grid(*this);
  const double top = !with_caption         ? 0
                     : diagram.key.empty() ? grid.top
                                           : grid.placeOf(diagram.key.size() - 1).y() + grid.row;
  const double margin = 0.6 * grid.row;
  const QRectF room = QRectF({}, size).adjusted(margin, top + margin, -margin, -margin);
  const double scale =
      extent.isEmpty()
          ? 1
          : std::max(std::min(room.width() / extent.width(), room.height() / extent.height()), 1.0);
  return {world_from_eye, [=](const Vector3& point) {
            return std::optional(room.center() + scale * (flattened(point) - extent.center()));
          }};
}

void DiagramPicture::paint(QPainter& painter) const {
  painter.setFont(font);
  paintShapes(painter, diagram, projection(), colours);
  if (!with_caption) return;
  const CaptionGrid grid(*this);
  QFont bold = font;
  bold.setBold(true);
  typesetLine(diagram.title, bold)
      .paint(painter, {kCaptionMargin, grid.top - 0.25 * grid.row}, colours.ink(), {});
  for (std::size_t k = 0; k < diagram.key.size(); ++k)
    paintKeyEntry(painter, diagram.key[k], grid.placeOf(k), font, colours);
}

}  // namespace rotascope::ui
