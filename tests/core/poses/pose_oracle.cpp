#include "tests/core/poses/pose_oracle.h"

#include <Eigen/Eigenvalues>

#include "rotascope/geometry/random.h"

namespace rotascope::test {
namespace {

using ExactVector = Eigen::Matrix<Exact, 3, 1>;
using ExactPose = Eigen::Transform<Exact, 3, Eigen::Isometry>;

ExactVector exactVector(const Vector3& v) {
  return {v.x, v.y, v.z};
}

std::vector<ExactPose> exactPoses(const Rotations& rotations, const Positions& positions) {
  std::vector<ExactPose> all;
  for (std::size_t k = 0; k < rotations.size(); ++k)
    all.emplace_back(Eigen::Translation<Exact, 3>(exactVector(positions[k])) * exactly(rotations[k]));
  return all;
}

/// Twelve weighted residuals for each edge. `jacobian`, unless it is null, gets their derivatives.
ExactMatrix residualsOf(const PoseGraph& poses, const std::vector<ExactPose>& at,
                        ExactMatrix* jacobian = nullptr) {
  ExactMatrix residuals(12 * poses.edges.size(), 1);
  if (jacobian != nullptr) jacobian->setZero(residuals.rows(), 6 * std::ssize(at));
  for (int e = 0; const Edge& edge : poses.graph.edges()) {
    const Exact kappa = std::sqrt(Exact{edge.weight});
    const Exact tau = std::sqrt(Exact{poses.edges[e].translation_weight});
    Eigen::Matrix<Exact, 3, 4> from_i;
    from_i << kappa * at[edge.i].linear() * exactly(edge.i_from_j).toRotationMatrix(),
        tau * at[edge.i].linear() * exactVector(poses.edges[e].translation);
    Eigen::Matrix<Exact, 3, 4> from_j;
    from_j << kappa * at[edge.j].linear(), tau * (at[edge.j].translation() - at[edge.i].translation());
    residuals.middleRows(12 * e, 12) = (from_i - from_j).reshaped();
    from_j.col(3).setZero();
    for (int k = 0; jacobian != nullptr && k < 3; ++k) {
      (*jacobian)(12 * e + 9 + k, 6 * edge.i + k) = tau;
      (*jacobian)(12 * e + 9 + k, 6 * edge.j + k) = -tau;
      jacobian->block(12 * e, 6 * edge.i + 3 + k, 12, 1) =
          -from_i.colwise().cross(ExactVector::Unit(k)).reshaped();
      jacobian->block(12 * e, 6 * edge.j + 3 + k, 12, 1) =
          from_j.colwise().cross(ExactVector::Unit(k)).reshaped();
    }
    ++e;
  }
  return residuals;
}

}  // namespace

PoseSample::PoseSample(const PoseRecipe& recipe) {
  Random random(recipe.seed);
  const auto shake = [&](double size) {
    const Vector3 v{size * random.normal(), size * random.normal(), size * random.normal()};
    return recipe.planar ? Vector3{v.x, v.y, 0} : v;
  };
  const auto turn = [&](double size_rad) {
    return recipe.planar ? Rotation::fromAxisAngle({0, 0, size_rad * random.normal()})
                         : random.noise(size_rad);
  };
  const auto weight = [&] { return std::pow(10, recipe.decades * (random.uniform() - 0.5)); };
  for (int k = 0; k < recipe.cameras; ++k) {
    const Rotation heading = Rotation::fromAxisAngle({0, 0, toRadians(360) * k / recipe.cameras});
    rotations.push_back((heading * turn(0.3)).normalized());
    positions.push_back(heading * Vector3{recipe.radius, 0, 0} + shake(0.05 * recipe.radius));
  }
  std::vector<Edge> edges;
  for (int k = 0; k < recipe.cameras + recipe.chords; ++k) {
    const CameraIndex i = k % recipe.cameras;
    const CameraIndex j =
        (i + 1 + (k < recipe.cameras ? 0 : random.below(recipe.cameras - 1))) % recipe.cameras;
    edges.push_back({i, j, rotations[i].inverse() * rotations[j] * turn(recipe.noise), weight()});
    poses.edges.push_back(
        {rotations[i].inverse() * (positions[j] - positions[i]) + shake(recipe.noise * recipe.radius),
         weight()});
  }
  poses.graph = CameraGraph(recipe.cameras, std::move(edges));
  poses.information_table = {{1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1, 0, 1}};
  poses.planar = recipe.planar;
}

Exact exactPoseCost(const PoseGraph& poses, const Rotations& rotations, const Positions& positions) {
  return residualsOf(poses, exactPoses(rotations, positions)).squaredNorm();
}

Exact exactLocalMinimum(const PoseGraph& poses, const Rotations& rotations, const Positions& positions) {
  std::vector<ExactPose> at = exactPoses(rotations, positions);
  Exact damping = 1e-12;
  for (int step = 0; step < 25; ++step) {
    ExactMatrix jacobian;
    const ExactMatrix residuals = residualsOf(poses, at, &jacobian);
    ExactMatrix normal = jacobian.transpose() * jacobian;
    normal.diagonal() *= 1 + damping;
    const ExactMatrix move = normal.ldlt().solve(-jacobian.transpose() * residuals);
    std::vector<ExactPose> next = at;
    for (int k = 0; k < std::ssize(at); ++k) {
      ExactVector omega = move.middleRows(6 * k + 3, 3);
      if (poses.planar) omega.head<2>().setZero();
      next[k].translation() += move.middleRows(6 * k, 3);
      next[k].linear() =
          ExactRotation(1, omega.x() / 2, omega.y() / 2, omega.z() / 2).normalized() * at[k].linear();
    }
    const Exact saving = residuals.squaredNorm() - residualsOf(poses, next).squaredNorm();
    if (saving > 0) at = next;
    if (std::abs(saving) < 1e-13 * residuals.squaredNorm()) break;
    damping = saving > 0 ? std::max<Exact>(damping / 100, 1e-16) : 1000 * damping;
  }
  return residualsOf(poses, at).squaredNorm();
}

ExactMatrix exactPoseMatrix(const PoseGraph& poses) {
  const int d = poses.planar ? 2 : 3;
  const auto size = static_cast<Eigen::Index>(4 * poses.graph.cameraCount());
  ExactMatrix matrix = ExactMatrix::Zero(size, size);
  for (std::size_t e = 0; const Edge& edge : poses.graph.edges()) {
    const PoseEdge& step = poses.edges[e++];
    ExactMatrix residual = ExactMatrix::Zero(4, size);
    residual.middleCols(4 * edge.j, 4).setIdentity();
    residual.block(d, 4 * edge.i + d, 4 - d, 4 - d).diagonal().setConstant(-1);
    residual.block(0, 4 * edge.i, d, d) =
        -exactly(edge.i_from_j).toRotationMatrix().transpose().topLeftCorner(d, d);
    residual.block(d, 4 * edge.i, 1, d) = -exactVector(step.translation).head(d).transpose();
    if (poses.planar) residual.block(3, 4 * edge.i, 1, 2) << step.translation.y, -step.translation.x;
    residual.topRows(d) *= std::sqrt(Exact{edge.weight});
    residual.bottomRows(4 - d) *= std::sqrt(Exact{step.translation_weight} / (4 - d));
    matrix += residual.transpose() * residual;
  }
  return matrix;
}

ExactMatrix exactPoseRows(bool planar, const Rotations& rotations, const Positions& positions) {
  const int d = planar ? 2 : 3;
  ExactMatrix rows(4 * rotations.size(), d);
  for (int k = 0; k < std::ssize(rotations); ++k) {
    rows.middleRows(4 * k, d) = exactly(rotations[k]).toRotationMatrix().transpose().topLeftCorner(d, d);
    rows.row(4 * k + d) = exactVector(positions[k]).head(d);
    if (planar) rows.row(4 * k + 3) << -positions[k].y, positions[k].x;
  }
  return rows;
}

Exact exactDualBound(const PoseGraph& poses, const Rotations& rotations) {
  const int d = poses.planar ? 2 : 3;
  const ExactMatrix matrix = exactPoseMatrix(poses);
  std::vector<int> frames;
  std::vector<int> places;
  for (int row = 0; row < matrix.rows(); ++row) {
    if (row % 4 < d || row >= 4) (row % 4 < d ? frames : places).push_back(row);
  }
  const ExactMatrix mixed = matrix(places, frames);
  ExactMatrix dual = ExactMatrix(matrix(frames, frames)) -
                     mixed.transpose() * ExactMatrix(matrix(places, places)).ldlt().solve(mixed);
  const ExactMatrix v =
      exactPoseRows(poses.planar, rotations, Positions(rotations.size()))(frames, Eigen::all);
  const ExactMatrix product = dual * v;
  for (int row = 0; row < dual.rows(); row += d) {
    const ExactMatrix block = product.middleRows(row, d) * v.middleRows(row, d).transpose();
    dual.block(row, row, d, d) -= (block + block.transpose()) / 2;
  }
  const Exact lowest =
      Eigen::SelfAdjointEigenSolver<ExactMatrix>(dual, Eigen::EigenvaluesOnly).eigenvalues()[0];
  return (v.transpose() * product).trace() + dual.rows() * std::min<Exact>(lowest, 0);
}

}  // namespace rotascope::test
