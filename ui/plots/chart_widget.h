#pragma once

#include <QWidget>
#include <optional>

#include "ui/plots/chart.h"

class QCPItemRect;
class QCustomPlot;
class QMenu;

namespace rotascope::ui {

/// Shows a Chart. The wheel zooms, a drag pans, a double click resets, the pointer reads values out, and the
/// context menu saves the plot. It knows nothing of documents.
class ChartWidget : public QWidget {
  Q_OBJECT

 public:
  explicit ChartWidget(QWidget* parent = nullptr);

  const Chart& chart() const { return chart_; }
  /// Keeps the user's zoom while the axes keep their scales.
  void setChart(Chart chart);
  void resetZoom();

  /// Makes a drag mark an interval of x, instead of panning.
  void setDragSelects(bool selects);

  /// Where a point of the chart lies in this widget.
  QPoint pixelAt(const QPointF& point) const;

  /// As PDF, PNG or CSV, by the suffix. Throws OutputError.
  void save(const QString& path);
  /// Adds "PDF…", "PNG…" and "CSV…", which ask for a path and save.
  void addSaveActions(QMenu& menu);

  QSize sizeHint() const override;
  QSize minimumSizeHint() const override;

 signals:
  void clicked(double x);
  void dragged(double low_x, double high_x);

 protected:
  void changeEvent(QEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void contextMenuEvent(QContextMenuEvent* event) override;

 private:
  void rebuild();
  double xAt(double pixel) const;
  void movePointer(const QMouseEvent& event);
  void releasePointer(const QMouseEvent& event);

  Chart chart_;
  QCustomPlot* plot_;
  QCPItemRect* band_ = nullptr;
  std::optional<QPoint> pressed_at_;
  bool drag_selects_ = false;
  bool zoomed_ = false;
};

}  // namespace rotascope::ui
