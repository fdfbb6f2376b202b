#include "rotascope/solvers/detail/progress.h"

#include <algorithm>
#include <utility>

namespace rotascope::detail {

class Progress::View final : public Iterate {
 public:
  View(const Progress& solve, const Step& step) : solve_(solve), step_(step) {}

  int index() const override { return solve_.reported_; }
  Phase phase() const override { return step_.phase; }
  int component() const override { return static_cast<int>(solve_.component_); }
  int rank() const override { return step_.rank; }
  double objective() const override { return solve_.other_cost_ + step_.objective; }

  Rotations rotations() const override { return solve_.whole_(solve_.component_, step_.rotations()); }

  Spectrum spectrum(int count) const override {
    Spectrum result = step_.dual()->lowEnd(std::max(count, 1), {}, false).summary(count);
    result.lower_bound += solve_.other_bound_;
    return result;
  }

  std::vector<double> gramEigenvalues(int count) const override {
    std::vector<double> values = step_.gram_eigenvalues(std::max(count, 1));
    values.resize(std::max(count, 0));
    return values;
  }

 private:
  const Progress& solve_;
  const Step& step_;
};

void Progress::begin(const Verdict& verdict) {
  other_cost_ = std::max(other_cost_ - verdict.cost(), 0.0);
  started_ = false;
}

void Progress::report(const Step& step) {
  if (step.phase == Phase::Start && std::exchange(started_, true)) return;
  if (observer_) {
    const Interrupt::Pause pause(interrupt_);
    observer_(View(*this, step));
  }
  ++reported_;
  interrupt_.check();
}

void Progress::end(const Verdict& verdict) {
  other_cost_ += verdict.cost();
  other_bound_ += verdict.lowerBound();
  ++component_;
}

}  // namespace rotascope::detail
