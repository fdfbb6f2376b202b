#pragma once

#include <QWidget>

class QStackedWidget;

namespace rotascope::ui {

class ScenePanel;
class SceneView;
struct Workspace;

/// The middle of the window: the notices, above the user's scene or a guest that stands in for it.
class Centre : public QWidget {
  Q_OBJECT

 public:
  explicit Centre(Workspace& workspace);

  SceneView& sceneView() const;

  /// Null while the scene is on show.
  QWidget* guest() const;
  /// The guest lends the window its title. Null brings the scene back.
  void setGuest(QWidget* guest);

 signals:
  void guestChanged();

 private:
  ScenePanel* scene_;
  QStackedWidget* stack_;
};

}  // namespace rotascope::ui
