#include <map>
#include <numeric>

#include "rotascope/duality/analysis.h"
#include "rotascope/solvers/solve.h"
#include "tests/support/dense_oracle.h"
#include "tests/support/harness.h"
#include "tests/support/sample_graphs.h"

namespace rotascope::test {

namespace {

SampleOptions anyShape(Random& random) {
  const std::size_t cameras = 2 + random.below(13);
  return {.cameras = cameras,
          .extra_edges = random.below(1 + cameras * (1 + random.below(4))),
          .noise_rad = std::array{0.0, 1e-6, 1e-3, 0.1, 0.3, 0.5, 0.8, 1.5}[random.below(8)],
          .outlier_share = random.below(4) == 0 ? 0.3 : 0,
          .weight_spread = std::array{1.0, 1.0, 10.0, 1e8}[random.below(4)]};
}

/// Whatever is claimed about these rotations must follow from the dense spectrum. `feasible_cost` is that of
/// any rotations.
void checkClaims(const CameraGraph& graph, const Rotations& rotations, double feasible_cost,
                 std::map<Proof, int>& proofs) {
  const Certificate certificate = certify(graph, rotations);
  const std::vector<double> values = denseCertificateEigenvalues(graph, rotations);
  const double cost = denseCost(graph, rotations);
  const double tolerance = certificate.tolerance;
  QVERIFY(tolerance <= (1 + 1e-6) * (1e-6 * cost + std::min(1e-11 * graph.totalWeight(),
                                                            1e-6 / denseGreatestResistance(graph))));
  const double oracle_error = 1e-13 * graph.totalWeight();
  const double true_bound =
      std::max(0.0, cost + static_cast<double>(values.size()) * std::min(values[0], 0.0));
  VERIFY_NEAR(certificate.cost, cost, 1e-12 * cost + oracle_error);
  QVERIFY(certificate.lower_bound <= true_bound + oracle_error);
  QVERIFY(certificate.lower_bound <= feasible_cost + oracle_error);
  if (certificate.status == Status::Certified) {
    QVERIFY(cost - certificate.lower_bound <= tolerance + oracle_error);
    ++proofs[certificate.proof.value()];
  } else {
    QVERIFY2(cost - true_bound > 0.8 * tolerance, "a result that deserves the certificate was denied it");
    QVERIFY(!certificate.proof && certificate.doubt);
  }

  // Each test on the angles promises λ₄ ≥ 0 wherever it passes.
  const ComponentAnalysis figures = analyse(graph, rotations, certificate).components.at(0);
  if (figures.withinAlphaMax() || figures.withinAlphaSharp() || figures.edge_test_holds.value()) {
    QVERIFY(values[3] >= -oracle_error);
  }
  QVERIFY(figures.alpha_sharp_rad >= figures.alpha_max_rad * (1 - 1e-6));
  VERIFY_NEAR(figures.min_eigenvalue, std::min(values[0], 0.0),
              1e-6 * std::abs(values[0]) + (tolerance + oracle_error) / 3 / graph.cameraCount());
}

/// The same problem under other ids, edge order, edge directions and weight scale. Camera k becomes moved[k].
CameraGraph disguised(const CameraGraph& graph, double scale, std::vector<CameraIndex>& moved,
                      Random& random) {
  const auto shuffle = [&](auto& items) {
    for (std::size_t k = items.size(); k > 1; --k) std::swap(items[k - 1], items[random.below(k)]);
  };
  moved.resize(graph.cameraCount());
  std::iota(moved.begin(), moved.end(), 0);
  shuffle(moved);
  std::vector<Edge> edges;
  for (const Edge& e : graph.edges()) {
    edges.push_back(random.below(2) == 0
                        ? Edge{moved[e.i], moved[e.j], e.i_from_j, scale * e.weight}
                        : Edge{moved[e.j], moved[e.i], e.i_from_j.inverse(), scale * e.weight});
  }
  shuffle(edges);
  std::vector<CameraId> ids(moved.size());
  std::ranges::generate(ids, [&] { return random.bits(); });
  return {std::move(ids), std::move(edges)};
}

}  // namespace

class SoundnessTest : public QObject {
  Q_OBJECT

 private slots:
  void noClaimOutrunsTheDenseSpectrum() {
    Random random(1);
    std::map<Proof, int> proofs;
    std::map<Status, int> endings;
    int local_minima = 0;
    for (std::uint64_t trial = 0; trial < 3000 && !QTest::currentTestFailed(); ++trial) {
      const CameraGraph graph = trial % 20 == 0 ? cycleWithResidual(3 + trial % 11, random.uniform()).graph
                                                : sampleGraph(random, anyShape(random));
      const Solution best =
          solve(graph, {.start = trial % 2 == 0 ? Start::Random : Start::Default, .seed = trial});
      const Solution local = solve(graph, {.solver = "lm", .start = Start::Random, .seed = trial});
      const double feasible =
          std::min(denseCost(graph, best.world_from_camera), denseCost(graph, local.world_from_camera));
      QVERIFY(best.certificate.lower_bound <= feasible + 1e-13 * graph.totalWeight());
      QVERIFY2(best.certificate.status != Status::NotCertified, qPrintable(QString::number(trial)));
      ++endings[best.certificate.status];
      local_minima += local.certificate.cost > best.certificate.cost + 100 * best.certificate.tolerance;

      // Around the optimum, by amounts on both sides of the tolerance.
      Rotations nudged = best.world_from_camera;
      const double nudge_rad = std::pow(10, random.uniform(-7, -1));
      for (Rotation& rotation : nudged) rotation = random.noise(nudge_rad) * rotation;
      for (const Rotations& at : {best.world_from_camera, local.world_from_camera, nudged})
        checkClaims(graph, at, feasible, proofs);
    }
    // The sample must reach every kind of outcome, or it shows little.
    QCOMPARE(proofs.size(), 6U);
    QVERIFY(endings[Status::DualityGap] > 100 && local_minima > 50);
  }

  void theResultIgnoresHowTheProblemIsWritten() {
    Random random(2);
    for (int trial = 0; trial < 1000; ++trial) {
      const CameraGraph graph = sampleGraph(random, anyShape(random));
      const double scale = std::pow(10, random.uniform(-30, 30));
      std::vector<CameraIndex> moved;
      const CameraGraph other = disguised(graph, scale, moved, random);
      const Solution first = solve(graph);
      const Solution second = solve(other);
      const double tolerance = first.certificate.tolerance;
      QCOMPARE(second.certificate.status, first.certificate.status);
      VERIFY_NEAR(second.certificate.lower_bound / scale, first.certificate.lower_bound, 2 * tolerance);
      if (first.certificate.status != Status::Certified) continue;
      VERIFY_NEAR(second.certificate.cost / scale, first.certificate.cost, tolerance);

      const Rotation gauge = random.rotation();
      Rotations carried(moved.size());
      for (std::size_t k = 0; k < moved.size(); ++k) carried[moved[k]] = gauge * first.world_from_camera[k];
      const Certificate regauged = certify(other, carried);
      QCOMPARE(regauged.status, certify(graph, first.world_from_camera).status);
      VERIFY_NEAR(regauged.cost / scale, first.certificate.cost, 1e-3 * tolerance);
    }
  }

  void woundCyclesAreNeverCertified() {
    for (const std::size_t n : {5, 10, 100, 1000, 10'000, 100'000}) {
      // One whole turn over a perfect cycle, and the second best of two windings that nearly tie.
      for (const double total_rad : {2 * std::numbers::pi, 1.1 * std::numbers::pi}) {
        const StationaryCycle cycle = cycleWithResidual(n, total_rad / n);
        const Certificate certificate = certify(cycle.graph, cycle.rotations);
        QCOMPARE(certificate.status, Status::NotCertified);
        QCOMPARE(certificate.doubt, std::optional(Doubt::NegativeEigenvalue));
        const double optimum = 8.0 * n * std::pow(std::sin((2 * std::numbers::pi - total_rad) / n / 2), 2);
        QVERIFY(certificate.lower_bound <= optimum);
      }
    }
  }

  void refusesRotationsThatAreNone() {
    const CameraGraph graph = completeGraph(3);
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, certify(graph, Rotations(2)));
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, certify(graph, Rotations(3, {0, 0, 0, 0})));
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, certify(graph, Rotations(3, {std::nan(""), 0, 0, 0})));
  }
};

ROTASCOPE_TEST(SoundnessTest);

}  // namespace rotascope::test

#include "soundness_test.moc"
