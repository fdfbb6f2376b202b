// A scene as a graph of whole poses.
// See docs/poses.md, "The cost".
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "rotascope/scene/scene.h"

namespace rotascope {

/// Why the scene has no whole poses, and what to do instead. Nothing if it has.
std::optional<std::string> whyNoPoses(const Scene& scene);

/// The file's, if it has any.
Weights defaultPoseWeights(const Scene& scene);

/// `weighted` is the scene's graph under these weights. Unit weights stand for identity information. Where an
/// edit has changed an edge's weight, κ and τ change alike. `warnings`, unless it is null, gets what the cost
/// cannot take as the file means it. Throws std::invalid_argument with whyNoPoses().
PoseGraph poseGraphOf(const Scene& scene, const CameraGraph& weighted, Weights weights,
                      std::vector<std::string>* warnings = nullptr);

/// The file's own positions, if these are its own rotations and every camera has both. Otherwise none.
Positions positionsWith(const Scene& scene, std::span<const Rotation> world_from_camera);

/// The scene's graph with the edges that measure only position: what moves as a whole once poses are solved.
CameraGraph withPositionEdges(const Scene& scene, const CameraGraph& graph);

}  // namespace rotascope
