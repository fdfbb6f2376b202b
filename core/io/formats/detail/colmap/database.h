#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "rotascope/io/detail/codec.h"
#include "rotascope/io/formats/detail/colmap/sqlite.h"
#include "rotascope/twoview/focal_lengths.h"

namespace rotascope::io {

/// A pair's id is the smaller image id times this, plus the larger.
constexpr std::int64_t kPairIdBase = 2147483647;

constexpr std::int64_t pairIdOf(CameraId one_image, CameraId other_image) {
  const auto [smaller, larger] = std::minmax(one_image, other_image);
  return static_cast<std::int64_t>(smaller * kPairIdBase + larger);
}

/// The cameras, images, rigs and frames.
ColmapLayout readColmapLayout(const ReadOnlyDatabase& database);

/// Empty for an image that has none.
std::vector<Pixel> readKeypoints(const ReadOnlyDatabase& database, std::int64_t image_id);

/// A row of two_view_geometries.
class DatabasePair {
 public:
  explicit DatabasePair(const Query& row) : row_(row) {}

  std::array<std::int64_t, 2> imageIds() const {
    return {row_.integer("pair_id") / kPairIdBase, row_.integer("pair_id") % kPairIdBase};
  }
  std::int64_t inliers() const { return row_.integer("rows"); }
  std::vector<std::array<std::uint32_t, 2>> matches() const {
    return row_.values<std::array<std::uint32_t, 2>>("data");
  }
  bool isWatermark() const;
  bool isVerified() const;
  /// Whether a homography fits as well, so that F is not unique.
  bool isPlanarOrPanoramic() const;

  /// In qvec and tvec. By its version, COLMAP leaves an unset one absent, NULL, zero or the identity.
  std::optional<RelativePose> pose() const;
  /// "E", "F" or "H".
  std::optional<Matrix3> matrix(std::string_view column) const;
  /// The calibration of the first or second image that COLMAP 4 estimated with this pair.
  std::optional<Intrinsics> ownCalibration(std::size_t side) const;

 private:
  const Query& row_;
};

/// Looks up the pixels of matches, and keeps a bounded number of keypoints in memory.
class Keypoints {
 public:
  explicit Keypoints(const ReadOnlyDatabase& database) : database_(database) {}

  /// An even sample of at most `most`. Nothing if a keypoint is not in the database.
  std::optional<std::vector<PixelMatch>> matchedPixels(const DatabasePair& pair, std::size_t most);

 private:
  const std::vector<Pixel>& of(std::int64_t image_id);

  const ReadOnlyDatabase& database_;
  std::map<std::int64_t, std::vector<Pixel>> held_;
  std::size_t held_count_ = 0;
};

/// A row of the table cameras, and what became of its focal length.
struct DatabaseCamera {
  enum class Focal { Stored, FromModel, Estimated };

  Intrinsics intrinsics;
  /// Whether COLMAP knew no focal length.
  bool is_guessed = false;
  Focal focal = Focal::Stored;
  /// Set where one was tried, even if it was not taken.
  std::optional<FocalEstimate> estimate;
  /// The focal lengths that pairs brought with them, as factors on the stored one.
  std::vector<double> factors_of_pairs;
  /// Whether an edge rests on `intrinsics`.
  bool is_used = false;
};

struct DatabaseCalibrations {
  std::map<std::int64_t, DatabaseCamera> cameras;
  std::map<std::int64_t, std::int64_t> camera_of_image;
  /// Those that are in a verified pair.
  std::set<std::int64_t> paired_images;

  /// Throws a Fault for an image that is not there.
  DatabaseCamera& ofImage(std::int64_t image_id);
};

/// Replaces the focal lengths that are guessed, or nominal and clearly off, by estimates from the pairs.
void estimateDatabaseFocals(const ReadOnlyDatabase& database, Keypoints& keypoints,
                            DatabaseCalibrations& calibrations, const LoadJob& job);

/// Says where the focal lengths came from, unless they were known.
void reportDatabaseFocals(const DatabaseCalibrations& calibrations, const Reading& reading);

/// Writes a copy of the scene's database without the pairs that were rejected or disabled.
void writeCleanedDatabase(const Writing& writing);

}  // namespace rotascope::io
