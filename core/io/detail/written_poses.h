// Which rotations and positions an output gets. The positions always fit the rotations, none is made up, and
// a reference gives nothing without a warning.
#pragma once

#include "rotascope/io/detail/warnings.h"
#include "rotascope/io/export.h"

namespace rotascope::io {

class WrittenPoses {
 public:
  /// `solved` is empty for the file's own poses. `for_colmap`: the poses are a start for triangulation, so a
  /// model's positions are better than those that directions give. The scene and the options must outlive
  /// this.
  WrittenPoses(const Scene& scene, std::span<const Rotation> solved, const ExportOptions& options,
               bool for_colmap);

  /// One entry for each camera.
  const PartialRotations& rotations() const { return rotations_; }
  /// Whether they are those of the reference, which was part of the file.
  bool areReference() const { return are_reference_; }
  /// Whether the positions were solved for with the rotations.
  bool areSolvedWhole() const { return !solved_positions_.empty(); }

  /// One entry for each camera, empty where nothing says where it is. Throws Cancelled.
  PartialPositions positions(Warnings& warnings, const std::stop_token& stop) const;

  /// The scene's points, if they belong to the positions.
  std::span<const ScenePoint> points() const;

 private:
  void fitMissing(std::span<const Rotation> rotations, PartialPositions& positions,
                  const std::stop_token& stop) const;

  const Scene& scene_;
  const ExportOptions& options_;
  PartialRotations rotations_;
  Positions solved_positions_;
  /// Positions in the frame of the rotations. May be empty.
  const PartialPositions* given_;
  /// Whether those are written. Otherwise they only say where each component lies as a whole.
  bool given_hold_ = false;
  /// Whether they came with other rotations.
  bool given_are_borrowed_ = false;
  bool are_reference_ = false;
};

}  // namespace rotascope::io
