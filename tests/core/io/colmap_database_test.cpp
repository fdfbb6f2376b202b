#include <sqlite3.h>

#include <algorithm>
#include <memory>

#include "tests/core/io/files.h"
#include "tests/core/io/known_scene.h"
#include "tests/core/io/synthetic_tracks.h"

namespace rotascope::test {

class ColmapDatabaseTest : public QObject {
  Q_OBJECT
  using Connection = std::unique_ptr<sqlite3, int (*)(sqlite3*)>;

  template <typename Value>
  static std::string blob(const std::vector<Value>& values) {
    return "x'" +
           QByteArray(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value))
               .toHex()
               .toStdString() +
           "'";
  }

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
        blob<double>({T::kFocalPx, T::kCentreXPx, T::kCentreYPx}) + ", 1);";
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
      sql.append("INSERT INTO keypoints VALUES (" + id + ", 200, 4, " + blob(keypoints) + ");");
    }
    for (const auto& [i, j] : KnownScene::kPairs) {
      std::vector<std::uint32_t> matches;
      for (std::size_t n = 0; n < kTracks; ++n)
        matches.insert(matches.end(), {keypointOf(i, n), keypointOf(j, n)});
      const Rotation j_from_world = tracks_.world_from_camera[j].inverse();
      const Rotation q = j_from_world * tracks_.world_from_camera[i];
      const Vector3 t = j_from_world * (tracks_.centres[i] - tracks_.centres[j]);
      sql.append("INSERT INTO two_view_geometries VALUES (" + std::to_string(2147483647L * (i + 1) + j + 1) +
                 ", 200, 2, " + blob(matches) + ", 2, NULL, NULL, NULL, " +
                 blob<double>({q.w, q.x, q.y, q.z}) + ", " + blob<double>({t.x, t.y, t.z}) + ");");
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
    const std::string nonsense = blob<double>({1, 2, 3, 4, 5, 6, 7, 8, NAN});
    const std::vector<std::string> ways_to_unset{
        update + "qvec = NULL, tvec = NULL",
        update + "qvec = zeroblob(32), tvec = zeroblob(24), E = zeroblob(72)",
        update + "qvec = " + blob<double>({1, 0, 0, 0}) + ", tvec = zeroblob(24)",
        update + "qvec = NULL, H = " + nonsense + ", F = " + nonsense +
            ", E = " + blob<double>({1, 0, 0, 0, 1, 0, 0, 0, 0}),
        std::string("ALTER TABLE two_view_geometries DROP qvec; ALTER TABLE two_view_geometries DROP tvec")};
    for (const std::string& unset : ways_to_unset) {
      VERIFY_NEAR(worstEdgeDeg(load(unset).scene), 0, 0.3);
    }
  }

  void guessedFocalLengthsAreTakenFromAModel() {
    const std::string guess =
        "UPDATE two_view_geometries SET qvec = NULL; UPDATE cameras SET prior_focal_length = 0, params = " +
        blob<double>({1536, 640, 480});
    const LoadedScene guessed = load(guess);
    VERIFY_CONTAINS(joined(guessed.warnings), "The focal lengths of 4 images are only guesses");
    QVERIFY(guessed.guessed_focal_lengths && worstEdgeDeg(guessed.scene) > 1);

    const Folder model;
    model.write("images.txt", knownColmapImages());
    model.write("cameras.txt", "7 PINHOLE 1280 960 1200 1200 640 480\n");
    const LoadedScene refined = load(guess, {.reference = model.path()});
    VERIFY_CONTAINS(joined(refined.warnings), "Took the focal lengths of 4 images from the reference");
    VERIFY_NEAR(worstEdgeDeg(refined.scene), 0, 0.3);

    model.write("cameras.txt", "7 PINHOLE 640 480 600 600 320 240\n");
    VERIFY_CONTAINS(joined(load(guess, {.reference = model.path()}).warnings), "are only guesses, so");
  }

  void unverifiedPairsAreCounted() {
    const LoadedScene loaded = load(
        "UPDATE two_view_geometries SET config = 1 WHERE pair_id % 2147483647 = 4;"
        "UPDATE two_view_geometries SET config = 7 WHERE pair_id % 2147483647 = 2");
    QCOMPARE(joined(loaded.warnings),
             "Skipped 1 pair matched only by a watermark. Skipped 3 pairs that COLMAP did not verify. "
             "Left out 1 camera with no edge: \"d.jpg\".");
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
