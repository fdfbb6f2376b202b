#pragma once

#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "rotascope/diagnosis/diagnosis.h"
#include "rotascope/poses/pose_analysis.h"
#include "rotascope/scene/alignment.h"

namespace rotascope {

/// Where a scene came from.
struct Source {
  std::string file;
  /// A name from formats(), or empty.
  std::string format;
  double load_seconds = 0;
  std::vector<std::string> warnings;
};

/// All that is known of one solve, or of one set of given rotations.
struct Report {
  Source source;
  /// The scene's graph under the chosen weights.
  CameraGraph graph;
  SolveSettings settings;
  /// False where the rotations were judged without being moved. Then only the weights of `settings`, and only
  /// the rotations, certificate and seconds of `solution`, mean anything.
  bool solved = true;
  Solution solution;

  // Filled by explain(). Each may be empty.
  std::optional<ReferenceError> reference_error;
  std::optional<Analysis> analysis;
  std::optional<Diagnosis> diagnosis;
  double analysis_seconds = 0;
  double diagnosis_seconds = 0;
  /// These two are for whole poses, and the second only at a minimum.
  std::optional<PositionError> reference_position_error;
  std::optional<PoseAnalysis> pose_analysis;
  /// For a judged result that is not certified.
  std::optional<Comparison> comparison;
};

/// Sets the error against the reference, and the analysis. Throws Cancelled.
void addFigures(const Scene& scene, Report& report, const std::stop_token& stop = {});

/// Sets the diagnosis, and the comparison. Needs the figures. Throws Cancelled.
void addFindings(const Scene& scene, Report& report, const std::stop_token& stop = {});

enum class Depth { Figures, Findings };

/// Adds what explains the verdict. A stop, a lack of memory or the end of the time limit, which the solve has
/// used part of, leaves out what was not finished, with a warning.
void explain(const Scene& scene, Depth depth, Report& report, const std::stop_token& stop = {});

/// What can be said of a scene without solving it.
struct Survey {
  Source source;
  CameraGraph graph;
  /// The cameras of each component, most first.
  std::vector<std::size_t> component_sizes;
  /// Of the largest component.
  Connectivity connectivity;
  std::size_t bridges = 0;
  std::size_t articulation_cameras = 0;
  /// Empty until the caller fills it from diagnoseGraph().
  std::vector<Finding> findings;
};

/// `graph` is the scene's under the chosen weights, and must have an edge. Throws Cancelled.
Survey survey(const CameraGraph& graph, Source source, const std::stop_token& stop = {});

}  // namespace rotascope
