#include "ui/features/status/status.h"

#include <QLabel>
#include <QMainWindow>
#include <QProgressBar>
#include <QStatusBar>
#include <QTimer>

#include "ui/shell/centre.h"
#include "ui/style/text.h"

namespace rotascope::ui {
namespace {

void addTitle(Shell& shell) {
  const auto refresh = [&shell] {
    const std::shared_ptr<const Problem>& problem = shell.models().document.problem();
    const QWidget* replacement = shell.centre().replacement();
    QString title = replacement != nullptr ? replacement->windowTitle()
                    : problem              ? toQString(problem->scene().title)
                                           : QString();
    // Qt puts a star at [*] while the window is marked as modified.
    shell.window().setWindowTitle(title.isEmpty() ? "Rotascope[*]"
                                                  : title.replace("[*]", "[*][*]") + "[*] – Rotascope");
  };
  QObject::connect(&shell.centre(), &Centre::replacementChanged, &shell.window(), refresh);
  follow(shell.models(), &shell.window(), refresh);
}

void addProgress(Shell& shell) {
  DocumentModels& models = shell.models();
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
  const auto refresh = [&models, text, progress] {
    const Document::State state = models.document.state();
    std::optional<Activity> activity = models.jobs.activity();
    if (activity && activity->text == Document::kSolvingActivity && state != Document::State::Running) {
      activity =
          state == Document::State::Paused ? std::nullopt : std::optional(Activity{"Judging the rotations…"});
    }
    text->setText(activity ? capitalized(activity->text) : QString());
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
  QObject::connect(&models.jobs, &JobPool::changed, due, [due] {
    if (!due->isActive()) due->start();
  });
  QObject::connect(&models.document, &Document::stateChanged, text, refresh);
  refresh();
}

}  // namespace

void addStatus(Shell& shell) {
  DocumentModels& models = shell.models();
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
  QObject::connect(&models.notices, &Notices::remarked, selection,
                   [&window](const QString& text) { window.statusBar()->showMessage(text, 10'000); });
  // A remark may no longer be true once the scene or the settings change.
  QObject::connect(&models.document, &Document::problemChanged, window.statusBar(),
                   &QStatusBar::clearMessage);
  QObject::connect(&models.selection, &Selection::changed, window.statusBar(), &QStatusBar::clearMessage);
  QObject::connect(&models.document, &Document::settingsChanged, window.statusBar(),
                   &QStatusBar::clearMessage);
  follow(models, selection, [&models, selection] {
    const QString hint =
        models.document.problem() ? "Drag to orbit, Shift+drag to pan, scroll to zoom, click to select." : "";
    selection->setText(models.selection.items().empty() ? hint : models.selection.text());
  });
  addTitle(shell);
}

}  // namespace rotascope::ui
