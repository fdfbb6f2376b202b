#include <zlib.h>

#include <algorithm>
#include <cmath>

#include "rotascope/io/detail/poses.h"
#include "rotascope/io/formats/detail/colmap/database.h"

namespace rotascope::io {
namespace {

std::string lensModelName(std::uint64_t number) {
  return std::string(number < lensModels().size() ? lensModels()[number].name : "");
}

std::uint32_t idIn(const Query& row, std::string_view column) {
  return static_cast<std::uint32_t>(row.integer(column));
}

bool areFinite(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

std::vector<ColmapLayout::Rig> readRigs(const ReadOnlyDatabase& database) {
  std::map<std::uint32_t, std::vector<ColmapLayout::Sensor>> others;
  for (Query row(database, "SELECT * FROM rig_sensors ORDER BY sensor_type, sensor_id"); row.next();) {
    ColmapLayout::Sensor sensor{static_cast<std::int32_t>(row.integer("sensor_type")),
                                idIn(row, "sensor_id")};
    const std::vector<double> v = row.values<double>("sensor_from_rig");
    if (v.size() == 7 && areFinite(v))
      sensor.sensor_from_rig = {unitQuaternion({v[0], v[1], v[2], v[3]}), {v[4], v[5], v[6]}};
    others[idIn(row, "rig_id")].push_back(sensor);
  }
  std::vector<ColmapLayout::Rig> rigs;
  for (Query row(database, "SELECT * FROM rigs ORDER BY rig_id"); row.next();) {
    ColmapLayout::Rig rig{idIn(row, "rig_id"), others[idIn(row, "rig_id")]};
    rig.sensors.insert(rig.sensors.begin(), {static_cast<std::int32_t>(row.integer("ref_sensor_type")),
                                             idIn(row, "ref_sensor_id"), RigidMotion()});
    rigs.push_back(std::move(rig));
  }
  return rigs;
}

std::vector<ColmapLayout::Frame> readFrames(const ReadOnlyDatabase& database) {
  std::vector<ColmapLayout::Frame> frames;
  Query row(
      database,
      "SELECT * FROM frames JOIN frame_data USING (frame_id) ORDER BY frame_id, sensor_type, sensor_id");
  while (row.next()) {
    if (frames.empty() || frames.back().id != idIn(row, "frame_id"))
      frames.push_back({idIn(row, "frame_id"), idIn(row, "rig_id")});
    frames.back().captures.push_back({static_cast<std::int32_t>(row.integer("sensor_type")),
                                      idIn(row, "sensor_id"),
                                      static_cast<std::uint64_t>(row.integer("data_id"))});
  }
  return frames;
}

/// Of what the graph rests on. The keypoints are large, and another extraction changes their numbers.
std::uint32_t checksumOf(const ReadOnlyDatabase& database) {
  uLong checksum = 0;
  const auto add = [&](const char* sql, std::initializer_list<const char*> columns) {
    for (Query row(database, sql); row.next();) {
      for (const char* column : columns) {
        for (const std::string_view bytes : {row.bytes(column), std::string_view(",")}) {
          if (!bytes.empty())
            checksum = crc32_z(checksum, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
        }
      }
    }
  };
  add("SELECT * FROM images ORDER BY image_id", {"image_id", "name", "camera_id"});
  add("SELECT image_id, rows FROM keypoints ORDER BY image_id", {"image_id", "rows"});
  add("SELECT * FROM two_view_geometries ORDER BY pair_id", {"pair_id", "config", "data"});
  return checksum;
}

/// COLMAP's TwoViewGeometry::ConfigurationType.
enum PairConfiguration : std::int64_t {
  kDegenerate = 1,
  kPlanar = 4,
  kPlanarOrPanoramic = 6,
  kWatermark = 7
};

}  // namespace

ColmapLayout readColmapLayout(const ReadOnlyDatabase& database) {
  ColmapLayout layout;
  for (Query row(database, "SELECT * FROM cameras ORDER BY camera_id"); row.next();) {
    Intrinsics intrinsics{lensModelName(row.integer("model")),
                          static_cast<std::uint64_t>(row.integer("width")),
                          static_cast<std::uint64_t>(row.integer("height")), row.values<double>("params")};
    if (!areFinite(intrinsics.parameters)) intrinsics.parameters.clear();
    layout.cameras.push_back({idIn(row, "camera_id"), std::move(intrinsics)});
  }
  for (Query row(database, "SELECT * FROM images ORDER BY image_id"); row.next();)
    layout.images.push_back({idIn(row, "image_id"), idIn(row, "camera_id"), std::string(row.bytes("name"))});
  if (std::ranges::all_of(std::array{"rigs", "rig_sensors", "frames", "frame_data"},
                          [&](const char* table) { return database.hasTable(table); })) {
    layout.rigs = readRigs(database);
    layout.frames = readFrames(database);
  }
  layout.checksum = checksumOf(database);
  return layout;
}

bool DatabasePair::isWatermark() const {
  return row_.integer("config") == kWatermark;
}

bool DatabasePair::isVerified() const {
  return inliers() > 0 && row_.integer("config") > kDegenerate && !isWatermark();
}

bool DatabasePair::isPlanarOrPanoramic() const {
  return row_.integer("config") >= kPlanar && row_.integer("config") <= kPlanarOrPanoramic;
}

std::optional<RelativePose> DatabasePair::pose() const {
  const std::vector<double> q = row_.values<double>("qvec");
  std::vector<double> t = row_.values<double>("tvec");
  t.resize(3);
  if (q.size() != 4) return std::nullopt;
  const RelativePose pose{{q[0], q[1], q[2], q[3]}, {t[0], t[1], t[2]}};
  const bool has_no_turn = q[1] == 0 && q[2] == 0 && q[3] == 0;
  const bool is_unit = std::abs(pose.second_from_first.squaredLength() - 1) < 0.01;
  if (!is_unit || !std::isfinite(norm(pose.translation)) || (has_no_turn && pose.translation == Vector3{}))
    return std::nullopt;
  return pose;
}

std::optional<Matrix3> DatabasePair::matrix(std::string_view column) const {
  const std::vector<Matrix3> matrices = row_.values<Matrix3>(column);
  return matrices.size() == 1 && !isZero(matrices[0]) ? std::optional(matrices[0]) : std::nullopt;
}

std::optional<Intrinsics> DatabasePair::ownCalibration(std::size_t side) const {
  std::string_view blob = row_.bytes(side == 0 ? "camera1" : "camera2");
  const auto take = [&]<typename Value>(Value value) {
    if (blob.size() >= sizeof value) std::memcpy(&value, blob.data(), sizeof value);
    blob.remove_prefix(std::min(sizeof value, blob.size()));
    return value;
  };
  // The id, the model, the size, whether the focal length is known, and the counted parameters.
  take(std::uint32_t());
  Intrinsics intrinsics{lensModelName(take(std::uint32_t())), take(std::uint64_t()), take(std::uint64_t())};
  take(std::uint8_t());
  if (take(std::uint64_t()) != blob.size() / sizeof(double)) return std::nullopt;
  while (blob.size() >= sizeof(double)) intrinsics.parameters.push_back(take(double()));
  return areFinite(intrinsics.parameters) && Lens::from(intrinsics) ? std::optional(intrinsics)
                                                                    : std::nullopt;
}

std::vector<Pixel> readKeypoints(const ReadOnlyDatabase& database, std::int64_t image_id) {
  Query row(database, "SELECT cols, data FROM keypoints WHERE image_id = ?");
  row.restart(image_id);
  if (!row.next() || row.integer("cols") < 2) return {};
  const std::vector<float> values = row.values<float>("data");
  const std::size_t columns = row.integer("cols");
  std::vector<Pixel> pixels(values.size() / columns);
  for (std::size_t k = 0; k < pixels.size(); ++k) pixels[k] = {values[k * columns], values[k * columns + 1]};
  return pixels;
}

const std::vector<Pixel>& Keypoints::of(std::int64_t image_id) {
  const auto [entry, is_new] = held_.try_emplace(image_id);
  std::vector<Pixel>& pixels = entry->second;
  if (!is_new) return pixels;
  pixels = readKeypoints(database_, image_id);
  held_count_ += pixels.size();
  return pixels;
}

std::optional<std::vector<PixelMatch>> Keypoints::matchedPixels(const DatabasePair& pair, std::size_t most) {
  constexpr std::size_t kMostKeypointsHeld = 50'000'000;
  if (held_count_ > kMostKeypointsHeld) {
    held_.clear();
    held_count_ = 0;
  }
  const std::vector<Pixel>& first = of(pair.imageIds()[0]);
  const std::vector<Pixel>& second = of(pair.imageIds()[1]);
  const auto matches = pair.matches();
  std::vector<PixelMatch> pixels;
  for (std::size_t k = 0; k < matches.size(); k += 1 + matches.size() / (most + 1)) {
    if (matches[k][0] >= first.size() || matches[k][1] >= second.size()) return std::nullopt;
    pixels.push_back({first[matches[k][0]], second[matches[k][1]]});
  }
  return pixels;
}

DatabaseCamera& DatabaseCalibrations::ofImage(std::int64_t image_id) {
  const auto found = camera_of_image.find(image_id);
  if (found == camera_of_image.end())
    throw Fault("a pair names image " + std::to_string(image_id) + ", which is not in the database");
  return cameras[found->second];
}

}  // namespace rotascope::io
