#include "rotascope/teaching/scene_state.h"

#include <algorithm>

#include "rotascope/duality/residuals.h"
#include "rotascope/geometry/eigen.h"
#include "rotascope/geometry/random.h"
#include "rotascope/scene/alignment.h"
#include "rotascope/solvers/gram_matrix.h"
#include "rotascope/solvers/rounding.h"
#include "rotascope/teaching/matrices.h"

namespace rotascope::teaching {
namespace {

/// Later iterations are not recorded, so that a slow solver cannot fill the memory.
constexpr std::size_t kMostIterates = 2000;

int numericalRank(const std::vector<double>& eigenvalues) {
  const double least = kRankThreshold * std::ranges::max(eigenvalues);
  return static_cast<int>(
      std::ranges::count_if(eigenvalues, [least](double value) { return value > least; }));
}

Rotations startOf(const SceneSpec& spec, const Scene& scene) {
  Rotations start = completeRotations(scene.graph, scene.reference_rotations);
  const double whole_turn_deg =
      360 * (spec.loops.value_or(1) - 1) + spec.twist.value_or(0) * spec.spread.value_or(0) / 100;
  Random random(static_cast<std::uint64_t>(spec.random.value_or(spec.seed.value_or(1))));
  for (std::size_t k = 0; k < start.size(); ++k) {
    const Rotation wound =
        aboutVertical(whole_turn_deg * static_cast<double>(k) / static_cast<double>(start.size()));
    start[k] = spec.random ? random.rotation() : wound * start[k];
    if (spec.nudge)
      start[k] = Rotation::fromAxisAngle(toRadians(*spec.nudge) * random.direction()) * start[k];
  }
  return start;
}

/// Wound rotations fit the truth equally badly in every gauge, so there the first camera is held still.
Rotations inLessonFrame(const SceneSpec& spec, const Scene& scene, Rotations rotations) {
  if (!spec.loops) return inSceneFrame(scene, rotations);
  const Rotation gauge =
      completeRotations(scene.graph, scene.reference_rotations)[0] * rotations[0].inverse();
  for (Rotation& rotation : rotations) rotation = gauge * rotation;
  return rotations;
}

void recordIterate(const Iterate& iterate, const CameraGraph& graph,
                   std::vector<SolvedScene::RecordedIterate>& iterates) {
  if (iterates.size() == kMostIterates) return;
  SolvedScene::RecordedIterate recorded{iterate.rotations(), iterate.objective(),
                                        numericalRank(iterate.gramEigenvalues(std::min(iterate.rank(), 12)))};
  recorded.best_cost = chordalCost(graph, recorded.rotations);
  recorded.best_bound = iterate.spectrum(4).lower_bound;
  if (!iterates.empty()) {
    recorded.best_cost = std::min(recorded.best_cost, iterates.back().best_cost);
    recorded.best_bound = std::max(recorded.best_bound, iterates.back().best_bound);
  }
  iterates.push_back(std::move(recorded));
}

void judgeAs(SceneState& shown, Rotations rotations, const std::stop_token& stop) {
  shown.solution.certificate = certify(shown.graph(), rotations, stop);
  shown.solution.world_from_camera = std::move(rotations);
  shown.objective = shown.best_cost = shown.solution.certificate.cost;
  shown.rank = 3;
}

/// Algorithm 1 from Y = I, with the cameras in turn.
void showBlocks(SceneState& shown, std::size_t count, const std::stop_token& stop) {
  requireDenseSize(shown.graph());
  const detail::Interrupt interrupt(stop);
  detail::Workspace workspace(shown.graph(), {}, interrupt);
  detail::GramMatrix y(workspace);
  for (std::size_t update = 0; update < count; ++update) {
    interrupt.check();
    const auto camera = static_cast<CameraIndex>(update % workspace.cameraCount());
    if (update + 1 == count) shown.gram_before = y.entries();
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
void showEscape(SceneState& shown, double angle_rad, bool level, const std::stop_token& stop) {
  const Rotations& rotations = shown.rotations();
  const std::vector<Vector3> critical =
      certificateSpectrum(shown.graph(), rotations, 4, stop).critical_vector;
  const double longest = norm(std::ranges::max(critical, {}, [](const Vector3& v) { return norm(v); }));
  detail::Frames frames(3 * rotations.size(), 4);
  for (std::size_t camera = 0; camera < rotations.size(); ++camera) {
    const Eigen::Vector3d part = toEigen(critical[camera]);
    const Eigen::Vector3d direction = part.normalized();
    const double tilt_rad = angle_rad * part.norm() / longest;
    if (level) shown.tilts.push_back({toVector3(direction), tilt_rad});
    const Eigen::Matrix3d camera_from_world = toEigen(rotations[camera]).transpose();
    const Eigen::Vector3d along = camera_from_world * direction;
    Eigen::Matrix<double, 3, 4> frame;
    frame << camera_from_world + (std::cos(tilt_rad) - 1) * along * direction.transpose(),
        std::sin(tilt_rad) * along;
    for (int row = 0; row < 3; ++row) Eigen::RowVector4d::Map(frames[3 * camera + row]) = frame.row(row);
  }
  shown.objective = detail::relaxedCost(shown.graph(), frames);
  shown.rank = numericalRank(detail::PrincipalFrames(frames).eigenvalues);
}

/// The first cameras keep the multipliers of the rotations on show, the others get a multiple of I, and all
/// are then shifted.
void chooseMultipliers(SceneState& shown, const SceneSpec& spec) {
  requireDenseSize(shown.graph());
  std::vector<Matrix3> blocks = multipliers(shown.graph(), shown.rotations());
  const auto all = static_cast<double>(blocks.size());
  const auto fitted =
      static_cast<CameraIndex>(std::min(spec.fitted.value_or(spec.multiplier ? 0 : all), all));
  for (CameraIndex camera = 0; camera < blocks.size(); ++camera) {
    Eigen::Matrix3d block = toEigen(blocks[camera]);
    if (camera >= fitted) block = spec.multiplier.value_or(0) * Eigen::Matrix3d::Identity();
    blocks[camera] = toMatrix3(block + spec.shift.value_or(0) * Eigen::Matrix3d::Identity());
  }
  if (spec.fitted && fitted > 0) shown.updated_block = fitted - 1;
  shown.chosen_multipliers = std::move(blocks);
}

}  // namespace

SolvedScene solveScene(const SceneSpec& spec, const std::stop_token& stop) {
  SolvedScene solved_scene{std::make_shared<const Scene>(makeScene(spec, stop))};
  const Scene& scene = *solved_scene.scene;
  Rotations start = startOf(spec, scene);
  if (spec.solver == "none" || spec.blocks) {
    solved_scene.solution = {start, certify(scene.graph, start, stop)};
    solved_scene.solution.consistency = checkConsistency(scene.graph, edgeEvidence(scene), {}, stop);
    throwIfStopped(stop);
    return solved_scene;
  }
  solved_scene.settings = {
      .solver = spec.solver, .robust = spec.robust == 1, .robust_scale_from_data = false};
  SolveOptions options = solveOptions(scene, solved_scene.settings);
  options.start = Start::Given;
  options.start_rotations = std::move(start);
  Observer observer;
  if (spec.iteration)
    observer = [&](const Iterate& iterate) { recordIterate(iterate, scene.graph, solved_scene.iterates); };
  solved_scene.solution = solve(scene.graph, options, observer, stop);
  throwIfStopped(stop);
  // The solution takes the last iteration's place, unless that is the start.
  if (solved_scene.iterates.size() > 1) solved_scene.iterates.pop_back();
  Rotations& solved = solved_scene.solution.world_from_camera;
  solved = inLessonFrame(spec, scene, solved);
  return solved_scene;
}

SceneState sceneStateOf(const SceneSpec& spec, const SolvedScene& solved_scene, const std::stop_token& stop) {
  const Certificate& ending = solved_scene.solution.certificate;
  SceneState shown{
      .scene = solved_scene.scene, .settings = solved_scene.settings, .solution = solved_scene.solution};
  shown.objective = shown.best_cost = ending.cost;
  shown.rank = ending.relaxation_rank.value_or(3);
  if (ending.status == Status::Certified) shown.optimum = ending.cost;
  if (spec.blocks) showBlocks(shown, static_cast<std::size_t>(*spec.blocks), stop);
  if (const auto index = static_cast<std::size_t>(spec.iteration.value_or(kMostIterates));
      index < solved_scene.iterates.size()) {
    const SolvedScene::RecordedIterate& recorded = solved_scene.iterates[index];
    // The check of a robust solve speaks of its final weights.
    if (shown.solution.robust) shown.solution.consistency.reset();
    shown.solution.robust.reset();
    judgeAs(shown, inLessonFrame(spec, *shown.scene, recorded.rotations), stop);
    shown.objective = recorded.objective;
    shown.rank = recorded.rank;
    shown.best_cost = recorded.best_cost;
    shown.best_bound = recorded.best_bound;
  }
  if (spec.turn || spec.turn_all) {
    Rotations turned = shown.rotations();
    turned[0] = aboutVertical(spec.turn.value_or(0)) * turned[0];
    for (Rotation& rotation : turned) rotation = aboutVertical(spec.turn_all.value_or(0)) * rotation;
    judgeAs(shown, std::move(turned), stop);
  }
  if (spec.escape) showEscape(shown, toRadians(*spec.escape), spec.level == 1, stop);
  if (spec.multiplier || spec.fitted || spec.shift) chooseMultipliers(shown, spec);
  throwIfStopped(stop);
  return shown;
}

}  // namespace rotascope::teaching
