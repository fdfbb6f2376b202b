#pragma once

#include <QScrollArea>
#include <functional>

#include "ui/document/document_models.h"

class QPushButton;

namespace rotascope::ui {

class Card;

/// The two verdicts in plain words, with what can be done about the top finding. It is as tall as they need.
class SummaryPanel : public QScrollArea {
 public:
  /// `inspect` brings up the details of the selection.
  SummaryPanel(DocumentModels& models, std::function<void()> inspect);

  QSize sizeHint() const override;

 protected:
  bool event(QEvent* event) override;

 private:
  QWidget* makeButtons();
  void refresh();
  void fitHeight();
  void showTopFinding();

  DocumentModels& models_;
  std::function<void()> inspect_;
  Card* data_;
  Card* headline_;
  Card* caveat_;
  QPushButton* show_;
  QPushButton* mend_;
  QPushButton* robust_;
  QWidget* buttons_;
};

}  // namespace rotascope::ui
