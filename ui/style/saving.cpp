#include "ui/style/saving.h"

#include <QBuffer>
#include <QFileDialog>
#include <QRegularExpression>

#include "rotascope/io/atomic_file.h"
#include "ui/style/text.h"

namespace rotascope::ui {

void savePng(const QString& path, const QImage& image) {
  QBuffer buffer;
  if (!image.save(&buffer, "PNG")) throw OutputError(toPath(path), "there is no picture to save");
  writeFileAtomically(toPath(path), buffer.data().toStdString());
}

QString askSavePath(QWidget* parent, const QString& title, const QString& suggested_name,
                    const QString& suffix) {
  QFileDialog dialog(parent, title, {}, QString("%1 files (*.%2)").arg(suffix.toUpper(), suffix));
  dialog.setAcceptMode(QFileDialog::AcceptSave);
  dialog.setDefaultSuffix(suffix);
  const QStringList words =
      suggested_name.toLower().split(QRegularExpression("[^a-z0-9]+"), Qt::SkipEmptyParts);
  dialog.selectFile(words.join('-') + "." + suffix);
  return dialog.exec() == QDialog::Accepted ? dialog.selectedFiles().value(0) : QString();
}

}  // namespace rotascope::ui
