#include "rotascope/teaching/step_model.h"

#include <algorithm>
#include <cmath>

#include "rotascope/support/cancellation.h"
#include "rotascope/support/parallel.h"
#include "rotascope/teaching/graph_diagrams.h"
#include "rotascope/teaching/measure_evaluator.h"
#include "rotascope/teaching/toy_diagrams.h"
#include "rotascope/teaching/toy_problems.h"

namespace rotascope::teaching {
namespace {

bool holds(const Comparison& comparison, const Values& values) {
  const auto value_of = [&values](const Comparison::Operand& operand) {
    const auto* quantity = std::get_if<Quantity>(&operand);
    return quantity != nullptr ? values.at(*quantity) : std::get<double>(operand);
  };
  const double left = value_of(comparison.left);
  const double right = value_of(comparison.right);
  // Or rounding errors would decide where two figures are equal in theory.
  const bool equal =
      std::isinf(right) ? left == right : std::abs(left - right) <= 1e-9 + 1e-6 * std::abs(right);
  using enum Comparison::Relation;
  if (equal) return comparison.relation != Less && comparison.relation != Greater;
  if (comparison.relation == Equal) return false;
  return comparison.relation == Less || comparison.relation == AtMost ? left < right : left > right;
}

/// Through the rotations on show, and through a matrix of the same norm whose rows are the lowest
/// eigenvector.
Presentation::PanelData lagrangianSlices(MeasureEvaluator& evaluator) {
  const SceneState& shown = evaluator.state();
  const Matrix certificate = matrixOf(MatrixKind::Certificate, shown);
  const double middle = lagrangianAtZero(shown);
  const double own = middle + traceOverRotations(certificate, shown.rotations());
  const double lowest = middle + static_cast<double>(certificate.rows()) * eigenvaluesOf(certificate).front();
  return {{}, {own, middle, own}, {lowest, middle, lowest}};
}

Presentation::PanelData toyPanelData(const PanelSpec& panel, const SceneSpec& spec) {
  if (const auto* kind = std::get_if<SignsPanel>(&panel))
    return {.diagram = *kind == SignsPanel::Vectors ? vectorsDiagram(spec) : profileDiagram(spec)};
  Presentation::PanelData data;
  if (std::holds_alternative<PlotPanel>(panel)) return data;
  const CircleProblem problem(spec);
  for (const double t : {-1, 0, 1}) {
    data.values.push_back(problem.lagrangian(t * CircleProblem::kStiffAxis));
    data.reference.push_back(problem.lagrangian(t * CircleProblem::kSoftAxis));
  }
  return data;
}

Presentation::PanelData panelData(const PanelSpec& panel, const ViewSpec& view_spec,
                                  MeasureEvaluator& evaluator) {
  const SceneState& shown = evaluator.state();
  if (const auto* kind = std::get_if<MatrixKind>(&panel)) return {matrixOf(*kind, shown)};
  const auto* chart = std::get_if<ChartKind>(&panel);
  if (chart == nullptr) return {};
  if (*chart == ChartKind::Spectrum) {
    return {{},
            eigenvaluesOf(matrixOf(MatrixKind::Certificate, shown)),
            eigenvaluesOf(matrixOf(MatrixKind::Laplacian, shown))};
  }
  if (*chart == ChartKind::Slices) return lagrangianSlices(evaluator);
  if (*chart == ChartKind::Redundancies) return {{}, evaluator.redundancies()};
  Presentation::PanelData data;
  if (*chart == ChartKind::Misses) {
    for (const double miss_rad : evaluator.missesRad()) data.values.push_back(toDegrees(miss_rad));
    return data;
  }
  if (*chart == ChartKind::GramSpectrum) {
    data.values = eigenvaluesOf(matrixOf(MatrixKind::Gram, shown));
    std::ranges::reverse(data.values);
    return data;
  }
  for (const double residual_rad : evaluator.analysis().residuals_rad)
    data.values.push_back(toDegrees(residual_rad));
  const double bound_rad =
      view_spec.against_alpha_sharp ? evaluator.whole().alpha_sharp_rad : evaluator.whole().alpha_max_rad;
  data.reference = {view_spec.edge_angle_deg.value_or(toDegrees(bound_rad))};
  return data;
}

void readInto(Values& values, const std::set<Quantity>& wanted, std::size_t scene,
              MeasureEvaluator& evaluator) {
  for (const Quantity& quantity : wanted) {
    if (quantity.scene == scene) values[quantity] = evaluator.read(quantity.info());
  }
}

void readToyInto(Values& values, const std::set<Quantity>& wanted, std::size_t scene, const SceneSpec& spec,
                 double x) {
  ToyFigures figures = toyFigures(spec.at(x));
  figures.x = x;
  for (const Quantity& quantity : wanted) {
    if (quantity.scene == scene) values[quantity] = figures.*quantity.info().of_toy;
  }
}

}  // namespace

template <class Work>
auto StepModel::withSceneLine(std::size_t scene, const Work& work) const {
  const std::size_t line = step().scenes[scene].line;
  try {
    return work();
  } catch (const std::invalid_argument& fault) {
    throw InputError(lesson_->file, line, fault.what());
  } catch (const std::runtime_error& fault) {
    throw InputError(lesson_->file, line, fault.what());
  }
}

StepModel::StepModel(std::shared_ptr<const Lesson> lesson, std::size_t index, const std::stop_token& stop)
    : lesson_(std::move(lesson)), index_(index), solved_scenes_(step().scenes.size()) {
  const Control& control = step().control;
  double last_iteration = 0;
  for (std::size_t k = 0; k < solved_scenes_.size(); ++k) {
    const SceneSpec& spec = step().scenes[k];
    if (spec.family != SceneFamily::Graph || spec.solvesAnew()) continue;
    SolvedScene solved_scene = withSceneLine(k, [&] { return solveScene(spec.at(control.start), stop); });
    last_iteration = std::max(last_iteration, static_cast<double>(solved_scene.iterates.size()));
    solved_scenes_[k] = std::move(solved_scene);
  }
  const double steps = (control.to.value_or(last_iteration) - control.from) / control.step;
  last_position_ = std::max(1, static_cast<int>(control.to ? steps + 1e-9 : std::ceil(steps)));
  for (std::size_t k = 0; k < step().scenes.size(); ++k) handle_paths_.push_back(traceHandle(k));
}

double StepModel::valueAt(int position) const {
  // Rounded, so that steps of 0.1 reach 0.3 and not a hair beyond it.
  return std::round(1e9 * (step().control.from + position * step().control.step)) / 1e9;
}

int StepModel::positionNear(double x) const {
  const double steps = std::round((x - step().control.from) / step().control.step);
  return static_cast<int>(std::clamp(steps, 0.0, static_cast<double>(last_position_)));
}

SceneState StepModel::stateAt(std::size_t scene, double x, const std::stop_token& stop) const {
  const SceneSpec spec = step().scenes[scene].at(x);
  const std::optional<SolvedScene>& ready = solved_scenes_[scene];
  SceneState shown =
      ready ? sceneStateOf(spec, *ready, stop) : sceneStateOf(spec, solveScene(spec, stop), stop);
  shown.x = x;
  return shown;
}

void StepModel::presentGraph(std::size_t scene, Presentation& presentation,
                             const std::stop_token& stop) const {
  const ViewSpec& view_spec = step().view_spec;
  const SceneState& state = presentation.states.emplace_back(stateAt(scene, presentation.x, stop));
  MeasureEvaluator evaluator(state, stop);
  readInto(presentation.values, step().quoted, scene, evaluator);
  const bool descends = view_spec.arrows && evaluator.spectrum().critical_eigenvalue < -1e-9;
  presentation.arrows.push_back(descends ? evaluator.spectrum().critical_vector : std::vector<Vector3>());
  if ((view_spec.ghosts || view_spec.forces) && state.graph().edgeCount() > kMostAnnotatedEdges) {
    throw std::invalid_argument("ghosts and forces are drawn for up to " +
                                std::to_string(kMostAnnotatedEdges) + " edges");
  }
  if (step().drawsDiagrams()) {
    Diagram& diagram = presentation.diagrams.emplace_back(
        view_spec.picture == ViewSpec::Picture::Lifted ? liftedDiagram(state, stop) : tiesDiagram(state));
    if (!step().scenes[scene].title.empty()) diagram.title = plainMarkup(step().scenes[scene].title);
  }
  if (scene > 0) return;
  for (const PanelSpec& panel : step().panels)
    presentation.panels.push_back(panelData(panel, view_spec, evaluator));
}

void StepModel::presentToy(std::size_t scene, Presentation& presentation) const {
  const SceneSpec spec = step().scenes[scene].at(presentation.x);
  readToyInto(presentation.values, step().quoted, scene, spec, presentation.x);
  const auto draw = spec.family == SceneFamily::Circle ? circleDiagram : signsDiagram;
  presentation.diagrams.emplace_back(draw(spec, step().view_spec)).title = plainMarkup(spec.title);
  if (scene > 0) return;
  for (const PanelSpec& panel : step().panels) presentation.panels.push_back(toyPanelData(panel, spec));
}

std::vector<Vector3> StepModel::traceHandle(std::size_t scene) const {
  const SceneSpec& spec = step().scenes[scene];
  if (spec.family == SceneFamily::Graph || spec.driven.empty()) return {};
  const auto handle_of = spec.family == SceneFamily::Circle ? circleHandle : signsHandle;
  std::vector<Vector3> path;
  for (int position = 0; position <= last_position_; ++position) {
    const std::optional<Vector3> handle =
        withSceneLine(scene, [&] { return handle_of(spec.at(valueAt(position))); });
    if (!handle) return {};
    path.push_back(*handle);
  }
  return path;
}

Presentation StepModel::present(double x, const std::stop_token& stop) const {
  const Step& shown = step();
  Presentation presentation{x};
  for (std::size_t k = 0; k < shown.scenes.size(); ++k) {
    withSceneLine(k, [&] {
      if (shown.family() == SceneFamily::Graph) return presentGraph(k, presentation, stop);
      presentToy(k, presentation);
    });
  }
  const auto remark = std::ranges::find_if(shown.remarks, [&](const Remark& candidate) {
    return std::ranges::all_of(candidate.conditions,
                               [&](const Comparison& one) { return holds(one, presentation.values); });
  });
  if (remark != shown.remarks.end()) presentation.remark = remark - shown.remarks.begin();
  return presentation;
}

Sweep StepModel::sweep(const std::stop_token& stop) const {
  constexpr std::size_t kManyEdges = 3000;
  std::set<Quantity> plotted;
  for (const PanelSpec& panel : step().panels) {
    if (const auto* plot = std::get_if<PlotPanel>(&panel)) {
      for (const PlotPanel::Curve& curve : plot->curves) plotted.insert(curve.quantity);
      if (plot->against) plotted.insert(*plot->against);
    }
  }
  if (plotted.empty()) return {};
  const bool toys = step().family() != SceneFamily::Graph;
  const auto count_edges = [&] {
    return makeScene(step().scenes[0].at(valueAt(last_position_)), stop).graph.edgeCount();
  };
  const int most = toys ? 400 : withSceneLine(0, count_edges) > kManyEdges ? 16 : 60;
  const int stride = (last_position_ + most - 1) / most;
  Sweep samples;
  for (int position = 0; position < last_position_; position += stride)
    samples.emplace_back(valueAt(position), Values());
  samples.emplace_back(valueAt(last_position_), Values());
  parallelFor(samples.size(), [&](std::size_t sample) {
    for (std::size_t k = 0; k < step().scenes.size(); ++k) {
      throwIfStopped(stop);
      withSceneLine(k, [&] {
        auto& [x, values] = samples[sample];
        if (toys) return readToyInto(values, plotted, k, step().scenes[k], x);
        const SceneState shown = stateAt(k, x, stop);
        MeasureEvaluator evaluator(shown, stop);
        readInto(values, plotted, k, evaluator);
      });
    }
  });
  return samples;
}

}  // namespace rotascope::teaching
