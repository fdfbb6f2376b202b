#include "ui/dialogs/choosing.h"

#include <QFileDialog>
#include <QMessageBox>

#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

QString folderNear(const QString& file) {
  return file.isEmpty() ? QString() : QFileInfo(file).path();
}

/// The folder dialog does not ask before files in it are replaced.
QString askOutputFolder(QWidget* parent, const QString& title, const QString& near) {
  QString folder = QFileDialog::getExistingDirectory(parent, title, folderNear(near));
  const bool holds_model =
      !folder.isEmpty() &&
      !QDir(folder).entryList({"cameras.*", "images.*", "points3D.*"}, QDir::Files).isEmpty();
  if (holds_model && QMessageBox::question(parent, title, "The folder already holds a model. Replace it?",
                                           QMessageBox::Yes | QMessageBox::Cancel,
                                           QMessageBox::Cancel) != QMessageBox::Yes) {
    return {};
  }
  return folder;
}

}  // namespace

QString askInputPath(QWidget* parent, const QString& title, bool FormatAbilities::*ability,
                     const QString& near, const QStringList& more) {
  QStringList patterns = more + QStringList{"*.gz"};
  for (const Format& format : formats()) {
    if (!(format.can.*ability)) continue;
    for (const std::string_view extension : format.extensions) patterns << "*" + toQString(extension);
  }
  patterns.removeDuplicates();
  // The dialog cannot choose a folder, which is what users take a COLMAP model to be.
  const QString hint = ability == &FormatAbilities::reads_rotations ? " (of a COLMAP model, any file)" : "";
  return QFileDialog::getOpenFileName(
      parent, title + hint, folderNear(near),
      "Files that Rotascope reads (" + patterns.join(' ') + ");;All files (*)", nullptr,
      QFileDialog::HideNameFilterDetails);
}

QString askOutputPath(QWidget* parent, const QString& title, const Format& format, const QString& near,
                      const QString& ending) {
  if (format.can.writes_folder) return askOutputFolder(parent, title + " to a Folder", near);
  QStringList patterns;
  // The ending that says most, such as "edges.csv", and never the input's own name.
  QString telling = "solved" + toQString(format.extensions[0]);
  for (const std::string_view extension : format.extensions) {
    patterns << "*" + toQString(extension);
    if (!extension.starts_with('.')) telling = toQString(extension);
  }
  QFileDialog dialog(parent, title, folderNear(near),
                     toQString(format.title) + " (" + patterns.join(' ') + ");;All files (*)");
  dialog.setAcceptMode(QFileDialog::AcceptSave);
  dialog.setDefaultSuffix(toQString(format.extensions[0]));
  dialog.selectFile(QFileInfo(near).fileName() + "-" + (ending.isEmpty() ? telling : ending));
  return dialog.exec() == QDialog::Accepted ? dialog.selectedFiles().value(0) : QString();
}

}  // namespace rotascope::ui
