#pragma once

#include <QScrollArea>

#include "ui/shell/shell.h"

class QPushButton;

namespace rotascope::ui {

class Card;

/// The two verdicts in plain words, with what can be done about the top finding. It is as tall as they need.
class SummaryPanel : public QScrollArea {
 public:
  SummaryPanel(Shell& shell, QAction& save_cleaned_copy);

  QSize sizeHint() const override;

 protected:
  bool event(QEvent* event) override;

 private:
  QWidget* makeButtons();
  void refresh();
  void fitHeight();
  void showTopFinding();
  /// `remedy` may be null.
  void apply(const Remedy* remedy);

  Shell& shell_;
  DocumentModels& models_;
  Card* data_;
  Card* headline_;
  Card* caveat_;
  QPushButton* show_;
  QPushButton* mend_;
  QPushButton* robust_;
  QWidget* buttons_;
  std::optional<Viewpoint> viewpoint_of_show_;
};

}  // namespace rotascope::ui
