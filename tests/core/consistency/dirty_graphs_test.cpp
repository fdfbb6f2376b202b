#include <algorithm>

#include "rotascope/diagnosis/data_findings.h"
#include "rotascope/duality/residuals.h"
#include "rotascope/graph/facts.h"
#include "rotascope/io/load.h"
#include "rotascope/support/cancellation.h"
#include "rotascope/synth/false_loops.h"
#include "tests/support/aligned_errors.h"
#include "tests/support/harness.h"
#include "tests/support/sample_graphs.h"

namespace rotascope::test {

class DirtyGraphsTest : public QObject {
  Q_OBJECT

  static Solution robustly(const Scene& scene, SolveSettings settings = {}) {
    settings.robust = true;
    return solve(weightedGraph(scene, settings.weights), solveOptions(scene, settings));
  }
  static Consistency plainly(const Scene& scene) {
    return solve(scene.graph, solveOptions(scene, {})).consistency.value();
  }
  static std::vector<EdgeIndex> suspectsOf(const Consistency& check) {
    std::vector<EdgeIndex> edges;
    for (const SuspectEdge& suspect : check.suspect_edges) edges.push_back(suspect.edge);
    std::ranges::sort(edges);
    return edges;
  }
  static Scene edited(const Scene& scene, const Edit& edit) { return applyEdits(scene, {edit}).scene(); }
  static Scene input(std::string_view name) { return loadScene(inputFile(name)).scene; }

 private slots:
  void aFalseLoopIsFoundThoughItsResidualIsSmall() {
    const Scene scene = input("false-loop-robust-misses.g2o");
    const Solution plain = solve(scene.graph);
    VERIFY_NEAR(plain.certificate.cost, 0.09319747557, 1e-7);
    const Consistency& check = plain.consistency.value();
    QCOMPARE(check.status, ConsistencyStatus::Outliers);
    QCOMPARE(check.suspect_edges.size(), std::size_t{1});
    const Edge& edge = scene.graph.edges()[check.suspect_edges[0].edge];
    QCOMPARE(std::pair(edge.i, edge.j), std::pair(133U, 266U));
    QVERIFY(toDegrees(residualRotation(edge, plain.world_from_camera).angleRad()) < 2);
    VERIFY_NEAR(toDegrees(check.suspect_edges[0].miss_rad), 97.5, 1);

    const Solution robust = robustly(scene);
    QCOMPARE(robust.robust.value().rejected_edges, suspectsOf(check));
    QCOMPARE(robust.consistency.value().status, ConsistencyStatus::Cleaned);
    QCOMPARE(robust.certificate.status, Status::Certified);
    VERIFY_NEAR(robust.certificate.cost, 4.864799193e-5, 1e-9);
    VERIFY_NEAR(alignedErrors(robust.world_from_camera, scene.file_rotations).max, 1.2, 0.15);
    QCOMPARE(certify(robust.solvedGraph(scene.graph), robust.world_from_camera).status, Status::Certified);
  }

  void invertedLoopsAreNamedAndCanBeTurnedRound() {
    const Scene scene = input("loops-inverted.g2o");
    const Consistency check = plainly(scene);
    const std::vector<EdgeIndex> loops{59, 60, 61, 62, 63, 64, 65};
    QCOMPARE(check.status, ConsistencyStatus::Outliers);
    QCOMPARE(suspectsOf(check), loops);
    QCOMPARE(robustly(scene).robust.value().rejected_edges, loops);
    const Finding first = dataFindings(scene, check, nullptr).at(0);
    QCOMPARE(first.kind, FindingKind::InvertedEdges);
    const Solution mended = solve(edited(scene, std::get<Edit>(first.remedies.at(0).action)).graph);
    VERIFY_NEAR(mended.certificate.cost, 5.656299775e-5, 1e-9);
    QCOMPARE(mended.consistency.value().status, ConsistencyStatus::Consistent);
  }

  void clustersThatHangOnOneOfSeveralRivalsAreAmbiguous() {
    const Scene clusters = input("clusters-joined-by-outliers.g2o");
    const Solution joined = robustly(clusters);
    QCOMPARE(joined.consistency.value().status, ConsistencyStatus::Ambiguous);
    QCOMPARE(plainly(clusters).status, ConsistencyStatus::Ambiguous);
    VERIFY_NEAR(joined.certificate.cost, 0.02577876409 + 0.02209260774, 1e-7);
    const DoubtfulGroup& group = joined.consistency.value().doubtful_groups.at(0);
    QCOMPARE(group.reason, CameraDoubt::RivalsRejected);
    QCOMPARE(group.cameras.size(), std::size_t{10});
    QCOMPARE(group.edges.size(), std::size_t{3});

    for (const bool from_data : {true, false}) {
      const Solution split = robustly(input("robust-split.csv"), {.robust_scale_from_data = from_data});
      QCOMPARE(split.consistency.value().status, ConsistencyStatus::Ambiguous);
      QCOMPARE(split.robust.value().rejected_edges.size(), std::size_t{1});
    }
  }

  void aCameraWhoseEdgesAllDisagreeIsInDoubt() {
    const Scene clean = synthesize({"complete", 12, toRadians(1)});
    CorruptEdges corruption{.angle_rad = toRadians(100)};
    for (EdgeIndex e = 0; e < clean.graph.edgeCount(); ++e) {
      if (clean.graph.edges()[e].i == 5 || clean.graph.edges()[e].j == 5) corruption.edges.push_back(e);
    }
    const Consistency check = robustly(edited(clean, corruption)).consistency.value();
    QCOMPARE(check.status, ConsistencyStatus::Ambiguous);
    QCOMPARE(check.doubtful_groups.size(), std::size_t{1});
    QCOMPARE(check.doubtful_groups[0].cameras, std::vector<CameraIndex>{5});
  }

  void edgesInSeriesAreNamedTogetherUntilOthersAreTrusted() {
    // A path of three edges through two further cameras, beside a complete graph.
    const CameraGraph core = synthesize({"complete", 8, toRadians(0.5)}).graph;
    std::vector<Edge> edges(core.edges().begin(), core.edges().end());
    edges.insert(edges.end(),
                 {{0, 8}, {8, 9}, {9, 1, edges[0].i_from_j * Rotation::fromAxisAngle({0, 1, 0})}});
    Scene scene{.graph = CameraGraph(10, edges)};
    const Consistency open = robustly(scene).consistency.value();
    QCOMPARE(open.status, ConsistencyStatus::Ambiguous);
    std::vector<EdgeIndex> named;
    for (const DoubtfulGroup& group : open.doubtful_groups) {
      QCOMPARE(group.reason, CameraDoubt::EdgesInSeries);
      named.insert(named.end(), group.edges.begin(), group.edges.end());
    }
    for (const EdgeIndex e : {28, 29, 30}) QVERIFY(std::ranges::count(named, e) > 0);

    for (const EdgeIndex culprit : {28, 29, 30}) {
      scene.trusted_edges = {28, 29, 30};
      std::erase(scene.trusted_edges, culprit);
      const Solution decided = robustly(scene);
      QCOMPARE(decided.robust.value().rejected_edges, std::vector{culprit});
      QCOMPARE(decided.consistency.value().status, ConsistencyStatus::Cleaned);
    }
  }

  void aTrustedEdgeKeepsItsWholeWeight() {
    const Scene spoilt = edited(synthesize({"orbit", 20, toRadians(1), 4}), CorruptEdges{{7}, toRadians(60)});
    QCOMPARE(robustly(spoilt).robust.value().rejected_edges, std::vector<EdgeIndex>{7});
    for (const bool from_data : {true, false}) {
      const Solution solution =
          robustly(edited(spoilt, TrustEdges{{7}}), {.robust_scale_from_data = from_data});
      QCOMPARE(solution.robust.value().weighted_graph.edges()[7].weight, 1.0);
      QCOMPARE(std::ranges::count(suspectsOf(solution.consistency.value()), 7), 0);
    }
  }

  void aGraphWithoutLoopsHasNothingToCheck() {
    const Scene chain = synthesize({.kind = "sequential", .cameras = 10, .links = 1, .outlier_share = 0.5});
    for (const Consistency& check : {plainly(chain), robustly(chain).consistency.value()}) {
      QCOMPARE(check.status, ConsistencyStatus::Unchecked);
      QCOMPARE(check.unchecked_edges.size(), std::size_t{9});
      QVERIFY(!check.noise_rad && !check.passes());
    }
  }

  void aSingleLoopThatFailsToCloseIsNotConsistent() {
    const Scene cycle = synthesize({"cycle", 30, toRadians(0.5)});
    QCOMPARE(plainly(cycle).status, ConsistencyStatus::Consistent);
    QCOMPARE(plainly(edited(cycle, CorruptEdges{{3}, toRadians(70)})).status, ConsistencyStatus::Ambiguous);
  }

  void whatCountsAsGrossDependsOnTheNoise() {
    for (const auto& [noise_deg, error_deg, suspect] : {std::tuple(0.02, 1.0, true), {4.0, 10.0, false}}) {
      const Scene scene =
          edited(synthesize({"orbit", 40, toRadians(noise_deg), 4}), CorruptEdges{{9}, toRadians(error_deg)});
      QCOMPARE(suspectsOf(plainly(scene)), suspect ? std::vector<EdgeIndex>{9} : std::vector<EdgeIndex>());
    }
  }

  void loopsOutvoteAFalseOdometryEdge() {
    const Scene clean = synthesize({"grid", 400, toRadians(0.3)});
    EdgeIndex step = 0;
    while (std::minmax(clean.graph.edges()[step].i, clean.graph.edges()[step].j) != std::minmax(209U, 210U))
      ++step;
    const Solution solution = robustly(edited(clean, CorruptEdges{{step}, toRadians(50)}));
    QCOMPARE(solution.robust.value().rejected_edges, std::vector{step});

    // On a trajectory its neighbours are in series with it, so the result may be wrong, but must not pass.
    for (std::uint64_t seed = 1; seed <= 5; ++seed) {
      const Scene path = synthesize({.kind = "trajectory", .cameras = 600, .seed = seed});
      const std::vector<EdgeIndex> loops = loopClosureEdges(path.graph);
      EdgeIndex middle = path.graph.edgeCount() / 3;
      while (std::ranges::binary_search(loops, middle)) ++middle;
      const Solution found = robustly(edited(path, CorruptEdges{{middle}, toRadians(80)}));
      QVERIFY(alignedErrors(found.world_from_camera, path.reference_rotations).max < 10 ||
              !found.consistency.value().passes());
    }
  }

  void aTranslationExposesAFalseLoopWhoseTurnAgrees() {
    Scene scene = synthesize({.kind = "trajectory", .cameras = 600});
    std::vector<Edge> edges(scene.graph.edges().begin(), scene.graph.edges().end());
    const auto distance = [&](CameraIndex k) {
      return norm(scene.positions[k].value() - scene.positions[0].value());
    };
    CameraIndex far = 0;
    for (CameraIndex k = 0; k < 600; ++k) far = distance(k) > distance(far) ? k : far;
    edges.push_back(
        {0, far, scene.reference_rotations[0].value().inverse() * scene.reference_rotations[far].value()});
    const Scene aliased{.graph = CameraGraph(600, edges),
                        .translations = (scene.translations.emplace_back(), scene.translations)};
    const Consistency check = plainly(aliased);
    QCOMPARE(suspectsOf(check), std::vector<EdgeIndex>{EdgeIndex(edges.size() - 1)});
    QCOMPARE(check.suspect_edges[0].fault, EdgeFault::Translation);
    QCOMPARE(plainly({.graph = aliased.graph}).status, ConsistencyStatus::Consistent);
  }

  void aGoodStartIsKept() {
    // So many outliers that no start from the measurements alone finds all the true edges.
    for (std::uint64_t seed = 1; seed <= 5; ++seed) {
      Scene scene = synthesize({"random", 60, toRadians(0.5), 24, 0.75, seed});
      scene.file_rotations = scene.reference_rotations;
      QVERIFY(
          alignedErrors(robustly(scene, {.start = Start::Given}).world_from_camera, scene.reference_rotations)
              .median < 1);
    }
  }

  void fileWeightsAreAdvisedOnlyWhereTheyFit() {
    Scene scene = synthesize({"complete", 25, 0.0});
    Random random(1);
    std::vector<Edge> edges(scene.graph.edges().begin(), scene.graph.edges().end());
    for (Edge& edge : edges) {
      scene.file_weights.push_back(std::pow(10, random.uniform(0, 2)));
      edge.i_from_j = edge.i_from_j * random.noise(0.02 / std::sqrt(scene.file_weights.back()));
    }
    scene.graph = CameraGraph(25, edges);
    QVERIFY(plainly(scene).file_weights_fit_better);
    QVERIFY(!robustly(scene, {.weights = Weights::File}).consistency.value().file_weights_fit_better);
    std::ranges::reverse(scene.file_weights);
    QVERIFY(!plainly(scene).file_weights_fit_better);
  }

  void aFixedScaleKeepsItsMeaning() {
    const Scene scene = synthesize({"complete", 15, toRadians(2), {}, 0.2});
    for (const double scale_deg : {1.0, 5.0, 40.0}) {
      const double scale_rad = toRadians(scale_deg);
      const Solution solution = solve(scene.graph, {.robust = RobustOptions{scale_rad}});
      const std::vector<double> residuals_rad = residualAnglesRad(scene.graph, solution.world_from_camera);
      for (EdgeIndex e = 0; e < residuals_rad.size(); ++e) {
        const double share = std::pow(
            scale_rad * scale_rad / (scale_rad * scale_rad + residuals_rad[e] * residuals_rad[e]), 2);
        VERIFY_NEAR(solution.robust.value().weighted_graph.edges()[e].weight, share, 2e-3);
        QCOMPARE(std::ranges::binary_search(solution.robust.value().rejected_edges, e),
                 residuals_rad[e] > 3 * scale_rad);
      }
      QCOMPARE(solution.consistency.value().status,
               scale_deg < 40 ? ConsistencyStatus::Cleaned : ConsistencyStatus::Outliers);
    }
  }

  void wrongChainsAndRingsDoNotPassAndRightOnesDo() {
    std::array<int, 2> runs{};
    std::array<int, 2> passed{};
    for (std::uint64_t seed = 1; seed <= 120; ++seed) {
      const Scene scene = synthesize({seed % 2 == 0 ? "sequential" : "orbit", 50, toRadians(1), 3 + seed % 7,
                                      0.3 + 0.2 * (seed % 3), seed});
      const Solution solution = robustly(scene);
      const bool wrong = alignedErrors(solution.world_from_camera, scene.reference_rotations).max > 30;
      ++runs[wrong];
      passed[wrong] += solution.consistency.value().passes();
      QVERIFY(!plainly(scene).passes());
    }
    QVERIFY(runs[0] >= 40 && runs[1] >= 20);
    QVERIFY(passed[0] > 0.6 * runs[0]);
    QVERIFY(passed[1] <= 1);
  }

  void falseEdgesThatFoldTheWholeGraphDoNotPassForNoise() {
    for (const std::uint64_t seed : {1, 2, 3}) {
      const auto [scene, false_edges] = synthesizeWithFalseEdges(
          {.kind = "facade", .cameras = 150, .noise_rad = toRadians(2), .outlier_share = 0.2, .seed = seed});
      const Solution plain = solve(scene.graph, solveOptions(scene, {}));
      // Least squares lays the building's four sides on each other, and no residual stands out.
      QVERIFY(std::ranges::max(residualAnglesRad(scene.graph, plain.world_from_camera)) < toRadians(45));
      QCOMPARE(plain.consistency.value().status, ConsistencyStatus::Outliers);
      QCOMPARE(plain.consistency.value().suspect_edges.size(), false_edges.size());
    }
  }

  /// Around a large building the fold costs each true edge no more than its noise, and then all edges fit.
  void aRobustSolveDoesNotPassAFoldedGraph() {
    int passed = 0;
    for (const std::uint64_t seed : {1, 2, 3, 4}) {
      const Scene scene = synthesize({.kind = "facade",
                                      .cameras = seed % 2 == 0 ? 600U : 1500U,
                                      .noise_rad = toRadians(2),
                                      .outlier_share = 0.2,
                                      .seed = seed});
      const Solution solution = robustly(scene);
      if (!solution.consistency.value().passes()) continue;
      ++passed;
      QVERIFY(alignedErrors(solution.world_from_camera, scene.reference_rotations).max < 10);
    }
    QVERIFY(passed >= 2);
  }

  void fewCleanGraphsHaveASuspect() {
    int with_suspect = 0;
    for (std::uint64_t seed = 1; seed <= 200; ++seed) {
      const GeneratorInfo& generator = generators()[seed % generators().size()];
      const Scene scene = synthesize({std::string(generator.name),
                                      std::max<std::size_t>(10 + seed / 3, generator.min_cameras),
                                      toRadians(1),
                                      {},
                                      0,
                                      seed});
      with_suspect +=
          !plainly(scene).suspect_edges.empty() || !robustly(scene).robust.value().rejected_edges.empty();
    }
    QVERIFY(with_suspect <= 10);
  }

  void theSuspectsAreKnownBeforeTheStaircaseClimbs() {
    const Scene scene = synthesize({"random", 40, toRadians(1), 8, 0.4});
    std::size_t early_suspects = 0;
    bool climbed_first = false;
    const Solution solution = solve(
        scene.graph,
        {.on_data_checked = [&](const Consistency& check) { early_suspects = check.suspect_edges.size(); }},
        [&](const Iterate& step) { climbed_first |= step.rank() > 3 && early_suspects == 0; });
    QVERIFY(solution.staircase_rank > 3 && !climbed_first);
    QCOMPARE(early_suspects, solution.consistency.value().suspect_edges.size());
  }

  void componentsAreCheckedEachByItsOwnNoise() {
    const CameraGraph fine =
        edited(synthesize({"complete", 10, toRadians(0.02)}), CorruptEdges{{4}, toRadians(2)}).graph;
    std::vector<Edge> edges(fine.edges().begin(), fine.edges().end());
    const CameraGraph coarse = synthesize({"complete", 15, toRadians(3)}).graph;
    for (const Edge& edge : coarse.edges()) edges.push_back({edge.i + 10, edge.j + 10, edge.i_from_j});
    edges.push_back({25, 26});
    const Solution solution = robustly({.graph = CameraGraph(27, edges)});
    QCOMPARE(solution.robust.value().rejected_edges, std::vector<EdgeIndex>{4});
    QCOMPARE(solution.consistency.value().unchecked_edges, std::vector<EdgeIndex>{150});
  }

  void aStopLeavesNoVerdictAndBadEvidenceThrows() {
    const CameraGraph graph = synthesize({"complete", 10}).graph;
    const std::stop_source source;
    source.request_stop();
    QVERIFY(!solve(graph, {}, {}, source.get_token()).consistency);
    QVERIFY(!solve(graph, {.check_data = false}).consistency);
    QVERIFY_THROWS_EXCEPTION(Cancelled, checkConsistency(graph, {}, {}, source.get_token()));
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, checkConsistency(graph, {.trusted_edges = {45}}));
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, solve(graph, {.evidence = {.file_weights = {1}}}));
  }

  void falseLoopsInRealPoseGraphsAreAllRejected() {
    SKIP_WITHOUT_DATA();
    for (const std::string name : {"intel", "kitti_00", "parking-garage", "sphere2500"}) {
      const Scene clean = loadScene(dataFile("slam/" + name + ".g2o")).scene;
      const Solution optimum = solve(clean.graph, solveOptions(clean, {}));
      QCOMPARE(optimum.consistency.value().status, ConsistencyStatus::Consistent);
      const SyntheticScene one = addFalseLoops(clean, {1, 1, toRadians(30), optimum.world_from_camera});
      QCOMPARE(checkConsistency(one.scene.graph).suspect_edges.at(0).edge, one.false_edges[0]);
      const Solution half = robustly(addFalseLoops(clean, {loopClosureEdges(clean.graph).size()}).scene);
      QVERIFY(alignedErrors(half.world_from_camera, optimum.world_from_camera).median <
              (clean.planar ? 1 : 0.1));
      QCOMPARE(half.certificate.status, Status::Certified);
    }
  }

  void aLoopThatIsJustThirtyDegreesWrongIsTheFirstSuspect() {
    SKIP_WITHOUT_DATA();
    for (const std::string name : {"intel", "sphere2500"}) {
      const Scene clean = loadScene(dataFile("slam/" + name + ".g2o")).scene;
      const Rotations optimum = solve(clean.graph).world_from_camera;
      Random random(7);
      int found = 0;
      for (int repeat = 0; repeat < 10; ++repeat) {
        std::vector<Edge> edges(clean.graph.edges().begin(), clean.graph.edges().end());
        const auto i = static_cast<CameraIndex>(random.below(800));
        const auto j = static_cast<CameraIndex>(850 + random.below(800));
        edges.push_back(
            {i, j, optimum[i].inverse() * optimum[j] * Rotation::fromAxisAngle({0, 0, toRadians(30)})});
        const std::vector<SuspectEdge> suspects =
            checkConsistency(CameraGraph(optimum.size(), edges)).suspect_edges;
        found += !suspects.empty() && suspects[0].edge == edges.size() - 1;
      }
      QVERIFY2(found >= 9, name.c_str());
    }
  }

  void realFalseLoopsCostNoOdometry() {
    SKIP_WITHOUT_DATA();
    const Scene bicocca = loadScene(dataFile("false_loops/bicocca.g2o"),
                                    {.reference = dataFile("false_loops/bicocca_reference.g2o")})
                              .scene;
    const Scene tunnels = loadScene(dataFile("false_loops/tunnels.g2o")).scene;
    for (const auto& [scene, weights, most_deg] : {std::tuple(bicocca, Weights::Unit, 4.0),
                                                   {bicocca, Weights::File, 2.3},
                                                   {tunnels, Weights::Unit, 0}}) {
      const Solution solution = robustly(scene, {.weights = weights});
      QVERIFY(std::ranges::includes(loopClosureEdges(scene.graph), solution.robust.value().rejected_edges));
      if (most_deg > 0)
        QVERIFY(alignedErrors(solution.world_from_camera, scene.reference_rotations).median <= most_deg);
    }
  }

  void realScenesAreAsAccurateAsThePeersMakeThem() {
    SKIP_WITHOUT_DATA();
    // The medians are those of HARA, by Lee and Civera.
    for (const auto& [file, reference, median_deg, mean_deg] :
         {std::tuple("sfm/madrid/EGs.txt", "sfm/madrid/reference_rotations.txt", 1.04, 1.9),
          {"sfm/ellis_island.mat", "sfm/ellis_island.mat", 0.49, 2.1},
          {"strecha/castle-P19/database.db", "strecha/castle-P19/gt_rotations.txt", 0.73, 0.5},
          {"strecha/castle-P30/database.db", "strecha/castle-P30/gt_rotations.txt", 0.49, 0.5}}) {
      const Scene scene = loadScene(dataFile(file), {.reference = dataFile(reference)}).scene;
      const ErrorsDeg errors = alignedErrors(robustly(scene).world_from_camera, scene.reference_rotations);
      QVERIFY2(errors.median <= median_deg && errors.mean <= mean_deg, file);
    }
  }
};

ROTASCOPE_TEST(DirtyGraphsTest);

}  // namespace rotascope::test

#include "dirty_graphs_test.moc"
