#include "rotascope/io/formats/image_matches.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <functional>
#include <iomanip>
#include <map>
#include <optional>
#include <string>

#include "rotascope/io/detail/fault.h"
#include "rotascope/io/errors.h"
#include "rotascope/io/formats/detail/colmap/sqlite.h"
#include "rotascope/io/formats/detail/matlab/mat_file.h"
#include "rotascope/support/cancellation.h"
#include "rotascope/twoview/lens.h"

namespace rotascope {
namespace {

std::vector<KeypointPx> keypointsOfImage(const io::ReadOnlyDatabase& database, CameraId image) {
  io::Query row(database, "SELECT cols, data FROM keypoints WHERE image_id = ?");
  row.restart(static_cast<std::int64_t>(image));
  if (!row.next() || row.integer("cols") < 2) return {};
  const std::vector<float> values = row.values<float>("data");
  const std::size_t columns = row.integer("cols");
  std::vector<KeypointPx> keypoints(values.size() / columns);
  for (std::size_t k = 0; k < keypoints.size(); ++k)
    keypoints[k] = {values[k * columns], values[k * columns + 1]};
  return keypoints;
}

PairMatches matchesOfPair(const io::ReadOnlyDatabase& database, CameraId first, CameraId second) {
  // COLMAP files a pair under its lower id times this, plus its higher id.
  constexpr CameraId kIdLimit = 2147483647;
  if (std::max(first, second) >= kIdLimit) return {};
  PairMatches matches{{keypointsOfImage(database, first), keypointsOfImage(database, second)}};
  io::Query pair(database, "SELECT data FROM two_view_geometries WHERE pair_id = ?");
  pair.restart(static_cast<std::int64_t>(std::min(first, second) * kIdLimit + std::max(first, second)));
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
    const io::MatValue image_data = file.read("u_uncalib");
    const std::optional<io::MatValue> points = image_data.field("points");
    const std::optional<io::MatValue> tracks = image_data.field("index");
    if (!points || !tracks) throw io::Fault("u_uncalib lacks the field points or index");
    for (std::size_t k = 0; k < std::min(points->size(), tracks->size()); ++k) {
      const std::optional<io::MatValue> own_points = points->cell(k);
      const std::optional<io::MatValue> own_tracks = tracks->cell(k);
      if (own_points && own_tracks) images_[k + 1] = imageOf(*own_points, *own_tracks);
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

  static Image imageOf(const io::MatValue& points, const io::MatValue& tracks) {
    const std::size_t rows = points.extent(0);
    if ((rows != 2 && rows != 3) || points.size() != rows * tracks.size())
      throw io::Fault(points.describe() + " and " + tracks.describe() + ": they should be 3×k and 1×k");
    Image image;
    for (std::size_t k = 0; k < tracks.size(); ++k) {
      const double scale = rows == 3 ? points.at(2, k) : 1;
      const double x_px = points.at(0, k) / scale;
      const double y_px = points.at(1, k) / scale;
      if (!std::isfinite(tracks.at(k)) || !(std::hypot(x_px, y_px) < 1e9)) continue;
      image.by_track.emplace_back(tracks.at(k), image.keypoints.size());
      image.keypoints.push_back({static_cast<float>(x_px), static_cast<float>(y_px)});
    }
    std::ranges::sort(image.by_track);
    return image;
  }

  std::map<CameraId, Image> images_;
};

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
    const ImageTracks tracks(io::MatFile(path, {}));
    return read([&](CameraId first, CameraId second) { return tracks.matchesOf(first, second); });
  } catch (const io::Fault& fault) {
    throw InputError(path, fault.what());
  }
}

std::optional<Lens> lensOfCamera(const Scene& scene, CameraIndex camera) {
  if (scene.intrinsics.empty()) return {};
  const std::optional<Intrinsics>& intrinsics = scene.intrinsics[camera];
  return intrinsics ? Lens::from(*intrinsics) : std::nullopt;
}

}  // namespace

PairMatches readPairMatches(const std::filesystem::path& file, CameraId first, CameraId second,
                            const std::stop_token& stop) {
  return withPairReader(file, stop, [&](const PairReader& pair) { return pair(first, second); });
}

std::vector<MatchedRays> readMatchedRays(const std::filesystem::path& file, const Scene& scene,
                                         std::size_t most, const std::stop_token& stop) {
  // Each pair reads both images' keypoints, which takes far longer than its matches.
  constexpr std::size_t kMostPairs = 1500;
  const std::span<const Edge> edges = scene.graph.edges();
  const std::size_t edge_stride = edges.size() / kMostPairs + 1;
  const std::size_t most_of_pair = most / (edges.size() / edge_stride + 1) + 1;
  return withPairReader(file, stop, [&](const PairReader& pair) {
    std::vector<MatchedRays> rays;
    for (std::size_t e = 0; e < edges.size(); e += edge_stride) {
      throwIfStopped(stop);
      const Edge& edge = edges[e];
      const std::optional<Lens> lens_i = lensOfCamera(scene, edge.i);
      const std::optional<Lens> lens_j = lensOfCamera(scene, edge.j);
      if (!lens_i || !lens_j) continue;
      const auto [keypoints, inliers] = pair(scene.graph.ids()[edge.i], scene.graph.ids()[edge.j]);
      for (std::size_t k = 0; k < inliers.size(); k += inliers.size() / most_of_pair + 1) {
        const KeypointPx& in_i = keypoints[0][inliers[k][0]];
        const KeypointPx& in_j = keypoints[1][inliers[k][1]];
        const std::optional<Vector3> from_i = lens_i->ray(in_i[0], in_i[1]);
        const std::optional<Vector3> from_j = lens_j->ray(in_j[0], in_j[1]);
        if (from_i && from_j)
          rays.push_back({static_cast<EdgeIndex>(e), {edge.i, edge.j}, {*from_i, *from_j}});
      }
    }
    return rays;
  });
}

}  // namespace rotascope
