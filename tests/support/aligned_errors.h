#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "rotascope/geometry/rotation.h"

namespace rotascope::test {

struct ErrorsDeg {
  double median = 0;
  double mean = 0;
  double max = 0;
};

/// The errors of a connected graph's cameras after geodesic-L1 alignment, as the literature measures them.
inline ErrorsDeg alignedErrors(const Rotations& rotations, const PartialRotations& reference) {
  Rotations turns;
  for (std::size_t camera = 0; camera < reference.size(); ++camera) {
    if (const auto& truth = reference[camera]) turns.push_back(*truth * rotations[camera].inverse());
  }
  // Weiszfeld's iteration, smoothed at first so that it leaves the turn that it starts from.
  Rotation centre = turns[turns.size() / 2];
  for (int step = 0; step < 60; ++step) {
    Vector3 pull;
    double weight_sum = 0;
    for (const Rotation& turn : turns) {
      const Vector3 toward = (turn * centre.inverse()).axisAngleRad();
      const double weight = 1 / std::max(norm(toward), std::pow(0.7, step));
      pull += weight * toward;
      weight_sum += weight;
    }
    centre = (Rotation::fromAxisAngle((1 / weight_sum) * pull) * centre).normalized();
  }
  std::vector<double> errors;
  for (const Rotation& turn : turns) errors.push_back(toDegrees(angleBetweenRad(turn, centre)));
  std::ranges::sort(errors);
  const std::size_t count = errors.size();
  return {(errors[(count - 1) / 2] + errors[count / 2]) / 2,
          std::accumulate(errors.begin(), errors.end(), 0.0) / static_cast<double>(count), errors.back()};
}

inline ErrorsDeg alignedErrors(const Rotations& rotations, const Rotations& reference) {
  return alignedErrors(rotations, PartialRotations(reference.begin(), reference.end()));
}

}  // namespace rotascope::test
