#pragma once

#include <QImage>
#include <QRect>
#include <limits>
#include <vector>

#include "ui/scene_view/scales.h"

namespace rotascope::ui {

enum class MatrixOrder { Id, Fiedler };

/// The square of the matrix that is on show, as shares of the whole.
struct MatrixWindow {
  QPointF corner;
  double side = 1;
};

/// The pairs of cameras as a picture, made on a worker. Where cameras outnumber pixels, a cell shows the
/// worst of its edges.
struct PairMatrix {
  static constexpr EdgeIndex kNoEdge = std::numeric_limits<EdgeIndex>::max();

  Snapshot snapshot;
  /// For each camera, its row and column in the whole matrix.
  std::vector<std::uint32_t> places;
  /// The cameras on show: `span` of them from each of these places.
  QPoint first_place;
  int span = 0;
  /// One pixel for each cell.
  QImage image;
  /// By rows.
  std::vector<EdgeIndex> cell_edges;
  Legend legend;

  EdgeIndex edgeAt(const QPoint& cell) const;
  /// Every edge in these cells, ascending.
  std::vector<EdgeIndex> edgesIn(const QRect& cells) const;
  /// Outside the image where the pair is not on show.
  QPoint cellOf(CameraIndex row, CameraIndex column) const;
};

/// `selected` edges, ascending, are drawn in the selection's colour.
PairMatrix makePairMatrix(const Snapshot& snapshot, MatrixOrder order, const MatrixWindow& window,
                          int most_cells, const std::vector<EdgeIndex>& selected);

}  // namespace rotascope::ui
