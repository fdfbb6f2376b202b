#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <stop_token>
#include <vector>

#include "rotascope/graph/camera_graph.h"

namespace rotascope {

/// One camera's view of a point.
struct Sighting {
  CameraIndex camera = 0;
  /// Of unit length, in the camera's frame.
  Vector3 ray;
  /// The pair whose match ties it to its track's first sighting. Unused in that one.
  EdgeIndex edge = 0;
};

/// A keypoint of one image, and then those of other images that were matched to it.
struct Track {
  std::vector<Sighting> sightings;
  /// Of the first sighting, in fractions of its image's width and height.
  std::array<float, 2> place_in_image{};
  /// The photograph's colour there, where it is known.
  std::optional<std::array<std::uint8_t, 3>> rgb;
};

// Neither function changes a rotation, so wrong rotations bend and blur the result. They throw Cancelled.

/// The cameras' positions, moved until the rays of each track meet as well as these rotations allow. Relative
/// translations alone leave them too far off for that. Of more than 300 cameras none is moved.
std::vector<Vector3> refinePositions(std::span<const Track> tracks,
                                     std::span<const Rotation> world_from_camera,
                                     std::vector<Vector3> positions, const std::stop_token& stop = {});

/// For each track, where its rays meet. Nothing where that is behind a camera, where they are too nearly
/// parallel to give a depth, or where they miss by far more than those of the other tracks.
std::vector<std::optional<Vector3>> triangulate(std::span<const Track> tracks,
                                                std::span<const Rotation> world_from_camera,
                                                std::span<const Vector3> positions,
                                                const std::stop_token& stop = {});

}  // namespace rotascope
