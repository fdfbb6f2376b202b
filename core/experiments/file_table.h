#pragma once

#include <filesystem>

#include "rotascope/duality/analysis.h"
#include "rotascope/experiments/methods.h"
#include "rotascope/experiments/table.h"
#include "rotascope/experiments/tasks.h"
#include "rotascope/experiments/vector_figure.h"
#include "rotascope/io/load.h"

namespace rotascope::experiments {

/// The paper's Table 2, for any files, under unit weights.
struct FileOptions {
  static constexpr std::size_t kMostRuns = 1000;

  std::vector<std::filesystem::path> files;
  LoadOptions load;
  /// Times are means over this many runs, each from the method's default start.
  std::size_t runs = 1;
  /// For each run.
  double time_limit_seconds = 60;
  bool with_csdp = true;
  std::uint64_t seed = 1;
};

/// What the default solver finds in a file. Angle bounds are those of the largest component.
struct FileFigures {
  std::size_t cameras = 0;
  std::size_t edges = 0;
  Certificate certificate;
  double max_residual_rad = 0;
  double alpha_max_rad = 0;
  double alpha_sharp_rad = 0;
  /// In every component.
  bool theorem_holds = false;
};

/// The methods that Table 2 times.
inline constexpr std::array kFileMethods{Method::Auto, Method::Bcd, Method::Csdp};

struct FileRow {
  std::filesystem::path file;
  /// Empty where the file could not be read, and `error` says why.
  std::optional<FileFigures> figures;
  std::string error;
  /// From reading the file, each beginning with its name.
  std::vector<std::string> warnings;
  /// For each of kFileMethods, with the mean time of its runs; empty until they are done.
  std::array<std::optional<Attempt>, kFileMethods.size()> timings;
  std::vector<InputFile> input_files;
};

struct FileTable {
  std::vector<FileRow> rows;
};

/// Goes on past a bad file. A stop returns what is done. Throws std::invalid_argument on options out of
/// range.
FileTable runFileTable(const FileOptions& options, const Progress<FileTable>& progress = {},
                       const std::stop_token& stop = {});

/// The paper's five scenes follow our rows, marked as the paper's.
Table toTable(const FileTable& results);
/// Each file's largest residual beside its bounds.
VectorFigure toFigure(const FileTable& results, const Canvas& canvas);

}  // namespace rotascope::experiments
