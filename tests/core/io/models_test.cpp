// Attaching models to scenes, and noticing a transposed convention.

#include "rotascope/geometry/random.h"
#include "rotascope/io/model.h"
#include "tests/core/io/files.h"
#include "tests/core/io/known_scene.h"

namespace rotascope::test {

class ModelsTest : public QObject {
  Q_OBJECT
  using K = KnownScene;

  LoadedScene load(const std::string& graph, const std::string& reference) {
    return loadScene(folder_.write("graph", graph), {.reference = folder_.write("model", reference)});
  }

  static std::string namedRotations(const std::function<std::string(int)>& name) {
    return forCameras([&](int k) { return name(k) + wxyz(K::w(k)); });
  }

  /// Each camera is joined to the next `reach`.
  static Scene noisyScene(std::uint64_t seed, CameraIndex cameras, CameraIndex reach, double noise_deg,
                          double outlier_share) {
    Random random(seed);
    Scene scene;
    Rotations truth(cameras);
    for (Rotation& rotation : truth) rotation = random.rotation();
    std::vector<Edge> edges;
    for (CameraIndex i = 0; i < cameras; ++i) {
      for (CameraIndex j = i + 1; j < std::min(cameras, i + reach + 1); ++j) {
        const Rotation error =
            random.uniform() < outlier_share ? random.rotation() : random.noise(toRadians(noise_deg));
        edges.push_back({i, j, truth[i].inverse() * truth[j] * error});
      }
    }
    scene.graph = CameraGraph(cameras, edges);
    scene.file_rotations.assign(truth.begin(), truth.end());
    return scene;
  }

  Folder folder_;

 private slots:
  void namesComeBeforeIds() {
    const LoadedScene loaded = load(knownGlomapPairs(), knownColmapImages());
    QCOMPARE(joined(loaded.warnings), "");
    VERIFY_NEAR(K::rotationError(loaded.scene.reference_rotations) + K::positionError(loaded.scene), 0,
                1e-13);
    VERIFY_CONTAINS(
        errorOf([&] { load(knownGlomapPairs(), replaced(knownColmapImages(), ".jpg", "2.jpg")); }),
        "model: none of its cameras is in the graph, by name: its first is \"a2.jpg\"");
  }

  void namesMayDifferInFolderAndExtension() {
    const LoadedScene loaded =
        load(knownGlomapPairs(),
             namedRotations([](int k) { return "images/" + replaced(knownName(k), "jpg", "PNG"); }));
    VERIFY_NEAR(K::rotationError(loaded.scene.reference_rotations), 0, 1e-13);
    VERIFY_CONTAINS(joined(loaded.warnings), "model: Names were matched without");
  }

  void namesAreNeverMatchedByAssignedIds() {
    VERIFY_CONTAINS(errorOf([&] { load(knownG2oEdges(), namedRotations(knownName)); }),
                    "none of its cameras");
  }

  void idsThatCountFromOneAreShiftedWithAWarning() {
    const LoadedScene loaded = load(knownG2oEdges(), knownColmapImages());
    VERIFY_NEAR(K::rotationError(loaded.scene.reference_rotations), 0, 1e-13);
    VERIFY_CONTAINS(joined(loaded.warnings), "the graph's plus 1");
    QCOMPARE(loaded.scene.cameraLabel(0), "a.jpg");
  }

  void idsStayWhereTheEdgesFitThem() {
    // Camera 0 is missing and camera 4 is extra, so a shift would match more.
    const LoadedScene loaded =
        load(knownG2oEdges(), forCameras([](int k) { return std::to_string(k + 1) + wxyz(K::w(k + 1)); }));
    QVERIFY(!loaded.scene.reference_rotations[0]);
    QCOMPARE(joined(loaded.warnings),
             "model: There is no rotation for 1 camera of the graph: 0. model: Ignored 1 camera that the "
             "graph does not have.");
  }

  void linesWithoutKeysGoByOrder() {
    const std::string rotations = forCameras([](int k) { return wxyz(K::w(k)); });
    const Scene scene = load(replaced(knownG2oEdges(), " 3 ", " 30 "), rotations).scene;
    VERIFY_NEAR(K::rotationError(scene.reference_rotations), 0, 1e-13);
    VERIFY_CONTAINS(errorOf([&] { load(knownG2oEdges(), rotations + "1 0 0 0\n"); }),
                    "graph's 4 cameras, and there are 5");
  }

  void aSolutionMustBeComplete() {
    Scene scene = loadScene(folder_.write("graph", knownGlomapPairs())).scene;
    const Model partial =
        loadModel(folder_.write("model", replaced(namedRotations(knownName), "c.jpg", "# c.jpg")));
    VERIFY_CONTAINS(errorOf([&] { attachModel(scene, partial, ModelRole::Solution); }),
                    "no rotation for 1 camera of the graph: c.jpg");
    QVERIFY(scene.file_rotations.empty());
    VERIFY_CONTAINS(errorOf([&] { completeFileRotations(scene, "graph"); }),
                    "graph: the file holds no rotations");
    attachModel(scene, partial, ModelRole::Start);
    QVERIFY(scene.file_rotations[1] && scene.reference_rotations.empty());
    VERIFY_CONTAINS(errorOf([&] { completeFileRotations(scene, "model"); }),
                    "model: there is no rotation for 1 camera");
  }

  void positionsFollowRotationsThatHaveNone() {
    Scene scene = load(knownGlomapPairs(), knownColmapImages()).scene;
    const Eigen::Matrix3d new_from_old = K::w(7);
    const std::string turned =
        forCameras([&](int k) { return knownName(k) + wxyz(K::w(k) * new_from_old.transpose()); });
    const Model model = loadModel(folder_.write("turned", turned));
    attachModel(scene, model, ModelRole::Start);
    VERIFY_NEAR(K::positionError(scene), 0, 1e-13);
    attachModel(scene, model, ModelRole::Reference);
    const auto [x, y, z] = scene.positions[2].value_or(Vector3());
    VERIFY_NEAR((Eigen::Vector3d(x, y, z) - new_from_old * K::centre(2)).norm(), 0, 1e-13);
  }

  void invertedRotationsAreNoticed() {
    const std::string inverted = forCameras([](int k) { return knownName(k) + wxyz(K::w(k).transpose()); });
    VERIFY_CONTAINS(joined(load(knownGlomapPairs(), inverted).warnings), "Its rotations look inverted");
  }

  void transposedEdgesAreNoticedAndNeverSwitchedSilently() {
    const std::filesystem::path file = folder_.write("transposed", forPairs([](int i, int j) {
                                                       return knownName(i) + " " + knownName(j) +
                                                              wxyz(K::w(i) * K::w(j).transpose()) + " 0 0 0";
                                                     }));
    const LoadedScene as_read = loadScene(file);
    QVERIFY(as_read.convention && as_read.convention->evidence == ConventionHint::Evidence::Triangles);
    VERIFY_CONTAINS(as_read.convention.value_or(ConventionHint()).message(), "The edges look transposed");
    QVERIFY(K::edgeError(as_read.scene) > 1);
    const LoadedScene switched = loadScene(file, {.transposed = true});
    QVERIFY(!switched.convention);
    VERIFY_NEAR(K::edgeError(switched.scene), 0, 1e-13);
  }

  void withoutTrianglesOnlyRotationsCanTell() {
    Scene chain = noisyScene(1, 30, 1, 2, 0);
    transposeEdges(chain);
    QCOMPARE(checkConvention(chain).value_or(ConventionHint()).evidence,
             ConventionHint::Evidence::FileRotations);
    std::swap(chain.reference_rotations, chain.file_rotations);
    QCOMPARE(checkConvention(chain).value_or(ConventionHint()).evidence, ConventionHint::Evidence::Reference);
    chain.reference_rotations.clear();
    QVERIFY(!checkConvention(chain));
  }

  void rightGraphsAreLeftAloneHoweverNoisy() {
    for (std::uint64_t seed = 0; seed < 300; ++seed) {
      Scene scene = noisyScene(seed, 4 + seed % 20, 2 + seed % 3, seed % 60, 0.1 * (seed % 11));
      scene.file_rotations.clear();
      QVERIFY2(!checkConvention(scene), std::to_string(seed).c_str());

      Scene wrong = noisyScene(seed, 60, 6, 5, 0.05);
      wrong.file_rotations.clear();
      transposeEdges(wrong);
      QVERIFY2(checkConvention(wrong), std::to_string(seed).c_str());
    }
  }
};

ROTASCOPE_TEST(ModelsTest);

}  // namespace rotascope::test

#include "models_test.moc"
