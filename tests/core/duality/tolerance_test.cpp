#include "rotascope/duality/tolerance.h"

#include "rotascope/duality/dual_matrix.h"
#include "rotascope/duality/stiff_edges.h"
#include "rotascope/duality/verdict.h"
#include "tests/support/extended_precision.h"
#include "tests/support/harness.h"
#include "tests/support/sample_graphs.h"

namespace rotascope::test {

namespace {

struct RoundingCase {
  CameraGraph graph;
  Rotations rotations;
};

Rotation turnAboutZ(double angle_rad) {
  return Rotation::fromAxisAngle({0, 0, angle_rad});
}

/// With a squared length this far from 1. A graph keeps up to 1e-15 as it is.
Rotation stretched(const Rotation& r, double excess) {
  const double scale = 1 + excess / 2;
  return {scale * r.w, scale * r.x, scale * r.y, scale * r.z};
}

Edge edgeWithResidual(const Rotations& at, const Rotation& residual, double weight = 1, double excess = 0) {
  return {0, 1, stretched((at[0].inverse() * residual * at[1]).normalized(), excess), weight};
}

/// Two cameras, with edges that each make one kind of rounding error as large as it gets.
std::vector<RoundingCase> roundingCases() {
  Random random(1);
  std::vector<RoundingCase> cases;
  for (int trial = 0; trial < 300; ++trial) {
    const Rotations at = sampleRotations(random, 2);
    // In the plane a residual that is not zero is often computed as zero.
    const Rotations planar{turnAboutZ(random.uniform(-3, 3)), turnAboutZ(random.uniform(-3, 3))};
    cases.push_back({{2, {edgeWithResidual(planar, {})}}, planar});
    const double excess = random.uniform(-9e-16, 9e-16);
    for (const double residual_rad : {0.0, 1e-8, 1.0}) {
      cases.push_back({{2, {edgeWithResidual(at, random.noise(residual_rad), 1, excess)}}, at});
    }
    // Torques that cancel as computed, but not exactly.
    const double lighter = 1 - 2 * excess;
    cases.push_back({{2,
                      {edgeWithResidual(at, turnAboutZ(1.57), lighter, excess),
                       edgeWithResidual(at, turnAboutZ(-1.57), 1, -excess)}},
                     at});
  }
  // Between two edges that cancel, many that are each too light to change a running sum.
  const Rotations at(2);
  std::vector<Edge> edges(45'000, edgeWithResidual(at, turnAboutZ(1), 3e-17));
  edges.front() = edgeWithResidual(at, turnAboutZ(1));
  edges.back() = edgeWithResidual(at, turnAboutZ(-1));
  cases.push_back({{2, std::move(edges)}, at});
  return cases;
}

using ExactBlock = Eigen::Matrix<Exact, 3, 3>;

ExactBlock widened(const Matrix3& by_rows) {
  return Eigen::Map<const Eigen::Matrix3d>(by_rows.data()).transpose().cast<Exact>();
}

}  // namespace

/// Each allowance for rounding has a case here that fails without it.
class ToleranceTest : public QObject {
  Q_OBJECT

  const std::vector<RoundingCase> cases_ = roundingCases();
  detail::Interrupt never_;

 private slots:
  void theToleranceFollowsTheRule() {
    const auto tolerance = [&](CameraGraph graph, double cost) {
      detail::Workspace workspace(std::move(graph), {}, never_);
      return detail::toleranceFor(cost, workspace);
    };
    VERIFY_NEAR(tolerance(completeGraph(5), 2), 2e-6 + 1e-10, 1e-20);
    // No camera is more than 500 edges from the first.
    VERIFY_NEAR(tolerance(cycleWithResidual(1000, 0).graph, 0), 1e-6 / 1000, 1e-20);
    // The light edge is the direct way to camera 2, but the way through camera 1 is shorter.
    VERIFY_NEAR(tolerance({3, {{0, 2, {}, 1e-9}, {0, 1, {}, 1e12}, {1, 2, {}, 4}}}, 0), 1e-6 / 0.5, 1e-16);
  }

  void theCostLiesInItsRange() {
    for (const auto& [graph, at] : cases_) {
      const detail::CostAndGradient computed = detail::costAndGradientAt(graph, at);
      const Exact exact = exactCost(graph, exactly(at));
      for (const detail::CostRange& range :
           {detail::costRange(graph, computed),
            detail::costRange({graph.edgeCount(), graph.totalWeight()}, computed.cost)}) {
        QVERIFY(range.least <= exact && exact <= range.most);
        QVERIFY(range.most - range.least <= 1e-10 * exact + 1e-12 * std::sqrt(exact) + 1e-27);
      }
      const detail::Workspace workspace(graph, {}, never_);
      QVERIFY(detail::LehmannBound(workspace, computed).lowerBound(1e300) <= exact);
    }
  }

  void anglesAreRoundedUp() {
    for (const auto& [graph, at] : cases_) {
      const Exact exact = exactResidual(graph.edges()[0], exactly(at)).vec().squaredNorm();
      const double computed = detail::halfSinesSquaredFromAbove(graph, at)[0];
      QVERIFY(exact <= computed && computed <= exact + 1e-14);
    }
  }

  void theGradientIsRoundedUp() {
    for (const auto& [graph, at] : cases_) {
      Eigen::Matrix<Exact, 3, 1> torque{0, 0, 0};
      for (const Edge& edge : graph.edges()) {
        const ExactRotation residual = exactResidual(edge, exactly(at));
        torque += 2 * edge.weight * residual.w() * residual.vec();
      }
      const detail::Workspace workspace(graph, {}, never_);
      const detail::LehmannBound bound(workspace, detail::costAndGradientAt(graph, at));
      QVERIFY(bound.numerator() >= 2 * 2 * torque.squaredNorm() / graph.degrees()[0]);
    }
  }

  void theSumOverTheCamerasIsRoundedUp() {
    // A path whose edges are all a quarter turn off, in turn to either side, so that |k_i| = d_i. After the
    // first edge each camera's term is too small to change the computed sum.
    constexpr CameraIndex kCameras = 100'000;
    std::vector<Edge> edges;
    Exact degree_sum = 0;
    for (CameraIndex k = 0; k + 1 < kCameras; ++k) {
      edges.push_back(
          {k, k + 1, Rotation::fromAxisAngle({toRadians(k % 2 == 0 ? 90 : -90), 0, 0}), k == 0 ? 1 : 1e-17});
      degree_sum += 2 * edges.back().weight;
    }
    const CameraGraph graph(kCameras, edges);
    const detail::Workspace workspace(graph, {}, never_);
    const detail::LehmannBound bound(workspace, detail::costAndGradientAt(graph, Rotations(kCameras)));
    QVERIFY(bound.numerator() >= 2 * degree_sum);
  }

  void aProvenEigenvalueAllowsForTheEntries() {
    for (const auto& [graph, at] : cases_) {
      detail::Workspace workspace(graph, {}, never_);
      const auto computed =
          detail::normalizedByDegree(graph, detail::DualMatrix(workspace, detail::framesOf(at)).matrix());
      std::array<ExactBlock, 3> errors{widened(computed.diagonal[0]), widened(computed.diagonal[1]),
                                       ExactBlock::Zero()};
      const ExactBlock second_from_first = (exactly(at[1]).conjugate() * exactly(at[0])).toRotationMatrix();
      for (std::size_t e = 0; const Edge& edge : graph.edges()) {
        const ExactBlock measured =
            exactly(edge.i_from_j).toRotationMatrix() * edge.weight / graph.degrees()[0];
        const ExactBlock first = measured * second_from_first;
        const ExactBlock second = second_from_first * measured;
        errors[0] -= (first + first.transpose()) / 2;
        errors[1] -= (second + second.transpose()) / 2;
        errors[2] += widened(computed.couplings[e++]) + measured;
      }
      const detail::LehmannBound bound(workspace, detail::costAndGradientAt(graph, at));
      QVERIFY(bound.provenEigenvalue(0, {}) <=
              -std::max(errors[0].norm(), errors[1].norm()) - errors[2].norm());
    }
  }

  void aProvenEigenvalueAllowsForTheFactorisation() {
    // (0, 1, −1) is the second eigenvector, and its eigenvalue is negative. The tiny first pivot can hide
    // that.
    constexpr double kSecondEigenvalue = -0x1p-20;
    detail::Workspace workspace(completeGraph(3), {}, never_);
    const detail::LehmannBound bound(workspace, detail::costAndGradientAt(workspace.graph(), Rotations(3)));
    auto factor = workspace.newFactor<1>();
    Random random(2);
    int let_through = 0;
    for (int trial = 0; trial < 200; ++trial) {
      detail::BlockMatrix<1> matrix(workspace.pattern());
      matrix.diagonal = {{random.uniform(1e-13, 1e-12)}, {0.5}, {0.5}};
      matrix.couplings = {{1}, {1}, {0.5 - kSecondEigenvalue}};
      if (!factor.factor(matrix, 0, detail::NegativePivots::AtMostOne, never_)) continue;
      ++let_through;
      QVERIFY(bound.provenEigenvalue(0, factor.backwardError()) <= kSecondEigenvalue);
    }
    QVERIFY(let_through > 0);
  }

  void theDualValueKeepsItsDigits() {
    const CameraGraph& graph = cases_.back().graph;
    Exact exact = 0;
    for (const Edge& edge : graph.edges()) exact += 6 * Exact{edge.weight};
    const detail::BlockMatrix<3> no_multipliers(Adjacency(graph).pattern());
    QVERIFY(std::abs(detail::dualValue(graph, no_multipliers) - exact) <=
            detail::leastShiftProofError(graph) / 5);
  }

  void aBoundFromAShiftStaysBelowTheOptimum() {
    // One edge, so the optimum is 0. Its matrix is diagonal and, as computed, a little shorter than a
    // rotation.
    const CameraGraph graph(2, {{0, 1, stretched({0, 0, 0, 1}, -9e-16)}});
    detail::BlockMatrix<3> matrix = detail::negatedMeasurements(graph, Adjacency(graph).pattern());
    for (const double shortfall : {0.0, 0x1p-30}) {
      // Adding shortfall · I makes this exactly semidefinite, whether as the shift or as the factorisation's
      // error.
      for (Matrix3& block : matrix.diagonal) {
        for (const int k : {0, 4, 8}) block[k] = std::abs(matrix.couplings[0][k]) - shortfall;
      }
      for (const double bound : {detail::boundFromShift(graph, matrix, shortfall, {}),
                                 detail::boundFromShift(graph, matrix, 0, {.absolute_sum = 6 * shortfall})}) {
        QVERIFY(-1e-12 < bound && bound <= 0);
      }
    }
  }

  void softeningAllowsForTheTorque() {
    Random random(3);
    for (int trial = 0; trial < 200; ++trial) {
      const Rotations at = sampleRotations(random, 3);
      detail::Workspace workspace({3, {edgeWithResidual(at, {}, 1e20), {1, 2, at[1].inverse() * at[2]}}}, {},
                                  never_);
      const detail::SoftenedGraph softened = detail::softenStiffEdges(workspace, at).value();
      QVERIFY(softened.graph.edges()[0].weight < 1e7 && softened.error < 1e-6);
      // The move that closes the stiff edge exactly.
      std::vector<ExactRotation> moved = exactly(at);
      moved[0] = moved[1] * exactly(workspace.graph().edges()[0].i_from_j).conjugate();
      const auto fall = [&](const CameraGraph& graph) {
        return exactCost(graph, exactly(at)) - exactCost(graph, moved);
      };
      QVERIFY(fall(workspace.graph()) <= fall(softened.graph) + softened.error);
    }
  }

  void aBoundFromSofteningAllowsForBothCosts() {
    for (const auto& [graph, at] : cases_) {
      const CameraGraph negligible(2, {{0, 1, {}, 1e-100}});
      const Exact cost = exactCost(graph, exactly(at));
      QVERIFY(detail::boundFromSoftened(graph, {negligible, 0}, at, 0) <= cost);
      QVERIFY(detail::boundFromSoftened(negligible, {graph, 0}, at, 0) <= 1e-99 - cost);
      QVERIFY(detail::boundFromSoftened(graph, {negligible, 1}, at, 0) <= cost - 1 + 1e-15);
    }
  }

  void aCostThatIsZeroOnlyAsComputedCertifiesNothing() {
    Random random(4);
    int computed_zero = 0;
    for (int trial = 0; trial < 200; ++trial) {
      const Rotations at{turnAboutZ(random.uniform(-3, 3)), turnAboutZ(random.uniform(-3, 3)), {}};
      detail::Workspace workspace({3, {edgeWithResidual(at, {}, 1e40), {2, 1, at[1]}}}, {}, never_);
      const detail::Verdict verdict(workspace, detail::costAndGradientAt(workspace.graph(), at).cost);
      if (exactCost(workspace.graph(), exactly(at)) <= verdict.tolerance()) continue;
      computed_zero += verdict.cost() <= verdict.tolerance();
      QVERIFY(!verdict.certified());
    }
    QVERIFY(computed_zero > 0);
  }
};

ROTASCOPE_TEST(ToleranceTest);

}  // namespace rotascope::test

#include "tolerance_test.moc"
