#pragma once

#include <filesystem>
#include <vector>

#include "rotascope/geometry/rotation.h"

namespace rotascope::test {

struct TrackOptions {
  std::size_t cameras = 8;
  std::size_t tracks = 400;
  /// The chance that a camera sees a point.
  double visibility = 0.7;
  double noise_px = 0.2;
};

/// Synthetic cameras on an arc around a cloud of points, and their noisy images of them.
struct SyntheticTracks {
  static constexpr double kFocalPx = 1200;
  static constexpr double kCentreXPx = 640;
  static constexpr double kCentreYPx = 480;

  struct Sighting {
    std::size_t track = 0;
    double x_px = 0;
    double y_px = 0;
  };

  explicit SyntheticTracks(const TrackOptions& options);

  /// In Olsson's layout.
  void writeMat(const std::filesystem::path& path) const;

  Rotations world_from_camera;
  std::vector<Vector3> centres;
  std::vector<Vector3> points;
  /// For each camera, in the order of the tracks.
  std::vector<std::vector<Sighting>> sightings;
};

}  // namespace rotascope::test
