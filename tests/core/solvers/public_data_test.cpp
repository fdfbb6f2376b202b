#include "rotascope/duality/analysis.h"
#include "rotascope/io/load.h"
#include "rotascope/solvers/solve.h"
#include "tests/support/harness.h"

namespace rotascope::test {

namespace {

/// After a plain least-squares alignment, which is how the published figures were taken.
double medianErrorDeg(const Rotations& rotations, const PartialRotations& reference) {
  Rotations offsets;
  Matrix3 sum{};
  for (std::size_t camera = 0; camera < rotations.size(); ++camera) {
    if (!reference[camera]) continue;
    offsets.push_back(*reference[camera] * rotations[camera].inverse());
    for (int k = 0; k < 9; ++k) sum[k] += offsets.back().matrix()[k];
  }
  const auto error_rad = [mean = Rotation::nearestTo(sum)](const Rotation& offset) {
    return angleBetweenRad(mean, offset);
  };
  std::ranges::sort(offsets, {}, error_rad);
  return toDegrees(error_rad(offsets[offsets.size() / 2]));
}

}  // namespace

/// The expected figures were published with the data sets, from an independent solver.
class PublicDataTest : public QObject {
  Q_OBJECT

 private slots:
  void autoCertifiesEachGraph_data() {
    QTest::addColumn<double>("cost");
    QTest::addColumn<double>("residual_deg");
    QTest::addColumn<double>("alpha_max_deg");
    QTest::addColumn<double>("alpha_sharp_deg");
    QTest::addColumn<bool>("edge_test");
    QTest::newRow("sfm/lu_sphinx.g2o") << 0.8058405855 << 23.406 << 8.879 << 21.81 << true;
    QTest::newRow("sfm/ellis_island.g2o") << 6258.249959 << 179.899 << 0.2439 << 26.67 << false;
    QTest::newRow("slam/tinyGrid3D.g2o") << 0.8095648784 << 14.299 << 7.626 << 19.36 << true;
    QTest::newRow("slam/smallGrid3D.g2o") << 38.79808581 << 35.126 << 3.324 << 11.54 << false;
    QTest::newRow("slam/parking-garage.g2o") << 0.002583677948 << 0.137 << 0.0008865 << 0.312 << true;
    QTest::newRow("slam/sphere2500.g2o") << 8.865715229 << 6.278 << 0.05651 << 1.286 << false;
    QTest::newRow("slam/sphere_bignoise_vertex3.g2o") << 1500.308238 << 47.081 << 0.1094 << 1.803 << false;
    QTest::newRow("slam/torus3D.g2o") << 60.94193142 << 9.319 << 0.0564 << 1.335 << false;
    QTest::newRow("slam/cubicle.g2o") << 3.531333185 << 22.254 << 0.003362 << 1.006 << true;
    QTest::newRow("slam/car.g2o") << 0.827026654 << 3.961 << 0.0002233 << 0.3762 << true;
    QTest::newRow("slam/stonewall.g2o") << 0.03244597589 << 1.024 << 0.008835 << 0.8695 << true;
    QTest::newRow("slam/intel.g2o") << 0.02407153909 << 0.642 << 0.001513 << 0.4351 << true;
    QTest::newRow("slam/MIT.g2o") << 0.1644120373 << 3.143 << 0.002832 << 0.4006 << false;
    QTest::newRow("slam/kitti_00.g2o") << 0.0001577610377 << 0.069 << 0.00008683 << 0.07844 << true;
    QTest::newRow("slam/city10000.g2o") << 2.172103842 << 2.295 << 0.003396 << 0.5257 << true;
  }

  void autoCertifiesEachGraph() {
    SKIP_WITHOUT_DATA();
    QFETCH(double, cost);
    QFETCH(double, residual_deg);
    QFETCH(double, alpha_max_deg);
    QFETCH(double, alpha_sharp_deg);
    QFETCH(bool, edge_test);
    const CameraGraph graph = loadScene(dataFile(QTest::currentDataTag())).scene.graph;
    for (const Start start : {Start::Default, Start::Chordal, Start::Tree, Start::Random}) {
      const Solution solution = solve(graph, {.start = start});
      QCOMPARE(solution.certificate.status, Status::Certified);
      VERIFY_NEAR(solution.certificate.cost / cost, 1, 1e-6);
      if (start != Start::Default) continue;
      const ComponentAnalysis figures =
          analyse(graph, solution.world_from_camera, solution.certificate).components.at(0);
      VERIFY_NEAR(toDegrees(figures.max_residual_rad), residual_deg, 6e-4);
      VERIFY_NEAR(toDegrees(figures.alpha_max_rad) / alpha_max_deg, 1, 5e-4);
      VERIFY_NEAR(toDegrees(figures.alpha_sharp_rad) / alpha_sharp_deg, 1, 5e-4);
      QCOMPARE(figures.edge_test_holds, std::optional(edge_test));
      QCOMPARE(solution.certificate.proof == Proof::Cholesky, !edge_test);
    }
  }

  void bcdReachesTheSameOptima() {
    SKIP_WITHOUT_DATA();
    for (const auto& [file, cost] :
         {std::pair{"sfm/lu_sphinx.g2o", 0.8058405855}, {"slam/smallGrid3D.g2o", 38.79808581}}) {
      const Certificate certificate =
          solve(loadScene(dataFile(file)).scene.graph, {.solver = "bcd"}).certificate;
      QCOMPARE(certificate.status, Status::Certified);
      VERIFY_NEAR(certificate.cost / cost, 1, 1e-6);
    }
  }

  void fileWeightsGiveTheWeightedOptima() {
    SKIP_WITHOUT_DATA();
    for (const auto& [file, cost] : {std::pair{"slam/smallGrid3D.g2o", 484.9760727},
                                     {"slam/sphere2500.g2o", 885.3627006},
                                     {"slam/intel.g2o", 3.63964597},
                                     {"slam/MIT.g2o", 38.81092047}}) {
      const Certificate certificate =
          solve(weightedGraph(loadScene(dataFile(file)).scene, Weights::File)).certificate;
      QCOMPARE(certificate.status, Status::Certified);
      VERIFY_NEAR(certificate.cost / cost, 1, 1e-6);
    }
  }

  void robustModeMendsEllisIsland() {
    SKIP_WITHOUT_DATA();
    const Scene scene = loadScene(dataFile("sfm/ellis_island.mat")).scene;
    VERIFY_NEAR(medianErrorDeg(solve(scene.graph).world_from_camera, scene.reference_rotations), 3.09, 0.01);
    const Solution robust = solve(scene.graph, {.robust = RobustOptions{}});
    QVERIFY(medianErrorDeg(robust.world_from_camera, scene.reference_rotations) <= 1.0);
  }
};

ROTASCOPE_TEST(PublicDataTest);

}  // namespace rotascope::test

#include "public_data_test.moc"
