#include "tests/ui/window_fixture.h"

#include <QAbstractItemView>
#include <QAction>
#include <QApplication>
#include <QComboBox>
#include <QDeadlineTimer>
#include <QDialog>
#include <QDropEvent>
#include <QFile>
#include <QLabel>
#include <QLineEdit>
#include <QMimeData>
#include <QTextDocumentFragment>
#include <QTimer>
#include <QWindow>

#include "app/window/features.h"
#include "ui/shell/screenshot.h"
#include "ui/widgets/widgets.h"

namespace rotascope::test {

WindowFixture::WindowFixture(const QString& folder)
    : main_(ui::addAllFeatures, folder.isEmpty() ? scratch_.filePath("home") : folder) {
  document().setSpeed(ui::Speed::Full);
  window().resize(1280, 720);
  window().show();
  window().activateWindow();
  waitFor([this] { return window().windowHandle()->isExposed(); });
}

void WindowFixture::trigger(const QString& action) {
  auto& found = find<QAction>(action);
  if (!found.isEnabled()) throw std::runtime_error(action.toStdString() + " is disabled");
  found.trigger();
}

void WindowFixture::choose(const QString& combo, int index) {
  auto& found = find<QComboBox>(combo);
  if (!found.isEnabled() || !found.model()->index(index, 0).flags().testFlag(Qt::ItemIsEnabled)) {
    throw std::runtime_error(combo.toStdString() + " does not offer entry " + std::to_string(index));
  }
  found.setCurrentIndex(index);
  emit found.activated(index);
}

void WindowFixture::type(const QString& field, const QString& text) {
  auto& found = find<QWidget>(field);
  QTest::keyClick(&found, Qt::Key_A, Qt::ControlModifier);
  QTest::keyClicks(&found, text);
  QTest::keyClick(&found, Qt::Key_Return);
}

void WindowFixture::drop(const QStringList& paths) {
  QList<QUrl> urls;
  for (const QString& path : paths) urls << QUrl::fromLocalFile(path);
  QMimeData mime;
  mime.setUrls(urls);
  QDragEnterEvent enter({300, 300}, Qt::CopyAction, &mime, Qt::LeftButton, {});
  QApplication::sendEvent(&window(), &enter);
  QDropEvent dropped({300, 300}, Qt::CopyAction, &mime, Qt::LeftButton, {});
  QApplication::sendEvent(&window(), &dropped);
}

void WindowFixture::open(const std::filesystem::path& file) {
  main_.openFile(pathText(file));
  settle();
}

void WindowFixture::openExample(const QString& name) {
  trigger("example_" + name);
  settle();
}

void WindowFixture::settle() {
  ui::waitUntilSettled(main_);
}

QString WindowFixture::headline() {
  return find<ui::Card>("headline").heading();
}

QString WindowFixture::text(const QString& label) {
  const auto& found = find<QLabel>(label);
  const bool rich = found.textFormat() != Qt::PlainText && Qt::mightBeRichText(found.text());
  return rich ? QTextDocumentFragment::fromHtml(found.text()).toPlainText() : found.text();
}

void waitFor(const std::function<bool()>& condition) {
  const QDeadlineTimer deadline(120'000);
  while (!condition()) {
    if (deadline.hasExpired()) throw std::runtime_error("what the test waits for did not come about");
    QTest::qWait(3);
  }
}

void answerNextDialog(std::function<void(QDialog&)> answer) {
  auto* timer = new QTimer(QApplication::instance());
  timer->callOnTimeout([timer, answer = std::move(answer)] {
    auto* dialog = qobject_cast<QDialog*>(QApplication::activeModalWidget());
    if (dialog == nullptr) return;
    timer->stop();
    answer(*dialog);
    timer->deleteLater();
  });
  timer->start(5);
}

void acceptPath(QDialog& file_dialog, const QString& path) {
  // Typing would do this. A suggested file that exists is selected, and that counts before the name.
  file_dialog.findChild<QAbstractItemView*>("listView")->clearSelection();
  file_dialog.findChild<QLineEdit*>("fileNameEdit")->setText(path);
  file_dialog.accept();
}

void answerFileDialog(const QString& path) {
  answerNextDialog([path](QDialog& dialog) { acceptPath(dialog, path); });
}

QString pathText(const std::filesystem::path& path) {
  return QFile::decodeName(path.c_str());
}

}  // namespace rotascope::test
