#include "rotascope/diagnosis/structure.h"

#include <algorithm>
#include <numeric>

#include "rotascope/edit/edits.h"
#include "rotascope/geometry/random.h"
#include "rotascope/graph/connectivity.h"
#include "rotascope/graph/facts.h"
#include "rotascope/synth/generators.h"
#include "tests/support/harness.h"

namespace rotascope::test {

class StructureTest : public QObject {
  Q_OBJECT

  /// Counts lone cameras too.
  template <typename Keep>
  static int partsWith(const CameraGraph& graph, const Keep& keep) {
    std::vector<int> part(graph.cameraCount());
    std::iota(part.begin(), part.end(), 0);
    int parts = static_cast<int>(part.size());
    for (EdgeIndex e = 0; e < graph.edgeCount(); ++e) {
      const int a = part[graph.edges()[e].i];
      const int b = part[graph.edges()[e].j];
      if (!keep(e) || a == b) continue;
      std::ranges::replace(part, a, b);
      --parts;
    }
    return parts;
  }

 private slots:
  void weakLinksAreThoseWhoseLossSplitsTheGraph() {
    Random random(7);
    for (int round = 0; round < 500; ++round) {
      const auto cameras = static_cast<CameraIndex>(2 + random.below(10));
      std::vector<Edge> edges(1 + random.below(14));
      for (Edge& edge : edges) {
        edge.i = random.below(cameras);
        edge.j = (edge.i + 1 + random.below(cameras - 1)) % cameras;
      }
      const CameraGraph graph(cameras, edges);
      const int parts = partsWith(graph, [](EdgeIndex) { return true; });
      WeakLinks expected;
      for (EdgeIndex lost = 0; lost < edges.size(); ++lost) {
        if (partsWith(graph, [&](EdgeIndex e) { return e != lost; }) > parts)
          expected.bridges.push_back(lost);
      }
      for (CameraIndex lost = 0; lost < cameras; ++lost) {
        const auto keep = [&](EdgeIndex e) { return edges[e].i != lost && edges[e].j != lost; };
        if (partsWith(graph, keep) > parts + 1) expected.articulation_cameras.push_back(lost);
      }
      const WeakLinks found = findWeakLinks(graph);
      QCOMPARE(found.bridges, expected.bridges);
      QCOMPARE(found.articulation_cameras, expected.articulation_cameras);
    }
  }

  void theFiedlerCutPartsTwoClusters() {
    const CameraGraph graph = synthesize({.kind = "clusters", .cameras = 11, .links = 2}).graph;
    const Cut cut = fiedlerCut(graph, measureConnectivity(graph).fiedler_vector);
    QCOMPARE(cut.smaller_side, (std::vector<CameraIndex>{0, 1, 2, 3, 4}));
    QCOMPARE(cut.crossing_edges, (std::vector<EdgeIndex>{25, 26}));
  }

  void trianglesBlameOnlyTheCorruptedEdge() {
    const std::vector<Edit> edits{CorruptEdges{{17}, toRadians(25)}};
    const CameraGraph graph = applyEdits(synthesize({"orbit", 20, 0.0, 3}), edits).graph();
    const auto errors_rad = triangleErrorsRad(graph);
    for (EdgeIndex e = 0; e < graph.edgeCount(); ++e) {
      VERIFY_NEAR(toDegrees(errors_rad[e].value_or(-1)), e == 17 ? 25 : 0, 1e-4);
    }
    for (const auto& error_rad : triangleErrorsRad(synthesize({"cycle", 3}).graph)) QVERIFY(!error_rad);
  }
};

ROTASCOPE_TEST(StructureTest);

}  // namespace rotascope::test

#include "structure_test.moc"
