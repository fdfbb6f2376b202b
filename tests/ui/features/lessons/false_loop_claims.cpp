#include <algorithm>

#include "rotascope/solvers/solve.h"
#include "tests/ui/features/lessons/claims.h"
#include "ui/scene_view/drawing.h"

namespace rotascope::test {
namespace {

/// 1 − ρ of the last edge. It is the share of the spanning trees that do without that edge, and by
/// Kirchhoff's theorem their number is in proportion to the product of the Laplacian's eigenvalues after the
/// first.
double redundancyByTrees(const CameraGraph& graph) {
  const auto log_trees = [&graph](std::size_t edge_count) {
    teaching::Matrix laplacian(graph.cameraCount(), static_cast<int>(graph.cameraCount()));
    for (const Edge& edge : graph.edges().first(edge_count)) {
      ++laplacian[edge.i][edge.i];
      ++laplacian[edge.j][edge.j];
      --laplacian[edge.i][edge.j];
      --laplacian[edge.j][edge.i];
    }
    const std::vector<double> values = spectrumOf(laplacian);
    double sum = 0;
    for (const double value : std::span(values).subspan(1)) sum += std::log(value);
    return sum;
  };
  return std::exp(log_trees(graph.edgeCount() - 1) - log_trees(graph.edgeCount()));
}

/// By solving again without the last edge.
double leftOutMissDeg(const CameraGraph& graph) {
  const Rotations others =
      solve(CameraGraph(graph.cameraCount(), {graph.edges().begin(), graph.edges().end() - 1}))
          .world_from_camera;
  const Edge& last = graph.edges().back();
  return toDegrees(angleBetweenRad(others[last.i] * last.i_from_j, others[last.j]));
}

void smallResidualClearsNobody(Student& s) {
  for (const int cameras : {3, 20, 60}) VERIFY_NEAR(s.plotted(0, 0, cameras), 60.0 / cameras, 1e-9);
  s.slideTo(40);
  // Camera k is turned by 1.5° · k, and the best gauge halves that.
  QVERIFY(s.eigenvalues()[0] > -1e-9 && s.reads("shows only 1.5°"));
  VERIFY_NEAR(s.plotted(0, 1, 40), 1.5 * 39 / 2, 0.8);
  QCOMPARE(s.drawing().selected.edges, std::vector<EdgeIndex>{39});
}

void redundancyIsTheShareThatShows(Student& s) {
  for (const int closures : {1, 3}) {
    s.slideTo(closures);
    const double redundancy = redundancyByTrees(s.graph());
    VERIFY_NEAR(s.chart(0).bars.back().height, redundancy, 1e-9);
    VERIFY_NEAR(s.residualsDeg().back(), 20 * redundancy, 0.1);
    QVERIFY(s.reads("f=" + shown(redundancy)) && (redundancy > 0.5) == (closures == 3));
  }
}

void missFindsTheEdge(Student& s) {
  const std::vector<double> residuals = s.residualsDeg();
  QVERIFY(residuals.back() < std::ranges::max(residuals) && s.reads("is not even the largest"));
  const std::vector<ui::Bar>& misses = s.chart(1).bars;
  VERIFY_NEAR(s.chart(0).bars.back().height, residuals.back(), 1e-9);
  VERIFY_NEAR(misses.back().height, leftOutMissDeg(s.graph()), 0.3);
  for (const ui::Bar& other : std::span(misses).first(misses.size() - 1))
    QVERIFY(5 * other.height < misses.back().height);
}

void noiseDecidesWhatIsTooLarge(Student& s) {
  // 1° of noise, shared between three axes.
  const double expected_deg = 1 / std::sqrt(3 * redundancyByTrees(s.graph()));
  VERIFY_NEAR(s.plotted(0, 1, 0), expected_deg, 0.15 * expected_deg);
  QVERIFY(s.reads("Certified yes Suspect no"));
  s.slideTo(60);
  QVERIFY(s.eigenvalues()[0] > -1e-6 && s.reads("Certified yes Suspect yes"));
}

void solvingWithoutIt(Student& s) {
  const double miss_deg = leftOutMissDeg(s.graph());
  QVERIFY(s.medianErrorDeg() > 10 && s.residualsDeg().back() < 4);
  s.click("lesson_button");
  QCOMPARE(s.drawing().snapshot.frame->rejected_edges.size(), 1U);
  VERIFY_NEAR(s.residualsDeg().back(), miss_deg, 0.5);
  QVERIFY(s.medianErrorDeg() < 2 && s.reads("now shows " + shownDeg(s.residualsDeg().back())));
}

void edgesInSeries(Student& s) {
  for (const ui::Bar& bar : s.chart(0).bars) VERIFY_NEAR(bar.height, 30, 1e-3);
  QVERIFY(s.chart(0).bars.size() == 24 && s.reads("and so does every other"));
  s.slideTo(2);
  VERIFY_NEAR(s.chart(0).bars.back().height, 30, 0.1);
  QCOMPARE(std::ranges::count_if(s.chart(0).bars, [](const ui::Bar& bar) { return bar.height > 10; }), 1);
}

}  // namespace

Claims claimsOnFalseLoops() {
  return {{"A small residual clears no edge", smallResidualClearsNobody},
          {"Redundancy: the share that shows", redundancyIsTheShareThatShows},
          {"The miss", missFindsTheEdge},
          {"How large a miss is too large?", noiseDecidesWhatIsTooLarge},
          {"Solve without it", solvingWithoutIt},
          {"What rotations cannot tell", edgesInSeries}};
}

}  // namespace rotascope::test
