#include <rotascope/solvers/solve.h>

#include <cstdio>

int main() {
  using namespace rotascope;
  // Three cameras a third of a turn apart, with each turn measured 2° too large.
  const Rotation turn = Rotation::fromAxisAngle({0, 0, toRadians(122)});
  const CameraGraph graph(3, {{0, 1, turn}, {1, 2, turn}, {2, 0, turn}});

  const Solution solution = solve(graph);

  const Certificate& certificate = solution.certificate;
  std::printf("%s: cost %.6f, lower bound %.6f\n", nameOf(certificate.status).data(), certificate.cost,
              certificate.lower_bound);
  std::printf("camera 1 is turned by %.1f degrees\n", toDegrees(solution.world_from_camera[1].angleRad()));
  return certificate.status == Status::Certified ? 0 : 1;
}
