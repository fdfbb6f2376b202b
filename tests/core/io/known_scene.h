#pragma once

#include <Eigen/Geometry>
#include <array>
#include <string>

#include "rotascope/scene/scene.h"

namespace rotascope::test {

/// Four cameras and all their pairs, in Eigen's algebra rather than the library's, so that a file written
/// from a format's definition tests the reader independently.
struct KnownScene {
  static constexpr std::array<std::array<int, 2>, 6> kPairs{{{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}}};

  /// camera_from_world.
  static Eigen::Matrix3d w(int camera);
  static Eigen::Vector3d centre(int camera);
  /// Of x_camera = w · x_world + t.
  static Eigen::Vector3d t(int camera) { return -w(camera) * centre(camera); }
  /// Bundler's axes from COLMAP's.
  static Eigen::Matrix3d flip() { return Eigen::Vector3d(1, -1, -1).asDiagonal(); }

  /// How far a scene's edges, rotations, translations or positions are from these, entry by entry. Infinity
  /// where the count is wrong.
  static double edgeError(const Scene& scene);
  static double rotationError(const PartialRotations& rotations);
  static double translationError(const Scene& scene);
  static double positionError(const Scene& scene);
};

/// Fields for a line, each with a blank in front.
std::string byRows(const Eigen::MatrixXd& values);
std::string wxyz(const Eigen::Matrix3d& rotation);
std::string xyzw(const Eigen::Matrix3d& rotation);

/// The text of `line(i, j)` for every pair, or of `line(k)` for every camera.
template <typename Line>
std::string forPairs(const Line& line) {
  std::string text;
  for (const auto& [i, j] : KnownScene::kPairs) text += line(i, j) + "\n";
  return text;
}

template <typename Line>
std::string forCameras(const Line& line) {
  std::string text;
  for (int camera = 0; camera < 4; ++camera) text += line(camera) + "\n";
  return text;
}

/// The known scene in the formats that several tests need. Cameras are named a.jpg to d.jpg.
std::string knownName(int camera);
std::string knownG2oEdges();
std::string knownGlomapPairs();
std::string knownColmapImages();

}  // namespace rotascope::test
