#pragma once

#include <memory>
#include <stop_token>
#include <vector>

#include "ui/scene_view/scales.h"

namespace rotascope::ui {

struct TriangulatedPoint {
  Vector3 position;
  /// In PlacedScene::tracks.
  std::size_t track = 0;
};

/// Where one frame's cameras stand, moved and scaled so that nearly all lie within 1 of the origin.
struct PlacedScene {
  std::shared_ptr<const Problem> problem;
  std::shared_ptr<const Frame> frame;
  Layout layout;
  std::vector<Vector3> positions;
  Vector3 centre;
  double scale = 1;
  double frustum_length = 0;
  /// A good direction to look from. It stays the same while only the rotations change.
  Rotation world_from_eye;
  /// Triangulated under this frame's rotations, from these tracks. Empty unless positions come from
  /// translations.
  std::vector<TriangulatedPoint> triangulated;
  std::shared_ptr<const std::vector<Track>> tracks;
  /// A sample of the cameras, and of the points, without far strays: what a view should hold.
  std::vector<Vector3> camera_outline;
  std::vector<Vector3> point_outline;
  bool shows_solved_poses = false;
  /// With those: the reference's positions, aligned to them, in the scene's own units. May be empty.
  PartialPositions reference_path;

  Vector3 fromScene(const Vector3& point) const { return scale * (point - centre); }
};

/// Reuses from `previous`, which may be null, whatever still holds. Throws Cancelled.
std::shared_ptr<const PlacedScene> placeScene(const Snapshot& snapshot,
                                              const std::shared_ptr<const PlacedScene>& previous,
                                              const std::stop_token& stop);

}  // namespace rotascope::ui
