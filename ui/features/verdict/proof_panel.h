#pragma once

#include <QScrollArea>

#include "ui/document/document.h"

namespace rotascope::ui {

class FigureTable;
class AnswerView;

/// The figures behind the verdict on optimality, with the theorem's bound and the certificate kept apart.
class ProofPanel : public QScrollArea {
 public:
  explicit ProofPanel(Document& document, QWidget* parent = nullptr);

  QSize sizeHint() const override;

 protected:
  void changeEvent(QEvent* event) override;

 private:
  void refresh();

  const Document& document_;

  AnswerView* theorem_;
  AnswerView* certificate_;

  FigureTable* figures_;
};

}  // namespace rotascope::ui
