#include "rotascope/io/formats/detail/matlab/olsson.h"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>
#include <utility>

#include "rotascope/geometry/eigen.h"
#include "rotascope/io/detail/poses.h"
#include "rotascope/io/formats/detail/pair_estimator.h"
#include "rotascope/scene/wording.h"

namespace rotascope::io {
namespace {

/// P ∝ K [W t].
struct Projection {
  Eigen::Matrix3d calibration = Eigen::Matrix3d::Identity();
  Rotation world_from_camera;
  Vector3 centre;

  double focalPx() const { return (calibration(0, 0) + calibration(1, 1)) / 2; }
};

/// The RQ decomposition, by orthogonalising the rows from the last upward. Nothing for a camera that was not
/// reconstructed, whose matrix is zero or NaN.
std::optional<Projection> decompose(const MatValue& p) {
  if (p.extent(0) != 3 || p.size() != 12) throw Fault("a camera matrix must be 3×4");
  Eigen::Matrix<double, 3, 4> matrix;
  for (int row = 0; row < 3; ++row) {
    for (int column = 0; column < 4; ++column) matrix(row, column) = p.at(row, column);
  }
  const double determinant = matrix.leftCols<3>().determinant();
  if (!std::isnormal(determinant)) return std::nullopt;
  matrix *= std::copysign(1 / matrix.leftCols<3>().row(2).norm(), determinant);
  const Eigen::Matrix3d kw = matrix.leftCols<3>();
  Eigen::Matrix3d w = kw;
  w.row(1) -= kw.row(1).dot(w.row(2)) * w.row(2);
  w.row(1) /= w.row(1).norm();
  w.row(0) = w.row(1).cross(w.row(2));

  Projection camera{.world_from_camera = rotationFromMatrix(toMatrix3(w)).inverse()};
  camera.calibration.topRows<2>() = kw.topRows<2>() * w.transpose();
  // Zero but for rounding.
  camera.calibration(1, 0) = 0;
  camera.centre = -(camera.world_from_camera * toVector3(camera.calibration.inverse() * matrix.col(3)));
  return camera;
}

MatValue imageField(const MatValue& u_uncalib, const std::string& name) {
  if (const std::optional<MatValue> field = u_uncalib.field(name)) return *field;
  throw Fault("u_uncalib lacks the field points or index");
}

struct Observation {
  /// As the file numbers it. It is only compared, never used as an index.
  double track = 0;
  CameraIndex camera = 0;
  Vector3 ray;
};

void readObservations(const OlssonImage& image, CameraIndex camera, const Projection& projection,
                      std::vector<Observation>& observations, Warnings& warnings) {
  const Eigen::Matrix3d inverse = projection.calibration.inverse();
  for (std::size_t k = 0; k < image.tracks.size(); ++k) {
    const Vector3 ray = toVector3(inverse * toEigen(image.point(k)));
    if (!std::isnormal(norm(ray)) || !std::isfinite(image.tracks.at(k))) {
      warnings.count({"Skipped", "image point", "with NaN or infinity"});
      continue;
    }
    observations.push_back({image.tracks.at(k), camera, std::copysign(1 / norm(ray), ray.z) * ray});
  }
}

void readStructure(const MatValue& points, const Reading& reading) {
  const std::size_t rows = points.extent(0);
  if (points.size() > 0 && rows != 3 && rows != 4) throw Fault(points.describe() + ", not 4×N");
  for (std::size_t k = 0; k * rows < points.size(); ++k) {
    const Vector3 position =
        (rows == 4 ? 1 / points.at(3, k) : 1) * Vector3{points.at(0, k), points.at(1, k), points.at(2, k)};
    if (norm(position) < 1e100) {
      reading.scene.addPoint({position});
    } else {
      reading.warnings.count({"Skipped", "point", "with NaN or infinity"});
    }
  }
}

void estimateEdges(std::vector<Observation>& observations, std::span<const double> focals_px,
                   const Reading& reading) {
  const auto place = [](const Observation& seen) { return std::pair(seen.track, seen.camera); };
  std::ranges::stable_sort(observations, {}, place);
  // A track that is twice in one image would pair the image with itself.
  const auto alike = [&](const Observation& a, const Observation& b) { return place(a) == place(b); };
  observations.erase(std::unique(observations.begin(), observations.end(), alike), observations.end());
  std::vector<std::vector<const Observation*>> of_camera(focals_px.size());
  for (const Observation& seen : observations) of_camera[seen.camera].push_back(&seen);

  const std::size_t fewest =
      std::max(reading.job.options.min_shared_points, LoadOptions::kFewestSharedPoints);
  const Observation* const end = observations.data() + observations.size();
  std::vector<std::vector<std::pair<const Observation*, const Observation*>>> shared(focals_px.size());
  PairEstimator estimator(reading);
  std::size_t pair_count = 0;
  for (CameraIndex i = 0; i < focals_px.size(); ++i) {
    throwIfStopped(reading.job.stop);
    for (const Observation* seen : of_camera[i]) {
      for (const Observation* later = seen + 1; later != end && later->track == seen->track; ++later) {
        shared[later->camera].emplace_back(seen, later);
      }
    }
    const double done = 1 - std::pow(1 - static_cast<double>(i) / focals_px.size(), 2);
    for (CameraIndex j = i + 1; j < focals_px.size(); shared[j++].clear()) {
      if (shared[j].size() < fewest) continue;
      ++pair_count;
      TwoViewProblem problem{.max_error_rad = maxEpipolarErrorRad(focals_px[i], focals_px[j])};
      for (std::size_t k = 0; k < shared[j].size(); k += PairEstimator::stride(shared[j].size())) {
        problem.rays.push_back({shared[j][k].first->ray, shared[j][k].second->ray});
      }
      estimator.add(i, j, shared[j].size(), done,
                    [own = std::move(problem)]() mutable { return std::move(own); });
    }
  }
  estimator.finish();
  if (pair_count == 0)
    throw Fault("no two cameras share " + countText(fewest, "point") + ": ask for fewer shared points");
}

}  // namespace

OlssonImages::OlssonImages(const MatValue& variable)
    : points_(imageField(variable, "points")), tracks_(imageField(variable, "index")) {}

std::optional<OlssonImage> OlssonImages::at(std::size_t index) const {
  const std::optional<MatValue> points = points_.cell(index);
  const std::optional<MatValue> tracks = tracks_.cell(index);
  if (!points || !tracks) return std::nullopt;
  const std::size_t rows = points->extent(0);
  if ((rows != 2 && rows != 3) || points->size() != rows * tracks->size())
    throw Fault(points->describe() + " and " + tracks->describe() + ": they should be 3×k and 1×k");
  return OlssonImage{*points, *tracks};
}

void readOlssonScene(const MatFile& file, const Reading& reading) {
  const MatValue matrices = file.read("P");
  const std::optional<MatValue> names =
      file.has("imnames") ? std::optional(file.read("imnames")) : std::nullopt;
  std::vector<std::optional<Projection>> projections;
  for (std::size_t k = 0; k < matrices.size(); ++k) {
    const CameraIndex camera = reading.scene.camera(k + 1);
    if (names) {
      const std::optional<MatValue> name = names->isCellArray() ? names->cell(k) : names->field("name", k);
      if (name) reading.scene.setName(camera, name->text());
    }
    const std::optional<MatValue> matrix = matrices.cell(k);
    std::optional<Projection>& projection = projections.emplace_back();
    if (matrix) atPlace([&] { return matrix->name(); }, [&] { projection = decompose(*matrix); });
    if (!projection) continue;
    reading.scene.setReference(camera, projection->world_from_camera);
    reading.scene.setPosition(camera, projection->centre);
    // The file does not hold the images' size. The principal point is near their centre.
    const Eigen::Matrix3d& calibration = projection->calibration;
    const auto extent = [](double centre) {
      return static_cast<std::uint64_t>(std::lround(std::fmin(std::fmax(2 * centre, 1), 1e9)));
    };
    reading.scene.setIntrinsics(
        camera, {"PINHOLE",
                 extent(calibration(0, 2)),
                 extent(calibration(1, 2)),
                 {calibration(0, 0), calibration(1, 1), calibration(0, 2), calibration(1, 2)}});
  }
  if (file.has("U")) readStructure(file.read("U"), reading);
  if (!reading.wants_edges) return;

  reading.job.report("Reading tracks");
  std::vector<Observation> observations;
  std::vector<double> focals_px(projections.size());
  {
    const OlssonImages images(file);
    for (CameraIndex camera = 0; camera < projections.size(); ++camera) {
      const std::optional<Projection>& projection = projections[camera];
      if (!projection) continue;
      const std::optional<OlssonImage> image = images.at(camera);
      if (!image) continue;
      focals_px[camera] = projection->focalPx();
      readObservations(*image, camera, *projection, observations, reading.warnings);
    }
  }
  estimateEdges(observations, focals_px, reading);
}

}  // namespace rotascope::io
