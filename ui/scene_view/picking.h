#pragma once

#include <QPointF>
#include <QSizeF>
#include <QStringList>

#include "ui/scene_view/drawing.h"

namespace rotascope::ui {

/// The one drawn camera or edge at a pixel, or nothing. Markers come first, then cameras, then
/// worse edges before better.
Items pick(const Drawing& drawing, const Viewpoint& viewpoint, const QSizeF& view, const QPointF& pixel);

/// What pick() found, in a few lines of plain text.
QStringList describePicked(const Drawing& drawing, const Items& picked);

}  // namespace rotascope::ui
