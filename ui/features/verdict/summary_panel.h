#pragma once

#include <QScrollArea>

#include "ui/shell/shell.h"

class QPushButton;

namespace rotascope::ui {

class Card;

/// The two verdicts in plain words, with what can be done about the top finding. It is as tall as they need.
class SummaryPanel : public QScrollArea {
 public:
  explicit SummaryPanel(Shell& shell);

  QSize sizeHint() const override;

 protected:
  bool event(QEvent* event) override;

 private:
  QWidget* makeButtons();
  QAction* cleanedCopyExport() const;
  void refresh();
  void fitHeight();
  void showTopFinding();

  Shell& shell_;
  DocumentModels& models_;
  Card* data_;
  Card* headline_;
  Card* caveat_;
  QPushButton* show_;
  QPushButton* mend_;
  QPushButton* robust_;
  QWidget* buttons_;
  QPushButton* save_copy_;
};

}  // namespace rotascope::ui
