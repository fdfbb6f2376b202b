#include "rotascope/io/formats/image_matches.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <functional>
#include <iomanip>
#include <iterator>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <tuple>

#include "rotascope/graph/adjacency.h"
#include "rotascope/io/detail/fault.h"
#include "rotascope/io/errors.h"
#include "rotascope/io/formats/detail/colmap/database.h"
#include "rotascope/io/formats/detail/matlab/olsson.h"
#include "rotascope/support/cancellation.h"
#include "rotascope/twoview/lens.h"

namespace rotascope {
namespace {

PairMatches matchesOfPair(const io::ReadOnlyDatabase& database, CameraId first, CameraId second) {
  if (std::max(first, second) >= CameraId{io::kPairIdBase}) return {};
  PairMatches matches{{io::readKeypoints(database, static_cast<std::int64_t>(first)),
                       io::readKeypoints(database, static_cast<std::int64_t>(second))}};
  io::Query pair(database, "SELECT data FROM two_view_geometries WHERE pair_id = ?");
  pair.restart(io::pairIdOf(first, second));
  if (pair.next()) matches.inliers = pair.values<std::array<std::uint32_t, 2>>("data");
  for (auto& [in_first, in_second] : matches.inliers) {
    if (first > second) std::swap(in_first, in_second);
    if (in_first >= matches.keypoints[0].size() || in_second >= matches.keypoints[1].size()) {
      throw io::Fault("images " + std::to_string(first) + " and " + std::to_string(second) +
                      " are matched by keypoints that are not in the database");
    }
  }
  return matches;
}

/// Olsson's u_uncalib, which lists each image's points and the track of each.
class ImageTracks {
 public:
  explicit ImageTracks(const io::MatFile& file) {
    const io::OlssonImages stored(file);
    for (std::size_t k = 0; k < stored.size(); ++k) {
      if (const std::optional<io::OlssonImage> image = stored.at(k)) images_[k + 1] = imageOf(*image);
    }
  }

  PairMatches matchesOf(CameraId first, CameraId second) const {
    if (!images_.contains(first) || !images_.contains(second)) return {};
    const Image& a = images_.at(first);
    const Image& b = images_.at(second);
    PairMatches matches{{a.keypoints, b.keypoints}};
    auto other = b.by_track.begin();
    for (const auto& [track, keypoint] : a.by_track) {
      while (other != b.by_track.end() && other->first < track) ++other;
      if (other != b.by_track.end() && other->first == track)
        matches.inliers.push_back({keypoint, other->second});
    }
    return matches;
  }

 private:
  struct Image {
    std::vector<KeypointPx> keypoints;
    /// Each keypoint's track and index, ascending.
    std::vector<std::pair<double, std::uint32_t>> by_track;
  };

  static Image imageOf(const io::OlssonImage& stored) {
    Image image;
    for (std::size_t k = 0; k < stored.tracks.size(); ++k) {
      const Vector3 point = stored.point(k);
      const double x_px = point.x / point.z;
      const double y_px = point.y / point.z;
      if (!std::isfinite(stored.tracks.at(k)) || !(std::hypot(x_px, y_px) < 1e9)) continue;
      image.by_track.emplace_back(stored.tracks.at(k), image.keypoints.size());
      image.keypoints.push_back({static_cast<float>(x_px), static_cast<float>(y_px)});
    }
    std::ranges::sort(image.by_track);
    return image;
  }

  std::map<CameraId, Image> images_;
};

/// MATLAB packs all images' points as one variable, so a single pair costs as much as all. The last file's
/// are therefore kept until it changes.
std::shared_ptr<const ImageTracks> imageTracksIn(const std::filesystem::path& path) {
  static std::mutex mutex;
  static std::tuple<std::filesystem::path, std::uintmax_t, std::filesystem::file_time_type> kept_file;
  static std::shared_ptr<const ImageTracks> kept;
  std::error_code ignored;
  const std::tuple file(absolute(path, ignored), file_size(path, ignored), last_write_time(path, ignored));
  const std::scoped_lock lock(mutex);
  if (!kept || file != kept_file) {
    kept = std::make_shared<ImageTracks>(io::MatFile(path, {}));
    kept_file = file;
  }
  return kept;
}

using PairReader = std::function<PairMatches(CameraId, CameraId)>;

/// Calls `read` while the file is open.
template <class Read>
auto withPairReader(const std::filesystem::path& path, const std::stop_token& stop, const Read& read) {
  std::error_code ignored;
  if (!is_regular_file(path, ignored)) throw InputError(path, "the file of the matches is not there");
  std::string first_word;
  std::ifstream(path) >> std::setw(6) >> first_word;
  try {
    if (first_word == "SQLite") {
      const io::ReadOnlyDatabase database(path, stop);
      return read([&](CameraId first, CameraId second) { return matchesOfPair(database, first, second); });
    }
    const std::shared_ptr<const ImageTracks> tracks = imageTracksIn(path);
    return read([&](CameraId first, CameraId second) { return tracks->matchesOf(first, second); });
  } catch (const io::Fault& fault) {
    throw InputError(path, fault.what());
  }
}

std::optional<Lens> lensOfCamera(const Scene& scene, CameraIndex camera) {
  if (scene.intrinsics.empty()) return {};
  const std::optional<Intrinsics>& intrinsics = scene.intrinsics[camera];
  return intrinsics ? Lens::from(*intrinsics) : std::nullopt;
}

/// Only direct matches join a track, so that one false pair cannot chain two places together.
std::vector<Track> tracksFrom(const Scene& scene, CameraIndex camera, std::span<const Neighbour> neighbours,
                              const PairReader& pair) {
  const std::optional<Lens> lens = lensOfCamera(scene, camera);
  if (!lens) return {};
  const Intrinsics calibration = scene.intrinsics[camera].value_or(Intrinsics());
  std::map<std::uint32_t, Track> by_keypoint;
  for (const auto [other, edge] : neighbours) {
    const std::optional<Lens> other_lens = lensOfCamera(scene, other);
    if (!other_lens) continue;
    const auto [keypoints, inliers] = pair(scene.graph.ids()[camera], scene.graph.ids()[other]);
    for (const auto& [own_index, other_index] : inliers) {
      const auto [x_px, y_px] = keypoints[0][own_index];
      const std::optional<Vector3> ray = lens->ray(x_px, y_px);
      const std::optional<Vector3> other_ray =
          other_lens->ray(keypoints[1][other_index][0], keypoints[1][other_index][1]);
      if (!ray || !other_ray) continue;
      Track& track = by_keypoint[own_index];
      if (track.sightings.empty()) {
        track = {{{camera, *ray}},
                 {x_px / static_cast<float>(calibration.width_px),
                  y_px / static_cast<float>(calibration.height_px)}};
      }
      track.sightings.push_back({other, *other_ray, edge});
    }
  }
  std::vector<Track> tracks;
  tracks.reserve(by_keypoint.size());
  for (auto& [keypoint, track] : by_keypoint) tracks.push_back(std::move(track));
  return tracks;
}

}  // namespace

PairMatches readPairMatches(const std::filesystem::path& file, CameraId first, CameraId second,
                            const std::stop_token& stop) {
  return withPairReader(file, stop, [&](const PairReader& pair) { return pair(first, second); });
}

std::vector<Track> readTracks(const std::filesystem::path& file, const Scene& scene, std::size_t most,
                              const std::stop_token& stop) {
  // Each pair reads both images' keypoints, which takes far longer than its matches.
  constexpr std::size_t kMostCameras = 300;
  constexpr std::size_t kMostPairsOfCamera = 12;
  const std::size_t count = scene.graph.cameraCount();
  const std::size_t stride = (count - 1) / kMostCameras + 1;
  const Adjacency adjacency(scene.graph);
  return withPairReader(file, stop, [&](const PairReader& pair) {
    std::vector<Track> tracks;
    for (std::size_t k = 0; k < count; k += stride) {
      throwIfStopped(stop);
      const auto camera = static_cast<CameraIndex>(k);
      std::vector<Neighbour> neighbours(adjacency[camera].begin(), adjacency[camera].end());
      if (!scene.file_weights.empty()) {
        std::ranges::stable_sort(neighbours, std::greater(),
                                 [&](const Neighbour& other) { return scene.file_weights[other.edge]; });
      }
      neighbours.resize(std::min(neighbours.size(), kMostPairsOfCamera));
      std::vector<Track> own = tracksFrom(scene, camera, neighbours, pair);
      std::ranges::stable_sort(own, std::greater(),
                               [](const Track& track) { return track.sightings.size(); });
      own.resize(std::min(own.size(), most * stride / count + 1));
      std::ranges::move(own, std::back_inserter(tracks));
    }
    return tracks;
  });
}

}  // namespace rotascope
