#pragma once

#include "rotascope/experiments/table.h"
#include "rotascope/experiments/tasks.h"
#include "rotascope/experiments/vector_figure.h"
#include "rotascope/scene/settings.h"

namespace rotascope::experiments {

struct RestartOptions {
  static constexpr std::size_t kMostRuns = 10'000;

  std::size_t runs = 200;
  /// Of the first run. Each further run takes the next.
  std::uint64_t seed = 1;
};

/// The runs that ended at one cost, within the certificate's tolerance.
struct Minimum {
  /// Of the cheapest of them.
  Certificate certificate;
  std::uint64_t seed = 0;
  double max_residual_rad = 0;
  std::size_t runs = 1;
};

struct Restarts {
  /// The runs that are done.
  std::size_t runs = 0;
  /// By ascending cost.
  std::vector<Minimum> minima;
  /// What the default solver proves about the graph.
  Certificate best;
};

/// The settings of the run with this seed: solving under them ends in its minimum again.
SolveSettings restartSettings(std::uint64_t seed);

/// Runs `lm` from random starts. A stop returns the runs that are done. Throws std::invalid_argument on a
/// number of runs out of range.
Restarts runRestarts(const CameraGraph& graph, const RestartOptions& options,
                     const Progress<Restarts>& progress = {}, const std::stop_token& stop = {});

/// One row for each minimum.
Table toTable(const Restarts& restarts);
/// A histogram of costs, in which each minimum is a box with its index as the item.
VectorFigure toFigure(const Restarts& restarts, const Canvas& canvas);

}  // namespace rotascope::experiments
