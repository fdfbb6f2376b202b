#include "ui/shell/file_opener.h"

#include <QFileInfo>
#include <QMainWindow>
#include <QMenu>
#include <QSettings>
#include <QToolBar>

#include "rotascope/project/project.h"
#include "ui/dialogs/choosing.h"
#include "ui/document/opening.h"
#include "ui/style/icons.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

constexpr qsizetype kRecentFiles = 9;
constexpr const char* kRecentKey = "recent_files";

}  // namespace

FileOpener::FileOpener(Shell& shell)
    : QObject(&shell.window()), shell_(shell), recent_menu_(new QMenu("Open &Recent", &shell.window())) {
  QAction* action = shell.addAction(MenuSection::FileOpen, "open", "&Open…", [this] { ask(); });
  action->setShortcut(QKeySequence::Open);
  action->setIcon(iconOf(Symbol::Open));
  action->setIconText("Open");
  action->setToolTip("Open a camera graph (Ctrl+O)");
  shell.toolBar().addAction(action);
  shell.toolBar().addSeparator();
  recent_menu_->setObjectName("recent_files");
  shell.addAction(MenuSection::FileOpen, recent_menu_->menuAction());
  listRecentFiles();
  const Document& document = shell.models().document;
  connect(&document, &Document::opened, this, [this, &document] {
    if (!document.origin().path.isEmpty()) remember(document.origin().path);
  });
}

void FileOpener::open(const QString& path) {
  const QString name = path == kStandardInput ? toQString(kProjectSuffix) : path;
  for (const FileType& type : types_) {
    if (name.endsWith(type.suffix, Qt::CaseInsensitive)) return type.open(path);
  }
  openGraphFile(shell_.models().document, path);
}

void FileOpener::addType(const QString& suffix, std::function<void(const QString&)> open) {
  types_.push_back({suffix, std::move(open)});
}

void FileOpener::remember(const QString& path) {
  QStringList paths = recentFiles();
  paths.prepend(QFileInfo(path).absoluteFilePath());
  paths.removeDuplicates();
  shell_.settings().setValue(kRecentKey, paths.mid(0, kRecentFiles));
  listRecentFiles();
}

void FileOpener::ask() {
  QStringList patterns;
  for (const FileType& type : types_) patterns << "*" + type.suffix;
  const QString path =
      askInputPath(&shell_.window(), "Open", &FormatAbilities::reads_graph, recentFiles().value(0), patterns);
  if (!path.isEmpty()) open(path);
}

QStringList FileOpener::recentFiles() const {
  return shell_.settings().value(kRecentKey).toStringList().mid(0, kRecentFiles);
}

void FileOpener::listRecentFiles() {
  // One of the actions may be what brought us here.
  for (QAction* action : recent_menu_->actions()) {
    recent_menu_->removeAction(action);
    action->deleteLater();
  }
  const QStringList paths = recentFiles();
  for (qsizetype k = 0; k < paths.size(); ++k) {
    const QString name = QFileInfo(paths[k]).fileName().simplified().replace('&', "&&");
    recent_menu_
        ->addAction("&" + QString::number(k + 1) + "  " + name, this, [this, path = paths[k]] { open(path); })
        ->setStatusTip(paths[k]);
  }
  recent_menu_->addSeparator();
  recent_menu_->addAction("&Clear the List", this, [this] {
    shell_.settings().remove(kRecentKey);
    listRecentFiles();
  });
  recent_menu_->setEnabled(!paths.isEmpty());
}

}  // namespace rotascope::ui
