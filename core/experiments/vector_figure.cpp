#include "rotascope/experiments/vector_figure.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <string_view>

#include "rotascope/experiments/table.h"
#include "rotascope/scene/wording.h"

namespace rotascope::experiments {
namespace {

/// Core knows no fonts, so this errs on the wide side.
double textWidth(const std::string& utf8, const Canvas& canvas) {
  return 0.6 * canvas.font_size * static_cast<double>(columnsOf(utf8));
}

double shareOf(const Scale& scale, double value) {
  return scale.logarithmic ? std::log(value / scale.low) / std::log(scale.high / scale.low)
                           : (value - scale.low) / (scale.high - scale.low);
}

void addRoundTicks(Scale& scale, double most) {
  if (!scale.ticks.empty()) return;
  const double low = scale.logarithmic ? std::log10(scale.low) : scale.low;
  const double high = scale.logarithmic ? std::log10(scale.high) : scale.high;
  const double least = std::max((high - low) / std::clamp(most, 2.0, 8.0), scale.logarithmic ? 1.0 : 0.0);
  const double step = roundStep(least);
  for (auto k = std::llround(std::ceil(low / step)); static_cast<double>(k) * step <= high; ++k) {
    const double place = static_cast<double>(k) * step;
    const double value = scale.logarithmic ? std::pow(10, place) : place;
    scale.ticks.push_back({value, numberText(value, 7)});
  }
}

std::string svgAttribute(const char* name, double value) {
  return std::string(" ") + name + "=\"" + numberText(value, 6) + '"';
}

std::string svgColour(const char* name, Rgb colour) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), " %s=\"#%06x\"", name, colour);
  return text.data();
}

std::string svgText(std::string_view text) {
  std::string escaped;
  for (const char byte : text) {
    if (byte == '<' || byte == '>' || byte == '&') {
      escaped.append("&#").append(std::to_string(byte)).append(";");
    } else {
      escaped += static_cast<unsigned char>(byte) < ' ' ? ' ' : byte;
    }
  }
  return escaped;
}

std::string svgLines(const std::vector<VectorFigure::Stroke>& strokes) {
  std::string svg;
  for (const auto& [from, to, colour, width, dashed] : strokes) {
    svg += "<line" + svgAttribute("x1", from.x) + svgAttribute("y1", from.y) + svgAttribute("x2", to.x) +
           svgAttribute("y2", to.y) + svgColour("stroke", colour) + svgAttribute("stroke-width", width) +
           (dashed ? " stroke-dasharray=\"6 4\"/>\n" : "/>\n");
  }
  return svg;
}

}  // namespace

double roundStep(double least) {
  const double power = std::pow(10, std::floor(std::log10(least)));
  return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
}

std::string toSvg(const VectorFigure& figure) {
  const Canvas& canvas = figure.canvas;
  const std::string size = svgAttribute("width", canvas.width) + svgAttribute("height", canvas.height);
  std::string svg = R"(<svg xmlns="http://www.w3.org/2000/svg" font-family="DejaVu Sans, sans-serif")" +
                    size + svgAttribute("font-size", canvas.font_size) + ">\n<rect" + size +
                    svgColour("fill", canvas.background) + "/>\n" + svgLines(figure.grid);
  for (const VectorFigure::Box& box : figure.boxes) {
    svg += "<rect" + svgAttribute("x", box.top_left.x) + svgAttribute("y", box.top_left.y) +
           svgAttribute("width", box.bottom_right.x - box.top_left.x) +
           svgAttribute("height", box.bottom_right.y - box.top_left.y) + svgColour("fill", box.fill) +
           "><title>" + svgText(box.description) + "</title></rect>\n";
  }
  svg += svgLines(figure.strokes);
  for (const VectorFigure::Label& label : figure.labels) {
    const char* anchor = label.anchor == 0 ? "start" : label.anchor == 1 ? "end" : "middle";
    svg += "<text transform=\"translate(" + numberText(label.at.x, 6) + " " + numberText(label.at.y, 6) +
           (label.upward ? ") rotate(-90)\"" : ")\"") + svgAttribute("y", 0.35 * canvas.font_size) +
           " text-anchor=\"" + anchor + '"' + svgColour("fill", canvas.ink) + ">" + svgText(label.text) +
           "</text>\n";
  }
  return svg + "</svg>\n";
}

Plot::Plot(const Canvas& canvas, Scale x, Scale y, std::span<const LegendEntry> legend)
    : figure{canvas}, x_(std::move(x)), y_(std::move(y)) {
  const double em = canvas.font_size;
  top_left_.y = addLegend(legend);
  bottom_right_ = {canvas.width - 1.2 * em, canvas.height - 3.3 * em};
  addRoundTicks(x_, canvas.width / (7 * em));
  addRoundTicks(y_, canvas.height / (4 * em));
  for (const Scale::Tick& tick : y_.ticks) top_left_.x = std::max(top_left_.x, textWidth(tick.label, canvas));
  top_left_.x += y_.title.empty() ? em : 2.3 * em;
  addAxes();
}

VectorFigure::Point Plot::at(double x, double y) const {
  return {std::lerp(top_left_.x, bottom_right_.x, shareOf(x_, x)),
          std::lerp(bottom_right_.y, top_left_.y, shareOf(y_, y))};
}

double Plot::addLegend(std::span<const LegendEntry> legend) {
  const double em = figure.canvas.font_size;
  const double margin = 0.6 * em;
  VectorFigure::Point next{margin, em};
  for (const auto& [text, colour] : legend) {
    const double width = 1.2 * em + textWidth(text, figure.canvas);
    if (next.x > margin && next.x + width > figure.canvas.width) next = {margin, next.y + 1.4 * em};
    figure.boxes.push_back({{next.x, next.y - 0.45 * em}, {next.x + 0.9 * em, next.y + 0.45 * em}, colour});
    figure.labels.push_back({{next.x + 1.2 * em, next.y}, text, 0});
    next.x += width + 0.6 * em;
  }
  return next.y + 1.3 * em;
}

void Plot::addAxes() {
  const Canvas& canvas = figure.canvas;
  const double em = canvas.font_size;
  const auto [left, top] = top_left_;
  const auto [right, bottom] = bottom_right_;
  // A label that would touch the one before it is left out.
  double free_x = 0;
  for (const auto& [value, label] : x_.ticks) {
    const double x = at(value, y_.low).x;
    if (x - textWidth(label, canvas) / 2 < free_x) continue;
    free_x = x + textWidth(label, canvas) / 2 + 0.6 * em;
    figure.grid.push_back({{x, top}, {x, bottom + 3}, canvas.grid});
    figure.labels.push_back({{x, bottom + 0.9 * em}, label});
  }
  double free_y = canvas.height;
  for (const auto& [value, label] : y_.ticks) {
    const double y = at(x_.low, value).y;
    if (y > free_y) continue;
    free_y = y - 1.3 * em;
    figure.grid.push_back({{left - 3, y}, {right, y}, canvas.grid});
    figure.labels.push_back({{left - 0.4 * em, y}, label, 1});
  }
  figure.strokes.push_back({{left, top}, {left, bottom}, canvas.ink});
  figure.strokes.push_back({{left, bottom}, {right, bottom}, canvas.ink});
  figure.labels.push_back({{(left + right) / 2, bottom + 2.3 * em}, x_.title});
  figure.labels.push_back({{0.9 * em, (top + bottom) / 2}, y_.title, 0.5, true});
}

}  // namespace rotascope::experiments
