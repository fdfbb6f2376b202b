// The verdict on poses that were found elsewhere, or earlier.
// See docs/poses.md, "The proof".
#include <algorithm>
#include <utility>

#include "rotascope/graph/checks.h"
#include "rotascope/poses/pose_descent.h"
#include "rotascope/poses/pose_dual.h"
#include "rotascope/solvers/detail/pose_run.h"
#include "rotascope/solvers/solve.h"

namespace rotascope {
namespace detail {
namespace {

/// The bound comes from the minimum next to the poses, where it is sharpest.
void certifyAtNearestMinimum(PoseProblem& problem, PosePoint point, Verdict& verdict) {
  if (verdict.certified()) return;
  descendPoses(problem, point, {});
  Doubt doubt = Doubt::ProofTooLarge;
  if (problem.workspace().canFactor(4)) {
    doubt = PoseDual(problem).proveAt(point, verdict).value_or(Doubt::Rounding);
    if (point.cost - verdict.lowerBound() > verdict.tolerance()) {
      PoseDual shifted(problem);
      shifted.fitTo(framesOf(point.rotations, shifted.frameRows()));
      shifted.factorWithLeastShift();
      verdict.addProvenBound(shifted.provenBound(), Proof::Cholesky);
    }
  }
  verdict.setDoubt(verdict.cost() - point.cost > verdict.tolerance() / 2 ? Doubt::NotStationary : doubt);
}

/// Poses may fit a planar graph in any plane. Turns them into its own, and returns whether they then lie in
/// it.
bool level(Rotations& rotations, Positions& positions) {
  // What rounding leaves of a file's digits.
  constexpr double kFlatRad = 1e-7;
  turnFirstToIdentity(rotations, positions);
  bool is_flat = true;
  for (Rotation& rotation : rotations) {
    is_flat &= std::hypot(rotation.x, rotation.y) < kFlatRad;
    rotation = Rotation::fromAxisAngle({0, 0, 2 * std::atan2(rotation.z, rotation.w)});
  }
  const Vector3 first = positions[0];
  for (Vector3& position : positions) {
    position = position - first;
    is_flat &= std::abs(std::exchange(position.z, 0)) <= kFlatRad * norm(position);
  }
  return is_flat;
}

}  // namespace
}  // namespace detail

PoseGraph solvedPoseGraph(const PoseGraph& poses, const std::optional<RobustResult>& robust,
                          std::vector<EdgeIndex>* kept) {
  PoseGraph solved = poses;
  solved.edges.clear();
  solved.file_rotations.clear();
  std::vector<Edge> edges;
  for (EdgeIndex e = 0; e < poses.edges.size(); ++e) {
    if (robust && std::ranges::binary_search(robust->rejected_edges, e)) continue;
    Edge& edge = edges.emplace_back(poses.graph.edges()[e]);
    PoseEdge& step = solved.edges.emplace_back(poses.edges[e]);
    if (!poses.file_rotations.empty()) solved.file_rotations.push_back(poses.file_rotations[e]);
    if (kept != nullptr) kept->push_back(e);
    if (!robust || e >= robust->weighted_graph.edgeCount()) continue;
    const double weight = robust->weighted_graph.edges()[e].weight;
    step.translation_weight *= weight / std::exchange(edge.weight, weight);
  }
  solved.graph =
      CameraGraph(std::vector(poses.graph.ids().begin(), poses.graph.ids().end()), std::move(edges));
  return solved;
}

Solution certifyPoses(const PoseGraph& poses, std::span<const Rotation> world_from_camera,
                      std::span<const Vector3> positions, const std::stop_token& stop,
                      const FactorLimits& limits) {
  checkPoseGraph(poses);
  Solution solution{detail::checkedRotations(poses.graph, world_from_camera)};
  if (!positions.empty()) detail::requireOnePerCamera(poses.graph, positions.size());
  if (!std::ranges::all_of(positions,
                           [](const Vector3& position) { return std::isfinite(dot(position, position)); }))
    throw std::invalid_argument("a camera's position is not finite");
  SolvedPoses& solved = solution.poses.emplace(SolvedPoses{Positions(positions.begin(), positions.end())});
  solved.positions.resize(poses.graph.cameraCount());
  const detail::Interrupt interrupt(stop);
  std::vector<detail::Verdict> verdicts;
  for (const Component& component : splitComponents(poses.graph)) {
    detail::PoseProblem problem(poses, component, limits, interrupt);
    Rotations rotations = component.gather(solution.world_from_camera);
    Positions own = positions.empty() ? problem.chained(rotations) : component.gatherPositions(positions);
    detail::Verdict& verdict = verdicts.emplace_back(problem.scale(), problem.costAt(rotations, own));
    try {
      detail::requireFactors(problem, false);
      if (positions.empty()) {
        own = problem.at(rotations, own).positions;
        verdict.setCost(problem.costAt(rotations, own));
      }
      Positions near = own;
      if (poses.planar && !detail::level(rotations, near))
        throw SolverRefusal(
            "the graph is planar, but these poses leave the plane: judge their rotations alone");
      detail::certifyAtNearestMinimum(problem, problem.at(std::move(rotations), std::move(near)), verdict);
    } catch (const Cancelled&) {
      verdict.setDoubt(Doubt::Interrupted);
    }
    for (std::size_t k = 0; k < own.size(); ++k) solved.positions[component.cameras[k]] = own[k];
  }
  solution.certificate = detail::Verdict::combine(verdicts);
  solved.chi2 = chi2Of(poses, solution.world_from_camera, solved.positions);
  solution.seconds = interrupt.workSeconds();
  return solution;
}

}  // namespace rotascope
