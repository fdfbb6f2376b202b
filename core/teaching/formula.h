#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "rotascope/teaching/quantity.h"

namespace rotascope::teaching {

/// A formula as a tree. docs/lessons.md lists the subset of TeX that it is written in.
struct Formula {
  enum class Kind {
    /// The parts, one after the other.
    Row,
    // These have a text and no parts. They differ in their face and in the space around them.
    Variable,
    Upright,
    Function,
    Binary,
    Relation,
    Punctuation,
    Opening,
    /// A sum or a product.
    Large,
    /// A figure from the solver.
    Value,
    Space,
    /// Parts: numerator, denominator.
    Fraction,
    /// One part.
    Root,
    /// One part, under the text.
    Accent,
    /// Parts: base, subscript, superscript. A missing one is an empty row.
    Scripts,
    /// Parts: left bracket, content, right bracket. The brackets grow with the content.
    Fenced,
  };

  Kind kind = Kind::Row;
  std::string text;
  std::vector<Formula> parts;
  Quantity quantity;
  /// Of a space, in em.
  double width = 0;

  bool empty() const { return kind == Kind::Row && parts.empty(); }
};

/// Throws std::invalid_argument.
Formula parseFormula(std::string_view tex);

/// A run of text in one face, a figure from the solver, or a formula.
struct Span {
  enum class Kind { Text, Value, Math };

  Kind kind = Kind::Text;
  std::string text;
  Quantity quantity;
  Formula formula;
  bool bold = false;
  bool italic = false;
};

struct Paragraph {
  std::vector<Span> spans;
  /// One formula on a line of its own.
  bool displayed = false;
};

using Prose = std::vector<Paragraph>;

/// One line of text with **bold**, *italic*, $formulas$ and @figures. Throws std::invalid_argument.
std::vector<Span> parseSpans(std::string_view line);

/// The line that parseSpans() reads as exactly this text.
std::string plainMarkup(std::string_view text);

/// Every figure that the spans quote.
std::vector<Quantity> quantitiesIn(const std::vector<Span>& spans);

}  // namespace rotascope::teaching
