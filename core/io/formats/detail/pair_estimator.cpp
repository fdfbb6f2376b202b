#include "rotascope/io/formats/detail/pair_estimator.h"

#include <utility>

#include "rotascope/support/parallel.h"

namespace rotascope::io {

void PairEstimator::add(CameraIndex first, CameraIndex second, std::size_t shared_points, double done,
                        std::function<TwoViewProblem()> problem, const std::optional<RelativePose>& known) {
  constexpr std::size_t kBatch = 256;
  if (waiting_.empty()) reading_.job.report("Estimating relative rotations", done);
  waiting_.push_back({first, second, shared_points, std::move(problem), known});
  if (waiting_.size() == kBatch) finish();
}

void PairEstimator::finish() {
  parallelFor(waiting_.size(), [&](std::size_t k) {
    throwIfStopped(reading_.job.stop);
    Pair& pair = waiting_[k];
    const TwoViewProblem problem = pair.problem();
    if (!pair.pose) pair.pose = estimateRelativePose(problem);
    // The rays are a sample of the shared points.
    if (pair.pose && !problem.rays.empty())
      pair.precision = rotationPrecision(*pair.pose, problem) * pair.shared_points / problem.rays.size();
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
    edge.precision = pair.precision;
    reading_.scene.addEdge(edge);
  }
  waiting_.clear();
}

}  // namespace rotascope::io
