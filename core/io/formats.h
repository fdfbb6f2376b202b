#pragma once

#include <filesystem>
#include <span>
#include <string_view>
#include <vector>

namespace rotascope {

/// What can be done with a format. Every format has at least one of these.
struct FormatAbilities {
  /// loadScene() takes it.
  bool reads_graph = false;
  /// loadModel() takes it.
  bool reads_rotations = false;
  /// exportScene() writes the edges, or the cameras' rotations, or both.
  bool writes_graph = false;
  bool writes_rotations = false;
  /// The output is a folder of files.
  bool writes_folder = false;

  /// It holds the pairs alone, so it can be written from a graph without measurements.
  bool holds_only_pairs = false;

  bool writes() const { return writes_graph || writes_rotations; }
};

struct Format {
  /// For --format, such as "g2o".
  std::string_view name;
  /// For people, such as "g2o pose graph".
  std::string_view title;
  /// How the names of its files usually end, such as ".g2o". The first is the one to suggest. Reading goes
  /// by content, not by these.
  std::vector<std::string_view> extensions;
  FormatAbilities can;
};

/// Every format, in the order in which a file's content is tried.
std::span<const Format> formats();

/// Null if there is none of that name.
const Format* findFormat(std::string_view name);

/// By the start of its content. Null where there is no such file, or no format fits.
const Format* formatOfFile(const std::filesystem::path& path);

/// The format that exportScene() writes to this path unless told otherwise. Null if the name does not say.
/// Where it fits two, as ".csv" does, a solution is written as cameras and anything else as edges.
const Format* formatForOutput(const std::filesystem::path& path, bool for_solution = true);

}  // namespace rotascope
