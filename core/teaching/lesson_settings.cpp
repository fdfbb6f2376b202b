// The lines of a lesson file that set a step up, and the conditions of its remarks.
#include <array>
#include <cmath>

#include "rotascope/teaching/lesson.h"

namespace rotascope::teaching {
namespace {

constexpr double kLargestX = 1e6;
constexpr double kMostPositions = 10'000;

void setControlOption(Control& control, std::optional<double>& start, const Token& token) {
  constexpr std::array<Named, 6> kOptions{{{"from"}, {"to"}, {"step"}, {"start"}, {"unit"}, {"axis"}}};
  indexOfName(kOptions, token.name, "option");
  if (token.name == "from") control.from = token.number(-kLargestX, kLargestX);
  if (token.name == "to")
    control.to = token.value == "end" ? std::nullopt : std::optional(token.number(-kLargestX, kLargestX));
  if (token.name == "step") control.step = token.number(1e-6, kLargestX);
  if (token.name == "start") start = token.number(-kLargestX, kLargestX);
  if (token.name == "unit") control.unit = token.text();
  if (token.name == "axis") control.axis = token.text();
}

void setControl(Step& step, Control::Kind kind, std::span<const Token> tokens) {
  if (!step.control.label.empty())
    throw std::invalid_argument("a step has only one slider, button or player");
  if (tokens.empty() || !tokens[0].name.empty() || tokens[0].text().empty()) {
    throw std::invalid_argument("begin with a label in quotes");
  }
  Control control{.kind = kind, .label = tokens[0].text(), .to = 1};
  std::optional<double> start;
  for (const Token& token : tokens.subspan(1)) setControlOption(control, start, token);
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

void setViewOption(ViewSpec& view_spec, const Token& token) {
  struct Option {
    std::string_view name;
    bool ViewSpec::*flag = nullptr;
  };
  constexpr std::array kOptions{Option{"above", &ViewSpec::from_above},
                                Option{"labels", &ViewSpec::labels},
                                Option{"reference", &ViewSpec::reference},
                                Option{"arrows", &ViewSpec::arrows},
                                Option{"verdict", &ViewSpec::verdict},
                                Option{"ghosts", &ViewSpec::ghosts},
                                Option{"forces", &ViewSpec::forces},
                                Option{"surface", &ViewSpec::surface},
                                Option{"floor", &ViewSpec::floor},
                                Option{"picture"},
                                Option{"focus"},
                                Option{"placement"},
                                Option{"edges"},
                                Option{"colour"},
                                Option{"size"}};
  constexpr std::array<Named, 5> kColourings{
      {{"degree"}, {"fiedler"}, {"worst_residual"}, {"reference_error"}, {"critical_share"}}};
  constexpr std::array<NamedValue<ViewSpec::Picture>, 2> kPictures{
      {{"lifted", ViewSpec::Picture::Lifted}, {"ties", ViewSpec::Picture::Ties}}};
  constexpr std::array<NamedValue<ViewSpec::Focus>, 2> kFoci{
      {{"weakest_camera", ViewSpec::Focus::WeakestCamera}, {"last_edge", ViewSpec::Focus::LastEdge}}};
  if (const auto flag = kOptions[indexOfName(kOptions, token.name, "view option")].flag) {
    if (token.value) throw std::invalid_argument(std::string(token.name) + " takes no value");
    view_spec.*flag = true;
  } else if (token.name == "picture") {
    view_spec.picture = kPictures[indexOfName(kPictures, token.text(), "picture")].value;
  } else if (token.name == "focus") {
    view_spec.focus = kFoci[indexOfName(kFoci, token.text(), "focus")].value;
  } else if (token.name == "placement") {
    view_spec.placement = placements()[indexOfName(placements(), token.text(), "placement")].placement;
  } else if (token.name == "colour") {
    view_spec.colouring = kColourings[indexOfName(kColourings, token.text(), "colouring")].name;
  } else if (token.name == "size") {
    view_spec.frustum_size = token.number(0.1, 10);
  } else if (token.value == "alpha_sharp" || token.value == "alpha_max") {
    view_spec.against_alpha_sharp = token.value == "alpha_sharp";
  } else {
    view_spec.edge_angle_deg = token.number(1e-6, 180);
  }
}

PlotPanel parsePlot(std::span<const Token> tokens) {
  using enum PlotPanel::Style;
  constexpr std::array<NamedValue<PlotPanel::Style>, 3> kStyles{
      {{"line", Line}, {"dashed", Dashed}, {"dots", Dots}}};
  PlotPanel plot;
  for (const Token& token : tokens) {
    if (token.name.empty()) {
      (plot.curves.empty() ? plot.title : plot.curves.back().name) = token.text();
    } else if (token.name == "log" || token.name == "tight") {
      (token.name == "log" ? plot.logarithmic : plot.tight) = true;
    } else if (token.name == "against" || token.name == "mark") {
      (token.name == "mark" ? plot.mark : plot.against) = parseQuantity(token.text());
    } else {
      const std::size_t style = indexOfName(kStyles, token.value.value_or("line"), "curve style");
      plot.curves.push_back({parseQuantity(token.name), kStyles[style].value});
    }
  }
  if (plot.curves.empty()) throw std::invalid_argument("a plot needs at least one figure");
  return plot;
}

PanelSpec parsePanel(const Token& token) {
  const std::array<NamedValue<PanelSpec>, 16> panels{{{"measurements", MatrixKind::Measurements},
                                                      {"multipliers", MatrixKind::Multipliers},
                                                      {"certificate", MatrixKind::Certificate},
                                                      {"world_certificate", MatrixKind::World},
                                                      {"laplacian", MatrixKind::Laplacian},
                                                      {"delta", MatrixKind::Delta},
                                                      {"gram", MatrixKind::Gram},
                                                      {"residuals", ChartKind::Residuals},
                                                      {"spectrum", ChartKind::Spectrum},
                                                      {"gram_spectrum", ChartKind::GramSpectrum},
                                                      {"slices", ChartKind::Slices},
                                                      {"edge_residuals", ChartKind::EdgeResiduals},
                                                      {"redundancies", ChartKind::Redundancies},
                                                      {"misses", ChartKind::Misses},
                                                      {"vectors", SignsPanel::Vectors},
                                                      {"profile", SignsPanel::Profile}}};
  return panels[indexOfName(panels, token.name, "panel")].value;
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
  struct Setting {
    std::string_view name;
    std::optional<Control::Kind> control;
  };
  constexpr std::array kSettings{Setting{"slider", Control::Kind::Slider},
                                 Setting{"button", Control::Kind::Button},
                                 Setting{"player", Control::Kind::Player},
                                 Setting{"scene"},
                                 Setting{"view"},
                                 Setting{"show"},
                                 Setting{"plot"},
                                 Setting{"figures"},
                                 Setting{"task"}};
  const std::size_t colon = line.find(':');
  if (colon == std::string_view::npos) {
    throw std::invalid_argument(
        "expected a setting such as \"scene: orbit\"; an empty line must come before the text");
  }
  const std::string key = io::lowercase(io::trimmed(line.substr(0, colon)));
  const std::optional<Control::Kind> control = kSettings[indexOfName(kSettings, key, "setting")].control;
  const std::string_view rest = io::trimmed(line.substr(colon + 1));
  if (key == "task") {
    step.task.spans = parseSpans(rest);
    return;
  }
  const std::vector<Token> tokens = splitTokens(rest);
  if (control) setControl(step, *control, tokens);
  if (key == "scene") step.scenes.push_back(parseSceneSpec(tokens, folder));
  if (key == "plot") step.panels.emplace_back(parsePlot(tokens));
  for (const Token& token : tokens) {
    if (key == "view") setViewOption(step.view_spec, token);
    if (key == "show") step.panels.push_back(parsePanel(token));
    if (key == "figures") step.figures.push_back(parseQuantity(token.name));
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
