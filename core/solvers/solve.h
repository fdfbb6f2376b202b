// solve(): its options, its result and the list of solvers.
// See docs/theory.md, "The solvers".
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#include "rotascope/consistency/consistency.h"
#include "rotascope/duality/certificate.h"
#include "rotascope/poses/pose_graph.h"
#include "rotascope/solvers/iterate.h"

namespace rotascope {
namespace detail {
struct ComponentFactors;
}

enum class Start {
  /// Breadth first, each camera the mean of what its placed neighbours predict. For `bcd`, Y = I.
  Default,
  /// Linear least squares without the constraints, projected to SO(3).
  Chordal,
  /// Measurements chained along a breadth-first spanning tree.
  Tree,
  /// The paper's: a uniform axis, and an angle uniform in [0, 2π).
  Random,
  /// SolveOptions::start_rotations.
  Given,
};

struct RobustOptions {
  /// The Geman–McClure scale. An edge with this residual keeps a quarter of its weight; one beyond three
  /// times this keeps under 1% and counts as rejected.
  double scale_rad = toRadians(5);
  /// Ignore `scale_rad`, and reject the edges that the data's own noise makes suspect. This is the better
  /// choice for almost any graph, and the default of the command line and the window.
  bool scale_from_data = false;
};

struct SolveOptions {
  /// A name from solvers().
  std::string solver = "auto";
  Start start = Start::Default;
  /// One for each camera, with Start::Given.
  Rotations start_rotations;
  /// For random starts and randomised rounding. The same input and seed give the same output.
  std::uint64_t seed = 1;
  /// Search for the false edges, from the given start among others, and solve with their weights lowered.
  std::optional<RobustOptions> robust;
  std::optional<double> time_limit_seconds;
  FactorLimits limits;
  /// Helps to tell the false edges from the true ones.
  EdgeEvidence evidence;
  /// False leaves Solution::consistency empty, unless the solve is robust.
  bool check_data = true;
  /// Called on the solver's thread when the data are checked but the slow part of the solve is still to come,
  /// with the check of the components so far. A solve that has no slow part does not call it.
  std::function<void(const Consistency&)> on_data_checked;
  /// For solvePoses(): go on to the nearest minimum of χ².
  bool refine = false;
};

enum class Ending { Converged, IterationLimit, TimeLimit, Stopped };

struct RobustResult {
  /// The final weighted problem. This, not the robust problem, is what the certificate speaks of.
  CameraGraph weighted_graph;
  /// Ascending.
  std::vector<EdgeIndex> rejected_edges;
  /// The Geman–McClure scale of the largest component. Where it came from the data and the edges that remain
  /// keep their whole weights, a third of the miss at which an edge of median weight is rejected.
  double scale_rad = 0;
};

struct Solution {
  /// The best rotations found. Each component's first camera keeps the rotation that it started with, which
  /// is the identity unless the start was given or random.
  Rotations world_from_camera;
  Certificate certificate;
  Ending ending = Ending::Converged;
  int iterations = 0;
  /// The highest rank that the staircase reached; 3 where it was not needed.
  int staircase_rank = 3;
  /// From the graph in memory to the proven verdict.
  double seconds = 0;
  std::optional<RobustResult> robust;
  /// The orderings and Laplacian factors of the solve, for AnalysisOptions and other later steps. May be
  /// null, and may be reset to free their memory.
  std::shared_ptr<const detail::ComponentFactors> factors;
  /// Empty where a stop, the time limit or a lack of memory came first, or it was not asked for.
  std::optional<Consistency> consistency;
  /// For the check, beyond `seconds`. A robust solve counts it as its own.
  double check_seconds = 0;
  /// Set by solvePoses(). The certificate is then about the cost of whole poses.
  std::optional<SolvedPoses> poses;

  /// The graph that the certificate speaks of, given the one passed to solve().
  const CameraGraph& solvedGraph(const CameraGraph& input) const {
    return robust ? robust->weighted_graph : input;
  }
};

/// The chosen solver cannot take this graph. The message says why, and what to do instead.
class SolverRefusal : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct SolverInfo {
  std::string_view name;
  std::string_view title;
  std::string_view description;
};

/// Every solver, the default first.
std::span<const SolverInfo> solvers();
/// Throws std::invalid_argument, listing the names.
const SolverInfo& solverNamed(std::string_view name);

/// Solves each component and tries to certify it. A stop or the time limit returns the best rotations so far,
/// with whatever bound is proven. Throws SolverRefusal, or std::invalid_argument on bad options.
Solution solve(const CameraGraph& graph, const SolveOptions& options = {}, const Observer& observer = {},
               const std::stop_token& stop = {});

/// The same for whole poses. The options choose how the starting rotations are found, and the observer sees
/// the steps that follow. The edges of Solution::robust and Solution::consistency are those of
/// rotationGraphOf().
Solution solvePoses(const PoseGraph& poses, const SolveOptions& options = {}, const Observer& observer = {},
                    const std::stop_token& stop = {});

/// The graph that the certificate of solvePoses() speaks of: without the rejected edges, and with the others'
/// κ and τ lowered alike. `kept`, unless it is null, gets each edge's index in `poses`.
PoseGraph solvedPoseGraph(const PoseGraph& poses, const std::optional<RobustResult>& robust,
                          std::vector<EdgeIndex>* kept = nullptr);

/// Tries to certify poses without moving them. With no positions, takes those that fit the rotations best.
/// Fills in the rotations, the poses and the certificate. Throws as solvePoses() and certify() do.
Solution certifyPoses(const PoseGraph& poses, std::span<const Rotation> world_from_camera,
                      std::span<const Vector3> positions, const std::stop_token& stop = {},
                      const FactorLimits& limits = {});

/// The names on the command line: "default", "chordal", "tree", "random", "file".
std::string_view nameOf(Start start);
/// The names used in JSON: "converged", "iteration_limit", "time_limit", "stopped".
std::string_view nameOf(Ending ending);

}  // namespace rotascope
