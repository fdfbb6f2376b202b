#include "rotascope/positions/triangulation.h"

#include "rotascope/geometry/random.h"
#include "rotascope/support/quantile.h"
#include "tests/support/harness.h"

namespace rotascope::test {

class TriangulationTest : public QObject {
  Q_OBJECT

  /// Eight cameras, turned at random, that each see all points of a unit sphere from 4 away.
  struct Sphere {
    Random random{3};
    Rotations world_from_camera;
    std::vector<Vector3> positions;
    std::vector<Vector3> points;
    std::vector<Track> tracks;

    Sphere() {
      for (int k = 0; k < 8; ++k) {
        world_from_camera.push_back(Rotation::fromAxisAngle(random.direction()));
        positions.push_back(4 * random.direction());
      }
      for (int k = 0; k < 200; ++k) tracks.push_back(trackOf(points.emplace_back(random.direction())));
    }

    Track trackOf(const Vector3& point) const {
      Track track;
      for (CameraIndex k = 0; k < positions.size(); ++k) {
        const Vector3 offset = point - positions[k];
        track.sightings.push_back({k, world_from_camera[k].inverse() * (1 / norm(offset) * offset)});
      }
      return track;
    }

    /// The median distance of the triangulated points from their places, once moved and scaled to fit.
    double blur() const {
      const std::vector<std::optional<Vector3>> found = triangulate(tracks, world_from_camera, positions);
      const Vector3 first = found[0].value_or(Vector3());
      const double scale = norm(points[1] - points[0]) / norm(found[1].value_or(Vector3()) - first);
      std::vector<double> distances;
      for (std::size_t k = 0; k < found.size(); ++k)
        distances.push_back(
            norm(scale * (found[k].value_or(Vector3{9, 9, 9}) - first) - points[k] + points[0]));
      return medianOf(distances);
    }
  };

 private slots:
  void raysMeetAtTheirPointOrGiveNone() {
    Sphere sphere;
    sphere.tracks[1] = sphere.trackOf({0, 0, 1000});
    for (Sighting& sighting : sphere.tracks[2].sightings) sighting.ray = -sighting.ray;
    for (Sighting& sighting : sphere.tracks[3].sightings) sighting.ray = sphere.random.direction();
    sphere.tracks[4].sightings.resize(1);
    const auto found = triangulate(sphere.tracks, sphere.world_from_camera, sphere.positions);
    VERIFY_NEAR(norm(found[0].value_or(Vector3()) - sphere.points[0]), 0, 1e-9);
    QVERIFY(!found[1] && !found[2] && !found[3] && !found[4]);
  }

  void refiningFindsThePositionsAndHidesNoWrongRotation() {
    Sphere sphere;
    for (Vector3& position : sphere.positions) position += 0.4 * sphere.random.direction();
    for (std::size_t k = 5; k < sphere.tracks.size(); k += 5)
      sphere.tracks[k].sightings[k % 8].ray = sphere.random.direction();
    QVERIFY(sphere.blur() > 0.01);
    sphere.positions = refinePositions(sphere.tracks, sphere.world_from_camera, sphere.positions);
    VERIFY_NEAR(sphere.blur(), 0, 1e-3);

    for (Rotation& rotation : sphere.world_from_camera)
      rotation = Rotation::fromAxisAngle(toRadians(10) * sphere.random.direction()) * rotation;
    sphere.positions = refinePositions(sphere.tracks, sphere.world_from_camera, sphere.positions);
    QVERIFY(sphere.blur() > 0.02);
  }
};
ROTASCOPE_TEST(TriangulationTest);

}  // namespace rotascope::test

#include "triangulation_test.moc"
