#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "rotascope/duality/residuals.h"
#include "rotascope/graph/facts.h"
#include "rotascope/scene/alignment.h"
#include "rotascope/synth/examples.h"
#include "rotascope/synth/false_loops.h"
#include "tests/support/harness.h"

namespace rotascope::test {

class FalseEdgesTest : public QObject {
  Q_OBJECT

  /// The mean angle of a uniform rotation, π/2 + 2/π.
  static constexpr double kMeanUniformAngleDeg = 126.476;

  static Rotations truthOf(const Scene& scene) {
    return completeRotations(scene.graph, scene.reference_rotations);
  }

  static Vector3 offsetOf(const Scene& scene, const Edge& edge) {
    return scene.positions[edge.j].value_or(Vector3()) - scene.positions[edge.i].value_or(Vector3());
  }

  /// Of a scene without noise.
  static std::vector<EdgeIndex> wrongEdges(const Scene& scene) {
    const std::vector<double> errors_rad = residualAnglesRad(scene.graph, truthOf(scene));
    std::vector<EdgeIndex> wrong;
    for (EdgeIndex e = 0; e < errors_rad.size(); ++e) {
      if (errors_rad[e] > 1e-9) wrong.push_back(e);
    }
    return wrong;
  }

  static double meanErrorDeg(const SyntheticScene& made) {
    const std::vector<double> errors_rad = residualAnglesRad(made.scene.graph, truthOf(made.scene));
    double sum_rad = 0;
    for (const EdgeIndex e : made.false_edges) sum_rad += errors_rad[e];
    return toDegrees(sum_rad) / made.false_edges.size();
  }

  static std::set<std::tuple<CameraIndex, CameraIndex, double>> falseMeasurements(
      const SyntheticScene& made) {
    std::set<std::tuple<CameraIndex, CameraIndex, double>> found;
    for (const EdgeIndex e : made.false_edges) {
      const Edge& edge = made.scene.graph.edges()[e];
      found.emplace(edge.i, edge.j, edge.i_from_j.w);
    }
    return found;
  }

  /// A planar pose graph with ids from 100, whose two loop closures run backwards and differ in all that they
  /// hold.
  static Scene planarPoseGraph() {
    std::vector<CameraId> ids(50);
    std::iota(ids.begin(), ids.end(), 100);
    std::vector<Edge> edges{{30, 2}, {40, 7}};
    for (CameraIndex k = 1; k < ids.size(); ++k) edges.push_back({k - 1, k});
    Scene scene{.graph = {ids, edges},
                .planar = true,
                .reference_rotations = PartialRotations(ids.size(), Rotation()),
                .translations = {{0.1, 0, 0}, {0, 0.2, 0}},
                .file_weights = {10, 20},
                .information_indices = {1, 2},
                .information_table = {{1}, {10}, {20}}};
    scene.translations.resize(edges.size(), {5, 0, 0});
    scene.file_weights.resize(edges.size(), 1);
    scene.information_indices.resize(edges.size(), 0);
    return scene;
  }

 private slots:
  void everyKindNamesExactlyItsFalseEdges() {
    for (const GeneratorInfo& kind : generators()) {
      SynthOptions options{.kind = std::string(kind.name), .noise_rad = 0.0, .outlier_share = 0.1};
      const SyntheticScene few = synthesizeWithFalseEdges(options);
      options.outlier_share = 0.3;
      const SyntheticScene many = synthesizeWithFalseEdges(options);
      QVERIFY(!few.false_edges.empty());
      QCOMPARE(many.false_edges, wrongEdges(many.scene));
      QVERIFY(std::ranges::includes(falseMeasurements(many), falseMeasurements(few)));
      QCOMPARE(many.scene.positions, few.scene.positions);
    }
  }

  void theRobotDrivesForwardAndClosesLoopsWhereItHasBeen() {
    const Scene scene = synthesize({.kind = "trajectory", .cameras = 3000});
    QCOMPARE(scene.facing, Facing::PlusX);
    QVERIFY(scene.translations_have_scale);
    const std::vector<EdgeIndex> loops = loopClosureEdges(scene.graph);
    QCOMPARE(scene.graph.edgeCount() - loops.size(), std::size_t{2999});
    QVERIFY(loops.size() > 1000);
    for (EdgeIndex e = 0; e < scene.graph.edgeCount(); ++e) {
      const Edge& edge = scene.graph.edges()[e];
      const Vector3& step = scene.translations[e];
      QVERIFY(norm(step) < 1.3);
      QVERIFY(edge.j == edge.i + 1 ? step.x > 0.3 * norm(step) : edge.j >= edge.i + 40);
    }
    VERIFY_NEAR(upDirection(truthOf(scene), Facing::PlusX).z, 1, 0.01);
    QVERIFY(synthesize({.kind = "trajectory", .cameras = 3000, .links = 2}).graph.edgeCount() >
            scene.graph.edgeCount());
  }

  void falseLoopClosuresJoinDistantPlacesAndClaimThatTheyAreClose() {
    const std::vector<EdgeIndex> loops =
        loopClosureEdges(synthesize({.kind = "trajectory", .cameras = 3000}).graph);
    for (const double share : {0.5, 1.0}) {
      const SyntheticScene made =
          synthesizeWithFalseEdges({.kind = "trajectory", .cameras = 3000, .outlier_share = share});
      QCOMPARE(loopClosureEdges(made.scene.graph), loops);
      QVERIFY(std::ranges::includes(loops, made.false_edges));
      VERIFY_NEAR(made.false_edges.size(), share * loops.size(), 0.5);
      VERIFY_NEAR(meanErrorDeg(made), kMeanUniformAngleDeg, 4);
      for (const EdgeIndex e : made.false_edges) {
        QVERIFY(norm(offsetOf(made.scene, made.scene.graph.edges()[e])) >= 4);
        QVERIFY(norm(made.scene.translations[e]) < 1.3);
      }
    }
  }

  /// Eliminating poses in their order fills only among those with an edge across the present one. While
  /// their number stays bounded, the factor grows linearly.
  void aLongerTrajectoryIsNoWider() {
    const auto mean_width = [](std::size_t poses) {
      const Scene scene = synthesize({.kind = "trajectory", .cameras = poses, .outlier_share = 0.1});
      double spans = 0;
      for (const Edge& edge : scene.graph.edges()) spans += edge.j - edge.i;
      return spans / poses;
    };
    VERIFY_NEAR(mean_width(200'000) / mean_width(20'000), 1, 0.2);
  }

  void falseFacadeEdgesAgreeOnTheTurnBetweenTwoSides() {
    const auto [scene, false_edges] =
        synthesizeWithFalseEdges({.kind = "facade", .noise_rad = 0.0, .outlier_share = 0.2});
    QCOMPARE(scene.graph.edgeCount(), std::size_t{1000});
    QCOMPARE(false_edges.size(), std::size_t{200});
    // With all cameras moved before the first side, each false edge is exact, in translation too.
    Rotations folded = truthOf(scene);
    std::vector<Vector3> positions;
    for (std::size_t k = 0; k < folded.size(); ++k) {
      const std::size_t side = k / 20;
      const Rotation fold = Rotation::fromAxisAngle({0, 0, toRadians(-90.0 * side)});
      folded[k] = fold * folded[k];
      positions.push_back(fold * scene.positions[k].value_or(Vector3()));
    }
    double false_inliers = 0;
    for (const EdgeIndex e : false_edges) {
      const Edge& edge = scene.graph.edges()[e];
      VERIFY_NEAR(residualRotation(edge, folded).angleRad(), 0, 1e-12);
      VERIFY_NEAR(norm(positions[edge.i] + folded[edge.i] * scene.translations[e] - positions[edge.j]), 0,
                  1e-12);
      false_inliers += scene.file_weights[e];
    }
    const double true_inliers = weightedGraph(scene, Weights::File).totalWeight() - false_inliers;
    VERIFY_NEAR((false_inliers / 200) / (true_inliers / 800), 0.25, 0.05);
    QVERIFY(false_edges.front() < 100);
  }

  void aFacadeRepeatsNoPairAndRefusesAShareThatItCannotReach() {
    for (const std::size_t cameras : {8, 9, 10, 11, 83}) {
      const Scene scene = synthesize({.kind = "facade", .cameras = cameras, .outlier_share = 0.3});
      std::set<std::pair<CameraIndex, CameraIndex>> pairs;
      for (const Edge& edge : scene.graph.edges()) QVERIFY(pairs.insert(std::minmax(edge.i, edge.j)).second);
    }
    for (const double share : {0.9, 1.0}) {
      QVERIFY_THROWS_EXCEPTION(std::invalid_argument, synthesize({.kind = "facade", .outlier_share = share}));
    }
  }

  void theExamplesMisleadLeastSquares() {
    for (const char* name : {"false-loops", "facade"}) {
      const Scene scene = synthesize(exampleNamed(name).scene);
      const auto error =
          referenceError(scene.graph, solve(scene.graph).world_from_camera, scene.reference_rotations);
      QVERIFY(error && toDegrees(error->median_rad) > 30);
    }
  }

  void measurementsOnAGivenGraphKeepOnlyItsPairs() {
    Scene source = planarPoseGraph();
    source.camera_names.assign(50, "photo");
    const auto [scene, false_edges] = synthesizeOnGraph(source, {.outlier_share = 0.2, .seed = 4});
    QVERIFY(std::ranges::equal(scene.graph.ids(), source.graph.ids()));
    QVERIFY(std::ranges::equal(scene.graph.edges(), source.graph.edges(),
                               [](const Edge& a, const Edge& b) { return a.i == b.i && a.j == b.j; }));
    QCOMPARE(scene.camera_names, source.camera_names);
    QVERIFY(!scene.planar && scene.file_weights.empty() && scene.information_indices.empty());
    QVERIFY(scene.title.find("synthetic") != std::string::npos);
    QCOMPARE(false_edges.size(), std::size_t{10});
    QCOMPARE(false_edges, wrongEdges(scene));
    QVERIFY(truthOf(scene) != truthOf(synthesizeOnGraph(source, {.seed = 5}).scene));
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, synthesizeOnGraph(source, {.outlier_share = 2}));

    const Scene noisy = synthesizeOnGraph(synthesize({"complete", 100}), {.noise_rad = 0.1}).scene;
    double squares = 0;
    for (const double error_rad : residualAnglesRad(noisy.graph, truthOf(noisy)))
      squares += error_rad * error_rad;
    VERIFY_NEAR(std::sqrt(squares / 4950), 0.1, 0.004);
  }

  void addedLoopsImitateTheTrueOnes() {
    const Scene clean = planarPoseGraph();
    const SyntheticScene made = addFalseLoops(clean, {.count = 2000});
    const Scene& scene = made.scene;
    QCOMPARE(scene.graph.edgeCount(), std::size_t{2051});
    QVERIFY(std::ranges::equal(scene.graph.ids(), clean.graph.ids()));
    QCOMPARE(made.false_edges, wrongEdges(scene));
    QCOMPARE(std::ranges::count_if(scene.graph.edges(), std::bind_front(joinsConsecutiveIds, scene.graph)),
             49);
    VERIFY_NEAR(meanErrorDeg(made), 90, 4);
    std::map<EdgeIndex, int> copies;
    std::map<CameraIndex, int> ends;
    for (const EdgeIndex e : made.false_edges) {
      const Edge& edge = scene.graph.edges()[e];
      QVERIFY(edge.i > edge.j && edge.i_from_j.x == 0 && edge.i_from_j.y == 0 && edge.weight == 1);
      const EdgeIndex model = scene.information_indices.at(e) - 1;
      QVERIFY(scene.translations.at(e) == clean.translations.at(model) &&
              scene.file_weights.at(e) == clean.file_weights[model]);
      ++copies[model];
      ++ends[edge.i];
      ++ends[edge.j];
    }
    VERIFY_NEAR(copies[0], 1000, 100);
    for (CameraIndex camera = 0; camera < 50; ++camera) VERIFY_NEAR(ends[camera], 80, 35);
    QVERIFY(std::ranges::includes(falseMeasurements(made),
                                  falseMeasurements(addFalseLoops(clean, {.count = 9}))));
    QVERIFY(falseMeasurements(addFalseLoops(clean, {.seed = 2})) !=
            falseMeasurements(addFalseLoops(clean, {})));
  }

  void addedLoopsAreAsWrongAsAsked() {
    const Scene spatial = synthesize({.kind = "trajectory"});
    VERIFY_NEAR(meanErrorDeg(addFalseLoops(spatial, {.count = 2000})), kMeanUniformAngleDeg, 3);
    for (const Scene& clean : {spatial, planarPoseGraph()}) {
      const Rotations truth = truthOf(clean);
      const auto [scene, false_edges] =
          addFalseLoops(clean, {.count = 300, .least_error_rad = toRadians(100), .world_from_camera = truth});
      double least_deg = 180;
      for (const EdgeIndex e : false_edges) {
        least_deg =
            std::min(least_deg, toDegrees(residualRotation(scene.graph.edges()[e], truth).angleRad()));
      }
      QVERIFY(least_deg >= 100 && least_deg < 102);
      QVERIFY_THROWS_EXCEPTION(std::invalid_argument, addFalseLoops(clean, {.least_error_rad = 1}));
      QVERIFY_THROWS_EXCEPTION(std::invalid_argument,
                               addFalseLoops(clean, {.least_error_rad = 4, .world_from_camera = truth}));
    }
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument,
                             addFalseLoops(synthesize({.kind = "sequential", .links = 1}), {}));
  }
};

ROTASCOPE_TEST(FalseEdgesTest);

}  // namespace rotascope::test

#include "false_edges_test.moc"
