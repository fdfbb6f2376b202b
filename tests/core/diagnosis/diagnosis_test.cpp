#include "rotascope/diagnosis/diagnosis.h"

#include <algorithm>
#include <map>

#include "rotascope/graph/components.h"
#include "rotascope/io/load.h"
#include "rotascope/support/cancellation.h"
#include "rotascope/synth/examples.h"
#include "tests/support/harness.h"

namespace rotascope::test {

class DiagnosisTest : public QObject {
  Q_OBJECT

  struct Case {
    EditedScene edited;
    Solution solution;
    Analysis analysis;
    Diagnosis diagnosis;

    Case(const Scene& base, const SolveSettings& settings = {}, const std::vector<Edit>& edits = {})
        : edited(applyEdits(base, edits)),
          solution(solve(edited.graph(), solveOptions(edited.scene(), settings))),
          analysis(analyse(solution.solvedGraph(edited.graph()), solution.world_from_camera,
                           solution.certificate)),
          diagnosis(diagnose(edited.scene(), edited.graph(), solution, analysis)) {}

    /// Empty if there is none.
    Finding finding(FindingKind kind) const {
      const auto found = std::ranges::find(diagnosis.findings, kind, &Finding::kind);
      return found == diagnosis.findings.end() ? Finding() : *found;
    }
    Case after(const Finding& mended) const {
      return {edited.scene(), {}, {std::get<Edit>(mended.remedies.at(0).action)}};
    }
    double alphaMaxDeg() const { return toDegrees(analysis.components[0].alpha_max_rad); }
  };

  static Case example(std::string_view name) {
    return {synthesize(exampleNamed(name).scene), exampleNamed(name).settings};
  }

 private slots:
  void eachExampleShowsWhatItPromises() {
    const std::map<std::string_view, std::string_view> promised{
        {"orbit", "proven_by_theorem"},    {"triangle", "proven_by_theorem"}, {"cycle", "proven_by_theorem"},
        {"complete", "proven_by_theorem"}, {"clusters", "cautious_bound"},    {"pumpkin", "cautious_bound"},
        {"wound", "local_minimum"},        {"duality-gap", "duality_gap"},    {"outliers", "outliers"}};
    // The two others promise a wrong optimum, which false_edges_test checks.
    QCOMPARE(examples().size(), promised.size() + 2);
    for (const auto& [name, situation] : promised) {
      QCOMPARE(std::string(name).append(nameOf(example(name).diagnosis.situation)).c_str(),
               std::string(name).append(situation).c_str());
    }
    QCOMPARE(example("orbit").diagnosis.title, "Proven by Theorem 4.1");
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, exampleNamed("sphinx"));
  }

  void thePumpkinStandInHasThePapersFiguresAndIsMendedByTheSuggestion() {
    const Case pumpkin = example("pumpkin");
    QCOMPARE(pumpkin.edited.graph().cameraCount(), std::size_t{209});
    VERIFY_NEAR(pumpkin.alphaMaxDeg(), 3.59, 0.1);
    VERIFY_NEAR(toDegrees(pumpkin.analysis.max_residual_rad), 8.63, 0.1);
    QCOMPARE(pumpkin.solution.certificate.status, Status::Certified);

    Finding top = pumpkin.diagnosis.findings.at(0);
    std::ranges::sort(top.cameras);
    QCOMPARE(top.cameras, (std::vector<CameraIndex>{201, 202, 203, 204, 205, 206, 207, 208}));
    QVERIFY(top.makes_theorem_hold);
    const Case mended = pumpkin.after(top);
    QCOMPARE(mended.diagnosis.situation, Situation::ProvenByTheorem);
    VERIFY_NEAR(toDegrees(top.alpha_max_after_rad.value_or(0)), mended.alphaMaxDeg(), 1e-4);
  }

  void aBridgeIsNamedAndMorePairsRaiseTheBoundAsPredicted() {
    const Case clusters = example("clusters");
    const std::vector<EdgeIndex> bridge{210};
    QCOMPARE(clusters.finding(FindingKind::Bridges).edges, bridge);
    QVERIFY(clusters.finding(FindingKind::Bridges).detail.find("cannot be checked") != std::string::npos);
    VERIFY_NEAR(clusters.analysis.residuals_rad[210], 0, 1e-5);
    QCOMPARE(clusters.diagnosis.findings.at(0).kind, FindingKind::Bottleneck);
    QCOMPARE(clusters.diagnosis.findings.at(0).edges, bridge);
    QCOMPARE(clusters.finding(FindingKind::ArticulationCameras).cameras.size(), std::size_t{2});

    const Finding pairs = clusters.finding(FindingKind::PairsToMeasure);
    const Case mended = clusters.after(pairs);
    VERIFY_NEAR(toDegrees(pairs.alpha_max_after_rad.value_or(0)), mended.alphaMaxDeg(), 1e-4);
    QVERIFY(mended.alphaMaxDeg() > 5 * clusters.alphaMaxDeg());
    QVERIFY(mended.finding(FindingKind::Bridges).edges.empty());
  }

  void aCorruptedEdgeComesFirst() {
    const Case spoilt(synthesize(exampleNamed("orbit").scene), {}, {CorruptEdges{{40}, toRadians(30)}});
    const std::vector<EdgeIndex> culprit{40};
    QCOMPARE(spoilt.diagnosis.findings.at(0).edges, culprit);
    QVERIFY(spoilt.diagnosis.findings.at(0).makes_theorem_hold);
    QCOMPARE(spoilt.finding(FindingKind::InconsistentTriangles).edges, culprit);
  }

  void plainNoiseIsNotCalledOutliers() {
    for (const double noise_deg : {0.0, 1.0, 15.0}) {
      const Case noisy(synthesize({"random", 60, toRadians(noise_deg), 20}));
      QVERIFY(noisy.finding(FindingKind::Outliers).edges.empty());
    }
  }

  void aLocalMinimumOffersTheWayOut() {
    const Finding top = example("wound").diagnosis.findings.at(0);
    QCOMPARE(top.kind, FindingKind::LowerCost);
    QVERIFY(std::holds_alternative<SolveGlobally>(top.remedies.at(0).action));
  }

  void componentsAreNamedAndTheLargestCanBeKept() {
    const Case split(loadScene(inputFile("two-components.g2o")).scene);
    QCOMPARE(split.after(split.finding(FindingKind::Components)).edited.graph().cameraCount(),
             std::size_t{6});
  }

  void theSmallestGraphsHaveADiagnosis() {
    for (const std::size_t cameras : {2, 3, 4}) {
      const Case path(synthesize({.kind = "sequential", .cameras = cameras, .links = 1}));
      QCOMPARE(path.diagnosis.situation, Situation::ProvenByTheorem);
      QCOMPARE(path.finding(FindingKind::Bridges).edges.size(), cameras - 1);
    }
  }

  void aGraphsShapeIsJudgedWithoutMeasurements() {
    // A complete graph of 100 cameras, a further one with three edges, and a pair apart.
    std::vector<Edge> edges{{0, 100}, {1, 100}, {2, 100}, {101, 102}};
    for (CameraIndex i = 0; i < 100; ++i) {
      for (CameraIndex j = i + 1; j < 100; ++j) edges.push_back({i, j});
    }
    const Scene plan{.graph = CameraGraph(103, edges), .has_measurements = false};
    const Connectivity largest = measureConnectivity(splitComponents(plan.graph)[0].graph);
    const std::vector<Finding> findings = diagnoseGraph(plan, plan.graph, largest);
    const auto finding = [&](FindingKind kind) {
      const auto found = std::ranges::find(findings, kind, &Finding::kind);
      return found == findings.end() ? Finding() : *found;
    };
    const auto alpha_max_rad = [](double fiedler, double max_degree) {
      return 2 * std::asin(std::sqrt(0.25 + fiedler / (2 * max_degree)) - 0.5);
    };
    QCOMPARE(finding(FindingKind::Components).cameras, (std::vector<CameraIndex>{101, 102}));
    QCOMPARE(finding(FindingKind::Bridges).edges, std::vector<EdgeIndex>{3});
    const Finding weak = finding(FindingKind::WeakCameras);
    QCOMPARE(weak.cameras, std::vector<CameraIndex>{100});
    VERIFY_NEAR(weak.alpha_max_after_rad.value_or(0), alpha_max_rad(100, 99), 1e-6);
    // Where some cameras are tied to all others, λ₂ is their number.
    const Finding pairs = finding(FindingKind::PairsToMeasure);
    QCOMPARE(pairs.cameras.size(), std::size_t{7});
    VERIFY_NEAR(pairs.alpha_max_after_rad.value_or(0), alpha_max_rad(3 + 6, 100), 1e-6);

    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, solveOptions(plan, {}));
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, diagnoseGraph(plan, plan.graph, {}));
  }

  void stops() {
    const Case orbit = example("orbit");
    const std::stop_source source;
    source.request_stop();
    QVERIFY_THROWS_EXCEPTION(Cancelled, diagnose(orbit.edited.scene(), orbit.edited.graph(), orbit.solution,
                                                 orbit.analysis, source.get_token()));
  }

  void sphinxFailsTheTheoremByOneEdge() {
    SKIP_WITHOUT_DATA();
    const Case sphinx(loadScene(dataFile("sfm/lu_sphinx.g2o")).scene);
    QCOMPARE(sphinx.diagnosis.situation, Situation::Outliers);
    QVERIFY(sphinx.diagnosis.findings.at(0).detail.find("The most suspect, 15–34,") != std::string::npos);
    const Finding top = sphinx.finding(FindingKind::EdgesAboveBound);
    QVERIFY(top.title.find("15–34") != std::string::npos);
    const Case mended = sphinx.after(top);
    VERIFY_NEAR(mended.solution.certificate.cost, 0.4572495397, 1e-7);
    VERIFY_NEAR(toDegrees(mended.analysis.max_residual_rad), 6.533, 1e-3);
    VERIFY_NEAR(mended.alphaMaxDeg(), 8.861, 1e-3);
    QCOMPARE(mended.solution.certificate.proof, std::optional(Proof::AlphaMax));
  }

  void ellisIslandIsCertifiedButOutlierRidden() {
    SKIP_WITHOUT_DATA();
    const Scene scene = loadScene(dataFile("sfm/ellis_island.g2o")).scene;
    const Case plain(scene);
    QCOMPARE(plain.diagnosis.situation, Situation::Outliers);
    QVERIFY(std::holds_alternative<SolveRobustly>(plain.diagnosis.findings.at(0).remedies.at(0).action));
    QCOMPARE(Case(scene, {.robust = true}).diagnosis.situation, Situation::Reweighted);
  }
};

ROTASCOPE_TEST(DiagnosisTest);

}  // namespace rotascope::test

#include "diagnosis_test.moc"
