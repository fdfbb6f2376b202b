#include "rotascope/duality/verdict.h"
#include "rotascope/io/load.h"
#include "rotascope/solvers/solve.h"
#include "tests/support/extended_precision.h"
#include "tests/support/harness.h"
#include "tests/support/sample_graphs.h"

namespace rotascope::test {

namespace {

/// A loop of 100 rigid pairs, with the whole error at one light edge at first.
struct RigLoop {
  static constexpr std::size_t kPairs = 100;

  RigLoop(double rig_weight, double loop_error_rad) {
    Random random(1);
    odometry = sampleRotations(random, 2 * kPairs);
    std::vector<Edge> edges;
    for (CameraIndex i = 0; i < odometry.size(); ++i) {
      const auto j = static_cast<CameraIndex>((i + 1) % odometry.size());
      const Rotation error = Rotation::fromAxisAngle({0, 0, j == 0 ? loop_error_rad : 0});
      edges.push_back({i, j, odometry[i].inverse() * error * odometry[j], i % 2 == 0 ? rig_weight : 1});
    }
    graph = CameraGraph(odometry.size(), std::move(edges));
    // Both kinds of edge carry the same torque, and their angles add up to the error.
    double light_rad = loop_error_rad / kPairs;
    const auto rig_rad = [&] { return std::asin(std::sin(light_rad) / rig_weight); };
    for (int round = 0; round < 20; ++round) light_rad = loop_error_rad / kPairs - rig_rad();
    optimum = 8 * kPairs *
              (std::pow(std::sin(light_rad / 2), 2) + rig_weight * std::pow(std::sin(rig_rad() / 2), 2));
  }

  CameraGraph graph;
  Rotations odometry;
  double optimum = 0;
};

}  // namespace

/// Problems whose cost is tiny beside the sum of their weights.
class WideWeightsTest : public QObject {
  Q_OBJECT

 private slots:
  void aRigIsCertifiedAtItsOptimumOnly() {
    for (const double rig_weight : {1e3, 1e6, 1e9, 1e11, 1e13, 1e15, 1e18, 1e30, 1e100}) {
      const RigLoop rig(rig_weight, 1.5);
      QCOMPARE(certify(rig.graph, rig.odometry).status, Status::NotCertified);
      for (const char* solver : {"auto", "lm"}) {
        const Certificate certificate = solve(rig.graph, {.solver = solver}).certificate;
        QVERIFY(certificate.lower_bound <= rig.optimum && certificate.status != Status::DualityGap);
        if (certificate.status == Status::Certified)
          VERIFY_NEAR(certificate.cost, rig.optimum, 1.1e-6 * rig.optimum);
      }
      const Certificate certificate = solve(rig.graph).certificate;
      if (rig_weight <= 1e11) QCOMPARE(certificate.status, Status::Certified);
      if (certificate.status != Status::Certified)
        QCOMPARE(certificate.doubt, std::optional(Doubt::Rounding));
      if (rig_weight >= 1e30) QCOMPARE(certificate.status, Status::NotCertified);
    }
  }

  void aWoundRigIsUnwoundOrNotCertified() {
    for (const double rig_weight : {1e3, 1e6, 1e9, 1e12, 1e15}) {
      RigLoop rig(rig_weight, 1.5);
      // A stationary point that takes the error the other way around.
      for (std::size_t k = 0; k < rig.odometry.size(); ++k) {
        const double share = std::floor(k / 2.0) / RigLoop::kPairs;
        rig.odometry[k] =
            Rotation::fromAxisAngle({0, 0, (2 * std::numbers::pi - 1.5) * share}) * rig.odometry[k];
      }
      const Certificate wound = certify(rig.graph, rig.odometry);
      QVERIFY(wound.status == Status::NotCertified && wound.lower_bound <= rig.optimum &&
              wound.cost < 11 * rig.optimum);
      const Certificate solved =
          solve(rig.graph, {.start = Start::Given, .start_rotations = rig.odometry}).certificate;
      if (rig_weight <= 1e9) QCOMPARE(solved.status, Status::Certified);
      if (solved.status == Status::Certified) VERIFY_NEAR(solved.cost, rig.optimum, 1.1e-6 * rig.optimum);
    }
  }

  void theRigFileHasItsKnownOptimum() {
    const CameraGraph graph = weightedGraph(loadScene(inputFile("rig.csv")).scene, Weights::File);
    const Certificate certificate = solve(graph).certificate;
    QCOMPARE(certificate.status, Status::Certified);
    VERIFY_NEAR(certificate.cost, 0.0098696, 1e-7);
  }

  void noBoundExceedsAnExactCost() {
    Random random(1);
    int certified = 0;
    constexpr int kTrials = 400;
    for (int trial = 0; trial < kTrials; ++trial) {
      // Each edge is as precise as its weight says, so the light ones matter as much as the heavy ones.
      const CameraGraph clean = sampleGraph(random, {.cameras = 3 + random.below(12),
                                                     .extra_edges = 1 + random.below(12),
                                                     .noise_rad = 0,
                                                     .weight_spread = 1e15});
      std::vector<Edge> edges(clean.edges().begin(), clean.edges().end());
      for (Edge& edge : edges) edge.i_from_j = edge.i_from_j * random.noise(0.3 / std::sqrt(edge.weight));
      const CameraGraph graph(clean.cameraCount(), std::move(edges));
      const Solution solution = solve(graph, {.start = trial % 2 == 0 ? Start::Default : Start::Random});
      const Certificate& certificate = solution.certificate;
      const Exact cost = exactCost(graph, exactly(solution.world_from_camera));
      QVERIFY(certificate.lower_bound <=
              std::min(cost, exactCost(graph, exactly(solve(clean).world_from_camera))));
      if (certificate.status != Status::Certified) continue;
      QVERIFY(cost - certificate.lower_bound <= certificate.tolerance);
      ++certified;
    }
    QVERIFY(certified > 0.9 * kTrials);
  }

  void aLongWoundCycleIsNotWithinTheToleranceOfZero() {
    constexpr std::size_t kCameras = 3'000'000;
    std::vector<Edge> edges(kCameras);
    for (CameraIndex i = 0; i < kCameras; ++i) edges[i] = {i, static_cast<CameraIndex>((i + 1) % kCameras)};
    const detail::Interrupt never;
    detail::Workspace workspace({kCameras, std::move(edges)}, {}, never);
    const double wound_cost = 8 * kCameras * std::pow(std::sin(std::numbers::pi / kCameras), 2);
    QVERIFY(wound_cost < 1e-11 * kCameras && !detail::Verdict(workspace, wound_cost).certified());
  }

  void inertiaProvesWhatTheAnglesAndAShiftCannot() {
    Random random(2);
    for (int proven = 0; proven < 10;) {
      const CameraGraph noisy = sampleGraph(random, {.cameras = 12, .extra_edges = 14, .noise_rad = 0.6});
      const Certificate alone = solve(noisy).certificate;
      if (alone.proof != Proof::Cholesky) continue;
      // A long tail adds weight and resistance, but no cost.
      constexpr CameraIndex kCameras = 20'000;
      constexpr double kScale = 1e-5;
      std::vector<Edge> edges(noisy.edges().begin(), noisy.edges().end());
      for (Edge& edge : edges) edge.weight = kScale;
      for (CameraIndex i = 12; i < kCameras; ++i) edges.push_back({i - 1, i, random.rotation()});
      const CameraGraph graph(kCameras, std::move(edges));
      const Certificate certificate = solve(graph).certificate;
      QVERIFY(certificate.tolerance < 1e-13 * graph.totalWeight());
      QCOMPARE(certificate.proof, std::optional(Proof::Cholesky));
      QVERIFY(certificate.lower_bound <= kScale * alone.cost);
      ++proven;
    }
  }

  void aLightEdgeOfAnyAngleLeavesTheEdgeTest() {
    Random random(3);
    const CameraGraph clean = sampleGraph(random, {.cameras = 600, .extra_edges = 3000, .noise_rad = 0.02});
    const Rotations optimum = solve(clean).world_from_camera;
    for (const double weight : {1e-3, 1e-9, 1e-30}) {
      std::vector<Edge> edges(clean.edges().begin(), clean.edges().end());
      for (CameraIndex i = 0; i <= 180; ++i) {
        const Rotation error = Rotation::fromAxisAngle(toRadians(i) * random.direction());
        edges.push_back({i, i + 300, optimum[i].inverse() * error * optimum[i + 300], weight});
      }
      // And a camera that only such an edge holds.
      edges.push_back({5, 600, random.rotation(), weight});
      // Enough for an n × n factor only.
      const Solution solution = solve({601, std::move(edges)}, {.limits = {.max_flops = 5e7}});
      QCOMPARE(solution.certificate.proof, std::optional(Proof::EdgeTest));
    }
  }
};

ROTASCOPE_TEST(WideWeightsTest);

}  // namespace rotascope::test

#include "wide_weights_test.moc"
