#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace rotascope::experiments {

using Rgb = std::uint32_t;

// After Okabe and Ito, so that they stay apart for colour-blind eyes.
constexpr Rgb kBlue = 0x0072b2;
constexpr Rgb kSky = 0x56b4e9;
constexpr Rgb kYellow = 0xf0d95a;
constexpr Rgb kOrange = 0xe69f00;
constexpr Rgb kVermilion = 0xd55e00;
constexpr Rgb kGreen = 0x009e73;
constexpr Rgb kGrey = 0x8d949c;

/// What a figure is drawn on, in pixels.
struct Canvas {
  double width = 720;
  double height = 480;
  double font_size = 13;
  Rgb background = 0xffffff;
  Rgb ink = 0x1f2429;
  Rgb grid = 0xe3e6ea;
};

/// A figure as plain shapes, so that the window and the command line show the same one. The origin is at the
/// top left. Grid lines lie beneath the boxes, and those beneath the strokes and the labels.
struct VectorFigure {
  struct Point {
    double x = 0;
    double y = 0;
  };
  struct Box {
    Point top_left;
    Point bottom_right;
    Rgb fill = 0;
    /// The cell or the minimum that it stands for.
    std::optional<std::size_t> item;
    std::string description;
  };
  struct Stroke {
    Point from;
    Point to;
    Rgb colour = 0;
    double width = 1;
    bool dashed = false;
  };
  struct Label {
    /// Halfway up the letters.
    Point at;
    std::string text;
    /// The share of the text that lies before `at`: 0, ½ or 1.
    double anchor = 0.5;
    /// Reads from bottom to top.
    bool upward = false;
  };

  Canvas canvas;
  std::vector<Stroke> grid;
  std::vector<Box> boxes;
  std::vector<Stroke> strokes;
  std::vector<Label> labels;
};

std::string toSvg(const VectorFigure& figure);

/// The least of 1, 2 and 5 times a power of ten that is at least `least`: the step between an axis's ticks.
double roundStep(double least);

struct Scale {
  struct Tick {
    double value = 0;
    std::string label;
  };

  std::string title;
  double low = 0;
  double high = 1;
  bool logarithmic = false;
  /// Where empty, round values.
  std::vector<Tick> ticks;
};

struct LegendEntry {
  std::string text;
  Rgb colour = 0;
};

/// A figure with a legend on top and two axes, to draw into in the axes' own units.
class Plot {
 public:
  Plot(const Canvas& canvas, Scale x, Scale y, std::span<const LegendEntry> legend);

  VectorFigure::Point at(double x, double y) const;

  VectorFigure figure;

 private:
  /// Returns its bottom.
  double addLegend(std::span<const LegendEntry> legend);
  void addAxes();

  Scale x_;
  Scale y_;
  VectorFigure::Point top_left_;
  VectorFigure::Point bottom_right_;
};

}  // namespace rotascope::experiments
