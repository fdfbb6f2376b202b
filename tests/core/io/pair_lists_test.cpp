#include "rotascope/io/export.h"
#include "rotascope/io/pairs.h"
#include "rotascope/project/project.h"
#include "tests/core/io/files.h"

namespace rotascope::test {

class PairListsTest : public QObject {
  Q_OBJECT

  /// Retrieval lists a pair from both its sides, and an image as its own best match.
  static constexpr std::string_view kRetrieved =
      "a.jpg a.jpg\na.jpg b.jpg\nb.jpg a.jpg\n\nsub/c.jpg a.jpg\r\n";
  Folder folder_;

 private slots:
  void eachPairCountsOnce() {
    const LoadedScene loaded = loadPairs(folder_.write("retrieved.txt", kRetrieved));
    QCOMPARE(loaded.format, "pairs");
    QVERIFY(!loaded.scene.has_measurements);
    VERIFY_CONTAINS(joined(loaded.warnings), "Skipped 1 self-loop");
    exportScene(folder_ / "pairs.txt", loaded.scene, loaded.scene.graph, {}, {});
    QCOMPARE(bytesOf(folder_ / "pairs.txt"), "a.jpg b.jpg\na.jpg sub/c.jpg\n");
  }

  void numbersAreIds() {
    const CameraGraph graph = loadPairs(folder_.write("ids.txt", "# plan\n10 7\n7 300\n")).scene.graph;
    QVERIFY(std::ranges::equal(graph.ids(), std::vector<CameraId>{7, 10, 300}));
  }

  void aLineOfAnotherLengthIsNamed() {
    const auto file = folder_.write("bad.txt", "a b\nb c\nmy photo.jpg a\n");
    VERIFY_CONTAINS(errorOf([&] { loadPairs(file, {.format = "pairs"}); }), "bad.txt:3: ");
  }

  void pairsNeverPassForMeasurements() {
    VERIFY_CONTAINS(loadError(kRetrieved), "pairs but no rotations");
    const Scene scene = loadPairs(folder_.write("plan.txt", kRetrieved)).scene;
    VERIFY_CONTAINS(errorOf([&] { exportScene(folder_ / "plan.g2o", scene, scene.graph, {}, {}); }),
                    "no measurements");
    saveProject(folder_ / "plan.rotascope", {.base = scene});
    QVERIFY(!loadProject(folder_ / "plan.rotascope").project.base.has_measurements);
  }
};

ROTASCOPE_TEST(PairListsTest);

}  // namespace rotascope::test

#include "pair_lists_test.moc"
