#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rotascope/scene/scene.h"

namespace rotascope {

// What a file holds beside its camera graph. Nothing is computed from it: it is kept so that an export fits
// the program that the file came from. It names cameras by their ids, so edits leave it as it is.

/// x_to = rotation · x_from + translation.
struct RigidMotion {
  Rotation rotation;
  Vector3 translation;
};

/// How COLMAP groups images: by the calibration that they share, which it calls a camera, and since version
/// 3.12 into the frames of rigs.
struct ColmapLayout {
  static constexpr std::int32_t kCameraSensor = 0;

  struct Camera {
    std::uint32_t id = 0;
    Intrinsics intrinsics;
  };
  struct Image {
    std::uint32_t id = 0;
    std::uint32_t camera_id = 0;
    /// Byte for byte, so it need not be UTF-8.
    std::string name;

    friend bool operator==(const Image&, const Image&) = default;
  };
  struct Sensor {
    std::int32_t type = kCameraSensor;
    std::uint32_t id = 0;
    std::optional<RigidMotion> sensor_from_rig;
  };
  struct Rig {
    std::uint32_t id = 0;
    /// The first defines the rig's frame.
    std::vector<Sensor> sensors;
  };
  struct Capture {
    std::int32_t sensor_type = kCameraSensor;
    std::uint32_t sensor_id = 0;
    /// For a camera, the image's id.
    std::uint64_t data_id = 0;
  };
  struct Frame {
    std::uint32_t id = 0;
    std::uint32_t rig_id = 0;
    std::vector<Capture> captures;
  };

  /// The absolute path. Empty where the file was a model.
  std::string database;
  std::vector<Camera> cameras;
  std::vector<Image> images;
  std::vector<Rig> rigs;
  std::vector<Frame> frames;
  /// Of the database's images and verified matches, as they were read. Projects of file version 2 have none.
  std::optional<std::uint32_t> checksum;
};

/// The records of a g2o file, in its order.
struct PoseRecords {
  enum class Kind : std::uint8_t {
    /// A comment, or a record that gives neither a camera nor an edge.
    Other,
    Vertex,
    /// See Scene::edge_records.
    Edge,
  };
  struct Record {
    Kind kind = Kind::Other;
    /// Where in `text` it ends. It begins where the one before it ends.
    std::uint64_t end = 0;
  };

  std::vector<Record> records;
  std::string text;

  /// Without a line end. Empty for an edge that the scene alone gives back.
  std::string_view textOf(std::size_t record) const {
    const std::uint64_t begin = record == 0 ? 0 : records[record - 1].end;
    return std::string_view(text).substr(begin, records[record].end - begin);
  }
};

struct SourceFile {
  ColmapLayout colmap;
  PoseRecords g2o;
};

}  // namespace rotascope
