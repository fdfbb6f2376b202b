#pragma once

#include <array>
#include <memory>
#include <span>
#include <stop_token>
#include <string_view>
#include <vector>

#include "rotascope/scene/scene.h"

namespace rotascope {

/// Where cameras are drawn. Nothing here is data: for estimates of the true positions, see positions/.
enum class Placement { File, Translations, Orbit, Graph };

struct PlacementInfo {
  Placement placement = Placement::File;
  std::string_view name;
  std::string_view title;
  std::string_view description;
};

/// In the order of the enumeration.
std::span<const PlacementInfo> placements();
const PlacementInfo& placementInfo(Placement placement);

/// Whether the scene holds what the placement needs. Orbit and Graph need nothing.
bool isAvailable(const Scene& scene, Placement placement);

/// The most faithful placement that is available.
Placement defaultPlacement(const Scene& scene);

/// One placement, prepared for one scene. Immutable, cheap to copy and safe to share between threads.
class Layout {
 public:
  /// Does the costly part. Throws std::invalid_argument if the placement is not available, or Cancelled.
  /// Positions from translations do without the false edges: see PositionFit.
  Layout(const Scene& scene, Placement placement, std::span<const EdgeIndex> false_edges = {},
         const std::stop_token& stop = {});

  Placement placement() const;
  /// Whether positions() depends on the rotations.
  bool followsRotations() const;

  /// A centre for each camera. Components lie side by side, unless the file places them. Give the rotations
  /// in the gauge of inSceneFrame(), or they will not fit the file's positions. Throws Cancelled.
  std::vector<Vector3> positions(std::span<const Rotation> world_from_camera,
                                 const std::stop_token& stop = {}) const;

 private:
  struct Parts;
  std::shared_ptr<const Parts> parts_;
};

/// The scene's positions, of which there must be one. A camera without one is put among its neighbours.
Positions placesAmong(const Scene& scene);

/// The corners of a frustum's image plane at distance 1, in the camera's frame, clockwise from the top left.
std::array<Vector3, 4> imageCorners(Facing facing);

/// A length for frustums at which they are visible and seldom overlap. Always positive.
double frustumLength(std::span<const Vector3> positions);

}  // namespace rotascope
