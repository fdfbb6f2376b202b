// The certificate of whole poses, against dense computations in long double.
#include "rotascope/geometry/random.h"
#include "rotascope/poses/pose_descent.h"
#include "rotascope/poses/pose_rounding.h"
#include "rotascope/solvers/solve.h"
#include "tests/core/poses/pose_oracle.h"
#include "tests/support/harness.h"

namespace rotascope::test {

class PoseProofTest : public QObject {
  Q_OBJECT

  static std::vector<PoseRecipe> recipes() {
    std::vector<PoseRecipe> all;
    for (const bool planar : {false, true}) {
      for (const double noise : {0.0, 1e-9, 1e-6, 1e-3, 0.05}) {
        for (const double decades : {0, 4, 8, 16}) {
          for (const double radius : {0.01, 3.0, 1000.0})
            all.push_back({.seed = all.size() + 1,
                           .planar = planar,
                           .cameras = 7,
                           .chords = static_cast<int>(all.size() % 5),
                           .noise = noise,
                           .decades = decades,
                           .radius = radius});
        }
      }
    }
    return all;
  }

  static Rotations wound(Rotations rotations) {
    for (std::size_t k = 0; k < rotations.size(); ++k)
      rotations[k] = Rotation::fromAxisAngle({0, 0, toRadians(360) * k / rotations.size()}) * rotations[k];
    return rotations;
  }

  /// Whatever the status, no poses that the oracle finds may be cheaper than the bound.
  static bool isSound(const PoseSample& sample, const Solution& solution) {
    const Certificate& certificate = solution.certificate;
    const Positions& positions = solution.poses.value().positions;
    const Exact best = std::min(exactLocalMinimum(sample.poses, sample.rotations, sample.positions),
                                exactLocalMinimum(sample.poses, solution.world_from_camera, positions));
    const Exact cost = exactPoseCost(sample.poses, solution.world_from_camera, positions);
    return certificate.lower_bound <= best &&
           (certificate.status != Status::Certified || cost - best <= certificate.tolerance);
  }

 private slots:
  void noBoundExceedsTheOptimum() {
    for (const PoseRecipe& recipe : recipes()) {
      const PoseSample sample(recipe);
      const QByteArray seed = QByteArray::number(qulonglong{recipe.seed});
      const Solution solution = solvePoses(sample.poses, {.check_data = false});
      QVERIFY2(isSound(sample, solution), seed);
      if (recipe.decades <= 4 && recipe.radius < 10)
        QVERIFY2(solution.certificate.status == Status::Certified, seed);
      QVERIFY2(isSound(sample, solvePoses(sample.poses, {.start = Start::Given,
                                                         .start_rotations = wound(sample.rotations),
                                                         .check_data = false})),
               seed);
      QVERIFY2(isSound(sample, certifyPoses(sample.poses, sample.rotations, sample.positions)), seed);
      QVERIFY2(isSound(sample, certifyPoses(sample.poses, wound(sample.rotations), {})), seed);
    }
  }

  void theVerdictIsThatOfTheDenseDual() {
    int gaps = 0;
    int proofs = 0;
    for (std::uint64_t seed = 1; seed <= 40; ++seed) {
      const PoseSample sample(
          {.seed = seed, .planar = seed % 2 == 0, .cameras = 8, .chords = 8, .noise = 0.025 * seed});
      const Solution solution = solvePoses(sample.poses, {.check_data = false});
      const Certificate& certificate = solution.certificate;
      const Exact dense_gap = certificate.cost - exactDualBound(sample.poses, solution.world_from_camera);
      QCOMPARE(certificate.status == Status::Certified, dense_gap <= certificate.tolerance);
      QVERIFY(certificate.status != Status::NotCertified && isSound(sample, solution));
      ++(certificate.status == Status::Certified ? proofs : gaps);
    }
    QVERIFY(gaps >= 5 && proofs >= 10);
  }

  void theStaircaseLeavesAWoundMinimum() {
    for (const bool planar : {false, true}) {
      const PoseSample sample({.planar = planar, .cameras = 24, .chords = 0, .noise = 0.005, .radius = 0.5});
      const detail::Interrupt never;
      detail::PoseProblem problem(sample.poses, splitComponents(sample.poses.graph)[0], {}, never);
      detail::PosePoint stuck = problem.fitted(wound(sample.rotations));
      detail::descendPoses(problem, stuck, {});
      const Exact optimum = exactLocalMinimum(sample.poses, sample.rotations, sample.positions);
      QVERIFY(stuck.cost > 100 * optimum);
      QVERIFY(certifyPoses(sample.poses, stuck.rotations, stuck.positions).certificate.doubt ==
              Doubt::NegativeEigenvalue);

      const Solution solution =
          solvePoses(sample.poses, {.start = Start::Given, .start_rotations = stuck.rotations});
      QVERIFY(solution.certificate.status == Status::Certified && solution.staircase_rank > 3);
      VERIFY_NEAR(solution.certificate.cost, optimum, 1e-6 * optimum);
      for (const Rotation& rotation : solution.world_from_camera)
        QVERIFY(!planar || (rotation.x == 0 && rotation.y == 0));
    }
  }

  void aResultJustAboveTheToleranceFails() {
    for (const bool planar : {false, true}) {
      const PoseSample sample({.planar = planar, .cameras = 30, .chords = 10});
      const Solution best = solvePoses(sample.poses);
      const double degree = std::ranges::count_if(
          sample.poses.graph.edges(), [](const Edge& edge) { return edge.i == 5 || edge.j == 5; });
      for (const double excess : {0.5e-6, 2e-6, 5e-4}) {
        Positions moved = best.poses.value().positions;
        moved[5].x += std::sqrt(excess * best.certificate.cost / degree);
        const Certificate certificate = certifyPoses(sample.poses, best.world_from_camera, moved).certificate;
        VERIFY_NEAR(certificate.cost / best.certificate.cost - 1, excess, 1e-3 * excess);
        QCOMPARE(certificate.status == Status::Certified, excess < 1e-6);
      }
    }
  }

  void eachRoundingErrorIsWithinItsAllowance() {
    for (const PoseRecipe& recipe : recipes()) {
      PoseSample sample(recipe);
      // Far from the origin, where positions have few digits left for their differences.
      for (Vector3& position : sample.positions) position.x += recipe.seed % 2 == 0 ? 0 : 50 * recipe.radius;
      const detail::Interrupt never;
      detail::PoseProblem problem(sample.poses, splitComponents(sample.poses.graph)[0], {}, never);
      const detail::PoseMatrix matrix(problem);
      const int d = matrix.frameRows();
      const detail::Vectors rows = matrix.rowsOf(sample.rotations, sample.positions);
      const detail::CostAndGradient product = matrix.times(rows);
      const Exact cost = exactPoseCost(sample.poses, sample.rotations, sample.positions);
      QVERIFY(detail::leastPoseCost(problem.scale(), product.cost) <= cost);
      const detail::CostRange range =
          detail::costRange(problem.scale(), problem.costAt(sample.rotations, sample.positions));
      QVERIFY(range.least <= cost && cost <= range.most);

      std::vector<Matrix3> multipliers(sample.rotations.size());
      detail::Vectors on_frames = matrix.framePart(product.gradient);
      detail::projectToTangent(matrix.framePart(rows), on_frames, multipliers, d);
      ExactMatrix dual = exactPoseMatrix(sample.poses);
      std::vector<double> scales;
      ExactMatrix gradient(dual.rows(), d);
      for (int row = 0; row < dual.rows(); ++row) {
        scales.push_back(1 / std::sqrt(matrix.degrees()[row / 4][row % 4 < d ? 0 : 1]));
        for (int c = 0; c < d; ++c) {
          if (row % 4 < d) dual(row, row / 4 * 4 + c) -= multipliers[row / 4][3 * (row % 4) + c];
          gradient(row, c) = row % 4 < d ? on_frames[row / 4 * d + row % 4][c] : product.gradient[row][c];
        }
      }
      const ExactMatrix scale =
          Eigen::Map<Eigen::VectorXd>(scales.data(), dual.rows()).cast<Exact>().asDiagonal();
      gradient -= dual * exactPoseRows(recipe.planar, sample.rotations, sample.positions);
      QVERIFY((scale * gradient).norm() <= detail::poseGradientError(problem, product.cost));

      ExactMatrix error = scale * dual * scale;
      const detail::BlockMatrix<4> scaled = matrix.scaled(multipliers, scales);
      const auto block = [](const std::array<double, 16>& values) {
        return ExactMatrix(Eigen::Map<const Eigen::Matrix4d>(values.data()).transpose().cast<Exact>());
      };
      for (int k = 0; k < recipe.cameras; ++k) error.block(4 * k, 4 * k, 4, 4) -= block(scaled.diagonal[k]);
      for (std::size_t e = 0; const Edge& edge : sample.poses.graph.edges()) {
        error.block(4 * edge.i, 4 * edge.j, 4, 4) -= block(scaled.couplings[e]);
        error.block(4 * edge.j, 4 * edge.i, 4, 4) -= block(scaled.couplings[e++]).transpose();
      }
      // The Frobenius norm is at least the 2-norm.
      QVERIFY(error.norm() <= detail::poseMatrixError(matrix, multipliers));
    }
  }

  void aStopReturnsPosesWithTheirTrueCost() {
    const PoseSample sample({.cameras = 40, .chords = 10, .noise = 0.1});
    for (const int steps : {0, 1, 2}) {
      std::stop_source stop;
      const Solution solution = solvePoses(
          sample.poses, {.refine = true},
          [&](const Iterate& step) {
            if (step.index() == steps) stop.request_stop();
          },
          stop.get_token());
      QVERIFY(solution.ending == Ending::Stopped && solution.certificate.doubt == Doubt::Interrupted &&
              !solution.poses.value().refinement);
      VERIFY_NEAR(solution.certificate.cost,
                  exactPoseCost(sample.poses, solution.world_from_camera, solution.poses.value().positions),
                  1e-10);
    }
    const Solution late = solvePoses(sample.poses, {.time_limit_seconds = 0});
    QVERIFY(late.ending == Ending::TimeLimit && late.certificate.status == Status::NotCertified);
    VERIFY_NEAR(late.certificate.cost,
                exactPoseCost(sample.poses, late.world_from_camera, late.poses.value().positions), 1e-10);
  }

  void edgesThatLackAPartCountForTheRest() {
    PoseSample sample({.cameras = 8, .chords = 3});
    std::vector edges(sample.poses.graph.edges().begin(), sample.poses.graph.edges().end());
    edges.back().weight = CameraGraph::kMinWeight;
    edges.back().i_from_j = Random(1).rotation();
    sample.poses.graph = CameraGraph(8, edges);
    sample.poses.position_only_edges = 1;
    // No translation is left at camera 7.
    for (std::size_t e = 0; e < edges.size(); ++e) {
      if (edges[e].i == 7 || edges[e].j == 7) sample.poses.edges[e].translation_weight = 0;
    }
    const Solution solution = solvePoses(sample.poses);
    QVERIFY(solution.certificate.status == Status::Certified);
    VERIFY_NEAR(solution.certificate.cost,
                exactLocalMinimum(sample.poses, sample.rotations, sample.positions), 1e-9);
  }
};

ROTASCOPE_TEST(PoseProofTest);

}  // namespace rotascope::test

#include "pose_proof_test.moc"
