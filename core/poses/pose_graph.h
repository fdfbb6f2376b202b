// Measured relative poses, and what is known of poses that fit them.
// See docs/poses.md.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "rotascope/graph/camera_graph.h"

namespace rotascope {

/// The upper triangle of a 6×6 information matrix, by rows, translation first. Whatever the file's axes were,
/// those of the rotation are g2o's: the vector part of the error's quaternion, which is about half its angle.
/// In a planar scene the last axis is the angle θ itself.
using Information = std::array<double, 21>;

/// What an edge measures beside its rotation.
struct PoseEdge {
  /// t̃: camera j's position in camera i's frame.
  Vector3 translation;
  /// τ. Zero where the edge does not measure the translation in every direction.
  double translation_weight = 1;
  /// An index into PoseGraph::information_table.
  std::uint32_t information = 0;
};

/// The cost of poses is Σ κ ‖R_i R̃ − R_j‖² + τ ‖t_j − t_i − R_i t̃‖².
struct PoseGraph {
  /// R̃ and κ.
  CameraGraph graph;
  /// One for each edge of `graph`.
  std::vector<PoseEdge> edges;
  /// For χ².
  std::vector<Information> information_table;
  /// How many edges, at the end of the list, measure no rotation. Their κ is CameraGraph::kMinWeight.
  std::size_t position_only_edges = 0;
  /// Whether the poses must stay in the plane z = 0. The measurements then lie in it.
  bool planar = false;
  /// Whether the information is about the angle of the error, as in g2o's 2D records.
  bool information_is_of_angle = false;
  /// For each edge, the rotation that χ² compares with. Empty where that is R̃.
  Rotations file_rotations;
};

/// The step from the optimum of the cost to the nearest minimum of χ². Nothing about it is proven.
struct Refinement {
  /// The world_from_camera that it began with, which the certificate is about.
  Rotations start;
  double start_chi2 = 0;
  int iterations = 0;
  bool converged = false;
  double seconds = 0;
};

/// What whole poses add to their rotations.
struct SolvedPoses {
  /// Camera centres. A solve puts each component's first camera at the origin.
  Positions positions;
  /// As g2o defines it, without the rejected edges.
  double chi2 = 0;
  std::optional<Refinement> refinement;
};

/// Throws std::invalid_argument unless the lists fit the graph and hold only finite numbers, no τ is
/// negative, and a planar graph lies in its plane.
void checkPoseGraph(const PoseGraph& poses);

/// Whether every measurement is a turn about z and a step across it.
bool liesInPlane(const PoseGraph& poses);

/// Without the edges that measure only position.
CameraGraph rotationGraphOf(const PoseGraph& poses);

/// Each edge's term of the cost.
std::vector<double> edgeCosts(const PoseGraph& poses, std::span<const Rotation> world_from_camera,
                              std::span<const Vector3> positions);

/// Each edge's term of χ².
std::vector<double> edgeChi2s(const PoseGraph& poses, std::span<const Rotation> world_from_camera,
                              std::span<const Vector3> positions);

double chi2Of(const PoseGraph& poses, std::span<const Rotation> world_from_camera,
              std::span<const Vector3> positions);

}  // namespace rotascope
