#include <algorithm>

#include "rotascope/geometry/random.h"
#include "tests/support/dense_oracle.h"
#include "tests/ui/features/lessons/claims.h"
#include "ui/scene_view/drawing.h"

namespace rotascope::test {
namespace {

std::vector<std::vector<Vector3>> linesIn(const teaching::Diagram& diagram, teaching::Diagram::Ink ink) {
  std::vector<std::vector<Vector3>> lines;
  for (const teaching::Diagram::Line& line : diagram.lines) {
    if (line.ink == ink) lines.push_back(line.points);
  }
  return lines;
}

void threeCamerasAgree(Student& s) {
  // Camera 1's ghost has turned with camera 0, and camera 0's has stayed.
  const auto arcs = linesIn(s.diagram(), teaching::Diagram::Ink::Focus);
  QCOMPARE(arcs.size(), 2U);
  for (const auto& [arc, camera, angle_deg] : {std::tuple{0, 1, 50}, {1, 0, -50}}) {
    const Vector3 apex = s.drawing().placed->positions[camera];
    const Vector3 own = arcs[arc].front() - apex;
    QVERIFY(norm(cross(own, s.drawing().frustumFront(camera) - apex)) < 1e-9);
    QVERIFY(norm(apex + teaching::aboutVertical(angle_deg) * own - arcs[arc].back()) < 1e-9);
  }
  VERIFY_NEAR(s.cost(), 2 * chordal(50), 1e-9);
  QVERIFY(s.reads("off by 50°, which costs " + shown(2 * chordal(50))));
  VERIFY_NEAR(s.residualsDeg()[1], 0, 1e-9);
  // By hand: camera 0 is dragged 50° clockwise about its centre.
  ui::SceneView& view = s.page().views().scene(0).view();
  const auto front = view.viewpoint().project(view.drawing()->frustumFront(0), view.size());
  QLineF arm(view.pixelOf(0).value_or(QPointF()), front.value_or(QPointF()));
  QTest::mousePress(&view, Qt::LeftButton, {}, arm.p2().toPoint());
  arm = QLineF(arm.p1(), arm.p2().toPoint());
  arm.setLength(200);
  arm.setAngle(arm.angle() - 50);
  QTest::mouseMove(&view, arm.p2().toPoint());
  QTest::mouseRelease(&view, Qt::LeftButton, {}, arm.p2().toPoint());
  s.settle();
  VERIFY_NEAR(s.cost(), 0, 1e-12);
  QVERIFY(s.reads("The cost is 0.") && linesIn(s.diagram(), teaching::Diagram::Ink::Focus).empty());
}

void loopDoesNotClose(Student& s) {
  VERIFY_NEAR(s.residualsDeg()[2], 60, 1e-9);
  s.slideTo(30);
  VERIFY_NEAR(s.cost(), 2 * chordal(30), 1e-9);
  for (const QPointF& point : s.chart(1).series[0].points) QVERIFY(point.y() >= 2 * chordal(30) - 1e-9);
  QVERIFY(s.reads("best this camera can do: a cost of " + shown(2 * chordal(30))));
}

void solverSharesTheError(Student& s) {
  // This player runs by itself to the end.
  s.click("lesson_button");
  for (const ui::Bar& bar : s.chart(0).bars) VERIFY_NEAR(bar.height, 20, 1e-3);
  QCOMPARE(s.chart(0).bars.size(), 3U);
  QVERIFY(s.reads("a third of the error, 20°, and the cost is " + shown(3 * chordal(20))));
}

void gaugeChangesNothing(Student& s) {
  const Rotations before = s.rotations();
  s.slideTo(75);
  for (std::size_t k = 0; k < 3; ++k)
    VERIFY_NEAR(toDegrees(angleBetweenRad(before[k], s.rotations()[k])), 75, 1e-9);
  VERIFY_NEAR(s.cost(), 3 * chordal(20), 1e-6);
  QVERIFY(s.reads("Turned by 75°, and the cost is still " + shown(3 * chordal(20))));
}

void sixtyDegrees(Student& s) {
  s.slideTo(177);
  QVERIFY(s.reads("=60°") && s.reads("Every residual is 59°") && s.readsCertified());
  s.slideTo(183);
  VERIFY_NEAR(s.maxResidualDeg(), 61, 1e-9);
  QVERIFY(s.eigenvalues()[0] < -0.01 && !s.readsCertified() && s.reads("the bound is broken"));
}

void threeValleys(Student& s) {
  for (const double turns : {1, 2, 3}) {
    for (const double side : {-0.1, 0.1}) QVERIFY(s.plotted(0, 0, turns) < s.plotted(0, 0, turns + side));
    s.slideTo(turns);
    VERIFY_NEAR(s.windings(), turns, 1e-9);
    VERIFY_NEAR(s.plotted(0, 0, turns), s.cost(), 1e-9);
  }
  QVERIFY(s.reads("A third valley") && s.reads(shown(s.cost())));
}

/// A cycle's stationary points spread one angle evenly, and differ by whole turns.
void verifyWoundMinima(Student& s) {
  for (std::size_t k = 0; k < 3; ++k) {
    VERIFY_NEAR(s.windings(k), static_cast<double>(k + 1), 1e-6);
    for (const double residual : s.residualsDeg(k)) VERIFY_NEAR(residual, s.maxResidualDeg(k), 0.01);
    const ui::Legend& legend = s.drawing(k).legends.front();
    QVERIFY(legend.middle == "4.39°" && legend.high == s.drawing(0).legends.front().high);
    QVERIFY(s.graph(k).edges()[7].i_from_j == s.graph(0).edges()[7].i_from_j);
  }
  VERIFY_NEAR(s.maxResidualDeg(2) - s.maxResidualDeg(1), 360.0 / 41, 0.01);
}

void localSolverStays(Student& s) {
  s.playToEnd();
  verifyWoundMinima(s);
  QVERIFY(s.reads("Three stationary points, with costs of " + shown(s.cost(0)) + ", " + shown(s.cost(1))));
}

void onlyOneIsCertified(Student& s) {
  for (const double noise : {0.5, 5.0}) {
    s.slideTo(noise);
    verifyWoundMinima(s);
    for (std::size_t k = 0; k < 3; ++k) {
      QCOMPARE(s.readsCertified(k), k == 0);
      QCOMPARE(s.eigenvalues(k)[0] > -1e-7, k == 0);
      QCOMPARE(s.maxResidualDeg(k) <= 180.0 / 41, k == 0);
    }
    QVERIFY(s.reads("=4.39°") && s.reads("Only the first result is certified"));
  }
}

void beltTrick(Student& s) {
  verifyWoundMinima(s);
  const double twice_wound = s.cost(1);
  s.click("lesson_button");
  VERIFY_NEAR(s.cost(1), twice_wound, 1e-4);
  VERIFY_NEAR(s.cost(2), s.cost(0), 1e-7);
  QVERIFY(!s.readsCertified(1) && s.readsCertified(2) && s.reads("only a saddle"));
  // A turn of more than 360° in all could slide over the sphere of axes to one of less.
  QVERIFY(41 * s.maxResidualDeg(1) < 360);
}

void forcesBalance(Student& s) {
  using enum teaching::Diagram::Ink;
  QVERIFY(!linesIn(s.diagram(), Focus).empty() && s.reads("do not balance yet"));
  s.playToEnd();
  // Two pulls at ±25° add up to 2 cos 25° along the forward axis, and to 2 along the vertical.
  const auto pulls = linesIn(s.diagram(), Green);
  const auto constraints = linesIn(s.diagram(), Text);
  QVERIFY(pulls.size() == 12 && constraints.size() == 6 && linesIn(s.diagram(), Focus).empty());
  const double unit = norm(pulls[0].back() - pulls[0].front());
  for (std::size_t k = 0; k < 6; ++k) {
    const Vector3 expected = -2 * std::cos(toRadians(25)) * unit * (s.rotations()[k] * Vector3{1, 0, 0});
    QVERIFY(norm(constraints[k].back() - constraints[k].front() - expected) < 1e-4);
    VERIFY_NEAR(s.matrix(0)[3 * k][3 * k], 2 * std::cos(toRadians(25)), 1e-4);
    VERIFY_NEAR(s.matrix(0)[3 * k + 2][3 * k + 2], 2, 1e-9);
  }
  QVERIFY(s.reads("two pulls are 25° off"));
}

void noNegativeEigenvalue(Student& s) {
  const std::vector<double> values = s.eigenvalues();
  QVERIFY(std::abs(values[0]) < 1e-6 && std::abs(values[2]) < 1e-6 && values[3] > 0.5);
  QVERIFY(s.readsCertified() && s.reads("margin, is " + shown(values[3])));
  // The identity that the step rests on, for random other rotations.
  Random random(5);
  Rotations others(6);
  for (Rotation& rotation : others) rotation = random.rotation();
  VERIFY_NEAR(traceOver(s.matrix(0), others), denseCost(s.graph(), others) - s.cost(), 1e-9);
  s.slideTo(70);
  QVERIFY(!s.readsCertified() && s.reads("is now " + shown(s.eigenvalues()[0])));
  VERIFY_NEAR(s.plotted(1, 2, 1), s.eigenvalues()[0], 1e-9);
}

void spectrumOfTheGraph(Student& s) {
  for (int k = 1; k <= 24; ++k) VERIFY_NEAR(s.plotted(1, 1, k), s.plotted(1, 0, k), 1e-6);
  const double fiedler = 4 - std::sqrt(2);
  VERIFY_NEAR(s.plotted(1, 0, 4), fiedler, 1e-9);
  VERIFY_NEAR(s.matrix(0)[0][0], 4, 1e-9);
  VERIFY_NEAR(s.matrix(0)[0][3], -1, 1e-9);
  s.slideTo(30);
  QVERIFY(s.readsCertified() && s.reads(shown(s.eigenvalues()[3]) + " is left of " + shown(fiedler)));
  s.slideTo(65);
  QVERIFY(s.eigenvalues()[0] < -0.1 && !s.readsCertified() && s.reads("used up"));
}

void eigenvectorIsDrawn(Student& s) {
  const ui::ViewState& view = s.page().views().scene(0).models().view;
  QVERIFY(s.readsCertified() && view.arrows().empty());
  s.click("lesson_button");
  const double alpha = toRadians(s.maxResidualDeg());
  const double bound = std::numbers::pi / 21;
  QVERIFY(!s.readsCertified() && s.reads("=" + shown(4 * std::sin(bound - alpha) * std::sin(bound))));
  const std::vector<Vector3>& arrows = view.arrows();
  QCOMPARE(arrows.size(), 21U);
  double turned_rad = 0;
  for (std::size_t k = 0; k < 21; ++k) {
    turned_rad += std::atan2(cross(arrows[k], arrows[(k + 1) % 21]).z, dot(arrows[k], arrows[(k + 1) % 21]));
  }
  VERIFY_NEAR(toDegrees(turned_rad), 360, 1e-3);
}

/// Of a ring of 21 whose neighbours differ by a 21st of a turn, in one of their three axes.
double oneWoundAxisCost() {
  return 21 * (2 - 2 * std::cos(2 * std::numbers::pi / 21));
}

void escapeLowersTheCost(Student& s) {
  // In closed form: the arrow's axis stops turning as it tilts, and the other level axis turns on.
  const double stuck = 2 * oneWoundAxisCost();
  for (const double tilt_deg : {0, 2, 40, 90}) {
    VERIFY_NEAR(s.plotted(0, 0, tilt_deg),
                oneWoundAxisCost() * (1 + std::pow(std::cos(toRadians(tilt_deg)), 2)), 1e-3);
  }
  // The step's formula, with t² = n · tilt² and λ_min = 2 cos(2π/n) − 2.
  VERIFY_NEAR(s.plotted(0, 0, 2) - stuck, -std::pow(toRadians(2), 2) * oneWoundAxisCost(), 1e-5);
  const auto path_height = [&s] {
    double height = 0;
    for (const auto& line : linesIn(s.diagram(), teaching::Diagram::Ink::Blue))
      height = std::max(height, line[0].z);
    return height;
  };
  QVERIFY(path_height() < 1e-9);
  s.slideTo(90);
  for (const auto& arrow : linesIn(s.diagram(), teaching::Diagram::Ink::Focus))
    VERIFY_NEAR(arrow[1].z - arrow[0].z, norm(arrow[1] - arrow[0]), 1e-4);
  QVERIFY(path_height() > 1 &&
          s.reads("fallen from " + shown(stuck) + " to " + shown(stuck / 2) + ", which is half"));
}

void roundingUnwinds(Student& s) {
  VERIFY_NEAR(s.windings(), 2, 1e-6);
  s.playToEnd();
  // In four dimensions the cost comes down to half and no further, while the rounded rotations fall to 0.
  double least_in_four = INFINITY;
  for (const QPointF& point : s.chart(1).series[0].points) {
    QVERIFY(point.y() <= 4);
    if (point.y() == 4) least_in_four = std::min(least_in_four, s.plotted(0, 0, point.x()));
  }
  VERIFY_NEAR(least_in_four, oneWoundAxisCost(), 1e-3);
  VERIFY_NEAR(s.windings(), 1, 1e-3);
  QVERIFY(s.cost() < 1e-9 && s.readsCertified() && s.reads("Back in 3 dimensions"));
}

void everyGuessGivesABound(Student& s) {
  const double bound = s.cost() + 24 * s.eigenvalues()[0];
  VERIFY_NEAR(s.plotted(0, 1, 40), bound, 1e-3 * bound);
  QVERIFY(s.reads("and " + shown(s.cost()) + "."));
  s.slideTo(0);
  for (const QPointF& point : s.chart(0).series[0].points) QVERIFY(point.y() >= s.cost() - 1e-9);
  for (const QPointF& point : s.chart(0).series[1].points) QVERIFY(point.y() <= s.cost());
  QVERIFY(s.readsCertified() && s.reads("are both " + shown(s.cost())));
}

void costAndBoundMeet(Student& s) {
  const double first_cost = s.cost();
  s.playToEnd();
  QVERIFY(first_cost > 2 * s.cost() && s.eigenvalues()[0] > -1e-6);
  for (const QPointF& point : s.chart(0).series[1].points) QVERIFY(point.y() <= s.cost());
  VERIFY_NEAR(s.chart(0).series[1].points.back().y(), s.cost(), 1e-6 * s.cost());
  QVERIFY(s.readsCertified() && s.reads("They meet at " + shown(s.cost())));
  QVERIFY(s.maxResidualDeg() > s.alphaMaxDeg() &&
          s.reads("up to " + shownDeg(s.alphaMaxDeg()) + ". Beyond that"));
}

void theyDoNotMeet(Student& s) {
  s.playToEnd();
  const double bound = s.chart(0).series[1].points.back().y();
  QVERIFY(bound < 0.99 * s.cost() && bound > s.cost() + 36 * s.eigenvalues()[0]);
  QVERIFY(!s.readsCertified() && s.reads("A duality gap") && s.reads("found cost " + shown(s.cost())));
}

void gapNeedsSevereNoise(Student& s) {
  s.slideTo(80);
  QVERIFY(s.eigenvalues()[0] > -1e-5 && s.readsCertified() && s.reads("No gap"));
  s.slideTo(140);
  QVERIFY(s.eigenvalues()[0] < -0.1 && !s.readsCertified() && s.reads("The gap is open"));
  QVERIFY(s.plotted(1, 0, 80) < 1e-3 && s.plotted(1, 0, 140) > 1);
}

}  // namespace

Claims claimsOnDuality() {
  return {{"Make three cameras agree", threeCamerasAgree},
          {"A loop that does not close", loopDoesNotClose},
          {"Let the solver share the error", solverSharesTheError},
          {"Turn everything, and nothing changes", gaugeChangesNothing},
          {"The 60° bound", sixtyDegrees},
          {"A landscape with three valleys", threeValleys},
          {"A local solver stays in each", localSolverStays},
          {"Only one is certified", onlyOneIsCertified},
          {"Shake them", beltTrick},
          {"Multipliers are forces", forcesBalance},
          {"No negative eigenvalue, no better solution", noNegativeEigenvalue},
          {"Without noise it is the graph itself", spectrumOfTheGraph},
          {"A failed certificate points somewhere", eigenvectorIsDrawn},
          {"Escape into a fourth dimension", escapeLowersTheCost},
          {"Down the staircase", roundingUnwinds},
          {"Every guess gives two numbers", everyGuessGivesABound},
          {"Strong duality", costAndBoundMeet},
          {"A graph where they do not meet", theyDoNotMeet},
          {"How much noise does it take?", gapNeedsSevereNoise}};
}

}  // namespace rotascope::test
