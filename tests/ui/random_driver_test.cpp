// Does what an impatient user might, in a seeded order: any action, button, list, slider or pointer move that
// the window offers, without waiting for the last to finish. It finds them by looking, so a new feature is
// covered by being there. ROTASCOPE_DRIVER_ACTIONS and ROTASCOPE_DRIVER_SEED give a longer or another run.
#include <QAbstractButton>
#include <QAbstractItemView>
#include <QAbstractSpinBox>
#include <QApplication>
#include <QComboBox>
#include <QDockWidget>
#include <QFileDialog>
#include <QLineEdit>
#include <QMenu>
#include <QMessageBox>
#include <QPointer>
#include <QSlider>
#include <QTimer>
#include <QUndoStack>
#include <algorithm>
#include <array>

#include "rotascope/duality/residuals.h"
#include "rotascope/geometry/random.h"
#include "tests/ui/window_fixture.h"
#include "ui/scene_view/drawing.h"
#include "ui/scene_view/scene_view.h"

namespace rotascope::test {
namespace {

class Driver {
 public:
  Driver(WindowFixture& app, Random& random) : app_(app), random_(random) {
    app.shell().settings().setValue("picture_size", QSize(320, 200));
    dialogs_.callOnTimeout([this] { answerDialog(); });
    dialogs_.start(5);
    for (const auto signal : {&ui::Document::frameChanged, &ui::Document::resultChanged}) {
      QObject::connect(&app.document(), signal, &dialogs_, [this] { check(); });
    }
    QObject::connect(&app.shell().centre(), &ui::Centre::replacementChanged, &dialogs_,
                     [this] { ++lesson_switches_; });
  }

  /// The first thing found wrong; empty if nothing.
  const QString& fault() const { return fault_; }
  int resultsChecked() const { return results_checked_; }
  int lessonSwitches() const { return lesson_switches_; }

  void act() {
    const std::uint64_t kind = random_.below(100);
    if (kind < 32) {
      triggerAction();
    } else if (kind < 44) {
      app_.find<QAction>(std::array{"run", "step", "stop"}[kind % 3]).trigger();
    } else if (kind < 50) {
      openFile();
    } else if (kind < 60) {
      edit();
    } else if (kind < 63) {
      if (auto* dock = anyVisible<QDockWidget>()) dock->setFloating(!dock->isFloating());
    } else {
      useWidget(kind % 6);
    }
    if (random_.below(3) == 0) QTest::qWait(static_cast<int>(random_.below(25)));
    QApplication::processEvents();
  }

  /// Triggers one of the named actions, if that is enabled, and takes it off the list.
  void tryOneOf(QStringList& names) {
    const auto k = static_cast<qsizetype>(random_.below(names.size()));
    if (auto& action = app_.find<QAction>(names[k]); action.isEnabled()) {
      names.removeAt(k);
      action.trigger();
    }
  }

  /// Lets everything finish, and checks that the picture is of the document.
  void rest() {
    waitFor([this] {
      app_.document().setSpeed(ui::Speed::Full);
      app_.document().stop();
      return app_.document().state() == ui::Document::State::Idle;
    });
    waitFor([this] {
      const auto& drawing = app_.shell().sceneView().drawing();
      return !app_.document().problem() || (drawing && drawing->snapshot.frame == app_.document().frame());
    });
  }

 private:
  void openFile() {
    constexpr std::array kFiles{
        "clean.g2o",  "two-components.g2o", "duality-gap.g2o",  "bad-nan.g2o",    "symbol-ids.g2o",
        "absent.g2o", "loops-inverted.g2o", "robust-split.csv", "colmap/room.db", "colmap/partial-model"};
    app_.shell().openFile(pathText(inputFile(kFiles[random_.below(kFiles.size())])));
  }

  template <class Widget>
  Widget* anyVisible() {
    QList<Widget*> widgets = app_.window().findChildren<Widget*>();
    widgets.removeIf([](const Widget* widget) { return !widget->isVisible() || !widget->isEnabled(); });
    return widgets.empty() ? nullptr : widgets[random_.below(widgets.size())];
  }

  QPoint anyPointOf(const QWidget& widget) {
    return {static_cast<int>(random_.below(widget.width() + 1)),
            static_cast<int>(random_.below(widget.height() + 1))};
  }

  void triggerAction() {
    QList<QAction*> actions = app_.window().findChildren<QAction*>();
    actions.removeIf([](const QAction* action) {
      return !action->isEnabled() || action->objectName().isEmpty() || action->objectName() == "quit" ||
             action->menu() != nullptr;
    });
    actions[random_.below(actions.size())]->trigger();
  }

  void edit() {
    ui::Document& document = app_.document();
    if (!document.problem() || document.problem()->graph().edgeCount() == 0) return;
    const EditedScene& scene = document.problem()->edited;
    const EdgeIndex edge = scene.base_edges[random_.below(scene.base_edges.size())];
    const CameraIndex camera = scene.base_cameras[random_.below(scene.base_cameras.size())];
    const std::array<Edit, 5> edits{DisableEdges{{edge}}, DisableCameras{{camera}}, KeepCore{3},
                                    SetWeight{{edge}, 10}, CorruptEdges{{edge}, 1}};
    const std::uint64_t choice = random_.below(edits.size() + 3);
    if (choice < edits.size()) {
      document.applyEdit(edits[choice]);
    } else if (choice == edits.size()) {
      document.undoStack().redo();
    } else {
      document.undoStack().undo();
    }
  }

  void useWidget(std::uint64_t kind) {
    if (kind == 0) {
      if (auto* button = anyVisible<QAbstractButton>()) button->click();
    } else if (kind == 1) {
      if (auto* combo = anyVisible<QComboBox>())
        QTest::keyClick(combo, random_.below(2) == 0 ? Qt::Key_Up : Qt::Key_Down);
    } else if (kind == 2) {
      if (auto* slider = anyVisible<QSlider>())
        QTest::mouseClick(slider, Qt::LeftButton, {}, anyPointOf(*slider));
    } else if (kind == 3) {
      if (auto* box = anyVisible<QAbstractSpinBox>()) box->stepBy(static_cast<int>(random_.below(7)) - 3);
    } else if (kind == 4) {
      if (auto* list = anyVisible<QAbstractItemView>())
        QTest::mouseClick(list->viewport(), Qt::LeftButton, {}, anyPointOf(*list->viewport()));
    } else if (auto* panel = random_.below(2) == 0 ? anyVisible<QDockWidget>() : nullptr;
               panel != nullptr && panel->widget() != nullptr) {
      QWidget* child = panel->widget()->childAt(anyPointOf(*panel->widget()));
      if (child != nullptr) drag(*child);
    } else if (auto* view = anyVisible<ui::SceneView>()) {
      drag(*view);
    }
  }

  void drag(QWidget& widget) {
    const QPointer<QWidget> alive(&widget);
    const QPoint from = anyPointOf(widget);
    const QPoint to = random_.below(2) == 0 ? from : anyPointOf(widget);
    QTest::mousePress(&widget, Qt::LeftButton, {}, from);
    if (alive) QTest::mouseMove(&widget, to);
    if (alive) QTest::mouseRelease(&widget, Qt::LeftButton, {}, to);
  }

  /// Only new files in the fixture's folder are chosen.
  void answerDialog() {
    if (QWidget* popup = QApplication::activePopupWidget()) popup->close();
    for (QWidget* window : QApplication::topLevelWidgets()) {
      auto* dialog = qobject_cast<QDialog*>(window);
      if (dialog == nullptr || !dialog->isVisible()) continue;
      if (const auto* box = qobject_cast<QMessageBox*>(dialog); box != nullptr && !box->buttons().empty()) {
        box->buttons()[answers_++ % box->buttons().size()]->click();
      } else if (auto* files = qobject_cast<QFileDialog*>(dialog);
                 files != nullptr && !files->defaultSuffix().isEmpty()) {
        files->findChild<QLineEdit*>("fileNameEdit")->setText(app_.temporary(QString::number(answers_++)));
        dialog->accept();
      } else if (dialog->isModal()) {
        dialog->done(qobject_cast<QFileDialog*>(dialog) == nullptr && answers_++ % 2 == 0
                         ? QDialog::Accepted
                         : QDialog::Rejected);
      }
    }
  }

  /// A result of another scene, edit or weighting would not have this cost on this graph.
  void check() {
    const ui::Document& document = app_.document();
    const CameraGraph& graph = document.problem()->graph();
    const auto require = [this](bool holds, const char* fault) {
      if (!holds && fault_.isEmpty()) fault_ = fault;
      return holds;
    };
    const ui::Frame& frame = *document.frame();
    if (!require(frame.world_from_camera.size() == graph.cameraCount() &&
                     frame.residuals_rad.size() == graph.edgeCount(),
                 "a frame of another graph"))
      return;
    const std::vector<double> residuals = residualAnglesRad(graph, frame.world_from_camera);
    require(std::ranges::equal(residuals, frame.residuals_rad,
                               [](double a, double b) { return std::abs(a - b) < 1e-9; }),
            "stale residuals");
    if (!document.result()) return;
    const Solution& solution = document.result()->solution;
    if (!require(solution.world_from_camera.size() == graph.cameraCount(), "a result of another graph"))
      return;
    const double cost = chordalCost(solution.solvedGraph(graph), solution.world_from_camera);
    require(std::abs(cost - solution.certificate.cost) <= 1e-8 * (1 + cost), "a stale verdict");
    ++results_checked_;
  }

  WindowFixture& app_;
  Random& random_;
  QTimer dialogs_;
  qsizetype answers_ = 0;
  QString fault_;
  int results_checked_ = 0;
  int lesson_switches_ = 0;
};

class RandomDriverTest : public QObject {
  Q_OBJECT

 private slots:
  void nothingCrashesHangsOrGoesStale() {
    constexpr int kActionsPerWindow = 150;
    const int actions =
        std::max(qEnvironmentVariableIntValue("ROTASCOPE_DRIVER_ACTIONS"), 2 * kActionsPerWindow);
    Random random(qEnvironmentVariableIntValue("ROTASCOPE_DRIVER_SEED"));
    int results = 0;
    int lesson_switches = 0;
    for (int done = 0; done < actions; done += kActionsPerWindow) {
      WindowFixture app;
      Driver driver(app, random);
      app.openExample("orbit");
      for (int k = 1; k < kActionsPerWindow; ++k) {
        driver.act();
        if (k % 40 == 0) driver.rest();
        QCOMPARE(driver.fault(), QString());
      }
      QVERIFY(driver.resultsChecked() > 2);
      results += driver.resultsChecked();
      lesson_switches += driver.lessonSwitches();
      // In the middle of whatever goes on.
      app.window().close();
    }
    qInfo("%d actions, %d results checked, %d switches of lesson", actions, results, lesson_switches);
    QVERIFY(lesson_switches > 0);
  }

  /// These need suspects, photographs or a comparison, which chance alone seldom brings together.
  void theActionsOfAReviewAreReachedAmongTheOthers() {
    Random random(qEnvironmentVariableIntValue("ROTASCOPE_DRIVER_SEED"));
    QStringList left{"next_suspect",     "previous_suspect", "keep_suspect",     "remove_suspect",
                     "photographs",      "compare_with_run", "stop_comparing",   "compare_with_file",
                     "export_frames",    "export_picture",   "matrix_in_centre", "show_inspector",
                     "save_cleaned_copy"};
    left += left;
    WindowFixture app;
    Driver driver(app, random);
    QImage photograph(60, 40, QImage::Format_RGB32);
    photograph.fill(Qt::gray);
    QVERIFY(QDir(app.temporary("")).mkdir("images") && photograph.save(app.temporary("images/0"), "PNG"));
    for (int round = 0; !left.empty(); ++round) {
      QVERIFY2(round < 40, qPrintable(left.join(", ")));
      if (app.shell().centre().replacement() != nullptr) app.find<QAbstractButton>("lesson_leave").click();
      bool opened = false;
      if (!app.document().open(
              {},
              [](const ui::JobContext&) {
                return ui::Contents{.scene = synthesize({"complete", 12, toRadians(0.5)}),
                                    .edits = {CorruptEdges{{3, 30, 60}, toRadians(90)}, DisableEdges{{0}}}};
              },
              [&opened] { opened = true; }))
        continue;
      waitFor([&] { return opened; });
      app.document().setSpeed(ui::Speed::Full);
      waitFor([&] { return app.document().result() != nullptr; });
      app.models().photographs.setFolder(app.temporary("images"));
      app.trigger("compare_with_run");
      app.trigger("next_suspect");
      for (int k = 0; k < 8 && !left.empty(); ++k) {
        driver.tryOneOf(left);
        driver.act();
      }
      driver.rest();
      QCOMPARE(driver.fault(), QString());
    }
  }
};

ROTASCOPE_TEST(RandomDriverTest);

}  // namespace
}  // namespace rotascope::test

#include "random_driver_test.moc"
