#include "ui/dialogs/saving.h"

#include <QBuffer>
#include <QFileDialog>
#include <QMessageBox>
#include <QRegularExpression>

#include "rotascope/io/atomic_file.h"
#include "rotascope/io/formats.h"
#include "ui/document/document.h"
#include "ui/style/text.h"

namespace rotascope::ui {

void savePng(const QString& path, const QImage& image) {
  QBuffer buffer;
  if (!image.save(&buffer, "PNG")) throw OutputError(toPath(path), "there is no picture to save");
  writeFileAtomically(toPath(path), buffer.data().toStdString());
}

QString askSavePath(QWidget* parent, const QString& title, const QString& suggested, const QString& suffix) {
  QFileDialog dialog(parent, title, {}, "*." + suffix);
  dialog.setAcceptMode(QFileDialog::AcceptSave);
  dialog.setDefaultSuffix(suffix);
  dialog.selectFile(suggested + "." + suffix);
  QString path = dialog.exec() == QDialog::Accepted ? dialog.selectedFiles().value(0) : QString();
  const Format* found = formatOfFile(toPath(path));
  if (found == nullptr) return path;
  QMessageBox refusal(QMessageBox::Warning, title,
                      "Nothing was saved. " + QFileInfo(path).fileName() + " holds data of another kind (" +
                          toQString(found->title) + "), which would be lost. Choose another name.",
                      QMessageBox::Ok, parent);
  refusal.setObjectName("refused_output");
  refusal.setTextFormat(Qt::PlainText);
  refusal.exec();
  return {};
}

QString fileNameFor(const QString& title) {
  return title.toLower().split(QRegularExpression("[^a-z0-9]+"), Qt::SkipEmptyParts).join('-');
}

QString suggestedPath(const Document& document) {
  if (document.origin().path.isEmpty()) {
    // A graph that Python loaded has its file's name as its title.
    const QRegularExpression suffix(R"(\.[a-zA-Z]\w*$)");
    const QString name = fileNameFor(toQString(document.problem()->base->title).remove(suffix));
    return name.isEmpty() ? "untitled" : name;
  }
  const QFileInfo file(document.origin().path);
  return file.dir().filePath(file.completeBaseName());
}

}  // namespace rotascope::ui
