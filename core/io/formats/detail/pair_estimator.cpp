#include "rotascope/io/formats/detail/pair_estimator.h"

#include <algorithm>
#include <utility>

#include "rotascope/support/parallel.h"

namespace rotascope::io {

void PairEstimator::add(CameraIndex first, CameraIndex second, std::size_t shared_points, double done,
                        std::function<std::optional<RelativePose>()> estimate) {
  constexpr std::size_t kBatch = 256;
  if (waiting_.empty()) reading_.job.report("Estimating relative rotations", done);
  waiting_.push_back({first, second, shared_points, std::move(estimate)});
  if (waiting_.size() == kBatch) finish();
}

void PairEstimator::finish() {
  parallelFor(waiting_.size(), [&](std::size_t k) {
    throwIfStopped(reading_.job.stop);
    waiting_[k].pose = waiting_[k].estimate();
  });
  reading_.scene.setScaleless();
  for (const Pair& pair : waiting_) {
    if (!pair.pose) {
      reading_.warnings.count({"Skipped", "pair", "whose matches fit no relative pose"});
      continue;
    }
    EdgeRecord edge = EdgeRecord::fromRelativePose(pair.first, pair.second, pair.pose->second_from_first,
                                                   pair.pose->translation);
    edge.weight = pair.shared_points;
    reading_.scene.addEdge(edge);
  }
  waiting_.clear();
}

double PairEstimator::maxErrorRad(double first_focal_px, double second_focal_px) {
  return std::clamp(2 / first_focal_px + 2 / second_focal_px, 1e-4, 0.02);
}

}  // namespace rotascope::io
