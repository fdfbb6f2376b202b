#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <stop_token>
#include <vector>

#include "rotascope/workflow/steps.h"
#include "ui/document/data_check.h"

namespace rotascope::ui {

// What a Document holds. Each is made on a worker, never changed, and shared by pointer, so any job may keep
// one. Cameras and edges are numbered as in Problem::scene().

/// The angle bounds of one component.
struct ComponentBounds {
  double alpha_max_rad = 0;
  double alpha_sharp_rad = 0;
  /// False where the eigensolver ended early, so that the angle may be too large.
  bool alpha_max_converged = true;
  bool alpha_sharp_converged = true;
};

/// What the graph's shape says, before any solve.
struct Bounds {
  /// Most cameras first.
  std::vector<ComponentBounds> components;
  /// For each camera.
  std::vector<std::uint32_t> component_of;
  /// For each camera, its entry in its component's Fiedler vector.
  std::vector<double> fiedler_vector;
  /// Of the first component.
  Connectivity of_largest;
};

/// An Input with what its shape says.
struct Problem : Input {
  std::shared_ptr<const Bounds> bounds;
  /// See robotsOf().
  std::vector<std::uint32_t> robots;

  /// Whether it is a graph without rotations, whose shape alone can be judged.
  bool hasOnlyPairs() const { return !scene().has_measurements; }
  /// Neither that, nor a model that is shown alone.
  bool isSolvable() const { return !hasOnlyPairs() && graph().edgeCount() > 0; }
};

/// The rotations at one moment, ready to show.
struct Frame {
  Rotations world_from_camera;
  std::vector<double> residuals_rad;
  /// Those of the final weighted graph after a robust solve; else the Problem's.
  std::shared_ptr<const Bounds> bounds;
  /// Null until the data are checked, which may be long before the solve ends.
  std::shared_ptr<const DataCheck> check;
  /// By a robust solve. Ascending.
  std::vector<EdgeIndex> rejected_edges;
  double max_residual_rad = 0;
  /// The residual that 95% of the edges stay within that are neither suspect nor rejected.
  double typical_residual_rad = 0;
  /// The edges that are not rejected, and whose residual exceeds their component's α_max.
  std::size_t beyond_alpha_max = 0;
  /// Whether so many do that colouring against α_max would not tell the edges apart.
  bool alpha_max_is_too_small = false;
  /// Empty unless this is a result of whole poses.
  Positions positions;
  /// Null unless those are at a minimum.
  std::shared_ptr<const PoseAnalysis> pose_analysis;

  std::optional<double> missLength(EdgeIndex e) const {
    return pose_analysis ? pose_analysis->miss_lengths[e] : std::nullopt;
  }
  std::optional<double> positionUncertainty(CameraIndex camera) const {
    return pose_analysis ? pose_analysis->position_uncertainties[camera] : std::nullopt;
  }
};

/// A Report that has its analysis and no diagnosis. The rotations are in the gauge in which they are drawn.
struct Result : Report {
  std::shared_ptr<const Frame> frame;
};

/// Rotations to compare with: another run's, or another program's.
struct Baseline {
  std::string label;
  /// For each camera of the base scene.
  PartialRotations world_from_camera;
  /// Where it was read.
  std::vector<InputFile> input_files;
};

/// The angles from the baseline, after alignment. Empty where it has none of the problem's cameras.
std::optional<ReferenceError> differenceFrom(const Baseline& baseline, const Problem& problem,
                                             const Frame& frame);

/// Whether it is a robot's graph, with translations of known length. Such a file opens with whole poses.
bool isPoseGraph(const Scene& scene);

/// With whole poses on or off, and the weights that go with that.
SolveSettings withPoses(SolveSettings settings, const Scene& scene, bool poses);

/// Throws Cancelled.
std::shared_ptr<const Problem> makeProblem(Input input, const std::stop_token& stop);

std::shared_ptr<const Frame> makeFrame(const Problem& problem, Rotations world_from_camera,
                                       std::shared_ptr<const DataCheck> check = {});

/// Throws Cancelled.
std::shared_ptr<const Result> makeResult(const Problem& problem, Report report, const std::stop_token& stop);

/// Of the largest component, with the critical vector spread over the whole graph. Throws Cancelled.
Spectrum resultSpectrum(const Problem& problem, const Result& result, const std::stop_token& stop);

/// How many eigenvalues of Λ − R̃ and of Y are followed.
constexpr int kEigenvalueCount = 6;

}  // namespace rotascope::ui
