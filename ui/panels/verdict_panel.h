#pragma once

#include <QScrollArea>

#include "ui/panels/verdict.h"

class QPushButton;

namespace rotascope::ui {

class Card;
class FigureTable;
class Question;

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
  Question* theorem_;
  Question* certificate_;
  Card* caveat_;
  QPushButton* robust_;
  FigureTable* figures_;
};

}  // namespace rotascope::ui
