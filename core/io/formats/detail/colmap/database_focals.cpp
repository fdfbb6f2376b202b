#include <algorithm>
#include <cmath>
#include <tuple>

#include "rotascope/io/formats/detail/colmap/database.h"
#include "rotascope/scene/wording.h"

namespace rotascope::io {
namespace {

using Focal = DatabaseCamera::Focal;

/// An error of 2% in the focal length is one of about 1° in a turn of 45°.
constexpr double kWellDeterminedError = 0.02;
/// Beyond this an estimate is no better than COLMAP's guess.
constexpr double kUselessError = 0.15;
/// Fewer pairs cannot outvote a false one.
constexpr std::size_t kFewestPairsToTrust = 3;

bool isWellDetermined(const FocalEstimate& estimate) {
  return estimate.relative_error < kWellDeterminedError && estimate.pairs >= kFewestPairsToTrust;
}

bool isWorthTaking(const FocalEstimate& estimate, bool is_guessed) {
  if (is_guessed) return estimate.relative_error < kUselessError;
  // The focal length of an EXIF tag is seldom nearer to the truth than this.
  constexpr double kLeastCorrection = 0.01;
  return isWellDetermined(estimate) &&
         std::abs(std::log(estimate.factor)) > std::max(3 * estimate.relative_error, kLeastCorrection);
}

/// The cameras with a usable lens, as estimateFocalLengths() takes them.
struct FocalCameras {
  explicit FocalCameras(DatabaseCalibrations& calibrations) {
    std::map<std::tuple<std::string, std::uint64_t, std::uint64_t, std::vector<double>>, std::size_t> kinds;
    for (auto& [id, camera] : calibrations.cameras) {
      const auto& [model, width, height, parameters] = camera.intrinsics;
      const std::optional<Lens> lens = Lens::from(camera.intrinsics);
      if (!lens) continue;
      const bool has_focal = adjusted(camera.intrinsics, 2) != camera.intrinsics;
      const bool is_free =
          has_focal && camera.focal == Focal::Stored && (camera.is_guessed || isNominal(camera.intrinsics));
      const bool has_radial = lens->isPerspective() &&
                              adjusted(camera.intrinsics, 1, 1) != camera.intrinsics &&
                              isNominal(camera.intrinsics);
      // A photograph that was taken upright is of the same kind as one that was not.
      const auto kind = kinds.try_emplace(
          {model, std::max(width, height), std::min(width, height), {lens->focalPx()}}, kinds.size());
      index_of[&camera] = all.size();
      all.push_back({*lens, is_free, has_radial, kind.first->second});
    }
  }

  std::vector<FocalCamera> all;
  std::map<DatabaseCamera*, std::size_t> index_of;
};

/// Each free camera's pairs with the most inliers, which are the least likely to be false.
std::vector<FocalPair> focalPairs(const ReadOnlyDatabase& database, Keypoints& keypoints,
                                  DatabaseCalibrations& calibrations, const FocalCameras& cameras,
                                  const LoadJob& job) {
  // More of either add time and little accuracy.
  constexpr std::size_t kMatchesOfAPair = 300;
  const std::size_t free_count = std::ranges::count(cameras.all, true, &FocalCamera::is_free);
  const std::size_t pairs_of_a_camera = std::max<std::size_t>(300 / free_count, 10);

  std::vector<FocalPair> pairs;
  std::vector<std::size_t> counts(cameras.all.size());
  Query ranking(database,
                "SELECT pair_id FROM two_view_geometries WHERE rows > 0 ORDER BY rows DESC, pair_id");
  Query row(database, "SELECT * FROM two_view_geometries WHERE pair_id = ?");
  while (ranking.next()) {
    throwIfStopped(job.stop);
    row.restart(ranking.integer("pair_id"));
    const DatabasePair pair(row);
    if (!row.next() || !pair.isVerified() || pair.ownCalibration(0) || pair.ownCalibration(1)) continue;
    const auto first = cameras.index_of.find(&calibrations.ofImage(pair.imageIds()[0]));
    const auto second = cameras.index_of.find(&calibrations.ofImage(pair.imageIds()[1]));
    if (first == cameras.index_of.end() || second == cameras.index_of.end()) continue;
    // A pose that COLMAP stored under known focal lengths stays as it is.
    if (pair.pose() && !first->first->is_guessed && !second->first->is_guessed) continue;
    FocalPair taken{first->second, second->second};
    const auto wants = [&](std::size_t camera) {
      return cameras.all[camera].is_free && counts[camera] < pairs_of_a_camera;
    };
    if (!wants(taken.first) && !wants(taken.second)) continue;
    ++counts[taken.first];
    if (taken.second != taken.first) ++counts[taken.second];
    taken.fundamental = pair.matrix("F");
    taken.is_planar = pair.isPlanarOrPanoramic();
    taken.matches = keypoints.matchedPixels(pair, kMatchesOfAPair).value_or(taken.matches);
    pairs.push_back(std::move(taken));
  }
  return pairs;
}

/// Cameras of which the same is to be said.
struct FocalSummary {
  void add(const DatabaseCamera& camera) {
    ++images;
    const std::optional<Lens> lens = Lens::from(camera.intrinsics);
    if (!lens || !camera.estimate) return;
    focals_px.push_back(lens->focalPx());
    stored_px.push_back(lens->focalPx() / camera.estimate->factor);
    worst_error = std::max(worst_error, camera.estimate->relative_error);
    fewest_pairs = std::min(fewest_pairs, camera.estimate->pairs);
  }

  static std::string rangeText(std::span<const double> values_px) {
    const auto [least, most] = std::ranges::minmax(values_px);
    const std::string from = numberText(std::round(least), 6);
    const std::string to = numberText(std::round(most), 6);
    return (from == to ? from : from + " to " + to) + " px";
  }

  std::string estimateText() const {
    return "Estimated the focal lengths of " + countText(images, "image") +
           " from the matches: " + rangeText(focals_px) + " (standard error " +
           numberText(100 * worst_error, 2) + "%), where the database has " + rangeText(stored_px) + ".";
  }

  std::size_t images = 0;
  std::vector<double> focals_px;
  std::vector<double> stored_px;
  double worst_error = 0;
  std::size_t fewest_pairs = SIZE_MAX;
};

}  // namespace

void estimateDatabaseFocals(const ReadOnlyDatabase& database, Keypoints& keypoints,
                            DatabaseCalibrations& calibrations, const LoadJob& job) {
  const FocalCameras cameras(calibrations);
  if (std::ranges::none_of(cameras.all, &FocalCamera::is_free)) return;
  job.report("Estimating focal lengths");
  std::vector<FocalPair> pairs = focalPairs(database, keypoints, calibrations, cameras, job);
  if (pairs.empty()) return;
  const std::vector<FocalEstimate> estimates = estimateFocalLengths(cameras.all, std::move(pairs), job.stop);
  for (const auto& [camera, index] : cameras.index_of) {
    if (!cameras.all[index].is_free) continue;
    camera->estimate = estimates[index];
    if (!isWorthTaking(estimates[index], camera->is_guessed)) continue;
    camera->intrinsics = adjusted(camera->intrinsics, estimates[index].factor, estimates[index].added_radial);
    camera->focal = Focal::Estimated;
  }
}

void reportDatabaseFocals(const DatabaseCalibrations& calibrations, const Reading& reading) {
  FocalSummary from_model;
  FocalSummary from_pairs;
  FocalSummary sure;
  FocalSummary unsure;
  FocalSummary guessed;
  bool was_tried = false;
  for (const auto& [image, camera_id] : calibrations.camera_of_image) {
    const DatabaseCamera& camera = calibrations.cameras.at(camera_id);
    if (!camera.factors_of_pairs.empty()) from_pairs.add(camera);
    if (!camera.is_used || !calibrations.paired_images.contains(image)) continue;
    if (camera.focal == Focal::FromModel) {
      from_model.add(camera);
    } else if (camera.focal == Focal::Estimated && camera.estimate) {
      (isWellDetermined(*camera.estimate) ? sure : unsure).add(camera);
    } else if (camera.is_guessed) {
      guessed.add(camera);
      was_tried |= camera.estimate.has_value();
    }
    reading.guessed_focal_lengths |= camera.is_guessed && camera.focal != Focal::FromModel;
  }
  const std::string advice =
      "so the relative rotations may be degrees off. A COLMAP model of the same images, given as the "
      "reference, supplies better ones.";
  Warnings& warnings = reading.warnings;
  if (from_model.images > 0) {
    warnings.add("Took the focal lengths of " + countText(from_model.images, "image") +
                 " from the reference, since the database's are only guesses.");
  }
  if (from_pairs.images > 0) {
    warnings.add("Used the focal lengths that COLMAP estimated for each pair, for " +
                 countText(from_pairs.images, "image") + ".");
  }
  if (sure.images > 0) warnings.add(sure.estimateText());
  if (unsure.images > 0) {
    warnings.add(unsure.estimateText() + " They are poorly determined" +
                 (unsure.fewest_pairs < kFewestPairsToTrust ? ", by fewer than three pairs, " : ", ") +
                 advice);
  }
  if (guessed.images > 0) {
    warnings.add("The focal lengths of " + countText(guessed.images, "image") + " are only guesses, " +
                 (was_tried ? "and the matches do not determine them, " : "") + advice);
  }
}

}  // namespace rotascope::io
