// The statistical test of docs/consistency.md, "Which edges are suspect".

#include "rotascope/consistency/detail/miss_model.h"

#include <algorithm>
#include <array>
#include <boost/math/distributions/fisher_f.hpp>
#include <cmath>
#include <numbers>
#include <numeric>
#include <vector>

namespace rotascope::detail {
namespace {

/// The chance that a clean graph has any suspect, if its tail is as fitted.
constexpr double kFalseAlarmRate = 0.01;
/// Before any data, as if this many of one loop were false.
constexpr double kPriorFalseLoops = 0.05;
/// The fit reads at most this many misses, which fixes σ to 3%.
constexpr std::size_t kMostSampled = 600;
/// The other tails to choose from. Even the lightest is heavier than Gauss's, as no real noise is that light.
constexpr std::array kLighterTails{6, 8, 12, 16};
/// The heaviest tail that is still called noise, and the choice where there are too few loops to tell.
constexpr int kDefaultTail = 4;
constexpr double kLoopsToFitTail = 100;
constexpr double kLoopsToSeeTail = 20;
/// The t is matched at these two quantiles. Lower ones say little about the tail: exact edges and the paper's
/// noise both crowd near zero.
constexpr double kLowQuantile = 0.8;
constexpr double kHighQuantile = 0.97;

/// The statistic that a true edge exceeds with this probability.
double statisticExceededWith(double probability, int dimension, int degrees_of_freedom) {
  using Policy = boost::math::policies::policy<boost::math::policies::promote_double<false>,
                                               boost::math::policies::digits10<5>>;
  const boost::math::fisher_f_distribution<double, Policy> ratio(dimension, degrees_of_freedom);
  return dimension * quantile(complement(ratio, probability));
}

/// base^(halves / 2), far faster than std::pow.
double halfPower(double base, int halves) {
  double result = halves % 2 == 1 ? std::sqrt(base) : 1;
  for (int exponent = halves / 2; exponent > 0; exponent /= 2, base *= base) {
    if (exponent % 2 == 1) result *= base;
  }
  return result;
}

double loopsIn(std::span<const Miss> misses) {
  double loops = 0;
  for (const Miss& miss : misses) loops += miss.loops;
  return loops;
}

/// Misses at even steps of the loops that they stand for.
std::vector<Miss> sampleByLoops(std::span<const Miss> misses, double loops) {
  const double step = loops / std::min<double>(kMostSampled, 8 * std::ceil(loops));
  std::vector<Miss> sample;
  double passed = step / 2;
  for (const Miss& miss : misses) {
    passed += miss.loops;
    if (passed < step) continue;
    const double steps = std::floor(passed / step);
    passed -= steps * step;
    sample.push_back({miss.size, miss.variance, steps * step});
  }
  return sample;
}

/// The index at which the weights, added up in order, reach this share of their sum.
std::size_t indexAtShare(std::span<const double> weights, double share) {
  double left = share * std::accumulate(weights.begin(), weights.end(), 0.0);
  std::size_t index = 0;
  while (index + 1 < weights.size() && (left -= weights[index]) > 0) ++index;
  return index;
}

}  // namespace

MissModel::MissModel(std::span<const Miss> misses, const MissSpace& space) : space_(space) {
  const double loops = loopsIn(misses);
  setShape(1, kDefaultTail);
  critical_statistic_ = std::numeric_limits<double>::infinity();
  if (loops < 0.5) return;
  std::vector<Miss> sample = sampleByLoops(misses, loops);
  std::ranges::sort(sample, {}, [this](const Miss& miss) { return statistic(miss); });
  // Edges in series are one test, and a graph of r loops has fewer than 3r such series.
  const double tests = std::min(static_cast<double>(misses.size()), 3 * loops);
  const auto critical = [&] {
    return statisticExceededWith(kFalseAlarmRate / tests, space.dimension, degrees_of_freedom_);
  };
  critical_statistic_ = critical();
  fitScale(sample, loops);
  fitTail(sample, misses, loops);
  if (degrees_of_freedom_ != kDefaultTail) critical_statistic_ = critical();
}

void MissModel::setShape(double scale, int degrees_of_freedom) {
  scale_ = std::max(scale, space_.resolution);
  degrees_of_freedom_ = degrees_of_freedom;
  const double freedom = degrees_of_freedom;
  peak_ratio_ = space_.volume * std::tgamma((freedom + space_.dimension) / 2) / std::tgamma(freedom / 2) /
                halfPower(freedom * std::numbers::pi * scale_ * scale_, space_.dimension);
}

double MissModel::statistic(const Miss& miss) const {
  const double size = std::max(miss.size - space_.resolution, 0.0);
  return size * size / (scale_ * scale_ * miss.variance);
}

double MissModel::likelihoodRatio(const Miss& miss) const {
  const double root_volume = halfPower(miss.variance, space_.dimension);
  const double falloff =
      halfPower(1 + statistic(miss) / degrees_of_freedom_, degrees_of_freedom_ + space_.dimension);
  // A t that is wider than the space wraps around it, and tends to the uniform density.
  const double peak = peak_ratio_ / root_volume;
  return peak / falloff + 1 / halfPower(1 + peak, 4);
}

double MissModel::posterior(const Miss& miss) const {
  if (statistic(miss) > critical_statistic_) return 0;
  const double if_true = (1 - false_share_) * likelihoodRatio(miss);
  return if_true / (if_true + false_share_);
}

bool MissModel::rejects(const Miss& miss) const {
  return posterior(miss) < 0.5;
}

double MissModel::limit(double variance) const {
  const double peak_odds =
      peak_ratio_ / halfPower(variance, space_.dimension) * (1 - false_share_) / false_share_;
  const double even_odds =
      degrees_of_freedom_ * (std::pow(peak_odds, 2.0 / (degrees_of_freedom_ + space_.dimension)) - 1);
  return space_.resolution + scale_ * std::sqrt(variance * std::clamp(even_odds, 1.0, critical_statistic_));
}

void MissModel::fitFalseShare(double true_loops, double loops) {
  false_share_ = (std::max(loops - true_loops, 0.0) + kPriorFalseLoops) / (loops + 1);
}

// Maximum likelihood by expectation–maximisation. Where some edges are exact, the likelihood has a spurious
// peak at σ = 0, so the search starts at the largest σ that explains the misses well and takes the next peak.
void MissModel::fitScale(std::span<const Miss> sample, double loops) {
  constexpr std::array kStartShares{0.6, 0.3, 0.15, 0.07, 0.03, 0.01};
  constexpr int kMaxIterations = 30;
  const int dimension = space_.dimension;
  std::vector<double> weights;
  for (const Miss& miss : sample) weights.push_back(miss.loops);
  std::array<double, kStartShares.size()> scales{};
  std::array<double, kStartShares.size()> gains{};
  for (std::size_t k = 0; k < scales.size(); ++k) {
    setShape(scale_ * std::sqrt(statistic(sample[indexAtShare(weights, kStartShares[k])]) / dimension),
             kDefaultTail);
    scales[k] = scale_;
    const double true_share = std::min(2 * kStartShares[k], 0.9);
    for (const Miss& miss : sample)
      gains[k] += miss.loops * std::log(true_share * likelihoodRatio(miss) + 1 - true_share);
  }
  const double best_gain = std::ranges::max(gains);
  std::size_t start = 0;
  while (best_gain > 0 && gains[start] < best_gain / 3) ++start;
  setShape(scales[start], kDefaultTail);
  false_share_ = 1 - std::min(2 * kStartShares[start], 0.9);

  for (int iteration = 0; iteration < kMaxIterations; ++iteration) {
    double true_loops = 0;
    double weighted_statistics = 0;
    double weight_sum = 0;
    for (const Miss& miss : sample) {
      const double share = miss.loops * posterior(miss);
      const double weight = share / (kDefaultTail + statistic(miss));
      true_loops += share;
      weighted_statistics += weight * statistic(miss);
      weight_sum += weight;
    }
    if (weight_sum == 0) break;
    const double last_scale = scale_;
    const double last_share = false_share_;
    setShape(scale_ * std::sqrt(weighted_statistics / (dimension * weight_sum)), kDefaultTail);
    fitFalseShare(true_loops, loops);
    if (std::abs(scale_ / last_scale - 1) < 0.01 && std::abs(false_share_ - last_share) < 0.003) break;
  }
}

void MissModel::fitTail(std::span<const Miss> sample, std::span<const Miss> misses, double loops) {
  struct Quantiles {
    double median = 0;
    double low = 0;
    double high = 0;
  };
  const double true_loops = (1 - false_share_) * loops;
  // A σ from few loops is itself uncertain, which makes the tail heavier.
  const int default_tail = std::clamp(static_cast<int>(true_loops / 3), 1, kDefaultTail);
  if (true_loops < kLoopsToSeeTail) return setShape(scale_, default_tail);
  const auto expected_of = [&](int tail) {
    const auto at = [&](double share) { return statisticExceededWith(1 - share, space_.dimension, tail); };
    return Quantiles{at(0.5), at(kLowQuantile), at(kHighQuantile)};
  };
  std::vector<double> weights(sample.size());
  std::ranges::transform(sample, weights.begin(),
                         [this](const Miss& miss) { return miss.loops * posterior(miss); });
  const auto at = [&](double share) { return statistic(sample[indexAtShare(weights, share)]); };
  const Quantiles found{at(0.5), at(kLowQuantile), at(kHighQuantile)};
  const Quantiles usual = expected_of(kDefaultTail);
  heavy_tailed_ = found.high * usual.median > 2 * usual.high * found.median;
  // A heavy tail is cut off at the limit, and would look light out there.
  if (true_loops < kLoopsToFitTail || heavy_tailed_) return;
  const double usual_scale = scale_;
  // The far tail is what matters, and a large graph shows it: Gaussian noise that differs between the axes
  // looks heavy nearby, and light out there. Only the far end of the misses is looked at again.
  constexpr double kLoopsInFarTail = 10;
  constexpr double kMostInFarTail = 16;  // two standard deviations more
  std::vector<std::pair<double, double>> far_statistics;
  for (const Miss& miss : misses) {
    if (const double own = statistic(miss); own > found.high && !rejects(miss))
      far_statistics.emplace_back(own, miss.loops);
  }
  // The lightest tail that reaches as far as the data do.
  for (const int tail : kLighterTails) {
    const Quantiles expected = expected_of(tail);
    const double unit = found.low / expected.low;
    const double far = unit * statisticExceededWith(kLoopsInFarTail / true_loops, space_.dimension, tail);
    double loops_beyond = 0;
    for (const auto& [own, own_loops] : far_statistics) loops_beyond += own > far ? own_loops : 0;
    if (unit * expected.high < found.high && (far < found.high || loops_beyond > kMostInFarTail)) return;
    setShape(usual_scale * std::sqrt(unit), tail);
  }
}

}  // namespace rotascope::detail
