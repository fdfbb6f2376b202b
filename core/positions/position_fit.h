// Camera positions from the relative translations, under given rotations.
#pragma once

#include "rotascope/positions/least_squares.h"

namespace rotascope {

/// For each edge of a graph, camera j's position in camera i's frame. May be empty.
struct Translations {
  std::span<const Vector3> of_edges;
  /// False where only their directions are known.
  bool have_scale = true;
};

/// The estimate that the window draws and the files get. Immutable, and safe to share between threads.
class PositionFit {
 public:
  /// Does without the false edges, given most suspect first, except those that alone tie two parts together.
  /// Throws Cancelled.
  PositionFit(const CameraGraph& graph, Translations translations, std::span<const EdgeIndex> false_edges,
              const std::stop_token& stop = {});

  /// Each component is centred on the origin. From directions, its shortest edges are about 1 long. Throws
  /// Cancelled.
  Positions under(std::span<const Rotation> world_from_camera, const std::stop_token& stop = {}) const;

 private:
  PositionFit(const CameraGraph& graph, Translations translations, const std::vector<char>& fitted,
              const std::stop_token& stop);

  CameraGraph graph_;
  std::vector<Vector3> translations_;
  bool have_scale_;
  PositionSolver solver_;
};

/// For each camera, whether the translations of its component say where it is. Files give zeros in place of
/// those that they lack.
std::vector<bool> camerasWithMeasuredPositions(const CameraGraph& graph, Translations translations);

/// What moves these cameras onto their targets, on average. Nothing where none has a target. `targets` may be
/// empty.
std::optional<Vector3> meanShift(std::span<const CameraIndex> cameras, const Positions& positions,
                                 const PartialPositions& targets);

}  // namespace rotascope
