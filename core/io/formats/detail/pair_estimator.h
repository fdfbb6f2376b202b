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

  /// `estimate` is called later, on any thread. `done` is the share of the file that has been added.
  void add(CameraIndex first, CameraIndex second, std::size_t shared_points, double done,
           std::function<std::optional<RelativePose>()> estimate);
  void finish();

  /// COLMAP's four pixels, within what is sensible for any calibration.
  static double maxErrorRad(double first_focal_px, double second_focal_px);
  /// The step through a pair's matches that leaves enough of them.
  static std::size_t stride(std::size_t matches) { return 1 + matches / (TwoViewProblem::kEnoughRays + 1); }

 private:
  struct Pair {
    CameraIndex first = 0;
    CameraIndex second = 0;
    std::size_t shared_points = 0;
    std::function<std::optional<RelativePose>()> estimate;
    std::optional<RelativePose> pose;
  };

  const Reading& reading_;
  std::vector<Pair> waiting_;
};

}  // namespace rotascope::io
