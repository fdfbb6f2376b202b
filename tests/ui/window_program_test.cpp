#include <fcntl.h>
#include <unistd.h>

#include <QDir>
#include <QImage>
#include <QProcess>

#include "rotascope/io/export.h"
#include "rotascope/project/project.h"
#include "rotascope/synth/generators.h"
#include "tests/ui/window_fixture.h"
#include "ui/style/text.h"

namespace rotascope::test {
namespace {

struct ProgramRun {
  int status = -1;
  QString output;
  QString errors;
};

ProgramRun runWindowProgram(const QStringList& arguments, const QStringList& settings = {},
                            const std::string& input = {}) {
  QProcess process;
  process.start("env", settings + QStringList{ROTASCOPE_PROGRAM} + arguments);
  process.write(QByteArray::fromStdString(input));
  process.closeWriteChannel();
  const bool exited = process.waitForFinished(120'000) && process.exitStatus() == QProcess::NormalExit;
  return {exited ? process.exitCode() : -1, process.readAllStandardOutput(), process.readAllStandardError()};
}

/// Whether both of the summary's cards are pale green.
bool showsProvenOptimal(const QImage& image) {
  const auto is_green = [&image](int y) {
    const QColor card = image.pixelColor(image.width() * 99 / 100, y);
    return card.green() > card.red() + 10 && card.green() > card.blue() + 5;
  };
  int cards = 0;
  for (int y = 1; y < image.height(); ++y) cards += is_green(y) && !is_green(y - 1) ? 1 : 0;
  return cards == 2;
}

class WindowProgramTest : public QObject {
  Q_OBJECT

 private slots:
  void takesScreenshotsAndLeavesNoSettings() {
    const QTemporaryDir folder;
    const QTemporaryDir home;
    const QStringList settings{"XDG_CONFIG_HOME=" + home.path(), "XDG_DATA_HOME=" + home.path()};
    const QString png = folder.filePath("out.png");
    QCOMPARE(runWindowProgram({"--screenshot", png}, settings).status, 0);
    QCOMPARE(QImage(png).size(), QSize(1280, 720));
    QVERIFY(showsProvenOptimal(QImage(png)));
    QCOMPARE(runWindowProgram({"--example", "wound", "--screenshot", png}, settings).status, 0);
    QVERIFY(!showsProvenOptimal(QImage(png)));
    QCOMPARE(
        runWindowProgram({"--example", "wound", "--solver", "auto", "--screenshot", png}, settings).status,
        0);
    QVERIFY(showsProvenOptimal(QImage(png)));
    QCOMPARE(runWindowProgram({pathText(inputFile("clean.g2o")), "--screenshot", png},
                              settings + QStringList{"QT_SCALE_FACTOR=2"})
                 .status,
             0);
    QCOMPARE(QImage(png).size(), QSize(2560, 1440));
    QVERIFY(showsProvenOptimal(QImage(png)));
    QVERIFY(QDir(home.path()).isEmpty());
  }

  void drawsTheSameAndSaysNothingUnderEgl() {
    const QTemporaryDir folder;
    for (const QString binding : {"xcb_glx", "xcb_egl"}) {
      const ProgramRun run =
          runWindowProgram({"--example", "triangle", "--screenshot", folder.filePath(binding + ".png")},
                           {"QT_XCB_GL_INTEGRATION=" + binding});
      QCOMPARE(run.status, 0);
      QVERIFY2(!run.errors.contains("GLEW"), qPrintable(run.errors));
    }
    const QRect scene(0, 100, 800, 300);
    QVERIFY(QImage(folder.filePath("xcb_glx.png")).copy(scene) ==
            QImage(folder.filePath("xcb_egl.png")).copy(scene));
  }

  void selectsWhatIsNamedAndRefusesWhatIsNotThere() {
    const QTemporaryDir folder;
    const auto run = [&](const QString& png, const QStringList& more) {
      return runWindowProgram(
          QStringList{"--example", "triangle", "--panel", "inspector", "--screenshot", folder.filePath(png)} +
          more);
    };
    QCOMPARE(run("camera.png", {"--select", "1", "--images", folder.path()}).status, 0);
    QCOMPARE(run("edge.png", {"--select", "1-2"}).status, 0);
    const QRect status_bar(0, 700, 400, 20);
    QVERIFY(QImage(folder.filePath("camera.png")).copy(status_bar) !=
            QImage(folder.filePath("edge.png")).copy(status_bar));
    const ProgramRun absent = run("none.png", {"--select", "1-7"});
    QVERIFY(absent.status == 2 && absent.errors.contains("no camera or edge \"1-7\""));
    QCOMPARE(run("none.png", {"--images", folder.filePath("absent")}).status, 2);
  }

  void theSolverOptionAppliesToAProject() {
    WindowFixture app;
    app.openExample("wound");
    const QString project = app.temporary("wound.rotascope");
    answerFileDialog(project);
    app.trigger("save_project");
    app.settle();
    const QString png = app.temporary("out.png");
    QCOMPARE(runWindowProgram({project, "--screenshot", png}).status, 0);
    QVERIFY(!showsProvenOptimal(QImage(png)));
    QCOMPARE(runWindowProgram({project, "--solver", "auto", "--screenshot", png}).status, 0);
    QVERIFY(showsProvenOptimal(QImage(png)));
  }

  void aProjectComesThroughAPipe() {
    const QTemporaryDir folder;
    const QString png = folder.filePath("out.png");
    const QStringList arguments{"-", "--screenshot", png};
    const std::string project = encodeProject({synthesize({"complete", 12, toRadians(0.5)})});
    QCOMPARE(runWindowProgram(
                 arguments + QStringList{"--select", "1-2", "--panel", "edges", "--images", folder.path()},
                 {}, project)
                 .status,
             0);
    QVERIFY(showsProvenOptimal(QImage(png)));
    for (const std::string& input :
         {std::string(), std::string("VERTEX_SE2 0 0 0 0\n"), project.substr(0, 99)}) {
      const ProgramRun run = runWindowProgram(arguments, {}, input);
      QVERIFY2(run.status == 2 && run.errors.contains("standard input: "), qPrintable(run.errors));
    }
  }

  void aTerminalIsRefusedAsInput() {
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
    QVERIFY(terminal >= 0);
    QProcess process;
    process.setChildProcessModifier([terminal] { dup2(terminal, STDIN_FILENO); });
    process.start(ROTASCOPE_PROGRAM, {"-"});
    QVERIFY(process.waitForFinished(120'000));
    close(terminal);
    QCOMPARE(process.exitCode(), 2);
    QVERIFY(process.readAllStandardError().contains("standard input is a terminal"));
  }

  void aJobThatRunsOutOfMemoryLeavesTheWindowRoomToDraw() {
    SKIP_UNDER_SANITIZERS();
    const QTemporaryDir folder;
    const QString file = folder.filePath("long.g2o");
    const Scene scene = synthesize({.kind = "sequential", .cameras = 60'000});
    exportScene(ui::toPath(file), scene, scene.graph, {});
    // From too little to load the graph up to enough to solve it. Between, the solver fails as the view
    // draws.
    QStringList messages;
    for (int megabytes = 300, status = 2; status != 0; megabytes += 40) {
      // Each thread's stack counts, so their number must not follow the machine.
      const QStringList limited{"LP_NUM_THREADS=2", "ROTASCOPE_THREADS=2", "prlimit",
                                "--data=" + QString::number(megabytes * 1'000'000LL)};
      const ProgramRun run = runWindowProgram({file, "--screenshot", folder.filePath("out.png")}, limited);
      status = run.status;
      QVERIFY2(megabytes < 3000 && (status == 0 || (status == 2 && run.errors.contains("needs more memory") &&
                                                    !run.errors.contains("bad_alloc"))),
               qPrintable(QString::number(megabytes) + ": " + run.errors));
      messages << run.errors.section(" needs", 0, 0);
    }
    QVERIFY2(messages.contains("Reading long.g2o") && messages.contains("Solving"),
             qPrintable(messages.join(", ")));
  }

  void badInputEndsWithStatusTwo() {
    const QTemporaryDir folder;
    const QString png = folder.filePath("out.png");
    const std::vector<std::pair<QStringList, QString>> cases{
        {{pathText(inputFile("bad-nan.g2o")), "--screenshot", png}, "bad-nan.g2o:2: "},
        {{"--example", "triangle", "--screenshot", folder.filePath("absent/out.png")}, "absent/out.png"},
        {{"--example", "none"}, "triangle"},
        {{"--solver", "none"}, "bcd"},
        {{"a.g2o", "--example", "orbit"}, "one file"},
        {{"--size", "big"}, "1280x720"},
        {{"--panel", "none"}, "the panels are verdict, "},
        {{"--nonsense"}, "nonsense"}};
    for (const auto& [arguments, expected] : cases) {
      const ProgramRun run = runWindowProgram(arguments);
      QCOMPARE(run.status, 2);
      QVERIFY2(run.errors.contains(expected), qPrintable(run.errors));
    }
    QVERIFY(!QFile::exists(png));
  }

  void withoutADisplayOrOpenGlItPointsToTheCommandLine() {
    const QStringList no_display{"-u", "DISPLAY", "-u", "WAYLAND_DISPLAY"};
    const ProgramRun help = runWindowProgram({"--help"}, no_display);
    QCOMPARE(help.status, 0);
    QVERIFY(help.output.contains("--screenshot") && help.output.simplified().contains("standard input"));
    const ProgramRun blind = runWindowProgram({}, no_display);
    QCOMPARE(blind.status, 2);
    QVERIFY2(blind.errors.contains("no display") && blind.errors.contains("rotascope-cli"),
             qPrintable(blind.errors));
    for (const QString setting : {"QT_XCB_GL_INTEGRATION=none", "MESA_GL_VERSION_OVERRIDE=2.1"}) {
      const ProgramRun run = runWindowProgram({"--screenshot", "unused.png"}, {setting});
      QCOMPARE(run.status, 2);
      QVERIFY2(run.errors.contains("OpenGL") && run.errors.contains("rotascope-cli"), qPrintable(run.errors));
    }
  }
};

ROTASCOPE_TEST(WindowProgramTest);

}  // namespace
}  // namespace rotascope::test

#include "window_program_test.moc"
