#include <rotascope/geometry/eigen.h>
#include <rotascope/geometry/rotation.h>
#include <rotascope/geometry/vector3.h>

#include "declarations.h"
#include "triangle.h"

namespace release_1_0 {

void checkGeometry() {
  using namespace rotascope;

  aggregate(member<double>(&Vector3::x, 0), member<double>(&Vector3::y, 0), member<double>(&Vector3::z, 0));
  method<Vector3&(const Vector3&)>(&Vector3::operator+=);
  method<Vector3&(const Vector3&)>(&Vector3::operator-=);
  function<double(const Vector3&, const Vector3&)>(dot);
  function<Vector3(const Vector3&, const Vector3&)>(cross);
  function<double(const Vector3&)>(norm);
  constexpr Vector3 kV{1, 2, 3};
  static_assert(kV + kV == 2 * kV && kV - 2 * kV == -kV && kV != Vector3{});
  static_assert(dot(kV, {0, 1, 0}) == 2 && cross({1, 0, 0}, {0, 1, 0}) == Vector3{0, 0, 1});
  check(norm({0, 3, 4}) == 5);

  function<double(double)>(toDegrees);
  function<double(double)>(toRadians);
  static_assert(toRadians(180) == std::numbers::pi && toDegrees(std::numbers::pi) == 180);
  static_assert(std::is_same_v<Matrix3, std::array<double, 9>>);
  static_assert(std::is_same_v<Rotations, std::vector<Rotation>>);
  static_assert(std::is_same_v<PartialRotations, std::vector<std::optional<Rotation>>>);

  aggregate(member<double>(&Rotation::w, 1), member<double>(&Rotation::x, 0), member<double>(&Rotation::y, 0),
            member<double>(&Rotation::z, 0));
  function<Rotation(const Vector3&)>(Rotation::fromAxisAngle);
  function<Rotation(const Matrix3&)>(Rotation::nearestTo);
  method<Rotation() const>(&Rotation::inverse);
  method<double() const>(&Rotation::squaredLength);
  method<Rotation() const>(&Rotation::normalized);
  method<double() const>(&Rotation::angleRad);
  method<Vector3() const>(&Rotation::axisAngleRad);
  method<Matrix3() const>(&Rotation::matrix);
  function<double(const Rotation&, const Rotation&)>(angleBetweenRad);
  // A third of a turn about (1, 1, 1), which takes x to y. Products are Hamilton's, and matrices go by rows.
  constexpr Rotation kThird{0.5, 0.5, 0.5, 0.5};
  static_assert(kThird * Vector3{1, 0, 0} == Vector3{0, 1, 0} && kThird.squaredLength() == 1);
  static_assert(kThird.matrix() == Matrix3{0, 0, 1, 1, 0, 0, 0, 1, 0});
  static_assert(kThird * kThird.inverse() == Rotation{} && kThird != Rotation{});
  static_assert(Rotation{0, 1, 0, 0} * Rotation{0, 0, 1, 0} == Rotation{0, 0, 0, 1});
  check(near(turnAboutZ(30).axisAngleRad().z, toRadians(30)) && near(kThird.angleRad(), toRadians(120)));

  function<Eigen::Vector3d(const Vector3&)>(toEigen);
  function<Eigen::Matrix3d(const Matrix3&)>(toEigen);
  function<Eigen::Matrix3d(const Rotation&)>(toEigen);
  function<Vector3(const Eigen::Vector3d&)>(toVector3);
  function<Matrix3(const Eigen::Matrix3d&)>(toMatrix3);
  function<Rotation(const Eigen::Matrix3d&)>(nearestRotation);
  check(toEigen(kThird)(1, 0) == 1 && toMatrix3(toEigen(kThird)) == kThird.matrix());
  check(toVector3(toEigen(kV)) == kV && near(angleBetweenRad(nearestRotation(toEigen(kThird)), kThird), 0));
}

}  // namespace release_1_0
