#include "ui/features/lessons/typesetter.h"

#include <QFontMetricsF>
#include <QPainter>
#include <algorithm>
#include <cmath>

#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

using teaching::Formula;
using FormulaKind = Formula::Kind;

/// The height of a minus sign and of a fraction bar, in em.
constexpr double kMathAxis = 0.31;

FormulaKind roleOf(const Formula& formula) {
  return formula.kind == FormulaKind::Scripts ? roleOf(formula.parts[0]) : formula.kind;
}

/// In em.
double spaceBetween(FormulaKind left, FormulaKind right) {
  using enum Formula::Kind;
  if (left == Relation || right == Relation) return left == right ? 0 : 0.28;
  if (left == Binary || right == Binary) return 0.2;
  if (left == Punctuation || left == Large) return 0.17;
  if (left == Function) return right == Opening || right == Fenced ? 0.03 : 0.17;
  return (right == Function || right == Large) && left != Opening ? 0.17 : 0;
}

TypeBox shapeBox(const QPainterPath& path) {
  const QRectF bounds = path.boundingRect();
  return {bounds.right(), -bounds.top(), bounds.bottom(), {}, {path}};
}

class Typesetter {
 public:
  enum class Style { Display, Text, Script };

  Typesetter(double em, Style style, const ValueText& value_text)
      : em_(em), style_(style), value_text_(value_text) {}

  TypeBox set(const Formula& formula) const {
    using enum Formula::Kind;
    switch (formula.kind) {
      case Row:
        return row(formula.parts);
      case Value:
        return TypeBox::of(value_text_(formula.quantity), font(), true);
      case Space:
        return {formula.width * em_};
      case Large:
        return stretched(formula.text, (style_ == Style::Display ? 1.6 : 1.1) * em_, true);
      case Fraction:
        return fraction(formula.parts[0], formula.parts[1]);
      case Root:
        return root(set(formula.parts[0]));
      case Accent:
        return accented(set(formula.parts[0]), formula.text);
      case Scripts:
        return scripted(formula.parts[0], formula.parts[1], formula.parts[2]);
      case Fenced:
        return fenced(formula.parts[0].text, set(formula.parts[1]), formula.parts[2].text);
      default:
        return TypeBox::of(toQString(formula.text), font(formula.kind == Variable));
    }
  }

 private:
  QFont font(bool italic = false) const {
    QFont face;
    face.setFamilies({"DejaVu Serif", "DejaVu Sans"});
    face.setStyleHint(QFont::Serif);
    face.setPixelSize(qRound(em_));
    face.setItalic(italic);
    return face;
  }

  double ruleWidth() const { return std::max(1.0, em_ / 17); }
  Typesetter forScripts() const {
    return {(style_ == Style::Script ? 0.88 : 0.73) * em_, Style::Script, value_text_};
  }

  TypeBox row(const std::vector<Formula>& parts) const {
    using enum Formula::Kind;
    TypeBox box;
    FormulaKind last = Opening;
    for (const Formula& part : parts) {
      FormulaKind role = roleOf(part);
      const bool operand_before = last != Opening && last != Binary && last != Relation &&
                                  last != Punctuation && last != Large && last != Function;
      // A sign clings to what follows, as a bracket does.
      if (role == Binary && !operand_before) role = Opening;
      if (role != Space) {
        if (style_ != Style::Script && !box.letters.empty()) box.width += em_ * spaceBetween(last, role);
        last = role;
      }
      const TypeBox next = set(part);
      const double end = box.width + next.width;
      box.append(next);
      box.width = end;
    }
    return box;
  }

  TypeBox fraction(const Formula& numerator, const Formula& denominator) const {
    const Typesetter inner =
        style_ == Style::Display ? Typesetter(em_, Style::Text, value_text_) : forScripts();
    const TypeBox above = inner.set(numerator);
    const TypeBox below = inner.set(denominator);
    const double width = std::max(above.width, below.width) + 0.4 * em_;
    const double bar = -std::round(kMathAxis * em_);
    const double clearance = (style_ == Style::Display ? 0.22 : 0.12) * em_;
    QPainterPath rule;
    rule.addRect(0.1 * em_, bar, width - 0.2 * em_, ruleWidth());
    TypeBox box = shapeBox(rule);
    box.place(above, {(width - above.width) / 2, bar - clearance - above.descent});
    box.place(below, {(width - below.width) / 2,
                      bar + ruleWidth() + clearance + std::max(below.ascent, 0.7 * inner.em_)});
    box.width = width;
    return box;
  }

  TypeBox root(const TypeBox& content) const {
    const double top = -std::ceil(std::max(content.ascent, 0.7 * em_) + 0.2 * em_) + 0.5;
    const double bottom = content.descent + 0.08 * em_;
    const double hook = bottom - std::min(0.45 * (bottom - top), 0.8 * em_);
    const double sign_width = 0.5 * em_ + 0.1 * (bottom - top);
    QPainterPath line({0.05 * em_, hook + 0.1 * em_});
    line.lineTo(0.3 * sign_width, hook);
    line.lineTo(0.6 * sign_width, bottom);
    line.lineTo(sign_width, top);
    line.lineTo(sign_width + content.width + 0.15 * em_, top);
    TypeBox box = shapeBox(QPainterPathStroker(QPen(Qt::black, ruleWidth())).createStroke(line));
    box.place(content, {sign_width + 0.08 * em_, 0});
    return box;
  }

  TypeBox accented(TypeBox base, const std::string& mark) const {
    QPainterPath outline;
    outline.addText(0, 0, font(), toQString(mark));
    outline = QTransform::fromScale(1.35, 1.15).map(outline);
    const QRectF ink = outline.boundingRect();
    const double width = base.width;
    // A little to the right, over the top of a slanted letter.
    outline.translate(width / 2 + 0.06 * em_ - ink.center().x(), -base.ascent - 0.08 * em_ - ink.bottom());
    base.place(shapeBox(outline), {});
    base.width = width;
    return base;
  }

  TypeBox scripted(const Formula& base, const Formula& subscript, const Formula& superscript) const {
    const TypeBox middle = set(base);
    const TypeBox lower = forScripts().set(subscript);
    const TypeBox upper = forScripts().set(superscript);
    const bool takes_limits =
        base.kind == FormulaKind::Large || base.text == "min" || base.text == "max" || base.text == "lim";
    TypeBox box;
    if (takes_limits && style_ == Style::Display) {
      const double width = std::max({middle.width, lower.width, upper.width});
      box.place(middle, {(width - middle.width) / 2, 0});
      box.place(lower, {(width - lower.width) / 2, middle.descent + 0.18 * em_ + lower.ascent});
      box.place(upper, {(width - upper.width) / 2, -middle.ascent - 0.18 * em_ - upper.descent});
      return box;
    }
    // Scripts on a letter keep one height, whatever its accents and tails.
    const bool tall = middle.height() > 1.15 * em_;
    const double rise =
        std::max({0.42 * em_, tall ? middle.ascent - 0.4 * em_ : 0, upper.descent + 0.2 * em_});
    double drop = std::max(0.2 * em_, tall ? middle.descent : 0);
    if (!superscript.empty()) drop = std::max(drop, lower.ascent + upper.descent + 0.16 * em_ - rise);
    box.append(middle);
    if (!subscript.empty()) box.place(lower, {middle.width, drop});
    if (!superscript.empty()) box.place(upper, {middle.width + 0.04 * em_, -rise});
    box.width += 0.05 * em_;
    return box;
  }

  /// A glyph's outline at another height, centred on the axis.
  TypeBox stretched(const std::string& text, double height, bool in_proportion) const {
    QPainterPath outline;
    outline.addText(0, 0, font(), toQString(text));
    const QRectF ink = outline.boundingRect();
    if (ink.isEmpty()) return {};
    const double factor = height / ink.height();
    QTransform transform;
    transform.translate(0.1 * em_, -kMathAxis * em_)
        .scale(in_proportion ? factor : std::min(std::sqrt(factor), 1.4), factor)
        .translate(-ink.left(), -ink.center().y());
    TypeBox box = shapeBox(transform.map(outline));
    box.width += 0.1 * em_;
    return box;
  }

  TypeBox fenced(const std::string& left, const TypeBox& content, const std::string& right) const {
    const double axis = kMathAxis * em_;
    const double height =
        2 * std::max({content.ascent - axis, content.descent + axis, 0.45 * em_}) + 0.1 * em_;
    TypeBox box = stretched(left, height, false);
    box.append(content);
    box.append(stretched(right, height, false));
    return box;
  }

  double em_;
  Style style_;
  const ValueText& value_text_;
};

}  // namespace

TypeBox TypeBox::of(const QString& text, const QFont& font, bool live) {
  const QFontMetricsF metrics(font);
  const QRectF ink = metrics.tightBoundingRect(text);
  return {metrics.horizontalAdvance(text), -ink.top(), ink.bottom(), {{{}, text, font, live}}};
}

QString TypeBox::text() const {
  QString all;
  for (const Letters& some : letters) all += some.text;
  return all;
}

void TypeBox::place(const TypeBox& other, const QPointF& at) {
  // Whole pixels upward keep letters and bars sharp.
  const QPointF shift(at.x(), std::round(at.y()));
  for (const Letters& some : other.letters)
    letters.push_back({some.at + shift, some.text, some.font, some.live});
  for (const QPainterPath& shape : other.shapes) shapes.push_back(shape.translated(shift));
  width = std::max(width, shift.x() + other.width);
  ascent = std::max(ascent, other.ascent - shift.y());
  descent = std::max(descent, other.descent + shift.y());
}

void TypeBox::paint(QPainter& painter, const QPointF& origin, const QColor& ink,
                    const QColor& live_ink) const {
  for (const Letters& some : letters) {
    painter.setFont(some.font);
    painter.setPen(some.live ? live_ink : ink);
    painter.drawText(origin + some.at, some.text);
  }
  for (const QPainterPath& shape : shapes) painter.fillPath(shape.translated(origin), ink);
}

TypeBox typeset(const Formula& formula, double pixel_size, bool displayed, const ValueText& value_text) {
  return Typesetter(pixel_size, displayed ? Typesetter::Style::Display : Typesetter::Style::Text, value_text)
      .set(formula);
}

TypeBox typesetLine(std::string_view line, const QFont& font) {
  TypeBox box;
  for (const teaching::Span& span : teaching::parseSpans(line)) {
    QFont face = font;
    face.setBold(font.bold() || span.bold);
    box.append(span.kind == teaching::Span::Kind::Math
                   ? typeset(span.formula, 1.15 * QFontInfo(font).pixelSize(), false, {})
                   : TypeBox::of(toQString(span.text), face));
  }
  return box;
}

}  // namespace rotascope::ui
