#include "rotascope/io/formats/image_matches.h"

#include <sqlite3.h>

#include <QTemporaryDir>

#include "rotascope/io/load.h"
#include "tests/core/io/files.h"
#include "tests/core/io/synthetic_tracks.h"
#include "tests/support/harness.h"

namespace rotascope::test {

class ImageMatchesTest : public QObject {
  Q_OBJECT

  /// Images 2 and 5, with two and three keypoints, and their matches.
  std::filesystem::path databaseWith(const std::string& name,
                                     const std::vector<std::uint32_t>& matches) const {
    const std::string path = folder_.path().toStdString() + "/" + name;
    const std::string sql =
        "CREATE TABLE keypoints (image_id, cols, data); CREATE TABLE two_view_geometries (pair_id, data);"
        "INSERT INTO keypoints VALUES (2, 4, " +
        sqlBlob<float>({50, 40, 9, 9, 150, 40, 9, 9}) + "), (5, 2, " + sqlBlob<float>({1, 2, 3, 4, 50, 140}) +
        "); INSERT INTO two_view_geometries VALUES (2 * 2147483647 + 5, " + sqlBlob(matches) + ");";
    sqlite3* handle = nullptr;
    sqlite3_open(path.c_str(), &handle);
    const int status = sqlite3_exec(handle, sql.c_str(), nullptr, nullptr, nullptr);
    sqlite3_close(handle);
    if (status != SQLITE_OK) throw std::runtime_error("the test's database was not written");
    return path;
  }

  QTemporaryDir folder_;

 private slots:
  void aPairIsReadInEitherOrder() {
    const std::filesystem::path path = databaseWith("pair.db", {1, 2});
    for (const bool swapped : {false, true}) {
      const PairMatches pair = readPairMatches(path, swapped ? 5 : 2, swapped ? 2 : 5);
      const std::size_t of_2 = swapped ? 1 : 0;
      QCOMPARE(pair.inliers.size(), 1U);
      QCOMPARE(pair.keypoints[of_2].at(pair.inliers[0][of_2]), (KeypointPx{150, 40}));
      QCOMPARE(pair.keypoints[1 - of_2].at(pair.inliers[0][1 - of_2]), (KeypointPx{50, 140}));
    }
    QVERIFY(readPairMatches(path, 2, 9).inliers.empty());
  }

  void raysGoThroughTheCalibration() {
    Scene scene{.graph = CameraGraph({5, 2}, {{0, 1}})};
    scene.intrinsics.assign(2, Intrinsics{"SIMPLE_PINHOLE", 200, 200, {100, 50, 40}});
    const std::vector<Track> tracks = readTracks(databaseWith("rays.db", {1, 2}), scene, 10);
    // One from each image.
    QCOMPARE(tracks.size(), 2U);
    VERIFY_NEAR(norm(std::sqrt(2) * tracks[0].sightings.at(0).ray - Vector3{0, 1, 1}), 0, 1e-9);
    VERIFY_NEAR(norm(std::sqrt(2) * tracks[0].sightings.at(1).ray - Vector3{1, 0, 1}), 0, 1e-9);
    QCOMPARE(tracks[1].place_in_image, (std::array{0.75F, 0.2F}));
  }

  void theTracksOfDoorMeetAtTheirPoints() {
    SKIP_WITHOUT_DATA();
    const std::filesystem::path file = dataFile("sfm/door_data.mat");
    const Scene scene = loadScene(file).scene;
    const std::vector<Track> tracks = readTracks(file, scene, 2000);
    QVERIFY(tracks.size() > 1900 && tracks.size() < 2100);
    // Under the file's own cameras, two rays to one point lie in one plane with the baseline.
    const auto ray = [&](const Sighting& seen) {
      return scene.reference_rotations[seen.camera].value_or(Rotation()) * seen.ray;
    };
    const auto origin = [&](const Sighting& seen) {
      return scene.positions[seen.camera].value_or(Vector3());
    };
    const auto is_coplanar = [&](const Track& track) {
      const Sighting& a = track.sightings.front();
      const Sighting& b = track.sightings.back();
      return std::abs(dot(cross(ray(a), ray(b)), origin(b) - origin(a))) <
             0.002 * norm(origin(b) - origin(a));
    };
    QVERIFY(std::ranges::count_if(tracks, is_coplanar) > 0.99 * tracks.size());
  }

  void aMatFileThatChangesIsReadAgain() {
    const std::filesystem::path path = folder_.filePath("data.mat").toStdString();
    for (const std::size_t count : {20, 30}) {
      const SyntheticTracks written({.cameras = 3, .tracks = count, .visibility = 1});
      written.writeMat(path);
      for (const CameraId second : {2, 3}) {
        const PairMatches pair = readPairMatches(path, 1, second);
        QCOMPARE(pair.inliers.size(), count);
        VERIFY_NEAR(pair.keypoints[1].at(7)[0], written.sightings[second - 1][7].x_px, 1e-3);
      }
    }
  }

  void aBadDatabaseIsAnInputError() {
    QVERIFY_THROWS_EXCEPTION(InputError, readPairMatches(databaseWith("beyond.db", {2, 0}), 2, 5));
    QVERIFY_THROWS_EXCEPTION(InputError, readPairMatches(inputFile("clean.g2o"), 2, 5));
    QVERIFY_THROWS_EXCEPTION(InputError, readPairMatches(inputFile("absent.db"), 2, 5));
  }
};
ROTASCOPE_TEST(ImageMatchesTest);

}  // namespace rotascope::test

#include "image_matches_test.moc"
