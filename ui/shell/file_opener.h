#pragma once

#include <QObject>
#include <functional>
#include <vector>

#include "ui/shell/shell.h"

class QMenu;

namespace rotascope::ui {

/// In place of a path: the project on standard input.
constexpr const char* kStandardInput = "-";

/// The ways in for a file: the Open dialog and the list of recent files.
class FileOpener : public QObject {
 public:
  explicit FileOpener(Shell& shell);

  void open(const QString& path);
  void addType(const QString& suffix, std::function<void(const QString&)> open);
  void remember(const QString& path);

 private:
  struct FileType {
    QString suffix;
    std::function<void(const QString&)> open;
  };

  void ask();
  QStringList recentFiles() const;
  void listRecentFiles();

  Shell& shell_;
  QMenu* recent_menu_;
  std::vector<FileType> types_;
};

}  // namespace rotascope::ui
