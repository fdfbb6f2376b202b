#pragma once

#include <compare>
#include <cstddef>
#include <span>
#include <string_view>

namespace rotascope::teaching {

class MeasureEvaluator;
struct ToyFigures;

/// A figure that a lesson can quote, plot or test.
struct Measure {
  enum class Unit {
    Number,
    Count,
    Degrees,
    /// 1 or 0.
    Truth,
  };

  /// As lesson files write it.
  std::string_view name;
  std::string_view title;
  Unit unit = Unit::Number;
  std::string_view explanation;
  /// Of a graph, and of a toy problem. Null where that has no such figure.
  double (*read)(MeasureEvaluator&) = nullptr;
  double ToyFigures::*of_toy = nullptr;
};

std::span<const Measure> measures();

/// A measure of one of a step's scenes.
struct Quantity {
  /// An index into measures().
  std::size_t measure = 0;
  std::size_t scene = 0;

  const Measure& info() const { return measures()[measure]; }
  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the generated comparison with 0 for a null pointer.
  friend auto operator<=>(const Quantity&, const Quantity&) = default;
};

/// Takes NAME, or NAME[K] for the K-th scene, from the front of the text. Throws std::invalid_argument.
Quantity takeQuantity(std::string_view& text);

/// The same where nothing may follow.
Quantity parseQuantity(std::string_view text);

}  // namespace rotascope::teaching
