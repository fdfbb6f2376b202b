// Whole poses from file to output, and the judging of other programs' results.
#include "rotascope/scene/pose_graph_of.h"
#include "rotascope/workflow/output.h"
#include "rotascope/workflow/steps.h"
#include "tests/core/io/files.h"
#include "tests/core/poses/pose_oracle.h"
#include "tests/support/g2o_oracle.h"

namespace rotascope::test {

class PoseFilesTest : public QObject {
  Q_OBJECT

  static Input load(const std::filesystem::path& file, const LoadOptions& options = {}) {
    return withPoseWeights(loadInput(file, Purpose::Solving, options, Weights::Unit));
  }

  static Report explained(const Input& input, Report report) {
    explain(input.scene(), Depth::Findings, report);
    return report;
  }

  static Report judged(const std::filesystem::path& file, bool poses) {
    const Input input = poses ? load(file) : loadInput(file, Purpose::Solving, {}, Weights::Unit);
    const Rotations rotations = completeFileRotations(input.scene(), file);
    return explained(input, poses ? judgePoses(input, rotations) : judgeInput(input, rotations));
  }

  static bool hasProblem(const Report& report) {
    return std::ranges::count(report.diagnosis.value().findings, Severity::Problem, &Finding::severity) > 0;
  }

  const std::filesystem::path drift_ = inputFile("poses/drift.g2o");
  /// Two steps along a line, which add up to 3.
  const std::string line_ = "EDGE_SE2 0 1 1 0 0 4 0 0 4 0 9\nEDGE_SE2 1 2 2 0 0 4 0 0 4 0 9\n";

 private slots:
  /// The optima are SE-Sync's with tightened tolerances, and the χ² are g2o's.
  void eachPublicGraphIsCertifiedAtItsOptimum_data() {
    QTest::addColumn<double>("optimum");
    QTest::addColumn<double>("chi2");
    QTest::newRow("tinyGrid3D") << 18.5193664 << 0.0;
    QTest::newRow("smallGrid3D") << 1025.39806 << 0.0;
    QTest::newRow("MIT") << 61.1541155 << 0.0;
    QTest::newRow("stonewall") << 0.0541143425 << 0.0;
    QTest::newRow("intel") << 52.3482273 << 45.005;
    QTest::newRow("kitti_00") << 125.693515 << 0.0;
    QTest::newRow("parking-garage") << 1.26252443 << 1.2387;
    QTest::newRow("sphere2500") << 1687.00581 << 0.0;
    QTest::newRow("sphere_bignoise_vertex3") << 2961756.49 << 0.0;
    QTest::newRow("torus3D") << 24227.0456 << 0.0;
    QTest::newRow("city10000") << 638.624619 << 0.0;
    QTest::newRow("cubicle") << 717.125991 << 0.0;
    QTest::newRow("car") << 1.28325689 << 0.0;
  }

  void eachPublicGraphIsCertifiedAtItsOptimum() {
    SKIP_WITHOUT_DATA();
    QFETCH(double, optimum);
    QFETCH(double, chi2);
    const Input input = load(dataFile(std::string("slam/") + QTest::currentDataTag() + ".g2o"));
    const Solution solution = solveInput(input, {.poses = true, .refine = true}).solution;
    QVERIFY(solution.certificate.status == Status::Certified &&
            solution.poses.value().refinement.value().converged);
    VERIFY_NEAR(solution.certificate.cost, optimum, 1e-8 * optimum);
    if (chi2 > 0) VERIFY_NEAR(solution.poses.value().chi2, chi2, 5e-5 * chi2);
  }

  void refiningConvergesOnBovisa() {
    SKIP_WITHOUT_DATA();
    const Solution solution =
        solveInput(load(dataFile("false_loops/bovisa.g2o")), {.robust = true, .poses = true, .refine = true})
            .solution;
    const Refinement& refinement = solution.poses.value().refinement.value();
    QVERIFY(solution.certificate.status == Status::Certified && refinement.converged &&
            solution.poses.value().chi2 < refinement.start_chi2);
  }

  void theFilesHoldThePosesOfTheReport() {
    const Folder folder;
    const Input input = load(drift_, {.reference = inputFile("poses/drift.truth.g2o")});
    const Report report = explained(input, solveInput(input, {.poses = true, .refine = true}));
    VERIFY_NEAR(report.solution.certificate.cost, 48.82675998, 1e-7);
    for (const char* name : {"out.g2o", "out.tum", "out.kitti"}) {
      saveOutput({folder / name}, input, &report);
      const Input again = load(drift_, {.rotations = folder / name});
      VERIFY_NEAR(judgePoses(again, completeFileRotations(again.scene(), name)).solution.poses.value().chi2,
                  30.7597, 1e-4);
    }
    const G2oFile written(folder / "out.g2o");
    VERIFY_NEAR(written.chi2, report.solution.poses.value().chi2, 1e-7);

    const G2oFile truth(inputFile("poses/drift.truth.g2o"));
    Eigen::Matrix3Xd from(3, written.vertices.size());
    Eigen::Matrix3Xd to = from;
    for (int k = 0; const auto& [id, pose] : written.vertices) {
      from.col(k) = pose.translation();
      to.col(k++) = truth.vertices.at(id).translation();
    }
    const Eigen::VectorXd errors =
        (Eigen::Isometry3d(Eigen::umeyama(from, to, false)) * from - to).colwise().norm();
    VERIFY_NEAR(report.reference_position_error.value().rmse, errors.norm() / std::sqrt(errors.size()), 1e-8);
    VERIFY_NEAR(report.reference_position_error.value().max, errors.maxCoeff(), 1e-8);
  }

  void aGraphWithoutInformationIsWrittenAsItWasSolved() {
    const Folder folder;
    const Input input = load(folder.write("bare.g2o",
                                          "EDGE_SE3:QUAT 0 1 2 0 0 0 0 0 1\nEDGE_SE3:QUAT 1 2 2 0 0 0 0 0 "
                                          "1\nEDGE_SE3:QUAT 0 2 4 0.3 0 0.1 0 0.05 1\n"));
    const Report report = solveInput(input, {.poses = true, .refine = true});
    saveOutput({folder / "out.g2o"}, input, &report);
    VERIFY_NEAR(G2oFile(folder / "out.g2o").chi2, report.solution.poses.value().chi2, 1e-12);
    VERIFY_NEAR(solveInput(load(folder / "out.g2o"), {.poses = true}).solution.certificate.cost,
                report.solution.certificate.cost, 1e-9);
  }

  void missesAndUncertaintiesOnALine() {
    const Folder folder;
    const Input input = load(folder.write(
        "line.g2o", line_ + "EDGE_SE2 0 2 3.3 0 0 4 0 0 4 0 9\nEDGE_SE2 2 3 1 0 0 4 0 0 4 0 9\n"));
    const Report report = explained(input, solveInput(input, {.poses = true}));
    VERIFY_NEAR(report.solution.certificate.cost, 3 * 4 * 0.1 * 0.1, 1e-12);
    const PoseAnalysis& analysis = report.pose_analysis.value();
    for (const int e : {0, 1, 2}) VERIFY_NEAR(analysis.miss_lengths[e].value(), 0.3, 1e-6);
    QVERIFY(!analysis.miss_lengths[3]);
    // Along the line alone the variance is 2/3 of an edge's 1/4, times the cost for each of three degrees of
    // freedom.
    const double along = std::sqrt(2.0 / 3 / 4 * 0.12 / 3);
    QVERIFY(analysis.position_uncertainties[0] == 0.0 &&
            analysis.position_uncertainties[1] > std::sqrt(2) * along &&
            analysis.position_uncertainties[1] < std::sqrt(2.5) * along);
  }

  void aPlanarResultMayBeShownInAnyPlane() {
    const Folder folder;
    const Input input = load(folder.write("line.g2o", line_ + "EDGE_SE2 0 2 3.3 0.2 0.1 4 0 0 4 0 9\n"));
    const Report flat = explained(input, solveInput(input, {.poses = true}));
    Report tilted = reportOn(input, flat.settings, flat.solution);
    turnTo(input.scene(), Rotations(3, Rotation::fromAxisAngle({1.5, 0.3, 0})), tilted.solution);
    tilted = explained(input, tilted);
    VERIFY_NEAR(tilted.pose_analysis.value().miss_lengths[2].value(),
                flat.pose_analysis.value().miss_lengths[2].value(), 1e-9);
    QVERIFY(judgePoses(input, tilted.solution.world_from_camera, tilted.solution.poses.value().positions)
                .solution.certificate.proof);
    saveOutput({folder / "out.g2o"}, input, &tilted);
    VERIFY_CONTAINS(bytesOf(folder / "out.g2o"), "VERTEX_SE2");
    VERIFY_NEAR(G2oFile(folder / "out.g2o").chi2, flat.solution.poses.value().chi2, 1e-9);
  }

  void aFixedVertexStaysAndTheMapFitsAroundIt() {
    const Folder folder;
    const Input input =
        load(folder.write("line.g2o", "VERTEX_SE2 0 0 0 0\nVERTEX_SE2 1 5 6 1\nVERTEX_SE2 2 0 0 0\nFIX 1\n" +
                                          line_ + "EDGE_SE2 0 2 3.3 0 0 4 0 0 4 0 9\n"));
    const Report report = solveInput(input, {.poses = true});
    QVERIFY(saveOutput({folder / "out.g2o"}, input, &report).empty());
    VERIFY_CONTAINS(bytesOf(folder / "out.g2o"), "VERTEX_SE2 1 5 6 1\n");
    VERIFY_NEAR(G2oFile(folder / "out.g2o").chi2, 0.12, 1e-9);
  }

  void anEdgeOfPositionAloneCountsAndEditsScaleIt() {
    const Folder folder;
    const Input input = load(folder.write("line.g2o", line_ + "EDGE_SE2 0 2 3.3 0 2.5 4 0 0 4 0 0\n"));
    QCOMPARE(input.graph().edgeCount(), std::size_t{2});
    const Solution solution = solveInput(input, {.poses = true}).solution;
    QVERIFY(solution.certificate.status == Status::Certified);
    VERIFY_NEAR(solution.certificate.cost, 0.12, 1e-12);
    VERIFY_NEAR(solution.poses.value().chi2, 0.12, 1e-12);
    // Springs in a row: 0.3² / (1/8 + 1/4 + 1/4).
    VERIFY_NEAR(solveInput(withEdit(input, SetWeight{{0}, 18}), {.poses = true}).solution.certificate.cost,
                0.144, 1e-12);
    Input unit = loadInput(folder / "line.g2o", Purpose::Solving, {}, Weights::Unit);
    unit.has_named_weights = true;
    VERIFY_NEAR(solveInput(withPoseWeights(unit), {.poses = true}).solution.certificate.cost, 0.03, 1e-12);
  }

  void anEdgeOfYawAlonePullsOnNoTilt() {
    const Folder folder;
    const std::string full = " 1 0 0 0 0 0 1 0 0 0 0 1 0 0 0 1 0 0 1 0 1\n";
    const std::string chain =
        "EDGE_SE3:QUAT 0 1 2 0 0 0 0 0 1" + full + "EDGE_SE3:QUAT 1 2 2 0 0 0 0 0 1" + full;
    const auto solved = [&](const std::string& quaternion) {
      return solveInput(load(folder.write("g.g2o", chain + "EDGE_SE3:QUAT 0 2 0 0 0 " + quaternion +
                                                       " 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 1\n")),
                        {.poses = true});
    };
    const Report tilted = solved("0.3 0 0 0.95");
    VERIFY_NEAR(tilted.solution.certificate.cost, 0, 1e-9);
    VERIFY_CONTAINS(joined(tilted.source.warnings), "only the yaw");
    // A miss of 0.02 rad, shared by κ = 1/2, 1/2 and 1.
    VERIFY_NEAR(solved("0 0 0.01 1").solution.certificate.cost, 2 * 0.02 * 0.02 / 5, 1e-7);
  }

  void componentsAreSolvedAlone() {
    const Folder folder;
    const Input input =
        load(folder.write("two.g2o", line_ + "EDGE_SE2 0 2 3.3 0 0 4 0 0 4 0 9\nEDGE_SE2 7 8 1 0 0 2 0 0 2 0 "
                                             "9\nEDGE_SE2 7 8 2 0 0 2 0 0 2 0 9\n"));
    const Solution solution = solveInput(input, {.poses = true}).solution;
    QVERIFY(solution.certificate.status == Status::Certified);
    VERIFY_NEAR(solution.certificate.cost, 0.12 + 1, 1e-12);
    VERIFY_NEAR(solution.poses.value().positions[4].x, 1.5, 1e-12);
  }

  void inputWithoutLengthsIsRefused() {
    const Folder folder;
    VERIFY_CONTAINS(errorOf([&] { load(folder.write("g.g2o", "EDGE_SE3:QUAT 0 1 0 0 0 0 0 0 1\n")); }),
                    "there are none: solve the rotations alone");
    VERIFY_CONTAINS(errorOf([&] { load(folder.write("g.g2o", "EDGE_SE3:QUAT 0 1 0.6 0.8 0 0 0 0 1\n")); }),
                    "only their directions");
  }

  void aProjectKeepsThePosesAndProvesThemAgain() {
    const Folder folder;
    const Input input = withEdit(load(drift_), DisableEdges{{130}});
    for (const bool refine : {false, true}) {
      const Report report = solveInput(input, {.poses = true, .refine = refine});
      saveOutput({folder / "p.rotascope"}, input, &report);
      const auto [project, warnings] = loadProject(folder / "p.rotascope");
      const Solution& solution = project.solution.value();
      QVERIFY(warnings.empty() && project.settings == report.settings &&
              solution.certificate.status == Status::Certified);
      QVERIFY(solution.poses.value().positions == report.solution.poses.value().positions);
      VERIFY_NEAR(solution.certificate.cost, report.solution.certificate.cost, 1e-9);
      VERIFY_NEAR(solution.poses.value().chi2, report.solution.poses.value().chi2, 1e-9);
    }
  }

  void aBackEndsOptimumIsGoodNewsAndOdometryIsNot() {
    for (const bool poses : {false, true}) {
      const Report good = judged(inputFile("poses/drift.back-end.g2o"), poses);
      QVERIFY(good.solution.certificate.status == Status::NotCertified && !hasProblem(good));
      const Comparison& comparison = good.comparison.value();
      QVERIFY(comparison.standing == Standing::WithinNoise);
      VERIFY_NEAR(comparison.chi2.value(), G2oFile(inputFile("poses/drift.back-end.g2o")).chi2, 1e-6);
      VERIFY_NEAR(comparison.optimum, 48.82675998, 1e-7);
      const Report raw = judged(drift_, poses);
      QVERIFY(raw.comparison.value().standing == Standing::NotConverged && hasProblem(raw));
    }
  }

  void aBundleAdjustmentIsGoodNews() {
    SKIP_WITHOUT_DATA();
    const Input input = loadInput(dataFile("colmap/door_posed.db"), Purpose::Solving,
                                  {.rotations = dataFile("colmap/door_model")}, Weights::Unit);
    const Report report = explained(input, judgeInput(input, completeFileRotations(input.scene(), "")));
    QVERIFY(report.comparison.value().standing == Standing::WithinNoise && !hasProblem(report));
  }

  void oneStrayPoseIsNotLostInTheNoise() {
    const Input input = load(inputFile("poses/drift.back-end.g2o"));
    const Rotations rotations = completeFileRotations(input.scene(), "");
    Positions positions = positionsWith(input.scene(), rotations);
    const PoseGraph poses = poseGraphOf(input.scene(), input.graph(), input.weights);
    positions[60].x += std::sqrt(12 / poses.edges[60].translation_weight);
    const Comparison comparison =
        explained(input, judgePoses(input, rotations, positions)).comparison.value();
    QVERIFY(comparison.standing == Standing::NotConverged && comparison.distance_over_noise < 1);
    const Edge& worst = input.graph().edges()[comparison.strained_edges.at(0)];
    QVERIFY(worst.i == 60 || worst.j == 60);
  }

  void aWoundResultIsNamedAsStuck() {
    const PoseSample sample({.planar = true, .cameras = 24, .chords = 0, .noise = 0.005, .radius = 0.5});
    Scene scene{.graph = sample.poses.graph, .planar = true};
    for (const PoseEdge& edge : sample.poses.edges) scene.translations.push_back(edge.translation);
    const Input input = inputFrom(scene);
    Rotations wound = sample.rotations;
    for (int k = 0; k < 24; ++k) wound[k] = Rotation::fromAxisAngle({0, 0, toRadians(15 * k)}) * wound[k];
    const Report report = explained(input, judgePoses(input, wound));
    QVERIFY(report.comparison.value().standing == Standing::WrongMinimum);
    const Finding& finding = report.diagnosis.value().findings.at(0);
    QVERIFY(finding.title == "Stuck in a wrong minimum" && !finding.edges.empty());
  }
};

ROTASCOPE_TEST(PoseFilesTest);

}  // namespace rotascope::test

#include "pose_files_test.moc"
