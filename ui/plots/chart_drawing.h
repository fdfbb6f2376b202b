#pragma once

#include <QFont>

#include "ui/plots/chart.h"
#include "ui/style/colours.h"

class QCPItemRect;
class QCustomPlot;

namespace rotascope::ui {

// From a Chart to QCustomPlot's items. The plot's own axes are linear, and hold Axis::place().

/// Lays out the title, the legend and the axes. Once for each plot.
void prepareChart(QCustomPlot& plot);
/// Replaces all that the plot shows, but keeps its ranges.
void drawChart(QCustomPlot& plot, const Chart& chart, const Colours& colours, const QFont& font);
/// Sets the ranges to hold everything.
void fitChart(QCustomPlot& plot, const Chart& chart);
/// A hidden rectangle in pixels, to show a drag. The next drawChart() deletes it.
QCPItemRect* addBand(QCustomPlot& plot, const Colours& colours);

}  // namespace rotascope::ui
