#include <QAction>
#include <QComboBox>
#include <QDialog>
#include <QDir>
#include <QDockWidget>
#include <QLayout>
#include <QMenuBar>
#include <QPushButton>
#include <QScrollArea>
#include <QScrollBar>
#include <QToolBar>
#include <QUndoStack>

#include "tests/ui/features/lessons/claims.h"

namespace rotascope::test {

class LessonsTest : public QObject {
  Q_OBJECT

  static void write(const QString& path, const QByteArray& text) {
    QFile file(path);
    QVERIFY(file.open(QIODevice::WriteOnly) && file.write(text) == text.size());
  }

  static QStringList shownDocks(WindowFixture& fixture) {
    QStringList names;
    for (const QDockWidget* dock : fixture.window().findChildren<QDockWidget*>()) {
      if (dock->isVisible()) names << dock->objectName();
    }
    names.sort();
    return names;
  }

  static void verifyReadable(WindowFixture& fixture, const QString& name) {
    keepScreenshot(fixture.window(), name);
    QCOMPARE(fixture.window().size(), QSize(1280, 720));
    QVERIFY2(!fixture.find<QWidget>("lesson_error").isVisible(), qPrintable(name));
    QVERIFY2(fixture.find<QWidget>("lesson_task").isVisible() &&
                 fixture.find<QWidget>("lesson_remark").isVisible(),
             qPrintable(name));
    QVERIFY2(fixture.find<QScrollArea>("lesson_scroll").verticalScrollBar()->maximum() == 0,
             qPrintable(name));
  }

  static ui::TypeBox set(std::string_view tex, bool displayed = true) {
    return ui::typeset(teaching::parseFormula(tex), 20, displayed, {});
  }

 private slots:
  void everyStepShowsWhatItClaims_data() {
    QTest::addColumn<QString>("lesson");
    const QFileInfoList files = QDir(":/lessons").entryInfoList();
    QVERIFY(files.size() >= 13);
    for (const QFileInfo& file : files) QTest::newRow(qPrintable(file.baseName())) << file.baseName();
  }

  void everyStepShowsWhatItClaims() {
    QFETCH(QString, lesson);
    Claims claims = claimsOnDuality();
    for (const auto more : {claimsOnGraphs, claimsOnDerivation, claimsOnFalseLoops}) claims.merge(more());
    WindowFixture fixture;
    Student student(fixture);
    fixture.trigger("lesson_" + lesson);
    student.settle();
    for (std::size_t step = 0; step < student.page().lesson()->steps.size(); ++step) {
      if (step > 0) student.click("lesson_next");
      const QString title = fixture.text("lesson_step_title");
      QVERIFY2(claims.contains(title), qPrintable("no test for the step " + title));
      verifyReadable(fixture, QString("%1-%2a").arg(lesson).arg(step + 1));
      claims.at(title)(student);
      verifyReadable(fixture, QString("%1-%2b").arg(lesson).arg(step + 1));
    }
  }

  void aLessonLeavesUnsavedWorkAndTheLayoutAlone() {
    WindowFixture fixture;
    Student student(fixture);
    fixture.open(inputFile("clean.g2o"));
    fixture.document().applyEdit(DisableEdges{{0}});
    fixture.settle();
    const auto result = fixture.document().result();
    const QStringList docks = shownDocks(fixture);
    fixture.trigger("lesson_1-triangle");
    student.settle();
    student.slideTo(10);
    QVERIFY(shownDocks(fixture).isEmpty() && !fixture.shell().sceneView().isVisible());
    QTest::keyClick(&fixture.window(), Qt::Key_Z, Qt::ControlModifier);
    QTest::keyClick(&fixture.window(), Qt::Key_F5);
    const auto enabled = [&](const char* action) { return fixture.find<QAction>(action).isEnabled(); };
    QVERIFY(fixture.window().windowTitle().startsWith("Lesson 1"));
    QVERIFY(!enabled("export_frames") && !enabled("labels") && !enabled("load_reference") && enabled("open"));
    student.click("lesson_leave");
    QVERIFY(fixture.window().windowTitle().startsWith("clean.g2o"));
    QVERIFY(enabled("export_picture") && enabled("undo") && !enabled("redo") && !enabled("stop"));
    QVERIFY(fixture.document().result() == result && fixture.document().undoStack().index() == 1);
    QVERIFY(fixture.shell().sceneView().isVisible() && fixture.shell().toolBar().isVisible());
    QCOMPARE(shownDocks(fixture), docks);

    fixture.trigger("resume_lesson");
    student.settle();
    QVERIFY(student.page().isVisible() && student.reads("off by 10°"));
    fixture.trigger("experiment_phase");
    waitFor([&] { return !student.page().isVisible(); });
    QVERIFY(shownDocks(fixture).contains("phase_dock") && shownDocks(fixture).contains("verdict_dock"));
  }

  void aDiagramTurnsWithoutMovingTheControl() {
    WindowFixture fixture;
    Student student(fixture);
    fixture.trigger("lesson_3-circle");
    student.settle();
    ui::DiagramView& view = student.page().views().diagram(0);
    const QPointF before = view.pixelOf({1, 0, 0});
    student.dragHandle({0, 0, 2}, {1, 0, 2});
    QVERIFY(QLineF(before, view.pixelOf({1, 0, 0})).length() > 20 && student.page().control().value() == 300);
    QTest::mouseDClick(&view, Qt::LeftButton);
    QCOMPARE(view.pixelOf({1, 0, 0}), before);
    QVERIFY(!fixture.find<QPushButton>("lesson_explore").isEnabled());
  }

  void everyKindOfPictureExports_data() {
    QTest::addColumn<QString>("lesson");
    QTest::addColumn<QString>("picture");
    QTest::addColumn<QByteArray>("words");
    QTest::newRow("a diagram") << "3-circle"
                               << "Diagram" << QByteArray("the cost, on the circle");
    QTest::newRow("a flat one") << "7-relaxation"
                                << "The unit vectors behind Y" << QByteArray("unit vectors");
    QTest::newRow("a scene with forces") << "5-certificate"
                                         << "Scene" << QByteArray("the constraint");
    QTest::newRow("a matrix") << "5-certificate"
                              << "Multipliers" << QByteArray("Multipliers");
  }

  void everyKindOfPictureExports() {
    QFETCH(QString, lesson);
    QFETCH(QString, picture);
    QFETCH(QByteArray, words);
    WindowFixture fixture;
    Student student(fixture);
    fixture.trigger("lesson_" + lesson);
    student.settle();
    const auto exported = [&](const QString& suffix) {
      answerNextDialog([&](QDialog& dialog) {
        dialog.findChild<QComboBox*>("picture_source")->setCurrentText(picture);
        auto* format = dialog.findChild<QComboBox*>("picture_format");
        format->setCurrentIndex(format->findData(suffix));
        dialog.accept();
        answerFileDialog(fixture.temporary("figure"));
      });
      fixture.trigger("export_picture");
      student.settle();
      QFile file(fixture.temporary("figure." + suffix));
      return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
    };
    QVERIFY(exported("svg").contains(words) && exported("pdf").startsWith("%PDF"));
    const QImage image = QImage::fromData(exported("png"));
    QCOMPARE(image.size(), QSize(1920, 1080));
    QImage blank = image;
    blank.fill(image.pixelColor(1919, 0));
    QVERIFY(image.copy(480, 270, 960, 540) != blank.copy(480, 270, 960, 540));
  }

  void presentingEnlargesTheTypeAndGivesTheWindowBack() {
    WindowFixture fixture;
    Student student(fixture);
    fixture.trigger("lesson_3-circle");
    student.settle();
    QMainWindow& window = fixture.window();
    const auto pixels = [&](const char* name) {
      return QFontInfo(fixture.find<QWidget>(name).font()).pixelSize();
    };
    const int usual = pixels("lesson_text");
    student.click("lesson_full_screen");
    QVERIFY(window.isFullScreen() && !window.menuBar()->isVisible());
    // No window manager does this here.
    window.setGeometry(0, 0, 1920, 1080);
    window.activateWindow();
    QVERIFY(QTest::qWaitForWindowActive(&window));
    for (int step = 1; step <= 12; ++step) {
      student.settle();
      keepScreenshot(window, QString("presenting-%1").arg(step));
      QVERIFY(pixels("lesson_text") >= 1.6 * usual &&
              QFontInfo(student.page().views().font()).pixelSize() > 1.3 * usual);
      QCOMPARE(fixture.find<QScrollArea>("lesson_scroll").verticalScrollBar()->maximum(), 0);
      QTest::keyClick(&window, Qt::Key_PageDown);
    }
    QVERIFY(window.windowTitle().startsWith("Lesson 5"));
    // The keys of the hidden menus work too.
    bool asked = false;
    answerNextDialog([&asked](QDialog& dialog) {
      asked = dialog.objectName() == "picture_options";
      dialog.reject();
    });
    student.settle();
    QTest::keyClick(&window, Qt::Key_P, Qt::ControlModifier | Qt::ShiftModifier);
    QVERIFY(asked);
    window.activateWindow();
    QVERIFY(QTest::qWaitForWindowActive(&window));
    QTest::keyClick(&window, Qt::Key_Escape);
    QVERIFY(!window.isFullScreen() && window.menuBar()->isVisible() && pixels("lesson_text") == usual);
    fixture.trigger("present_lesson");
    student.click("lesson_leave");
    QVERIFY(!window.isFullScreen() && window.menuBar()->isVisible() &&
            !fixture.find<QAction>("present_lesson").isEnabled());
  }

  void theScenesWarningsWaitUntilTheLessonIsLeft() {
    WindowFixture fixture;
    Student student(fixture);
    const QWidget& list = fixture.find<QWidget>("notices");
    fixture.models().notices.post({ui::Tone::Caution, "Skipped a pair."});
    fixture.trigger("lesson_1-triangle");
    student.settle();
    QVERIFY(!list.isVisible());
    fixture.models().notices.error("Nothing was saved.");
    QVERIFY(list.isVisible() && list.layout()->count() == 1);
    student.click("lesson_leave");
    QVERIFY(list.isVisible() && list.layout()->count() == 2);
  }

  void exploringAsksTheGuardsAndOpensTheScene() {
    WindowFixture fixture;
    Student student(fixture);
    fixture.open(inputFile("clean.g2o"));
    bool may_discard = false;
    fixture.document().addGuard([&may_discard] { return may_discard; });
    fixture.trigger("lesson_1-triangle");
    student.settle();
    student.click("lesson_explore");
    QCOMPARE(fixture.document().problem()->graph().cameraCount(), 6U);
    may_discard = true;
    fixture.trigger("resume_lesson");
    student.click("lesson_explore");
    fixture.settle();
    QVERIFY(!student.page().isVisible());
    VERIFY_NEAR(fixture.document().result()->solution.certificate.cost, 2 * chordal(50), 1e-9);
  }

  void closingDuringALessonRemembersTheUsersLayout() {
    const QTemporaryDir home;
    QStringList docks;
    {
      WindowFixture fixture(home.path());
      docks = shownDocks(fixture);
      fixture.trigger("lesson_11-pumpkin");
      QVERIFY(fixture.window().close());
    }
    WindowFixture again(home.path());
    QCOMPARE(shownDocks(again), docks);
    QVERIFY(!docks.isEmpty() && again.shell().toolBar().isVisible());
  }

  void hurriedStepsEndOnTheLastOneAskedFor() {
    WindowFixture fixture;
    Student student(fixture);
    fixture.trigger("lesson_11-pumpkin");
    // Through the five steps of this lesson, and into the next.
    for (int k = 0; k < 6; ++k) {
      QTest::mouseClick(&fixture.find<QPushButton>("lesson_next"), Qt::LeftButton);
      QTest::qWait(10 * k);
    }
    student.settle();
    QCOMPARE(fixture.text("lesson_step_title"), "The truth costs more");
    QVERIFY(student.graph(0).cameraCount() == 12 && student.graph(1).cameraCount() == 12);
  }

  void aTeachersFileOpensAndABadOneLosesNothing() {
    WindowFixture fixture;
    Student student(fixture);
    const QString path = fixture.temporary("mine.lesson");
    QVERIFY(QFile::copy(pathText(inputFile("clean.g2o")), fixture.temporary("six.g2o")));
    const QByteArray text =
        "# Mine\n\n## <b>Six</b>\nscene: file=six.g2o turn=x\nslider: \"Turn\" to=30\n\n<i>Cost</i> @cost\n";
    write(path, text);
    answerFileDialog(path);
    fixture.trigger("open_lesson");
    waitFor([&] { return fixture.models().jobs.idle(); });
    student.settle();
    QCOMPARE(fixture.text("lesson_step_title"), "<b>Six</b>");
    QVERIFY(student.reads("<i>Cost</i> 0.1225"));

    write(path, text + "$\\frak x$\n");
    fixture.trigger("reload_lesson");
    student.settle();
    const ui::Notices& notices = fixture.models().notices;
    QCOMPARE(notices.all().size(), 1U);
    QVERIFY(notices.all()[0].text.startsWith(path + ":8: ") && notices.all()[0].text.contains("\\frak"));
    QVERIFY(student.page().isVisible() && student.reads("0.1225"));

    write(path, QByteArray(text).replace("six.g2o", "gone.g2o"));
    fixture.shell().openFile(path);
    student.settle();
    const auto& error = fixture.find<ui::Card>("lesson_error");
    QVERIFY(notices.all().empty() && error.isVisible() && !student.page().views().isVisible());
    QVERIFY(error.text().startsWith(path + ":4: ") && error.text().contains("gone.g2o"));
  }

  void formulasAreSetInTwoDimensions() {
    const ui::TypeBox fraction = set(R"(\frac{a}{b})");
    const double bar = fraction.shapes.at(0).boundingRect().top();
    QVERIFY(fraction.letters[0].at.y() < bar && bar < 0 && fraction.letters[1].at.y() > 0);
    QVERIFY(set(R"(\frac{a}{b})", false).height() < fraction.height());

    const ui::TypeBox scripts = set("x_i^2");
    QVERIFY(scripts.letters[1].at.y() > 0 && scripts.letters[2].at.y() < 0);
    QVERIFY(scripts.letters[1].font.pixelSize() < 20 && scripts.letters[0].font.italic() &&
            !scripts.letters[2].font.italic());

    const ui::TypeBox root = set(R"(\sqrt{\frac{a}{b}})");
    QVERIFY(root.ascent > fraction.ascent && root.width > fraction.width);
    QVERIFY(set(R"(\left( \frac{a}{b} \right))").shapes.at(0).boundingRect().height() >= fraction.height());
    QVERIFY(set(R"(\sum_i)").width < set(R"(\sum_i)", false).width + 8 &&
            set(R"(\sum_i)").descent > set(R"(\sum)").descent + 8);
    QVERIFY(set("a-b").width > set("a").width + set("-b").width + 4);
  }
};

ROTASCOPE_TEST(LessonsTest);

}  // namespace rotascope::test

#include "lessons_test.moc"
