#pragma once

#include <optional>
#include <span>
#include <vector>

#include "rotascope/scene/scene.h"

namespace rotascope {

// Turning all cameras of a component together changes no residual. These functions choose that turn, the
// gauge, for each component on its own. Those that take a graph or a scene throw std::invalid_argument unless
// each list has one entry for each camera.

/// The gauge nearest to the previous rotations, so that a view stays still between iterations.
Rotations holdGauge(const CameraGraph& graph, std::span<const Rotation> world_from_camera,
                    std::span<const Rotation> previous);

/// The gauge in which to draw a scene: that of its reference rotations, or else of its file rotations, so
/// that positions and points fit. A component that has neither is stood upright, with z up.
Rotations inSceneFrame(const Scene& scene, std::span<const Rotation> world_from_camera);

/// For drawing a solve step by step: the scene's frame where the rotations lie near the scene's own. Others,
/// such as random or wound ones, have no one best gauge there and would jump, so they hold the previous one.
Rotations steadyGauge(const Scene& scene, std::span<const Rotation> world_from_camera,
                      std::span<const Rotation> previous);

/// The cameras' common up direction in the world, of unit length.
Vector3 upDirection(std::span<const Rotation> world_from_camera, Facing facing);

/// The angles between rotations and their reference, after alignment.
struct ReferenceError {
  /// For each camera; empty where it has no reference.
  std::vector<std::optional<double>> errors_rad;
  /// The cameras that have one.
  std::size_t compared = 0;
  double median_rad = 0;
  double mean_rad = 0;
  double max_rad = 0;
};

/// Aligns by the chordal mean of the cameras near the geodesic median (within 5°, or three times their median
/// distance), so that a minority of wrong cameras cannot pull it away. Empty where no camera has a reference.
std::optional<ReferenceError> referenceError(const CameraGraph& graph,
                                             std::span<const Rotation> world_from_camera,
                                             const PartialRotations& reference);

/// The distances between positions and their reference, after alignment.
struct PositionError {
  /// For each camera; empty where it has no reference.
  std::vector<std::optional<double>> errors;
  std::size_t compared = 0;
  double rmse = 0;
  double median = 0;
  double max = 0;
  /// The reference, moved onto the positions.
  PartialPositions aligned_reference;
};

/// Moves each component rigidly to where its squared errors are least, as `evo_ape --align` does. Empty where
/// no camera has a reference.
std::optional<PositionError> positionError(const CameraGraph& graph, std::span<const Vector3> positions,
                                           const PartialPositions& reference);

/// The reference's own positions. May be empty.
PartialPositions referencePositions(const Scene& scene);

/// Solved positions, moved along with each component from one gauge of its rotations to another, and then
/// onto the targets on average. `targets` may be empty.
Positions carryPositions(const CameraGraph& graph, std::span<const Vector3> positions,
                         std::span<const Rotation> from, std::span<const Rotation> to,
                         const PartialPositions& targets);

}  // namespace rotascope
