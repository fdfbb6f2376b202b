#include "ui/features/matrix/pair_matrix.h"

#include <algorithm>
#include <cmath>

#include "rotascope/support/indices.h"

namespace rotascope::ui {
namespace {

std::vector<std::uint32_t> matrixPlaces(const Snapshot& snapshot, MatrixOrder order) {
  const std::span<const CameraId> ids = snapshot.problem->graph().ids();
  const Bounds& bounds = *snapshot.frame->bounds;
  if (order == MatrixOrder::Id)
    return placesIn(indicesSortedBy(ids.size(), [&](CameraIndex k) { return ids[k]; }));
  return placesIn(indicesSortedBy(ids.size(), [&](CameraIndex k) {
    return std::pair(bounds.component_of[k], bounds.fiedler_vector[k]);
  }));
}

}  // namespace

QPoint PairMatrix::cellOf(CameraIndex row, CameraIndex column) const {
  const auto along = [this](std::int64_t offset) {
    return offset < 0 ? -1 : static_cast<int>(offset * image.width() / span);
  };
  return {along(std::int64_t{places[column]} - first_place.x()),
          along(std::int64_t{places[row]} - first_place.y())};
}

EdgeIndex PairMatrix::edgeAt(const QPoint& cell) const {
  return image.rect().contains(cell) ? cell_edges[cell.y() * image.width() + cell.x()] : kNoEdge;
}

std::vector<EdgeIndex> PairMatrix::edgesIn(const QRect& cells) const {
  const QRect shown = cells & image.rect();
  std::vector<EdgeIndex> found;
  for (EdgeIndex e = 0; const Edge& edge : snapshot.problem->graph().edges()) {
    if (shown.contains(cellOf(edge.i, edge.j)) || shown.contains(cellOf(edge.j, edge.i))) found.push_back(e);
    ++e;
  }
  return found;
}

PairMatrix makePairMatrix(const Snapshot& snapshot, MatrixOrder order, const MatrixWindow& window,
                          int most_cells, const std::vector<EdgeIndex>& selected) {
  PairMatrix matrix{snapshot, matrixPlaces(snapshot, order)};
  const int count = static_cast<int>(matrix.places.size());
  matrix.span = std::clamp(static_cast<int>(std::lround(window.side * count)), 1, count);
  const QPoint corner = (count * window.corner).toPoint();
  matrix.first_place = {std::min(corner.x(), count - matrix.span), std::min(corner.y(), count - matrix.span)};
  const int cells = std::clamp(most_cells, 1, matrix.span);
  matrix.image = QImage(cells, cells, QImage::Format_RGB32);
  matrix.image.fill(snapshot.colours.background());
  matrix.cell_edges.assign(static_cast<std::size_t>(cells) * cells, PairMatrix::kNoEdge);

  const std::span<const Edge> edges = snapshot.problem->graph().edges();
  const auto for_cells = [&](EdgeIndex e, const auto& visit) {
    for (const QPoint& cell :
         {matrix.cellOf(edges[e].i, edges[e].j), matrix.cellOf(edges[e].j, edges[e].i)}) {
      if (matrix.image.rect().contains(cell)) visit(cell);
    }
  };
  const Frame& frame = *snapshot.frame;
  for (EdgeIndex e = 0; e < edges.size(); ++e) {
    for_cells(e, [&](const QPoint& cell) {
      EdgeIndex& worst = matrix.cell_edges[cell.y() * cells + cell.x()];
      if (worst == PairMatrix::kNoEdge || frame.residuals_rad[e] > frame.residuals_rad[worst]) worst = e;
    });
  }
  const ResidualScale scale(snapshot);
  matrix.legend = scale.legend();
  for (int k = 0; const EdgeIndex e : matrix.cell_edges) {
    if (e != PairMatrix::kNoEdge) {
      const bool rejected = std::ranges::binary_search(frame.rejected_edges, e);
      matrix.image.setPixel(
          k % cells, k / cells,
          (rejected ? snapshot.colours.rejected() : scale.colourOfRatio(scale.ratio(e))).rgb());
    }
    ++k;
  }
  const QRgb mark = snapshot.colours.selection().rgb();
  for (const EdgeIndex e : selected)
    for_cells(e, [&](const QPoint& cell) { matrix.image.setPixel(cell, mark); });
  return matrix;
}

}  // namespace rotascope::ui
