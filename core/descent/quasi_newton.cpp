// The two-loop recursion of L-BFGS (Nocedal and Wright, Algorithm 7.4).
// See docs/theory.md, "The solvers".
#include "rotascope/descent/quasi_newton.h"

#include <algorithm>
#include <array>
#include <utility>

namespace rotascope::detail {

void QuasiNewton::forget() {
  pairs_.clear();
  last_step_ = {};
}

void QuasiNewton::learn(const Vectors& gradient, const Vectors& preconditioned) {
  bool has_new_pair = last_step_.rows() > 0;
  if (has_new_pair) {
    Pair pair{std::exchange(last_step_, {}), std::move(last_preconditioned_)};
    pair.preconditioned_change.scale(-1);
    pair.preconditioned_change.addScaled(1, preconditioned);
    pair.step_slope = pair.step.dot(last_gradient_);
    pair.change_slope = pair.preconditioned_change.dot(last_gradient_);
    pairs_.push_back(std::move(pair));
  }
  std::vector<const Vectors*> stored;
  for (const Pair& pair : pairs_) stored.insert(stored.end(), {&pair.step, &pair.preconditioned_change});
  const std::vector<double> slopes = dotWithEach(gradient, stored);
  // Near a saddle the new pair would spoil definiteness.
  if (has_new_pair && (slopes[slopes.size() - 2] <= pairs_.back().step_slope ||
                       slopes.back() <= pairs_.back().change_slope)) {
    pairs_.pop_back();
    has_new_pair = false;
  }
  for (std::size_t k = 0; k < pairs_.size(); ++k) {
    Pair& pair = pairs_[k];
    if (has_new_pair) {
      pair.curvatures.push_back(slopes[2 * k] - pair.step_slope);
      pair.energies.push_back(slopes[2 * k + 1] - pair.change_slope);
    }
    pair.step_slope = slopes[2 * k];
    pair.change_slope = slopes[2 * k + 1];
  }
  if (pairs_.size() > kPairsKept) pairs_.pop_front();
}

Vectors QuasiNewton::direction(const Vectors& gradient, const Vectors& preconditioned) {
  learn(gradient, preconditioned);
  last_gradient_ = gradient;
  last_preconditioned_ = preconditioned;

  // The two-loop recursion, on the coefficients of the stored vectors.
  const std::size_t count = pairs_.size();
  const auto curvature = [&](std::size_t older, std::size_t newer) {
    return pairs_[older].curvatures[newer - older];
  };
  const auto energy = [&](std::size_t a, std::size_t b) {
    return pairs_[std::min(a, b)].energies[std::max(a, b) - std::min(a, b)];
  };
  const double scale = count == 0 ? 1 : curvature(count - 1, count - 1) / energy(count - 1, count - 1);
  std::array<double, kPairsKept> alphas{};
  for (std::size_t k = count; k-- > 0;) {
    double slope = pairs_[k].step_slope;
    for (std::size_t j = k + 1; j < count; ++j) slope -= alphas[j] * curvature(k, j);
    alphas[k] = slope / curvature(k, k);
  }
  std::array<double, kPairsKept> step_shares{};
  std::vector<ScaledVectors> terms{{-scale, &preconditioned}};
  for (std::size_t k = 0; k < count; ++k) {
    double slope = scale * pairs_[k].change_slope;
    for (std::size_t j = 0; j < count; ++j) slope -= scale * alphas[j] * energy(k, j);
    for (std::size_t j = 0; j < k; ++j) slope += step_shares[j] * curvature(j, k);
    step_shares[k] = alphas[k] - slope / curvature(k, k);
    terms.push_back({scale * alphas[k], &pairs_[k].preconditioned_change});
    terms.push_back({-step_shares[k], &pairs_[k].step});
  }
  return sumOfScaled(terms);
}

}  // namespace rotascope::detail
