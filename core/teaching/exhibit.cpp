#include "rotascope/teaching/exhibit.h"

#include <algorithm>

#include "rotascope/duality/residuals.h"
#include "rotascope/geometry/random.h"
#include "rotascope/scene/alignment.h"
#include "rotascope/solvers/gram_matrix.h"
#include "rotascope/solvers/rounding.h"
#include "rotascope/teaching/matrices.h"

namespace rotascope::teaching {
namespace {

/// Later iterations are not recorded, so that a slow solver cannot fill the memory.
constexpr std::size_t kMostMoments = 2000;

int numericalRank(const std::vector<double>& eigenvalues) {
  const double least = kRankThreshold * std::ranges::max(eigenvalues);
  return static_cast<int>(
      std::ranges::count_if(eigenvalues, [least](double value) { return value > least; }));
}

Rotations startOf(const Recipe& recipe, const Scene& scene) {
  Rotations start = completeRotations(scene.graph, scene.reference_rotations);
  const double whole_turn_deg =
      360 * (recipe.loops.value_or(1) - 1) + recipe.twist.value_or(0) * recipe.spread.value_or(0) / 100;
  Random random(static_cast<std::uint64_t>(recipe.random.value_or(recipe.seed.value_or(1))));
  for (std::size_t k = 0; k < start.size(); ++k) {
    const Rotation wound =
        aboutVertical(whole_turn_deg * static_cast<double>(k) / static_cast<double>(start.size()));
    start[k] = recipe.random ? random.rotation() : wound * start[k];
    if (recipe.nudge)
      start[k] = Rotation::fromAxisAngle(toRadians(*recipe.nudge) * random.direction()) * start[k];
  }
  return start;
}

/// Wound rotations fit the truth equally badly in every gauge, so there the first camera is held still.
Rotations inLessonFrame(const Recipe& recipe, const Scene& scene, Rotations rotations) {
  if (!recipe.loops) return inSceneFrame(scene, rotations);
  const Rotation gauge =
      completeRotations(scene.graph, scene.reference_rotations)[0] * rotations[0].inverse();
  for (Rotation& rotation : rotations) rotation = gauge * rotation;
  return rotations;
}

void recordMoment(const Iterate& iterate, const CameraGraph& graph,
                  std::vector<Performance::Moment>& moments) {
  if (moments.size() == kMostMoments) return;
  Performance::Moment moment{iterate.rotations(), iterate.objective(),
                             numericalRank(iterate.gramEigenvalues(std::min(iterate.rank(), 12)))};
  moment.best_cost = chordalCost(graph, moment.rotations);
  moment.best_bound = iterate.spectrum(4).lower_bound;
  if (!moments.empty()) {
    moment.best_cost = std::min(moment.best_cost, moments.back().best_cost);
    moment.best_bound = std::max(moment.best_bound, moments.back().best_bound);
  }
  moments.push_back(std::move(moment));
}

void judgeAs(Exhibit& shown, Rotations rotations, const std::stop_token& stop) {
  shown.solution.certificate = certify(shown.graph(), rotations, stop);
  shown.solution.world_from_camera = std::move(rotations);
  shown.objective = shown.best_cost = shown.solution.certificate.cost;
  shown.rank = 3;
}

/// Algorithm 1 from Y = I, with the cameras in turn.
void showBlocks(Exhibit& shown, std::size_t count, const std::stop_token& stop) {
  requireDenseSize(shown.graph());
  const detail::Interrupt interrupt(stop);
  detail::Workspace workspace(shown.graph(), {}, interrupt);
  detail::GramMatrix y(workspace);
  for (std::size_t update = 0; update < count; ++update) {
    interrupt.check();
    const auto camera = static_cast<CameraIndex>(update % workspace.cameraCount());
    y.updateBlock(camera);
    shown.updated_block = camera;
  }
  judgeAs(shown, inSceneFrame(*shown.scene, detail::roundToRotations(y.leadingFrames(3))), stop);
  shown.gram = y.entries();
  shown.objective = y.objective();
  shown.rank = numericalRank(eigenvaluesOf(y.entries()));
}

/// Tilts each camera's frame into a fourth dimension, in the plane of that and its part of the critical
/// eigenvector. The camera with the longest part tilts by the whole angle.
void showEscape(Exhibit& shown, double angle_rad, const std::stop_token& stop) {
  const Rotations& rotations = shown.rotations();
  const std::vector<Vector3> critical =
      certificateSpectrum(shown.graph(), rotations, 4, stop).critical_vector;
  const double longest = norm(std::ranges::max(critical, {}, [](const Vector3& v) { return norm(v); }));
  detail::Frames frames(3 * rotations.size(), 4);
  for (std::size_t row = 0; row < frames.rows(); ++row) {
    const Vector3& part = critical[row / 3];
    const Vector3 direction = 1 / std::max(norm(part), 1e-300) * part;
    const double tilt_rad = angle_rad * norm(part) / longest;
    const Matrix3 matrix = rotations[row / 3].matrix();
    const Vector3 axis{matrix[row % 3], matrix[3 + row % 3], matrix[6 + row % 3]};
    const double along = dot(axis, direction);
    const Vector3 kept = axis + (std::cos(tilt_rad) - 1) * along * direction;
    std::ranges::copy(std::array{kept.x, kept.y, kept.z, std::sin(tilt_rad) * along}, frames[row]);
  }
  shown.objective = detail::relaxedCost(shown.graph(), frames);
  shown.rank = numericalRank(detail::PrincipalFrames(frames).eigenvalues);
}

}  // namespace

Performance perform(const Recipe& recipe, const std::stop_token& stop) {
  Performance performance{std::make_shared<const Scene>(makeScene(recipe, stop))};
  const Scene& scene = *performance.scene;
  Rotations start = startOf(recipe, scene);
  if (recipe.solver == "none" || recipe.blocks) {
    performance.solution = {start, certify(scene.graph, start, stop)};
    throwIfStopped(stop);
    return performance;
  }
  performance.settings = {.solver = recipe.solver, .robust = recipe.robust == 1};
  SolveOptions options = solveOptions(scene, performance.settings);
  options.start = Start::Given;
  options.start_rotations = std::move(start);
  Observer observer;
  if (recipe.iteration)
    observer = [&](const Iterate& iterate) { recordMoment(iterate, scene.graph, performance.moments); };
  performance.solution = solve(scene.graph, options, observer, stop);
  throwIfStopped(stop);
  // The solution takes the last iteration's place, unless that is the start.
  if (performance.moments.size() > 1) performance.moments.pop_back();
  Rotations& solved = performance.solution.world_from_camera;
  solved = inLessonFrame(recipe, scene, solved);
  return performance;
}

Exhibit exhibit(const Recipe& recipe, const Performance& performance, const std::stop_token& stop) {
  const Certificate& ending = performance.solution.certificate;
  Exhibit shown{
      .scene = performance.scene, .settings = performance.settings, .solution = performance.solution};
  shown.objective = shown.best_cost = ending.cost;
  shown.rank = ending.relaxation_rank.value_or(3);
  if (recipe.blocks) showBlocks(shown, static_cast<std::size_t>(*recipe.blocks), stop);
  if (const auto index = static_cast<std::size_t>(recipe.iteration.value_or(kMostMoments));
      index < performance.moments.size()) {
    const Performance::Moment& moment = performance.moments[index];
    shown.solution.robust.reset();
    judgeAs(shown, inLessonFrame(recipe, *shown.scene, moment.rotations), stop);
    shown.objective = moment.objective;
    shown.rank = moment.rank;
    shown.best_cost = moment.best_cost;
    shown.best_bound = moment.best_bound;
  }
  if (recipe.turn || recipe.turn_all) {
    Rotations turned = shown.rotations();
    turned[0] = aboutVertical(recipe.turn.value_or(0)) * turned[0];
    for (Rotation& rotation : turned) rotation = aboutVertical(recipe.turn_all.value_or(0)) * rotation;
    judgeAs(shown, std::move(turned), stop);
  }
  if (recipe.escape) showEscape(shown, toRadians(*recipe.escape), stop);
  throwIfStopped(stop);
  return shown;
}

}  // namespace rotascope::teaching
