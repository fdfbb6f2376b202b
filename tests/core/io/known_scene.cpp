#include "tests/core/io/known_scene.h"

#include <algorithm>
#include <limits>
#include <sstream>

namespace rotascope::test {
namespace {

constexpr double kWrongCount = std::numeric_limits<double>::infinity();

Eigen::Matrix3d knownMatrixOf(const Rotation& q) {
  return Eigen::Quaterniond(q.w, q.x, q.y, q.z).toRotationMatrix();
}

}  // namespace

Eigen::Matrix3d KnownScene::w(int camera) {
  const Eigen::Vector3d axis(1 + camera, 2 - 3 * (camera % 2), camera * camera - 2);
  return Eigen::AngleAxisd(0.4 + 0.5 * camera, axis.normalized()).toRotationMatrix();
}

Eigen::Vector3d KnownScene::centre(int camera) {
  return {1.5 * camera - 1, camera * camera * 0.7, 3.0 - camera % 3};
}

double KnownScene::edgeError(const Scene& scene) {
  if (scene.graph.edgeCount() != kPairs.size()) return kWrongCount;
  double error = 0;
  for (const Edge& edge : scene.graph.edges()) {
    error = std::max(error, (knownMatrixOf(edge.i_from_j) - w(edge.i) * w(edge.j).transpose()).norm());
  }
  return error;
}

double KnownScene::rotationError(const PartialRotations& rotations) {
  if (rotations.size() != 4) return kWrongCount;
  double error = 0;
  for (int k = 0; k < 4; ++k) {
    error = std::max(error, (knownMatrixOf(rotations[k].value_or(Rotation())) - w(k).transpose()).norm());
  }
  return error;
}

double KnownScene::translationError(const Scene& scene) {
  if (scene.translations.size() != kPairs.size()) return kWrongCount;
  double error = 0;
  for (std::size_t e = 0; e < kPairs.size(); ++e) {
    const Edge& edge = scene.graph.edges()[e];
    const auto [x, y, z] = scene.translations[e];
    error =
        std::max(error, (Eigen::Vector3d(x, y, z) - w(edge.i) * (centre(edge.j) - centre(edge.i))).norm());
  }
  return error;
}

double KnownScene::positionError(const Scene& scene) {
  if (scene.positions.size() != 4) return kWrongCount;
  double error = 0;
  for (int k = 0; k < 4; ++k) {
    const auto [x, y, z] = scene.positions[k].value_or(Vector3());
    error = std::max(error, (Eigen::Vector3d(x, y, z) - centre(k)).norm());
  }
  return error;
}

std::string byRows(const Eigen::MatrixXd& values) {
  std::ostringstream text;
  text.precision(17);
  for (Eigen::Index k = 0; k < values.size(); ++k)
    text << ' ' << values(k / values.cols(), k % values.cols());
  return text.str();
}

std::string wxyz(const Eigen::Matrix3d& rotation) {
  const Eigen::Quaterniond q(rotation);
  return byRows(Eigen::Vector4d(q.w(), q.x(), q.y(), q.z()));
}

std::string xyzw(const Eigen::Matrix3d& rotation) {
  return byRows(Eigen::Quaterniond(rotation).coeffs());
}

std::string knownName(int camera) {
  return static_cast<char>('a' + camera) + std::string(".jpg");
}

std::string knownG2oEdges() {
  using K = KnownScene;
  return forPairs([](int i, int j) {
    return "EDGE_SE3:QUAT " + std::to_string(i) + " " + std::to_string(j) +
           byRows(K::w(i) * (K::centre(j) - K::centre(i))) + xyzw(K::w(i) * K::w(j).transpose());
  });
}

std::string knownGlomapPairs() {
  using K = KnownScene;
  return forPairs([](int i, int j) {
    const Eigen::Matrix3d j_from_i = K::w(j) * K::w(i).transpose();
    return knownName(i) + " " + knownName(j) + wxyz(j_from_i) + byRows(K::t(j) - j_from_i * K::t(i));
  });
}

std::string knownColmapImages() {
  return forCameras([](int k) {
    return std::to_string(k + 1) + wxyz(KnownScene::w(k)) + byRows(KnownScene::t(k)) + " 7 " + knownName(k) +
           (k % 2 == 0 ? "\n" : "\n1.5 2.5 -1 3.5 4.5 9");
  });
}

}  // namespace rotascope::test
