#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "rotascope/geometry/eigen.h"
#include "rotascope/io/formats/detail/colmap/model.h"
#include "rotascope/io/text.h"

namespace rotascope::io {
namespace {

RigidMotion operator*(const RigidMotion& a, const RigidMotion& b) {
  return {a.rotation * b.rotation, a.rotation * b.translation + a.translation};
}

RigidMotion inverseOf(const RigidMotion& motion) {
  return {motion.rotation.inverse(), -(motion.rotation.inverse() * motion.translation)};
}

RigidMotion meanOf(std::span<const RigidMotion> motions) {
  if (motions.size() == 1) return motions[0];
  Eigen::Matrix3d turns = Eigen::Matrix3d::Zero();
  Vector3 origins;
  for (const RigidMotion& motion : motions) {
    turns += toEigen(motion.rotation);
    origins += inverseOf(motion).translation;
  }
  const Rotation rotation = nearestRotation(turns);
  return {rotation, -(rotation * ((1.0 / motions.size()) * origins))};
}

class ModelAssembler {
 public:
  explicit ModelAssembler(const Writing& writing)
      : writing_(writing), source_(writing.scene.source ? writing.scene.source->colmap : none_) {
    for (const ColmapLayout::Image& image : source_.images) source_images_[image.id] = &image;
  }

  ColmapModel assemble() && {
    const std::vector<CameraIndex> oriented = writing_.orientedCameras();
    const std::span<const CameraId> ids = writing_.graph.ids();
    const bool has_layout = std::ranges::all_of(
        oriented, [&](CameraIndex camera) { return source_images_.contains(ids[camera]); });
    has_layout ? keepLayout(oriented) : makeLayout(oriented);
    const Positions positions = writing_.positionsOrOrigin();
    if (std::ranges::count(positions, Vector3()) == std::ssize(positions))
      writing_.warnings.add("Nothing measures the cameras' positions, so all are at the origin.");
    for (const CameraIndex camera : oriented)
      model_.camera_from_world.push_back(inverseOf({writing_.rotation(camera), positions[camera]}));
    if (has_layout && !source_.frames.empty()) addFrames();
    return std::move(model_);
  }

 private:
  std::optional<Intrinsics> intrinsicsOf(CameraIndex camera) const {
    return writing_.scene.intrinsics.empty() ? std::nullopt : writing_.scene.intrinsics[camera];
  }

  Intrinsics standIn() const {
    writing_.warnings.count({"Gave", "camera", "a stand-in calibration, for lack of one"});
    return {"SIMPLE_PINHOLE", 1000, 1000, {1000, 500, 500}};
  }

  /// COLMAP refuses a model whose cameras differ from the database's in their model or size.
  void keepLayout(std::span<const CameraIndex> oriented) {
    std::map<std::uint32_t, Intrinsics> cameras;
    for (const auto& [id, intrinsics] : source_.cameras) {
      if (!intrinsics.model.empty()) cameras[id] = intrinsics;
    }
    std::set<std::uint32_t> settled;
    const bool has_reference = !writing_.scene.reference_rotations.empty();
    for (const CameraIndex camera : oriented) {
      const ColmapLayout::Image& image = *source_images_.at(writing_.graph.ids()[camera]);
      model_.layout.images.push_back(image);
      const std::optional<Intrinsics> own = intrinsicsOf(camera);
      const auto stored = cameras.find(image.camera_id);
      if (stored == cameras.end()) {
        cameras[image.camera_id] = own ? *own : standIn();
      } else if (own && *own != stored->second &&
                 std::tie(own->model, own->width_px, own->height_px) ==
                     std::tie(stored->second.model, stored->second.width_px, stored->second.height_px) &&
                 settled.insert(image.camera_id).second) {
        stored->second = *own;
        writing_.warnings.count({"Wrote", "calibration",
                                 has_reference
                                     ? "as estimated or taken from the reference, not as in the database"
                                     : "as estimated, not as in the database"});
      }
    }
    for (const auto& [id, intrinsics] : cameras) model_.layout.cameras.push_back({id, intrinsics});
  }

  /// Equal calibrations become one camera.
  void makeLayout(std::span<const CameraIndex> oriented) {
    constexpr CameraId kLargestImageId = 2147483646;
    const bool keeps_ids = std::ranges::max(writing_.graph.ids()) <= kLargestImageId;
    if (!keeps_ids)
      writing_.warnings.add("The ids are too large for COLMAP, so the images are numbered from 1.");
    if (!writing_.scene.intrinsics.empty() &&
        std::ranges::count(writing_.scene.input_files, InputFile::Role::Reference, &InputFile::role) > 0)
      writing_.warnings.add("Calibrations are taken from the reference, where it has them.");
    std::map<std::tuple<std::string, std::uint64_t, std::uint64_t, std::vector<double>>, std::uint32_t> known;
    for (const CameraIndex camera : oriented) {
      const std::optional<Intrinsics> own = intrinsicsOf(camera);
      const Intrinsics intrinsics = own ? *own : standIn();
      const auto [entry, is_new] = known.try_emplace(
          {intrinsics.model, intrinsics.width_px, intrinsics.height_px, intrinsics.parameters},
          known.size() + 1);
      if (is_new) model_.layout.cameras.push_back({entry->second, intrinsics});
      model_.layout.images.push_back(
          {static_cast<std::uint32_t>(keeps_ids ? writing_.graph.ids()[camera] : camera + 1), entry->second,
           writing_.scene.cameraLabel(camera)});
    }
  }

  std::optional<RigidMotion> poseOf(const ColmapLayout::Capture& capture) const {
    const auto found = poses_.find(capture.data_id);
    if (capture.sensor_type != ColmapLayout::kCameraSensor || found == poses_.end()) return std::nullopt;
    return found->second;
  }

  static bool isOf(const ColmapLayout::Capture& capture, const ColmapLayout::Sensor& sensor) {
    return capture.sensor_type == sensor.type && capture.sensor_id == sensor.id;
  }

  /// A sensor whose place in the rig the database leaves open gets the mean over the frames.
  void placeSensors(ColmapLayout::Rig& rig, std::span<const ColmapLayout::Frame* const> frames) const {
    const auto pose_in = [&](const ColmapLayout::Frame& frame, const ColmapLayout::Sensor& sensor) {
      const auto found =
          std::ranges::find_if(frame.captures, [&](const auto& one) { return isOf(one, sensor); });
      return found == frame.captures.end() ? std::nullopt : poseOf(*found);
    };
    for (ColmapLayout::Sensor& sensor : rig.sensors) {
      if (sensor.sensor_from_rig) continue;
      std::vector<RigidMotion> seen;
      for (const ColmapLayout::Frame* frame : frames) {
        const std::optional<RigidMotion> own = pose_in(*frame, sensor);
        const std::optional<RigidMotion> of_rig = pose_in(*frame, rig.sensors[0]);
        if (own && of_rig) seen.push_back(*own * inverseOf(*of_rig));
      }
      if (!seen.empty()) sensor.sensor_from_rig = meanOf(seen);
    }
  }

  /// COLMAP takes an image's pose from its frame, and wants each of a frame's images. Returns whether the
  /// frame has a pose.
  bool addFrame(const ColmapLayout::Frame& frame, const ColmapLayout::Rig& rig) {
    std::vector<std::pair<const ColmapLayout::Image*, RigidMotion>> mounted;
    std::vector<RigidMotion> votes;
    for (const ColmapLayout::Capture& capture : frame.captures) {
      if (capture.sensor_type != ColmapLayout::kCameraSensor) continue;
      const auto sensor =
          std::ranges::find_if(rig.sensors, [&](const auto& one) { return isOf(capture, one); });
      const auto image = source_images_.find(capture.data_id);
      if (sensor == rig.sensors.end() || image == source_images_.end()) return false;
      const std::optional<RigidMotion>& sensor_from_rig = sensor->sensor_from_rig;
      if (!sensor_from_rig) return false;
      mounted.emplace_back(image->second, *sensor_from_rig);
      if (const auto pose = poseOf(capture)) votes.push_back(inverseOf(*sensor_from_rig) * *pose);
    }
    if (votes.empty()) return false;
    if (mounted.size() > 1)
      writing_.warnings.count({"Gave", "frame", "of a rig the mean pose of its images"});
    const RigidMotion rig_from_world = meanOf(votes);
    model_.layout.frames.push_back(frame);
    model_.rig_from_world.push_back(rig_from_world);
    for (const auto& [image, sensor_from_rig] : mounted) {
      model_.layout.images.push_back(*image);
      model_.camera_from_world.push_back(sensor_from_rig * rig_from_world);
    }
    return true;
  }

  void addFrames() {
    for (std::size_t k = 0; k < model_.layout.images.size(); ++k)
      poses_[model_.layout.images[k].id] = model_.camera_from_world[k];
    model_.layout.images.clear();
    model_.camera_from_world.clear();
    std::map<std::uint32_t, std::vector<const ColmapLayout::Frame*>> frames_of_rig;
    for (const ColmapLayout::Frame& frame : source_.frames) frames_of_rig[frame.rig_id].push_back(&frame);
    for (ColmapLayout::Rig rig : source_.rigs) {
      if (rig.sensors.empty()) continue;
      placeSensors(rig, frames_of_rig[rig.id]);
      bool is_used = false;
      for (const ColmapLayout::Frame* frame : frames_of_rig[rig.id]) is_used |= addFrame(*frame, rig);
      if (is_used) model_.layout.rigs.push_back(std::move(rig));
    }
    for (const ColmapLayout::Image& image : model_.layout.images) poses_.erase(image.id);
    for (const auto& [id, pose] : poses_) {
      writing_.warnings.count(
          {"Left out", "image", "with no frame, or whose rig has a camera of unknown place"}, 0,
          excerpt(source_images_.at(id)->name));
    }
  }

  const Writing& writing_;
  const ColmapLayout none_;
  const ColmapLayout& source_;
  std::map<std::uint64_t, const ColmapLayout::Image*> source_images_;
  /// camera_from_world as solved, by image id.
  std::map<std::uint64_t, RigidMotion> poses_;
  ColmapModel model_;
};

}  // namespace

ColmapModel assembleColmapModel(const Writing& writing) {
  return ModelAssembler(writing).assemble();
}

}  // namespace rotascope::io
