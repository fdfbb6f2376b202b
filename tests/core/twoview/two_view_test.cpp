#include <algorithm>
#include <numbers>

#include "rotascope/geometry/eigen.h"
#include "rotascope/geometry/random.h"
#include "rotascope/twoview/detail/epipolar.h"
#include "rotascope/twoview/lens.h"
#include "rotascope/twoview/relative_pose.h"
#include "tests/support/harness.h"

namespace rotascope::test {

class TwoViewTest : public QObject {
  Q_OBJECT

  struct Setting {
    double baseline = 1;
    /// Of the points about their distance of 5.
    double depth_spread = 2;
    double noise_rad = 5e-4;
    double outlier_share = 0;
    std::size_t points = 300;
  };

  static Vector3 unit(const Vector3& v) { return (1 / norm(v)) * v; }

  /// Two cameras that look at the same points from a random baseline apart.
  static std::pair<TwoViewProblem, RelativePose> views(const Setting& setting, std::uint64_t seed) {
    Random random(seed);
    const Rotation turn = Rotation::fromAxisAngle({0, 0, random.uniform(-3, 3)}) * random.noise(0.2);
    const Vector3 t = unit(Vector3{random.normal(), random.normal(), 0.2 * random.normal()});
    TwoViewProblem problem;
    for (std::size_t k = 0; k < setting.points; ++k) {
      const Vector3 point{random.uniform(-2, 2), random.uniform(-2, 2),
                          5 + setting.depth_spread * random.uniform(-1, 1)};
      const auto seen = [&](const Vector3& v) {
        return unit(unit(v) + setting.noise_rad * Vector3{random.normal(), random.normal(), random.normal()});
      };
      const Vector3 mismatch = random.uniform() < setting.outlier_share ? random.direction() : Vector3();
      problem.rays.push_back({seen(point), seen(turn * point + setting.baseline * t + mismatch)});
    }
    return {problem, {turn, t}};
  }

  /// The largest error over many pairs of views.
  static double worstErrorDeg(const Setting& setting) {
    double worst_rad = 0;
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
      const auto [problem, truth] = views(setting, seed);
      const std::optional<RelativePose> pose = estimateRelativePose(problem);
      worst_rad = std::max(worst_rad, pose ? angleBetweenRad(pose->second_from_first, truth.second_from_first)
                                           : std::numbers::pi);
    }
    return toDegrees(worst_rad);
  }

 private slots:
  void fivePointsHaveThePoseAmongTheirSolutions() {
    const auto [problem, truth] = views({.noise_rad = 0, .points = 5}, 1);
    double nearest = 1;
    for (const Matrix3& essential : twoview::solveFivePoints(std::span(problem.rays).first<5>())) {
      for (const RelativePose& pose : twoview::posesOf(essential)) {
        nearest = std::min(nearest, angleBetweenRad(pose.second_from_first, truth.second_from_first) +
                                        norm(pose.translation - truth.translation));
      }
    }
    VERIFY_NEAR(nearest, 0, 1e-8);
  }

  void exactRaysGiveTheExactPose() {
    VERIFY_NEAR(worstErrorDeg({.noise_rad = 0, .points = 10}), 0, 1e-6);
    const auto [problem, truth] = views({.noise_rad = 0}, 1);
    VERIFY_NEAR(norm(estimateRelativePose(problem).value_or(RelativePose()).translation - truth.translation),
                0, 1e-8);
  }

  void noise() { VERIFY_NEAR(worstErrorDeg({}), 0, 0.3); }
  void outliers() { VERIFY_NEAR(worstErrorDeg({.outlier_share = 0.4}), 0, 0.5); }
  void aPlane() { VERIFY_NEAR(worstErrorDeg({.depth_spread = 0}), 0, 1); }
  void aShortBaseline() { VERIFY_NEAR(worstErrorDeg({.baseline = 0.1}), 0, 0.3); }

  void pureRotation() {
    VERIFY_NEAR(worstErrorDeg({.baseline = 0}), 0, 0.1);
    VERIFY_NEAR(worstErrorDeg({.baseline = 0, .noise_rad = 0}), 0, 1e-6);
    QVERIFY(
        estimateRelativePose(views({.baseline = 0}, 1).first).value_or(RelativePose{{}, {1}}).translation ==
        Vector3());
  }

  void aKnownEssentialMatrixHelpsWhereSamplingFails() {
    for (std::uint64_t seed = 0; seed < 10; ++seed) {
      auto [problem, truth] = views({.outlier_share = 0.68, .points = 600}, seed);
      const auto [x, y, z] = truth.translation;
      problem.essentials = {
          toMatrix3(Eigen::Matrix3d{{0, -z, y}, {z, 0, -x}, {-y, x, 0}} * toEigen(truth.second_from_first))};
      const RelativePose pose = estimateRelativePose(problem).value_or(RelativePose());
      VERIFY_NEAR(toDegrees(angleBetweenRad(pose.second_from_first, truth.second_from_first)), 0, 0.5);
    }
  }

  void unrelatedRaysGiveNothing() {
    QVERIFY(!estimateRelativePose(views({.outlier_share = 1}, 1).first));
    QVERIFY(!estimateRelativePose(views({.points = 7}, 1).first));
  }

  /// The pixels are the ray (0.3, −0.2, 1) under each model's forward formula, as COLMAP defines it.
  void lensesUndoTheirProjections() {
    const double u = 0.3;
    const double v = -0.2;
    const double s = u * u + v * v;
    const double r = std::sqrt(s);
    const double theta = std::atan(r);
    const double t2 = theta * theta;
    using Offset = std::array<double, 2>;
    const auto scaled = [&](double factor) { return Offset{factor * u, factor * v}; };
    const auto tangential = [](Offset to, Offset at, double p1, double p2) {
      const auto [x, y] = at;
      return Offset{to[0] + 2 * p1 * x * y + p2 * (3 * x * x + y * y),
                    to[1] + 2 * p2 * x * y + p1 * (x * x + 3 * y * y)};
    };
    const Offset prism =
        tangential(scaled(theta / r * (1 + 0.1 * t2 + 0.3 * t2 * t2 * t2)), scaled(theta / r), 0.01, 0.02);
    const double bent = theta * (1 + 0.1 * t2 + 0.5 * std::pow(t2, 6));
    const Offset late_prism = tangential(scaled(bent / r), scaled(bent / r), 0.02, 0.01);
    const std::vector<std::tuple<const char*, std::vector<double>, Offset>> cases{
        {"SIMPLE_PINHOLE", {}, scaled(1)},
        {"PINHOLE", {}, scaled(1)},
        {"SIMPLE_RADIAL", {-0.2}, scaled(1 - 0.2 * s)},
        {"RADIAL", {-0.2, 0.1}, scaled(1 - 0.2 * s + 0.1 * s * s)},
        {"OPENCV",
         {-0.2, 0.1, 0.01, 0.02},
         tangential(scaled(1 - 0.2 * s + 0.1 * s * s), {u, v}, 0.01, 0.02)},
        {"OPENCV_FISHEYE", {0.1, 0, 0, 0.4}, scaled(theta / r * (1 + 0.1 * t2 + 0.4 * std::pow(t2, 4)))},
        {"FULL_OPENCV",
         {0.1, 0, 0, 0, 0.3, 0.4, 0, 0.6},
         scaled((1 + 0.1 * s + 0.3 * s * s * s) / (1 + 0.4 * s + 0.6 * s * s * s))},
        {"FOV", {0.9}, scaled(std::atan(2 * r * std::tan(0.45)) / (r * 0.9))},
        {"SIMPLE_RADIAL_FISHEYE", {0.1}, scaled(theta / r * (1 + 0.1 * t2))},
        {"RADIAL_FISHEYE", {0.1, 0.2}, scaled(theta / r * (1 + 0.1 * t2 + 0.2 * t2 * t2))},
        {"THIN_PRISM_FISHEYE",
         {0.1, 0, 0.01, 0.02, 0.3, 0, 0.03, 0.04},
         {prism[0] + 0.03 * t2, prism[1] + 0.04 * t2}},
        {"RAD_TAN_THIN_PRISM_FISHEYE",
         {0.1, 0, 0, 0, 0, 0.5, 0.01, 0.02, 0.03, 0, 0, 0.06},
         {late_prism[0] + 0.03 * bent * bent, late_prism[1] + 0.06 * std::pow(bent, 4)}},
        {"SIMPLE_DIVISION", {-0.2}, scaled(2 / (1 + std::sqrt(1 + 0.8 * s)))},
        {"DIVISION", {-0.2}, scaled(2 / (1 + std::sqrt(1 + 0.8 * s)))},
        {"SIMPLE_FISHEYE", {}, scaled(theta / r)},
        {"FISHEYE", {}, scaled(theta / r)},
        {"EUCM", {0.6, 1.1}, scaled(1 / (0.6 * std::sqrt(1.1 * s + 1) + 0.4))}};
    const auto error = [&](const Intrinsics& intrinsics, double x_px, double y_px) {
      const std::optional<Lens> lens = Lens::from(intrinsics);
      return lens ? norm(lens->ray(x_px, y_px).value_or(Vector3()) - unit({u, v, 1})) : 1;
    };
    for (std::size_t id = 0; id < cases.size(); ++id) {
      const auto& [name, extra, offset] = cases[id];
      QCOMPARE(lensModels()[id].name, name);
      const bool has_one_focal =
          QByteArray(name).startsWith("SIMPLE") || QByteArray(name).startsWith("RADIAL");
      Intrinsics intrinsics{
          name, 640, 480,
          has_one_focal ? std::vector<double>{500, 320, 240} : std::vector<double>{500, 600, 320, 240}};
      intrinsics.parameters.insert(intrinsics.parameters.end(), extra.begin(), extra.end());
      QVERIFY2(error(intrinsics, 320 + 500 * offset[0], 240 + (has_one_focal ? 500 : 600) * offset[1]) < 1e-9,
               name);
    }
    VERIFY_NEAR(
        error({"EQUIRECTANGULAR", 2000, 1000, {2000, 1000}}, 1000 + 1000 * std::atan(u) / std::numbers::pi,
              500 + 1000 * std::atan(v / std::hypot(u, 1)) / std::numbers::pi),
        0, 1e-9);
    QVERIFY(!Lens::from({"PINHOLE", 1, 1, {500, 320, 240}}) &&
            !Lens::from({"SIMPLE_PINHOLE", 1, 1, {0, 1, 1}}));
  }
};

ROTASCOPE_TEST(TwoViewTest);

}  // namespace rotascope::test

#include "two_view_test.moc"
