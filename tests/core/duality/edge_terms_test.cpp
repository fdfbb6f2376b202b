#include "rotascope/duality/edge_terms.h"

#include "rotascope/duality/cost_and_gradient.h"
#include "rotascope/geometry/eigen.h"
#include "rotascope/solvers/gram_matrix.h"
#include "tests/support/dense_oracle.h"
#include "tests/support/harness.h"
#include "tests/support/sample_graphs.h"

namespace rotascope::test {

/// The definitions against the paper's formulas, and each tuned kernel against the definitions.
class EdgeTermsTest : public QObject {
  Q_OBJECT

  Random random_{1};
  CameraGraph graph_ = sampleGraph(random_, {.cameras = 9, .extra_edges = 30, .weight_spread = 10});
  Rotations rotations_ = sampleRotations(random_, 9);
  detail::Interrupt never_;
  detail::Workspace workspace_{graph_, {}, never_};

  double definedCost(const Rotations& at) const {
    double sum = 0;
    for (const Edge& edge : graph_.edges()) sum += detail::edgeCost(edge, at);
    return sum;
  }

 private slots:
  void theDefinitionsAreThePapers() {
    VERIFY_NEAR(definedCost(rotations_), denseCost(graph_, rotations_), 1e-11);
    for (const Edge& edge : graph_.edges()) {
      const Eigen::Matrix3d product = toEigen(rotations_[edge.i]) * toEigen(detail::edgeBlock(edge)) *
                                      toEigen(rotations_[edge.j]).transpose();
      VERIFY_NEAR(6 * edge.weight + 2 * product.trace(), detail::edgeCost(edge, rotations_), 1e-12);
    }
  }

  void everyKernelGivesTheDefinedCost() {
    const double cost = definedCost(rotations_);
    const detail::Frames frames = detail::framesOf(rotations_);
    VERIFY_NEAR(chordalCost(graph_, rotations_), cost, 1e-11);
    VERIFY_NEAR(detail::costAndGradientAt(graph_, rotations_).cost, cost, 1e-11);
    VERIFY_NEAR(detail::relaxedCost(graph_, frames), cost, 1e-11);
    VERIFY_NEAR(detail::DualMatrix(workspace_, frames).value(), cost, 1e-11);

    // Halfway between RᵀR and I, where every edge costs 6w.
    detail::GramMatrix y(workspace_);
    y.blendWith(rotations_);
    VERIFY_NEAR(y.objective(), (cost + 6 * graph_.totalWeight()) / 2, 1e-11);
    VERIFY_NEAR(y.dual().value(), y.objective(), 1e-11);
  }

  void theGradientIsThatOfTheDefinedCost() {
    constexpr double kStepRad = 1e-5;
    const detail::Vectors gradient = detail::costAndGradientAt(graph_, rotations_).gradient;
    for (std::size_t camera = 0; camera < rotations_.size(); ++camera) {
      const Vector3 axis = random_.direction();
      const auto cost_after = [&](double turn_rad) {
        Rotations turned = rotations_;
        turned[camera] = Rotation::fromAxisAngle(turn_rad * axis) * turned[camera];
        return definedCost(turned);
      };
      VERIFY_NEAR(dot(axis, {gradient[camera][0], gradient[camera][1], gradient[camera][2]}),
                  (cost_after(kStepRad) - cost_after(-kStepRad)) / (2 * kStepRad), 1e-6);
    }
  }
};

ROTASCOPE_TEST(EdgeTermsTest);

}  // namespace rotascope::test

#include "edge_terms_test.moc"
