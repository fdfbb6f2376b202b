#pragma once

#include <filesystem>
#include <optional>
#include <set>
#include <stop_token>
#include <string>
#include <variant>
#include <vector>

#include "rotascope/io/errors.h"
#include "rotascope/layout/layout.h"
#include "rotascope/teaching/formula.h"
#include "rotascope/teaching/matrices.h"
#include "rotascope/teaching/scene_spec.h"

namespace rotascope::teaching {

// A lesson file as values. docs/lessons.md describes the format.

/// The one thing to drag or press. It sets the number x, on which the whole step depends.
struct Control {
  enum class Kind {
    Slider,
    /// Each press adds a step.
    Button,
    /// One press runs through to the end.
    Player,
  };

  Kind kind = Kind::Slider;
  std::string label;
  /// What x is, for the axes of plots. Empty for the label.
  std::string axis;
  std::string unit;
  double from = 0;
  /// Empty: the last iteration of the longest solve.
  std::optional<double> to;
  double step = 1;
  double start = 0;
};

/// How the scenes are drawn.
struct ViewSpec {
  /// What takes the place of a graph's 3D view.
  enum class Picture { None, Lifted, Ties };
  /// What stands out, while all else is pale.
  enum class Focus { None, WeakestCamera, LastEdge };

  /// Where a scene has no positions, the default holds.
  Placement placement = Placement::File;
  /// What the edge colours break at: an angle, or else α_sharp or α_max.
  std::optional<double> edge_angle_deg;
  bool against_alpha_sharp = false;
  /// The name of a camera colouring; empty for none.
  std::string colouring;
  double frustum_size = 1;
  bool from_above = false;
  bool labels = false;
  bool reference = false;
  /// The critical eigenvector, where its eigenvalue is negative.
  bool arrows = false;
  bool verdict = false;
  bool ghosts = false;
  bool forces = false;
  Picture picture = Picture::None;
  Focus focus = Focus::None;
  /// Of a toy problem: the Lagrangian or the elliptope, and the floor that the multipliers give.
  bool surface = false;
  bool floor = false;
};

/// Figures against x.
struct PlotPanel {
  enum class Style { Line, Dashed, Dots };
  struct Curve {
    Quantity quantity;
    Style style = Style::Line;
    /// In the legend. Empty for the figure's own title.
    std::string name;
  };

  std::string title;
  std::vector<Curve> curves;
  bool logarithmic = false;
  /// Whether the vertical axis may leave out zero.
  bool tight = false;
  /// Along the horizontal axis, in place of x.
  std::optional<Quantity> against;
  /// Marked on that axis.
  std::optional<Quantity> mark;
};

enum class ChartKind { Residuals, Spectrum, GramSpectrum, Slices, EdgeResiduals, Redundancies, Misses };

/// Of three signs: the unit vectors behind Y, and the elliptope from the side.
enum class SignsPanel { Vectors, Profile };

/// What is shown beside the scenes. Matrices and charts are those of the first scene.
using PanelSpec = std::variant<PlotPanel, MatrixKind, ChartKind, SignsPanel>;

struct Comparison {
  enum class Relation { Less, AtMost, Equal, AtLeast, Greater };
  using Operand = std::variant<double, Quantity>;

  Operand left;
  Relation relation = Relation::Equal;
  Operand right;
};

/// What the lesson says about the present state, if all conditions hold and no earlier remark's do.
struct Remark {
  std::vector<Comparison> conditions;
  Paragraph text;
};

struct Step {
  static constexpr std::size_t kMostScenes = 3;
  static constexpr std::size_t kMostPanels = 3;

  std::string title;
  /// Of its heading.
  std::size_t line = 0;
  std::vector<SceneSpec> scenes;
  ViewSpec view_spec;
  Control control;
  std::vector<PanelSpec> panels;
  Prose text;
  /// What to do with the control.
  Paragraph task;
  /// Listed below the control.
  std::vector<Quantity> figures;
  std::vector<Remark> remarks;
  /// All that the text, the task, the list, the remarks and the plots' marks need.
  std::set<Quantity> quoted;

  /// That of all its scenes.
  SceneFamily family() const { return scenes.front().family; }
  /// Whether its scenes are shown as diagrams, and not in the 3D view.
  bool drawsDiagrams() const {
    return family() != SceneFamily::Graph || view_spec.picture != ViewSpec::Picture::None;
  }
};

struct Lesson {
  std::filesystem::path file;
  std::string title;
  /// One plain sentence.
  std::string summary;
  std::vector<Step> steps;
};

/// From UTF-8. `file` names the text in errors, and its folder is where scene files are looked for. Throws
/// InputError.
Lesson parseLesson(std::string_view text, const std::filesystem::path& file);

/// From a file in UTF-8 or UTF-16. Throws InputError and Cancelled.
Lesson readLesson(const std::filesystem::path& file, const std::stop_token& stop = {});

/// Applies a line such as "slider: …" to the step. Throws std::invalid_argument.
void applySetting(Step& step, std::string_view line, const std::filesystem::path& folder);

/// What stands between a remark's "?" and its colon. Throws std::invalid_argument.
std::vector<Comparison> parseConditions(std::string_view text);

}  // namespace rotascope::teaching
