#include <algorithm>
#include <array>

#include "tests/support/dense_oracle.h"
#include "tests/ui/features/lessons/claims.h"
#include "ui/features/lessons/heat_map.h"
#include "ui/scene_view/drawing.h"
#include "ui/style/text.h"

namespace rotascope::test {
namespace {

/// λ₂ of a ring of n cameras, each tied to `links` on each side.
double ringFiedler(int cameras, int links) {
  double sum = 0;
  for (int step = 1; step <= links; ++step) {
    sum += (2 * step == cameras ? 1 : 2) * (1 - std::cos(2 * std::numbers::pi * step / cameras));
  }
  return sum;
}

double alphaMaxOfRatioDeg(double fiedler_over_degree) {
  return toDegrees(2 * std::asin(std::sqrt(0.25 + fiedler_over_degree / 2) - 0.5));
}

std::ptrdiff_t rankOf(const teaching::Matrix& matrix) {
  const std::vector<double> values = spectrumOf(matrix);
  return std::ranges::count_if(values, [&](double value) { return value > values.back() / 1000; });
}

/// Whether the two differ in this camera's block row and column, and nowhere else.
bool differOnlyAt(const teaching::Matrix& a, const teaching::Matrix& b, std::size_t camera) {
  std::array<double, 2> change{};
  for (std::size_t row = 0; row < a.rows(); ++row) {
    for (std::size_t column = 0; column < a.rows(); ++column) {
      change[row / 3 == camera || column / 3 == camera ? 1 : 0] += std::abs(a[row][column] - b[row][column]);
    }
  }
  return change[0] < 1e-9 && change[1] > 0.1;
}

void fiedlerValueRises(Student& s) {
  for (int links = 1; links <= 12; ++links) VERIFY_NEAR(s.plotted(0, 0, links), ringFiedler(24, links), 1e-5);
  QVERIFY(s.reads("=" + shown(ringFiedler(24, 1))));
  s.slideTo(12);
  QCOMPARE(s.graph().edgeCount(), 24U * 23 / 2);
  QVERIFY(s.reads("=n=24"));
}

void alphaMaxRises(Student& s) {
  for (int links = 1; links <= 12; ++links) {
    VERIFY_NEAR(s.plotted(0, 0, links), alphaMaxOfRatioDeg(ringFiedler(24, links) / std::min(2 * links, 23)),
                1e-4);
  }
  VERIFY_NEAR(s.plotted(0, 2, 1), 42.94, 0.005);
  QVERIFY(s.maxResidualDeg() > s.alphaMaxDeg() && s.reads("The theorem says nothing") && s.readsCertified());
  s.slideTo(10);
  QVERIFY(s.maxResidualDeg() < s.alphaMaxDeg() && s.reads("=" + shownDeg(s.alphaMaxDeg())) &&
          s.reads("proves the optimum"));
}

void limitOfCompleteGraphs(Student& s) {
  QVERIFY(s.reads("=42.9°") && s.reads("with its 60°"));
  for (const QPointF& point : s.chart(0).series[0].points) {
    VERIFY_NEAR(point.y(), alphaMaxOfRatioDeg(point.x() / (point.x() - 1)), 1e-4);
    QVERIFY(point.y() > 42.94);
  }
  s.slideTo(60);
  QVERIFY(s.reads("With 60 cameras") && s.reads("=43.5°"));
}

void insideTheProof(Student& s) {
  const double fiedler = ringFiedler(10, 3);
  for (const int noise : {4, 30, 56}) {
    s.slideTo(noise);
    const std::vector<double> delta = spectrumOf(s.matrix(0));
    const double true_norm = std::max(-delta.front(), delta.back());
    const double sine = std::sin(toRadians(s.maxResidualDeg()) / 2);
    const double estimate = 12 * sine * (1 + sine);
    VERIFY_NEAR(s.plotted(1, 0, noise), estimate, 1e-6);
    VERIFY_NEAR(s.plotted(1, 1, noise), true_norm, 1e-6);
    QVERIFY(true_norm < estimate && s.eigenvalues()[3] >= fiedler - true_norm && s.readsCertified());
    QCOMPARE(estimate <= fiedler, noise == 4);
    QCOMPARE(true_norm <= fiedler, noise != 56);
    QVERIFY(s.reads(noise == 4 ? "is within" : noise == 30 ? "the theorem gives up" : "Even the true norm"));
  }
}

void errorSpreadsEvenly(Student& s) {
  VERIFY_NEAR(s.cost(), chordal(120), 1e-9);
  QVERIFY(!s.readsCertified());
  s.slideTo(100);
  for (const double residual : s.residualsDeg()) VERIFY_NEAR(residual, 15, 1e-9);
  QVERIFY(s.readsCertified() && s.reads("All 8 residuals are 15°") && s.reads(shown(8 * chordal(15))));
}

void twoWaysRound(Student& s) {
  for (const double error_deg : {174, 180, 186}) {
    s.slideTo(error_deg);
    VERIFY_NEAR(s.cost(0), 8 * chordal(error_deg / 8), 1e-9);
    VERIFY_NEAR(s.cost(1), 8 * chordal((360 - error_deg) / 8), 1e-9);
    QCOMPARE(s.readsCertified(0), error_deg <= 180);
    QCOMPARE(s.readsCertified(1), error_deg >= 180);
  }
  QVERIFY(s.reads("=22.5°"));
}

void eigenvalueCrossesZero(Student& s) {
  const auto formula = [](double alpha_deg) {
    return 4 * std::sin(toRadians(22.5 - alpha_deg)) * std::sin(toRadians(22.5));
  };
  for (int alpha_deg = 0; alpha_deg <= 40; ++alpha_deg) {
    for (const int curve : {0, 1}) VERIFY_NEAR(s.plotted(0, curve, alpha_deg), formula(alpha_deg), 1e-5);
  }
  VERIFY_NEAR(s.chart(0).markers.front().at, 22.5, 1e-9);
  s.slideTo(176);
  QVERIFY(s.readsCertified());
  s.slideTo(240);
  VERIFY_NEAR(s.eigenvalues()[0], formula(30), 1e-9);
  QVERIFY(!s.readsCertified() && s.reads(shown(formula(30)) + " and " + shown(formula(30))));
}

void cyclesNeedTheirOwnTheorem(Student& s) {
  VERIFY_NEAR(s.plotted(0, 0, 30) / s.plotted(0, 0, 60), 2, 1e-9);
  VERIFY_NEAR(s.plotted(0, 1, 30) / s.plotted(0, 1, 60), 4, 0.05);
  s.slideTo(20);
  QVERIFY(s.alphaMaxDeg() < 6 && s.readsCertified() && s.reads("The residual, 6°, breaks") && s.reads("=9°"));
}

void gramMatrixHasRankThree(Student& s) {
  const teaching::Matrix before = s.matrix(0);
  for (const int k : {1, 2, 3, 4, 24}) VERIFY_NEAR(s.plotted(1, k <= 3 ? 0 : 1, k), k <= 3 ? 8 : 0, 1e-9);
  s.slideTo(90);
  QVERIFY(differOnlyAt(before, s.matrix(0), 0) && rankOf(s.matrix(0)) == 3 && s.reads("still 3"));
}

void oneBlockAtATime(Student& s) {
  QVERIFY(s.reads("has rank 24") && s.reads("is 96"));
  for (std::size_t camera = 0; camera < 8; ++camera) {
    const teaching::Matrix before = s.matrix(0);
    s.click("lesson_button");
    QVERIFY(differOnlyAt(before, s.matrix(0), camera) && spectrumOf(s.matrix(0))[0] > -1e-9);
    // Its neighbour is tied to it more firmly than before, and the picture says by how much.
    const std::size_t next = (camera + 1) % 8;
    const auto size = [&](const teaching::Matrix& y) {
      double sum = 0;
      for (std::size_t k = 0; k < 9; ++k) sum += std::pow(y[3 * camera + k / 3][3 * next + k % 3], 2);
      return std::round(100 * std::sqrt(sum / 3)) / 100;
    };
    QVERIFY(size(before) < size(s.matrix(0)));
    QVERIFY(QString::fromStdString(s.diagram().labels.at(next).text)
                .endsWith(shown(size(before)) + " → " + shown(size(s.matrix(0)))));
    QVERIFY(s.plotted(1, 0, camera + 1) < s.plotted(1, 0, camera) &&
            s.reads(QString("Camera %1 is now tied").arg(camera)));
  }
  auto& map = dynamic_cast<ui::HeatMap&>(s.page().views().panel(0));
  const QImage picture = map.grab().toImage();
  const QColor frame = ui::Colours(map.palette()).selection();
  QCOMPARE(picture.pixelColor(map.cellOf(21, 7).topLeft().toPoint()), frame);
  QCOMPARE(picture.pixelColor(map.cellOf(7, 21).topLeft().toPoint()), frame);
  QVERIFY(picture.pixelColor(map.cellOf(7, 12).topLeft().toPoint()) != frame);
}

void rankFallsToThree(Student& s) {
  QCOMPARE(rankOf(s.matrix(0)), 24);
  s.playToEnd();
  QCOMPARE(rankOf(s.matrix(0)), 3);
  QVERIFY(s.plotted(2, 0, 0) == 24 && s.plotted(2, 0, 80) == 3 && s.eigenvalues()[0] > -1e-6);
  QVERIFY(s.readsCertified() && s.reads("true rotations, " + shown(s.cost())));
}

void newsTravelsSlowly(Student& s) {
  QVERIFY(rankOf(s.matrix(0)) > 12 && s.reads("is still " + QString::number(rankOf(s.matrix(0)))));
  s.slideTo(8);
  QVERIFY(rankOf(s.matrix(0)) == 3 && s.reads("enough for rank 3"));
}

void sufficientIsNotNecessary(Student& s) {
  const double alpha_max_deg = s.alphaMaxDeg();
  VERIFY_NEAR(alpha_max_deg, 3.6, 0.3);
  VERIFY_NEAR(s.maxResidualDeg(), 8.6, 0.3);
  QVERIFY(s.eigenvalues()[0] > -1e-6 && s.readsCertified() && s.reads("the theorem is silent"));
  s.slideTo(0.7);
  QVERIFY(s.maxResidualDeg() < alpha_max_deg && s.readsCertified() && s.reads("The theorem now proves"));
}

void weakestCameraSetsTheBound(Student& s) {
  for (const QPointF& point : s.chart(0).series[0].points)
    QVERIFY(point.y() <= point.x() && point.y() > 0.9 * point.x());
  QVERIFY(s.reads("=12 holds") && s.reads("down to " + shown(denseFiedler(s.graph(), false))));
  QVERIFY(s.drawing().selected.cameras.size() == 1 &&
          s.graph().degrees()[s.drawing().selected.cameras[0]] == 12);
  QCOMPARE(std::ranges::count_if(s.drawing().shown.edges,
                                 [&](EdgeIndex e) { return s.drawing().shown.edge_in_focus[e]; }),
           12);
  s.slideTo(48);
  QVERIFY(s.maxResidualDeg() < s.alphaMaxDeg() && s.reads("The theorem applies"));
}

void droppingStragglersHelps(Student& s) {
  for (int dropped = 1; dropped <= 7; ++dropped) s.click("lesson_button");
  QVERIFY(s.maxResidualDeg() > s.alphaMaxDeg() && s.reads("202 cameras are left"));
  s.click("lesson_button");
  QVERIFY(2 * s.maxResidualDeg() < s.alphaMaxDeg() && s.reads("leaps to " + shownDeg(s.alphaMaxDeg())));
}

void testsGiveUpInTurn(Student& s) {
  const double sharp_deg = toDegrees(std::asin(std::sqrt(denseFiedler(s.graph(), true) / 2)));
  QVERIFY(s.reads("=" + shownDeg(sharp_deg)) && s.maxResidualDeg() < sharp_deg);
  QVERIFY(s.reads("applies no αₛₕₐᵣₚ applies yes Edge test applies yes Certified yes"));
  s.slideTo(14.5);
  QVERIFY(s.maxResidualDeg() > sharp_deg && s.reads("applies no Edge test applies yes Certified yes"));
  s.slideTo(38.5);
  QVERIFY(s.maxResidualDeg() > 90 && s.eigenvalues()[0] > -1e-5 &&
          s.reads("Edge test applies no Certified yes"));
}

void realPumpkin(Student& s) {
  QVERIFY(s.reads("=" + ui::formatNumber(alphaMaxOfRatioDeg(12.904 / 166)) + "°") && s.reads("Arrigoni"));
  QVERIFY(s.graph().cameraCount() == 195 && s.reads("=13, αmax is " + shownDeg(s.alphaMaxDeg())));
  QVERIFY(s.plotted(0, 0, 43) > 10 * s.plotted(0, 0, 3));
  VERIFY_NEAR(s.plotted(0, 1, 3), s.plotted(0, 1, 43), 1);
}

void certifiedAndWrong(Student& s) {
  QVERIFY(s.readsCertified() && s.medianErrorDeg() < 0.5);
  s.slideTo(22);
  QVERIFY(s.eigenvalues()[0] > -1e-5 && s.readsCertified() && s.medianErrorDeg() > 4 &&
          s.reads("Still certified"));
  VERIFY_NEAR(s.plotted(0, 0, 22), s.medianErrorDeg(), 0.01);
}

void truthCostsMore(Student& s) {
  s.slideTo(22);
  QVERIFY(s.medianErrorDeg(0) < 1e-6 && s.medianErrorDeg(1) > 4 && s.cost(0) > s.cost(1));
  QVERIFY(!s.readsCertified(0) && s.readsCertified(1));
  QVERIFY(s.reads("The truth costs " + shown(s.cost(0)) + " and the optimum only " + shown(s.cost(1))));
}

void robustSolveFindsTheTruth(Student& s) {
  QVERIFY(s.medianErrorDeg() > 3 && s.maxResidualDeg() > 150);
  s.click("lesson_button");
  QVERIFY(s.page().views().scene(0).heading().text().endsWith("for the reweighted graph"));
  // A fifth of the 66 edges are outliers.
  QVERIFY(s.medianErrorDeg() < 0.5 && s.reads("13 of the 66 edges are rejected"));
  QCOMPARE(s.page().views().scene(0).view().drawing()->snapshot.frame->rejected_edges.size(), 13U);
}

}  // namespace

Claims claimsOnGraphs() {
  return {{"One number for how well a graph holds", fiedlerValueRises},
          {"Theorem 4.1", alphaMaxRises},
          {"The limit of 42.9°", limitOfCompleteGraphs},
          {"Inside the proof", insideTheProof},
          {"The error spreads evenly", errorSpreadsEvenly},
          {"Two ways to close a loop", twoWaysRound},
          {"The eigenvalue that crosses zero", eigenvalueCrossesZero},
          {"Why cycles need their own theorem", cyclesNeedTheirOwnTheorem},
          {"All relative rotations in one matrix", gramMatrixHasRankThree},
          {"Replace one row and column", oneBlockAtATime},
          {"The rank falls to 3", rankFallsToThree},
          {"News travels one edge at a time", newsTravelsSlowly},
          {"The theorem fails, the certificate holds", sufficientIsNotNecessary},
          {"Why the bound collapses", weakestCameraSetsTheBound},
          {"Drop the stragglers", droppingStragglersHelps},
          {"Four tests, each stronger than the last", testsGiveUpInTurn},
          {"The real Pumpkin", realPumpkin},
          {"Certified, and wrong", certifiedAndWrong},
          {"The truth costs more", truthCostsMore},
          {"Ask a better question", robustSolveFindsTheTruth}};
}

}  // namespace rotascope::test
