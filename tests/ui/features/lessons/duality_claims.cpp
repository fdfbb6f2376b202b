#include <algorithm>

#include "rotascope/geometry/random.h"
#include "tests/support/dense_oracle.h"
#include "tests/ui/features/lessons/claims.h"
#include "ui/scene_view/drawing.h"

namespace rotascope::test {
namespace {

void threeCamerasAgree(Student& s) {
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
  QVERIFY(s.reads("The cost is 0."));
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
  for (const double noise : {0.5, 10.0}) {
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
}

void multipliersSettle(Student& s) {
  const teaching::Matrix measurements = s.matrix(0);
  QVERIFY(s.reads("far from stationary"));
  s.playToEnd();
  const std::vector<Matrix3> expected = denseMultipliers(s.graph(), s.rotations());
  for (std::size_t row = 0; row < 18; ++row) {
    for (std::size_t column = 0; column < 18; ++column) {
      QCOMPARE(s.matrix(0)[row][column], measurements[row][column]);
      VERIFY_NEAR(s.matrix(1)[row][column],
                  row / 3 == column / 3 ? expected[row / 3][row % 3 * 3 + column % 3] : 0, 1e-9);
      VERIFY_NEAR(s.matrix(1)[row][column], row == column ? 2 : 0, 0.05);
    }
  }
  VERIFY_NEAR(measurements[0][4], s.graph().edges()[0].i_from_j.matrix()[1], 1e-12);
  QVERIFY(s.reads("close to 2I"));
}

void noNegativeEigenvalue(Student& s) {
  const std::vector<double> values = s.eigenvalues();
  QVERIFY(std::abs(values[0]) < 1e-6 && std::abs(values[2]) < 1e-6 && values[3] > 0.5);
  QVERIFY(s.readsCertified() && s.reads("margin, is " + shown(values[3])));
  // The identity that the step rests on, for random other rotations.
  Random random(5);
  Rotations others(6);
  for (Rotation& rotation : others) rotation = random.rotation();
  double trace = 0;
  for (std::size_t row = 0; row < 18; ++row) {
    for (std::size_t column = 0; column < 18; ++column) {
      trace += s.matrix(0)[row][column] *
               (others[row / 3].inverse() * others[column / 3]).matrix()[row % 3 * 3 + column % 3];
    }
  }
  VERIFY_NEAR(trace, denseCost(s.graph(), others) - s.cost(), 1e-9);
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

void escapeLowersTheCost(Student& s) {
  // In closed form: the arrows are equally long, and each is turned by 2π/n against the last.
  const double alpha = toRadians(s.maxResidualDeg());
  const double stride = 2 * std::numbers::pi / 21;
  const double along = std::cos(stride - alpha);
  for (const double tilt_deg : {0, 2, 40, 90}) {
    const double u = 1 - std::cos(toRadians(tilt_deg));
    const double fall = 42 * (2 * u * (along - std::cos(alpha)) + u * u * along * (std::cos(stride) - 1));
    VERIFY_NEAR(s.plotted(0, 0, tilt_deg), s.cost() - fall, 1e-9 + 1e-3 * fall);
  }
  // The step's formula, with t² = n · tilt².
  VERIFY_NEAR(s.plotted(0, 0, 2) - s.cost(), 21 * std::pow(toRadians(2), 2) * s.eigenvalues()[0], 1e-5);
  s.slideTo(90);
  QVERIFY(s.reads("fallen from " + shown(s.cost()) + " to " + shown(s.plotted(0, 0, 90))));
}

void staircaseUnwinds(Student& s) {
  VERIFY_NEAR(s.windings(), 2, 1e-6);
  s.playToEnd();
  VERIFY_NEAR(s.windings(), 1, 1e-3);
  QVERIFY(
      std::ranges::any_of(s.chart(1).series[0].points, [](const QPointF& point) { return point.y() > 3; }));
  QVERIFY(s.eigenvalues()[0] > -1e-7 && s.readsCertified() && s.reads("Back in 3 dimensions"));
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
          {"Multipliers from a stationary point", multipliersSettle},
          {"No negative eigenvalue, no better solution", noNegativeEigenvalue},
          {"Without noise it is the graph itself", spectrumOfTheGraph},
          {"A failed certificate points somewhere", eigenvectorIsDrawn},
          {"Escape into a fourth dimension", escapeLowersTheCost},
          {"Down the staircase", staircaseUnwinds},
          {"Every guess gives two numbers", everyGuessGivesABound},
          {"Strong duality", costAndBoundMeet},
          {"A graph where they do not meet", theyDoNotMeet},
          {"How much noise does it take?", gapNeedsSevereNoise}};
}

}  // namespace rotascope::test
