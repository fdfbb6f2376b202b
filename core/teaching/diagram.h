#pragma once

#include <optional>
#include <string>
#include <vector>

#include "rotascope/geometry/vector3.h"

namespace rotascope::teaching {

/// A picture in space, as plain shapes with z up. Its words are written as a lesson's text is, so they may
/// hold $formulas$.
struct Diagram {
  /// What a shape stands for. The theme picks the colour.
  enum class Ink { Text, Quiet, Faint, Blue, Orange, Green, Focus };

  /// Flat and convex.
  struct Face {
    std::vector<Vector3> corners;
    Ink ink = Ink::Blue;
    double opacity = 1;
  };

  struct Line {
    enum class Style {
      /// Faces in front of it veil it.
      Solid,
      // These lie over all faces.
      Dashed,
      Arrow,
    };

    std::vector<Vector3> points;
    Ink ink = Ink::Text;
    double width_pixels = 1;
    Style style = Style::Solid;
    double opacity = 1;
  };

  struct Dot {
    Vector3 at;
    Ink ink = Ink::Text;
    double radius_pixels = 4;
  };

  struct Label {
    Vector3 at;
    std::string text;
    Ink ink = Ink::Text;
    /// The side of `at` on which the words stand. Zero centres them.
    Vector3 side;
    /// Whether they hide what lies behind them.
    bool veiled = false;
  };

  struct KeyEntry {
    Ink ink = Ink::Text;
    std::string text;
  };

  std::string title;
  std::vector<KeyEntry> key;
  std::vector<Face> faces;
  std::vector<Line> lines;
  std::vector<Dot> dots;
  std::vector<Label> labels;

  /// What the view must hold. It does not follow the step's control, so that the picture stands still.
  std::vector<Vector3> outline;
  /// Where to look from at first: from the side of −y at 0, and anticlockwise. At 90° up the picture is flat.
  double azimuth_deg = 0;
  double elevation_deg = 90;
};

/// curve(t) at `segments` + 1 evenly spaced values.
template <class Curve>
std::vector<Vector3> sampled(double from, double to, int segments, const Curve& curve) {
  std::vector<Vector3> points;
  for (int k = 0; k <= segments; ++k) points.push_back(curve(from + (to - from) * k / segments));
  return points;
}

/// The unit vector of the level plane at this angle from x.
inline Vector3 levelDirection(double angle_rad) {
  return {std::cos(angle_rad), std::sin(angle_rad), 0};
}

}  // namespace rotascope::teaching
