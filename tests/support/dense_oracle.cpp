#include "tests/support/dense_oracle.h"

#include <Eigen/Eigenvalues>
#include <cmath>

#include "rotascope/geometry/eigen.h"

namespace rotascope::test {
namespace {

Eigen::Matrix3d matrixOf(const Rotation& r) {
  return Eigen::Quaterniond(r.w, r.x, r.y, r.z).toRotationMatrix();
}

std::vector<double> eigenvaluesOf(const Eigen::MatrixXd& matrix) {
  const Eigen::VectorXd values =
      Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(matrix, Eigen::EigenvaluesOnly).eigenvalues();
  return {values.begin(), values.end()};
}

Eigen::MatrixXd laplacianOf(const CameraGraph& graph) {
  const auto size = static_cast<Eigen::Index>(graph.cameraCount());
  Eigen::MatrixXd laplacian = Eigen::MatrixXd::Zero(size, size);
  for (const Edge& e : graph.edges()) {
    laplacian(e.i, e.i) += e.weight;
    laplacian(e.j, e.j) += e.weight;
    laplacian(e.i, e.j) -= e.weight;
    laplacian(e.j, e.i) -= e.weight;
  }
  return laplacian;
}

}  // namespace

std::vector<double> denseEigenvalues(std::span<const double> symmetric) {
  const auto size = static_cast<Eigen::Index>(std::lround(std::sqrt(symmetric.size())));
  return eigenvaluesOf(Eigen::Map<const Eigen::MatrixXd>(symmetric.data(), size, size));
}

double denseCost(const CameraGraph& graph, std::span<const Rotation> rotations) {
  double cost = 0;
  for (const Edge& e : graph.edges()) {
    cost +=
        e.weight * (matrixOf(rotations[e.i]) * matrixOf(e.i_from_j) - matrixOf(rotations[e.j])).squaredNorm();
  }
  return cost;
}

std::vector<Matrix3> denseMultipliers(const CameraGraph& graph, std::span<const Rotation> rotations) {
  std::vector<Eigen::Matrix3d> sums(graph.cameraCount(), Eigen::Matrix3d::Zero());
  for (const Edge& e : graph.edges()) {
    const Eigen::Matrix3d relative = matrixOf(rotations[e.j]).transpose() * matrixOf(rotations[e.i]);
    sums[e.i] += e.weight * matrixOf(e.i_from_j) * relative;
    sums[e.j] += e.weight * matrixOf(e.i_from_j).transpose() * relative.transpose();
  }
  std::vector<Matrix3> blocks;
  blocks.reserve(sums.size());
  for (const Eigen::Matrix3d& sum : sums) blocks.push_back(toMatrix3((sum + sum.transpose()) / 2));
  return blocks;
}

std::vector<double> denseCertificateEigenvalues(const CameraGraph& graph,
                                                std::span<const Rotation> rotations) {
  const std::vector<Matrix3> blocks = denseMultipliers(graph, rotations);
  const auto size = static_cast<Eigen::Index>(blocks.size());
  Eigen::MatrixXd s = Eigen::MatrixXd::Zero(3 * size, 3 * size);
  for (Eigen::Index i = 0; i < size; ++i) s.block<3, 3>(3 * i, 3 * i) = toEigen(blocks[i]);
  for (const Edge& e : graph.edges()) {
    s.block<3, 3>(3 * e.i, 3 * e.j) -= e.weight * matrixOf(e.i_from_j);
    s.block<3, 3>(3 * e.j, 3 * e.i) -= e.weight * matrixOf(e.i_from_j).transpose();
  }
  return eigenvaluesOf(s);
}

double denseFiedler(const CameraGraph& graph, bool normalized) {
  Eigen::MatrixXd laplacian = laplacianOf(graph);
  if (normalized) {
    const Eigen::VectorXd scales = laplacian.diagonal().cwiseSqrt().cwiseInverse();
    laplacian = scales.asDiagonal() * laplacian * scales.asDiagonal();
  }
  return eigenvaluesOf(laplacian)[1];
}

double denseGreatestResistance(const CameraGraph& graph) {
  Eigen::MatrixXd grounded = laplacianOf(graph);
  grounded(0, 0) *= 2;
  const Eigen::MatrixXd z = grounded.llt().solve(Eigen::MatrixXd::Identity(grounded.rows(), grounded.rows()));
  return (((-2 * z).colwise() + z.diagonal()).rowwise() + z.diagonal().transpose()).maxCoeff();
}

}  // namespace rotascope::test
