// The Gauss–Newton matrix of a cost of poses. For source files only: Eigen is slow to compile.
// See docs/poses.md, "The method".
#pragma once

#include "rotascope/poses/information.h"
#include "rotascope/poses/pose_problem.h"

namespace rotascope::detail {

/// The unknowns of a camera among its move and its turn, in the world's frame: all six, or x, y and the turn
/// about z.
template <int B>
constexpr int axisOf(int unknown) {
  return B == 3 && unknown == 2 ? 5 : unknown;
}

template <int B>
using PoseBlock = Eigen::Matrix<double, B, B, Eigen::RowMajor>;

/// An edge near a point. Moves x of its cameras change its miss by x_j − carry · x_i.
template <int B>
struct LinearEdge {
  LinearEdge(const PoseCost& cost, EdgeIndex e, const Rotations& rotations, const Vector3& lever)
      : carry(PoseBlock<B>::Identity()) {
    const EdgeStiffness full = cost.stiffnessOf(e, rotations);
    for (int k = 0; k < B * B; ++k) stiffness(k / B, k % B) = full[6 * axisOf<B>(k / B) + axisOf<B>(k % B)];
    // A turn ω of camera i carries camera j along by ω × lever.
    if constexpr (B == 3) {
      carry.col(2) << -lever.y, lever.x, 1;
    } else {
      carry.template topRightCorner<3, 3>() << 0, lever.z, -lever.y, -lever.z, 0, lever.x, lever.y, -lever.x,
          0;
    }
  }

  PoseBlock<B> stiffness;
  PoseBlock<B> carry;
};

/// Factors Jᵀ W J, with the anchors held in place and the first of them in its turn too. Throws Cancelled.
template <int B>
void factorGaussNewton(PoseCost& cost, const Rotations& rotations, const Positions& positions,
                       std::span<const CameraIndex> anchors, Cholesky<B>& factor);

}  // namespace rotascope::detail
