#include "rotascope/diagnosis/inspection.h"

#include "rotascope/edit/edits.h"
#include "rotascope/synth/generators.h"
#include "tests/support/harness.h"

namespace rotascope::test {

class InspectionTest : public QObject {
  Q_OBJECT

 private slots:
  void aCamerasMedianIgnoresOneLargeResidual() {
    const CameraGraph star(5, {{0, 1}, {0, 2}, {3, 0}});
    QCOMPARE(medianResidualsRad(star, std::vector{0.1, 3.0, 0.2}), (std::vector{0.2, 0.1, 3.0, 0.2, 0.0}));
  }

  void eachLoopThroughAFalseEdgeIsOpenByItsError() {
    const Scene exact = synthesize({.kind = "complete", .cameras = 6, .noise_rad = 0});
    const CameraGraph graph = applyEdits(exact, std::vector<Edit>{CorruptEdges{{7}, 0.9}}).graph();
    const std::vector<ShortLoop> loops = shortLoopsThrough(graph, 7, {}, 10);
    // A triangle with each other camera uses up the edges of the two.
    QCOMPARE(loops.size(), 4U);
    for (const ShortLoop& loop : loops) {
      QCOMPARE(loop.cameras.size(), 1U);
      VERIFY_NEAR(loop.error_rad, 0.9, 1e-7);
    }
    for (const ShortLoop& loop : shortLoopsThrough(graph, loops[0].edges[0], std::vector<EdgeIndex>{7}, 10))
      VERIFY_NEAR(loop.error_rad, 0, 1e-7);
    QCOMPARE(shortLoopsThrough(graph, 7, {}, 2).size(), 2U);
  }

  void loopsComeShortestFirstAndABridgeHasNone() {
    const CameraGraph graph(5, {{0, 1}, {1, 2}, {3, 2}, {3, 0}, {1, 0}, {3, 4}});
    const std::vector<ShortLoop> loops = shortLoopsThrough(graph, 0, {}, 10);
    QCOMPARE(loops.size(), 2U);
    QCOMPARE(loops[0].edges, std::vector<EdgeIndex>{4});
    QCOMPARE(loops[1].edges, (std::vector<EdgeIndex>{3, 2, 1}));
    QVERIFY(shortLoopsThrough(graph, 5, {}, 10).empty());
  }
};
ROTASCOPE_TEST(InspectionTest);

}  // namespace rotascope::test

#include "inspection_test.moc"
