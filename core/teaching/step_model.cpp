#include "rotascope/teaching/step_model.h"

#include <algorithm>
#include <cmath>

#include "rotascope/support/cancellation.h"
#include "rotascope/support/parallel.h"
#include "rotascope/teaching/measure_evaluator.h"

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
  const bool equal = std::abs(left - right) <= 1e-9 + 1e-6 * std::abs(right);
  using enum Comparison::Relation;
  if (equal) return comparison.relation != Less && comparison.relation != Greater;
  if (comparison.relation == Equal) return false;
  return comparison.relation == Less || comparison.relation == AtMost ? left < right : left > right;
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
  Presentation::PanelData data;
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
    if (spec.solvesAnew()) continue;
    SolvedScene solved_scene = withSceneLine(k, [&] { return solveScene(spec.at(control.start), stop); });
    last_iteration = std::max(last_iteration, static_cast<double>(solved_scene.iterates.size()));
    solved_scenes_[k] = std::move(solved_scene);
  }
  const double steps = (control.to.value_or(last_iteration) - control.from) / control.step;
  last_position_ = std::max(1, static_cast<int>(control.to ? steps + 1e-9 : std::ceil(steps)));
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

Presentation StepModel::present(double x, const std::stop_token& stop) const {
  const Step& shown = step();
  Presentation presentation{x};
  for (std::size_t k = 0; k < shown.scenes.size(); ++k) {
    withSceneLine(k, [&] {
      MeasureEvaluator evaluator(presentation.states.emplace_back(stateAt(k, x, stop)), stop);
      readInto(presentation.values, shown.quoted, k, evaluator);
      const bool descends = shown.view_spec.arrows && evaluator.spectrum().critical_eigenvalue < -1e-9;
      presentation.arrows.push_back(descends ? evaluator.spectrum().critical_vector : std::vector<Vector3>());
      if (k > 0) return;
      for (const PanelSpec& panel : shown.panels)
        presentation.panels.push_back(panelData(panel, shown.view_spec, evaluator));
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
  const auto edges = withSceneLine(
      0, [&] { return makeScene(step().scenes[0].at(valueAt(last_position_)), stop).graph.edgeCount(); });
  const int most = edges > kManyEdges ? 16 : 60;
  const int stride = (last_position_ + most - 1) / most;
  Sweep samples;
  for (int position = 0; position < last_position_; position += stride)
    samples.emplace_back(valueAt(position), Values());
  samples.emplace_back(valueAt(last_position_), Values());
  parallelFor(samples.size(), [&](std::size_t sample) {
    for (std::size_t k = 0; k < step().scenes.size(); ++k) {
      throwIfStopped(stop);
      withSceneLine(k, [&] {
        const SceneState shown = stateAt(k, samples[sample].first, stop);
        MeasureEvaluator evaluator(shown, stop);
        readInto(samples[sample].second, plotted, k, evaluator);
      });
    }
  });
  return samples;
}

}  // namespace rotascope::teaching
