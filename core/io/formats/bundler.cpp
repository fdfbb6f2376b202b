#include "rotascope/io/formats/detail/bundler.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "rotascope/io/detail/poses.h"
#include "rotascope/io/text.h"

namespace rotascope::io {
namespace {

Vector3 readBundlerRow(TextInput& input, std::string_view what) {
  Line line = input.require(what);
  const Vector3 row = line.vector3();
  line.expectEnd();
  return row;
}

/// Bundler measures pixels from the image's centre, and does not hold the image's size.
struct BundlerLens {
  /// The focal length and the two radial coefficients.
  Vector3 values;
  /// The furthest that an observation lies from the centre.
  double reach_x_px = 0;
  double reach_y_px = 0;

  /// For the smallest image that holds the observations, or else for one as wide as the focal length.
  Intrinsics intrinsics() const {
    const auto half = [&](double reach_px) {
      return std::ceil(std::min(reach_px > 0 ? reach_px : values.x / 2, 1e9));
    };
    const double x = half(reach_x_px);
    const double y = half(reach_y_px);
    return {"RADIAL",
            static_cast<std::uint64_t>(2 * x),
            static_cast<std::uint64_t>(2 * y),
            {values.x, x, y, values.y, values.z}};
  }
};

/// A count, and then for each observation its camera, its keypoint, x and y.
void readBundlerViews(Line line, std::map<CameraId, BundlerLens>& lenses) {
  for (std::uint64_t left = line.whole(); left > 0; --left) {
    const auto seen = lenses.find(line.whole());
    line.word();
    const double x = std::abs(line.real());
    const double y = std::abs(line.real());
    if (seen == lenses.end()) continue;
    seen->second.reach_x_px = std::max(seen->second.reach_x_px, x);
    seen->second.reach_y_px = std::max(seen->second.reach_y_px, y);
  }
}

/// Gives `add` the id, world_from_camera and centre of each registered camera. Returns how many are not.
template <typename Add>
std::size_t readBundlerModel(TextInput& input, SceneBuilder& scene, const Add& add) {
  Line counts = input.require("the numbers of cameras and points");
  const std::uint64_t camera_count = counts.whole();
  const std::uint64_t point_count = counts.whole();
  std::size_t unregistered = 0;
  std::map<CameraId, BundlerLens> lenses;
  for (CameraId id = 0; id < camera_count; ++id) {
    const auto row = [&] { return readBundlerRow(input, "its last camera"); };
    const Vector3 lens = row();
    const auto [a, b, c] = std::array{row(), row(), row()};
    const Matrix3 matrix{a.x, a.y, a.z, b.x, b.y, b.z, c.x, c.y, c.z};
    if (isZero(matrix)) {
      ++unregistered;
      row();
      continue;
    }
    const Rotation world_from_camera = rotationFromMatrix(matrix).inverse();
    add(id, world_from_camera * kBundlerFlip, -(world_from_camera * row()));
    if (lens.x > 0) lenses[id] = {lens};
  }
  for (std::uint64_t point = 0; point < point_count; ++point) {
    scene.addPoint({readBundlerRow(input, "its last point"), input.require("its last point").rgb()});
    readBundlerViews(input.require("its last point"), lenses);
  }
  for (const auto& [id, lens] : lenses) {
    if (const std::optional<CameraIndex> camera = scene.find(id))
      scene.setIntrinsics(*camera, lens.intrinsics());
  }
  return unregistered;
}

void readBundler(const Reading& reading) {
  SceneBuilder& scene = reading.scene;
  const std::size_t unregistered = readBundlerModel(
      reading.input, scene, [&](CameraId id, const Rotation& rotation, const Vector3& centre) {
        scene.setRotation(scene.camera(id), rotation);
        scene.setPosition(scene.camera(id), centre);
      });
  for (std::size_t k = 0; k < unregistered; ++k) reading.warnings.count({"Skipped", "unregistered camera"});
  // COLMAP writes NAME.list.txt beside NAME.bundle.out.
  const std::filesystem::path& path = reading.input.path();
  for (const std::string& name : {path.stem().stem().string() + ".list.txt", std::string("list.txt")}) {
    if (readBeside(path, name, reading.job, [&](TextInput& list) { readBundlerNames(list, scene); })) break;
  }
}

}  // namespace

void readBundlerReference(TextInput& input, SceneBuilder& scene) {
  readBundlerModel(input, scene, [&](CameraId id, const Rotation& rotation, const Vector3& centre) {
    if (const std::optional<CameraIndex> camera = scene.find(id)) {
      scene.setReference(*camera, rotation);
      scene.setPosition(*camera, centre);
    }
  });
}

void readBundlerNames(TextInput& input, SceneBuilder& scene) {
  for (CameraId id = 0; const std::optional<Line> line = input.next(); ++id) {
    const std::optional<CameraIndex> camera = scene.find(id);
    if (!camera) continue;
    // "NAME" or "NAME 0 FOCAL", and the name may hold blanks.
    std::string_view name = line->rest();
    const std::vector<std::string_view> fields = line->restFields();
    if (fields.size() >= 3 && parseNumber(fields.back()) && parseNumber(fields[fields.size() - 2]) == 0) {
      name = trimmed(name.substr(0, fields[fields.size() - 2].data() - name.data()));
    }
    scene.setName(*camera, name);
  }
}

Codec bundlerCodec() {
  return {.format = {"bundler", "Bundler model", {".out"}, {.reads_rotations = true}},
          .recognises = [](const Sample& sample) { return sample.isRow(0, 2) && sample.isRow(1, 3); },
          .read = readBundler};
}

}  // namespace rotascope::io
