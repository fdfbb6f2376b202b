#include <sqlite3.h>

#include <algorithm>
#include <memory>

#include "rotascope/edit/edits.h"
#include "rotascope/io/export.h"
#include "rotascope/io/model.h"
#include "rotascope/io/pairs.h"
#include "rotascope/project/project.h"
#include "rotascope/scene/alignment.h"
#include "tests/core/io/files.h"
#include "tests/core/io/known_scene.h"
#include "tests/core/io/synthetic_tracks.h"

namespace rotascope::test {

class ColmapDatabaseTest : public QObject {
  Q_OBJECT
  using Connection = std::unique_ptr<sqlite3, int (*)(sqlite3*)>;

  /// A database of four synthetic images in WAL mode, with true poses in qvec, after `change` has run on it.
  Connection create(const std::filesystem::path& path, const std::string& change) const {
    using T = SyntheticTracks;
    std::string sql =
        "PRAGMA journal_mode = WAL; BEGIN;"
        "CREATE TABLE cameras (camera_id INTEGER PRIMARY KEY, model, width, height, params, "
        "prior_focal_length);"
        "CREATE TABLE images (image_id INTEGER PRIMARY KEY, name, camera_id);"
        "CREATE TABLE keypoints (image_id INTEGER PRIMARY KEY, rows, cols, data);"
        "CREATE TABLE two_view_geometries (pair_id INTEGER PRIMARY KEY, rows, cols, data, config, F, E, H, "
        "qvec, tvec);"
        "INSERT INTO cameras VALUES (5, 0, 1280, 960, " +
        sqlBlob<double>({T::kFocalPx, T::kCentreXPx, T::kCentreYPx}) + ", 1);";
    for (int k = 0; k < 4; ++k) {
      // Every other image has its keypoints in reverse, so that the two columns of the matches differ.
      std::vector<float> keypoints;
      for (std::size_t n = 0; n < kTracks; ++n) {
        const T::Sighting& seen = tracks_.sightings[k][keypointOf(k, n)];
        keypoints.insert(keypoints.end(),
                         {static_cast<float>(seen.x_px), static_cast<float>(seen.y_px), 1, 0});
      }
      const std::string id = std::to_string(k + 1);
      sql.append("INSERT INTO images VALUES (" + id + ", '" + knownName(k) + "', 5);");
      sql.append("INSERT INTO keypoints VALUES (" + id + ", 200, 4, " + sqlBlob(keypoints) + ");");
    }
    for (const auto& [i, j] : KnownScene::kPairs) {
      std::vector<std::uint32_t> matches;
      for (std::size_t n = 0; n < kTracks; ++n)
        matches.insert(matches.end(), {keypointOf(i, n), keypointOf(j, n)});
      const Rotation j_from_world = tracks_.world_from_camera[j].inverse();
      const Rotation q = j_from_world * tracks_.world_from_camera[i];
      const Vector3 t = j_from_world * (tracks_.centres[i] - tracks_.centres[j]);
      sql.append("INSERT INTO two_view_geometries VALUES (" + std::to_string(2147483647L * (i + 1) + j + 1) +
                 ", 200, 2, " + sqlBlob(matches) + ", 2, NULL, NULL, NULL, " +
                 sqlBlob<double>({q.w, q.x, q.y, q.z}) + ", " + sqlBlob<double>({t.x, t.y, t.z}) + ");");
    }
    sqlite3* handle = nullptr;
    sqlite3_open(path.c_str(), &handle);
    Connection connection(handle, sqlite3_close);
    if (sqlite3_exec(handle, (sql + change + "; COMMIT").c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) {
      throw std::runtime_error(sqlite3_errmsg(handle));
    }
    return connection;
  }

  static std::uint32_t keypointOf(int image, std::size_t track) {
    return image % 2 == 0 ? track : kTracks - 1 - track;
  }

  LoadedScene load(const std::string& change, const LoadOptions& options = {}) const {
    const Folder folder;
    create(folder / "f.db", change);
    return loadScene(folder / "f.db", options);
  }

  /// Infinite unless all six edges are there.
  double worstEdgeDeg(const Scene& scene) const {
    std::vector<Edge> truth;
    truth.reserve(KnownScene::kPairs.size());
    for (const auto& [i, j] : KnownScene::kPairs) {
      truth.push_back({CameraIndex(i), CameraIndex(j),
                       tracks_.world_from_camera[i].inverse() * tracks_.world_from_camera[j]});
    }
    return toDegrees(edgeDifferenceRad(scene.graph, CameraGraph(4, truth)));
  }

  static double medianErrorDeg(const Scene& scene, const SolveSettings& settings = {}) {
    const Solution solution = solve(weightedGraph(scene, settings.weights), solveOptions(scene, settings));
    const auto error = referenceError(scene.graph, solution.world_from_camera, scene.reference_rotations);
    return error ? toDegrees(error->median_rad) : NAN;
  }

  static double focalOf(const Scene& scene, CameraIndex camera) {
    return scene.intrinsics.at(camera).value_or(Intrinsics()).parameters.at(0);
  }

  static constexpr std::size_t kTracks = 200;
  SyntheticTracks tracks_{{.cameras = 4, .tracks = kTracks, .visibility = 1}};

 private slots:
  void aStoredPoseIsUsedAsItIs() {
    const LoadedScene loaded = load("");
    QCOMPARE(loaded.format, "colmap-db");
    QCOMPARE(joined(loaded.warnings), "");
    VERIFY_NEAR(worstEdgeDeg(loaded.scene), 0, 1e-12);
    const Vector3 baseline =
        tracks_.world_from_camera[0].inverse() * (tracks_.centres[1] - tracks_.centres[0]);
    VERIFY_NEAR(norm(loaded.scene.translations[0] - baseline), 0, 1e-12);
    QVERIFY(loaded.scene.cameraLabel(2) == "c.jpg" && loaded.scene.file_weights.at(0) == kTracks);
  }

  void anUnsetPoseIsRecoveredFromTheMatches() {
    const std::string update = "UPDATE two_view_geometries SET ";
    const std::string nonsense = sqlBlob<double>({1, 2, 3, 4, 5, 6, 7, 8, NAN});
    const std::vector<std::string> ways_to_unset{
        update + "qvec = NULL, tvec = NULL",
        update + "qvec = zeroblob(32), tvec = zeroblob(24), E = zeroblob(72)",
        update + "qvec = " + sqlBlob<double>({1, 0, 0, 0}) + ", tvec = zeroblob(24)",
        update + "qvec = NULL, H = " + nonsense + ", F = " + nonsense +
            ", E = " + sqlBlob<double>({1, 0, 0, 0, 1, 0, 0, 0, 0}),
        std::string("ALTER TABLE two_view_geometries DROP qvec; ALTER TABLE two_view_geometries DROP tvec")};
    for (const std::string& unset : ways_to_unset) {
      VERIFY_NEAR(worstEdgeDeg(load(unset).scene), 0, 0.3);
    }
  }

  void guessedFocalLengthsAreTakenFromAModel() {
    const std::string guess =
        "UPDATE two_view_geometries SET qvec = NULL; UPDATE cameras SET prior_focal_length = 0, params = " +
        sqlBlob<double>({1536, 640, 480});
    const LoadedScene guessed = load(guess, {.keep_focal_lengths = true});
    VERIFY_CONTAINS(joined(guessed.warnings), "The focal lengths of 4 images are only guesses");
    QVERIFY(guessed.guessed_focal_lengths && worstEdgeDeg(guessed.scene) > 1);

    const Folder model;
    model.write("images.txt", knownColmapImages());
    model.write("cameras.txt", "7 PINHOLE 1280 960 1200 1200 640 480\n");
    const LoadedScene refined = load(guess, {.reference = model.path()});
    VERIFY_CONTAINS(joined(refined.warnings), "Took the focal lengths of 4 images from the reference");
    VERIFY_NEAR(worstEdgeDeg(refined.scene), 0, 0.3);

    model.write("cameras.txt", "7 PINHOLE 640 480 600 600 320 240\n");
    VERIFY_CONTAINS(joined(load(guess, {.reference = model.path()}).warnings), "Estimated the focal");
  }

  void aGuessedFocalLengthIsEstimated() {
    const LoadedScene loaded = loadScene(inputFile("colmap/guessed-focal.db"),
                                         {.reference = inputFile("colmap/guessed-focal-truth.txt")});
    VERIFY_CONTAINS(joined(loaded.warnings), "where the database has 2304 px.");
    VERIFY_NEAR(focalOf(loaded.scene, 0), 800, 4);
    QVERIFY(medianErrorDeg(loaded.scene) < 0.06);
  }

  void camerasOfOneSizeMayDiffer() {
    // The last image is enlarged about its centre, as by a longer lens.
    using T = SyntheticTracks;
    std::vector<float> keypoints;
    for (std::size_t n = 0; n < kTracks; ++n) {
      const T::Sighting& seen = tracks_.sightings[3][keypointOf(3, n)];
      keypoints.push_back(static_cast<float>(T::kCentreXPx + 1.5 * (seen.x_px - T::kCentreXPx)));
      keypoints.push_back(static_cast<float>(T::kCentreYPx + 1.5 * (seen.y_px - T::kCentreYPx)));
    }
    const Scene scene =
        load("UPDATE keypoints SET cols = 2, data = " + sqlBlob(keypoints) +
             " WHERE image_id = 4; UPDATE images SET camera_id = image_id; DELETE FROM cameras;"
             "INSERT INTO cameras SELECT image_id, 0, 1280, 960, " +
             sqlBlob<double>({1536, 640, 480}) + ", 0 FROM images")
            .scene;
    VERIFY_NEAR(focalOf(scene, 0), 1200, 40);
    VERIFY_NEAR(focalOf(scene, 3), 1800, 60);
  }

  void tooFewMatchesLeaveTheGuessAndSaySo() {
    const LoadedScene loaded = load(
        "UPDATE cameras SET prior_focal_length = 0; UPDATE two_view_geometries SET data = substr(data, 1, "
        "96)");
    VERIFY_CONTAINS(joined(loaded.warnings), "the matches do not determine them");
    QCOMPARE(focalOf(loaded.scene, 0), SyntheticTracks::kFocalPx);
  }

  void eachPairMayBringItsFocalLengths() {
    const Scene scene =
        loadScene(inputFile("colmap/focal-for-each-pair.db"),
                  {.reference = inputFile("colmap/room-truth.txt"), .keep_focal_lengths = true})
            .scene;
    QVERIFY(medianErrorDeg(scene) < 0.02);
    VERIFY_NEAR(focalOf(scene, 0), 520, 1e-9);
  }

  void publicDatabasesMeetTheirTargetsFromAGuess() {
    SKIP_WITHOUT_DATA();
    const Folder folder;
    for (const std::string name : {"fountain-P11", "castle-P19", "castle-P30"}) {
      const std::filesystem::path copy =
          folder.write(name, bytesOf(dataFile("strecha/" + name + "/database.db")));
      sqlite3* handle = nullptr;
      sqlite3_open(copy.c_str(), &handle);
      const std::string guess =
          "UPDATE two_view_geometries SET E = NULL, qvec = NULL;"
          "UPDATE cameras SET model = 2, prior_focal_length = 0, params = " +
          sqlBlob<double>({1152, 480, 320, 0});
      QCOMPARE(
          sqlite3_exec(Connection(handle, sqlite3_close).get(), guess.c_str(), nullptr, nullptr, nullptr),
          SQLITE_OK);
      const Scene scene =
          loadScene(copy, {.reference = dataFile("strecha/" + name + "/gt_rotations.txt")}).scene;
      VERIFY_NEAR(focalOf(scene, 0), 863, 10);
      QVERIFY(medianErrorDeg(scene, {.robust = true}) <= 1);
    }
    Scene door = loadScene(dataFile("colmap/door_default.db")).scene;
    attachModel(door, loadModel(dataFile("colmap/door_model")), ModelRole::Reference);
    QVERIFY(medianErrorDeg(door) <= 0.1);
  }

  void precisionFollowsTheMatches() {
    // A quarter of the matches, spread alike, give about a quarter of the precision.
    const Scene whole = load("").scene;
    const Scene thinned = load(
                              "UPDATE two_view_geometries SET rows = 50, data = substr(data, 1, 400) WHERE "
                              "pair_id = 2147483649")
                              .scene;
    const auto relative = [](const Scene& scene) {
      return scene.precision_weights.at(0) / scene.precision_weights.at(5);
    };
    VERIFY_NEAR(relative(thinned) / relative(whole), 0.25, 0.1);
    VERIFY_CONTAINS(errorOf([&] { weightedGraph(load("DELETE FROM keypoints").scene, Weights::Precision); }),
                    "need the matches of every pair");
  }

  void aCleanedCopyLacksTheRejectedAndDisabledPairs() {
    const Folder folder;
    // Everything is still in the log.
    const Connection writer = create(folder / "f.db", "");
    const std::string before = bytesOf(folder / "f.db") + bytesOf(folder / "f.db-wal");
    saveProject(folder / "p.rotascope", {.base = loadScene(folder / "f.db").scene});
    const auto base = std::make_shared<Scene>(loadProject(folder / "p.rotascope").project.base);
    const Edit edit = DisableCameras{{3}};
    const Scene scene = applyEdits(*base, {edit}).scene();
    const auto write = [&](const char* name) {
      return joined(exportScene(folder / name, scene, scene.graph, {},
                                {.rejected_edges = std::vector<EdgeIndex>{1}, .unedited = base}));
    };
    QCOMPARE(write("clean.db"), "Left 4 rejected or disabled pairs out of the copy.");
    const Scene clean = loadScene(folder / "clean.db").scene;
    exportScene(folder / "clean-pairs.txt", clean, clean.graph, {});
    write("pairs.txt");
    write("rejected.txt");
    QCOMPARE(bytesOf(folder / "clean-pairs.txt"), "a.jpg b.jpg\nb.jpg c.jpg\n");
    QCOMPARE(bytesOf(folder / "pairs.txt"), "a.jpg b.jpg\nb.jpg c.jpg\n");
    QCOMPARE(bytesOf(folder / "rejected.txt"), "a.jpg c.jpg\na.jpg d.jpg\nb.jpg d.jpg\nc.jpg d.jpg\n");

    create_symlink(folder / "f.db", folder / "link.db");
    VERIFY_CONTAINS(errorOf([&] { write("link.db"); }), "the original database");
    VERIFY_CONTAINS(errorOf([&] { write("clean.db.gz"); }), "needs a plain file");
    folder.write("clean.db-wal", "log");
    VERIFY_CONTAINS(errorOf([&] { write("clean.db"); }), "is open, or was not closed");
    QVERIFY(bytesOf(folder / "f.db") + bytesOf(folder / "f.db-wal") == before);
    const auto error_after = [&](const char* change) {
      sqlite3_exec(writer.get(), change, nullptr, nullptr, nullptr);
      return errorOf([&] { write("later.db"); });
    };
    VERIFY_CONTAINS(error_after("UPDATE two_view_geometries SET data = substr(data, 9)"),
                    "matches have changed");
    VERIFY_CONTAINS(error_after("INSERT INTO images (image_id, name, camera_id) VALUES (99, 'new', 5)"),
                    "its images have changed");
    QVERIFY(
        std::ranges::none_of(folder.names(), [](const std::string& name) { return name.starts_with('.'); }));
  }

  void aModelKeepsTheDatabasesCamerasRigsAndFrames() {
    // Two frames of a rig of cameras 5 and 9, whose relative pose the database leaves open.
    const Scene scene =
        load(
            "INSERT INTO cameras SELECT 9, model, width, height, params, 1 FROM cameras;"
            "UPDATE images SET camera_id = 9 WHERE image_id % 2 = 0;"
            "CREATE TABLE rigs AS SELECT 3 AS rig_id, 5 AS ref_sensor_id, 0 AS ref_sensor_type;"
            "CREATE TABLE rig_sensors AS SELECT 3 AS rig_id, 9 AS sensor_id, 0 AS sensor_type, NULL AS "
            "sensor_from_rig;"
            "CREATE TABLE frames AS SELECT DISTINCT (image_id + 21) / 2 AS frame_id, 3 AS rig_id FROM images;"
            "CREATE TABLE frame_data AS SELECT (image_id + 21) / 2 AS frame_id, image_id AS data_id, "
            "camera_id AS sensor_id, 0 AS sensor_type FROM images")
            .scene;
    const Folder model;
    exportScene(model.path(), scene, scene.graph, tracks_.world_from_camera);
    VERIFY_CONTAINS(bytesOf(model / "cameras.txt"),
                    "\n5 SIMPLE_PINHOLE 1280 960 1200 640 480\n9 SIMPLE_PINHOLE 1280 960 1200 640 480\n");
    VERIFY_CONTAINS(bytesOf(model / "images.txt"), " 9 d.jpg\n");
    VERIFY_CONTAINS(bytesOf(model / "rigs.txt"), "\n3 2 CAMERA 5 CAMERA 9 1 ");
    VERIFY_CONTAINS(bytesOf(model / "frames.txt"), " 2 CAMERA 5 1 CAMERA 9 2\n12 3 ");
    // The rig is rigid in the model.
    const Rotations poses = completeFileRotations(loadModel(model.path()).cameras, "");
    VERIFY_NEAR(angleBetweenRad(poses[0].inverse() * poses[1], poses[2].inverse() * poses[3]), 0, 1e-12);

    exportScene(model.path(), scene, scene.graph, tracks_.world_from_camera, {"colmap-bin"});
    QCOMPARE(bytesOf(model / "rigs.bin").size(), 8U + 4 + 4 + 8 + 8 + 1 + 56);
    QCOMPARE(bytesOf(model / "frames.bin").size(), 8U + 2 * (4 + 4 + 56 + 4 + 2 * 16));
    VERIFY_NEAR(rotationDifferenceRad(loadModel(model / "images.bin").cameras.file_rotations, poses), 0,
                1e-15);
  }

  void namesWithBlanksComeBack() {
    const Scene scene = loadScene(inputFile("colmap/blanks-in-names.db")).scene;
    const Folder model;
    exportScene(model.path(), scene, scene.graph, solve(scene.graph).world_from_camera);
    QVERIFY(exists(model / "images.bin") &&
            loadModel(model.path()).cameras.camera_names == scene.camera_names);
  }

  void aMissingPositionIsFitted() {
    Scene scene = load("").scene;
    scene.positions.assign(tracks_.centres.begin(), tracks_.centres.end());
    scene.positions[2].reset();
    const Folder model;
    exportScene(model.path(), scene, scene.graph, tracks_.world_from_camera);
    const Vector3 fitted = loadModel(model.path()).cameras.positions.at(2).value_or(Vector3());
    VERIFY_NEAR(norm(fitted - tracks_.centres[2]) / norm(tracks_.centres[1] - tracks_.centres[2]), 0, 0.01);
  }

  void aModelMayHaveOnlyRotations() {
    const Scene binary = loadModel(inputFile("colmap/rotations-only-model")).cameras;
    QVERIFY(binary.file_rotations.size() == 8 && binary.positions.empty());
    const Folder folder;
    QVERIFY(loadModel(folder.write("images.txt", "1 1 0 0 0 nan -nan nan 1 a.jpg\n\n"))
                .cameras.positions.empty());
    VERIFY_CONTAINS(errorOf([&] { loadModel(folder.write("images.txt", "1 1 0 0 0 nan 1 2 1 a.jpg\n\n")); }),
                    "NaN");
  }

  void unverifiedPairsAreCounted() {
    const LoadedScene loaded = load(
        "UPDATE two_view_geometries SET config = 1 WHERE pair_id % 2147483647 = 4;"
        "UPDATE two_view_geometries SET config = 7 WHERE pair_id % 2147483647 = 2");
    QCOMPARE(joined(loaded.warnings),
             "Skipped 1 pair matched only by a watermark. Skipped 3 pairs that COLMAP did not verify. "
             "Left out 1 camera with no edge: \"d.jpg\".");
  }

  void withoutAVerifiedPairTheMatchedOnesAreAGraph() {
    const Folder folder;
    const std::string matched =
        "CREATE TABLE matches AS SELECT pair_id, rows FROM two_view_geometries;"
        "UPDATE matches SET rows = 0 WHERE pair_id % 2147483647 = 2;";
    create(folder / "verified.db", matched);
    QVERIFY(loadPairs(folder / "verified.db").scene.has_measurements);
    create(folder / "f.db", matched + "DELETE FROM two_view_geometries");
    const Scene scene = loadPairs(folder / "f.db").scene;
    QVERIFY(!scene.has_measurements && scene.graph.edgeCount() == 5);
    QCOMPARE(scene.cameraLabel(3), knownName(3));
    VERIFY_CONTAINS(errorOf([&] { loadScene(folder / "f.db"); }), "no verified image pairs");
  }

  void badDatabases() {
    const auto error = [&](const std::string& change) { return errorOf([&] { load(change); }); };
    const std::string unset = "UPDATE two_view_geometries SET qvec = NULL;";
    VERIFY_CONTAINS(error("UPDATE two_view_geometries SET rows = 0"),
                    "f.db: the database has no verified image pairs");
    VERIFY_CONTAINS(error("DROP TABLE two_view_geometries"), "not a database of COLMAP 3.5 or later");
    VERIFY_CONTAINS(error("DELETE FROM images WHERE image_id = 2"), "a pair names image 2");
    VERIFY_CONTAINS(error(unset + "UPDATE keypoints SET data = zeroblob(32)"),
                    "keypoints that are not in the database");
    VERIFY_CONTAINS(error(unset + "UPDATE cameras SET model = 99"),
                    "no edges. Skipped 6 pairs whose camera model is unknown");
    const Folder folder;
    create(folder / "f.db", "");
    VERIFY_CONTAINS(loadError(bytesOf(folder / "f.db").substr(0, 9000)), "f: the database cannot be read");
  }

  void nothingIsWrittenInOrBesideIt() {
    const Folder closed;
    create(closed / "a?b#%41.db", "");
    const std::string before = bytesOf(closed / "a?b#%41.db");
    loadScene(closed / "a?b#%41.db");
    QVERIFY(closed.names().size() == 1 && bytesOf(closed / "a?b#%41.db") == before);

    // While the writer is open, and after it has crashed, everything is still in the log.
    const Folder live;
    const Folder crashed;
    const Connection writer = create(live / "f.db", "");
    for (const char* name : {"f.db", "f.db-wal"}) crashed.write(name, bytesOf(live / name));
    for (const Folder* folder : {&live, &crashed}) {
      const auto contents = [&] {
        std::string all;
        for (const std::string& name : folder->names()) all += name + bytesOf(*folder / name);
        return all;
      };
      const std::string all_before = contents();
      VERIFY_NEAR(worstEdgeDeg(loadScene(*folder / "f.db").scene), 0, 1e-12);
      QVERIFY(contents() == all_before);
    }
  }
};

ROTASCOPE_TEST(ColmapDatabaseTest);

}  // namespace rotascope::test

#include "colmap_database_test.moc"
