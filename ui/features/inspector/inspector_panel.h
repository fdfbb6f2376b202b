#pragma once

#include <QWidget>

#include "ui/document/document_models.h"
#include "ui/features/inspector/inspection.h"

class QFormLayout;
class QLabel;
class QTreeWidget;

namespace rotascope::ui {

class PhotographView;

/// The selection's photographs, figures and list, side by side. It keeps up only while it is on show.
class InspectorPanel : public QWidget {
 public:
  /// Each of the `steps` gets a button, and `choose_folder` one wherever photographs are lacking.
  InspectorPanel(DocumentModels& models, const QList<QAction*>& steps, QAction* choose_folder);

  QSize sizeHint() const override;

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  QWidget* makeFacts(const QList<QAction*>& steps);
  QWidget* makeList();
  QWidget* makeEnlargeButton();
  void refresh();
  void display(Inspection inspection);
  void showPhotographs();

  DocumentModels& models_;
  Inspection inspection_;
  QWidget* pictures_;
  PhotographView* photographs_;
  /// The same photographs, in a window of their own.
  PhotographView* enlarged_;
  QWidget* folder_button_;
  QLabel* title_;
  QLabel* sentence_;
  QFormLayout* figures_;
  QLabel* list_title_;
  QTreeWidget* list_;
  Job job_;
};

}  // namespace rotascope::ui
