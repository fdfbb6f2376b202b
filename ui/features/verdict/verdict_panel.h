#pragma once

#include <QScrollArea>

#include "ui/features/verdict/verdict_text.h"

class QPushButton;

namespace rotascope::ui {

class Card;
class FigureTable;
class AnswerView;

/// The verdict, with the theorem's bound and the certificate kept apart.
class VerdictPanel : public QScrollArea {
 public:
  explicit VerdictPanel(Document& document, QWidget* parent = nullptr);

  QSize sizeHint() const override;

 protected:
  void changeEvent(QEvent* event) override;

 private:
  void refresh();

  const Document& document_;
  Card* headline_;
  AnswerView* theorem_;
  AnswerView* certificate_;
  Card* caveat_;
  QPushButton* robust_;
  FigureTable* figures_;
};

}  // namespace rotascope::ui
