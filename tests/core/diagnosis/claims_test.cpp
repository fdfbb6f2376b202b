// What each finding says, against dense computations that share nothing with the diagnosis.

#include <algorithm>
#include <map>

#include "rotascope/diagnosis/diagnosis.h"
#include "rotascope/diagnosis/solution_analysis.h"
#include "rotascope/duality/residuals.h"
#include "rotascope/graph/edge_sets.h"
#include "rotascope/io/load.h"
#include "rotascope/io/model.h"
#include "rotascope/synth/generators.h"
#include "tests/support/dense_oracle.h"
#include "tests/support/harness.h"
#include "tests/support/sample_graphs.h"

namespace rotascope::test {

class ClaimsTest : public QObject {
  Q_OBJECT

  static double denseAlphaMaxRad(const CameraGraph& graph) {
    return 2 *
           std::asin(std::sqrt(0.25 + denseFiedler(graph, false) / (2 * std::ranges::max(graph.degrees()))) -
                     0.5);
  }

  /// The Hessian's least eigenvalue with camera 0 held, by central differences of the cost.
  static double leastCurvature(const CameraGraph& graph, const Rotations& at) {
    constexpr double kStep = 1e-3;
    const std::size_t size = 3 * (at.size() - 1);
    const auto cost = [&](std::size_t a, double along_a, std::size_t b, double along_b) {
      std::vector<double> turns(size);
      turns[a] += along_a;
      turns[b] += along_b;
      Rotations moved = at;
      for (std::size_t k = 0; k < size; k += 3)
        moved[k / 3 + 1] = Rotation::fromAxisAngle({turns[k], turns[k + 1], turns[k + 2]}) * at[k / 3 + 1];
      return chordalCost(graph, moved);
    };
    std::vector<double> hessian;
    for (std::size_t a = 0; a < size; ++a) {
      for (std::size_t b = 0; b < size; ++b) {
        hessian.push_back((cost(a, kStep, b, kStep) - cost(a, kStep, b, -kStep) - cost(a, -kStep, b, kStep) +
                           cost(a, -kStep, b, -kStep)) /
                          (4 * kStep * kStep));
      }
    }
    return denseEigenvalues(hessian)[0];
  }

  static Diagnosis diagnosisOf(const Scene& scene, const Solution& solution) {
    return diagnose(scene, scene.graph, solution, analyseSolution(scene.graph, solution));
  }

  static std::size_t partsWithout(const CameraGraph& graph,
                                  const std::function<bool(EdgeIndex, const Edge&)>& removed) {
    CameraGroups groups(graph.cameraCount());
    std::size_t parts = graph.cameraCount();
    for (EdgeIndex e = 0; const Edge& edge : graph.edges())
      parts -= !removed(e++, edge) && groups.join(edge.i, edge.j);
    return parts;
  }

  static void checkRemedy(const Scene& scene, const Finding& finding) {
    // Without a reference, new pairs cannot be simulated.
    if (!finding.alpha_max_after_rad || finding.remedies.empty()) return;
    const EditedScene after = applyEdits(scene, {std::get<Edit>(finding.remedies.at(0).action)});
    const double alpha_max_rad = denseAlphaMaxRad(after.graph());
    VERIFY_NEAR(*finding.alpha_max_after_rad, alpha_max_rad, 1e-6);
    if (!finding.makes_theorem_hold) return;
    const bool cycle = after.graph().edgeCount() == after.graph().cameraCount() &&
                       std::ranges::max(after.graph().degrees()) == 2;
    QVERIFY(std::ranges::max(residualAnglesRad(after.graph(), solve(after.graph()).world_from_camera)) <=
            (cycle ? std::numbers::pi / after.graph().cameraCount() : alpha_max_rad));
  }

  static void checkClaims(const Scene& scene, const Solution& solution, const Finding& finding) {
    const CameraGraph& graph = scene.graph;
    const std::span<const double> degrees = graph.degrees();
    std::vector<double> sorted_degrees(degrees.begin(), degrees.end());
    std::ranges::sort(sorted_degrees);
    const bool held_by_degree = denseFiedler(graph, false) >= sorted_degrees[0] / 2;
    const auto lists = [](const auto& list, std::uint32_t index) {
      return std::ranges::count(list, index) > 0;
    };
    checkRemedy(scene, finding);
    if (finding.kind == FindingKind::WeakCameras) {
      QVERIFY(held_by_degree && 5 * finding.cameras.size() <= graph.cameraCount());
      for (const CameraIndex camera : finding.cameras)
        QVERIFY(degrees[camera] < sorted_degrees[degrees.size() / 2]);
    } else if (finding.kind == FindingKind::Bottleneck) {
      QCOMPARE(finding.title.starts_with("A bottleneck"), !held_by_degree);
      for (EdgeIndex e = 0; const Edge& edge : graph.edges()) {
        QCOMPARE(lists(finding.edges, e++), lists(finding.cameras, edge.i) != lists(finding.cameras, edge.j));
      }
    } else if (finding.kind == FindingKind::EdgesAboveBound && graph.edgeCount() != graph.cameraCount()) {
      const double alpha_max_rad = denseAlphaMaxRad(graph);
      for (EdgeIndex e = 0; const Edge& edge : graph.edges()) {
        QCOMPARE(lists(finding.edges, e++),
                 residualRotation(edge, solution.world_from_camera).angleRad() > alpha_max_rad);
      }
    } else if (finding.kind == FindingKind::Bridges) {
      for (EdgeIndex e = 0; e < graph.edgeCount(); ++e) {
        QCOMPARE(lists(finding.edges, e),
                 partsWithout(graph, [&](EdgeIndex other, const Edge&) { return other == e; }) > 1);
      }
    } else if (finding.kind == FindingKind::ArticulationCameras) {
      for (CameraIndex k = 0; k < graph.cameraCount(); ++k) {
        QCOMPARE(lists(finding.cameras, k), partsWithout(graph, [&](EdgeIndex, const Edge& edge) {
                                              return edge.i == k || edge.j == k;
                                            }) > 2);
      }
    } else if (finding.kind == FindingKind::Outliers) {
      // The miss that it states is the residual after solving without the suspects.
      const std::vector<SuspectEdge>& suspects = solution.consistency.value().suspect_edges;
      EdgeMask others(graph.edgeCount(), 1);
      for (const SuspectEdge& suspect : suspects) others[suspect.edge] = 0;
      const Rotations without = solve(subgraph(graph, others)).world_from_camera;
      for (const SuspectEdge& suspect : suspects) {
        VERIFY_NEAR(suspect.miss_rad, residualRotation(graph.edges()[suspect.edge], without).angleRad(),
                    1e-3);
      }
    }
  }

 private slots:
  void everyFindingHoldsOnSeededGraphs() {
    std::map<FindingKind, int> seen;
    for (std::uint64_t seed = 1; seed <= 120; ++seed) {
      const std::array<const char*, 5> kinds{"random", "random", "clusters", "pumpkin", "grid"};
      const std::string kind = kinds[seed % kinds.size()];
      const Scene scene = synthesize(
          {kind, std::max<std::size_t>(12 + seed % 25, generatorNamed(kind).min_cameras),
           toRadians(0.5 + seed % 4), kind == "random" ? std::optional(3 + seed % 11) : std::nullopt,
           seed % 3 == 0 ? 0.03 : 0, seed});
      const Solution solution = solve(scene.graph);
      const Diagnosis diagnosis = diagnosisOf(scene, solution);
      const bool within = std::ranges::max(residualAnglesRad(scene.graph, solution.world_from_camera)) <=
                          denseAlphaMaxRad(scene.graph);
      if (diagnosis.title == "Proven by Theorem 4.1") QVERIFY(within);
      if (diagnosis.situation == Situation::CautiousBound) QVERIFY(!within);
      for (const Finding& finding : diagnosis.findings) {
        checkClaims(scene, solution, finding);
        QVERIFY2(!QTest::currentTestFailed(), (std::to_string(seed) + ": " + finding.title).c_str());
        ++seen[finding.kind];
      }
    }
    for (const FindingKind kind :
         {FindingKind::Outliers, FindingKind::EdgesAboveBound, FindingKind::WeakCameras,
          FindingKind::Bottleneck, FindingKind::PairsToMeasure, FindingKind::Bridges,
          FindingKind::ArticulationCameras}) {
      QVERIFY2(seen[kind] >= 5, nameOf(kind).data());
    }
  }

  void aLocalMinimumIsOneByItsHessian() {
    Random random(5);
    std::map<Situation, int> seen;
    const auto check = [&](const CameraGraph& graph, const Rotations& at) {
      const Situation situation = diagnosisOf({.graph = graph}, {at, certify(graph, at)}).situation;
      ++seen[situation];
      if (situation == Situation::LocalMinimum) QVERIFY(leastCurvature(graph, at) > 0);
      if (situation == Situation::Saddle) QVERIFY(leastCurvature(graph, at) < 0);
    };
    for (std::size_t cameras = 3; cameras <= 6; ++cameras) {
      for (double residual_deg = 65; residual_deg < 180; residual_deg += 20) {
        const auto [graph, rotations] = cycleWithResidual(cameras, toRadians(residual_deg));
        check(graph, rotations);
      }
    }
    for (int repeat = 0; repeat < 60; ++repeat) {
      const CameraGraph graph = sampleGraph(random, {.cameras = 8, .extra_edges = 3, .noise_rad = 0.3});
      check(graph,
            solve(graph, {.solver = "lm", .start = Start::Random, .seed = random.bits()}).world_from_camera);
    }
    QVERIFY(seen[Situation::LocalMinimum] >= 5 && seen[Situation::Saddle] >= 5);
  }

  void aMaximumIsNotCalledALocalMinimum() {
    const Scene scene =
        loadScene(inputFile("maximum.csv"), {.rotations = inputFile("maximum-rot.csv")}).scene;
    const Rotations at = completeFileRotations(scene, "maximum-rot.csv");
    QCOMPARE(diagnosisOf(scene, {at, certify(scene.graph, at)}).situation, Situation::Saddle);
  }

  void onlyCamerasThatAreWeakAreCalledWeak() {
    std::map<std::string, std::string> cuts;
    for (const std::string name : {"core20.csv", "two-cliques.csv", "star.csv"}) {
      const Scene scene = loadScene(inputFile(name)).scene;
      const Solution solution = solve(scene.graph);
      for (const Finding& finding : diagnosisOf(scene, solution).findings) {
        checkClaims(scene, solution, finding);
        QVERIFY(finding.kind != FindingKind::WeakCameras || name == "core20.csv");
        if (finding.kind == FindingKind::Bottleneck) cuts[name] = finding.title + finding.detail;
      }
    }
    QVERIFY(cuts["two-cliques.csv"].starts_with("A bottleneck"));
    QVERIFY(cuts["star.csv"].find("The largest degree, at camera") != std::string::npos);
  }

  void aSolverThatGaveUpIsNotRecommendedAndAnEstimateIsNotExact() {
    const Scene scene = loadScene(inputFile("duality-gap.g2o")).scene;
    Solution solution = solve(scene.graph);
    solution.certificate = certify(scene.graph, solution.world_from_camera);
    Analysis analysis = analyseSolution(scene.graph, solution);
    analysis.components[0].connectivity.fiedler_converged = false;
    const Diagnosis diagnosis = diagnose(scene, scene.graph, solution, analysis);
    QVERIFY(diagnosis.detail.ends_with("The auto solver did not settle which, within its limits."));
    for (const Finding& finding : diagnosis.findings) {
      QVERIFY(finding.detail.find("λ₂ = ") == std::string::npos &&
              finding.detail.find("α_max = ") == std::string::npos);
    }
  }

  void rejectedEdgesCountAgainstNoBound() {
    const Scene scene = synthesize({"complete", 15, toRadians(1), {}, 0.1});
    const Solution solution = solve(scene.graph, {.robust = RobustOptions{.scale_from_data = true}});
    const Analysis analysis = analyseSolution(scene.graph, solution);
    QCOMPARE(solution.certificate.proof, std::optional(Proof::AlphaMax));
    QVERIFY(analysis.withinTheoremBound() && analysis.max_residual_rad > toRadians(90));
    QCOMPARE(analysis.components[0].edges.size() + solution.robust.value().rejected_edges.size(),
             scene.graph.edgeCount());
  }
};

ROTASCOPE_TEST(ClaimsTest);

}  // namespace rotascope::test

#include "claims_test.moc"
