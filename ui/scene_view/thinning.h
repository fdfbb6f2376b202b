#pragma once

#include <cstddef>
#include <vector>

#include "ui/document/selection.h"
#include "ui/scene_view/placed_scene.h"

namespace rotascope::ui {

/// The part of a scene that is drawn.
struct Shown {
  std::vector<CameraIndex> cameras;
  /// By ascending residual ÷ bound, so that the worst are drawn last. In a dense graph all but the very
  /// worst are shuffled.
  std::vector<EdgeIndex> edges;
  /// The edges that isolation and the threshold leave, before any thinning.
  std::size_t eligible_edges = 0;
  /// For each camera and edge of the scene. An edge is in focus if it or one of its cameras is selected.
  std::vector<bool> camera_selected;
  std::vector<bool> edge_in_focus;
};

/// Applies isolation and the threshold. Where more edges remain than can be read or drawn in time, keeps
/// those in focus, the worst, and an even sample of the rest that stays the same from frame to frame.
Shown chooseShown(const Snapshot& snapshot, const PlacedScene& placed, const ResidualScale& scale,
                  const Items& selected);

}  // namespace rotascope::ui
