#include <QAction>
#include <QApplication>
#include <QCheckBox>
#include <QDockWidget>
#include <QDropEvent>
#include <QLabel>
#include <QMenu>
#include <QMimeData>
#include <QProcess>
#include <QScopeGuard>
#include <QScrollArea>
#include <QScrollBar>
#include <QToolBar>
#include <clocale>

#include <QWheelEvent>

#include "tests/ui/window_fixture.h"
#include "ui/document/opening.h"
#include "ui/scene_view/drawing.h"
#include "ui/scene_view/picture.h"
#include "ui/scene_view/scene_view.h"
#include "ui/widgets/widgets.h"

namespace rotascope::test {
namespace {

using RunState = ui::Document::State;

/// Algorithm 1 needs thousands of sweeps here, and slow motion stretches them to minutes.
void startLongSolve(WindowFixture& app) {
  app.choose("speed", static_cast<int>(ui::Speed::Slow));
  ui::openSynthetic(app.document(), {.kind = "cycle", .cameras = 150}, {.solver = "bcd"});
  waitFor([&] {
    return app.document().state() == RunState::Running && app.document().timeline().run().steps.size() >= 2;
  });
}

/// The visible labels whose text does not fit.
QStringList clippedLabels(QWidget& window) {
  QStringList clipped;
  for (const QLabel* label : window.findChildren<QLabel*>()) {
    if (!label->isVisible() || label->text().isEmpty()) continue;
    const bool fits = label->wordWrap() ? label->heightForWidth(label->width()) <= label->height()
                                        : label->sizeHint().width() <= label->width();
    if (!fits || !label->parentWidget()->rect().contains(label->geometry())) clipped << label->text();
  }
  return clipped;
}

class WindowTest : public QObject {
  Q_OBJECT

 private slots:
  void opensByMenuDropAndRecentList() {
    WindowFixture app;
    QVERIFY(!app.find<QAction>("run").isEnabled());
    answerFileDialog(pathText(inputFile("clean.g2o")));
    app.trigger("open");
    app.settle();
    QCOMPARE(app.headline(), "Proven optimal");
    QVERIFY(app.window().windowTitle().startsWith("clean.g2o"));

    QMimeData mime;
    mime.setUrls({QUrl::fromLocalFile(pathText(inputFile("two-components.g2o")))});
    QDragEnterEvent enter({300, 300}, Qt::CopyAction, &mime, Qt::LeftButton, {});
    QApplication::sendEvent(&app.window(), &enter);
    QVERIFY(enter.isAccepted());
    QDropEvent drop({300, 300}, Qt::CopyAction, &mime, Qt::LeftButton, {});
    QApplication::sendEvent(&app.window(), &drop);
    app.settle();
    VERIFY_NEAR(app.document().result()->solution.certificate.cost, 2 * 0.1225408033, 1e-7);
    QVERIFY(app.find<QWidget>("notices").isVisible());

    QAction* second = app.find<QMenu>("recent_files").actions().at(1);
    QVERIFY(second->text().endsWith("clean.g2o"));
    second->trigger();
    app.settle();
    QCOMPARE(app.document().problem()->graph().cameraCount(), 6U);
    QVERIFY(!app.find<QWidget>("notices").isVisible());
  }

  void aBadFileLeavesTheSceneAsItWas() {
    WindowFixture app;
    app.open(inputFile("clean.g2o"));
    const auto result = app.document().result();
    app.open(inputFile("bad-zero-edge.g2o"));
    QCOMPARE(app.document().result(), result);
    QCOMPARE(app.headline(), "Proven optimal");
    const auto* card = dynamic_cast<ui::Card*>(app.find<QWidget>("notices").findChild<QFrame*>());
    QVERIFY(card != nullptr && card->isVisible());
    QVERIFY2(card->text().contains("bad-zero-edge.g2o:4:") && card->text().contains("zero"),
             qPrintable(card->text()));
  }

  void stepsPausesAndRuns() {
    WindowFixture app;
    app.openExample("cycle");
    const std::vector<ui::Step>& steps = app.document().timeline().run().steps;
    for (std::size_t count = 1; count <= 3; ++count) {
      app.trigger("step");
      waitFor([&] { return steps.size() >= count && steps.back().lower_bound; });
      QTest::qWait(50);
      QCOMPARE(steps.size(), count);
      QCOMPARE(app.headline(), "Paused");
    }
    app.trigger("run");
    app.settle();
    QCOMPARE(app.headline(), "Proven optimal");

    startLongSolve(app);
    QCOMPARE(app.find<QAction>("run").text(), "&Pause");
    app.trigger("run");
    QCOMPARE(app.document().state(), RunState::Paused);
  }

  void stopShowsAtOnceAndKeepsTheBestSoFar() {
    WindowFixture app;
    startLongSolve(app);
    QCOMPARE(app.headline(), "Solving…");
    app.trigger("stop");
    QCOMPARE(app.headline(), "Stopped");
    QVERIFY(!app.find<QAction>("stop").isEnabled());
    app.settle();
    QCOMPARE(app.document().result()->solution.ending, Ending::Stopped);
    QCOMPARE(app.headline(), "Stopped, not certified");
  }

  void openingDuringASolveShowsNothingStale() {
    WindowFixture app;
    startLongSolve(app);
    app.choose("speed", static_cast<int>(ui::Speed::Full));
    bool replaced = false;
    int stale = 0;
    const QObject watcher;
    connect(&app.document(), &ui::Document::opened, &watcher, [&] { replaced = true; });
    connect(&app.document(), &ui::Document::frameChanged, &watcher,
            [&] { stale += replaced && app.document().frame()->world_from_camera.size() != 6 ? 1 : 0; });
    app.open(inputFile("clean.g2o"));
    QVERIFY(replaced);
    QCOMPARE(stale, 0);
    VERIFY_NEAR(app.document().result()->solution.certificate.cost, 0.1225408033, 1e-7);
    for (const ui::Step& step : app.document().timeline().run().steps) QCOMPARE(step.rank, 3);
    QCOMPARE(app.shell().sceneView().drawing()->shown.cameras.size(), 6U);
  }

  void closingDuringASolveEndsIt() {
    for (const bool paused : {false, true}) {
      std::weak_ptr<const ui::Problem> problem;
      {
        WindowFixture app;
        startLongSolve(app);
        app.document().setPaused(paused);
        problem = app.document().problem();
        QVERIFY(app.window().close());
      }
      QVERIFY(problem.expired());
    }
  }

  void theSynthesisPanelRegeneratesAndSolves() {
    WindowFixture app;
    app.openExample("orbit");
    app.trigger("synthesize");
    app.type("synth_cameras", "25");
    app.type("synth_noise", "0");
    app.settle();
    QCOMPARE(app.document().problem()->graph().cameraCount(), 25U);
    QVERIFY(app.document().result()->solution.certificate.cost < 1e-8);
    app.type("synth_noise", "2,5");
    app.settle();
    VERIFY_NEAR(toDegrees(app.document().origin().synth->noise_rad.value_or(0)), 2.5, 1e-9);
    QVERIFY(app.document().result()->solution.certificate.cost > 0.01);
    for (std::size_t kind = 0; kind < generators().size(); ++kind) {
      app.choose("synth_kind", static_cast<int>(kind));
      app.settle();
      QCOMPARE(app.document().origin().synth->kind, generators()[kind].name);
      QCOMPARE(app.headline(), "Proven optimal");
    }
  }

  void everyExampleIsLegibleAt1280By720() {
    WindowFixture app;
    app.shell().showPanel("synthesis");
    const auto* verdict = static_cast<QScrollArea*>(app.find<QDockWidget>("verdict_dock").widget());
    for (const Example& example : examples()) {
      app.openExample(QString::fromStdString(std::string(example.name)));
      QVERIFY(app.document().result());
      QCOMPARE(app.window().size(), QSize(1280, 720));
      QCOMPARE(clippedLabels(app.window()), QStringList());
      QCOMPARE(verdict->verticalScrollBar()->maximum(), 0);
    }
    QVERIFY(app.shell().toolBar().sizeHint().width() <= 1280);

    app.choose("edge_scale", static_cast<int>(ui::EdgeScale::Chosen));
    for (const QString id : {"solver", "display"}) {
      app.trigger("show_" + id);
      app.settle();
      QCOMPARE(app.window().size(), QSize(1280, 720));
      QCOMPARE(clippedLabels(app.window()), QStringList());
    }
    // One side panel at a time.
    QVERIFY(app.find<QWidget>("synthesis_dock").isHidden() && app.find<QWidget>("solver_dock").isHidden());
  }

  void noPanelPushesTheWindowOffASmallScreen() {
    WindowFixture app;
    app.openExample("outliers");
    app.choose("edge_scale", static_cast<int>(ui::EdgeScale::Chosen));
    // 1920×1080 at a scale of 2, less a title bar.
    const QSize screen(960, 510);
    app.window().resize(screen);
    for (const QString id : {"findings", "proof", "what_if", "edges", "matrix", "solver", "inspector"}) {
      app.shell().showPanel(id);
      app.settle();
      QCOMPARE(app.window().size(), screen);
    }
  }

  void aRealFileOpensWithItsFindingsAndALargeScene() {
    WindowFixture app;
    app.openExample("orbit");
    app.open(inputFile("clean.g2o"));
    QVERIFY(app.find<QAction>("show_findings").isChecked() && !app.find<QWidget>("plots_dock").isVisible());
    QVERIFY(app.shell().sceneView().width() > 900 && app.shell().sceneView().height() > 600);
  }

  void aPanelsKeyFocusesItAndTheWheelChangesNoField() {
    WindowFixture app;
    app.open(inputFile("clean.g2o"));
    app.trigger("show_synthesis");
    QVERIFY(app.find<QWidget>("synthesis_dock").isAncestorOf(app.window().focusWidget()));
    for (const char* field : {"synth_kind", "synth_cameras", "synth_noise"}) {
      QWheelEvent wheel(QPointF(5, 5), {}, {}, {0, -120}, Qt::NoButton, {}, Qt::NoScrollPhase, false);
      QApplication::sendEvent(&app.find<QWidget>(field), &wheel);
    }
    app.settle();
    QVERIFY(!app.document().origin().synth);
  }

  void anUncheckedBoxShowsInTheDarkTheme() {
    WindowFixture app;
    app.openExample("triangle");
    app.trigger("dark_theme");
    app.shell().showPanel("solver");
    app.settle();
    const QImage box = app.find<QCheckBox>("robust_box").grab().toImage();
    int lightest = 0;
    for (int x = 0; x < 5; ++x)
      lightest = std::max(lightest, box.pixelColor(x, box.height() / 2).lightness());
    QVERIFY(lightest > app.window().palette().window().color().lightness() + 60);
  }

  void thePlotsAndWarningsOutlastAReferenceAndAProject() {
    WindowFixture app;
    ui::openGraphFile(app.document(), pathText(inputFile("two-components.g2o")), {},
                      SolveSettings{.start = Start::Random});
    app.settle();
    const QString warning = app.models().notices.all().at(0).text;
    const auto objectives = [&] {
      std::vector<double> values;
      for (const ui::Step& step : app.document().timeline().run().steps) values.push_back(step.objective);
      values.pop_back();
      return values;
    };
    const std::vector<double> solved = objectives();
    QVERIFY(solved.size() > 3);
    answerFileDialog(app.temporary("solved.g2o"));
    app.trigger("export_g2o");
    app.settle();
    answerFileDialog(app.temporary("solved.g2o"));
    app.trigger("load_reference");
    app.settle();
    QVERIFY(app.document().result()->reference_error);
    QCOMPARE(objectives(), solved);

    answerFileDialog(app.temporary("work.rotascope"));
    app.trigger("save_project");
    app.settle();
    app.open(app.temporary("work.rotascope").toStdString());
    QCOMPARE(objectives(), solved);
    QCOMPARE(app.models().notices.all().at(0).text, warning);
  }

  void theLayoutIsRememberedAndCanBeReset() {
    const QTemporaryDir home;
    {
      WindowFixture first(home.path());
      first.openExample("triangle");
      first.trigger("show_display");
      first.trigger("show_plots");
      first.trigger("dark_theme");
      first.find<QDockWidget>("verdict_dock").setFloating(true);
      QVERIFY(first.window().close());
    }
    WindowFixture app(home.path());
    QVERIFY(app.find<QWidget>("display_dock").isVisible() && !app.find<QWidget>("plots_dock").isVisible());
    QVERIFY(app.find<QDockWidget>("verdict_dock").isFloating());
    QVERIFY(app.window().palette().window().color().lightness() < 80);
    // The plots would come with an example, had they not been closed.
    app.openExample("orbit");
    QVERIFY(!app.find<QWidget>("plots_dock").isVisible());
    app.trigger("reset_layout");
    app.openExample("triangle");
    QVERIFY(!app.find<QWidget>("display_dock").isVisible() && app.find<QWidget>("plots_dock").isVisible());
    QVERIFY(!app.find<QDockWidget>("verdict_dock").isFloating());
    QVERIFY(app.shell().sceneView().width() > 850 && app.shell().sceneView().height() > 350);
  }

  void noTwoActionsShareAShortcut() {
    WindowFixture app;
    QHash<QKeySequence, QString> owners;
    for (const QAction* action : app.window().findChildren<QAction*>()) {
      if (action->shortcutContext() != Qt::WindowShortcut) continue;
      for (const QKeySequence& keys : action->shortcuts()) {
        QVERIFY2(!owners.contains(keys),
                 qPrintable(keys.toString() + ": " + owners[keys] + ", " + action->text()));
        owners[keys] = action->text();
      }
    }
    QCOMPARE(owners[Qt::Key_F5], "&Run");
  }

  void worksUnderAGermanLocale() {
    const QTemporaryDir locales;
    QCOMPARE(QProcess::execute("localedef", {"-i", "de_DE", "-f", "UTF-8", locales.filePath("de_DE.UTF-8")}),
             0);
    qputenv("LOCPATH", locales.path().toUtf8());
    const auto restore = qScopeGuard([] {
      qunsetenv("LOCPATH");
      std::setlocale(LC_ALL, "");
      QLocale::setDefault(QLocale::system());
    });
    QVERIFY(std::setlocale(LC_ALL, "de_DE.UTF-8") != nullptr);
    QCOMPARE(std::localeconv()->decimal_point, ",");
    QLocale::setDefault(QLocale::German);

    WindowFixture app;
    const QString path = app.temporary("Größe <b>&x.g2o");
    QVERIFY(QFile::copy(pathText(inputFile("clean.g2o")), path));
    app.open(path.toStdString());
    VERIFY_NEAR(app.document().result()->solution.certificate.cost, 0.1225408033, 1e-7);
    QVERIFY(app.window().windowTitle().startsWith("Größe <b>&x.g2o"));
    QVERIFY(app.shell().sceneView().drawing()->legends.front().middle.endsWith("33.78°"));
    const ui::ScenePicture picture = app.shell().sceneView().picture({.size = {300, 200}});
    QVERIFY(picture.drawing);
    QImage image(picture.request.size, QImage::Format_RGB32);
    image.fill(Qt::white);
    const QImage blank = image.copy();
    QPainter painter(&image);
    picture.paint(painter);
    QVERIFY(painter.end() && image != blank);
  }
};

ROTASCOPE_TEST(WindowTest);

}  // namespace
}  // namespace rotascope::test

#include "window_test.moc"
