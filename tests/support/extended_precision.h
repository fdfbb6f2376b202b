#pragma once

#include <Eigen/Geometry>
#include <span>

#include "rotascope/graph/camera_graph.h"

// The definitions in long double, whose errors are at most 1/2048 of the library's.
namespace rotascope::test {

using Exact = long double;
using ExactRotation = Eigen::Quaternion<Exact>;

inline ExactRotation exactly(const Rotation& r) {
  return ExactRotation(r.w, r.x, r.y, r.z).normalized();
}

inline std::vector<ExactRotation> exactly(std::span<const Rotation> rotations) {
  std::vector<ExactRotation> all;
  for (const Rotation& rotation : rotations) all.push_back(exactly(rotation));
  return all;
}

inline ExactRotation exactResidual(const Edge& edge, const std::vector<ExactRotation>& at) {
  return at[edge.i] * exactly(edge.i_from_j) * at[edge.j].conjugate();
}

inline Exact exactCost(const CameraGraph& graph, const std::vector<ExactRotation>& at) {
  Exact cost = 0;
  for (const Edge& edge : graph.edges())
    cost += 8 * edge.weight * exactResidual(edge, at).vec().squaredNorm();
  return cost;
}

}  // namespace rotascope::test
