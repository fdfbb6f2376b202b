#include "ui/features/matrix/matrix.h"

#include <QAction>
#include <QBoxLayout>
#include <QComboBox>
#include <QDockWidget>
#include <QLabel>
#include <QMouseEvent>
#include <QPainter>
#include <QToolButton>
#include <QToolTip>

#include "rotascope/scene/wording.h"
#include "ui/features/matrix/pair_matrix.h"
#include "ui/shell/centre.h"
#include "ui/style/text.h"
#include "ui/widgets/widgets.h"

namespace rotascope::ui {
namespace {

Choice orderChoice(MatrixOrder order) {
  switch (order) {
    case MatrixOrder::Id:
      return {"Id",
              "The order of the file. A trajectory lies along the diagonal, and loop closures away from it."};
    case MatrixOrder::Fiedler:
      return {"Fiedler vector", "Closely tied cameras come together, and weakly tied ones go to the ends."};
  }
  return {};
}

/// Draws the matrix. A click or a drag selects edges, the wheel zooms, and the right button pans.
class MatrixView : public QWidget {
 public:
  explicit MatrixView(DocumentModels& models) : models_(models), job_(models.jobs) {
    setObjectName("matrix");
    setAccessibleName("Matrix of camera pairs");
    setMinimumSize(160, 160);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    setCursor(Qt::CrossCursor);
    connect(&models.document, &Document::problemChanged, this, [this] {
      job_.cancel();
      matrix_ = nullptr;
      update();
    });
    connect(&models.document, &Document::opened, this, [this] { zoomTo({}); });
    connect(&models.document, &Document::frameChanged, this, &MatrixView::refresh);
    connect(&models.selection, &Selection::changed, this, &MatrixView::refresh);
    connect(&models.view, &ViewState::changed, this, &MatrixView::refresh);
  }

  void setOrder(MatrixOrder order) {
    order_ = order;
    zoomTo({});
  }

 protected:
  bool event(QEvent* event) override {
    const QEvent::Type type = event->type();
    if (type == QEvent::Show || type == QEvent::Resize || type == QEvent::PaletteChange) refresh();
    if (type != QEvent::ToolTip) return QWidget::event(event);
    const auto& help = static_cast<const QHelpEvent&>(*event);
    const EdgeIndex e = matrix_ ? matrix_->edgeAt(cellAt(help.pos())) : PairMatrix::kNoEdge;
    QString text;
    if (e != PairMatrix::kNoEdge) {
      const Problem& problem = *matrix_->snapshot.problem;
      text = "Edge " + toQString(edgeText(problem.scene(), e));
      if (!problem.hasOnlyPairs())
        text += ": residual " + formatAngle(matrix_->snapshot.frame->residuals_rad[e]);
      text = toToolTip(text);
    }
    QToolTip::showText(help.globalPos(), text, this, QRect(help.pos() - QPoint(1, 1), QSize(3, 3)));
    return true;
  }

  void paintEvent(QPaintEvent* /*event*/) override {
    if (!matrix_) return;
    const Colours colours(palette());
    QPainter painter(this);
    painter.drawImage(square(), matrix_->image);
    painter.setPen(colours.quietInk());
    painter.drawRect(square().adjusted(-1, -1, 0, 0));
    if (matrix_->snapshot.problem->isSolvable()) paintLegend(painter);
    painter.setClipRect(square());
    paintSelection(painter, colours.selection());
    if (drag_) painter.drawRect(QRect(drag_->p1(), drag_->p2()).normalized());
  }

  void mousePressEvent(QMouseEvent* event) override {
    pointer_ = event->position().toPoint();
    if (event->button() == Qt::LeftButton) drag_ = QLine(pointer_, pointer_);
  }

  void mouseMoveEvent(QMouseEvent* event) override {
    const QPoint step = event->position().toPoint() - pointer_;
    pointer_ += step;
    if (drag_) {
      drag_->setP2(pointer_);
      update();
    } else {
      zoomTo({window_.corner - window_.side / square().width() * QPointF(step), window_.side});
    }
  }

  void mouseReleaseEvent(QMouseEvent* event) override {
    const std::optional<QLine> drag = std::exchange(drag_, {});
    update();
    if (!drag || !matrix_) return;
    Items items;
    if ((drag->p2() - drag->p1()).manhattanLength() > 3) {
      items.edges = matrix_->edgesIn(QRect::span(cellAt(drag->p1()), cellAt(drag->p2())));
    } else if (const EdgeIndex e = matrix_->edgeAt(cellAt(drag->p1())); e != PairMatrix::kNoEdge) {
      items.edges = {e};
    }
    if (event->modifiers().testFlag(Qt::ControlModifier)) {
      models_.selection.toggle(std::move(items));
    } else {
      models_.selection.set(std::move(items));
    }
  }

  void wheelEvent(QWheelEvent* event) override {
    if (!matrix_) return;
    const double least = std::min(8.0 / matrix_->places.size(), 1.0);
    const double side = std::clamp(window_.side * std::pow(0.7, event->angleDelta().y() / 120.0), least, 1.0);
    const QPointF at = (event->position() - square().topLeft()) / square().width();
    zoomTo({window_.corner + (window_.side - side) * at, side});
  }

 private:
  int legendHeight() const { return 2 * fontMetrics().height(); }

  QRect square() const {
    const int side = std::min(width(), height() - legendHeight()) - 2;
    return {(width() - side) / 2, 1, side, side};
  }

  QPoint cellAt(const QPoint& position) const {
    const QPointF cell =
        (position - square().topLeft() + QPointF(0.5, 0.5)) * matrix_->image.width() / square().width();
    return {static_cast<int>(std::floor(cell.x())), static_cast<int>(std::floor(cell.y()))};
  }

  void zoomTo(const MatrixWindow& window) {
    const double most = 1 - window.side;
    window_ = {{std::clamp(window.corner.x(), 0.0, most), std::clamp(window.corner.y(), 0.0, most)},
               window.side};
    refresh();
  }

  void refresh() {
    if (!isVisible() || !models_.document.problem()) return;
    // Cells of two pixels, or a trajectory's diagonal would be too thin to see.
    const int most_cells = static_cast<int>(square().width() * devicePixelRatioF());
    const int cameras = static_cast<int>(models_.document.problem()->graph().cameraCount() * window_.side);
    const auto work = [snapshot = Snapshot::of(models_.document, models_.view, palette()), order = order_,
                       window = window_, cells = cameras <= most_cells ? most_cells : most_cells / 2,
                       selected = models_.selection.items().edges](const JobContext&) {
      return std::make_shared<const PairMatrix>(makePairMatrix(snapshot, order, window, cells, selected));
    };
    job_.follow(work, [this](std::shared_ptr<const PairMatrix> matrix) {
      matrix_ = std::move(matrix);
      update();
    });
  }

  void paintLegend(QPainter& painter) const {
    const Legend& legend = matrix_->legend;
    const QRectF bar(square().left(), square().bottom() + 7, square().width(), 7);
    const double step = bar.width() / legend.colours.size();
    for (std::size_t k = 0; k < legend.colours.size(); ++k) {
      painter.fillRect(QRectF(bar.left() + k * step, bar.top(), step + 0.5, bar.height()), legend.colours[k]);
    }
    const QRectF labels(bar.bottomLeft(), QSizeF(bar.width(), fontMetrics().height()));
    painter.drawText(labels, Qt::AlignLeft, legend.low);
    painter.drawText(labels, Qt::AlignHCenter, withSubscripts(legend.middle));
    painter.drawText(labels, Qt::AlignRight, legend.high);
  }

  /// Bands for a few cameras, and rings for a few edges, whose cells alone are too small to find.
  void paintSelection(QPainter& painter, const QColor& colour) const {
    constexpr std::size_t kMostMarked = 12;
    const Items& items = models_.selection.items();
    const QRectF area = square();
    const double cell = area.width() / matrix_->image.width();
    const auto corner = [&](CameraIndex row, CameraIndex column) {
      return area.topLeft() + cell * QPointF(matrix_->cellOf(row, column));
    };
    QColor tint = colour;
    tint.setAlphaF(0.25F);
    for (std::size_t k = 0; items.cameras.size() <= kMostMarked && k < items.cameras.size(); ++k) {
      const QPointF at = corner(items.cameras[k], items.cameras[k]);
      painter.fillRect(QRectF(area.left(), at.y(), area.width(), cell), tint);
      painter.fillRect(QRectF(at.x(), area.top(), cell, area.height()), tint);
    }
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(colour, 1.5));
    for (std::size_t k = 0; items.edges.size() <= kMostMarked && k < items.edges.size(); ++k) {
      const Edge& edge = matrix_->snapshot.problem->graph().edges()[items.edges[k]];
      for (const QPointF& at : {corner(edge.i, edge.j), corner(edge.j, edge.i)}) {
        if (area.contains(at))
          painter.drawEllipse(at + QPointF(cell, cell) / 2, 0.7 * cell + 5, 0.7 * cell + 5);
      }
    }
  }

  DocumentModels& models_;
  MatrixOrder order_ = MatrixOrder::Id;
  MatrixWindow window_;
  std::shared_ptr<const PairMatrix> matrix_;
  QPoint pointer_;
  std::optional<QLine> drag_;
  Job job_;
};

}  // namespace

void addMatrix(Shell& shell) {
  auto* view = new MatrixView(shell.models());
  QComboBox* order = makeCombo("matrix_order", allChoices(orderChoice));
  QObject::connect(order, &QComboBox::activated, view,
                   [view](int k) { view->setOrder(static_cast<MatrixOrder>(k)); });
  auto* label = new QLabel("Order &by");
  label->setBuddy(order);
  auto* strip = new QHBoxLayout;
  strip->addWidget(label);
  strip->addWidget(order, 1);
  auto* panel = new QWidget;
  panel->setMinimumWidth(20 * panel->fontMetrics().height());
  auto* column = new QVBoxLayout(panel);
  column->addLayout(strip);
  column->addWidget(view, 1);
  column->addWidget(
      makeRemark("Click or drag to select. Scroll to zoom, and drag with the right button to pan."));

  // The panel moves between this holder in its dock and the centre.
  auto* holder = new QWidget;
  auto* holding = new QVBoxLayout(holder);
  holding->setContentsMargins({});
  holding->addWidget(panel);
  QDockWidget* dock = shell.addPanel({.id = "matrix", .title = "Matrix", .widget = holder});

  QAction* in_centre =
      shell.addAction(MenuSection::ViewShow, "matrix_in_centre", "&Matrix in the Centre", [] {});
  in_centre->setCheckable(true);
  in_centre->setIconText("Centre");
  in_centre->setToolTip("Show the matrix in place of the 3D view");
  in_centre->setShortcut(Qt::CTRL | Qt::Key_M);
  QObject::connect(in_centre, &QAction::toggled, panel, [&shell, panel, holding, dock](bool on) {
    shell.centre().setStandIn(on ? panel : nullptr);
    if (on) {
      dock->hide();
    } else {
      holding->addWidget(panel);
      panel->show();
    }
  });
  QObject::connect(dock, &QDockWidget::visibilityChanged, in_centre, [in_centre](bool visible) {
    if (visible) in_centre->setChecked(false);
  });
  auto* button = new QToolButton;
  button->setDefaultAction(in_centre);
  strip->addWidget(button);
}

}  // namespace rotascope::ui
