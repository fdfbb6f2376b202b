#pragma once

#include <QFont>
#include <QPainterPath>
#include <functional>
#include <vector>

#include "rotascope/teaching/formula.h"

class QPainter;

namespace rotascope::ui {

/// Set type. Its origin lies on the baseline, at the left.
struct TypeBox {
  struct Letters {
    QPointF at;
    QString text;
    QFont font;
    /// Whether it is a figure from the solver.
    bool live = false;
  };

  static TypeBox of(const QString& text, const QFont& font, bool live = false);

  /// Grows to hold the other.
  void place(const TypeBox& other, const QPointF& at);
  void append(const TypeBox& other) { place(other, {width, 0}); }
  /// All its letters.
  QString text() const;
  double height() const { return ascent + descent; }
  void paint(QPainter& painter, const QPointF& origin, const QColor& ink, const QColor& live_ink) const;

  double width = 0;
  /// Of the ink, not of the font.
  double ascent = 0;
  double descent = 0;
  std::vector<Letters> letters;
  /// Fraction bars, accents, root signs and tall brackets.
  std::vector<QPainterPath> shapes;
};

using ValueText = std::function<QString(const teaching::Quantity&)>;

/// Lays a formula out much as TeX would. A displayed one has full-size fractions, and limits under its sums.
TypeBox typeset(const teaching::Formula& formula, double pixel_size, bool displayed,
                const ValueText& value_text);

/// One line of a lesson's text that quotes no figure. Throws std::invalid_argument.
TypeBox typesetLine(std::string_view line, const QFont& font);

}  // namespace rotascope::ui
