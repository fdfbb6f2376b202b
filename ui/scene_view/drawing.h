#pragma once

#include <QStringList>
#include <array>
#include <memory>
#include <vector>

#include "ui/render/batch.h"
#include "ui/scene_view/markers.h"
#include "ui/scene_view/thinning.h"

namespace rotascope::ui {

/// The apex, the corners of the image plane clockwise from its top left, and a peak that marks its top.
using Frustum = std::array<Vector3, 6>;

/// One picture of a document, from any viewpoint: the geometry, and what the overlay and picking need.
struct Drawing {
  Snapshot snapshot;
  std::shared_ptr<const PlacedScene> placed;
  CameraScale camera_scale;
  Items selected;
  Shown shown;
  double frustum_length = 0;
  /// Whether the edges between consecutive poses are drawn as a path.
  bool shows_odometry = false;
  std::vector<Batch> batches;
  std::vector<EdgeMarker> markers;
  std::vector<Legend> legends;
  /// What each kind of marker that is in use stands for.
  std::vector<std::pair<EdgeStatus, QString>> marker_key;
  /// What is drawn, in a few short lines. The first names the placement.
  QStringList caption;

  /// The middle of a camera's image plane.
  Vector3 frustumFront(CameraIndex camera) const;
  Vector3 middleOf(EdgeIndex edge) const;
  Frustum frustum(CameraIndex camera) const;
};

/// Runs on a worker. `previous` may be null: see placeScene(). Throws Cancelled.
std::shared_ptr<const Drawing> draw(const Snapshot& snapshot, const Items& selected,
                                    std::span<const Vector3> arrows,
                                    const std::shared_ptr<const PlacedScene>& previous,
                                    const std::stop_token& stop);

}  // namespace rotascope::ui
