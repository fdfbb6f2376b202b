#include "ui/document/timeline.h"
#include "ui/document/values.h"

#include <QJsonArray>
#include <algorithm>
#include <cmath>

namespace rotascope::ui {

QJsonObject runToJson(const Run& run) {
  const auto list = [](const std::vector<double>& values) {
    QJsonArray array;
    for (const double value : values) array.append(value);
    return array;
  };
  QJsonArray steps;
  for (const Step& step : run.steps) {
    QJsonObject json{{"index", step.index},
                     {"rank", step.rank},
                     {"objective", step.objective},
                     {"eigenvalues", list(step.eigenvalues)},
                     {"gram_eigenvalues", list(step.gram_eigenvalues)}};
    if (step.lower_bound) json["lower_bound"] = *step.lower_bound;
    steps.append(json);
  }
  return {{"label", run.label}, {"steps", steps}};
}

Run runFromJson(const QJsonObject& json) {
  constexpr int kLargestIndex = 1'000'000'000;
  const auto list = [](const QJsonValue& array) {
    std::vector<double> values;
    for (int k = 0; k < kEigenvalueCount && array[k].isDouble(); ++k) values.push_back(array[k].toDouble());
    return values;
  };
  Run run{json["label"].toString()};
  for (const QJsonValue entry : json["steps"].toArray()) {
    Step step{.index = entry["index"].toInt(-1),
              .rank = entry["rank"].toInt(3),
              .objective = entry["objective"].toDouble(),
              .eigenvalues = list(entry["eigenvalues"]),
              .gram_eigenvalues = list(entry["gram_eigenvalues"])};
    if (entry["lower_bound"].isDouble()) step.lower_bound = entry["lower_bound"].toDouble();
    const bool in_order =
        step.index > (run.steps.empty() ? -1 : run.steps.back().index) && step.index <= kLargestIndex;
    if (in_order && run.steps.size() < Timeline::kMaxSteps) run.steps.push_back(std::move(step));
  }
  return run;
}

const Step* Timeline::stepNear(double index) const {
  const Step* nearest = nullptr;
  for (const Step& step : run_.steps) {
    if (!step.rotations) continue;
    if (nearest == nullptr || std::abs(step.index - index) < std::abs(nearest->index - index))
      nearest = &step;
  }
  return nearest;
}

const Step* Timeline::stepBeside(int index, bool after) const {
  const Step* before = nullptr;
  for (const Step& step : run_.steps) {
    if (!step.rotations) continue;
    if (after && step.index > index) return &step;
    if (!after && step.index < index) before = &step;
  }
  return before;
}

void Timeline::append(Step step) {
  if (!run_.steps.empty() && run_.steps.back().index == step.index) run_.steps.pop_back();
  const bool has_rotations = step.rotations != nullptr;
  run_.steps.push_back(std::move(step));
  if (run_.steps.size() > kMaxSteps) thinSteps();
  if (has_rotations) thinRotations();
}

void Timeline::conclude(const Certificate& certificate, std::shared_ptr<const Rotations> rotations) {
  Step last;
  if (!run_.steps.empty()) {
    const Step& previous = run_.steps.back();
    const bool same =
        previous.rank == 3 && std::abs(previous.objective - certificate.cost) <= certificate.tolerance;
    last = same ? previous : Step{.index = previous.index + 1, .phase = Phase::Polish};
  }
  last.objective = certificate.cost;
  last.lower_bound = certificate.lower_bound;
  last.rotations = std::move(rotations);
  append(std::move(last));
}

void Timeline::setFinalEigenvalues(const std::vector<double>& eigenvalues) {
  if (!run_.steps.empty()) run_.steps.back().eigenvalues = eigenvalues;
}

void Timeline::keepRun() {
  if (kept_.size() == kMaxKeptRuns) kept_.erase(kept_.begin());
  for (Step& step : kept_.emplace_back(run_).steps) step.rotations = nullptr;
}

void Timeline::thinSteps() {
  // One step stays from each stretch, the one that holds most. The first and the last always stay.
  const auto worth = [](const Step& step) { return (step.lower_bound ? 2 : 0) + (step.rotations ? 1 : 0); };
  const int stretch = run_.steps.back().index / static_cast<int>(kMaxSteps / 2) + 1;
  std::vector<Step> thinned;
  for (Step& step : run_.steps) {
    if (thinned.size() < 2 || &step == &run_.steps.back() ||
        step.index / stretch != thinned.back().index / stretch) {
      thinned.push_back(std::move(step));
    } else if (worth(step) > worth(thinned.back())) {
      thinned.back() = std::move(step);
    }
  }
  run_.steps = std::move(thinned);
}

void Timeline::thinRotations() {
  const std::size_t bytes = std::max<std::size_t>(run_.steps.back().rotations->size(), 1) * sizeof(Rotation);
  const std::size_t room = std::max<std::size_t>(kMaxRotationBytes / bytes, 2);
  if (run_.steps.size() <= room) return;
  std::vector<Step*> holders;
  for (Step& step : run_.steps) {
    if (step.rotations) holders.push_back(&step);
  }
  if (holders.size() <= room) return;
  // The one whose loss leaves the smallest gap.
  const auto gap = [&](std::size_t k) { return holders[k + 1]->index - holders[k - 1]->index; };
  std::size_t least = 1;
  for (std::size_t k = 2; k + 1 < holders.size(); ++k) least = gap(k) <= gap(least) ? k : least;
  holders[least]->rotations = nullptr;
}

}  // namespace rotascope::ui
