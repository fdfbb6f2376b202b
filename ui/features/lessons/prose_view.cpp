#include "ui/features/lessons/prose_view.h"

#include <QEvent>
#include <QPainter>
#include <algorithm>
#include <cmath>

#include "ui/style/text.h"

namespace rotascope::ui {

QString formatQuantity(const teaching::Quantity& quantity, double value) {
  using Unit = teaching::Measure::Unit;
  const Unit unit = quantity.info().unit;
  if (std::isnan(value)) return "none";
  if (std::isinf(value)) return value < 0 ? "−∞" : "∞";
  if (unit == Unit::Truth) return value > 0 ? "yes" : "no";
  if (unit == Unit::Count) return formatCount(std::lround(value));
  if (unit == Unit::Degrees) return formatNumber(std::abs(value) < 1e-6 ? 0 : value, 3) + "°";
  return formatNumber(std::abs(value) < 1e-8 ? 0 : value);
}

ProseView::ProseView(const QString& name, std::optional<Tone> card) : card_(card) {
  setObjectName(name);
  QSizePolicy policy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  policy.setHeightForWidth(true);
  setSizePolicy(policy);
  if (card) setContentsMargins(10, 7, 10, 7);
}

void ProseView::setProse(teaching::Prose prose, teaching::Values values) {
  prose_ = std::move(prose);
  values_ = std::move(values);
  setVisible(std::ranges::any_of(prose_, [](const auto& paragraph) { return !paragraph.spans.empty(); }));
  setType();
}

int ProseView::heightForWidth(int width) const {
  const QMargins margins = contentsMargins();
  const double height = flow(width - margins.left() - margins.right(), [](const TypeBox&, const QPointF&) {});
  return static_cast<int>(std::ceil(height)) + margins.top() + margins.bottom();
}

void ProseView::paintEvent(QPaintEvent* /*event*/) {
  const Colours colours(palette());
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  if (card_) {
    painter.setPen(Qt::NoPen);
    painter.setBrush(colours.toneFill(*card_));
    painter.drawRoundedRect(rect(), 6, 6);
  }
  const QRect area = contentsRect();
  flow(area.width(), [&](const TypeBox& word, const QPointF& origin) {
    // What is wider than the column is squeezed, not cut off.
    const double squeeze = std::min(1.0, area.width() / std::max(word.width, 1.0));
    painter.setTransform(
        QTransform::fromTranslate(area.left() + origin.x(), area.top() + origin.y()).scale(squeeze, squeeze));
    word.paint(painter, {}, colours.ink(), colours.category(0));
  });
}

void ProseView::changeEvent(QEvent* event) {
  if (event->type() == QEvent::FontChange) setType();
  QWidget::changeEvent(event);
}

void ProseView::setType() {
  words_.clear();
  QString plain;
  for (const teaching::Paragraph& paragraph : prose_) {
    for (const TypeBox& word : words_.emplace_back(wordsOf(paragraph))) plain += word.text() + ' ';
  }
  setAccessibleName(plain.trimmed());
  updateGeometry();
  update();
}

ProseView::Words ProseView::wordsOf(const teaching::Paragraph& paragraph) const {
  const ValueText value_text = [this](const teaching::Quantity& quantity) {
    const auto found = values_.find(quantity);
    return found == values_.end() ? QString("…") : formatQuantity(quantity, found->second);
  };
  const double pixel_size = QFontInfo(font()).pixelSize() * (paragraph.displayed ? 1.15 : 1);
  Words words(1);
  for (const teaching::Span& span : paragraph.spans) {
    QFont face = font();
    face.setBold(face.bold() || span.bold);
    face.setItalic(span.italic);
    if (span.kind == teaching::Span::Kind::Math) {
      words.back().append(typeset(span.formula, pixel_size, paragraph.displayed, value_text));
    } else if (span.kind == teaching::Span::Kind::Value) {
      face.setBold(true);
      words.back().append(TypeBox::of(value_text(span.quantity), face, true));
    } else {
      const QStringList pieces = toQString(span.text).replace('\t', ' ').split(' ');
      for (qsizetype k = 0; k < pieces.size(); ++k) {
        if (k > 0 && words.back().width > 0) words.emplace_back();
        if (!pieces[k].isEmpty()) words.back().append(TypeBox::of(pieces[k], face));
      }
    }
  }
  return words;
}

double ProseView::flow(double width, const std::function<void(const TypeBox&, const QPointF&)>& put) const {
  const QFontMetricsF metrics(font());
  const double space = metrics.horizontalAdvance(' ');
  double top = 0;
  for (std::size_t p = 0; p < words_.size(); ++p) {
    const Words& words = words_[p];
    const bool displayed = prose_[p].displayed;
    if (p > 0) top += (displayed || prose_[p - 1].displayed ? 0.6 : 0.5) * metrics.height();
    for (std::size_t first = 0, end = 0; first < words.size(); first = end) {
      double length = -space;
      double ascent = metrics.ascent() + 2;
      double descent = metrics.descent() + 1;
      for (; end < words.size() && (end == first || length + space + words[end].width <= width); ++end) {
        length += space + words[end].width;
        ascent = std::max(ascent, words[end].ascent);
        descent = std::max(descent, words[end].descent);
      }
      QPointF origin(displayed ? std::max((width - length) / 2, 0.0) : 0, std::round(top + ascent));
      top = origin.y() + descent;
      for (std::size_t k = first; k < end; origin.rx() += words[k++].width + space) put(words[k], origin);
    }
  }
  return top;
}

}  // namespace rotascope::ui
