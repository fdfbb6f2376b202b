#pragma once

#include <QWidget>

class QStackedWidget;

namespace rotascope::ui {

class ScenePanel;
class SceneView;
struct DocumentModels;

/// The middle of the window: the notices, above the user's scene or a widget that replaces it.
class Centre : public QWidget {
  Q_OBJECT

 public:
  explicit Centre(DocumentModels& models);

  SceneView& sceneView() const;

  /// Null while the scene is on show.
  QWidget* replacement() const;
  /// The window takes its title. Null brings the scene back.
  void setReplacement(QWidget* replacement);
  /// Another view of the user's scene, in place of the 3D one. Null brings that back.
  void setStandIn(QWidget* view);

 signals:
  void replacementChanged();

 private:
  ScenePanel* scene_;
  /// The 3D view and its stand-in.
  QStackedWidget* views_;
  QStackedWidget* stack_;
};

}  // namespace rotascope::ui
