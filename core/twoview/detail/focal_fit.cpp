#include "rotascope/twoview/detail/focal_fit.h"

#include <Eigen/IterativeLinearSolvers>
#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>
#include <set>

#include "rotascope/geometry/eigen.h"
#include "rotascope/support/cancellation.h"
#include "rotascope/support/parallel.h"
#include "rotascope/support/quantile.h"
#include "rotascope/twoview/detail/focal_model.h"

namespace rotascope::twoview {
namespace {

/// The logarithm of the largest factor. Against COLMAP's guess it spans fields of view from 10° to 120°.
constexpr double kWidestLogFactor = 1.5;

/// Unknown 2g is the logarithm of group g's factor, and unknown 2g + 1 what is added to its radial
/// coefficient.
class FocalFit {
 public:
  FocalFit(std::span<const FocalCamera> cameras, std::span<const FocalPair> pairs,
           std::span<const std::size_t> groups, std::span<const FocalEstimate> starts, std::stop_token stop)
      : cameras_(cameras),
        pairs_(pairs),
        groups_(groups),
        pairs_of_(2 * starts.size()),
        poses_(pairs.size()),
        models_(pairs.size()),
        weights_(pairs.size()),
        stop_(std::move(stop)) {
    for (const FocalEstimate& start : starts)
      start_.insert(start_.end(), {std::log(start.factor), start.added_radial});
    values_ = start_;
    for (std::size_t p = 0; p < pairs.size(); ++p) {
      for (const std::size_t unknown : unknownsOf(p)) {
        if (unknown != kKnown && (pairs_of_[unknown].empty() || pairs_of_[unknown].back() != p))
          pairs_of_[unknown].push_back(p);
      }
    }
  }

  std::vector<FocalEstimate> run() && {
    search();
    refine();
    return estimates();
  }

 private:
  static constexpr std::size_t kKnown = SIZE_MAX;

  /// The start counts as a measurement: of the factor to 50%, and of the radial coefficient to 0.1.
  static double weightOfStart(std::size_t unknown) { return unknown % 2 == 0 ? 4 : 100; }

  /// In the order of a FocalModel.
  std::array<std::size_t, 4> unknownsOf(std::size_t p) const {
    const auto of = [&](std::size_t camera, std::size_t which) {
      const bool is_free = cameras_[camera].is_free && (which == 0 || cameras_[camera].fits_radial);
      return is_free ? 2 * groups_[camera] + which : kKnown;
    };
    return {of(pairs_[p].first, 0), of(pairs_[p].first, 1), of(pairs_[p].second, 0), of(pairs_[p].second, 1)};
  }

  /// A pair's entries of a list that has one for each unknown.
  Eigen::Vector4d gathered(std::size_t p, std::span<const double> values) const {
    Eigen::Vector4d own;
    for (int k = 0; const std::size_t unknown : unknownsOf(p))
      own[k++] = unknown == kKnown ? 0 : values[unknown];
    return own;
  }

  /// 1 for each of a pair's parameters that is this unknown.
  Eigen::Vector4d shareOf(std::size_t p, std::size_t unknown) const {
    Eigen::Vector4d share;
    for (int k = 0; const std::size_t own : unknownsOf(p)) share[k++] = own == unknown ? 1 : 0;
    return share;
  }

  /// The Gauss–Newton Hessian of the weighted pairs and the start.
  Eigen::SparseMatrix<double> hessian() const {
    std::vector<Eigen::Triplet<double, std::size_t>> entries;
    for (std::size_t unknown = 0; unknown < values_.size(); ++unknown)
      entries.emplace_back(unknown, unknown, weightOfStart(unknown));
    for (std::size_t p = 0; p < pairs_.size(); ++p) {
      const std::optional<FocalModel>& model = models_[p];
      const std::array<std::size_t, 4> unknowns = unknownsOf(p);
      for (int row = 0; model && row < 4; ++row) {
        for (int column = 0; column < 4; ++column) {
          if (unknowns[row] != kKnown && unknowns[column] != kKnown)
            entries.emplace_back(unknowns[row], unknowns[column], weights_[p] * model->hessian(row, column));
        }
      }
    }
    Eigen::SparseMatrix<double> matrix(values_.size(), values_.size());
    matrix.setFromTriplets(entries.begin(), entries.end());
    return matrix;
  }

  /// Zero if there is no solution.
  static std::vector<double> solved(const Eigen::SparseMatrix<double>& matrix, const Eigen::VectorXd& right) {
    Eigen::ConjugateGradient<Eigen::SparseMatrix<double>, Eigen::Lower | Eigen::Upper> solver(matrix);
    const Eigen::VectorXd solution = solver.setTolerance(1e-8).setMaxIterations(1000).solve(right);
    return solution.allFinite() ? std::vector(solution.begin(), solution.end())
                                : std::vector<double>(right.size());
  }

  /// The sum of `term(p, model)` over an unknown's pairs.
  template <typename Term>
  double sumOver(std::size_t unknown, const Term& term) const {
    double sum = 0;
    for (const std::size_t p : pairs_of_[unknown]) {
      if (const std::optional<FocalModel>& model = models_[p]) sum += term(p, *model);
    }
    return sum;
  }

  std::array<Lens, 2> lensesOf(std::size_t p) const {
    const Eigen::Vector4d own = gathered(p, values_);
    return {cameras_[pairs_[p].first].lens.adjusted(std::exp(own[0]), own[1]),
            cameras_[pairs_[p].second].lens.adjusted(std::exp(own[2]), own[3])};
  }

  Eigen::Matrix3d essentialOf(std::size_t p, const Matrix3& fundamental) const {
    const auto [first, second] = lensesOf(p);
    return toEigen(second.calibration()).transpose() * toEigen(fundamental) * toEigen(first.calibration());
  }

  /// How far the two singular values of a pair's essential matrix are from equal, under a Cauchy loss.
  double inequalityOf(std::size_t p, double usual_gap) const {
    const std::optional<Matrix3>& fundamental = pairs_[p].fundamental;
    if (!fundamental) return 0;
    const Eigen::Matrix3d essential = essentialOf(p, *fundamental);
    const Eigen::Matrix3d gram = essential * essential.transpose() / essential.squaredNorm();
    // ((σ₁² − σ₂²) / (σ₁² + σ₂²))²
    const double squared_gap = std::abs(2 * gram.squaredNorm() - 1);
    return std::isfinite(squared_gap) ? std::log1p(squared_gap / (usual_gap * usual_gap)) : 0;
  }

  /// Moves these factors together to the best of the steps that lie within `reach` of where they are.
  void searchAlong(std::span<const std::size_t> unknowns, std::span<const std::size_t> pairs, double reach,
                   int steps_each_way, double usual_gap) {
    throwIfStopped(stop_);
    std::vector<double> before;
    for (const std::size_t unknown : unknowns) before.push_back(values_[unknown]);
    const auto move = [&](double shift) {
      for (std::size_t k = 0; k < unknowns.size(); ++k) values_[unknowns[k]] = before[k] + shift;
    };
    std::pair best(std::numeric_limits<double>::infinity(), 0.0);
    for (int step = -steps_each_way; step <= steps_each_way; ++step) {
      const double shift = reach * step / steps_each_way;
      move(shift);
      // Where the motion leaves the focal length open, as on an exact orbit, the start stays.
      double cost = 0;
      for (const std::size_t unknown : unknowns) cost += std::pow(values_[unknown] - start_[unknown], 2);
      for (const std::size_t p : pairs) cost += inequalityOf(p, usual_gap);
      best = std::min(best, {cost, shift});
    }
    // A best value beyond the range is no minimum.
    const auto stays_within = [&](double value) { return std::abs(value + best.second) < kWidestLogFactor; };
    move(std::ranges::all_of(before, stays_within) ? best.second : 0);
  }

  /// A pair fixes the ratio of its factors far better than their size. So each factor moves in turn, and then
  /// all together. The loss narrows by stages, or the first factor to move would hold the others.
  void search() {
    // A good pair's singular values differ by about this share.
    constexpr double kUsualGap = 0.01;
    // Over the whole range these are steps of 3%.
    constexpr int kWideSteps = 50;
    constexpr int kNearSteps = 8;
    constexpr int kSweeps = 3;
    std::vector<std::size_t> factors;
    for (std::size_t unknown = 0; unknown < values_.size(); unknown += 2) factors.push_back(unknown);
    std::vector<std::size_t> all_pairs(pairs_.size());
    std::iota(all_pairs.begin(), all_pairs.end(), 0);
    if (factors.size() == 1) return searchAlong(factors, all_pairs, kWidestLogFactor, kWideSteps, kUsualGap);
    for (const double gap : {27 * kUsualGap, 9 * kUsualGap, 3 * kUsualGap, kUsualGap}) {
      for (int sweep = 0; sweep < kSweeps; ++sweep) {
        for (const std::size_t& factor : factors) {
          if (sweep == 0) searchAlong({&factor, 1}, pairs_of_[factor], kWidestLogFactor, kWideSteps, gap);
          searchAlong({&factor, 1}, pairs_of_[factor], gap, kNearSteps, gap);
        }
        searchAlong(factors, all_pairs, kWidestLogFactor, kWideSteps, gap);
      }
    }
  }

  void updateModels(bool seeks_poses) {
    parallelFor(pairs_.size(), [&](std::size_t p) {
      throwIfStopped(stop_);
      const FocalPair& pair = pairs_[p];
      const auto [first, second] = lensesOf(p);
      std::optional<RelativePose>& pose = poses_[p];
      if (seeks_poses) {
        TwoViewProblem problem = twoViewProblem(first, second, pair.matches);
        if (pair.fundamental) problem.essentials.push_back(toMatrix3(essentialOf(p, *pair.fundamental)));
        pose = estimateRelativePose(std::move(problem));
      }
      models_[p].reset();
      if (pose && pose->translation != Vector3()) models_[p] = focalModel(first, second, pair.matches, *pose);
    });
  }

  /// A false pair wants a calibration of its own, so each is weighted down by how hard it pulls.
  void weighPairs() {
    std::vector<double> pulls(pairs_.size());
    std::vector<double> all;
    for (std::size_t p = 0; p < pairs_.size(); ++p) {
      const std::optional<FocalModel>& model = models_[p];
      if (!model) continue;
      for (const std::size_t unknown : unknownsOf(p)) {
        if (unknown == kKnown) continue;
        const Eigen::Vector4d share = shareOf(p, unknown);
        const double curvature = std::abs(share.dot(model->hessian * share)) + 1;
        pulls[p] = std::max(pulls[p], std::pow(share.dot(model->gradient), 2) / curvature);
      }
      all.push_back(pulls[p]);
    }
    // The pulls are χ² values, whose median is near 1 if noise alone causes them. The loss is Cauchy's again.
    const double variance = all.empty() ? 1 : std::max(medianOf(std::move(all)), 1.0);
    for (std::size_t p = 0; p < pairs_.size(); ++p) weights_[p] = 1 / (variance + pulls[p] / (2.4 * 2.4));
  }

  /// The Gauss–Newton step. Returns its largest entry.
  double takeStep() {
    constexpr double kLongestStep = 0.2;
    Eigen::VectorXd downhill(values_.size());
    for (std::size_t unknown = 0; unknown < values_.size(); ++unknown) {
      downhill[unknown] = weightOfStart(unknown) * (start_[unknown] - values_[unknown]) -
                          sumOver(unknown, [&](std::size_t p, const FocalModel& model) {
                            return weights_[p] * shareOf(p, unknown).dot(model.gradient);
                          });
    }
    std::vector<double> steps = solved(hessian(), downhill);
    for (double& step : steps) step = std::clamp(step, -kLongestStep, kLongestStep);
    double longest = 0;
    for (std::size_t unknown = 0; unknown < values_.size(); ++unknown) {
      values_[unknown] = std::clamp(values_[unknown] + steps[unknown], -kWidestLogFactor, kWidestLogFactor);
      longest = std::max(longest, std::abs(steps[unknown]));
    }
    return longest;
  }

  void refine() {
    constexpr int kMostSteps = 15;
    // After a longer step a pair may have a better pose than the one that it followed.
    constexpr double kShortStep = 0.05;
    constexpr double kNegligibleStep = 2e-4;
    double step = 1;
    for (int round = 0; round < kMostSteps && step > kNegligibleStep; ++round) {
      updateModels(step > kShortStep);
      weighPairs();
      step = takeStep();
    }
  }

  /// For each kind, the sum over its pairs of `term(slope)`, where the slope is that of the
  /// pair's weighted cost as all the kind's unknowns move along `direction`.
  template <typename Term>
  std::map<std::size_t, double> sumOverKinds(std::span<const double> direction, const Term& term) const {
    std::map<std::size_t, double> sums;
    for (std::size_t p = 0; p < pairs_.size(); ++p) {
      const std::optional<FocalModel>& model = models_[p];
      if (!model) continue;
      const Eigen::Vector4d slopes = gathered(p, direction).cwiseProduct(model->gradient);
      const std::size_t first = cameras_[pairs_[p].first].kind;
      const std::size_t second = cameras_[pairs_[p].second].kind;
      sums[first] += term(weights_[p] * (first == second ? slopes.sum() : slopes.head<2>().sum()));
      if (first != second) sums[second] += term(weights_[p] * slopes.tail<2>().sum());
    }
    return sums;
  }

  /// The sandwich estimate, and no less than the curvature allows.
  static double errorOf(double curvature, double scatter) {
    return curvature > 0 ? std::sqrt(std::max(curvature, scatter)) / curvature
                         : std::numeric_limits<double>::infinity();
  }

  /// The way in which the factors can grow together at the least cost, with the largest by 1. Where all
  /// cameras look at one point, each pair's matches fit nearly as well all along it.
  std::vector<double> softestDirection(const Eigen::SparseMatrix<double>& curvatures) const {
    Eigen::VectorXd push = Eigen::VectorXd::Zero(values_.size());
    for (std::size_t unknown = 0; unknown < values_.size(); unknown += 2) {
      if (curvatures.coeff(unknown, unknown) > 2 * weightOfStart(unknown)) push[unknown] = 1;
    }
    std::vector<double> direction = solved(curvatures, push);
    double largest = std::numeric_limits<double>::min();
    for (std::size_t unknown = 0; unknown < values_.size(); unknown += 2)
      largest = std::max(largest, std::abs(direction[unknown]));
    for (double& entry : direction) entry /= largest;
    return direction;
  }

  /// For each kind, the error along the direction. On weak pairs the Gauss–Newton Hessian sees curvature in
  /// mere noise, so the slopes are measured, with the factors a little off.
  std::map<std::size_t, double> errorsOfKinds(std::span<const double> direction) {
    constexpr double kOff = 0.03;
    std::map<std::size_t, double> errors =
        sumOverKinds(direction, [](double slope) { return slope * slope; });
    const std::vector<double> best = values_;
    const std::vector<std::optional<RelativePose>> best_poses = poses_;
    std::map<std::size_t, double> curvatures;
    for (const double off : {-kOff, kOff}) {
      for (std::size_t k = 0; k < best.size(); ++k) values_[k] = best[k] + off * direction[k];
      poses_ = best_poses;
      updateModels(false);
      updateModels(false);
      for (const auto& [kind, slope] : sumOverKinds(direction, std::identity()))
        curvatures[kind] += slope / (2 * off);
    }
    for (auto& [kind, scatter] : errors) scatter = errorOf(curvatures[kind], scatter);
    return errors;
  }

  /// With the error that a factor would have if all others were known.
  FocalEstimate estimateOf(std::size_t group, const Eigen::SparseMatrix<double>& curvatures) const {
    const std::size_t focal = 2 * group;
    FocalEstimate found{.factor = std::exp(values_[focal]), .added_radial = values_[focal + 1]};
    const double mixed = curvatures.coeff(focal, focal + 1);
    const double radial_follows = -mixed / curvatures.coeff(focal + 1, focal + 1);
    const double scatter = sumOver(focal, [&](std::size_t p, const FocalModel& model) {
      ++found.pairs;
      const Eigen::Vector4d along = shareOf(p, focal) + radial_follows * shareOf(p, focal + 1);
      return std::pow(weights_[p] * along.dot(model.gradient), 2);
    });
    if (std::abs(values_[focal]) < kWidestLogFactor)
      found.relative_error =
          errorOf(curvatures.coeff(focal, focal) - weightOfStart(focal) + radial_follows * mixed, scatter);
    return found;
  }

  std::vector<FocalEstimate> estimates() {
    const Eigen::SparseMatrix<double> curvatures = hessian();
    std::vector<FocalEstimate> found;
    for (std::size_t group = 0; 2 * group < values_.size(); ++group)
      found.push_back(estimateOf(group, curvatures));
    const std::vector<double> direction = softestDirection(curvatures);
    std::map<std::size_t, std::set<std::size_t>> groups_of_kind;
    for (std::size_t camera = 0; camera < cameras_.size(); ++camera) {
      if (cameras_[camera].is_free) groups_of_kind[cameras_[camera].kind].insert(groups_[camera]);
    }
    for (const auto& [kind, error] : errorsOfKinds(direction)) {
      const std::set<std::size_t>& groups = groups_of_kind[kind];
      double mean = 0;
      for (const std::size_t group : groups) mean += direction[2 * group] / groups.size();
      for (const std::size_t group : groups) {
        FocalEstimate& estimate = found[group];
        // The first argument wins over the NaN of 0 · ∞.
        estimate.error_within_kind =
            std::max(estimate.relative_error, std::abs(direction[2 * group] - mean) * error);
        estimate.relative_error = std::max(estimate.relative_error, std::abs(direction[2 * group]) * error);
      }
    }
    return found;
  }

  std::span<const FocalCamera> cameras_;
  std::span<const FocalPair> pairs_;
  std::span<const std::size_t> groups_;
  std::vector<double> start_;
  std::vector<double> values_;
  std::vector<std::vector<std::size_t>> pairs_of_;
  std::vector<std::optional<RelativePose>> poses_;
  std::vector<std::optional<FocalModel>> models_;
  std::vector<double> weights_;
  std::stop_token stop_;
};

}  // namespace

std::vector<FocalEstimate> fitFocalGroups(std::span<const FocalCamera> cameras,
                                          std::span<const FocalPair> pairs,
                                          std::span<const std::size_t> groups,
                                          std::span<const FocalEstimate> starts,
                                          const std::stop_token& stop) {
  return FocalFit(cameras, pairs, groups, starts, stop).run();
}

}  // namespace rotascope::twoview
