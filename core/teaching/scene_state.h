#pragma once

#include <memory>
#include <optional>
#include <stop_token>
#include <vector>

#include "rotascope/linalg/vectors.h"
#include "rotascope/scene/settings.h"
#include "rotascope/teaching/scene_spec.h"

namespace rotascope::teaching {

/// Dense, by rows.
using Matrix = detail::Vectors;

/// An eigenvalue of Y counts toward its rank above this share of the largest.
constexpr double kRankThreshold = 1e-3;

/// The scene that a SceneSpec describes, and its solve.
struct SolvedScene {
  /// The solver's state after one iteration.
  struct RecordedIterate {
    Rotations rotations;
    double objective = 0;
    int rank = 3;
    /// Over this iteration and those before it.
    double best_cost = 0;
    double best_bound = 0;
  };

  /// Connected.
  std::shared_ptr<const Scene> scene;
  SolveSettings settings;
  Solution solution;
  /// Those before the solution. Recorded only where the SceneSpec names an iteration.
  std::vector<RecordedIterate> iterates;
};

/// One scene as a step shows it.
struct SceneState {
  /// A camera turns a unit vector of the world toward the fourth dimension, by an angle.
  struct Tilt {
    Vector3 direction;
    double angle_rad = 0;
  };

  double x = 0;
  std::shared_ptr<const Scene> scene;
  SolveSettings settings;
  /// The rotations on show, in the gauge in which to draw them, and the verdict on exactly those.
  Solution solution;
  /// These differ from the rotations' own cost and rank where the rotations are rounded from a relaxation.
  double objective = 0;
  int rank = 3;
  double best_cost = 0;
  /// What earlier iterations have proven.
  double best_bound = 0;
  /// Where the scene's solve is certified.
  std::optional<double> optimum;
  /// Algorithm 1's Y, and the same before its last update.
  std::optional<Matrix> gram;
  std::optional<Matrix> gram_before;
  /// The camera whose block of Y or of Λ was set last.
  std::optional<CameraIndex> updated_block;
  /// Λ_i for each camera. Empty for those of the rotations on show.
  std::vector<Matrix3> chosen_multipliers;
  /// How each camera of a level scene escapes. Empty for other scenes.
  std::vector<Tilt> tilts;

  /// The graph that the verdict speaks of.
  const CameraGraph& graph() const { return solution.solvedGraph(scene->graph); }
  const Rotations& rotations() const { return solution.world_from_camera; }
};

// These throw std::invalid_argument, InputError, SolverRefusal and Cancelled.

/// The graph, before any rotations.
Scene makeScene(const SceneSpec& spec, const std::stop_token& stop);

SolvedScene solveScene(const SceneSpec& spec, const std::stop_token& stop);

/// `solved_scene` must come from a SceneSpec that differs from this one at most in what follows the solve.
SceneState sceneStateOf(const SceneSpec& spec, const SolvedScene& solved_scene, const std::stop_token& stop);

inline Rotation aboutVertical(double angle_deg) {
  return Rotation::fromAxisAngle({0, 0, toRadians(angle_deg)});
}

}  // namespace rotascope::teaching
