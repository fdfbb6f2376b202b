// tests/inputs/release-1.0.rotascope was solved and saved by release 1.0. It is never written again.
#include "rotascope/project/project.h"
#include "tests/support/harness.h"

namespace rotascope::test {
namespace {

/// The synthetic scene in the file. Cameras 0 to 4 are all tied to each other, and the edits remove the rest:
/// camera 5 is disabled, camera 6 hangs on one edge, and cameras 7 to 9 are a component of their own.
Scene savedScene() {
  constexpr std::array<std::array<CameraIndex, 2>, 16> kPairs{{{0, 1},
                                                               {0, 2},
                                                               {0, 3},
                                                               {0, 4},
                                                               {1, 2},
                                                               {1, 3},
                                                               {1, 4},
                                                               {2, 3},
                                                               {2, 4},
                                                               {3, 4},
                                                               {5, 0},
                                                               {5, 1},
                                                               {6, 2},
                                                               {7, 8},
                                                               {8, 9},
                                                               {9, 7}}};
  Scene scene{.title = "Release 1.0 (synthetic)", .facing = Facing::PlusX, .translations_have_scale = false};
  const auto truth = [](double k) { return Rotation{1, 0.1 * k, -0.2, 0.3 * k}.normalized(); };
  for (int k = 0; k < 10; ++k) {
    scene.camera_names.push_back("größe-" + std::to_string(k) + ".jpg");
    scene.file_rotations.emplace_back(truth(k + 0.5));
    scene.reference_rotations.emplace_back(truth(k));
    scene.positions.emplace_back(Vector3{1.0 * k, 0.5 * k * k, -2});
  }
  scene.intrinsics.resize(10);
  scene.intrinsics[2] = Intrinsics{"PINHOLE", 640, 480, {500, 501, 320, 240}};
  scene.file_rotations[1].reset();
  scene.reference_rotations[8].reset();
  scene.positions[3].reset();
  std::vector<Edge> edges;
  for (const auto [i, j] : kPairs) {
    const double e = edges.size();
    const Rotation noise = Rotation{1, 0.002 * std::sin(e), 0.002 * std::cos(3 * e), 0}.normalized();
    edges.push_back({i, j, truth(i).inverse() * truth(j) * noise});
    scene.translations.push_back({e, 1, -e});
    scene.file_weights.push_back(1 + e / 8);
    scene.information_indices.push_back(i % 2);
  }
  scene.graph = CameraGraph({10, 11, 12, 13, 14, 15, 16, 17, 18, 0xFFFF'FFFF'FFFF'FFFF}, edges);
  scene.information_table = {{1, 2, 3},
                             {4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24}};
  scene.points = {{{1, 2, 3}, {4, 5, 6}}, {{-7, 8, 9}, {255, 0, 10}}};
  return scene;
}

constexpr std::string_view kSavedView =
    R"({"all_edges":true,"camera_colouring":"degree","chosen_angle_deg":3,"edge_scale":"chosen",)"
    R"("frustum_size":2,"isolate":false,"labels":true,"placement":"graph","points":false,"reference":true,)"
    R"("threshold_deg":0,"viewpoint":{"distance":4,"focus":[0,0,0],"turn":[1,0,0,0]}})";

/// The literals below have twelve digits.
constexpr double kSavedDigits = 1e-11;

bool sameRotations(const PartialRotations& found, const PartialRotations& expected) {
  return std::ranges::equal(found, expected, [](const auto& a, const auto& b) {
    return a && b ? angleBetweenRad(*a, *b) < kSavedDigits : a == b;
  });
}

class Release10ProjectTest : public QObject {
  Q_OBJECT

  const LoadedProject loaded_ = loadProject(inputFile("release-1.0.rotascope"));
  const Project& project_ = loaded_.project;

 private slots:
  void keepsTheCameras() {
    const Scene& found = project_.base;
    const Scene expected = savedScene();
    QCOMPARE(found.title, expected.title);
    QCOMPARE(found.facing, Facing::PlusX);
    QVERIFY(!found.planar);
    QVERIFY(std::ranges::equal(found.graph.ids(), expected.graph.ids()));
    QCOMPARE(found.camera_names, expected.camera_names);
    QCOMPARE(found.intrinsics, expected.intrinsics);
    QVERIFY(sameRotations(found.file_rotations, expected.file_rotations));
    QVERIFY(sameRotations(found.reference_rotations, expected.reference_rotations));
    QCOMPARE(found.positions, expected.positions);
    QVERIFY(std::ranges::equal(found.points, expected.points, [](const ScenePoint& a, const ScenePoint& b) {
      return a.position == b.position && a.rgb == b.rgb;
    }));
  }

  void keepsTheEdges() {
    const Scene& found = project_.base;
    const Scene expected = savedScene();
    QVERIFY(std::ranges::equal(found.graph.edges(), expected.graph.edges(), [](const Edge& a, const Edge& b) {
      return a.i == b.i && a.j == b.j && a.weight == 1 &&
             angleBetweenRad(a.i_from_j, b.i_from_j) < kSavedDigits;
    }));
    QCOMPARE(found.translations, expected.translations);
    QVERIFY(!found.translations_have_scale);
    QCOMPARE(found.file_weights, expected.file_weights);
    QVERIFY(found.file_weights_fault.empty());
    QCOMPARE(found.information_indices, expected.information_indices);
    QCOMPARE(found.information_table, expected.information_table);
  }

  void keepsTheSettingsAndTheView() {
    const SolveSettings& settings = project_.settings;
    QCOMPARE(settings.weights, Weights::File);
    const SolveOptions options = solveOptions(project_.base, settings);
    QCOMPARE(options.solver, std::string("lm"));
    QCOMPARE(options.start, Start::Tree);
    QCOMPARE(options.seed, std::uint64_t{42});
    QVERIFY(options.robust);
    QCOMPARE(options.robust.value_or(RobustOptions()).scale_rad, toRadians(2));
    QCOMPARE(options.time_limit_seconds, std::optional(60.0));
    QCOMPARE(project_.view, std::string(kSavedView));
  }

  void keepsEveryKindOfEdit() {
    const std::vector<Edit> expected{DisableEdges{{0}},
                                     DisableCameras{{5}},
                                     KeepComponent{1},
                                     KeepCore{2},
                                     SetWeight{{1, 2}, 0.75},
                                     CorruptEdges{{7}, 1.25, 9},
                                     AddEdges{{{1, 0}}, 0.005, 4, 3}};
    QCOMPARE(project_.edits, expected);
  }

  /// The file holds only the seeds of the random edits, and its result is for the graph that they gave.
  void theEditsGiveTheSameGraph() {
    const EditedScene edited = applyEdits(project_.base, project_.edits, Weights::File);
    QCOMPARE(edited.base_cameras, (std::vector<CameraIndex>{0, 1, 2, 3, 4}));
    QCOMPARE(edited.base_edges, (std::vector<EdgeIndex>{1, 2, 3, 4, 5, 6, 7, 8, 9, 16}));
    const std::span<const Edge> edges = edited.graph().edges();
    QVERIFY(std::ranges::equal(edges, std::array{0.75, 0.75, 1.375, 1.5, 1.625, 1.75, 1.875, 2.0, 2.125, 3.0},
                               {}, &Edge::weight));
    const Rotation corrupted{0.759197592135, 0.172184700755, -0.555519063905, 0.292181475389};
    const Rotation added{0.954735214012, -0.149802090893, 0.00400784797849, -0.256951244101};
    QVERIFY(sameRotations({edges[6].i_from_j, edges[9].i_from_j}, {corrupted, added}));
  }

  void keepsTheRobustResult() {
    QVERIFY(project_.solution);
    const Solution solution = project_.solution.value_or(Solution());
    QVERIFY(sameRotations(
        {solution.world_from_camera.begin(), solution.world_from_camera.end()},
        {Rotation{1, 0, 0, 0}, Rotation{0.954765424013, 0.149633416038, -0.00211348103587, 0.256959839492},
         Rotation{0.849704295504, 0.26242964579, -0.00239223798812, 0.457304677879},
         Rotation{0.731870840231, 0.338391452722, -0.00242672844177, 0.591481537272},
         Rotation{0.626986856841, 0.387020368827, -0.00168047820108, 0.676091629482}}));
    QCOMPARE(solution.ending, Ending::Converged);
    QCOMPARE(solution.iterations, 14);
    QCOMPARE(solution.staircase_rank, 3);
    QCOMPARE(solution.seconds, 0.0004004);

    const RobustResult robust = solution.robust.value_or(RobustResult());
    QCOMPARE(robust.rejected_edges, std::vector<EdgeIndex>{6});
    constexpr std::array kFinalWeights{0.72940049413, 0.642493509603, 1.35727715393,     1.48434953377,
                                       1.53975822834, 1.72556185103,  1.13032515194e-06, 1.98567970537,
                                       2.11900982611, 2.92984602665};
    QVERIFY(std::ranges::equal(
        robust.weighted_graph.edges(), kFinalWeights,
        [](const Edge& edge, double weight) { return std::abs(edge.weight / weight - 1) < kSavedDigits; }));

    QCOMPARE(solution.certificate.status, Status::Certified);
    VERIFY_NEAR(solution.certificate.cost, 0.000436325804305, 1e-14);
    QVERIFY(loaded_.warnings.empty());
  }
};

ROTASCOPE_TEST(Release10ProjectTest);

}  // namespace
}  // namespace rotascope::test

#include "release_1_0_project_test.moc"
