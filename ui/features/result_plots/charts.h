#pragma once

#include "ui/document/timeline.h"
#include "ui/plots/chart.h"
#include "ui/scene_view/scales.h"

namespace rotascope::ui {

// The standard plots, as values for a ChartWidget. Kept runs are overlaid on the first three.

/// The objective and its proven lower bound.
Chart objectiveChart(const Timeline& timeline, const Colours& colours);
/// The smallest eigenvalues of Λ − R̃.
Chart eigenvalueChart(const Timeline& timeline, const Colours& colours);
/// The largest eigenvalues of Y.
Chart gramChart(const Timeline& timeline, const Colours& colours);
/// The histogram of residuals, with a bin edge on the bound. It looks at every edge: call it from a job.
Chart residualChart(const Snapshot& snapshot, std::span<const EdgeIndex> selected);

/// Whether any run left rank 3, so that gramChart() has something to show.
bool leavesRankThree(const Timeline& timeline);

}  // namespace rotascope::ui
