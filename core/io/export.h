#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

#include "rotascope/io/errors.h"
#include "rotascope/scene/scene.h"

namespace rotascope {

struct ExportOptions {
  /// A name from formats(). Empty: by the path, as formatForOutput() says.
  std::string format;
  /// After a robust solve, RobustResult::rejected_edges. A format leaves them out or marks them, and a
  /// warning says which it did.
  std::optional<std::vector<EdgeIndex>> rejected_edges;
  /// Where the scene is an edited one, the scene before its edits. A cleaned database and the list of
  /// rejected pairs then treat the disabled pairs as they do the rejected ones.
  std::shared_ptr<const Scene> unedited;
  /// The edges that the check of the data suspects, most suspect first. Positions are fitted without these
  /// and the rejected ones. Where neither list is given, the check runs here.
  std::optional<std::vector<EdgeIndex>> suspect_edges;
  /// Write the file's own poses as they were, whatever the rotations given.
  bool keeps_poses = false;
  /// SolvedPoses::positions, which go with the rotations given. They are then written, and none are fitted.
  Positions positions;
};

/// Writes a scene atomically, compressed if the path ends in ".gz". "-" is standard output. Returns warnings.
///
/// `solved` is the scene's graph under the weights that were used. `rotations` has one for each camera, or is
/// empty for the file's own. Positions are fitted to the translations under the rotations that are written,
/// and each component is moved as a whole onto the file's own poses. A reference changes no pose, except in a
/// COLMAP model of photographs, which says so in a warning. No input of another kind is replaced. Throws
/// OutputError and Cancelled.
std::vector<std::string> exportScene(const std::filesystem::path& path, const Scene& scene,
                                     const CameraGraph& solved, std::span<const Rotation> rotations,
                                     const ExportOptions& options = {}, const std::stop_token& stop = {});

/// Throws the OutputError that exportScene() would throw for an unknown format or a place that cannot be
/// written, so that a long solve need not come first.
void checkExport(const std::filesystem::path& path, const ExportOptions& options = {});

/// The same for a solution of this scene, which also finds an output that would destroy an input.
void checkExportOf(const std::filesystem::path& path, const Scene& scene, const ExportOptions& options = {});

}  // namespace rotascope
