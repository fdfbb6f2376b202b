// The lessons that derive duality. Expected values come from the definitions, by search or by dense matrices.
#include <algorithm>

#include "rotascope/geometry/random.h"
#include "tests/support/dense_oracle.h"
#include "tests/ui/features/lessons/claims.h"

namespace rotascope::test {
namespace {

using Ink = teaching::Diagram::Ink;

/// xᵀAx − 2bᵀx, with b of length `tilt` along (1, 1).
double circleCost(double x1, double x2, double tilt = 0) {
  return 2 * x1 * x1 - 2 * x1 * x2 + 2 * x2 * x2 - std::sqrt(2) * tilt * (x1 + x2);
}

double wireCost(double angle_deg, double tilt = 0) {
  return circleCost(std::cos(toRadians(angle_deg)), std::sin(toRadians(angle_deg)), tilt);
}

/// Of a point of the picture, read off its scale.
double heightOf(const teaching::Diagram& diagram, const Vector3& point) {
  return point.z / std::ranges::find(diagram.labels, "1", &teaching::Diagram::Label::text)->at.z;
}

std::vector<Vector3> cornersIn(const teaching::Diagram& diagram, Ink ink) {
  std::vector<Vector3> corners;
  for (const teaching::Diagram::Face& face : diagram.faces) {
    if (face.ink == ink) corners.insert(corners.end(), face.corners.begin(), face.corners.end());
  }
  return corners;
}

Vector3 dotIn(const teaching::Diagram& diagram, Ink ink) {
  const auto found = std::ranges::find(diagram.dots, ink, &teaching::Diagram::Dot::ink);
  if (found == diagram.dots.end()) throw std::runtime_error("the diagram has no such dot");
  return found->at;
}

/// The drawn surface is the Lagrangian, and the drawn floor is its lowest point, or absent.
void verifySurface(const teaching::Diagram& diagram, double multiplier, std::optional<double> floor,
                   double tilt = 0) {
  const std::vector<Vector3> surface = cornersIn(diagram, Ink::Blue);
  QVERIFY(surface.size() > 1000);
  for (const Vector3& p : surface) {
    VERIFY_NEAR(heightOf(diagram, p), circleCost(p.x, p.y, tilt) + multiplier * (1 - p.x * p.x - p.y * p.y),
                1e-9);
    if (floor) QVERIFY(heightOf(diagram, p) >= *floor - 1e-9);
  }
  const std::vector<Vector3> plane = cornersIn(diagram, Ink::Green);
  QCOMPARE(!plane.empty(), floor.has_value());
  for (const Vector3& p : plane) VERIFY_NEAR(heightOf(diagram, p), floor.value_or(NAN), 1e-9);
}

/// Whether the curve lies on the line that is labelled −∞.
bool fallenAt(Student& s, std::size_t panel, double x) {
  const ui::Marker& line = s.chart(panel).markers.back();
  return line.label == "−∞" && s.plotted(panel, 0, x) == line.at;
}

void wholeProblem(Student& s) {
  for (const QPointF& point : s.chart(0).series[0].points) VERIFY_NEAR(point.y(), wireCost(point.x()), 1e-9);
  QVERIFY(s.reads("This guess costs " + shown(wireCost(300))));
  s.dragHandle(teaching::levelDirection(toRadians(300)), teaching::levelDirection(toRadians(45)));
  VERIFY_NEAR(heightOf(s.diagram(), dotIn(s.diagram(), Ink::Focus)), 1, 1e-9);
  QVERIFY(s.reads("The cost is 1, and"));
}

void bowlTroughSaddle(Student& s) {
  for (const auto& [multiplier, shape] :
       {std::pair{0.5, "a bowl"}, {1, "a trough"}, {3.5, "bends up nowhere"}, {2, "a saddle"}}) {
    s.slideTo(multiplier);
    verifySurface(s.diagram(), multiplier, {});
    QVERIFY(s.reads(shape));
    for (const std::size_t slice : {0, 1}) {
      const double eigenvalue = slice == 0 ? 1 : 3;
      VERIFY_NEAR(s.plotted(0, slice, 1), eigenvalue, 1e-9);
      VERIFY_NEAR(s.plotted(0, slice, 0.5), multiplier + (eigenvalue - multiplier) / 4, 1e-9);
    }
  }
}

void everyBowlGivesAFloor(Student& s) {
  verifySurface(s.diagram(), 0.3, 0.3);
  for (const double multiplier : {0.0, 0.5, 1.0}) VERIFY_NEAR(s.plotted(1, 0, multiplier), multiplier, 1e-9);
  QVERIFY(fallenAt(s, 1, 1.05) && fallenAt(s, 1, 2) && s.reads("costs less than 0.3"));
  s.slideTo(1.5);
  verifySurface(s.diagram(), 1.5, {});
  QVERIFY(s.reads("The floor is at −∞"));
}

void highestFloor(Student& s) {
  QVERIFY(s.reads("between the floor, 0.5, and the ceiling, 1"));
  const Vector3 bottom = dotIn(s.diagram(), Ink::Green);
  s.dragHandle(bottom, 2 * bottom);
  verifySurface(s.diagram(), 1, wireCost(45));
  QVERIFY(s.reads("proven optimal"));
}

void guessBringsItsMultiplier(Student& s) {
  for (const QPointF& point : s.chart(1).series[0].points) {
    const double diagonal = 2 - wireCost(point.x());
    VERIFY_NEAR(point.y(), denseEigenvalues(std::array{diagonal, -1.0, -1.0, diagonal})[0], 1e-8);
  }
  QVERIFY(s.reads("Not stationary"));
  s.slideTo(45);
  verifySurface(s.diagram(), 1, 1);
  QVERIFY(s.reads("The certificate holds"));
  s.slideTo(135);
  verifySurface(s.diagram(), 3, {});
  QVERIFY(s.reads("this is the maximum"));
}

void falseMinimumGivesASaddle(Student& s) {
  for (const double tilt : {0.6, 0.4}) {
    s.slideTo(tilt);
    for (int angle_deg = 0; angle_deg < 360; ++angle_deg)
      QVERIFY(wireCost(angle_deg, tilt) >= wireCost(45, tilt));
    QVERIFY(wireCost(225, tilt) < std::min(wireCost(224, tilt), wireCost(226, tilt)));
    // (A − λI) x = b, where x is ± the eigenvector of 1.
    verifySurface(s.diagram(0), 1 - tilt, wireCost(45, tilt), tilt);
    verifySurface(s.diagram(1), 1 + tilt, {}, tilt);
    QVERIFY(s.reads("In the higher valley " + shown(-tilt)));
  }
  QVERIFY(s.reads("λ=1.4: a saddle"));
}

void floorFromAnyGuess(Student& s) {
  QVERIFY(s.reads("still −1") && fallenAt(s, 1, 0.95));
  VERIFY_NEAR(s.plotted(1, 0, 1.5), wireCost(90) - 1.5, 1e-9);
  s.slideTo(1);
  verifySurface(s.diagram(), 1, 1);
  QVERIFY(s.reads("Just enough") && s.reads("less than 1."));
}

Rotations randomRotations(std::size_t count, Random& random) {
  Rotations rotations(count);
  for (Rotation& rotation : rotations) rotation = random.rotation();
  return rotations;
}

void costIsAQuadraticForm(Student& s) {
  Random random(1);
  for (const auto& [links, edges] : {std::pair{1, 6}, {3, 15}, {2, 12}}) {
    s.slideTo(links);
    const Rotations others = randomRotations(6, random);
    VERIFY_NEAR(6 * edges - traceOver(s.matrix(0), others), denseCost(s.graph(), others), 1e-9);
    QVERIFY(s.reads("the trace is " + shown(6 * edges - s.cost())) &&
            s.reads("same cost, " + shown(s.cost())));
  }
}

void priceForEachConstraint(Student& s) {
  Random random(2);
  for (const double multiplier : {1.5, 3.5}) {
    s.slideTo(multiplier);
    const double centre = 6 * 7 - 18 * multiplier;
    const Rotations others = randomRotations(6, random);
    VERIFY_NEAR(centre + traceOver(s.matrix(0), others), denseCost(s.graph(), others), 1e-9);
    VERIFY_NEAR(s.plotted(1, 1, 0), centre, 1e-9);
    VERIFY_NEAR(s.plotted(1, 1, 1), s.cost(), 1e-9);
    VERIFY_NEAR(s.plotted(1, 0, 1), centre + 18 * spectrumOf(s.matrix(0))[0], 1e-9);
    QVERIFY(s.reads(multiplier < 2 ? "has no floor" : "a bowl"));
  }
}

void oneNumberIsNotEnough(Student& s) {
  // A grid of 2 × 3 has the largest adjacency eigenvalue 1 + √2 = 2.414, and noise only lowers that a little.
  QVERIFY(fallenAt(s, 1, 2.38));
  VERIFY_NEAR(s.plotted(1, 0, 2.44), 42 - 18 * 2.44, 1e-9);
  for (const QPointF& point : s.chart(1).series[0].points) QVERIFY(point.y() < s.cost() - 1);
  s.slideTo(2.2);
  QVERIFY(s.reads("fallen to −∞"));
}

void oneMultiplierAtATime(Student& s) {
  const std::vector<Matrix3> expected = denseMultipliers(s.graph(), s.rotations());
  for (std::size_t filled = 1; filled <= 6; ++filled) {
    QVERIFY(spectrumOf(s.matrix(0))[0] < -0.5);
    s.click("lesson_button");
    for (std::size_t row = 0; row < 18; ++row) {
      for (std::size_t k = 0; k < 3; ++k)
        VERIFY_NEAR(s.matrix(0)[row][row / 3 * 3 + k],
                    row / 3 < filled ? expected[row / 3][row % 3 * 3 + k] : 0, 1e-9);
    }
  }
  QVERIFY(s.eigenvalues()[0] > -1e-7 && s.reads("The floor, " + shown(s.cost()) + ", is the cost"));
}

void theBound(Student& s) {
  const double least = s.eigenvalues()[0];
  const double enough = 0.002 * std::ceil(-least / 0.002);
  QVERIFY(fallenAt(s, 1, enough - 0.002) && s.reads("still " + shown(least)));
  s.slideTo(enough);
  VERIFY_NEAR(s.plotted(0, 0, enough), least + enough, 1e-9);
  VERIFY_NEAR(s.plotted(1, 0, enough), s.cost() - 18 * enough, 1e-9);
  Rotations best = s.rotations();
  best[0] = teaching::aboutVertical(-20) * best[0];
  const double optimum = denseCost(s.graph(), best);
  QVERIFY(denseCertificateEigenvalues(s.graph(), best)[0] > -1e-7 &&
          s.reads("The optimum, " + shown(optimum)));
  QVERIFY(s.plotted(1, 0, enough) > 0 && s.plotted(1, 0, enough) < optimum && optimum < s.cost());
}

/// Σ |R̃_ij| |s_i ∓ s_j|², at the point (Y₀₁, Y₁₂, Y₀₂).
double signsCost(const Vector3& y, double measured) {
  return (2 - 2 * y.x) + (2 - 2 * y.y) + std::abs(measured) * (measured < 0 ? 2 + 2 * y.z : 2 - 2 * y.z);
}

/// By search over vectors of the plane, at multiples of an angle: 180° gives true signs.
double leastSignsCost(double measured, double stride_deg) {
  double least = INFINITY;
  for (int i = 0; i * stride_deg < 360; ++i) {
    for (int j = 0; j * stride_deg < 360; ++j) {
      const double a = toRadians(i * stride_deg);
      const double b = toRadians(j * stride_deg);
      least = std::min(least, signsCost({std::cos(a), std::cos(b - a), std::cos(b)}, measured));
    }
  }
  return least;
}

std::vector<double> gramEigenvalues(const Vector3& y) {
  return denseEigenvalues(std::array{1.0, y.x, y.z, y.x, 1.0, y.y, y.z, y.y, 1.0});
}

/// The drawn plane has this cost. Returns the least cost on the drawn elliptope.
double verifiedPlaneAndLeastCost(Student& s, double measured, double cost) {
  const std::vector<Vector3> plane = cornersIn(s.diagram(), Ink::Green);
  const auto is_off = [&](const Vector3& y) { return std::abs(signsCost(y, measured) - cost) > 1e-3; };
  if (plane.empty() || std::ranges::any_of(plane, is_off))
    throw std::runtime_error("the plane has another cost");
  double least = INFINITY;
  for (const Vector3& y : cornersIn(s.diagram(), Ink::Blue)) least = std::min(least, signsCost(y, measured));
  return least;
}

void threeSigns(Student& s) {
  QVERIFY(s.reads("the cost is 0"));
  for (const auto& [s1, s2] : {std::pair{-1.0, 1.0}, {1, -1}, {-1, -1}}) {
    s.click("lesson_button");
    QVERIFY(dotIn(s.diagram(), Ink::Focus) == (Vector3{s1, s1 * s2, s2}));
    QVERIFY(
        s.reads("The cost is " + shown(std::pow(1 - s1, 2) + std::pow(s1 - s2, 2) + std::pow(1 - s2, 2))));
  }
}

void signsGetMoreRoom(Student& s) {
  const std::vector<Vector3> skin = cornersIn(s.diagram(), Ink::Blue);
  QVERIFY(skin.size() > 1000);
  for (const Vector3& y : skin) VERIFY_NEAR(gramEigenvalues(y)[0], 0, 1e-9);
  s.slideTo(180);
  QVERIFY(s.reads("of rank 1"));
  s.slideTo(120);
  QVERIFY(norm(dotIn(s.diagram(), Ink::Focus) - Vector3{-0.5, -0.5, -0.5}) < 1e-9 && s.reads("has rank 2"));
}

void fromTightToAGap(Student& s) {
  for (const double measured : {-1.5, -1.0, -0.6, -0.5, 0.0, 1.0}) {
    VERIFY_NEAR(s.plotted(1, 0, measured), leastSignsCost(measured, 180), 1e-9);
    VERIFY_NEAR(s.plotted(1, 1, measured), leastSignsCost(measured, 1), 1e-3);
  }
  s.slideTo(-0.5);
  QVERIFY(s.reads("Tight") && dotIn(s.diagram(), Ink::Focus) == (Vector3{1, 1, 1}));
  const auto arrow = std::ranges::find(s.diagram().lines, teaching::Diagram::Line::Style::Arrow,
                                       &teaching::Diagram::Line::style);
  const Vector3 tip = arrow->points.back();
  s.dragHandle(tip, norm(tip) / std::sqrt(3) * Vector3{1, 1, -1});
  VERIFY_NEAR(s.page().presentation()->x, -1, 0.051);
  s.slideTo(-1);
  VERIFY_NEAR(verifiedPlaneAndLeastCost(s, -1, 3), 3, 1e-9);
  QVERIFY(s.reads("at a cost of 3. The best true signs cost 4"));
}

void floorClearsTheSet(Student& s) {
  QVERIFY(verifiedPlaneAndLeastCost(s, -1, 1.5) > 1.5 && s.reads("at 1.5 clears"));
  s.slideTo(-0.2);
  QVERIFY(verifiedPlaneAndLeastCost(s, -1, 3.6) < 3.6 && s.reads("negative: −0.2") && fallenAt(s, 1, -0.02));
  s.slideTo(0);
  VERIFY_NEAR(verifiedPlaneAndLeastCost(s, -1, 3), 3, 1e-9);
  QVERIFY(s.reads("touches at 3") && s.reads("corners at 4"));
}

void dualOfTheDual(Student& s) {
  // The dual by search, over diagonals in steps of a quarter.
  double highest = -INFINITY;
  for (int k = 0; k < 1000; ++k) {
    const std::array<int, 3> quarters{k % 10, k / 10 % 10, k / 100};
    const Vector3 d{quarters[0] / 4.0, quarters[1] / 4.0, quarters[2] / 4.0};
    if (denseEigenvalues(std::array{d.x, -1.0, 1.0, -1.0, d.y, -1.0, 1.0, -1.0, d.z})[0] > -1e-9)
      highest = std::max(highest, 6 - d.x - d.y - d.z);
  }
  VERIFY_NEAR(s.plotted(1, 1, 0), highest, 1e-9);
  for (const QPointF& point : s.chart(1).series[0].points) QVERIFY(point.y() >= highest - 1e-9);
  s.slideTo(60);
  VERIFY_NEAR(signsCost(dotIn(s.diagram(), Ink::Focus), -1), highest, 1e-9);
  QVERIFY(s.reads("They meet at 3"));
}

void backToRotations(Student& s) {
  QVERIFY(s.eigenvalues()[0] > -1e-6 && s.eigenvalues()[3] > 1 && s.reads("Tight: the best Y has rank 3"));
  s.slideTo(140);
  QVERIFY(s.eigenvalues()[0] < -0.1 && !s.readsCertified() && s.reads("found cost " + shown(s.cost())));
  QVERIFY(s.plotted(0, 0, 140) > 3 && s.plotted(1, 0, 140) > 1 && s.plotted(1, 0, 20) < 1e-3);
}

}  // namespace

Claims claimsOnDerivation() {
  return {{"A problem you can see whole", wholeProblem},
          {"The Lagrangian", bowlTroughSaddle},
          {"Every bowl gives a floor", everyBowlGivesAFloor},
          {"The highest floor", highestFloor},
          {"The guess brings its own multiplier", guessBringsItsMultiplier},
          {"A false minimum gives a saddle", falseMinimumGivesASaddle},
          {"A floor from any guess", floorFromAnyGuess},
          {"The cost is a quadratic form", costIsAQuadraticForm},
          {"A price for each constraint", priceForEachConstraint},
          {"The dual problem", oneNumberIsNotEnough},
          {"One block at a time", oneMultiplierAtATime},
          {"The bound", theBound},
          {"Three signs", threeSigns},
          {"Give the signs more room", signsGetMoreRoom},
          {"From tight to a gap", fromTightToAGap},
          {"A floor is a plane that clears the set", floorClearsTheSet},
          {"The dual of the dual", dualOfTheDual},
          {"Back to rotations", backToRotations}};
}

}  // namespace rotascope::test
