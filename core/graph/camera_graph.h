#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "rotascope/geometry/rotation.h"

namespace rotascope {

/// A camera's number in its file: arbitrary, and kept exactly.
using CameraId = std::uint64_t;
/// A camera's place in its graph, from 0.
using CameraIndex = std::uint32_t;
using EdgeIndex = std::uint32_t;

/// One measured relative rotation. A repeated pair is a further measurement.
struct Edge {
  CameraIndex i = 0;
  CameraIndex j = 0;
  /// R̃_ij ≈ R_iᵀ R_j, where R is world_from_camera.
  Rotation i_from_j;
  double weight = 1;
};

/// Cameras and the measurements between them. Immutable, cheap to copy and safe to share between threads.
class CameraGraph {
 public:
  /// Within these, sums of squared weights stay far from overflow and underflow.
  static constexpr double kMinWeight = 1e-100;
  static constexpr double kMaxWeight = 1e100;

  CameraGraph();

  /// Normalises the quaternions. Throws std::invalid_argument on a repeated id, an index out of range, a
  /// self-loop, a zero or non-finite quaternion, or a weight outside [kMinWeight, kMaxWeight].
  CameraGraph(std::vector<CameraId> ids, std::vector<Edge> edges);

  /// The same with ids 0 … camera_count − 1.
  CameraGraph(std::size_t camera_count, std::vector<Edge> edges);

  std::size_t cameraCount() const { return ids().size(); }
  std::size_t edgeCount() const { return edges().size(); }
  std::span<const CameraId> ids() const;
  std::span<const Edge> edges() const;
  std::optional<CameraIndex> indexOf(CameraId id) const;

  /// For each camera, the sum of the weights of its edges.
  std::span<const double> degrees() const;
  double totalWeight() const;

  /// The same measurements with one new weight for each edge.
  CameraGraph withWeights(std::span<const double> weights) const;

 private:
  struct Data;
  std::shared_ptr<const Data> data_;
};

}  // namespace rotascope
