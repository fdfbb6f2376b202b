// Each text format's convention, against files written from its definition.

#include "rotascope/io/model.h"
#include "tests/core/io/files.h"
#include "tests/core/io/known_scene.h"

namespace rotascope::test {

class TextFormatsTest : public QObject {
  Q_OBJECT
  using K = KnownScene;
  static constexpr double kExact = 1e-13;

  static std::string ends(int i, int j) { return std::to_string(i) + " " + std::to_string(j); }
  static Eigen::Matrix3d edge(int i, int j) { return K::w(i) * K::w(j).transpose(); }

  static std::string bundlerModel() {
    return "# Bundle file v0.3\n5 1\n" + forCameras([](int k) {
             const Eigen::Matrix3d w = K::flip() * K::w(k);
             return "500 0 0\n" + byRows(w.row(0)) + "\n" + byRows(w.row(1)) + "\n" + byRows(w.row(2)) +
                    "\n" + byRows(K::flip() * K::t(k));
           }) +
           "0 0 0\n0 0 0\n0 0 0\n0 0 0\n0 0 0\n1 2 3\n10 20 30\n1 0 4 1.5 2.5\n";
  }

  static std::string epipolarGeometries() {
    return forPairs([](int i, int j) {
      return ends(i, j) + byRows(K::flip() * edge(i, j) * K::flip()) +
             byRows(K::flip() * K::w(i) * (K::centre(j) - K::centre(i)));
    });
  }

  LoadedScene graph(const std::string& text) { return loadScene(folder_.write("graph", text)); }
  Model model(const std::string& text) { return loadModel(folder_.write("model", text)); }

  Folder folder_;

 private slots:
  void g2o() {
    const auto [scene, format, warnings, convention, guessed, order] = graph(
        knownG2oEdges() + forCameras([](int k) {
          return "VERTEX_SE3:QUAT " + std::to_string(k) + byRows(K::centre(k)) + xyzw(K::w(k).transpose());
        }));
    QCOMPARE(format, "g2o");
    QVERIFY(warnings.empty() && !convention && scene.translations_have_scale &&
            scene.facing == Facing::PlusX);
    VERIFY_NEAR(K::edgeError(scene) + K::translationError(scene), 0, kExact);
    VERIFY_NEAR(K::rotationError(scene.file_rotations) + K::positionError(scene), 0, kExact);
  }

  void toro() {
    const auto angles = [](const Eigen::Matrix3d& r) {
      return byRows(
          Eigen::Vector3d(std::atan2(r(2, 1), r(2, 2)), -std::asin(r(2, 0)), std::atan2(r(1, 0), r(0, 0))));
    };
    const LoadedScene loaded =
        graph(forCameras([&](int k) {
                return "VERTEX3 " + std::to_string(k) + byRows(K::centre(k)) + angles(K::w(k).transpose());
              }) +
              forPairs([&](int i, int j) { return "EDGE3 " + ends(i, j) + " 0 0 0" + angles(edge(i, j)); }));
    QCOMPARE(loaded.format, "toro");
    VERIFY_NEAR(K::edgeError(loaded.scene) + K::rotationError(loaded.scene.file_rotations), 0, kExact);
  }

  void planarGraphsTurnAboutZAndWeighByTheirOwnOrder() {
    for (const char* text : {"VERTEX_SE2 1 3 4 0.5\nEDGE_SE2 0 1 1 2 1.5707963267948966 11 12 13 22 23 33\n",
                             "VERTEX2 1 3 4 0.5\nEDGE2 0 1 1 2 1.5707963267948966 11 12 22 33 13 23\n"}) {
      const Scene scene = graph(text).scene;
      QVERIFY(scene.planar);
      VERIFY_NEAR(norm(scene.graph.edges()[0].i_from_j * Vector3{1, 0, 0} - Vector3{0, 1, 0}), 0, kExact);
      VERIFY_NEAR(scene.file_rotations[1].value_or(Rotation()).z, std::sin(0.25), kExact);
      QVERIFY((scene.translations[0] == Vector3{1, 2, 0} && scene.positions[1] == Vector3{3, 4, 0}));
      QCOMPARE(scene.file_weights, std::vector{33.0});
      QCOMPARE(scene.information_table[0],
               (Information{11, 12, 0, 0, 0, 13, 22, 0, 0, 0, 23, 0, 0, 0, 0, 0, 0, 0, 0, 0, 33}));
    }
  }

  void weightsComeFromTheRotationBlockAlone() {
    const Scene scene =
        graph("EDGE_SE3:QUAT 0 1 0 0 0 0 0 0 1  -1 9 9 9 9 9  1 9 9 9 9  1 9 9 9  4 1 2  5 3  6\n").scene;
    const Eigen::Matrix3d omega{{4, 1, 2}, {1, 5, 3}, {2, 3, 6}};
    VERIFY_NEAR(weightedGraph(scene, Weights::File).edges()[0].weight, 3 / (2 * omega.inverse().trace()),
                kExact);
    QCOMPARE(scene.graph.edges()[0].weight, 1.0);
  }

  void unusableWeightsAreAnErrorOnlyWhenAskedFor() {
    const std::string good = "EDGE_SE2 0 1 0 0 0 1 0 0 1 0 1\n";
    const Scene indefinite = graph(good + "EDGE_SE2 1 2 0 0 0 1 0 0 1 0 -1\n" + good).scene;
    QCOMPARE(indefinite.graph.edgeCount(), 3U);
    VERIFY_CONTAINS(errorOf([&] { weightedGraph(indefinite, Weights::File); }),
                    "graph:2: the rotation block");
    VERIFY_CONTAINS(
        errorOf([&] { weightedGraph(graph("EDGE_SE2 1 2 0 0 0\n" + good).scene, Weights::File); }),
        "graph:1: this edge has no weight");
    VERIFY_CONTAINS(errorOf([&] { weightedGraph(graph("EDGE_SE2 1 2 0 0 0\n").scene, Weights::File); }),
                    "holds no weights");
  }

  void oneDsfm() {
    const LoadedScene loaded = graph(epipolarGeometries());
    QCOMPARE(loaded.format, "1dsfm");
    QVERIFY(!loaded.scene.translations_have_scale);
    VERIFY_NEAR(K::edgeError(loaded.scene) + K::translationError(loaded.scene), 0, kExact);

    const Model results =
        model(forCameras([](int k) { return std::to_string(k) + byRows(K::flip() * K::w(k)); }));
    QCOMPARE(results.format, "1dsfm-rotations");
    VERIFY_NEAR(K::rotationError(results.cameras.file_rotations), 0, kExact);
  }

  void oneDsfmTakesTheFilesBesideIt() {
    folder_.write("set/EGs.txt", epipolarGeometries() + "3 4 1 0 0 0 1 0 0 0 1 1 0 0\n");
    folder_.write("set/cc.txt", "0\n1\n2\n3\n");
    folder_.write("set/list.txt",
                  "images/a.jpg 0 800.5\nimages/b.jpg\nmy images/c.jpg 0 900\nd.jpg\ne.jpg\n");
    folder_.write("set/gt_bundle.out.gz", gzipped(bundlerModel()));
    const auto [scene, format, warnings, convention, guessed, order] = loadScene(folder_ / "set");
    QCOMPARE(joined(warnings), "Skipped 1 edge with a camera that is not in cc.txt (line 7).");
    QCOMPARE(joined(scene.camera_names), "images/a.jpg images/b.jpg my images/c.jpg d.jpg");
    VERIFY_NEAR(K::edgeError(scene) + K::rotationError(scene.reference_rotations) + K::positionError(scene),
                0, kExact);
    QCOMPARE(scene.points.size(), 1U);

    folder_.write("set/cc.txt", "0\nx\n");
    VERIFY_CONTAINS(errorOf([&] { loadScene(folder_ / "set"); }), "cc.txt:2: \"x\"");
  }

  void bundler() {
    const Model read = model(bundlerModel());
    QCOMPARE(read.format, "bundler");
    VERIFY_NEAR(K::rotationError(read.cameras.file_rotations) + K::positionError(read.cameras), 0, kExact);
    QCOMPARE(joined(read.warnings), "Skipped 1 unregistered camera.");
    QVERIFY((read.cameras.points.at(0).position == Vector3{1, 2, 3} && read.cameras.points[0].rgb[2] == 30));
    VERIFY_CONTAINS(errorOf([&] { model("# Bundle file v0.3\n999999999999 0\n500 0 0\n"); }),
                    "model:3: the file is cut off");
  }

  void bundlerTakesNamesFromColmapsList() {
    folder_.write("named/a.list.txt", forCameras(knownName));
    QCOMPARE(loadModel(folder_.write("named/a.bundle.out", bundlerModel())).cameras.cameraLabel(2), "c.jpg");
  }

  void glomap() {
    const LoadedScene loaded = graph(knownGlomapPairs());
    QCOMPARE(loaded.format, "glomap");
    QCOMPARE(loaded.scene.cameraLabel(2), "c.jpg");
    VERIFY_NEAR(K::edgeError(loaded.scene) + K::translationError(loaded.scene), 0, kExact);

    const Model results = model(forCameras([](int k) { return knownName(3 - k) + wxyz(K::w(3 - k)) + " "; }));
    QCOMPARE(results.format, "glomap-rotations");
    VERIFY_NEAR(K::rotationError(results.cameras.file_rotations), 0, kExact);
  }

  void rcd() {
    const std::string edges =
        forPairs([](int i, int j) { return ends(10 * i + 1, 10 * j + 1) + wxyz(edge(j, i)); });
    const std::string rotations = forCameras([](int k) { return wxyz(K::w(k)); });
    const LoadedScene loaded = graph("6 4 1\n" + edges + rotations);
    QCOMPARE(loaded.format, "rcd");
    VERIFY_NEAR(K::edgeError(loaded.scene) + K::rotationError(loaded.scene.file_rotations), 0, kExact);

    const Model results = model(rotations + "1\n0.5\n");
    QCOMPARE(results.format, "rcd-rotations");
    VERIFY_NEAR(K::rotationError(results.cameras.file_rotations), 0, kExact);
    VERIFY_CONTAINS(loadError("18446744073709551615 4 0\n" + edges), "f:7: the file is cut off");
    VERIFY_CONTAINS(loadError("5 4 0\n" + edges), "f:7: the first line says 5 edges");
  }

  void tum() {
    const auto trajectory = [](const char* fraction) {
      return "# time x y z qx qy qz qw\n" + forCameras([&](int k) {
               return std::to_string(20 + k) + fraction + byRows(K::centre(k)) + xyzw(K::w(k).transpose());
             });
    };
    const Model timed = model(trajectory(".25"));
    QCOMPARE(timed.format, "tum");
    VERIFY_NEAR(K::rotationError(timed.cameras.file_rotations) + K::positionError(timed.cameras), 0, kExact);
    QVERIFY(timed.keys == CameraKeys::Order && timed.cameras.cameraLabel(1) == "21.25");
    for (const char* fraction : {"", ".000", ".000000"})
      QCOMPARE(model(trajectory(fraction)).cameras.graph.ids()[1], 21U);
  }

  void colmapText() {
    folder_.write("sparse/0/images.txt", knownColmapImages());
    folder_.write("sparse/0/cameras.txt", "# comment\n7 SIMPLE_RADIAL 640 480 500 320 240 0.1\n");
    folder_.write("sparse/0/points3D.txt", "9 1 2 3 10 20 30 0.5 2 1 4 1\n");
    for (const char* way : {"sparse", "sparse/0", "sparse/0/images.txt", "sparse/0/cameras.txt"}) {
      const Scene cameras = loadModel(folder_ / way).cameras;
      VERIFY_NEAR(K::rotationError(cameras.file_rotations) + K::positionError(cameras), 0, kExact);
      QVERIFY((cameras.intrinsics.at(3) == Intrinsics{"SIMPLE_RADIAL", 640, 480, {500, 320, 240, 0.1}}));
      QVERIFY(cameras.cameraLabel(1) == "b.jpg" && cameras.graph.ids()[1] == 2 && cameras.points.size() == 1);
    }
    // Without its empty lines, and with names that make twelve fields.
    const Model squeezed = model(replaced(replaced(knownColmapImages(), "\n\n", "\n"), ".jpg", " of 2.jpg"));
    VERIFY_NEAR(K::rotationError(squeezed.cameras.file_rotations), 0, kExact);
    QCOMPARE(squeezed.cameras.cameraLabel(1), "b of 2.jpg");
  }

  void colmapBinary() {
    const auto bytes = [](auto... values) {
      return (std::string(reinterpret_cast<const char*>(&values), sizeof values) + ...);
    };
    std::string images = bytes(4UL);
    for (int k = 0; k < 4; ++k) {
      const Eigen::Quaterniond q(K::w(k));
      images += bytes(k + 1, q.w(), q.x(), q.y(), q.z(), K::t(k).x(), K::t(k).y(), K::t(k).z(), 7) +
                knownName(k) + bytes('\0', 1UL, 1.5, 2.5, 9UL);
    }
    folder_.write("bin/images.bin", images);
    folder_.write("bin/cameras.bin", bytes(1UL, 7, 1, 640UL, 480UL, 500.0, 510.0, 320.0, 240.0));
    folder_.write("bin/points3D.bin", bytes(1UL, 9UL, 1.0, 2.0, 3.0, '\1', '\2', '\3', 0.5, 1UL, 1, 0));
    const Scene cameras = loadModel(folder_ / "bin").cameras;
    VERIFY_NEAR(K::rotationError(cameras.file_rotations) + K::positionError(cameras), 0, kExact);
    QVERIFY((cameras.intrinsics.at(0) == Intrinsics{"PINHOLE", 640, 480, {500, 510, 320, 240}}));
    QVERIFY((cameras.points.at(0).position == Vector3{1, 2, 3} && cameras.points[0].rgb[2] == 3));
    QCOMPARE(model(images).cameras.cameraLabel(3), "d.jpg");

    folder_.write("bin/images.bin", bytes(~0UL) + images.substr(8));
    VERIFY_CONTAINS(errorOf([&] { loadModel(folder_ / "bin"); }),
                    "images.bin: image 5 of 18446744073709551615: the file is cut off");
  }

  void csvTakesQuaternionsOrMatricesInAnyOrder() {
    const auto commas = [](const std::string& text) { return replaced(text, " ", ","); };
    const LoadedScene quaternions =
        graph("weight,qx,qy,qz,qw,to,from\n" + commas(forPairs([](int i, int j) {
                return std::to_string(i + 2) + xyzw(edge(i, j)) + " " + ends(j, i);
              })));
    QCOMPARE(quaternions.format, "csv");
    VERIFY_NEAR(K::edgeError(quaternions.scene), 0, kExact);
    QCOMPARE(quaternions.scene.file_weights, (std::vector<double>{2, 2, 2, 3, 3, 4}));

    const Scene matrices =
        graph("Image 1,Image 2,R11,R12,R13,R21,R22,R23,R31,R32,R33\n" + commas(forPairs([](int i, int j) {
                return knownName(i) + " " + knownName(j) + byRows(edge(i, j));
              })))
            .scene;
    VERIFY_NEAR(K::edgeError(matrices), 0, kExact);
    QCOMPARE(matrices.cameraLabel(3), "d.jpg");

    const Model cameras = model("name,x,y,z,qw,qx,qy,qz\n" + commas(forCameras([](int k) {
                                  return knownName(k) + byRows(K::centre(k)) + wxyz(K::w(k).transpose());
                                })));
    VERIFY_NEAR(K::rotationError(cameras.cameras.file_rotations) + K::positionError(cameras.cameras), 0,
                kExact);
  }

  void aNamedFormatOverridesTheContent() {
    VERIFY_CONTAINS(loadError(knownGlomapPairs(), {.format = "1dsfm"}), "f:1: \"a.jpg\" is not an id");
    VERIFY_CONTAINS(loadError(knownGlomapPairs(), {.format = "nonsense"}),
                    "no input format \"nonsense\"; there are colmap-db, ");
    QCOMPARE(loadError(knownGlomapPairs(), {.format = "GLOMAP"}), "no error");
    VERIFY_CONTAINS(loadError(knownColmapImages()), "cameras but no edges (COLMAP model)");
    VERIFY_CONTAINS(errorOf([&] { model(knownGlomapPairs()); }), "edges but no rotations");
  }
};

ROTASCOPE_TEST(TextFormatsTest);

}  // namespace rotascope::test

#include "text_formats_test.moc"
