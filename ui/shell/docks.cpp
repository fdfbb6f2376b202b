#include "ui/shell/docks.h"

#include <QAction>
#include <QDockWidget>
#include <QEvent>
#include <QMainWindow>
#include <QScreen>
#include <QSettings>
#include <QToolBar>

namespace rotascope::ui {
namespace {

/// Raise this when a remembered layout no longer suits the panels.
constexpr int kLayoutVersion = 2;
/// What a window manager's frame may add, and cannot be asked before the window is shown.
constexpr QSize kFrameAllowance(16, 48);

QString wantedKey(const QString& id) {
  return "panels_wanted/" + id;
}

void focusFirstControl(QWidget& panel) {
  for (QWidget* next = panel.nextInFocusChain(); next != &panel; next = next->nextInFocusChain()) {
    const bool takes_focus =
        next->isVisible() && next->isEnabled() && (next->focusPolicy() & Qt::TabFocus) != 0;
    if (takes_focus && panel.isAncestorOf(next)) return next->setFocus(Qt::ShortcutFocusReason);
  }
  panel.setFocus(Qt::ShortcutFocusReason);
}

}  // namespace

Docks::Docks(Shell& shell) : shell_(shell) {}

QDockWidget* Docks::add(const Panel& panel) {
  auto* dock = new QDockWidget(panel.title, &shell_.window());
  dock->setObjectName(panel.id + "_dock");
  dock->setWidget(panel.widget);
  dock->installEventFilter(this);
  place(entries_.emplace_back(Entry{panel, dock}));

  // Unlike the dock's own action, this one brings a covered tab to the front instead of closing it.
  auto* action = new QAction(panel.title, dock);
  action->setObjectName("show_" + panel.id);
  action->setCheckable(true);
  action->setChecked(panel.visible);
  if (entries_.size() <= 9) action->setShortcut(QKeySequence("Ctrl+" + QString::number(entries_.size())));
  QObject::connect(action, &QAction::triggered, dock, [this, dock, id = panel.id](bool checked) {
    show(id, checked);
    if (!checked) return;
    closeButtonPanelsBeside(dock);
    focusFirstControl(*dock->widget());
  });
  QObject::connect(dock, &QDockWidget::visibilityChanged, action, &QAction::setChecked);
  shell_.addAction(MenuSection::ViewPanels, action);
  if (!panel.button_tip.isEmpty()) {
    action->setToolTip(panel.button_tip);
    shell_.toolBar().addAction(action);
  }
  return dock;
}

bool Docks::show(const QString& id, bool visible) {
  for (Entry& entry : entries_) {
    if (entry.panel.id != id) continue;
    entry.wanted = visible;
    offer(id, visible);
    return true;
  }
  return false;
}

void Docks::offer(const QString& id, bool visible) {
  for (const Entry& entry : entries_) {
    if (entry.panel.id != id || entry.wanted == !visible) continue;
    entry.dock->setVisible(visible);
    if (visible) entry.dock->raise();
  }
}

bool Docks::eventFilter(QObject* watched, QEvent* event) {
  if (event->type() != QEvent::Close) return false;
  for (Entry& entry : entries_) {
    if (entry.dock == watched) entry.wanted = false;
  }
  return false;
}

QStringList Docks::ids() const {
  QStringList all;
  for (const Entry& entry : entries_) all << entry.panel.id;
  return all;
}

void Docks::restoreLayout() {
  QMainWindow& window = shell_.window();
  shell_.addAction(MenuSection::ViewLook, "reset_layout", "Rese&t the Layout", [this] { resetLayout(); });
  if (!window.restoreGeometry(shell_.settings().value("geometry").toByteArray())) {
    const QSize screen = window.screen()->availableSize();
    window.resize(QSize(1280, 720).expandedTo(0.8 * screen).boundedTo(screen - kFrameAllowance));
  }
  if (!window.restoreState(shell_.settings().value("layout").toByteArray(), kLayoutVersion)) return;
  for (Entry& entry : entries_) {
    const QVariant wanted = shell_.settings().value(wantedKey(entry.panel.id));
    if (wanted.isValid()) entry.wanted = wanted.toBool();
  }
}

void Docks::saveLayout() {
  shell_.settings().setValue("geometry", shell_.window().saveGeometry());
  shell_.settings().setValue("layout", shell_.window().saveState(kLayoutVersion));
  shell_.settings().remove(wantedKey({}));
  for (const Entry& entry : entries_) {
    if (entry.wanted) shell_.settings().setValue(wantedKey(entry.panel.id), *entry.wanted);
  }
}

/// Their buttons already do what tabs would, and a second press then clears the side of the window.
void Docks::closeButtonPanelsBeside(QDockWidget* dock) {
  const QList<QDockWidget*> beside = shell_.window().tabifiedDockWidgets(dock);
  for (const Entry& entry : entries_) {
    if (beside.contains(entry.dock) && !entry.panel.button_tip.isEmpty()) entry.dock->hide();
  }
}

/// As a tab of the first panel of its area, which stays in front.
void Docks::place(const Entry& entry) {
  QMainWindow& window = shell_.window();
  window.addDockWidget(entry.panel.area, entry.dock);
  const Entry* first = entries_.data();
  while (first != &entry && (first->panel.area != entry.panel.area || first->panel.above_tabs)) ++first;
  if (first != &entry) window.tabifyDockWidget(first->dock, entry.dock);
  entry.dock->setVisible(entry.panel.visible);
  if (first->panel.visible) first->dock->raise();
}

void Docks::resetLayout() {
  QMainWindow& window = shell_.window();
  for (Entry& entry : entries_) {
    entry.wanted.reset();
    entry.dock->setFloating(false);
    window.removeDockWidget(entry.dock);
  }
  for (const Entry& entry : entries_) place(entry);
  for (const auto& [panel, dock, wanted] : entries_) {
    if (!panel.visible) continue;
    const bool at_side = panel.area == Qt::LeftDockWidgetArea || panel.area == Qt::RightDockWidgetArea;
    const QSize size = dock->sizeHint();
    window.resizeDocks({dock}, {at_side ? size.width() : size.height()},
                       at_side ? Qt::Horizontal : Qt::Vertical);
  }
}

}  // namespace rotascope::ui
