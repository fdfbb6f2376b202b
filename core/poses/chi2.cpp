// g2o's error of an edge is the translation and the quaternion's vector part of Z⁻¹ X_i⁻¹ X_j.
// See docs/poses.md, "Refining to χ²".
#include "rotascope/poses/chi2.h"

#include <Eigen/Eigenvalues>
#include <numeric>

#include "rotascope/geometry/eigen.h"
#include "rotascope/linalg/block_views.h"
#include "rotascope/poses/information.h"

namespace rotascope {
namespace {

using Vector6d = Eigen::Matrix<double, 6, 1>;

class EdgeError {
 public:
  EdgeError(const PoseGraph& poses, EdgeIndex e, std::span<const Rotation> rotations)
      : edge_(poses.graph.edges()[e]), of_angle_(poses.information_is_of_angle) {
    const Rotation& measured = poses.file_rotations.empty() ? edge_.i_from_j : poses.file_rotations[e];
    error_from_world_ = (rotations[edge_.i] * measured).inverse();
    predicted_ = rotations[edge_.i] * poses.edges[e].translation;
    turn_ = error_from_world_ * rotations[edge_.j];
    if (turn_.w < 0) turn_ = {-turn_.w, -turn_.x, -turn_.y, -turn_.z};
  }

  Vector6d at(std::span<const Vector3> positions) const {
    Vector6d error;
    error << toEigen(error_from_world_ * (positions[edge_.j] - positions[edge_.i] - predicted_)),
        toEigen(of_angle_ ? turn_.axisAngleRad() : Vector3{turn_.x, turn_.y, turn_.z});
    return error;
  }

  /// How the error follows a move and a turn of camera j, in the world's frame.
  Eigen::Matrix3d byMove() const { return toEigen(error_from_world_); }
  Eigen::Matrix3d byTurn() const {
    if (of_angle_) return byMove();
    Eigen::Matrix3d of_quaternion;
    of_quaternion << turn_.w, turn_.z, -turn_.y, -turn_.z, turn_.w, turn_.x, turn_.y, -turn_.x, turn_.w;
    return of_quaternion * byMove() / 2;
  }

 private:
  const Edge& edge_;
  bool of_angle_;
  Rotation error_from_world_;
  Vector3 predicted_;
  Rotation turn_;
};

Information withoutNegativePart(const Information& information) {
  const Matrix6d matrix = matrixOf(information);
  if (matrix.llt().info() == Eigen::Success) return information;
  const Eigen::SelfAdjointEigenSolver<Matrix6d> modes(matrix);
  if (modes.eigenvalues()[0] >= 0) return information;
  return informationOf(modes.eigenvectors() * modes.eigenvalues().cwiseMax(0).asDiagonal() *
                       modes.eigenvectors().transpose());
}

}  // namespace

std::vector<double> edgeChi2s(const PoseGraph& poses, std::span<const Rotation> world_from_camera,
                              std::span<const Vector3> positions) {
  std::vector<double> terms(poses.edges.size());
  for (EdgeIndex e = 0; e < terms.size(); ++e) {
    const Vector6d error = EdgeError(poses, e, world_from_camera).at(positions);
    terms[e] = error.dot(matrixOf(poses.information_table[poses.edges[e].information]) * error);
  }
  return terms;
}

double chi2Of(const PoseGraph& poses, std::span<const Rotation> world_from_camera,
              std::span<const Vector3> positions) {
  const std::vector<double> terms = edgeChi2s(poses, world_from_camera, positions);
  return std::accumulate(terms.begin(), terms.end(), 0.0);
}

namespace detail {

Chi2Cost::Chi2Cost(PoseProblem& problem) : problem_(problem), factor_(problem.workspace().newFactor<3>()) {
  for (const Information& information : problem.poses().information_table)
    semidefinite_.push_back(withoutNegativePart(information));
}

PosePoint Chi2Cost::at(Rotations rotations, Positions near) {
  const PoseGraph& poses = problem_.poses();
  PosePoint point{{.gradient = Vectors(near.size(), 3)}, std::move(rotations), std::move(near)};
  Positions& positions = point.positions;
  BlockMatrix<3> matrix(problem_.workspace().pattern());
  Vectors pulls(3 * positions.size(), 1);
  for (EdgeIndex e = 0; const auto [i, j] : matrix.pattern.pairs()) {
    const EdgeError error(poses, e, point.rotations);
    const Matrix6d information = matrixOf(semidefinite_[poses.edges[e].information]);
    const Eigen::Matrix3d by_move = error.byMove();
    const Eigen::Matrix3d stiffness = by_move.transpose() * information.topLeftCorner<3, 3>() * by_move;
    const Eigen::Vector3d pull = by_move.transpose() * (information.topRows<3>() * error.at(positions));
    asMatrix(matrix.diagonal[i]) += stiffness;
    asMatrix(matrix.diagonal[j]) += stiffness;
    asMatrix(matrix.couplings[e++]) = -stiffness;
    for (int k = 0; k < 3; ++k) {
      pulls[3 * i + k][0] += pull[k];
      pulls[3 * j + k][0] -= pull[k];
    }
  }
  // The other groups may be tied to this one along some axes, which τ does not count.
  asMatrix(matrix.diagonal[problem_.anchors()[0]]).diagonal() *= 2;
  factorSemidefinite(factor_, matrix, problem_.workspace().interrupt());
  const Vectors moves = factor_.solve(std::move(pulls));
  for (std::size_t camera = 0; camera < positions.size(); ++camera)
    positions[camera] +=
        Vector3{moves[3 * camera][0], moves[3 * camera + 1][0], poses.planar ? 0 : moves[3 * camera + 2][0]};

  for (EdgeIndex e = 0; const auto [i, j] : matrix.pattern.pairs()) {
    const EdgeError error(poses, e, point.rotations);
    const Vector6d value = error.at(positions);
    const Vector6d weighted = matrixOf(semidefinite_[poses.edges[e++].information]) * value;
    point.cost += value.dot(weighted);
    const Vector3 force = toVector3(2 * error.byMove().transpose() * weighted.head<3>());
    const Vector3 torque = toVector3(2 * error.byTurn().transpose() * weighted.tail<3>());
    addToRow(point.gradient, j, torque);
    addToRow(point.gradient, i, cross(force, positions[j] - positions[i]) - torque);
  }
  turnIntoOwnFrames(point.gradient, point.rotations);
  return point;
}

EdgeStiffness Chi2Cost::stiffnessOf(EdgeIndex e, const Rotations& rotations) const {
  const EdgeError error(problem_.poses(), e, rotations);
  Matrix6d jacobian = Matrix6d::Zero();
  jacobian.topLeftCorner<3, 3>() = error.byMove();
  jacobian.bottomRightCorner<3, 3>() = error.byTurn();
  EdgeStiffness stiffness{};
  Eigen::Map<Matrix6d>(stiffness.data()) =
      jacobian.transpose() * matrixOf(semidefinite_[problem_.poses().edges[e].information]) * jacobian;
  return stiffness;
}

}  // namespace detail
}  // namespace rotascope
