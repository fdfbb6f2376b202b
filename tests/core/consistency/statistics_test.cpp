#include <Eigen/Dense>
#include <numeric>

#include "rotascope/duality/residuals.h"
#include "rotascope/graph/edge_sets.h"
#include "rotascope/laplacian/resistance.h"
#include "rotascope/solvers/solve.h"
#include "rotascope/synth/generators.h"
#include "tests/support/harness.h"
#include "tests/support/sample_graphs.h"

namespace rotascope::test {

class StatisticsTest : public QObject {
  Q_OBJECT

  /// L⁺ = (L + 11ᵀ/n)⁻¹ − 11ᵀ/n.
  static Eigen::MatrixXd pseudoInverse(const CameraGraph& graph) {
    const auto size = static_cast<Eigen::Index>(graph.cameraCount());
    const Eigen::MatrixXd mean = Eigen::MatrixXd::Constant(size, size, 1.0 / size);
    Eigen::MatrixXd matrix = mean;
    for (const Edge& edge : graph.edges()) {
      matrix(edge.i, edge.i) += edge.weight;
      matrix(edge.j, edge.j) += edge.weight;
      matrix(edge.i, edge.j) -= edge.weight;
      matrix(edge.j, edge.i) -= edge.weight;
    }
    return matrix.inverse() - mean;
  }

  static double resistance(const Eigen::MatrixXd& inverse, CameraIndex i, CameraIndex j) {
    return inverse(i, i) + inverse(j, j) - 2 * inverse(i, j);
  }

 private slots:
  void selectedInversionGivesThePseudoInverse() {
    Random random(1);
    // From a tree to a factor with several full panels.
    for (const auto& [cameras, extra_edges] :
         {std::pair(2, 1), {30, 0}, {30, 5}, {200, 150}, {200, 1500}, {130, 6000}}) {
      const CameraGraph graph =
          sampleGraph(random, {std::size_t(cameras), std::size_t(extra_edges), 0.01, 0, 100});
      const detail::Interrupt interrupt;
      detail::Workspace workspace(graph, {}, interrupt);
      const detail::Resistances found = detail::exactResistances(workspace);
      const Eigen::MatrixXd inverse = pseudoInverse(graph);
      for (std::size_t e = 0; const Edge& edge : graph.edges()) {
        VERIFY_NEAR(found.redundancies[e++], 1 - edge.weight * resistance(inverse, edge.i, edge.j), 1e-9);
      }
      for (int camera = 0; camera < cameras; ++camera)
        VERIFY_NEAR(found.camera_variances[camera], inverse(camera, camera), 1e-9);
      VERIFY_NEAR(std::accumulate(found.redundancies.begin(), found.redundancies.end(), 0.0), extra_edges,
                  1e-7);
    }
  }

  void projectionsStandInWhereNoFactorFits() {
    Random random(2);
    const CameraGraph graph = sampleGraph(random, {.cameras = 150, .extra_edges = 200, .weight_spread = 10});
    const detail::Interrupt interrupt;
    detail::Workspace workspace(graph, {.max_bytes = 0}, interrupt);
    const detail::Resistances found = detail::resistancesOf(workspace);
    const Eigen::MatrixXd inverse = pseudoInverse(graph);
    double error_sum = 0;
    std::vector<std::pair<CameraIndex, CameraIndex>> pairs;
    for (std::size_t e = 0; const Edge& edge : graph.edges()) {
      const double exact = 1 - edge.weight * resistance(inverse, edge.i, edge.j);
      if (exact < 1e-9) VERIFY_NEAR(found.redundancies[e], 0, 1e-4);
      error_sum += std::abs(found.redundancies[e++] - exact);
      pairs.emplace_back(edge.i, (edge.i + 70) % 150);
    }
    QVERIFY(error_sum < 0.1 * graph.edgeCount());
    VERIFY_NEAR(
        std::accumulate(found.camera_variances.begin(), found.camera_variances.end(), 0.0) / inverse.trace(),
        1, 0.15);

    const std::vector<double> many = detail::resistancesBetween(workspace, pairs);
    double ratio_sum = 0;
    for (std::size_t k = 0; k < pairs.size(); ++k)
      ratio_sum += many[k] / resistance(inverse, pairs[k].first, pairs[k].second);
    VERIFY_NEAR(ratio_sum / pairs.size(), 1, 0.15);
    VERIFY_NEAR(detail::resistancesBetween(workspace, std::span(pairs).first(3))[2],
                resistance(inverse, pairs[2].first, pairs[2].second), 1e-6);
  }

  void aMissIsTheResidualAfterSolvingWithoutTheEdge() {
    Random random(3);
    const CameraGraph graph =
        sampleGraph(random, {.cameras = 25, .extra_edges = 15, .noise_rad = 0.002, .weight_spread = 3});
    const Consistency check = solve(graph).consistency.value();
    QCOMPARE(check.status, ConsistencyStatus::Consistent);
    std::size_t bridges = 0;
    for (EdgeIndex e = 0; e < graph.edgeCount(); ++e) {
      EdgeMask others(graph.edgeCount(), 1);
      others[e] = 0;
      if (CameraGroups(graph, others).sizeOf(0) < graph.cameraCount()) {
        ++bridges;
        QCOMPARE(check.redundancies[e], 0.0);
        QVERIFY(std::ranges::binary_search(check.unchecked_edges, e));
        continue;
      }
      const Rotations without = solve(subgraph(graph, others)).world_from_camera;
      VERIFY_NEAR(check.misses_rad[e], residualRotation(graph.edges()[e], without).angleRad(), 3e-5);
    }
    QVERIFY(bridges > 0);
    QCOMPARE(check.unchecked_edges.size(), bridges);
  }

  void theNoiseAndTheUncertaintiesAreThoseOfTheGenerator() {
    const double paper_noise_rad = toRadians(1);
    double squared_errors = 0;
    double variances = 0;
    for (std::uint64_t seed = 1; seed <= 30; ++seed) {
      const Scene scene = synthesize({"grid", 100, paper_noise_rad, {}, 0, seed});
      const Solution solution = solve(scene.graph);
      // The paper's angle is shared between three axes.
      VERIFY_NEAR(solution.consistency.value().noise_rad.value() * std::sqrt(3) / paper_noise_rad, 1, 0.25);
      std::vector<Vector3> errors;
      Vector3 mean;
      const Rotation gauge = scene.reference_rotations[0].value() * solution.world_from_camera[0].inverse();
      for (std::size_t k = 0; k < 100; ++k) {
        errors.push_back(
            (gauge * solution.world_from_camera[k] * scene.reference_rotations[k].value().inverse())
                .axisAngleRad());
        mean += 0.01 * errors.back();
      }
      for (const Vector3& error : errors) squared_errors += dot(error - mean, error - mean) / 3;
      for (const double deviation : solution.consistency.value().camera_uncertainties_rad)
        variances += deviation * deviation;
    }
    VERIFY_NEAR(squared_errors / variances, 1, 0.15);
  }

  void theFiguresDoNotDependOnTheUnitOfTheWeights() {
    Random random(4);
    const CameraGraph graph = sampleGraph(
        random,
        {.cameras = 30, .extra_edges = 150, .noise_rad = 0.01, .outlier_share = 0.1, .weight_spread = 4});
    const Consistency plain = checkConsistency(graph);
    QVERIFY(!plain.suspect_edges.empty());
    for (const double unit : {1e-60, 1e60}) {
      std::vector<double> weights;
      for (const Edge& edge : graph.edges()) weights.push_back(unit * edge.weight);
      const Consistency scaled = checkConsistency(graph.withWeights(weights));
      QCOMPARE(scaled.suspect_edges.size(), plain.suspect_edges.size());
      VERIFY_NEAR(scaled.noise_rad.value() / plain.noise_rad.value(), 1, 1e-3);
      VERIFY_NEAR(scaled.camera_uncertainties_rad[7] / plain.camera_uncertainties_rad[7], 1, 1e-3);
    }
  }
};

ROTASCOPE_TEST(StatisticsTest);

}  // namespace rotascope::test

#include "statistics_test.moc"
