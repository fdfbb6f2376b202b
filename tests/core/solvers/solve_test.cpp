#include "rotascope/solvers/solve.h"

#include <set>

#include "rotascope/duality/analysis.h"
#include "rotascope/io/load.h"
#include "tests/support/dense_oracle.h"
#include "tests/support/harness.h"
#include "tests/support/sample_graphs.h"

namespace rotascope::test {

namespace {

SolveOptions startingAt(Rotations rotations, std::string solver = "auto") {
  return {.solver = std::move(solver), .start = Start::Given, .start_rotations = std::move(rotations)};
}

/// The optimum of a cycle spreads the loop's error, of at most half a turn, evenly.
double cycleOptimum(std::size_t n, double loop_error_rad) {
  return 8.0 * n * std::pow(std::sin(loop_error_rad / n / 2), 2);
}

}  // namespace

class SolveTest : public QObject {
  Q_OBJECT

 private slots:
  void everySolverHandlesTheSmallestCases_data() {
    QTest::addColumn<QString>("solver");
    for (const SolverInfo& info : solvers())
      QTest::newRow(std::string(info.name).c_str()) << QString::fromStdString(std::string(info.name));
  }

  void everySolverHandlesTheSmallestCases() {
    QFETCH(QString, solver);
    Random random(1);
    const Rotation half_turn = Rotation::fromAxisAngle({0, 0, std::numbers::pi});
    const Rotation quarter_turn = Rotation::fromAxisAngle({0, std::numbers::pi / 2, 0});
    const std::vector<std::pair<CameraGraph, double>> cases{
        {CameraGraph(), 0},
        {CameraGraph(3, {}), 0},
        {CameraGraph(2, {{1, 0, half_turn}}), 0},
        {CameraGraph(2, {{0, 1}, {0, 1, quarter_turn}}), cycleOptimum(2, std::numbers::pi / 2)},
        {CameraGraph(3, {{0, 1, half_turn}, {1, 2, half_turn}, {2, 0}}), 0},
        {sampleGraph(random, {.cameras = 12, .extra_edges = 0, .noise_rad = 1}), 0},
        {sampleGraph(random, {.cameras = 12, .extra_edges = 30, .noise_rad = 0}), 0},
        {cycleWithResidual(20, 0.1).graph, cycleOptimum(20, 2)},
        {cycleWithResidual(50, 0.05).graph, cycleOptimum(50, 2.5)}};
    for (const auto& [graph, optimum] : cases) {
      const Solution solution = solve(graph, {.solver = solver.toStdString()});
      QCOMPARE(solution.certificate.status, Status::Certified);
      VERIFY_NEAR(denseCost(graph, solution.world_from_camera), optimum,
                  1e-6 * optimum + 1e-11 * graph.totalWeight());
    }
  }

  void aHalfTurnOfErrorIsSpreadThoughTheStartIsStationary() {
    // With one residual at 180° and the rest at 0 the gradient vanishes, and the optimum is not unique.
    const Rotation half_turn{0, 0, 0, 1};
    const CameraGraph graph(4, {{0, 1}, {1, 2}, {2, 3}, {3, 0, half_turn}});
    const Solution solution = solve(graph, startingAt(Rotations(4)));
    QCOMPARE(solution.certificate.status, Status::Certified);
    VERIFY_NEAR(solution.certificate.cost, cycleOptimum(4, std::numbers::pi), 1e-5);
  }

  void lmStaysWoundAndTheStaircaseUnwinds() {
    for (const std::size_t n : {12, 1000, 20'000}) {
      const StationaryCycle cycle = cycleWithResidual(n, (2 * std::numbers::pi + 1) / n);
      const Solution local = solve(cycle.graph, startingAt(cycle.rotations, "lm"));
      QCOMPARE(local.certificate.doubt, std::optional(Doubt::NegativeEigenvalue));
      VERIFY_NEAR(local.certificate.cost / cycleOptimum(n, 2 * std::numbers::pi + 1), 1, 1e-9);

      std::set<int> ranks;
      const Solution global = solve(cycle.graph, startingAt(cycle.rotations),
                                    [&](const Iterate& it) { ranks.insert(it.rank()); });
      QCOMPARE(global.certificate.status, Status::Certified);
      VERIFY_NEAR(global.certificate.cost, cycleOptimum(n, 1), global.certificate.tolerance);
      QVERIFY(ranks.contains(4) && global.staircase_rank == *ranks.rbegin());
      VERIFY_NEAR(angleBetweenRad(global.world_from_camera[0], cycle.rotations[0]), 0, 1e-14);
    }
  }

  void theWoundCycleFileIsRefuted() {
    const Scene scene = loadScene(inputFile("wound-cycle.g2o")).scene;
    Rotations rotations;
    for (const auto& rotation : scene.file_rotations) rotations.push_back(rotation.value());
    const Certificate certificate = certify(scene.graph, rotations);
    QCOMPARE(certificate.status, Status::NotCertified);
    VERIFY_NEAR(certificate.cost, 0.07895657545, 1e-10);
    VERIFY_NEAR(analyse(scene.graph, rotations, certificate).min_eigenvalue, -3.947829e-5, 1e-11);
  }

  void noSolverCertifiesADualityGap() {
    const CameraGraph graph = loadScene(inputFile("duality-gap.g2o")).scene.graph;
    for (const SolverInfo& info : solvers()) {
      for (const Start start : {Start::Default, Start::Chordal, Start::Tree, Start::Random}) {
        const Certificate certificate =
            solve(graph, {.solver = std::string(info.name), .start = start}).certificate;
        QCOMPARE(certificate.status, info.name == "lm" ? Status::NotCertified : Status::DualityGap);
        QVERIFY(!certificate.proof && certificate.lower_bound < 99.9184);
        if (info.name == "lm") continue;
        VERIFY_NEAR(certificate.lower_bound, 99.9183, 1e-4);
        QVERIFY(certificate.cost <= 1.01 * 104.2424104 && certificate.relaxation_rank.value() > 3);
      }
    }
  }

  void componentsAddUp() {
    const StationaryCycle cycle = cycleWithResidual(9, 0.3);
    std::vector<Edge> edges{{10, 11}, {10, 11, Rotation::fromAxisAngle({0.4, 0, 0})}};
    edges.insert(edges.end(), cycle.graph.edges().begin(), cycle.graph.edges().end());
    const CameraGraph graph(12, std::move(edges));
    const double optimum = cycleOptimum(9, 2.7) + cycleOptimum(2, 0.4);
    std::set<int> components;
    const Solution solution = solve(graph, {}, [&](const Iterate& iterate) {
      components.insert(iterate.component());
      VERIFY_NEAR(iterate.objective(), denseCost(graph, iterate.rotations()), 1e-12);
      QVERIFY(iterate.spectrum(4).lower_bound <= optimum);
    });
    QCOMPARE(components, (std::set{0, 1}));
    VERIFY_NEAR(solution.certificate.lower_bound, optimum, 1.1e-6 * optimum);
    QCOMPARE(solution.certificate.proof, std::optional(Proof::CycleBound));
  }

  void aStopAtAnyStepKeepsTheBestSoFarAndAValidBound() {
    const CameraGraph graph = loadScene(inputFile("duality-gap.g2o")).scene.graph;
    for (const SolverInfo& info : solvers()) {
      double last_cost = 1e9;
      for (const int steps : {0, 1, 3, 10, 25}) {
        std::stop_source source;
        const auto stop_in_time = [&](const Iterate& iterate) {
          if (iterate.index() == steps) source.request_stop();
        };
        const Solution solution =
            solve(graph, {.solver = std::string(info.name)}, stop_in_time, source.get_token());
        QCOMPARE(solution.ending, Ending::Stopped);
        QCOMPARE(solution.certificate.doubt, std::optional(Doubt::Interrupted));
        VERIFY_NEAR(solution.certificate.cost, denseCost(graph, solution.world_from_camera), 1e-10);
        QVERIFY(solution.certificate.cost <= last_cost + 1e-9 && solution.certificate.lower_bound < 99.9184);
        last_cost = solution.certificate.cost;
      }
    }
    const Solution timed_out = solve(graph, {.time_limit_seconds = 0});
    QCOMPARE(timed_out.ending, Ending::TimeLimit);
    QCOMPARE(timed_out.certificate.status, Status::NotCertified);
  }

  void withoutAnAffordableProofTheBoundIsAnEstimate() {
    Random random(2);
    const CameraGraph graph = sampleGraph(random, {.cameras = 600, .extra_edges = 3000});
    const Certificate proven = solve(graph).certificate;
    QCOMPARE(proven.status, Status::Certified);
    for (const char* solver : {"auto", "lm"}) {
      const Certificate certificate =
          solve(graph, {.solver = solver, .limits = {.max_flops = 1e4}}).certificate;
      QCOMPARE(certificate.doubt, std::optional(Doubt::ProofTooLarge));
      QCOMPARE(certificate.lower_bound, 0.0);
      VERIFY_NEAR(certificate.cost, proven.cost, proven.tolerance);
      VERIFY_NEAR(certificate.estimated_lower_bound.value(), proven.cost, proven.tolerance);
    }
  }

  void bcdRefusesWhatWouldNotFit() {
    try {
      solve(cycleWithResidual(20'000, 1e-4).graph, {.solver = "bcd"});
      QFAIL("no refusal");
    } catch (const SolverRefusal& refusal) {
      QVERIFY(QString(refusal.what()).contains("28800 MB") && QString(refusal.what()).contains("auto"));
    }
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, solve(completeGraph(3), {.solver = "none"}));
  }

  void robustModeRejectsExactlyTheCorruptedEdges() {
    Random random(3);
    const CameraGraph clean = sampleGraph(random, {.cameras = 40, .extra_edges = 600, .noise_rad = 0.01});
    std::vector<Edge> edges(clean.edges().begin(), clean.edges().end());
    std::vector<EdgeIndex> corrupted;
    for (EdgeIndex e = 50; e < edges.size(); e += 6) {
      edges[e].i_from_j =
          edges[e].i_from_j * Rotation::fromAxisAngle(random.uniform(0.5, 3) * random.direction());
      corrupted.push_back(e);
    }
    const CameraGraph graph(40, std::move(edges));
    const Solution solution = solve(graph, {.start = Start::Random, .robust = RobustOptions{}});
    QCOMPARE(solution.robust.value().rejected_edges, corrupted);
    QCOMPARE(solution.certificate.status, Status::Certified);
    VERIFY_NEAR(solution.certificate.cost, denseCost(solution.solvedGraph(graph), solution.world_from_camera),
                1e-10);
    QVERIFY(denseCost(clean, solution.world_from_camera) < 1.1 * solve(clean).certificate.cost);
  }

  void theSameSeedGivesTheSameBitsWatchedOrNot() {
    Random random(4);
    const CameraGraph graph = sampleGraph(random, {.cameras = 400, .extra_edges = 150, .noise_rad = 0.2});
    const SolveOptions options{.start = Start::Random, .seed = 7};
    const Solution first = solve(graph, options);
    const Solution watched = solve(graph, options, [](const Iterate& iterate) {
      if (iterate.index() % 40 == 0) QCOMPARE(iterate.spectrum(4).eigenvalues.size(), 4U);
    });
    QVERIFY(first.world_from_camera == watched.world_from_camera);
    QVERIFY(first.certificate.lower_bound == watched.certificate.lower_bound);
    QVERIFY(first.world_from_camera != solve(graph, {.start = Start::Random, .seed = 8}).world_from_camera);
  }
};

ROTASCOPE_TEST(SolveTest);

}  // namespace rotascope::test

#include "solve_test.moc"
