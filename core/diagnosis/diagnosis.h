#pragma once

#include <optional>
#include <span>
#include <stop_token>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "rotascope/diagnosis/comparison.h"
#include "rotascope/duality/analysis.h"
#include "rotascope/edit/edits.h"
#include "rotascope/solvers/solve.h"

namespace rotascope {

/// Which case a result is.
enum class Situation {
  /// Certified, with every residual within α_max, or within π/n on a cycle.
  ProvenByTheorem,
  /// Certified, although the theorem's bound fails: the paper's Pumpkin.
  CautiousBound,
  /// Certified, but for a cost that includes suspect edges.
  Outliers,
  /// A robust solve, certified for its final weights.
  Reweighted,
  /// A local minimum by its Hessian, and rotations of lower cost were found.
  LocalMinimum,
  /// Stationary, but a saddle or a maximum.
  Saddle,
  DualityGap,
  /// A small step would lower the cost.
  NotStationary,
  /// Neither proven nor refuted.
  Undecided,
  /// Whole poses, certified. The theorem is about rotations alone.
  ProvenPoses,
};

/// Those up to CamerasInDoubt are about the data, and come before all others.
enum class FindingKind {
  InvertedEdges,
  Outliers,
  RejectedEdges,
  CamerasInDoubt,
  LowerCost,
  FileWeights,
  InconsistentTriangles,
  EdgesAboveBound,
  WeakCameras,
  Bottleneck,
  PairsToMeasure,
  Bridges,
  ArticulationCameras,
  Components,
  /// A result from elsewhere that is as good as the optimum.
  NearOptimum,
};

enum class Severity {
  /// The result is likely wrong, or not the optimum.
  Problem,
  /// Stands in the way of the theorem, or leaves something unchecked.
  Caution,
  Note,
};

/// Solve again in robust mode, with the scale from the data.
struct SolveRobustly {};
/// Solve again with `auto`, from the present rotations.
struct SolveGlobally {};
/// Solve again with Weights::File.
struct UseFileWeights {};

struct Remedy {
  /// For a button, as in "Disable edge 15–34".
  std::string label;
  /// An edit names cameras and edges of the diagnosed scene: see inBaseIndices().
  std::variant<Edit, SolveRobustly, SolveGlobally, UseFileWeights> action;
};

struct Finding {
  FindingKind kind = FindingKind::Components;
  Severity severity = Severity::Note;
  /// Plain text. The title is one line, and the detail a few sentences.
  std::string title;
  std::string detail;
  /// What the finding is about, worst first where there is an order.
  std::vector<CameraIndex> cameras;
  std::vector<EdgeIndex> edges;
  std::vector<Remedy> remedies;
  /// α_max after the change that the finding suggests, computed on the changed graph.
  std::optional<double> alpha_max_after_rad;
  /// Whether a trial solve after the first remedy was certified, with the theorem's bound holding.
  bool makes_theorem_hold = false;
};

struct Diagnosis {
  Situation situation = Situation::Undecided;
  std::string title;
  std::string detail;
  /// Most important first. For rotations never empty: every graph has a weakest cut.
  std::vector<Finding> findings;
};

/// Explains a solution of `graph`, which is the scene's graph under the chosen weights. `analysis` is that of
/// the solved graph. The work is bounded: large graphs get no suggestions and no trial solves. Only the
/// certificate says what is certified. Throws Cancelled.
Diagnosis diagnose(const Scene& scene, const CameraGraph& graph, const Solution& solution,
                   const Analysis& analysis, const std::stop_token& stop = {},
                   const Comparison* comparison = nullptr);

/// The findings that need no measurement: components, weak links, weak cameras, the weakest cut, and pairs
/// worth adding. `of_largest` is the connectivity of the graph's largest component. Throws Cancelled.
std::vector<Finding> diagnoseGraph(const Scene& scene, const CameraGraph& graph,
                                   const Connectivity& of_largest, const std::stop_token& stop = {});

/// The names used in JSON: "cautious_bound", "weak_cameras", "caution" and so on.
std::string_view nameOf(Situation situation);
std::string_view nameOf(FindingKind kind);
std::string_view nameOf(Severity severity);

}  // namespace rotascope
