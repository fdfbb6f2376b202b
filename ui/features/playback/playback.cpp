#include "ui/features/playback/playback.h"

#include <QAction>
#include <QComboBox>
#include <QLabel>
#include <QSlider>
#include <QToolBar>
#include <algorithm>

#include "ui/style/icons.h"
#include "ui/style/text.h"
#include "ui/widgets/widgets.h"

namespace rotascope::ui {
namespace {

using State = Document::State;

Choice speedChoice(Speed speed) {
  switch (speed) {
    case Speed::Slow:
      return {"Slow motion", "About one iteration a second at first."};
    case Speed::Normal:
      return {"Normal speed", "Slow enough to watch. Later iterations go by faster."};
    case Speed::Fast:
      return {"Fast", "A glimpse of each iteration."};
    case Speed::Full:
      return {"Full speed", "No waiting, and eigenvalues only where they cost little."};
  }
  return {};
}

void addRunActions(Shell& shell) {
  Document& document = shell.models().document;
  QAction* run = shell.addAction(MenuSection::SolveRun, "run", "&Run", [&document] {
    if (document.state() == State::Running || document.state() == State::Paused) {
      document.setPaused(document.state() == State::Running);
    } else {
      document.solve();
    }
  });
  run->setShortcuts({Qt::Key_F5, Qt::CTRL | Qt::Key_R});
  QAction* step = shell.addAction(MenuSection::SolveRun, "step", "S&tep", [&document] { document.step(); });
  step->setIcon(iconOf(Symbol::Step));
  step->setShortcut(Qt::Key_F6);
  step->setToolTip("Take one iteration (F6)");
  QAction* stop = shell.addAction(MenuSection::SolveRun, "stop", "&Stop", [&document] { document.stop(); });
  stop->setIcon(iconOf(Symbol::Stop));
  stop->setShortcuts({Qt::SHIFT | Qt::Key_F5, Qt::CTRL | Qt::Key_Period});
  stop->setToolTip("Stop, and judge the best rotations so far (Shift+F5)");
  QToolBar& bar = shell.toolBar();
  bar.addActions({run, step, stop});
  // Its text changes, and the buttons beside it should stay under the pointer.
  bar.widgetForAction(run)->setMinimumWidth(bar.fontMetrics().horizontalAdvance("Pause") + 40);
  follow(shell.models(), run, [&document, run, step, stop] {
    const bool running = document.state() == State::Running;
    run->setText(running ? "&Pause" : "&Run");
    run->setIcon(iconOf(running ? Symbol::Pause : Symbol::Run));
    run->setToolTip(running                             ? "Pause (F5)"
                    : document.state() == State::Paused ? "Go on (F5)"
                                                        : "Solve from the start (F5)");
    run->setEnabled(document.problem() && document.problem()->isSolvable());
    step->setEnabled(run->isEnabled());
    stop->setEnabled(document.stoppable());
  });
}

void addPoseSwitch(Shell& shell) {
  Document& document = shell.models().document;
  QAction* poses = shell.addAction(MenuSection::SolveMore, "whole_poses", "&Whole Poses", [&document] {
    document.setSettings(
        withPoses(document.settings(), document.problem()->scene(), !document.settings().poses));
  });
  poses->setCheckable(true);
  poses->setToolTip(
      "Solve for rotations and positions together. Turn it off for the rotations alone, and α_max");
  poses->setStatusTip(poses->toolTip());
  shell.toolBar().addAction(poses);
  follow(shell.models(), poses, [&document, poses] {
    const std::shared_ptr<const Problem>& problem = document.problem();
    poses->setVisible(problem && problem->isSolvable() && hasMetricTranslations(problem->scene()) &&
                      (!document.origin().synth || document.settings().poses));
    poses->setChecked(document.settings().poses);
  });
}

void addChoices(Shell& shell) {
  Document& document = shell.models().document;
  QComboBox* solver = makeCombo("solver");
  solver->setAccessibleName("Solver");
  for (const SolverInfo& info : solvers())
    addChoice(*solver, toQString(info.title), toQString(info.description));
  QObject::connect(solver, &QComboBox::activated,
                   [&document](int k) { document.set(&SolveSettings::solver, solvers()[k].name); });
  QComboBox* speed = makeCombo("speed", allChoices(speedChoice));
  speed->setToolTip("Playback speed");
  speed->setAccessibleName(speed->toolTip());
  QObject::connect(speed, &QComboBox::activated,
                   [&document](int k) { document.setSpeed(static_cast<Speed>(k)); });
  shell.toolBar().addWidget(solver);
  shell.toolBar().addSeparator();
  shell.toolBar().addWidget(speed);

  QAction* robust = shell.addAction(MenuSection::SolveMore, "robust", "R&obust", [&document] {
    document.set(&SolveSettings::robust, !document.settings().robust);
  });
  robust->setCheckable(true);
  robust->setStatusTip("Lower the weights of outliers, and solve again");
  QAction* judge =
      shell.addAction(MenuSection::SolveMore, "judge_file", "&Judge the File's Rotations", [&document] {
        const Problem& problem = *document.problem();
        document.judge(completeRotations(problem.graph(), problem.scene().file_rotations));
      });
  judge->setStatusTip("Certify the rotations that the scene came with, without moving them");
  follow(shell.models(), solver, [=, &document] {
    const std::shared_ptr<const Problem>& problem = document.problem();
    for (int k = 0; k < solver->count(); ++k) {
      if (solvers()[k].name == document.settings().solver) solver->setCurrentIndex(k);
    }
    solver->setToolTip(solver->currentData(Qt::ToolTipRole).toString());
    speed->setCurrentIndex(static_cast<int>(document.speed()));
    robust->setEnabled(problem != nullptr);
    robust->setChecked(document.settings().robust);
    judge->setText(document.settings().poses ? "&Judge the File's Poses" : "&Judge the File's Rotations");
    judge->setEnabled(
        problem && !problem->scene().file_rotations.empty() &&
        std::ranges::all_of(problem->scene().file_rotations, &std::optional<Rotation>::has_value));
  });
}

void addTimeline(Shell& shell) {
  Document& document = shell.models().document;
  const Timeline& timeline = document.timeline();
  const auto shown = [&document, &timeline] {
    return document.shownStep().value_or(timeline.run().steps.empty() ? 0
                                                                      : timeline.run().steps.back().index);
  };
  const auto add_move = [&](const QString& name, const QString& text, Qt::Key key, bool after) {
    QAction* action =
        shell.addAction(MenuSection::SolveTimeline, name, text, [&document, &timeline, shown, after] {
          if (const Step* step = timeline.stepBeside(shown(), after)) document.showStep(step->index);
        });
    action->setShortcut(Qt::ALT | key);
    return action;
  };
  QAction* earlier = add_move("earlier", "&Earlier Iteration", Qt::Key_Left, false);
  QAction* later = add_move("later", "&Later Iteration", Qt::Key_Right, true);
  QAction* keep =
      shell.addAction(MenuSection::SolveTimeline, "keep_run", "&Keep This Run", [&shell, &document] {
        document.keepRun();
        emit shell.models().notices.remarked("This run stays in the plots. Change something, and compare.");
      });
  keep->setShortcut(Qt::CTRL | Qt::Key_K);
  keep->setStatusTip("Leave this run's curves in the plots, to compare with later runs");
  QAction* forget = shell.addAction(MenuSection::SolveTimeline, "forget_runs", "&Forget Kept Runs",
                                    [&document] { document.forgetKeptRuns(); });

  auto* slider = new QSlider(Qt::Horizontal);
  slider->setObjectName("timeline");
  slider->setAccessibleName("Iteration");
  slider->setToolTip("Go back through the iterations (Alt+Left, Alt+Right)");
  slider->setMinimumWidth(50);
  QObject::connect(slider, &QSlider::actionTriggered, [=, &document](int action) {
    // One step at a time must reach the next recorded iteration, however far that is.
    if (action == QSlider::SliderSingleStepAdd || action == QSlider::SliderSingleStepSub) {
      (action == QSlider::SliderSingleStepAdd ? later : earlier)->trigger();
    } else {
      document.showStep(slider->sliderPosition());
    }
  });
  auto* label = new QLabel("Iteration");
  label->setContentsMargins(8, 0, 2, 0);
  shell.toolBar().addWidget(label);
  shell.toolBar().addWidget(slider);
  const auto refresh = [=, &timeline] {
    const std::vector<Step>& steps = timeline.run().steps;
    slider->setMaximum(steps.empty() ? 0 : steps.back().index);
    if (!slider->isSliderDown()) slider->setValue(shown());
    slider->setEnabled(steps.size() > 1);
    earlier->setEnabled(timeline.stepBeside(shown(), false) != nullptr);
    later->setEnabled(timeline.stepBeside(shown(), true) != nullptr);
    keep->setEnabled(!steps.empty());
    forget->setEnabled(!timeline.keptRuns().empty());
  };
  QObject::connect(&document, &Document::timelineChanged, slider, refresh);
  QObject::connect(slider, &QSlider::sliderReleased, refresh);
  refresh();
}

}  // namespace

void addPlayback(Shell& shell) {
  addRunActions(shell);
  addPoseSwitch(shell);
  addChoices(shell);
  addTimeline(shell);
  shell.toolBar().addSeparator();
}

}  // namespace rotascope::ui
