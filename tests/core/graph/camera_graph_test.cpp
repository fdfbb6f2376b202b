#include "rotascope/graph/camera_graph.h"

#include <limits>

#include "rotascope/graph/components.h"
#include "rotascope/graph/connectivity.h"
#include "rotascope/positions/least_squares.h"
#include "tests/support/dense_oracle.h"
#include "tests/support/harness.h"
#include "tests/support/sample_graphs.h"

namespace rotascope::test {

class CameraGraphTest : public QObject {
  Q_OBJECT

 private slots:
  void keepsArbitraryIds() {
    const CameraId huge = std::numeric_limits<CameraId>::max();
    const CameraGraph graph({huge, 7, huge - 1}, {{0, 1, {2, 0, 0, 0}, 3}, {2, 1, {}, 0.5}});
    QCOMPARE(graph.indexOf(huge - 1), std::optional<CameraIndex>(2));
    QVERIFY(!graph.indexOf(8));
    QCOMPARE(graph.degrees()[1], 3.5);
    QCOMPARE(graph.edges()[0].i_from_j.w, 1.0);
  }

  void refusesBadGraphs() {
    const double nan = std::numeric_limits<double>::quiet_NaN();
    for (const Edge& edge : {Edge{0, 0}, Edge{0, 2}, Edge{0, 1, {0, 0, 0, 0}}, Edge{0, 1, {nan, 0, 0, 0}},
                             Edge{0, 1, {}, 0}, Edge{0, 1, {}, -1}, Edge{0, 1, {}, nan}}) {
      QVERIFY_THROWS_EXCEPTION(std::invalid_argument, CameraGraph(2, {edge}));
    }
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, CameraGraph(std::vector<CameraId>{4, 4}, {}));
  }

  void splitsIntoComponentsLargestFirst() {
    const auto parts = splitComponents(CameraGraph(6, {{0, 4}, {5, 1}, {1, 3}}));
    QCOMPARE(parts.size(), 2U);
    QCOMPARE(parts[0].cameras, (std::vector<CameraIndex>{1, 3, 5}));
    QCOMPARE(parts[0].edges, (std::vector<EdgeIndex>{1, 2}));
    QCOMPARE(parts[0].graph.ids()[parts[0].graph.edges()[0].i], 5U);
    QCOMPARE(parts[1].cameras, (std::vector<CameraIndex>{0, 4}));
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, measureConnectivity(CameraGraph(4, {{0, 1}, {2, 3}})));
  }

  void fiedlerValuesMatchDenseOnes() {
    Random random(3);
    for (const std::size_t cameras : {2, 3, 10, 49, 120, 400}) {
      for (const double spread : {1.0, 1e4}) {
        const CameraGraph graph =
            sampleGraph(random, {.cameras = cameras, .extra_edges = 2 * cameras, .weight_spread = spread});
        const Connectivity found = measureConnectivity(graph);
        VERIFY_NEAR(found.fiedler / denseFiedler(graph, false), 1, 1e-6);
        VERIFY_NEAR(found.normalized_fiedler / denseFiedler(graph, true), 1, 1e-6);
        double energy = 0;
        for (const Edge& e : graph.edges())
          energy += e.weight * std::pow(found.fiedler_vector[e.i] - found.fiedler_vector[e.j], 2);
        VERIFY_NEAR(energy / found.fiedler, 1, 1e-6);
      }
    }
  }

  void aLongCycleHasItsKnownFiedlerValue() {
    const Connectivity found = measureConnectivity(cycleWithResidual(20'000, 0).graph);
    VERIFY_NEAR(found.fiedler / (4 * std::pow(std::sin(std::numbers::pi / 20'000), 2)), 1, 1e-6);
    QVERIFY(found.is_uniform_cycle);
  }

  void positionsSpreadALoopErrorByWeight() {
    // The loop misses by 1 along x. The edges take ¼, ¼ and ½ of that, inversely to their weights.
    const PositionSolver solver(CameraGraph(4, {{0, 1, {}, 2}, {1, 2, {}, 2}, {0, 2, {}, 1}}));
    const std::vector<Vector3> positions =
        solver.solve(std::vector<Vector3>{{1, 2, 0}, {1, 0, 3}, {3, 2, 3}});
    VERIFY_NEAR(norm(positions[1] - positions[0] - Vector3{1.25, 2, 0}), 0, 1e-12);
    VERIFY_NEAR(norm(positions[2] - positions[0] - Vector3{2.5, 2, 3}), 0, 1e-12);
    VERIFY_NEAR(norm(positions[0] + positions[1] + positions[2]), 0, 1e-12);
  }
};

ROTASCOPE_TEST(CameraGraphTest);

}  // namespace rotascope::test

#include "camera_graph_test.moc"
