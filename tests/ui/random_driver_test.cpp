// Does what an impatient user might, in a seeded order: any action, button, list, slider, key, drop or
// pointer move that the window offers, without waiting for the last to finish. It finds them by looking, so a
// new feature is covered by being there. ROTASCOPE_DRIVER_ACTIONS and ROTASCOPE_DRIVER_SEED give a longer or
// another run.
#include <QAbstractButton>
#include <QAbstractItemView>
#include <QAbstractSpinBox>
#include <QApplication>
#include <QCheckBox>
#include <QComboBox>
#include <QDockWidget>
#include <QFileDialog>
#include <QMenu>
#include <QMessageBox>
#include <QPointer>
#include <QRegularExpression>
#include <QSlider>
#include <QTimer>
#include <QUndoStack>
#include <algorithm>
#include <array>
#include <fstream>

#include "rotascope/duality/residuals.h"
#include "rotascope/geometry/random.h"
#include "rotascope/scene/pose_graph_of.h"
#include "tests/ui/window_fixture.h"
#include "ui/scene_view/drawing.h"
#include "ui/scene_view/scene_view.h"
#include "ui/style/text.h"

namespace rotascope::test {
namespace {

/// Graphs, clean and dirty; files that cannot be used; and models, which have cameras and no edges.
constexpr std::array kDriverInputs{"clean.g2o",          "two-components.g2o", "duality-gap.g2o",
                                   "symbol-ids.g2o",     "loops-inverted.g2o", "robust-split.csv",
                                   "colmap/room.db",     "files/robot-a.g2o",  "files/robot-b.g2o",
                                   "bad-nan.g2o",        "absent.g2o",         "colmap/partial-model",
                                   "files/ref-kitti.txt"};

class Driver {
 public:
  Driver(WindowFixture& app, Random& random)
      : app_(app), random_(random), answer_random_(random.below(1'000'000)) {
    app.shell().settings().setValue("picture_size", QSize(320, 200));
    std::ofstream(ui::toPath(pairsFile()))
        << "a.jpg b.jpg\nb.jpg c.jpg\nc.jpg d.jpg\nd.jpg a.jpg\na.jpg c.jpg\nd.jpg e.jpg\n";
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
  /// A graph without rotations.
  QString pairsFile() const { return app_.temporary("pairs.txt"); }

  void act() {
    const std::uint64_t kind = random_.below(100);
    if (kind < 32) {
      triggerAction();
    } else if (kind < 36) {
      pressKey();
    } else if (kind < 44) {
      app_.find<QAction>(std::array{"run", "step", "stop"}[kind % 3]).trigger();
    } else if (kind < 48) {
      app_.shell().openFile(anyFile(random_));
    } else if (kind < 50) {
      app_.drop(random_.below(3) == 0 ? QStringList{anyFile(random_), anyFile(random_)}
                                      : QStringList{anyFile(random_)});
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
  /// An input, or whatever has been saved so far: a project, a cleaned copy, an export.
  QString anyFile(Random& random) const {
    if (random.below(4) > 0) return pathText(inputFile(kDriverInputs[random.below(kDriverInputs.size())]));
    const QFileInfoList saved = QDir(app_.temporary("")).entryInfoList(QDir::Files, QDir::Name);
    return saved[static_cast<qsizetype>(random.below(saved.size()))].filePath();
  }

  /// Those of the 3D view, of the suspects and of a presented lesson.
  void pressKey() {
    constexpr std::array kKeys{Qt::Key_N,      Qt::Key_P,        Qt::Key_K,      Qt::Key_R,    Qt::Key_Delete,
                               Qt::Key_Escape, Qt::Key_PageDown, Qt::Key_PageUp, Qt::Key_Left, Qt::Key_Plus};
    QWidget* focus = QApplication::focusWidget();
    QTest::keyClick(focus != nullptr ? focus : &app_.window(), kKeys[random_.below(kKeys.size())]);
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
    const EditedScene& scene = *document.problem();
    const EdgeIndex edge = scene.base_edges[random_.below(scene.base_edges.size())];
    const CameraIndex camera = scene.base_cameras[random_.below(scene.base_cameras.size())];
    const std::array<Edit, 7> edits{DisableEdges{{edge}},  DisableCameras{{camera}}, KeepCore{3},
                                    SetWeight{{edge}, 10}, CorruptEdges{{edge}, 1},  TrustEdges{{edge}},
                                    InvertEdges{{edge}}};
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
    } else if (QWidget* view = app_.shell().centre().childAt(anyPointOf(app_.shell().centre()))) {
      // The scene, the matrix, or any part of a lesson.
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

  /// Only new files in the fixture's folder are written.
  void answerFiles(QFileDialog& dialog) {
    QString path = app_.temporary(QString::number(answers_++));
    if (dialog.fileMode() == QFileDialog::Directory) {
      QDir().mkdir(path);
    } else if (dialog.acceptMode() == QFileDialog::AcceptOpen) {
      path = anyFile(answer_random_);
      if (!QFileInfo(path).isFile()) return dialog.reject();
    }
    acceptPath(dialog, path);
  }

  /// Such as a picture's format and background, or how a file is read.
  void answerOptions(QDialog& dialog) {
    for (QComboBox* combo : dialog.findChildren<QComboBox*>()) {
      if (combo->count() > 0 && answer_random_.below(2) == 0)
        combo->setCurrentIndex(static_cast<int>(answer_random_.below(combo->count())));
    }
    for (QCheckBox* box : dialog.findChildren<QCheckBox*>()) {
      if (answer_random_.below(3) == 0) box->toggle();
    }
    dialog.done(answer_random_.below(4) > 0 ? QDialog::Accepted : QDialog::Rejected);
  }

  void answerDialog() {
    if (QWidget* popup = QApplication::activePopupWidget()) popup->close();
    for (QWidget* window : QApplication::topLevelWidgets()) {
      auto* dialog = qobject_cast<QDialog*>(window);
      if (dialog == nullptr || !dialog->isVisible()) continue;
      if (const auto* box = qobject_cast<QMessageBox*>(dialog); box != nullptr && !box->buttons().empty()) {
        box->buttons()[answers_++ % box->buttons().size()]->click();
      } else if (auto* files = qobject_cast<QFileDialog*>(dialog)) {
        answerFiles(*files);
      } else if (dialog->isModal()) {
        answerOptions(*dialog);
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
    require(document.problem()->isSolvable(), "a verdict without measurements");
    const Solution& solution = document.result()->solution;
    if (!require(solution.world_from_camera.size() == graph.cameraCount(), "a result of another graph"))
      return;
    double cost = chordalCost(solution.solvedGraph(graph), solution.world_from_camera);
    if (solution.poses) {
      if (solution.poses->refinement) return;
      const ui::Problem& problem = *document.problem();
      const std::vector<double> terms =
          edgeCosts(solvedPoseGraph(poseGraphOf(problem.scene(), graph, problem.weights), solution.robust),
                    solution.world_from_camera, solution.poses->positions);
      cost = std::accumulate(terms.begin(), terms.end(), 0.0);
    }
    require(std::abs(cost - solution.certificate.cost) <= 1e-8 * (1 + cost), "a stale verdict");
    ++results_checked_;
  }

  WindowFixture& app_;
  Random& random_;
  /// Dialogs are answered on a timer, which must not disturb the order of the actions.
  Random answer_random_;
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
    QStringList left{"next_suspect",      "previous_suspect", "keep_suspect",     "remove_suspect",
                     "photographs",       "compare_with_run", "stop_comparing",   "compare_with_file",
                     "export_frames",     "export_picture",   "matrix_in_centre", "show_inspector",
                     "save_cleaned_copy", "trust_edges",      "untrust_edges",    "invert_edges",
                     "choose_images"};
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
                Scene scene = synthesize({"complete", 12, toRadians(0.5)});
                for (int k = 0; k < 12; ++k) scene.camera_names.push_back(std::to_string(k));
                return ui::Contents{.input = inputFrom(scene, {CorruptEdges{{3, 30, 60}, toRadians(90)},
                                                               DisableEdges{{0}}, TrustEdges{{1}}})};
              },
              [&opened] { opened = true; }))
        continue;
      waitFor([&] { return opened; });
      app.document().setSpeed(ui::Speed::Full);
      waitFor([&] { return app.document().result() != nullptr; });
      app.models().photographs.setFolder(app.temporary("images"));
      app.trigger("compare_with_run");
      app.trigger("next_suspect");
      // Trusting can only be ended on a trusted edge, which is no suspect.
      if (round % 3 == 2) app.models().selection.set({.edges = {0}});
      for (int k = 0; k < 8 && !left.empty(); ++k) {
        driver.tryOneOf(left);
        driver.act();
      }
      driver.rest();
      QCOMPARE(driver.fault(), QString());
    }
  }

  /// Chance seldom stays long in these states, so each is entered before a few actions.
  void rarerStatesAreEnteredAmongTheOtherActions() {
    constexpr int kActionsPerState = 10;
    const int rounds = 1 + qEnvironmentVariableIntValue("ROTASCOPE_DRIVER_ACTIONS") / 500;
    Random random(qEnvironmentVariableIntValue("ROTASCOPE_DRIVER_SEED"));
    const QString model = pathText(inputFile("files/ref-kitti.txt"));
    using Entry = std::function<void(WindowFixture&, Driver&)>;
    const Entry open_pairs = [](WindowFixture& app, Driver& driver) {
      app.open(ui::toPath(driver.pairsFile()));
      QVERIFY(app.document().problem()->hasOnlyPairs());
    };
    const std::array<Entry, 6> entries{
        open_pairs,
        [&](WindowFixture& app, Driver& driver) {
          open_pairs(app, driver);
          ui::Notice(app.models().notices.all().back()).action();
        },
        [&](WindowFixture& app, Driver&) { app.open(ui::toPath(model)); },
        [&](WindowFixture& app, Driver&) {
          app.open(inputFile("files/base.g2o"));
          app.drop({model});
        },
        [](WindowFixture& app, Driver&) {
          app.open(inputFile("colmap/room.db"));
          app.models().selection.set({.edges = {0}});
          app.shell().showPanel("inspector");
          app.settle();
          app.find<QAbstractButton>("enlarge_photographs").click();
        },
        [&](WindowFixture& app, Driver&) {
          const QList<QAction*> lessons = app.window().findChildren<QAction*>(QRegularExpression("^lesson_"));
          lessons[static_cast<qsizetype>(random.below(lessons.size()))]->trigger();
          app.trigger("present_lesson");
          app.settle();
          app.trigger("export_picture");
        }};
    for (int round = 0; round < rounds; ++round) {
      for (const Entry& enter : entries) {
        WindowFixture app;
        Driver driver(app, random);
        enter(app, driver);
        for (int k = 0; k < kActionsPerState; ++k) driver.act();
        driver.rest();
        QCOMPARE(driver.fault(), QString());
      }
    }
  }
};

ROTASCOPE_TEST(RandomDriverTest);

}  // namespace
}  // namespace rotascope::test

#include "random_driver_test.moc"
