#include "ui/features/scene_actions/scene_actions.h"

#include <QAction>
#include <QDialog>
#include <QFormLayout>
#include <QMainWindow>
#include <QSettings>
#include <QSpinBox>
#include <QUndoStack>

#include "ui/dialogs/buttons.h"
#include "ui/dialogs/saving.h"
#include "ui/scene_view/scene_view.h"
#include "ui/style/text.h"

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
  const auto job = std::make_shared<Job>(shell.models().jobs);
  QAction* action =
      shell.addAction(MenuSection::FileExport, "export_picture", "Export the &Picture…", [&shell, job] {
        const auto size = askPictureSize(&shell.window(),
                                         shell.settings().value("picture_size", QSize(1920, 1080)).toSize());
        const QString path = size ? askSavePath(&shell.window(), "Export the Picture",
                                                suggestedPath(shell.models().document), "png")
                                  : QString();
        if (!size || path.isEmpty()) return;
        shell.settings().setValue("picture_size", *size);
        const auto save = [path, image = shell.sceneView().image(*size)](const JobContext&) {
          savePng(path, image);
          return QString(path);
        };
        job->start("Saving the picture…", save, [&shell](const QString& saved) {
          emit shell.models().notices.remarked("Saved " + saved);
        });
      });
  action->setShortcut(Qt::CTRL | Qt::SHIFT | Qt::Key_P);
  follow(shell.models(), action,
         [&shell, action] { action->setEnabled(shell.models().document.problem() != nullptr); });
}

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
  addPictureExport(shell);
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
