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
};

/// Writes a scene atomically, compressed if the path ends in ".gz". "-" is standard output. Returns warnings.
///
/// `solved` is the scene's graph under the weights that were used. `rotations` has one for each camera, or is
/// empty for the file's own. Where the scene has positions or points, each component's rotations are turned
/// as a whole into their frame. Throws OutputError and Cancelled.
std::vector<std::string> exportScene(const std::filesystem::path& path, const Scene& scene,
                                     const CameraGraph& solved, std::span<const Rotation> rotations,
                                     const ExportOptions& options = {}, const std::stop_token& stop = {});

/// Throws the OutputError that exportScene() would throw for an unknown format or a place that cannot be
/// written, so that a long solve need not come first.
void checkExport(const std::filesystem::path& path, const ExportOptions& options = {});

}  // namespace rotascope
