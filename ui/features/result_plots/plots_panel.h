#pragma once

#include <QTimer>
#include <QWidget>
#include <array>

#include "ui/document/document_models.h"

namespace rotascope::ui {

class ChartWidget;

/// The plots of a document, side by side. A click on an iteration shows it; a drag over the histogram
/// selects edges.
class PlotsPanel : public QWidget {
 public:
  enum Plot { Objective, Eigenvalues, Gram, Residuals };

  explicit PlotsPanel(DocumentModels& models, QWidget* parent = nullptr);

  ChartWidget& plot(Plot which) const { return *plots_[which]; }
  /// Whether the plots show the document as it is now.
  bool settled() const {
    return !curves_due_.isActive() && !histogram_due_.isActive() && !histogram_job_.running();
  }

 protected:
  void changeEvent(QEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;

 private:
  void refreshCurves();
  void refreshHistogram();
  void selectResiduals(double low_deg, double high_deg);

  DocumentModels& models_;
  std::array<ChartWidget*, 4> plots_{};
  /// A solve can report faster than plots are worth drawing.
  QTimer curves_due_;
  QTimer histogram_due_;
  Job histogram_job_;
};

}  // namespace rotascope::ui
