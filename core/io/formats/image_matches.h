#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <stop_token>
#include <vector>

#include "rotascope/positions/triangulation.h"
#include "rotascope/scene/scene.h"

namespace rotascope {

// The image points behind a graph, from its COLMAP database or from the tracks of Olsson's data.mat. Cameras
// have the ids that loadScene() gives them. Both functions throw InputError and Cancelled.

/// x and y in the image as it is stored, whatever its EXIF orientation says.
using KeypointPx = std::array<float, 2>;

struct PairMatches {
  /// All of each image's, in the order in which the two were asked for.
  std::array<std::vector<KeypointPx>, 2> keypoints;
  /// The matches that COLMAP verified, or the tracks that the two share, as indices into those.
  std::vector<std::array<std::uint32_t, 2>> inliers;
};

PairMatches readPairMatches(const std::filesystem::path& file, CameraId first, CameraId second,
                            const std::stop_token& stop = {});

/// At most about `most` tracks, those with the most sightings, from an even sample of the cameras that have a
/// calibration. The tracks that begin in one camera stand together.
std::vector<Track> readTracks(const std::filesystem::path& file, const Scene& scene, std::size_t most,
                              const std::stop_token& stop = {});

}  // namespace rotascope
