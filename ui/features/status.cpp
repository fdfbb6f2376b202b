#include <QLabel>
#include <QMainWindow>
#include <QProgressBar>
#include <QStatusBar>
#include <QTimer>

#include "rotascope/scene/wording.h"
#include "ui/features/features.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

QString selectionText(const Workspace& workspace) {
  const Items& items = workspace.selection.items();
  if (items.empty()) return "Drag to orbit, Shift+drag to pan, scroll to zoom, click to select.";
  const Scene& scene = workspace.document.problem()->scene();
  QStringList parts;
  if (items.cameras.size() == 1) parts << "camera " + toQString(scene.cameraLabel(items.cameras.front()));
  if (items.cameras.size() > 1) parts << formatCount(items.cameras.size(), "camera");
  if (items.edges.size() == 1) parts << "edge " + toQString(edgeText(scene, items.edges.front()));
  if (items.edges.size() > 1) parts << formatCount(items.edges.size(), "edge");
  return "Selected: " + parts.join(" and ").simplified();
}

void addProgress(Shell& shell) {
  Workspace& workspace = shell.workspace();
  QStatusBar* bar = shell.window().statusBar();
  auto* text = new QLabel;
  text->setObjectName("activity");
  text->setTextFormat(Qt::PlainText);
  text->setMaximumWidth(30 * text->fontMetrics().height());
  auto* progress = new QProgressBar;
  progress->setObjectName("progress");
  progress->setFixedSize(120, text->fontMetrics().height() - 2);
  progress->setTextVisible(false);
  bar->addPermanentWidget(text);
  bar->addPermanentWidget(progress);
  const auto refresh = [&workspace, text, progress] {
    const Document::State state = workspace.document.state();
    std::optional<Activity> activity = workspace.jobs.activity();
    if (activity && activity->text == Document::kSolvingActivity && state != Document::State::Running) {
      activity =
          state == Document::State::Paused ? std::nullopt : std::optional(Activity{"Judging the rotations…"});
    }
    text->setText(activity ? activity->text.left(1).toUpper() + activity->text.mid(1) : QString());
    progress->setVisible(activity.has_value());
    const std::optional<double> fraction = activity ? activity->fraction : 0.0;
    progress->setRange(0, fraction ? 100 : 0);
    progress->setValue(qRound(100 * fraction.value_or(0)));
  };
  // Work that ends within this time would only make the bar flicker.
  auto* due = new QTimer(text);
  due->setSingleShot(true);
  due->setInterval(80);
  due->callOnTimeout(refresh);
  QObject::connect(&workspace.jobs, &JobPool::changed, due, [due] {
    if (!due->isActive()) due->start();
  });
  QObject::connect(&workspace.document, &Document::stateChanged, text, refresh);
  refresh();
}

}  // namespace

void addStatus(Shell& shell) {
  Workspace& workspace = shell.workspace();
  QMainWindow& window = shell.window();
  auto* selection = new QLabel;
  selection->setObjectName("selection_status");
  selection->setTextFormat(Qt::PlainText);
  selection->setForegroundRole(QPalette::PlaceholderText);
  selection->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  selection->setIndent(6);
  window.statusBar()->setSizeGripEnabled(false);
  window.statusBar()->addWidget(selection, 1);
  addProgress(shell);
  QObject::connect(&workspace.notices, &Notices::remarked, selection,
                   [&window](const QString& text) { window.statusBar()->showMessage(text, 10'000); });
  // A remark may no longer be true once the scene or the settings change.
  QObject::connect(&workspace.document, &Document::problemChanged, window.statusBar(),
                   &QStatusBar::clearMessage);
  QObject::connect(&workspace.selection, &Selection::changed, window.statusBar(), &QStatusBar::clearMessage);
  QObject::connect(&workspace.document, &Document::settingsChanged, window.statusBar(),
                   &QStatusBar::clearMessage);
  follow(workspace, selection, [&workspace, &window, selection] {
    const std::shared_ptr<const Problem>& problem = workspace.document.problem();
    selection->setText(problem ? selectionText(workspace) : QString());
    // Qt puts a star at [*] while the window is marked as modified.
    window.setWindowTitle(problem
                              ? toQString(problem->scene().title).replace("[*]", "[*][*]") + "[*] – Rotascope"
                              : "Rotascope[*]");
  });
}

}  // namespace rotascope::ui
