#pragma once

#include <cmath>
#include <span>

namespace rotascope::detail {

/// How far an edge is from what the others predict: an angle, or a distance.
struct Miss {
  double size = 0;
  /// The variance that a true edge's miss has on each axis, in units of σ²: 1/w + ρ. Infinite on a bridge.
  double variance = 1;
  /// The share of a loop that this miss stands for: the redundancy, or 1 for an edge that was left out.
  double loops = 1;
};

/// Where the misses of false edges fall: uniformly in a space of this dimension and volume.
struct MissSpace {
  int dimension = 3;
  double volume = 1;
  /// Smaller misses count as zero: files are rounded, and so is arithmetic.
  double resolution = 0;
};

/// A graph's misses as a mixture: true edges follow a Student's t, and false ones are uniform. The scale, the
/// weight of the tail and the share of false edges all come from the data.
class MissModel {
 public:
  MissModel() = default;
  MissModel(std::span<const Miss> misses, const MissSpace& space);

  /// σ, for each axis of an edge of weight 1.
  double scale() const { return scale_; }
  /// About the median miss of a true edge of weight 1 whose cameras are known.
  double typicalMiss() const { return std::sqrt(space_.dimension) * scale_; }
  /// The t's degrees of freedom: 1 is Cauchy's tail, and the most is nearly Gauss's.
  int degreesOfFreedom() const { return degrees_of_freedom_; }
  double falseShare() const { return false_share_; }
  /// Whether the misses that pass still spread far wider than the t, so that least squares suits them badly.
  bool isHeavyTailed() const { return heavy_tailed_; }

  /// miss² / (σ² · variance).
  double statistic(const Miss& miss) const;
  /// How much likelier this miss is from a true edge than from a false one.
  double likelihoodRatio(const Miss& miss) const;
  /// Whether the edge is more likely false than true, or misses by more than any of the graph's edges should.
  bool rejects(const Miss& miss) const;
  /// The smallest miss of this variance that is rejected.
  double limit(double variance) const;

 private:
  void setShape(double scale, int degrees_of_freedom);
  void fitScale(std::span<const Miss> sample, double loops);
  void fitTail(std::span<const Miss> sample, std::span<const Miss> misses, double loops);
  /// The probability that the edge is true.
  double posterior(const Miss& miss) const;
  void fitFalseShare(double true_loops, double loops);

  MissSpace space_;
  double scale_ = 1;
  int degrees_of_freedom_ = 4;
  double false_share_ = 0;
  bool heavy_tailed_ = false;
  /// The t's density at zero for a variance of 1, over the uniform density.
  double peak_ratio_ = 1;
  double critical_statistic_ = 0;
};

}  // namespace rotascope::detail
