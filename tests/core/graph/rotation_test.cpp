#include "rotascope/geometry/rotation.h"

#include "rotascope/geometry/random.h"
#include "tests/support/harness.h"

namespace rotascope::test {

class RotationTest : public QObject {
  Q_OBJECT

 private slots:
  void aQuarterTurnAboutZTakesXToY() {
    const Rotation turn = Rotation::fromAxisAngle({0, 0, toRadians(90)});
    VERIFY_NEAR(norm(turn * Vector3{1, 0, 0} - Vector3{0, 1, 0}), 0, 1e-15);
    const Matrix3 expected{0, -1, 0, 1, 0, 0, 0, 0, 1};
    for (int k = 0; k < 9; ++k) VERIFY_NEAR(turn.matrix()[k], expected[k], 1e-15);
    const Rotation then_about_x = Rotation::fromAxisAngle({toRadians(90), 0, 0}) * turn;
    VERIFY_NEAR(norm(then_about_x * Vector3{1, 0, 0} - Vector3{0, 0, 1}), 0, 1e-15);
  }

  void anglesKeepTheirDigitsAtBothEnds() {
    for (const double angle_rad : {1e-12, 1e-6, 1.0, std::numbers::pi - 1e-9}) {
      const Vector3 turn = angle_rad * Vector3{0.6, 0, -0.8};
      const Rotation r = Rotation::fromAxisAngle(turn);
      VERIFY_NEAR(r.angleRad(), angle_rad, 1e-15 * angle_rad);
      VERIFY_NEAR(norm(Rotation{-r.w, -r.x, -r.y, -r.z}.axisAngleRad() - turn), 0, 1e-15 * angle_rad);
    }
  }

  void theNearestRotationUndoesAStretch() {
    Random random(1);
    for (const Vector3& stretch : {Vector3{1, 1 + 1e-6, 1 - 1e-6}, Vector3{5, 0.1, 2}, Vector3{3, 2, -1}}) {
      const Rotation r = random.rotation();
      Matrix3 m = r.matrix();
      for (int k = 0; k < 9; ++k) m[k] *= std::array{stretch.x, stretch.y, stretch.z}[k % 3];
      VERIFY_NEAR(angleBetweenRad(Rotation::nearestTo(m), r), 0, 1e-14);
    }
  }

  void noiseHasTheAskedDeviation() {
    Random random(2);
    double squares = 0;
    for (int k = 0; k < 20'000; ++k) squares += std::pow(random.noise(0.2).angleRad(), 2);
    VERIFY_NEAR(std::sqrt(squares / 20'000), 0.2, 0.004);
  }
};

ROTASCOPE_TEST(RotationTest);

}  // namespace rotascope::test

#include "rotation_test.moc"
