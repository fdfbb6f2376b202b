// The lines of a lesson file that set a step up, and the conditions of its remarks.
#include <algorithm>
#include <array>
#include <cmath>

#include "rotascope/teaching/lesson.h"

namespace rotascope::teaching {
namespace {

constexpr double kLargestX = 1e6;
constexpr double kMostPositions = 10'000;

void setControlOption(Control& control, std::optional<double>& start, const Word& word) {
  constexpr std::array<Named, 6> kOptions{{{"from"}, {"to"}, {"step"}, {"start"}, {"unit"}, {"axis"}}};
  indexOfName(kOptions, word.name, "option");
  if (word.name == "from") control.from = word.number(-kLargestX, kLargestX);
  if (word.name == "to")
    control.to = word.value == "end" ? std::nullopt : std::optional(word.number(-kLargestX, kLargestX));
  if (word.name == "step") control.step = word.number(1e-6, kLargestX);
  if (word.name == "start") start = word.number(-kLargestX, kLargestX);
  if (word.name == "unit") control.unit = word.text();
  if (word.name == "axis") control.axis = word.text();
}

void setControl(Step& step, Control::Kind kind, std::span<const Word> words) {
  if (!step.control.label.empty())
    throw std::invalid_argument("a step has only one slider, button or player");
  if (words.empty() || !words[0].name.empty() || words[0].text().empty()) {
    throw std::invalid_argument("begin with a label in quotes");
  }
  Control control{.kind = kind, .label = words[0].text(), .to = 1};
  std::optional<double> start;
  for (const Word& word : words.subspan(1)) setControlOption(control, start, word);
  control.start = start.value_or(control.from);
  const double positions = (control.to.value_or(control.from + control.step) - control.from) / control.step;
  if (positions < 1 - 1e-9 || positions > kMostPositions) {
    throw std::invalid_argument("to must lie from 1 to 10,000 steps above from");
  }
  if (control.start < control.from || control.start > control.to.value_or(control.from)) {
    throw std::invalid_argument("start must lie between from and to");
  }
  step.control = std::move(control);
}

void setLookOption(Look& look, const Word& word) {
  struct Option {
    std::string_view name;
    bool Look::*flag = nullptr;
  };
  constexpr std::array kOptions{Option{"above", &Look::from_above},
                                Option{"labels", &Look::labels},
                                Option{"reference", &Look::reference},
                                Option{"arrows", &Look::arrows},
                                Option{"verdict", &Look::verdict},
                                Option{"placement"},
                                Option{"edges"},
                                Option{"colour"},
                                Option{"size"}};
  constexpr std::array<Named, 5> kColourings{
      {{"degree"}, {"fiedler"}, {"worst_residual"}, {"reference_error"}, {"critical_share"}}};
  if (const auto flag = kOptions[indexOfName(kOptions, word.name, "view option")].flag) {
    if (word.value) throw std::invalid_argument(std::string(word.name) + " takes no value");
    look.*flag = true;
  } else if (word.name == "placement") {
    look.placement = placements()[indexOfName(placements(), word.text(), "placement")].placement;
  } else if (word.name == "colour") {
    look.colouring = kColourings[indexOfName(kColourings, word.text(), "colouring")].name;
  } else if (word.name == "size") {
    look.frustum_size = word.number(0.1, 10);
  } else if (word.value == "alpha_sharp" || word.value == "alpha_max") {
    look.against_alpha_sharp = word.value == "alpha_sharp";
  } else {
    look.edge_angle_deg = word.number(1e-6, 180);
  }
}

PlotPanel parsePlot(std::span<const Word> words) {
  constexpr std::array<Named, 3> kStyles{{{"line"}, {"dashed"}, {"dots"}}};
  PlotPanel plot;
  for (const Word& word : words) {
    if (word.name.empty()) {
      (plot.curves.empty() ? plot.title : plot.curves.back().name) = word.text();
    } else if (word.name == "log" || word.name == "tight") {
      (word.name == "log" ? plot.logarithmic : plot.tight) = true;
    } else if (word.name == "against" || word.name == "mark") {
      (word.name == "mark" ? plot.mark : plot.against) = parseQuantity(word.text());
    } else {
      const std::size_t style = indexOfName(kStyles, word.value.value_or("line"), "curve style");
      plot.curves.push_back({parseQuantity(word.name), static_cast<PlotPanel::Style>(style)});
    }
  }
  if (plot.curves.empty()) throw std::invalid_argument("a plot needs at least one figure");
  return plot;
}

PanelSpec parsePanel(const Word& word) {
  // The matrices, then the charts, each in the order of its enumeration.
  constexpr std::array<Named, 10> kPanels{{{"measurements"},
                                           {"multipliers"},
                                           {"certificate"},
                                           {"world_certificate"},
                                           {"laplacian"},
                                           {"delta"},
                                           {"gram"},
                                           {"residuals"},
                                           {"spectrum"},
                                           {"gram_spectrum"}}};
  constexpr auto kMatrixCount = static_cast<std::size_t>(MatrixKind::Gram) + 1;
  const std::size_t index = indexOfName(kPanels, word.name, "panel");
  if (index < kMatrixCount) return static_cast<MatrixKind>(index);
  return static_cast<ChartKind>(index - kMatrixCount);
}

Comparison::Operand parseOperand(std::string_view text) {
  if (const std::optional<double> number = io::parseNumber(text); number && std::isfinite(*number))
    return *number;
  return parseQuantity(text);
}

Comparison parseComparison(std::string_view text) {
  using enum Comparison::Relation;
  constexpr std::array<std::pair<std::string_view, Comparison::Relation>, 5> kRelations{
      {{"<=", AtMost}, {">=", AtLeast}, {"<", Less}, {">", Greater}, {"=", Equal}}};
  text = io::trimmed(text);
  for (const auto& [sign, relation] : kRelations) {
    const std::size_t at = text.find(sign);
    if (at == std::string_view::npos) continue;
    return {parseOperand(io::trimmed(text.substr(0, at))), relation,
            parseOperand(io::trimmed(text.substr(at + sign.size())))};
  }
  if (text.starts_with("not ")) return {parseQuantity(io::trimmed(text.substr(4))), Equal, 0.0};
  return {parseQuantity(text), Greater, 0.0};
}

}  // namespace

void applySetting(Step& step, std::string_view line, const std::filesystem::path& folder) {
  // The controls come first, in the order of their enumeration.
  constexpr std::array<Named, 9> kSettings{
      {{"slider"}, {"button"}, {"player"}, {"scene"}, {"view"}, {"show"}, {"plot"}, {"figures"}, {"task"}}};
  const std::size_t colon = line.find(':');
  if (colon == std::string_view::npos) {
    throw std::invalid_argument(
        "expected a setting such as \"scene: orbit\"; an empty line must come before the text");
  }
  const std::string key = io::lowercase(io::trimmed(line.substr(0, colon)));
  const std::size_t index = indexOfName(kSettings, key, "setting");
  const std::string_view rest = io::trimmed(line.substr(colon + 1));
  if (key == "task") {
    step.task.spans = parseSpans(rest);
    return;
  }
  const std::vector<Word> words = splitWords(rest);
  if (index <= static_cast<std::size_t>(Control::Kind::Player))
    setControl(step, static_cast<Control::Kind>(index), words);
  if (key == "scene") step.scenes.push_back(parseRecipe(words, folder));
  if (key == "plot") step.panels.emplace_back(parsePlot(words));
  for (const Word& word : words) {
    if (key == "view") setLookOption(step.look, word);
    if (key == "show") step.panels.push_back(parsePanel(word));
    if (key == "figures") step.figures.push_back(parseQuantity(word.name));
  }
  if (step.scenes.size() > Step::kMostScenes)
    throw std::invalid_argument("a step shows at most three scenes");
  if (step.panels.size() > Step::kMostPanels)
    throw std::invalid_argument("a step shows at most three panels and plots");
}

std::vector<Comparison> parseConditions(std::string_view text) {
  constexpr std::string_view kAnd = " and ";
  std::vector<Comparison> conditions;
  if (io::trimmed(text) == "otherwise") return conditions;
  for (std::size_t end = 0; end != std::string_view::npos;) {
    end = text.find(kAnd);
    conditions.push_back(parseComparison(text.substr(0, end)));
    if (end != std::string_view::npos) text.remove_prefix(end + kAnd.size());
  }
  return conditions;
}

}  // namespace rotascope::teaching
