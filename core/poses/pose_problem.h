// One component of a pose graph, and the two costs that a descent can lower on it.
// See docs/poses.md, "The method".
#pragma once

#include <stdexcept>

#include "rotascope/duality/cost_and_gradient.h"
#include "rotascope/duality/cost_scale.h"
#include "rotascope/graph/components.h"
#include "rotascope/poses/pose_graph.h"

namespace rotascope::detail {

/// Rotations with the positions that fit them best. The gradient is for the moves R_i ← R_i exp(ω_i): in a
/// camera's own frame the curvature stays the same while far parts of the map swing about.
struct PosePoint : CostAndGradient {
  Rotations rotations;
  Positions positions;
};

/// Of one edge: W, by rows, such that a small miss u of translation and rotation, in the world's frame, costs
/// uᵀ W u.
using EdgeStiffness = std::array<double, 36>;

class PoseProblem;

class PoseCost {
 public:
  PoseCost() = default;
  PoseCost(const PoseCost&) = delete;
  PoseCost& operator=(const PoseCost&) = delete;
  virtual ~PoseCost() = default;

  virtual PoseProblem& problem() = 0;
  /// The positions are corrected from `near`, so that their rounding errors do not add up. Throws Cancelled.
  virtual PosePoint at(Rotations rotations, Positions near) = 0;
  virtual EdgeStiffness stiffnessOf(EdgeIndex e, const Rotations& rotations) const = 0;
};

/// A connected pose graph under the cost that can be proven.
class PoseProblem final : public PoseCost {
 public:
  /// The interrupt and `earlier` are as for a Workspace.
  PoseProblem(const PoseGraph& whole, const Component& component, const FactorLimits& limits,
              const Interrupt& interrupt, const Factors* earlier = nullptr);

  const PoseGraph& poses() const { return poses_; }
  Workspace& workspace() { return workspace_; }
  const CostScale& scale() const { return scale_; }

  PoseProblem& problem() override { return *this; }
  PosePoint at(Rotations rotations, Positions near) override;
  EdgeStiffness stiffnessOf(EdgeIndex e, const Rotations& rotations) const override;

  /// at(), with no positions to start from.
  PosePoint fitted(Rotations rotations);
  double costAt(const Rotations& rotations, const Positions& positions) const;
  /// The translations added up along a spanning tree, which needs no factor.
  Positions chained(const Rotations& rotations) const;

  /// A group of cameras that translations join can move as a whole at no cost, so one camera of each is held.
  const std::vector<CameraIndex>& anchors() const { return anchors_; }
  /// The same with this camera first, in place of its group's anchor.
  std::vector<CameraIndex> anchorsWith(CameraIndex camera) const;
  bool areJoined(CameraIndex a, CameraIndex b) const { return anchor_of_[a] == anchor_of_[b]; }

  /// Only one camera's edges keep the whole map from swinging about it. This is their weight over the map's
  /// inertia, which is about the most that the smallest eigenvalue of a scaled matrix can be.
  double swingStiffness(CameraIndex held, const Positions& positions) const;
  /// Held still, a firm camera near the middle leaves the others the least room to swing.
  CameraIndex firmestCamera(const Positions& positions) const;
  /// Whether that stiffness is lost in rounding errors, as on a trajectory of some hundred thousand poses.
  bool isTooSoft(const Positions& positions) const;

  /// Solves with the Laplacian of τ, for columns that sum to zero over each group. Needs
  /// workspace().canFactor(1).
  Vectors solveLaplacian(Vectors right_sides);

 private:
  PoseGraph poses_;
  Workspace workspace_;
  CostScale scale_;
  std::vector<CameraIndex> anchors_;
  std::vector<CameraIndex> anchor_of_;
  std::optional<Cholesky<1>> laplacian_;
};

inline Vector3 rowOf(const Vectors& vectors, std::size_t row) {
  return {vectors[row][0], vectors[row][1], vectors[row][2]};
}

inline void addToRow(Vectors& vectors, std::size_t row, const Vector3& term) {
  vectors[row][0] += term.x;
  vectors[row][1] += term.y;
  vectors[row][2] += term.z;
}

/// Turns the poses so that the first has the identity. A planar graph's then lie in the plane that its solver
/// works in.
void turnFirstToIdentity(Rotations& rotations, std::span<Vector3> positions = {});

/// From the world's frame into each camera's own.
void turnIntoOwnFrames(Vectors& gradient, const Rotations& rotations);

/// Factors a matrix that is at least semidefinite, with as heavy a diagonal as rounding errors call for.
template <int B>
void factorSemidefinite(Cholesky<B>& factor, BlockMatrix<B>& matrix, const Interrupt& interrupt) {
  for (auto& block : matrix.diagonal) {
    // Nothing measures such an unknown, so nothing moves it.
    for (int k = 0; k < B; ++k) block[k * (B + 1)] += block[k * (B + 1)] > 0 ? 0 : 1;
  }
  for (double excess = 1e-14; !factor.factor(matrix, 0, NegativePivots::None, interrupt); excess *= 100) {
    if (excess > 1e20) throw std::invalid_argument("the poses or their weights are out of range");
    for (auto& block : matrix.diagonal) {
      for (int k = 0; k < B; ++k) block[k * (B + 1)] *= 1 + excess;
    }
  }
}

}  // namespace rotascope::detail
