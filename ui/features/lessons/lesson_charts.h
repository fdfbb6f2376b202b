#pragma once

#include "rotascope/teaching/step_model.h"
#include "ui/plots/chart.h"
#include "ui/style/colours.h"

namespace rotascope::ui {

/// The plot with a cursor at the present x. Under a button or a player it shows only the part up to there.
Chart sweepChart(const teaching::Step& step, const teaching::PlotPanel& plot, const teaching::Sweep& sweep,
                 const teaching::Presentation& now, const Colours& colours);

/// Of the first scene.
Chart panelChart(teaching::ChartKind kind, const teaching::Presentation::PanelData& data,
                 const teaching::Presentation& now, const Colours& colours);

/// The figure's title, and where the step has several scenes, that of its scene.
QString titleOf(const teaching::Quantity& quantity, const teaching::Step& step);

}  // namespace rotascope::ui
