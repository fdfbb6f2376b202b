// The structure of a lesson file: headings, text and remarks. The settings are in lesson_settings.cpp.
#include "rotascope/teaching/lesson.h"

#include <algorithm>
#include <map>

#include "rotascope/io/text.h"
#include "rotascope/io/text_lines.h"
#include "rotascope/scene/wording.h"

namespace rotascope::teaching {
namespace {

constexpr std::size_t kMostLessonBytes = std::size_t{1} << 20;

bool suits(const PanelSpec& panel, SceneFamily family) {
  if (std::holds_alternative<PlotPanel>(panel)) return true;
  if (std::holds_alternative<SignsPanel>(panel)) return family == SceneFamily::Signs;
  const auto* chart = std::get_if<ChartKind>(&panel);
  const bool slices = chart != nullptr && *chart == ChartKind::Slices;
  return family == SceneFamily::Graph || (slices && family == SceneFamily::Circle);
}

class LessonReader {
 public:
  explicit LessonReader(const std::filesystem::path& file) : lesson_{file} {}

  void add(std::string_view line) {
    ++line_number_;
    // Guessing a code page would put wrong words before a class.
    if (!io::isUtf8(line)) fail(line_number_, "this is not UTF-8: save the file as UTF-8");
    try {
      read(io::trimmed(io::withPlainSpaces(line)));
    } catch (const std::invalid_argument& fault) {
      fail(line_number_, fault.what());
    }
  }

  Lesson finish() {
    if (lesson_.steps.empty())
      fail(std::max<std::size_t>(line_number_, 1), "the lesson has no step: begin one with \"## Title\"");
    finishStep();
    return std::move(lesson_);
  }

 private:
  /// What a plain line belongs to.
  enum class Place { Settings, BetweenParagraphs, Text, Remark };

  [[noreturn]] void fail(std::size_t line, const std::string& cause) const {
    throw InputError(lesson_.file, line, cause);
  }

  void read(std::string_view line) {
    if (line.starts_with('%')) return;
    if (line.empty()) {
      // Settings may begin after an empty line, as Markdown habit has it.
      if (place_ != Place::Settings || has_settings_) place_ = Place::BetweenParagraphs;
    } else if (lesson_.title.empty()) {
      if (!line.starts_with("# ")) throw std::invalid_argument("a lesson begins with \"# Its title\"");
      lesson_.title = io::trimmed(line.substr(1));
    } else if (line.starts_with('#')) {
      beginStep(line);
    } else if (lesson_.steps.empty()) {
      lesson_.summary.append(lesson_.summary.empty() ? "" : " ").append(line);
    } else if (line.starts_with('?')) {
      beginRemark(line.substr(1));
    } else if (place_ == Place::Settings) {
      readSetting(line);
    } else {
      readText(line);
    }
  }

  void beginStep(std::string_view line) {
    if (!line.starts_with("## "))
      throw std::invalid_argument("a step begins with \"## Its title\"; write \\# for a plain #");
    if (!lesson_.steps.empty()) finishStep();
    lesson_.steps.push_back({std::string(io::trimmed(line.substr(2))), line_number_});
    place_ = Place::Settings;
    has_settings_ = false;
    scenes_named_ = {};
    measure_lines_.clear();
    panel_lines_.clear();
  }

  void readSetting(std::string_view line) {
    Step& step = lesson_.steps.back();
    has_settings_ = true;
    applySetting(step, line, lesson_.file.parent_path());
    if (!step.scenes.empty() && step.scenes.back().line == 0) step.scenes.back().line = line_number_;
    panel_lines_.resize(step.panels.size(), line_number_);
    quote(quantitiesIn(step.task.spans));
    quote(step.figures);
    for (const PanelSpec& panel : step.panels) {
      if (const auto* plot = std::get_if<PlotPanel>(&panel)) {
        for (const PlotPanel::Curve& curve : plot->curves) noteScene(curve.quantity);
        for (const std::optional<Quantity>& quantity : {plot->against, plot->mark}) {
          if (quantity) quote({*quantity});
        }
      }
    }
  }

  void beginRemark(std::string_view line) {
    const std::size_t colon = line.find(':');
    if (colon == std::string_view::npos) throw std::invalid_argument("a remark reads \"? CONDITION: text\"");
    Remark& remark =
        lesson_.steps.back().remarks.emplace_back(Remark{parseConditions(line.substr(0, colon))});
    for (const Comparison& condition : remark.conditions) {
      for (const Comparison::Operand* operand : {&condition.left, &condition.right}) {
        if (const auto* quantity = std::get_if<Quantity>(operand)) quote({*quantity});
      }
    }
    place_ = Place::Remark;
    append(remark.text, io::trimmed(line.substr(colon + 1)));
  }

  void readText(std::string_view line) {
    Step& step = lesson_.steps.back();
    if (line.size() > 4 && line.starts_with("$$") && line.ends_with("$$")) {
      step.text.push_back({.displayed = true});
      append(step.text.back(), line.substr(1, line.size() - 2));
      place_ = Place::BetweenParagraphs;
      return;
    }
    if (place_ == Place::BetweenParagraphs) {
      step.text.emplace_back();
      place_ = Place::Text;
    }
    append(place_ == Place::Remark ? step.remarks.back().text : step.text.back(), line);
  }

  void append(Paragraph& paragraph, std::string_view line) {
    const std::vector<Span> spans = parseSpans(line);
    quote(quantitiesIn(spans));
    if (!paragraph.spans.empty()) paragraph.spans.push_back({.text = " "});
    paragraph.spans.insert(paragraph.spans.end(), spans.begin(), spans.end());
  }

  void quote(const std::vector<Quantity>& quantities) {
    for (const Quantity& quantity : quantities) {
      lesson_.steps.back().quoted.insert(quantity);
      noteScene(quantity);
    }
  }

  void noteScene(const Quantity& quantity) {
    measure_lines_.try_emplace(quantity.measure, line_number_);
    if (quantity.scene >= scenes_named_.count) scenes_named_ = {quantity.scene + 1, line_number_};
  }

  void checkFamily(const Step& step) const {
    for (const SceneSpec& scene : step.scenes) {
      if (scene.family != step.family())
        fail(scene.line, "a step's scenes must be all graphs, all circles or all signs");
    }
    for (const auto& [index, line] : measure_lines_) {
      const Measure& measure = measures()[index];
      if (step.family() == SceneFamily::Graph ? measure.read == nullptr : measure.of_toy == nullptr)
        fail(line, "this kind of scene has no figure " + std::string(measure.name));
    }
    for (std::size_t k = 0; k < step.panels.size(); ++k) {
      if (!suits(step.panels[k], step.family()))
        fail(panel_lines_[k], "this kind of scene has no such panel");
    }
  }

  void finishStep() const {
    const Step& step = lesson_.steps.back();
    const Control& control = step.control;
    if (step.scenes.empty()) fail(step.line, "the step has no \"scene:\" line");
    if (control.label.empty())
      fail(step.line, "the step has no \"slider:\", \"button:\" or \"player:\" line");
    if (scenes_named_.count > step.scenes.size()) {
      fail(scenes_named_.line, "there is no scene " + std::to_string(scenes_named_.count) +
                                   ": the step has " + countText(step.scenes.size(), "scene"));
    }
    checkFamily(step);
    if (std::ranges::all_of(step.scenes, [](const SceneSpec& scene) { return scene.driven.empty(); })) {
      fail(step.line, "nothing follows the step's control: give a scene an option such as noise=x");
    }
    const auto iterates = [](const SceneSpec& scene) {
      return scene.drives(&SceneSpec::iteration) && !scene.solvesAnew();
    };
    if (!control.to && std::ranges::none_of(step.scenes, iterates))
      fail(step.line, "to=end needs a scene with iteration=x");
    for (const SceneSpec& scene : step.scenes) {
      try {
        for (const double x : {control.from, control.from + control.step, control.to.value_or(control.from)})
          scene.at(x);
      } catch (const std::invalid_argument& fault) {
        fail(scene.line, fault.what());
      }
    }
  }

  Lesson lesson_;
  std::size_t line_number_ = 0;
  Place place_ = Place::BetweenParagraphs;
  bool has_settings_ = false;
  /// The highest scene number in the present step's figures, and where it stands.
  struct {
    std::size_t count = 0;
    std::size_t line = 0;
  } scenes_named_;
  /// Where the present step first names each measure, and each panel.
  std::map<std::size_t, std::size_t> measure_lines_;
  std::vector<std::size_t> panel_lines_;
};

}  // namespace

Lesson parseLesson(std::string_view text, const std::filesystem::path& file) {
  LessonReader reader(file);
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    reader.add(line);
    text.remove_prefix(std::min(line.size() + 1, text.size()));
  }
  return reader.finish();
}

Lesson readLesson(const std::filesystem::path& file, const std::stop_token& stop) {
  LessonReader reader(file);
  std::size_t bytes = 0;
  const auto take = [&](std::string_view line) {
    bytes += line.size() + 1;
    if (bytes > kMostLessonBytes) throw InputError(file, "a lesson may hold at most 1 MB of text");
    reader.add(line);
  };
  io::readTextLines(file, kMostLessonBytes, take, stop);
  return reader.finish();
}

}  // namespace rotascope::teaching
