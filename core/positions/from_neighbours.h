// Positions for the cameras that a model lacks, in that model's frame and scale.
#pragma once

#include "rotascope/positions/position_fit.h"

namespace rotascope {

/// Places each camera that measured translations join to one with a position, those with the most placed
/// neighbours first. Throws Cancelled.
void placeFromNeighbours(const CameraGraph& graph, Translations translations,
                         std::span<const Rotation> world_from_camera, PartialPositions& positions,
                         const std::stop_token& stop = {});

}  // namespace rotascope
