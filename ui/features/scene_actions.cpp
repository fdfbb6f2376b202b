#include <QAction>
#include <QDialog>
#include <QFormLayout>
#include <QMainWindow>
#include <QSettings>
#include <QSpinBox>
#include <QUndoStack>

#include "ui/dialogs/buttons.h"
#include "ui/dialogs/saving.h"
#include "ui/features/features.h"
#include "ui/style/text.h"
#include "ui/view/scene_view.h"

namespace rotascope::ui {
namespace {

std::optional<QSize> askPictureSize(QWidget* parent, const QSize& suggested) {
  QDialog dialog(parent);
  dialog.setObjectName("picture_size");
  dialog.setWindowTitle("Export the Picture");
  dialog.setMinimumWidth(20 * dialog.fontMetrics().height());
  auto* form = new QFormLayout(&dialog);
  const auto add_side = [form](const QString& name, const QString& label, int pixels) {
    auto* box = new QSpinBox;
    box->setObjectName(name);
    box->setRange(200, Renderer::kMaxSide);
    box->setSuffix(" pixels");
    box->setValue(pixels);
    form->addRow(label, box);
    return box;
  };
  const QSpinBox* width = add_side("width", "&Width", suggested.width());
  const QSpinBox* height = add_side("height", "&Height", suggested.height());
  addButtons(dialog, *form);
  if (dialog.exec() != QDialog::Accepted) return {};
  return QSize(width->value(), height->value());
}

void addPictureExport(Shell& shell) {
  // Packing a large PNG takes seconds.
  const auto job = std::make_shared<Job>(shell.workspace().jobs);
  QAction* action =
      shell.addAction(MenuSection::FileExport, "export_picture", "Export the &Picture…", [&shell, job] {
        const auto size = askPictureSize(&shell.window(),
                                         shell.settings().value("picture_size", QSize(1920, 1080)).toSize());
        const QString path = size ? askSavePath(&shell.window(), "Export the Picture",
                                                suggestedPath(shell.workspace().document), "png")
                                  : QString();
        if (!size || path.isEmpty()) return;
        shell.settings().setValue("picture_size", *size);
        const auto save = [path, image = shell.sceneView().image(*size)](const JobContext&) {
          savePng(path, image);
          return QString(path);
        };
        job->start("Saving the picture…", save, [&shell](const QString& saved) {
          emit shell.workspace().notices.remarked("Saved " + saved);
        });
      });
  action->setShortcut(Qt::CTRL | Qt::SHIFT | Qt::Key_P);
  follow(shell.workspace(), action,
         [&shell, action] { action->setEnabled(shell.workspace().document.problem() != nullptr); });
}

void addUndo(Shell& shell) {
  const QUndoStack& stack = shell.workspace().document.undoStack();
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
  Workspace& workspace = shell.workspace();
  addUndo(shell);
  addPictureExport(shell);
  QAction* clear = shell.addAction(MenuSection::EditSelect, "clear_selection", "Select &Nothing",
                                   [&workspace] { workspace.selection.clear(); });
  clear->setShortcut(Qt::Key_Escape);
  QAction* fit = shell.addAction(MenuSection::ViewCamera, "fit", "&Fit the Scene",
                                 [&workspace] { emit workspace.view.fitRequested(); });
  fit->setShortcut(Qt::CTRL | Qt::Key_0);
  QAction* frame = shell.addAction(MenuSection::ViewCamera, "frame_selection", "Frame the &Selection",
                                   [&workspace] { emit workspace.view.frameSelectionRequested(); });
  frame->setShortcut(Qt::CTRL | Qt::Key_J);
  QAction* reset = shell.addAction(MenuSection::ViewCamera, "reset_viewpoint", "Reset the &Viewpoint",
                                   [&workspace] { workspace.view.setViewpoint({}); });
  reset->setShortcut(Qt::CTRL | Qt::Key_Home);
  auto* separator = new QAction(&shell.sceneView());
  separator->setSeparator(true);
  shell.sceneView().addActions({frame, fit, separator});
  follow(workspace, fit, [=, &workspace] {
    for (QAction* action : {clear, frame}) action->setEnabled(!workspace.selection.items().empty());
    for (QAction* action : {fit, reset}) action->setEnabled(workspace.document.problem() != nullptr);
  });
}

}  // namespace rotascope::ui
