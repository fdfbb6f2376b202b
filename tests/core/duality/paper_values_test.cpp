#include "rotascope/duality/analysis.h"
#include "rotascope/duality/angle_bounds.h"
#include "rotascope/duality/spectrum.h"
#include "rotascope/solvers/gram_matrix.h"
#include "rotascope/solvers/solve.h"
#include "tests/support/dense_oracle.h"
#include "tests/support/harness.h"
#include "tests/support/sample_graphs.h"

namespace rotascope::test {

namespace {

constexpr double kPi = std::numbers::pi;

ComponentAnalysis figuresAt(const CameraGraph& graph, const Rotations& rotations) {
  return analyse(graph, rotations, certify(graph, rotations)).components.at(0);
}

/// Y with camera k's rows replaced by those of a random feasible point: S = B Z (Zᵀ B Z)^(−½) · c, with c
/// ≤ 1.
detail::Vectors withFeasibleBlock(const detail::Vectors& y, std::size_t k, double spread, Random& random) {
  detail::Vectors z(y.rows(), 3);
  for (std::size_t r = 0; r < y.rows(); ++r) {
    for (std::size_t c = 0; c < 3; ++c) z[r][c] = (r == 3 * k + c ? 1 : 0) + spread * random.normal();
  }
  const detail::Vectors image = detail::combination(y, z);
  const auto [values, vectors] = detail::denseEigenpairs(detail::innerProducts(z, image));
  detail::Vectors root(3, 3);
  for (int e = 0; e < 27; ++e)
    root[e / 9][e / 3 % 3] += vectors[e / 9][e % 3] * vectors[e / 3 % 3][e % 3] / std::sqrt(values[e % 3]);
  const detail::Vectors block = detail::combination(image, root);
  detail::Vectors other = y;
  for (std::size_t r = 0; r < y.rows(); ++r) {
    for (std::size_t c = 0; c < 3 && r / 3 != k; ++c) other[r][3 * k + c] = other[3 * k + c][r] = block[r][c];
  }
  return other;
}

double relaxedObjective(const CameraGraph& graph, const detail::Vectors& y) {
  double sum = 6 * graph.totalWeight();
  for (const Edge& e : graph.edges()) {
    for (int k = 0; k < 9; ++k)
      sum -= 2 * e.weight * e.i_from_j.matrix()[k] * y[3 * e.i + k / 3][3 * e.j + k % 3];
  }
  return sum;
}

double leastEigenvalue(const detail::Vectors& y) {
  std::vector<double> entries;
  for (std::size_t r = 0; r < y.rows(); ++r) entries.insert(entries.end(), y[r], y[r] + y.rows());
  return denseEigenvalues(entries)[0];
}

}  // namespace

class PaperValuesTest : public QObject {
  Q_OBJECT

 private slots:
  void theTriangleAllowsSixtyDegrees() {
    const ComponentAnalysis figures = figuresAt(completeGraph(3), Rotations(3));
    VERIFY_NEAR(toDegrees(figures.alpha_max_rad), 60, 1e-9);
    VERIFY_NEAR(toDegrees(figures.alpha_sharp_rad), 60, 1e-9);
    const StationaryCycle inside = cycleWithResidual(3, toRadians(59.9));
    QCOMPARE(certify(inside.graph, inside.rotations).proof, std::optional(Proof::AlphaMax));
    const StationaryCycle outside = cycleWithResidual(3, toRadians(60.1));
    QCOMPARE(certify(outside.graph, outside.rotations).status, Status::NotCertified);
  }

  void completeGraphsFallTowardTheLimit() {
    double last_deg = 61;
    for (const std::size_t cameras : {3, 4, 10, 60, 600}) {
      const ComponentAnalysis figures = figuresAt(completeGraph(cameras), Rotations(cameras));
      VERIFY_NEAR(figures.connectivity.fiedler, cameras, 1e-8);
      QVERIFY(toDegrees(figures.alpha_max_rad) < last_deg && figures.alpha_sharp_rad > kPi / 4);
      last_deg = toDegrees(figures.alpha_max_rad);
    }
    VERIFY_NEAR(last_deg, 42.97, 0.05);
    VERIFY_NEAR(alphaMaxRad(1e9, 1e9 - 1), 2 * std::asin((std::sqrt(3) - 1) / 2), 1e-8);
    VERIFY_NEAR(toDegrees(alphaMaxRad(1e9, 1e9 - 1)), 42.9, 0.05);
  }

  void cycleEigenvaluesFollowTheFormula() {
    for (const int n : {5, 12, 200}) {
      for (const double share : {0.1, 0.3, 0.9, 1.2}) {
        const double alpha = share * kPi / n;
        const StationaryCycle cycle = cycleWithResidual(n, alpha);
        const Spectrum spectrum = certificateSpectrum(cycle.graph, cycle.rotations, 9);
        // Each comes twice. The formula's two and the Laplacian's own are the six next to the gauge's three.
        for (const double sign : {-1.0, 0.0, 1.0}) {
          if (sign > 0 && share > 0.5) continue;  // then a second harmonic lies below it
          const double expected = 4 * std::sin(kPi / n + sign * alpha) * std::sin(kPi / n);
          const auto matches = [&](double value) {
            return std::abs(value - expected) < 1e-6 * std::abs(expected);
          };
          QCOMPARE(std::ranges::count_if(spectrum.eigenvalues, matches), 2);
        }
        VERIFY_NEAR(spectrum.critical_eigenvalue / (4 * std::sin(kPi / n - alpha) * std::sin(kPi / n)), 1,
                    1e-6);
        const ComponentAnalysis figures = figuresAt(cycle.graph, cycle.rotations);
        VERIFY_NEAR(figures.alpha_sharp_rad, kPi / n, 1e-9);
        VERIFY_NEAR(figures.cycle_bound_rad.value(), kPi / n, 1e-15);
        const Certificate certificate = certify(cycle.graph, cycle.rotations);
        QCOMPARE(certificate.status == Status::Certified, share < 1);
        if (share == 0.9) QCOMPARE(certificate.proof, std::optional(Proof::CycleBound));
      }
    }
  }

  void multipliersAndSpectrumMatchDenseOnesAnywhere() {
    Random random(4);
    for (const std::size_t cameras : {2, 6, 40, 90}) {
      const CameraGraph graph =
          sampleGraph(random, {.cameras = cameras, .extra_edges = 3 * cameras, .weight_spread = 10});
      for (const Rotations& at : {sampleRotations(random, cameras), solve(graph).world_from_camera}) {
        const std::vector<Matrix3> blocks = multipliers(graph, at);
        const std::vector<Matrix3> expected_blocks = denseMultipliers(graph, at);
        for (std::size_t k = 0; k < 9 * cameras; ++k)
          VERIFY_NEAR(blocks[k / 9][k % 9], expected_blocks[k / 9][k % 9], 1e-11);
        const Spectrum spectrum = certificateSpectrum(graph, at, 6);
        const std::vector<double> expected = denseCertificateEigenvalues(graph, at);
        for (int k = 0; k < 6; ++k)
          VERIFY_NEAR(spectrum.eigenvalues[k], expected[k], 1e-5 * std::abs(expected[k]) + 1e-10);
        const double cost = denseCost(graph, at);
        VERIFY_NEAR(spectrum.lower_bound, std::max(0.0, cost + 3.0 * cameras * std::min(expected[0], 0.0)),
                    1e-4 * cost);
      }
    }
  }

  void lemmaFiveOneBeatsSampledFeasiblePoints() {
    Random random(5);
    const detail::Interrupt never;
    detail::Workspace workspace(
        sampleGraph(random, {.cameras = 6, .extra_edges = 8, .noise_rad = 0.6, .weight_spread = 5}), {},
        never);
    detail::GramMatrix y(workspace);
    for (int update = 0; update < 12; ++update) {
      const CameraIndex k = update % 6;
      const detail::Vectors before = y.entries();
      y.updateBlock(k);
      QVERIFY(leastEigenvalue(y.entries()) > -1e-12);
      const double best = relaxedObjective(workspace.graph(), y.entries());
      VERIFY_NEAR(y.objective(), best, 1e-11);
      for (int sample = 0; sample < 150; ++sample) {
        // Far and wide from the old Y, and close around the new one.
        const detail::Vectors other = sample % 2 == 0 ? withFeasibleBlock(before, k, 1, random)
                                                      : withFeasibleBlock(y.entries(), k, 0.01, random);
        QVERIFY(leastEigenvalue(other) > -1e-9);
        QVERIFY(relaxedObjective(workspace.graph(), other) >= best - 1e-10);
      }
    }
  }

  void theBlockObjectiveNeverRisesAndYFallsToRankThree() {
    Random random(6);
    for (const CameraGraph& graph :
         {cycleWithResidual(20, 0.1).graph, sampleGraph(random, {.cameras = 25, .extra_edges = 40})}) {
      std::vector<double> objectives;
      std::vector<double> leading;
      const Solution solution = solve(graph, {.solver = "bcd"}, [&](const Iterate& iterate) {
        objectives.push_back(iterate.objective());
        leading = iterate.gramEigenvalues(4);
      });
      QCOMPARE(solution.certificate.status, Status::Certified);
      VERIFY_NEAR(objectives.front(), 6 * graph.totalWeight(), 1e-9);
      QVERIFY(objectives.size() > 5);
      for (std::size_t k = 1; k < objectives.size(); ++k) QVERIFY(objectives[k] <= objectives[k - 1] + 1e-12);
      VERIFY_NEAR(leading[2] / graph.cameraCount(), 1, 1e-2);
      VERIFY_NEAR(leading[3] / graph.cameraCount(), 0, 1e-2);
    }
  }
};

ROTASCOPE_TEST(PaperValuesTest);

}  // namespace rotascope::test

#include "paper_values_test.moc"
