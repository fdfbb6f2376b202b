#pragma once

#include <map>
#include <memory>
#include <optional>
#include <stop_token>
#include <vector>

#include "rotascope/teaching/diagram.h"
#include "rotascope/teaching/lesson.h"

namespace rotascope::teaching {

/// Angles are in degrees, and truths 1 or 0.
using Values = std::map<Quantity, double>;

/// All that a step shows at one value of x.
struct Presentation {
  /// What a panel of the first scene holds: a matrix, one or two lists of numbers, or a diagram.
  struct PanelData {
    Matrix matrix;
    /// A figure for each edge, with angles in degrees; eigenvalues; or a slice of the Lagrangian at −1, 0
    /// and 1.
    std::vector<double> values;
    /// The bound on the residuals, the eigenvalues of L ⊗ I₃, or the slice along the lowest eigenvector.
    std::vector<double> reference;
    Diagram diagram;
  };

  double x = 0;
  /// For each scene that is a graph.
  std::vector<SceneState> states;
  /// For each scene, where the step draws diagrams.
  std::vector<Diagram> diagrams;
  /// For each scene; empty unless the step asks for them.
  std::vector<std::vector<Vector3>> arrows;
  /// Those that the step quotes.
  Values values;
  /// For each of the step's panels. Those of plots are empty.
  std::vector<PanelData> panels;
  /// An index into the step's remarks.
  std::optional<std::size_t> remark;
};

/// The plotted figures over the range of x, by ascending x.
using Sweep = std::vector<std::pair<double, Values>>;

/// One step of a lesson, as a function of x. Immutable and safe to share between threads. Whatever computes
/// throws Cancelled, or InputError with the line of the scene at fault.
class StepModel {
 public:
  /// Does the solves that x has no part in.
  StepModel(std::shared_ptr<const Lesson> lesson, std::size_t index, const std::stop_token& stop = {});

  const Step& step() const { return lesson_->steps[index_]; }

  /// The control's positions count from 0.
  int lastPosition() const { return last_position_; }
  double valueAt(int position) const;
  int positionNear(double x) const;

  Presentation present(double x, const std::stop_token& stop = {}) const;
  /// For each position, the point of a scene's diagram that stands for it. Empty where there is none to drag.
  const std::vector<Vector3>& handlePath(std::size_t scene) const { return handle_paths_[scene]; }
  /// At up to about sixty positions: fewer where each takes long, and more for a toy problem.
  Sweep sweep(const std::stop_token& stop = {}) const;

 private:
  template <class Work>
  auto withSceneLine(std::size_t scene, const Work& work) const;
  void presentGraph(std::size_t scene, Presentation& presentation, const std::stop_token& stop) const;
  std::vector<Vector3> traceHandle(std::size_t scene) const;
  void presentToy(std::size_t scene, Presentation& presentation) const;
  SceneState stateAt(std::size_t scene, double x, const std::stop_token& stop) const;

  std::shared_ptr<const Lesson> lesson_;
  std::size_t index_;
  /// For each scene; empty where it is solved anew for each x.
  std::vector<std::optional<SolvedScene>> solved_scenes_;
  std::vector<std::vector<Vector3>> handle_paths_;
  int last_position_ = 1;
};

}  // namespace rotascope::teaching
