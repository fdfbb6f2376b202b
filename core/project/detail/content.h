#pragma once

#include <string>
#include <string_view>

#include "rotascope/project/project.h"

namespace rotascope::detail {

// What a project file holds after its header.

void appendContent(const Project& project, std::string& bytes);

struct Content {
  /// Its solution's certificate holds the stored status, and nothing that is proven.
  Project project;
  /// The edited scene's graph.
  CameraGraph graph;
  EdgeEvidence evidence;
  /// For a solution of whole poses, the graph that its certificate speaks of.
  std::optional<PoseGraph> poses;
};

/// Also checks that the parts fit each other. Memory grows with the bytes read, never with a stored count.
/// Throws std::invalid_argument with the cause.
Content readContent(std::string_view bytes, std::uint32_t version = kProjectVersion);

}  // namespace rotascope::detail
