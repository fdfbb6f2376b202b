#pragma once

#include <functional>
#include <vector>

#include "rotascope/io/detail/codec.h"
#include "rotascope/twoview/relative_pose.h"

namespace rotascope::io {

/// Turns pairs of images into edges on all cores. The edges keep the order in which the pairs were added.
class PairEstimator {
 public:
  explicit PairEstimator(const Reading& reading) : reading_(reading) {}

  /// `problem` is called later, on any thread. A `known` pose is kept, and the rays, if there are any, only
  /// give its precision. `done` is the share of the file that has been added.
  void add(CameraIndex first, CameraIndex second, std::size_t shared_points, double done,
           std::function<TwoViewProblem()> problem, const std::optional<RelativePose>& known = {});
  void finish();

  /// The step through a pair's matches that leaves enough of them.
  static std::size_t stride(std::size_t matches) { return 1 + matches / (TwoViewProblem::kEnoughRays + 1); }

 private:
  struct Pair {
    CameraIndex first = 0;
    CameraIndex second = 0;
    std::size_t shared_points = 0;
    std::function<TwoViewProblem()> problem;
    std::optional<RelativePose> pose;
    std::optional<double> precision;
  };

  const Reading& reading_;
  std::vector<Pair> waiting_;
};

}  // namespace rotascope::io
