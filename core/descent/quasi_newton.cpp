// The two-loop recursion of L-BFGS (Nocedal and Wright, Algorithm 7.4).
// See docs/theory.md, "The solvers".
#include "rotascope/descent/quasi_newton.h"

#include <array>
#include <utility>

namespace rotascope::detail {
namespace {

/// With a good preconditioner more pairs save few steps, and each costs five passes over the vectors.
constexpr std::size_t kPairsKept = 6;

}  // namespace

void QuasiNewton::forget() {
  pairs_.clear();
  scale_ = 1;
  last_step_ = {};
}

void QuasiNewton::learn(const Vectors& gradient, const Vectors& preconditioned) {
  Pair pair{std::exchange(last_step_, {}), gradient, preconditioned};
  pair.change.addScaled(-1, last_gradient_);
  pair.preconditioned_change.addScaled(-1, last_preconditioned_);
  pair.curvature = pair.step.dot(pair.change);
  const double energy = pair.change.dot(pair.preconditioned_change);
  if (pair.curvature <= 0 || energy <= 0) return;  // near a saddle; the pair would spoil definiteness
  scale_ = pair.curvature / energy;
  if (pairs_.size() == kPairsKept) pairs_.pop_front();
  pairs_.push_back(std::move(pair));
}

Vectors QuasiNewton::direction(const Vectors& gradient, const Vectors& preconditioned) {
  if (last_step_.rows() > 0) learn(gradient, preconditioned);
  last_gradient_ = gradient;
  last_preconditioned_ = preconditioned;

  // The two-loop recursion. The preconditioner is linear, so it follows `rest` without being applied again.
  Vectors rest = gradient;
  Vectors step = preconditioned;
  std::array<double, kPairsKept> shares{};
  for (std::size_t k = pairs_.size(); k-- > 0;) {
    shares[k] = pairs_[k].step.dot(rest) / pairs_[k].curvature;
    if (k > 0) rest.addScaled(-shares[k], pairs_[k].change);
    step.addScaled(-shares[k], pairs_[k].preconditioned_change);
  }
  step.scale(-scale_);
  for (std::size_t k = 0; k < pairs_.size(); ++k) {
    step.addScaled(-shares[k] - pairs_[k].change.dot(step) / pairs_[k].curvature, pairs_[k].step);
  }
  return step;
}

}  // namespace rotascope::detail
