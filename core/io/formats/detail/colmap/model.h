#pragma once

#include <cstdint>
#include <unordered_map>

#include "rotascope/io/detail/codec.h"

namespace rotascope::io {

/// What COLMAP calls cameras: the calibrations that images share.
using Calibrations = std::unordered_map<std::uint64_t, Intrinsics>;

struct ColmapImage {
  CameraId id = 0;
  Rotation camera_from_world;
  Vector3 translation;
  std::uint64_t calibration = 0;
  std::string_view name;
};

void addColmapImage(const ColmapImage& image, const Calibrations& calibrations, SceneBuilder& scene);

/// Each reads the images of `input`, and the cameras and points beside them if they are there.
void readColmapText(const Reading& reading, TextInput& input);
void readColmapBinary(const Reading& reading, const std::filesystem::path& images);

/// A scene as COLMAP is to see it.
struct ColmapModel {
  /// Only the images and frames that have a pose, and the rigs of those frames.
  ColmapLayout layout;
  /// For each image and for each frame of the layout.
  std::vector<RigidMotion> camera_from_world;
  std::vector<RigidMotion> rig_from_world;
};

/// Keeps the ids, names, rigs and frames of the database or model that the scene came from.
ColmapModel assembleColmapModel(const Writing& writing);

/// As text, unless a name needs the binary form.
void writeColmapModel(const Writing& writing);
void writeColmapBinary(const Writing& writing);

}  // namespace rotascope::io
