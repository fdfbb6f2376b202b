// Graphs and rotations that a caller holds in memory, checked as those of a file are.
#pragma once

#include <map>
#include <span>
#include <string>

#include "rotascope/io/load.h"

namespace rotascope {

/// Rotations one after the other.
struct RotationArray {
  enum class Layout { MatrixByRows, QuaternionXyzw };

  std::span<const double> numbers;
  Layout layout = Layout::MatrixByRows;

  std::size_t size() const { return numbers.size() / (layout == Layout::MatrixByRows ? 9 : 4); }
};

/// Each array has an entry for each edge. Any but `i` and `j` may be empty.
struct EdgeArrays {
  std::span<const CameraId> i;
  std::span<const CameraId> j;
  /// Empty where only the pairs are known: see Scene::has_measurements.
  RotationArray i_from_j;
  std::span<const double> weights;
  /// Three numbers for each edge: camera j's position in camera i's frame.
  std::span<const double> translations;
  /// Those of cameras without an edge are ignored.
  std::map<CameraId, std::string> names;
  Facing facing = Facing::PlusZ;
  /// Whether the translations have a scale, even if all are 1 long.
  bool are_poses = false;
  /// Whether those are a 2D graph's.
  bool planar = false;
  /// A matrix by rows for each edge, in g2o's order and axes: 3 × 3 if planar, and else 6 × 6. In place of
  /// `weights`.
  std::span<const double> information;
};

/// Cameras are in the order of their ids, and edges in that of the arrays. Without measurements a pair counts
/// once. Throws std::invalid_argument, as in "i_from_j[3]: the matrix is a reflection".
LoadedScene sceneFromArrays(const EdgeArrays& arrays);

/// Throws std::invalid_argument, with "NAME[INDEX]: cause".
Rotations rotationsFromArray(const RotationArray& array, std::string_view name);

}  // namespace rotascope
