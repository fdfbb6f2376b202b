#include "ui/features/scene_actions/scene_actions.h"

#include <QAction>
#include <QMainWindow>
#include <QUndoStack>

#include "ui/scene_view/scene_view.h"

namespace rotascope::ui {
namespace {

void addUndo(Shell& shell) {
  const QUndoStack& stack = shell.models().document.undoStack();
  QAction* undo = stack.createUndoAction(&shell.window(), "&Undo");
  QAction* redo = stack.createRedoAction(&shell.window(), "&Redo");
  undo->setObjectName("undo");
  redo->setObjectName("redo");
  undo->setShortcuts(QKeySequence::Undo);
  redo->setShortcuts({Qt::CTRL | Qt::SHIFT | Qt::Key_Z, Qt::CTRL | Qt::Key_Y});
  shell.addAction(MenuSection::EditUndo, undo);
  shell.addAction(MenuSection::EditUndo, redo);
}

}  // namespace

void addSceneActions(Shell& shell) {
  DocumentModels& models = shell.models();
  addUndo(shell);

  QAction* clear = shell.addAction(MenuSection::EditSelect, "clear_selection", "Select &Nothing",
                                   [&models] { models.selection.clear(); });
  clear->setShortcut(Qt::Key_Escape);
  QAction* fit = shell.addAction(MenuSection::ViewCamera, "fit", "&Fit the Scene",
                                 [&models] { emit models.view.fitRequested(); });
  fit->setShortcut(Qt::CTRL | Qt::Key_0);
  QAction* frame = shell.addAction(MenuSection::ViewCamera, "frame_selection", "Frame the &Selection",
                                   [&models] { emit models.view.frameSelectionRequested(); });
  frame->setShortcut(Qt::CTRL | Qt::Key_J);
  QAction* reset = shell.addAction(MenuSection::ViewCamera, "reset_viewpoint", "Reset the &Viewpoint",
                                   [&models] { models.view.setViewpoint({}); });
  reset->setShortcut(Qt::CTRL | Qt::Key_Home);
  auto* separator = new QAction(&shell.sceneView());
  separator->setSeparator(true);
  shell.sceneView().addActions({frame, fit, separator});
  follow(models, fit, [=, &models] {
    for (QAction* action : {clear, frame}) action->setEnabled(!models.selection.items().empty());
    for (QAction* action : {fit, reset}) action->setEnabled(models.document.problem() != nullptr);
  });
}

}  // namespace rotascope::ui
