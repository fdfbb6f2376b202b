#pragma once

#include <cstdint>
#include <filesystem>
#include <iosfwd>
#include <optional>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#include "rotascope/edit/edits.h"
#include "rotascope/io/errors.h"

namespace rotascope {

constexpr std::string_view kProjectSuffix = ".rotascope";
/// In place of a name from formats().
constexpr std::string_view kProjectFormat = "project";
/// Projects are told from graphs by their names, in any case.
bool isProjectName(std::string_view name);

/// The version that is written, and the newest that is read.
constexpr std::uint32_t kProjectVersion = 3;

/// A piece of work, complete without the files that it came from. See docs/project-file.md.
struct Project {
  Scene base;
  std::vector<Edit> edits;
  SolveSettings settings;
  /// For the edited scene. Of its certificate only the status is stored.
  std::optional<Solution> solution;
  /// The viewpoint and the display options, which the window stores as JSON.
  std::string view;
};

/// The bytes of a project file.
std::string encodeProject(const Project& project);

/// Atomic, and never over an input of another kind. Throws OutputError.
void saveProject(const std::filesystem::path& path, const Project& project);

struct LoadedProject {
  /// Its solution's certificate was computed while loading.
  Project project;
  /// Among them, that the stored verdict was not the one found.
  std::vector<std::string> warnings;
};

/// Throws InputError on a file that is damaged, inconsistent or of a newer version, or Cancelled.
LoadedProject loadProject(const std::filesystem::path& path, const std::stop_token& stop = {});

/// The same from a stream. `path` is what an error calls it.
LoadedProject readProject(std::istream& file, const std::filesystem::path& path,
                          const std::stop_token& stop = {});

}  // namespace rotascope
