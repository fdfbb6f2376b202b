#include "rotascope/laplacian/workspace.h"
#include "rotascope/report/report.h"
#include "rotascope/report/text.h"
#include "rotascope/support/deadline.h"
#include "tests/support/dense_oracle.h"
#include "tests/support/harness.h"
#include "tests/support/sample_graphs.h"

namespace rotascope::test {

class AnalysisTest : public QObject {
  Q_OBJECT

 private slots:
  void factorsAreReusedOnlyWhereTheyFit() {
    Random random(1);
    const CameraGraph graph = sampleGraph(random, {.cameras = 80, .extra_edges = 40});
    const Solution solution = solve(graph);
    const detail::Factors& solved = solution.factors->components.at(0);
    QVERIFY(solved.ordering && solved.laplacian);

    const detail::Interrupt never;
    const CameraGraph copy(80, {graph.edges().begin(), graph.edges().end()});
    const CameraGraph reweighted = graph.withWeights(std::vector<double>(graph.edgeCount(), 3));
    const CameraGraph other = sampleGraph(random, {.cameras = 80, .extra_edges = 40});
    for (const CameraGraph* later : {&graph, &copy, &reweighted, &other}) {
      const detail::Workspace workspace(*later, {}, never, &solved);
      QCOMPARE(workspace.factors().ordering == solved.ordering, later != &other);
      QCOMPARE(workspace.factors().laplacian == solved.laplacian, later == &graph || later == &copy);
      const Analysis analysis =
          analyseWith(*later, solution.world_from_camera, {}, {.factors = solution.factors});
      VERIFY_NEAR(analysis.components.at(0).connectivity.fiedler / denseFiedler(*later, false), 1, 1e-7);
    }
  }

  void figuresFollowTheLimitsAndWhatIsWanted() {
    const StationaryCycle wound = cycleWithResidual(200, 2 * std::numbers::pi / 200);
    const auto figures = [&](const AnalysisOptions& options) {
      return analyseWith(wound.graph, wound.rotations, {}, options).components.at(0);
    };
    QVERIFY(figures({}).min_eigenvalue < -9e-4 && figures({}).edge_test_holds == false);
    QCOMPARE(figures({.wants_min_eigenvalue = false}).min_eigenvalue, 0.0);
    QVERIFY(!figures({.wants_edge_test = false}).edge_test_holds.has_value());
    QVERIFY(!figures({.limits = {.max_flops = 0}}).edge_test_holds.has_value());
  }

  void anEigenvalueThatDidNotConvergeIsNotShownAsExact() {
    // A wheel's eigenvalues crowd just above λ₂ = 1 + 4 sin²(π / spokes).
    constexpr CameraIndex kSpokes = 5000;
    Random random(2);
    std::vector<Edge> edges;
    for (CameraIndex i = 0; i < kSpokes; ++i) {
      edges.push_back({i, kSpokes, random.noise(0.01)});
      edges.push_back({i, (i + 1) % kSpokes, random.noise(0.01)});
    }
    const Scene scene{.graph = {kSpokes + 1, std::move(edges)}};
    Report report{.graph = scene.graph, .solution = solve(scene.graph)};
    explain(scene, Depth::Figures, report);
    const Connectivity& connectivity = report.analysis.value().components.at(0).connectivity;
    const double exact = 1 + 4 * std::pow(std::sin(std::numbers::pi / kSpokes), 2);
    QVERIFY(!connectivity.fiedler_converged && !connectivity.normalized_fiedler_converged);
    QVERIFY(exact < connectivity.fiedler && connectivity.fiedler < 1.02 * exact);
    QCOMPARE(QString::fromStdString(toText(scene, report, Listing::Worst)).count("at most"), 2);
  }

  void theTimeLimitCoversTheExplanation() {
    // Explaining these rotations takes many factorisations of a large matrix that fills in.
    Random random(3);
    const Scene scene{.graph = sampleGraph(random, {.cameras = 60'000, .extra_edges = 8000})};
    Report report{.graph = scene.graph, .settings = {.time_limit_seconds = 0}};
    report.solution = solve(scene.graph, {.time_limit_seconds = 0});
    explain(scene, Depth::Findings, report);
    QVERIFY(!report.diagnosis && report.source.warnings.at(0).starts_with("out of time"));
  }

  void aDeadlinePassesOnAStopAndMakesItsOwn() {
    std::stop_source source;
    const Deadline distant(source.get_token(), 1e6);
    const Deadline near({}, 1e-3);
    QTRY_VERIFY_WITH_TIMEOUT(near.token().stop_requested(), 60'000);
    QVERIFY(!distant.token().stop_requested());
    source.request_stop();
    QVERIFY(distant.token().stop_requested());
  }
};

ROTASCOPE_TEST(AnalysisTest);

}  // namespace rotascope::test

#include "analysis_test.moc"
