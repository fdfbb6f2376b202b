#pragma once

#include <QTemporaryDir>
#include <functional>
#include <stdexcept>

#include "tests/support/harness.h"
#include "ui/shell/main_window.h"

class QDialog;

namespace rotascope::test {

/// The real main window, shown at 1280×720, with temporary settings and no playback delay. What cannot be
/// found or does not come about throws, which fails the test.
class WindowFixture {
 public:
  /// A second fixture on the first one's `folder` is the application started again.
  explicit WindowFixture(const QString& folder = {});

  ui::MainWindow& shell() { return main_; }
  QMainWindow& window() { return main_.window(); }
  ui::DocumentModels& models() { return main_.models(); }
  ui::Document& document() { return models().document; }
  /// A path in a temporary folder.
  QString temporary(const QString& name) const { return scratch_.filePath(name); }

  /// By object name.
  template <class Type>
  Type& find(const QString& name) {
    // Through QObject, since findChild() cannot tell apart classes without Q_OBJECT.
    for (QObject* child : window().findChildren<QObject*>(name)) {
      if (auto* found = dynamic_cast<Type*>(child)) return *found;
    }
    throw std::runtime_error("the window has no " + name.toStdString());
  }

  /// An enabled action, by object name.
  void trigger(const QString& action);
  /// Picks an entry of a combo box, as a user does.
  void choose(const QString& combo, int index);
  /// Replaces the text of a spin box or a line edit, and presses Enter.
  void type(const QString& field, const QString& text);
  /// Drops files on the window, as a file manager does.
  void drop(const QStringList& paths);

  /// Each waits until the scene is solved and every view shows it.
  void open(const std::filesystem::path& file);
  void openExample(const QString& name);
  void settle();

  /// The verdict panel's heading, such as "Proven optimal".
  QString headline();
  /// What a label shows, without markup.
  QString text(const QString& label);

 private:
  QTemporaryDir scratch_;
  ui::MainWindow main_;
};

/// Handles events until the condition holds. Throws after two minutes.
void waitFor(const std::function<bool()>& condition);

/// Calls `answer` on the next modal dialog that opens. It must close the dialog.
void answerNextDialog(std::function<void(QDialog&)> answer);
void acceptPath(QDialog& file_dialog, const QString& path);
/// Enters `path` in the next file dialog, and accepts.
void answerFileDialog(const QString& path);

QString pathText(const std::filesystem::path& path);

}  // namespace rotascope::test
