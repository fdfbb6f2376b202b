#pragma once

#include "rotascope/experiments/methods.h"
#include "rotascope/experiments/table.h"
#include "rotascope/experiments/tasks.h"
#include "rotascope/experiments/vector_figure.h"

namespace rotascope::experiments {

/// The paper's Table 1: noisy cycles, solved from random starts. The defaults are the paper's.
struct CycleOptions {
  static constexpr std::size_t kMostRuns = 10'000;
  static constexpr std::size_t kMostCameras = 2000;

  std::vector<std::size_t> cameras{20, 50, 100, 200};
  std::vector<double> noises_rad{0.2, 0.5};
  /// For each size and noise. Each run has a scene of its own, which all methods share.
  std::size_t runs = 50;
  /// CSDP, where it is installed, takes part in at most this many of them.
  std::size_t csdp_runs = kMostRuns;
  std::uint64_t seed = 1;

  /// The two small sizes and fewer runs, for a result within seconds.
  static CycleOptions quick() { return {.cameras = {20, 50}, .runs = 20, .csdp_runs = 3}; }
};

/// One method's means over the runs of one size and noise.
struct CycleRow {
  std::size_t cameras = 0;
  double noise_rad = 0;
  Method method = Method::Lm;
  std::size_t runs = 0;
  /// The cost above the lowest that any method found for the run.
  double mean_error = 0;
  /// The runs whose cost lies within the certificate's tolerance of a proven lower bound.
  double optimal_share = 0;
  double mean_cpu_seconds = 0;
};

struct CycleTable {
  /// Only those with a run that is done.
  std::vector<CycleRow> rows;
  /// The attempts that gave no result, and so are in no row.
  std::size_t failures = 0;
  bool csdp_installed = true;
};

/// A stop returns the runs that are done. Throws std::invalid_argument on options out of range.
CycleTable runCycleTable(const CycleOptions& options, const Progress<CycleTable>& progress = {},
                         const std::stop_token& stop = {});

/// With the paper's figures beside ours.
Table toTable(const CycleTable& results);
/// Time against size.
VectorFigure toFigure(const CycleTable& results, const Canvas& canvas);

}  // namespace rotascope::experiments
