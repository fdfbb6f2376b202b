#include "tests/core/io/synthetic_tracks.h"

#include <matio.h>

#include <array>

#include "rotascope/geometry/random.h"

namespace rotascope::test {
namespace {

matvar_t* matMatrix(const char* name, std::size_t rows, std::vector<double> by_columns) {
  std::array<std::size_t, 2> extents{rows, by_columns.size() / rows};
  return Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, extents.data(), by_columns.data(), 0);
}

matvar_t* matCells(const char* name, std::vector<matvar_t*> cells) {
  std::array<std::size_t, 2> extents{1, cells.size()};
  return Mat_VarCreate(name, MAT_C_CELL, MAT_T_CELL, 2, extents.data(), cells.data(), 0);
}

/// K v
Vector3 toPixels(const Vector3& v) {
  using T = SyntheticTracks;
  return {T::kFocalPx * v.x + T::kCentreXPx * v.z, T::kFocalPx * v.y + T::kCentreYPx * v.z, v.z};
}

}  // namespace

SyntheticTracks::SyntheticTracks(const TrackOptions& options) {
  Random random(1);
  for (std::size_t k = 0; k < options.tracks; ++k)
    points.push_back(random.uniform(0.5, 2) * random.direction());
  for (std::size_t camera = 0; camera < options.cameras; ++camera) {
    const Rotation around = Rotation::fromAxisAngle({0, 2.0 * camera / options.cameras, 0});
    centres.push_back(around * Vector3{0, random.uniform(-1, 1), -6});
    world_from_camera.push_back(around * random.noise(0.1));
    std::vector<Sighting>& seen = sightings.emplace_back();
    for (std::size_t track = 0; track < options.tracks; ++track) {
      if (random.uniform() >= options.visibility) continue;
      const Vector3 p = toPixels(world_from_camera.back().inverse() * (points[track] - centres.back()));
      seen.push_back({track, p.x / p.z + options.noise_px * random.normal(),
                      p.y / p.z + options.noise_px * random.normal()});
    }
  }
}

void SyntheticTracks::writeMat(const std::filesystem::path& path) const {
  std::vector<matvar_t*> matrices;
  std::vector<matvar_t*> pixels;
  std::vector<matvar_t*> tracks;
  for (std::size_t camera = 0; camera < centres.size(); ++camera) {
    // A camera matrix holds at any scale, a negative one too.
    const double scale = camera % 2 == 0 ? 1 : -0.01;
    std::vector<double> p;
    for (const Vector3& column : {Vector3{1, 0, 0}, Vector3{0, 1, 0}, Vector3{0, 0, 1}, -centres[camera]}) {
      const Vector3 image = scale * toPixels(world_from_camera[camera].inverse() * column);
      p.insert(p.end(), {image.x, image.y, image.z});
    }
    std::vector<double> own_pixels;
    std::vector<double> own_tracks;
    for (const Sighting& seen : sightings[camera]) {
      own_pixels.insert(own_pixels.end(), {seen.x_px, seen.y_px, 1});
      own_tracks.push_back(seen.track + 1);
    }
    matrices.push_back(matMatrix(nullptr, 3, p));
    pixels.push_back(matMatrix(nullptr, 3, own_pixels));
    tracks.push_back(matMatrix(nullptr, 1, own_tracks));
  }
  std::vector<double> structure;
  for (const Vector3& point : points) structure.insert(structure.end(), {point.x, point.y, point.z, 1});

  std::array<std::size_t, 2> one{1, 1};
  std::array<const char*, 2> fields{"points", "index"};
  matvar_t* images = Mat_VarCreateStruct("u_uncalib", 2, one.data(), fields.data(), fields.size());
  Mat_VarSetStructFieldByName(images, "points", 0, matCells(nullptr, pixels));
  Mat_VarSetStructFieldByName(images, "index", 0, matCells(nullptr, tracks));
  mat_t* file = Mat_CreateVer(path.c_str(), nullptr, MAT_FT_MAT5);
  for (matvar_t* variable : {matCells("P", matrices), matMatrix("U", 4, structure), images}) {
    Mat_VarWrite(file, variable, MAT_COMPRESSION_ZLIB);
    Mat_VarFree(variable);
  }
  Mat_Close(file);
}

}  // namespace rotascope::test
