// The files whose right results are known from an independent solver, through the readers.

#include <algorithm>

#include "rotascope/duality/residuals.h"
#include "rotascope/io/export.h"
#include "rotascope/io/model.h"
#include "rotascope/scene/alignment.h"
#include "rotascope/solvers/solve.h"
#include "tests/core/io/files.h"

namespace rotascope::test {

class ReferenceFilesTest : public QObject {
  Q_OBJECT

  static void verifyOptimum(const CameraGraph& graph, double cost) {
    const Certificate certificate = solve(graph).certificate;
    QCOMPARE(certificate.status, Status::Certified);
    VERIFY_NEAR(certificate.cost, cost, 1e-6 * cost);
  }

  static double medianErrorDeg(const Scene& scene, const PartialRotations& reference) {
    const auto error = referenceError(scene.graph, solve(scene.graph).world_from_camera, reference);
    return error ? toDegrees(error->median_rad) : 180;
  }

  static double medianErrorDeg(const char* file, const char* reference = nullptr) {
    const Scene scene = loadScene(dataFile(file), {.reference = reference ? dataFile(reference) : ""}).scene;
    const double error_deg = medianErrorDeg(scene, scene.reference_rotations);
    qInfo("%s: %.3f degrees", file, error_deg);
    return error_deg;
  }

 private slots:
  void awkwardInputsGiveTheCleanResult() {
    for (const char* name : {"clean.g2o", "decimal-comma.g2o", "windows-comments-fix.g2o",
                             "no-information.g2o", "zero-vertices.g2o", "symbol-ids.g2o"}) {
      const LoadedScene loaded = loadScene(inputFile(name));
      const CameraGraph& graph = loaded.scene.graph;
      QVERIFY2(graph.cameraCount() == 6 && graph.edgeCount() == 11 && !loaded.convention, name);
      QVERIFY2(loaded.scene.file_rotations.empty(), name);
      verifyOptimum(graph, 0.1225408033);
      VERIFY_NEAR(toDegrees(std::ranges::max(residualAnglesRad(graph, solve(graph).world_from_camera))),
                  6.779, 5e-4);
    }
  }

  void symbolIdsAreWrittenBackExactly() {
    const auto ends = [](const std::filesystem::path& file) {
      QStringList pairs;
      for (const QString& line : QString::fromStdString(bytesOf(file)).split('\n')) {
        if (line.startsWith("EDGE")) pairs << line.section(' ', 1, 2);
      }
      return pairs;
    };
    const Folder folder;
    const Scene scene = loadScene(inputFile("symbol-ids.g2o")).scene;
    QVERIFY(scene.graph.ids()[0] > CameraId{1} << 53);
    exportScene(folder / "out.g2o", scene, scene.graph, solve(scene.graph).world_from_camera);
    QCOMPARE(ends(folder / "out.g2o"), ends(inputFile("symbol-ids.g2o")));
  }

  void twoComponents() {
    const LoadedScene loaded = loadScene(inputFile("two-components.g2o"));
    QCOMPARE(loaded.scene.graph.cameraCount(), 12U);
    VERIFY_CONTAINS(joined(loaded.warnings),
                    "Left out 1 camera with no edge: 50. The graph has 2 components");
    verifyOptimum(loaded.scene.graph, 2 * 0.1225408033);
  }

  void badInputs() {
    const auto error = [](const char* name) { return errorOf([&] { loadScene(inputFile(name)); }); };
    VERIFY_CONTAINS(error("bad-zero-edge.g2o"), "bad-zero-edge.g2o:4: a zero quaternion");
    VERIFY_CONTAINS(error("bad-nan.g2o"), "bad-nan.g2o:2: \"nan\"");
    VERIFY_CONTAINS(error("bad-truncated.g2o"), "bad-truncated.g2o:11: the line is cut off");
  }

  void woundCycleAndDualityGap() {
    const Scene wound = loadScene(inputFile("wound-cycle.g2o")).scene;
    VERIFY_NEAR(chordalCost(wound.graph, completeFileRotations(wound, "")), 0.07895657545, 1e-10);
    const Certificate gap = solve(loadScene(inputFile("duality-gap.g2o")).scene.graph).certificate;
    QCOMPARE(gap.status, Status::DualityGap);
    VERIFY_NEAR(gap.lower_bound, 99.9183, 1e-3);
  }

  void publicDataHasItsCosts() {
    SKIP_WITHOUT_DATA();
    struct Row {
      const char* file;
      std::size_t cameras;
      std::size_t edges;
      double cost;
      double weighted_cost = 0;
    };
    const std::vector<Row> rows{{"sfm/lu_sphinx.g2o", 70, 1207, 0.8058405855},
                                {"sfm/lu_sphinx.mat", 70, 1207, 0.8058405855},
                                {"sfm/ellis_island.g2o", 247, 20297, 6258.249959},
                                {"sfm/ellis_island.mat", 247, 20297, 6258.249959},
                                {"sfm/ravg_input.txt", 1832, 3655, 0.002637831395},
                                {"colmap/door_posed.db", 12, 66, 0.004555956884},
                                {"slam/tinyGrid3D.g2o", 9, 11, 0.8095648784},
                                {"slam/smallGrid3D.g2o", 125, 297, 38.79808581, 484.9760727},
                                {"slam/parking-garage.g2o", 1661, 6275, 0.002583677948},
                                {"slam/sphere2500.g2o", 2500, 4949, 8.865715229, 885.3627006},
                                {"slam/sphere_bignoise_vertex3.g2o", 2200, 8647, 1500.308238},
                                {"slam/torus3D.g2o", 5000, 9048, 60.94193142},
                                {"slam/cubicle.g2o", 5750, 16869, 3.531333185},
                                {"slam/car.g2o", 6523, 22207, 0.827026654},
                                {"slam/stonewall.g2o", 271, 888, 0.03244597589},
                                {"slam/intel.g2o", 1728, 2512, 0.02407153909, 3.63964597},
                                {"slam/MIT.g2o", 808, 827, 0.1644120373, 38.81092047},
                                {"slam/kitti_00.g2o", 4541, 4677, 0.0001577610377},
                                {"slam/city10000.g2o", 10000, 20687, 2.172103842},
                                {"slam/sphere_smallnoise.graph", 2200, 8647, 6.62514296},
                                {"slam/w100.graph", 100, 300, 0.1358516082}};
    for (const Row& row : rows) {
      const LoadedScene loaded = loadScene(dataFile(row.file));
      const CameraGraph& graph = loaded.scene.graph;
      QVERIFY2(graph.cameraCount() == row.cameras && graph.edgeCount() == row.edges, row.file);
      QVERIFY2(!loaded.convention && loaded.scene.file_weights_fault.empty(), row.file);
      QVERIFY2((loaded.scene.facing == Facing::PlusX) == QByteArray(row.file).startsWith("slam/"), row.file);
      verifyOptimum(graph, row.cost);
      if (row.weighted_cost > 0) verifyOptimum(weightedGraph(loaded.scene, Weights::File), row.weighted_cost);
    }
  }

  void publicDataIsNoticedWhenTransposed() {
    SKIP_WITHOUT_DATA();
    for (const char* file :
         {"sfm/lu_sphinx.g2o", "sfm/ellis_island.g2o", "sfm/ellis_island.mat", "slam/parking-garage.g2o",
          "slam/sphere2500.g2o", "slam/intel.g2o", "slam/w100.graph"}) {
      QVERIFY2(loadScene(dataFile(file), {.transposed = true}).convention, file);
    }
  }

  void publicDataIsNearItsReferences() {
    SKIP_WITHOUT_DATA();
    VERIFY_NEAR(medianErrorDeg("sfm/lu_sphinx.mat"), 0.34, 0.01);
    VERIFY_NEAR(medianErrorDeg("sfm/lu_sphinx.g2o", "sfm/lu_sphinx.mat"), 0.34, 0.01);
    // The published 3.09° is for an alignment that weighs all cameras alike.
    QVERIFY(medianErrorDeg("sfm/ellis_island.mat") <= 3.09);
    VERIFY_NEAR(medianErrorDeg("colmap/door_posed.db", "colmap/door_model"), 0.33, 0.01);
    QVERIFY(medianErrorDeg("colmap/door_default.db", "colmap/door_model") <= 0.5);
    QVERIFY(medianErrorDeg("sfm/door_data.mat") <= 0.5);
    QVERIFY(medianErrorDeg("sfm/door_data.mat", "colmap/door_model") <= 0.5);
  }

  void publicDatabasesWithoutCalibration() {
    SKIP_WITHOUT_DATA();
    const LoadedScene guessed = loadScene(dataFile("colmap/v4_uncalibrated.db"));
    VERIFY_CONTAINS(joined(guessed.warnings), "are only guesses, and the matches do not determine them");
    const LoadedScene refined =
        loadScene(dataFile("colmap/v4_uncalibrated.db"), {.reference = dataFile("colmap/v4_model")});
    VERIFY_CONTAINS(joined(refined.warnings), "from the reference");
    Scene compared = guessed.scene;
    attachModel(compared, loadModel(dataFile("colmap/v4_model")), ModelRole::Reference);
    const double refined_deg = medianErrorDeg(refined.scene, refined.scene.reference_rotations);
    const double guessed_deg = medianErrorDeg(compared, compared.reference_rotations);
    qInfo("%.3f degrees with the model's focal lengths, %.3f without", refined_deg, guessed_deg);
    QVERIFY(refined_deg < guessed_deg);

    VERIFY_CONTAINS(joined(loadScene(dataFile("colmap/v38_isolated_images.db")).warnings),
                    "Left out 3 cameras with no edge");
    VERIFY_CONTAINS(errorOf([] { loadScene(dataFile("colmap/no_pairs.db")); }), "no verified image pairs");
    const Scene bundle = loadModel(dataFile("sfm/Balbianello.out")).cameras;
    QVERIFY(bundle.graph.cameraCount() == 5 && bundle.points.size() == 544);
    const Vector3 ahead = bundle.file_rotations[0].value_or(Rotation()) * Vector3{0, 0, 1};
    QVERIFY(dot(ahead, bundle.points[0].position - bundle.positions[0].value_or(Vector3())) > 0);
  }
};

ROTASCOPE_TEST(ReferenceFilesTest);

}  // namespace rotascope::test

#include "reference_files_test.moc"
