#include <Eigen/LU>
#include <unordered_map>

#include "rotascope/geometry/eigen.h"
#include "rotascope/io/formats/detail/colmap/database.h"
#include "rotascope/io/formats/detail/pair_estimator.h"
#include "rotascope/io/text.h"
#include "rotascope/support/quantile.h"

namespace rotascope::io {
namespace {

/// The pair's problem, with its E, F and H as the known estimates.
std::function<TwoViewProblem()> deferredProblem(const DatabasePair& pair, const Lens& first,
                                                const Lens& second, std::vector<PixelMatch> matches) {
  return [first, second, pixels = std::move(matches), essential = pair.matrix("E"),
          fundamental = pair.matrix("F"), homography = pair.matrix("H")] {
    TwoViewProblem problem = twoViewProblem(first, second, pixels);
    const Eigen::Matrix3d k1 = toEigen(first.calibration());
    const Eigen::Matrix3d k2 = toEigen(second.calibration());
    if (essential) problem.essentials.push_back(*essential);
    if (fundamental) problem.essentials.push_back(toMatrix3(k2.transpose() * toEigen(*fundamental) * k1));
    if (homography) problem.homography = toMatrix3(k2.inverse() * toEigen(*homography) * k1);
    return problem;
  };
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
    ColmapLayout& layout = reading_.scene.source().colmap = readColmapLayout(database_);
    layout.database = std::filesystem::canonical(reading_.input.path()).string();
    reading_.job.opened_files.emplace_back(layout.database + "-wal");
    readImages(layout);
    if (reading_.reference) takeCalibrations(reading_.reference->cameras, layout);
    if (!reading_.job.options.keep_focal_lengths)
      estimateDatabaseFocals(database_, keypoints_, calibrations_, reading_.job);

    Query count(database_, "SELECT count(*) AS pairs FROM two_view_geometries");
    const double pair_count = count.next() ? count.integer("pairs") : 0;
    Query pair(database_, "SELECT * FROM two_view_geometries ORDER BY pair_id");
    std::size_t verified = 0;
    for (std::size_t row = 0; pair.next(); ++row) verified += readPair(DatabasePair(pair), row / pair_count);
    estimator_.finish();
    if (verified == 0 && !(reading_.job.accepts_bare_pairs && readMatchedPairs()))
      throw Fault("the database has no verified image pairs: run one of COLMAP's matchers on it first");
    reportDatabaseFocals(calibrations_, reading_);
    setIntrinsics();
  }

 private:
  using Focal = DatabaseCamera::Focal;

  void readImages(const ColmapLayout& layout) {
    for (const auto& [id, intrinsics] : layout.cameras) calibrations_.cameras[id].intrinsics = intrinsics;
    for (Query row(database_, "SELECT * FROM cameras"); row.next();)
      calibrations_.cameras[row.integer("camera_id")].is_guessed = row.integer("prior_focal_length") == 0;
    for (const ColmapLayout::Image& image : layout.images) {
      reading_.scene.setName(reading_.scene.camera(image.id), image.name);
      calibrations_.camera_of_image[image.id] = image.camera_id;
      calibrations_.cameras.try_emplace(image.camera_id);
    }
  }

  /// They go to the database's cameras, and so serve the images that the model lacks too.
  void takeCalibrations(const Scene& model, const ColmapLayout& layout) {
    std::unordered_map<std::string_view, const Intrinsics*> by_name;
    for (std::size_t k = 0; k < std::min(model.intrinsics.size(), model.camera_names.size()); ++k) {
      if (const auto& intrinsics = model.intrinsics[k]) by_name[model.camera_names[k]] = &*intrinsics;
    }
    for (const ColmapLayout::Image& image : layout.images) {
      DatabaseCamera& camera = calibrations_.ofImage(image.id);
      const auto found = by_name.find(image.name);
      if (!camera.is_guessed || found == by_name.end()) continue;
      // A model of undistorted or resized images does not fit the database's keypoints, and one that only
      // repeats the guess is no help.
      const Intrinsics& refined = *found->second;
      if (refined.width_px != camera.intrinsics.width_px ||
          refined.height_px != camera.intrinsics.height_px || refined == camera.intrinsics ||
          !Lens::from(refined)) {
        continue;
      }
      camera.intrinsics = refined;
      camera.focal = Focal::FromModel;
    }
  }

  /// Returns whether there are any.
  bool readMatchedPairs() {
    if (!database_.hasTable("matches")) return false;
    bool any = false;
    for (Query row(database_, "SELECT pair_id FROM matches WHERE rows > 0 ORDER BY pair_id"); row.next();
         any = true) {
      const std::array<std::int64_t, 2> ids = DatabasePair(row).imageIds();
      for (const std::int64_t id : ids) calibrations_.ofImage(id);
      reading_.scene.addPair(reading_.scene.camera(ids[0]), reading_.scene.camera(ids[1]));
    }
    return any;
  }

  /// Returns whether COLMAP verified the pair.
  bool readPair(const DatabasePair& pair, double done) {
    if (!pair.isVerified()) {
      reading_.warnings.count(
          {"Skipped", "pair",
           pair.isWatermark() ? "matched only by a watermark" : "that COLMAP did not verify"});
      return false;
    }
    const std::array<std::int64_t, 2> ids = pair.imageIds();
    std::optional<RelativePose> stored = pair.pose();
    std::array<std::optional<Lens>, 2> lenses;
    bool is_recalibrated = false;
    for (std::size_t side = 0; side < 2; ++side) {
      DatabaseCamera& camera = calibrations_.ofImage(ids[side]);
      calibrations_.paired_images.insert(ids[side]);
      const std::optional<Lens> shared = Lens::from(camera.intrinsics);
      const std::optional<Intrinsics> own = pair.ownCalibration(side);
      if (own && camera.focal != Focal::FromModel) {
        const std::optional<Lens>& lens = lenses[side] = Lens::from(*own);
        if (lens && shared) camera.factors_of_pairs.push_back(lens->focalPx() / shared->focalPx());
      } else {
        lenses[side] = shared;
        camera.is_used = true;
        is_recalibrated |= camera.focal != Focal::Stored;
      }
    }

    const auto& [first, second] = lenses;
    std::optional<std::vector<PixelMatch>> matches =
        keypoints_.matchedPixels(pair, TwoViewProblem::kEnoughRays);
    std::function<TwoViewProblem()> problem = [] { return TwoViewProblem(); };
    if (first && second && matches) {
      problem = deferredProblem(pair, *first, *second, std::move(*matches));
      // A stored pose that rests on a wrong focal length is not worth keeping.
      if (is_recalibrated) stored.reset();
    } else if (!stored && first && second) {
      throw Fault("images " + std::to_string(ids[0]) + " and " + std::to_string(ids[1]) +
                  " are matched by keypoints that are not in the database");
    } else if (!stored) {
      reading_.warnings.count(
          {"Skipped", "pair", "whose camera model is unknown or has no usable parameters"});
      return true;
    }
    estimator_.add(reading_.scene.camera(ids[0]), reading_.scene.camera(ids[1]), pair.inliers(), done,
                   std::move(problem), stored);
    return true;
  }

  void setIntrinsics() {
    for (auto& [id, camera] : calibrations_.cameras) {
      if (camera.focal == Focal::Stored && !camera.factors_of_pairs.empty())
        camera.intrinsics = adjusted(camera.intrinsics, medianOf(camera.factors_of_pairs));
    }
    for (const auto& [image_id, camera_id] : calibrations_.camera_of_image) {
      const Intrinsics& intrinsics = calibrations_.cameras[camera_id].intrinsics;
      if (Lens::from(intrinsics)) reading_.scene.setIntrinsics(reading_.scene.camera(image_id), intrinsics);
    }
  }

  const Reading& reading_;
  ReadOnlyDatabase database_;
  Keypoints keypoints_{database_};
  PairEstimator estimator_;
  DatabaseCalibrations calibrations_;
};

}  // namespace

Codec colmapDatabaseCodec() {
  return {.format = {"colmap-db", "COLMAP database", {".db"}, {.reads_graph = true, .writes_graph = true}},
          .recognises = [](const Sample& sample) { return sample.bytes.starts_with("SQLite format 3"); },
          .read =
              [](const Reading& reading) {
                reading.input.requirePlainFile();
                DatabaseReader(reading).read();
              },
          .write = writeCleanedDatabase,
          .names_in_folder = {"database.db"},
          .rejected_edges = RejectedEdges::Reported};
}

}  // namespace rotascope::io
