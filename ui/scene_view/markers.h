#pragma once

#include <QPointF>
#include <vector>

#include "ui/scene_view/scales.h"

class QPainter;

namespace rotascope::ui {

/// A sign of fixed size on screen at the middle of an edge, which may itself be too short to see.
struct EdgeMarker {
  EdgeIndex edge = 0;
  EdgeStatus status = EdgeStatus::Suspect;
};

/// More would hide the scene, and on a dense graph make a few false edges look like many.
inline std::size_t mostMarkers(const CameraGraph& graph) {
  return isCrowded(graph) ? 12 : 200;
}

constexpr double kMarkerRadiusPixels = 6;

/// For the most suspect edges, and for trusted ones, among those `drawn`. The most suspect comes last.
std::vector<EdgeMarker> chooseMarkers(const Snapshot& snapshot, std::span<const EdgeIndex> drawn);

/// A red diamond for a suspect edge, a grey cross for a rejected one and a blue square for a trusted one.
void paintMarker(QPainter& painter, EdgeStatus status, const QPointF& at, const Colours& colours);

}  // namespace rotascope::ui
