#pragma once

#include <rotascope/graph/camera_graph.h>

namespace release_1_0 {

inline rotascope::Rotation turnAboutZ(double angle_deg) {
  return rotascope::Rotation::fromAxisAngle({0, 0, rotascope::toRadians(angle_deg)});
}

/// Three cameras a third of a turn apart, with each turn measured 2° too large.
inline rotascope::CameraGraph triangle() {
  return {3, {{0, 1, turnAboutZ(122)}, {1, 2, turnAboutZ(122)}, {2, 0, turnAboutZ(122)}}};
}

inline rotascope::Rotations triangleOptimum() {
  return {turnAboutZ(0), turnAboutZ(120), turnAboutZ(240)};
}

/// Three residuals of 2° cost 3 · 8 sin²(1°).
constexpr double kTriangleCost = 0.0073100758;

inline bool near(double a, double b) {
  return std::abs(a - b) < 1e-6;
}

}  // namespace release_1_0
