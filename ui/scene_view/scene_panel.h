#pragma once

#include <QWidget>

#include "ui/document/document_models.h"

class QComboBox;
class QHBoxLayout;
class QPushButton;

namespace rotascope::ui {

class Card;
class NumberBox;
class SceneView;

/// The 3D view, under a strip that chooses the placement and the edge scale.
class ScenePanel : public QWidget {
 public:
  explicit ScenePanel(DocumentModels& models, QWidget* parent = nullptr);

  SceneView& view() const { return *view_; }

 protected:
  void resizeEvent(QResizeEvent* event) override;

 private:
  QHBoxLayout* makeStrip();
  void makeHint();
  void showOptions();
  void showHint();
  void showLabelsThatFit();

  DocumentModels& models_;
  SceneView* view_;
  QList<QWidget*> labels_;
  QHBoxLayout* strip_ = nullptr;
  QComboBox* placement_;
  QComboBox* edge_scale_;
  NumberBox* chosen_angle_;
  Card* hint_;
  QPushButton* hint_button_;
  bool hint_dismissed_ = false;
};

}  // namespace rotascope::ui
