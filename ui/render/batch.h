#pragma once

#include <QColor>
#include <cstdint>
#include <vector>

#include "rotascope/geometry/vector3.h"

namespace rotascope::ui {

/// Points, lines or triangles that are drawn alike: one, two or three vertices for each. Each covers those
/// before it, whatever their depth.
struct Batch {
  enum class Shape { Points = 1, Lines = 2, Triangles = 3 };

  Shape shape = Shape::Lines;
  /// Of a point or a line, in device-independent pixels.
  float width = 1;

  /// Left out while the view moves, if drawing is slow.
  bool detail = false;
  std::vector<float> xyz;
  std::vector<std::uint8_t> rgb;

  void add(const Vector3& vertex, QRgb colour) {
    for (const double value : {vertex.x, vertex.y, vertex.z}) xyz.push_back(static_cast<float>(value));
    for (const int value : {qRed(colour), qGreen(colour), qBlue(colour)}) {
      rgb.push_back(static_cast<std::uint8_t>(value));
    }
  }

  void addLine(const Vector3& from, const Vector3& to, QRgb colour) {
    add(from, colour);
    add(to, colour);
  }
};

}  // namespace rotascope::ui
