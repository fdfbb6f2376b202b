#include "rotascope/edit/edits.h"

#include "rotascope/duality/residuals.h"
#include "rotascope/synth/generators.h"
#include "tests/support/harness.h"

namespace rotascope::test {

class EditsTest : public QObject {
  Q_OBJECT

  using Indices = std::vector<std::uint32_t>;
  static constexpr std::uint32_t kGone = EditedScene::kRemoved;

  /// A triangle 0-1-2 with the tail 2-3-4, and apart from it the edge 5-6.
  static Scene sample() {
    Scene scene = synthesize({"complete", 7, 0.0});
    const Rotations truth = completeRotations(scene.graph, scene.reference_rotations);
    std::vector<Edge> edges{{0, 1}, {1, 2}, {2, 0}, {2, 3}, {3, 4}, {5, 6}};
    scene.translations.clear();
    for (Edge& edge : edges) {
      edge.i_from_j = truth[edge.i].inverse() * truth[edge.j];
      scene.translations.push_back({1.0 * edge.i, 0, 0});
    }
    scene.graph = CameraGraph(std::vector<CameraId>{10, 11, 12, 13, 14, 15, 16}, edges);
    scene.camera_names = {"a", "b", "c", "d", "e", "f", "g"};
    scene.file_weights = {2, 3, 4, 5, 6, 7};
    scene.information_indices = {0, 0, 0, 1, 1, 0};
    scene.information_table.resize(2);
    return scene;
  }

  static EditedScene edited(const std::vector<Edit>& edits, Weights weights = Weights::Unit) {
    return applyEdits(sample(), edits, weights);
  }

  static double residualDeg(const EditedScene& result, EdgeIndex e) {
    const Rotations truth = completeRotations(result.graph(), result.scene().reference_rotations);
    return toDegrees(residualAnglesRad(result.graph(), truth).at(e));
  }

 private slots:
  void disablingKeepsEveryListInStep() {
    const EditedScene result = edited({DisableCameras{{0}}, DisableEdges{{4}}});
    QCOMPARE(result.base_cameras, (Indices{1, 2, 3, 5, 6}));
    QCOMPARE(result.base_edges, (Indices{1, 3, 5}));
    QCOMPARE(result.cameras_from_base, (Indices{kGone, 0, 1, 2, kGone, 3, 4}));
    QCOMPARE(result.edges_from_base, (Indices{kGone, 0, kGone, 1, kGone, 2}));
    QCOMPARE(result.scene().camera_names, (std::vector<std::string>{"b", "c", "d", "f", "g"}));
    QCOMPARE(result.scene().file_weights, (std::vector<double>{3, 5, 7}));
    QCOMPARE(result.scene().information_indices, (Indices{0, 1, 0}));
    QCOMPARE(result.scene().translations[2].x, 5.0);
    QVERIFY(result.scene().positions[3] == sample().positions[5]);
    QCOMPARE(result.graph().ids()[result.graph().edges()[2].j], CameraId{16});
    VERIFY_NEAR(residualDeg(result, 2), 0, 1e-9);
  }

  void componentsAndCoresRespectEarlierEdits() {
    QCOMPARE(edited({KeepComponent{6}}).base_cameras, (Indices{5, 6}));
    QCOMPARE(edited({DisableEdges{{3}}, KeepComponent{4}}).base_cameras, (Indices{3, 4}));
    QCOMPARE(edited({KeepCore{2}}).base_cameras, (Indices{0, 1, 2}));
    QCOMPARE(edited({AddEdges{{{4, 0}}}, KeepCore{2}}).base_cameras, (Indices{0, 1, 2, 3, 4}));
  }

  void aWeightHoldsUnderBothWeightings() {
    const EditedScene unit = edited({SetWeight{{1}, 0.5}});
    QCOMPARE(unit.graph().totalWeight(), 5.5);
    QCOMPARE(unit.scene().graph.totalWeight(), 6.0);
    QCOMPARE(edited({SetWeight{{1}, 0.5}}, Weights::File).graph().totalWeight(), 24.5);
  }

  void corruptsByExactlyTheAngle() {
    const EditedScene result = edited({CorruptEdges{{2}, toRadians(40)}});
    VERIFY_NEAR(residualDeg(result, 2), 40, 1e-9);
    VERIFY_NEAR(residualDeg(result, 1), 0, 1e-9);
  }

  void anAddedEdgeFitsTheReferenceAndCanBeEdited() {
    const EditedScene result = edited({AddEdges{{{4, 5}, {0, 6}}}, DisableEdges{{6}}});
    QCOMPARE(result.base_edges.back(), 7U);
    QCOMPARE(result.scene().translations.size(), std::size_t{7});
    QCOMPARE(result.scene().file_weights.size(), std::size_t{7});
    VERIFY_NEAR(residualDeg(result, 6), 0, 1e-9);
  }

  void restatesAnEditInBaseIndices() {
    const EditedScene result = edited({DisableCameras{{0}}});
    QVERIFY(inBaseIndices(DisableEdges{{0, 1}}, result) == Edit(DisableEdges{{1, 3}}));
    QVERIFY(inBaseIndices(DisableCameras{{0}}, result) == Edit(DisableCameras{{1}}));
    QVERIFY(inBaseIndices(KeepComponent{2}, result) == Edit(KeepComponent{3}));
    QVERIFY(inBaseIndices(AddEdges{{{0, 5}}}, result) == Edit(AddEdges{{{1, 6}}}));
  }

  void aWarmStartKeepsRotationsAndFillsInReturningCameras() {
    const EditedScene before = edited({DisableCameras{{1, 4}}});
    const EditedScene after = edited({});
    const Rotations solved = completeRotations(before.graph(), before.scene().reference_rotations);
    const Rotations carried = carryRotations(before, solved, after);
    QCOMPARE(carried[3], solved[2]);
    VERIFY_NEAR(chordalCost(after.graph(), carried), 0, 1e-20);
  }

  void refusesBadEdits() {
    for (const Edit& edit : std::vector<Edit>{DisableEdges{{6}}, DisableCameras{{7}}, KeepComponent{7},
                                              KeepCore{3}, SetWeight{{0}, 0}, CorruptEdges{{0}, std::nan("")},
                                              AddEdges{{{1, 1}}}, AddEdges{{{1, 7}}}}) {
      QVERIFY_THROWS_EXCEPTION(std::invalid_argument, edited({edit}));
    }
    const std::vector<Edit> addition{AddEdges{{{0, 4}}}};
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, applyEdits({.graph = sample().graph}, addition));
  }

  void describes() {
    QCOMPARE(describe(DisableEdges{{3}}, {.graph = sample().graph}), "Disable edge 12–13");
    QCOMPARE(describe(DisableCameras{{3}}, sample()), "Disable camera d");
    QCOMPARE(describe(CorruptEdges{{0, 1}, toRadians(30)}, sample()), "Corrupt 2 edges by 30°");
  }
};

ROTASCOPE_TEST(EditsTest);

}  // namespace rotascope::test

#include "edits_test.moc"
