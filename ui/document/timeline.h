#pragma once

#include <QJsonObject>
#include <QString>
#include <memory>
#include <optional>
#include <vector>

#include "rotascope/duality/certificate.h"
#include "rotascope/solvers/iterate.h"

namespace rotascope::ui {

/// One iteration of a solve. The costly figures are there for as many steps as time and memory allowed.
struct Step {
  int index = 0;
  Phase phase = Phase::Start;
  int rank = 3;
  double objective = 0;
  std::optional<double> lower_bound;
  /// The smallest of Λ − R̃, ascending, for the largest component.
  std::vector<double> eigenvalues;
  /// The largest of Y, descending, for the largest component.
  std::vector<double> gram_eigenvalues;
  /// In the gauge in which they are drawn.
  std::shared_ptr<const Rotations> rotations;
};

struct Run {
  QString label;
  /// By ascending index, with gaps once a long run has been thinned.
  std::vector<Step> steps;
};

/// The curves, without the rotations. Reading leaves out what it cannot use.
QJsonObject runToJson(const Run& run);
Run runFromJson(const QJsonObject& json);

/// The present run, and earlier ones that the user keeps for comparison, in bounded memory.
class Timeline {
 public:
  static constexpr std::size_t kMaxSteps = 4096;
  static constexpr std::size_t kMaxRotationBytes = std::size_t{128} << 20;
  static constexpr std::size_t kMaxKeptRuns = 5;

  const Run& run() const { return run_; }
  /// Oldest first, and without rotations.
  const std::vector<Run>& keptRuns() const { return kept_; }

  /// The step with rotations that lies nearest to an index; null if there is none.
  const Step* stepNear(double index) const;
  /// The step with rotations next after an index, or before it; null if there is none.
  const Step* stepBeside(int index, bool after) const;

  void begin(const QString& label) { run_ = {label}; }
  void restore(Run run) { run_ = std::move(run); }
  /// A step with the index of the last one replaces it.
  void append(Step step);
  /// Makes the final rotations the last step.
  void conclude(const Certificate& certificate, std::shared_ptr<const Rotations> rotations);
  void setFinalEigenvalues(const std::vector<double>& eigenvalues);

  /// Beyond kMaxKeptRuns, the oldest goes.
  void keepRun();
  void forgetKeptRuns() { kept_.clear(); }

 private:
  void thinSteps();
  void thinRotations();

  Run run_;
  std::vector<Run> kept_;
};

}  // namespace rotascope::ui
