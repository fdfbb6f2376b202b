#include <Eigen/LU>
#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <unordered_map>

#include "rotascope/geometry/eigen.h"
#include "rotascope/io/detail/poses.h"
#include "rotascope/io/formats/detail/colmap/sqlite.h"
#include "rotascope/io/formats/detail/pair_estimator.h"
#include "rotascope/io/text.h"
#include "rotascope/scene/wording.h"
#include "rotascope/twoview/lens.h"

namespace rotascope::io {
namespace {

using Pixel = std::array<float, 2>;

struct DatabaseImage {
  CameraIndex camera = 0;
  std::optional<Lens> lens;
  bool is_guessed = false;
  bool is_from_model = false;
  /// Whether it is in a verified pair.
  bool is_used = false;
  std::vector<Pixel> keypoints;
};

/// The pose in qvec and tvec. By its version, COLMAP leaves an unset one absent, NULL, zero or the identity.
std::optional<RelativePose> storedPose(const Query& pair) {
  const std::vector<double> q = pair.values<double>("qvec");
  std::vector<double> t = pair.values<double>("tvec");
  t.resize(3);
  if (q.size() != 4) return std::nullopt;
  const RelativePose pose{{q[0], q[1], q[2], q[3]}, {t[0], t[1], t[2]}};
  const bool has_no_turn = q[1] == 0 && q[2] == 0 && q[3] == 0;
  const bool is_unit = std::abs(pose.second_from_first.squaredLength() - 1) < 0.01;
  if (!is_unit || !std::isfinite(norm(pose.translation)) || (has_no_turn && pose.translation == Vector3{}))
    return std::nullopt;
  return pose;
}

std::optional<Matrix3> storedMatrix(const Query& pair, std::string_view column) {
  const std::vector<Matrix3> matrices = pair.values<Matrix3>(column);
  return matrices.size() == 1 && !isZero(matrices[0]) ? std::optional(matrices[0]) : std::nullopt;
}

/// A problem without rays, with the pair's E, F and H as its known estimates.
TwoViewProblem knownGeometry(const Query& pair, const Lens& first, const Lens& second) {
  TwoViewProblem problem{.max_error_rad = PairEstimator::maxErrorRad(first.focalPx(), second.focalPx())};
  if (const auto essential = storedMatrix(pair, "E")) problem.essentials.push_back(*essential);
  const Eigen::Matrix3d k1 = toEigen(first.calibration());
  const Eigen::Matrix3d k2 = toEigen(second.calibration());
  if (const auto fundamental = storedMatrix(pair, "F")) {
    problem.essentials.push_back(toMatrix3(k2.transpose() * toEigen(*fundamental) * k1));
  }
  if (const auto homography = storedMatrix(pair, "H")) {
    problem.homography = toMatrix3(k2.inverse() * toEigen(*homography) * k1);
  }
  return problem;
}

class DatabaseReader {
 public:
  explicit DatabaseReader(const Reading& reading)
      : reading_(reading), database_(reading.input.path(), reading.job.stop), estimator_(reading) {}

  void read() {
    for (const char* table : {"images", "cameras", "keypoints", "two_view_geometries"}) {
      if (!database_.hasTable(table)) {
        throw Fault("this is not a database of COLMAP 3.5 or later: it has no table " + excerpt(table));
      }
    }
    readImages();
    Query count(database_, "SELECT count(*) AS pairs FROM two_view_geometries");
    const double pair_count = count.next() ? count.integer("pairs") : 0;
    Query pair(database_, "SELECT * FROM two_view_geometries ORDER BY pair_id");
    std::size_t verified = 0;
    for (std::size_t row = 0; pair.next(); ++row) verified += readPair(pair, row / pair_count);
    estimator_.finish();
    if (verified == 0)
      throw Fault("the database has no verified image pairs: run one of COLMAP's matchers on it first");
    warnOfGuesses();
  }

 private:
  /// The reference's calibrations, by the database's camera ids, so that they serve the images it lacks too.
  std::unordered_map<std::int64_t, const Intrinsics*> modelCalibrations() const {
    if (!reading_.reference) return {};
    std::unordered_map<std::string_view, const Intrinsics*> by_name;
    const Scene& model = reading_.reference->cameras;
    for (std::size_t k = 0; k < std::min(model.intrinsics.size(), model.camera_names.size()); ++k) {
      if (const auto& intrinsics = model.intrinsics[k]) by_name[model.camera_names[k]] = &*intrinsics;
    }
    std::unordered_map<std::int64_t, const Intrinsics*> by_camera;
    for (Query row(database_, "SELECT name, camera_id FROM images"); row.next();) {
      const auto found = by_name.find(row.bytes("name"));
      if (found != by_name.end()) by_camera[row.integer("camera_id")] = found->second;
    }
    return by_camera;
  }

  void readImages() {
    const auto of_model = modelCalibrations();
    Query row(database_, "SELECT * FROM images LEFT JOIN cameras USING (camera_id)");
    while (row.next()) {
      const std::int64_t id = row.integer("image_id");
      DatabaseImage& image = images_[id];
      image.camera = reading_.scene.camera(id);
      reading_.scene.setName(image.camera, row.bytes("name"));
      const auto model = static_cast<std::uint64_t>(row.integer("model"));
      const Intrinsics stored{std::string(model < lensModels().size() ? lensModels()[model].name : ""),
                              static_cast<std::uint64_t>(row.integer("width")),
                              static_cast<std::uint64_t>(row.integer("height")),
                              row.values<double>("params")};
      image.lens = Lens::from(stored);
      if (image.lens) reading_.scene.setIntrinsics(image.camera, stored);
      image.is_guessed = row.integer("prior_focal_length") == 0;

      // A model of undistorted or resized images does not fit the database's keypoints.
      const auto refined = of_model.find(row.integer("camera_id"));
      if (!image.is_guessed || refined == of_model.end()) continue;
      if (refined->second->width_px != stored.width_px || refined->second->height_px != stored.height_px)
        continue;
      if (const std::optional<Lens> lens = Lens::from(*refined->second)) {
        image.lens = lens;
        image.is_from_model = true;
      }
    }
  }

  DatabaseImage& image(std::int64_t id) {
    const auto found = images_.find(id);
    if (found == images_.end())
      throw Fault("a pair names image " + std::to_string(id) + ", which is not in the database");
    return found->second;
  }

  void loadKeypoints(std::int64_t id) {
    DatabaseImage& loaded = image(id);
    if (!loaded.keypoints.empty()) return;
    Query row(database_, "SELECT cols, data FROM keypoints WHERE image_id = ?");
    row.restart(id);
    if (!row.next() || row.integer("cols") < 2) return;
    const std::vector<float> values = row.values<float>("data");
    const std::size_t columns = row.integer("cols");
    loaded.keypoints.resize(values.size() / columns);
    for (std::size_t k = 0; k < loaded.keypoints.size(); ++k)
      loaded.keypoints[k] = {values[k * columns], values[k * columns + 1]};
    keypoints_held_ += loaded.keypoints.size();
  }

  std::vector<std::array<Pixel, 2>> matchedPixels(const Query& pair, std::int64_t first_id,
                                                  std::int64_t second_id) {
    constexpr std::size_t kMostKeypointsHeld = 50'000'000;
    if (keypoints_held_ > kMostKeypointsHeld) {
      for (auto& [id, held] : images_) held.keypoints = std::vector<Pixel>();
      keypoints_held_ = 0;
    }
    loadKeypoints(first_id);
    loadKeypoints(second_id);
    const std::vector<Pixel>& first = image(first_id).keypoints;
    const std::vector<Pixel>& second = image(second_id).keypoints;
    const auto matches = pair.values<std::array<std::uint32_t, 2>>("data");
    std::vector<std::array<Pixel, 2>> pixels;
    for (std::size_t k = 0; k < matches.size(); k += PairEstimator::stride(matches.size())) {
      if (matches[k][0] >= first.size() || matches[k][1] >= second.size()) {
        throw Fault("images " + std::to_string(first_id) + " and " + std::to_string(second_id) +
                    " are matched by keypoints that are not in the database");
      }
      pixels.push_back({first[matches[k][0]], second[matches[k][1]]});
    }
    return pixels;
  }

  /// Returns whether COLMAP verified the pair.
  bool readPair(const Query& pair, double done) {
    constexpr std::int64_t kPairBase = 2147483647;
    constexpr std::int64_t kDegenerate = 1;
    constexpr std::int64_t kWatermark = 7;
    const std::int64_t inliers = pair.integer("rows");
    const std::int64_t config = pair.integer("config");
    if (inliers <= 0 || config <= kDegenerate || config == kWatermark) {
      reading_.warnings.count(
          {"Skipped", "pair",
           config == kWatermark ? "matched only by a watermark" : "that COLMAP did not verify"});
      return false;
    }
    const std::int64_t first_id = pair.integer("pair_id") / kPairBase;
    const std::int64_t second_id = pair.integer("pair_id") % kPairBase;
    DatabaseImage& first = image(first_id);
    DatabaseImage& second = image(second_id);
    first.is_used = second.is_used = true;

    // A stored pose that rests on a guessed focal length is not worth keeping once a model has a better one.
    const std::optional<RelativePose> stored = storedPose(pair);
    if (stored && !first.is_from_model && !second.is_from_model) {
      estimator_.add(first.camera, second.camera, inliers, done, [stored] { return stored; });
    } else if (first.lens && second.lens) {
      estimator_.add(
          first.camera, second.camera, inliers, done,
          [one = *first.lens, other = *second.lens, pixels = matchedPixels(pair, first_id, second_id),
           problem = knownGeometry(pair, *first.lens, *second.lens)]() mutable {
            for (const auto& [a, b] : pixels) {
              const std::optional<Vector3> from_one = one.ray(a[0], a[1]);
              const std::optional<Vector3> from_other = other.ray(b[0], b[1]);
              if (from_one && from_other) problem.rays.push_back({*from_one, *from_other});
            }
            return estimateRelativePose(std::move(problem));
          });
    } else {
      reading_.warnings.count(
          {"Skipped", "pair", "whose camera model is unknown or has no usable parameters"});
    }
    return true;
  }

  void warnOfGuesses() const {
    std::size_t guessed = 0;
    std::size_t from_model = 0;
    for (const auto& [id, known] : images_) {
      if (known.is_used && known.is_guessed) ++(known.is_from_model ? from_model : guessed);
    }
    if (from_model > 0) {
      reading_.warnings.add("Took the focal lengths of " + countText(from_model, "image") +
                            " from the reference, since the database's are only guesses.");
    }
    if (guessed > 0) {
      reading_.guessed_focal_lengths = true;
      reading_.warnings.add(
          "The focal lengths of " + countText(guessed, "image") +
          " are only guesses, so the relative rotations may be degrees off. A COLMAP model of the same "
          "images, given as the reference, supplies better ones.");
    }
  }

  const Reading& reading_;
  ReadOnlyDatabase database_;
  PairEstimator estimator_;
  std::map<std::int64_t, DatabaseImage> images_;
  std::size_t keypoints_held_ = 0;
};

}  // namespace

Codec colmapDatabaseCodec() {
  return {.format = {"colmap-db", "COLMAP database", {".db"}, {.reads_graph = true}},
          .recognises = [](const Sample& sample) { return sample.bytes.starts_with("SQLite format 3"); },
          .read =
              [](const Reading& reading) {
                reading.input.requirePlainFile();
                DatabaseReader(reading).read();
              },
          .names_in_folder = {"database.db"}};
}

}  // namespace rotascope::io
