#include <unistd.h>

#include <QAction>
#include <QDir>
#include <QFile>
#include <QFileDialog>
#include <QMenu>
#include <QScopeGuard>
#include <array>
#include <cstdio>

#include "rotascope/project/project.h"
#include "tests/ui/features/driving.h"
#include "ui/dialogs/saving.h"
#include "ui/scene_view/scene_view.h"

namespace rotascope::test {

/// Saving, closing, reopening and recovering, through the real window.
class ProjectWindowTest : public QObject {
  Q_OBJECT

  static void saveAs(WindowFixture& app, const QString& path) {
    answerFileDialog(path);
    app.trigger("save_project_as");
    app.settle();
  }

  static void answerQuestion(QMessageBox::StandardButton button) {
    answerNextDialog(
        [button](QDialog& dialog) { static_cast<QMessageBox&>(dialog).button(button)->click(); });
  }

  static QFileInfoList recoveryFiles(const QString& folder) {
    return QDir(folder + "/recovery").entryInfoList({"*.rotascope"}, QDir::Files);
  }

  /// Presses a button of the offer that the application makes as it starts. False if it makes none.
  static bool answerRecovery(WindowFixture& app, const QString& word) {
    app.settle();
    const auto* question = app.window().findChild<QMessageBox*>("recover_edits");
    for (QAbstractButton* button : question != nullptr ? question->buttons() : QList<QAbstractButton*>()) {
      if (button->text().contains(word)) button->click();
    }
    app.settle();
    return question != nullptr;
  }

  /// Until the guard ends.
  static auto replaceStandardInput(int descriptor) {
    const int original = dup(STDIN_FILENO);
    dup2(descriptor, STDIN_FILENO);
    return qScopeGuard([original] {
      dup2(original, STDIN_FILENO);
      close(original);
    });
  }

  static void openFromUnlinkedFile(WindowFixture& app, const Project& project) {
    const std::string bytes = encodeProject(project);
    std::FILE* file = std::tmpfile();
    std::fwrite(bytes.data(), 1, bytes.size(), file);
    const auto restore = replaceStandardInput(fileno(file));
    std::fclose(file);
    app.open("-");
  }

 private slots:
  void aProjectOnStandardInputIsWorkWithoutAFile() {
    WindowFixture app;
    Project project{{.title = "From arrays", .graph = synthesize({"complete", 12, toRadians(0.5)}).graph},
                    {DisableEdges{{3}}}};
    openFromUnlinkedFile(app, project);
    QCOMPARE(app.headline(), "Proven optimal");
    QCOMPARE(graphOf(app).edgeCount(), std::size_t{65});
    QVERIFY(app.window().windowTitle().startsWith("From arrays") && !app.window().isWindowModified());
    QVERIFY(!app.find<QMenu>("recent_files").isEnabled() && !app.find<QAction>("merge_graphs").isEnabled());
    for (CameraIndex camera = 0; camera < 12; ++camera) {
      const ui::SceneView& view = app.shell().sceneView();
      QVERIFY(view.rect().contains(view.pixelOf(camera).value().toPoint()));
    }

    project.solution = app.document().result()->solution;
    openFromUnlinkedFile(app, project);
    QCOMPARE(app.document().timeline().run().label, "saved");
    disableEdges(app, {5});
    answerQuestion(QMessageBox::Cancel);
    QVERIFY(!app.window().close());
    answerFileDialog(app.temporary("named.rotascope"));
    app.trigger("save_project");
    app.settle();
    QCOMPARE(loadProject(ui::toPath(app.temporary("named.rotascope"))).project.edits.size(), std::size_t{2});

    openFromUnlinkedFile(app, {{.graph = project.base.graph, .has_measurements = false}, project.edits});
    QVERIFY(app.document().problem()->hasOnlyPairs() && noticeTexts(app).contains("pairs but no rotations"));
    QCOMPARE(ui::suggestedPath(app.document()), "untitled");
    QVERIFY(app.window().close());
  }

  void aProjectWithoutAViewIsTurnedToFitItsSceneAndFindsItsMatches() {
    WindowFixture app;
    Project project{synthesize({"complete", 12, 0.0}), {DisableCameras{{0}}}};
    Solution solution = solve(applyEdits(project.base, project.edits, Weights::Unit).graph());
    for (Rotation& rotation : solution.world_from_camera)
      rotation = Rotation::fromAxisAngle({1, 0, 0}) * rotation;
    project.solution = solution;
    openFromUnlinkedFile(app, project);
    QCOMPARE(app.headline(), "Proven optimal");
    const Vector3 truth = project.base.reference_rotations[1].value_or(Rotation()) * Vector3{1, 2, 3};
    QVERIFY(norm(app.document().frame()->world_from_camera[0] * Vector3{1, 2, 3} - truth) < 1e-4);

    openFromUnlinkedFile(app, {loadScene(inputFile("colmap/room.db")).scene});
    QVERIFY(app.models().photographs.matchFile().endsWith("room.db") && app.models().view.tracks());
    QCOMPARE(ui::suggestedPath(app.document()), "room");
  }

  void aSilentPipeDoesNotKeepTheWindowFromClosing() {
    std::array<int, 2> ends{};
    QCOMPARE(pipe(ends.data()), 0);
    {
      const auto restore = replaceStandardInput(ends[0]);
      WindowFixture app;
      app.shell().openFile("-");
      QVERIFY(app.document().stoppable() && app.window().close());
    }
    for (const int end : ends) close(end);
  }

  void saveQuitReopenGivesTheSameGraphEditsVerdictAndView_data() {
    QTest::addColumn<QString>("example");
    QTest::addColumn<bool>("robust");
    QTest::newRow("certified") << "orbit" << false;
    QTest::newRow("local minimum") << "wound" << false;
    QTest::newRow("duality gap") << "duality-gap" << false;
    QTest::newRow("robust") << "outliers" << true;
  }

  void saveQuitReopenGivesTheSameGraphEditsVerdictAndView() {
    QFETCH(const QString, example);
    QFETCH(const bool, robust);
    const QTemporaryDir folder;
    const QString path = folder.filePath("größe 1.rotascope");
    auto app = std::make_unique<WindowFixture>();
    app->openExample(example);
    SolveSettings settings = app->document().settings();
    settings.robust = robust;
    app->document().setSettings(settings);
    disableEdges(*app, {3});
    app->models().selection.set({.edges = {7}});
    editWith(*app, "change_weight", "3");
    app->models().view.set(&ui::ViewOptions::labels, true);
    app->choose("placement", static_cast<int>(Placement::Graph));
    app->settle();
    QTest::keyClick(&app->shell().sceneView(), Qt::Key_Left);
    QVERIFY(app->models().view.viewpoint());
    QVERIFY(app->window().isWindowModified());
    saveAs(*app, path);
    QVERIFY(!app->window().isWindowModified());
    const auto problem = app->document().problem();
    const auto result = app->document().result();
    const QJsonObject view = app->models().view.toJson();
    const QString headline = app->headline();
    QVERIFY(app->window().close());

    app = std::make_unique<WindowFixture>();
    app->open(ui::toPath(path));
    QVERIFY(
        std::ranges::equal(graphOf(*app).edges(), problem->graph().edges(), [](const Edge& a, const Edge& b) {
          return a.i == b.i && a.j == b.j && a.i_from_j == b.i_from_j && a.weight == b.weight;
        }));
    QVERIFY(app->document().problem()->edits == problem->edits);
    QVERIFY(app->document().settings() == settings);
    QCOMPARE(app->headline(), headline);
    QCOMPARE(certificateOf(*app).status, result->solution.certificate.status);
    VERIFY_NEAR(certificateOf(*app).cost, result->solution.certificate.cost,
                1e-6 * result->solution.certificate.cost);
    QCOMPARE(app->document().frame()->rejected_edges, result->frame->rejected_edges);
    QCOMPARE(app->models().view.toJson(), view);
    QVERIFY(!app->window().isWindowModified());

    app->trigger("undo");
    app->settle();
    QVERIFY(app->window().isWindowModified());
    app->trigger("save_project");
    app->settle();
    QCOMPARE(loadProject(ui::toPath(path)).project.edits.size(), std::size_t{1});
  }

  void unsavedEditsAreAskedAbout() {
    WindowFixture app;
    app.openExample("orbit");
    disableEdges(app, {3});
    answerQuestion(QMessageBox::Cancel);
    QVERIFY(!app.window().close());
    answerQuestion(QMessageBox::Cancel);
    app.openExample("triangle");
    QCOMPARE(app.document().problem()->edits.size(), std::size_t{1});
    answerQuestion(QMessageBox::Discard);
    app.openExample("complete");
    QVERIFY(graphOf(app).cameraCount() == 12 && !app.window().isWindowModified());

    disableEdges(app, {5});
    answerNextDialog([&](QDialog& dialog) {
      answerFileDialog(app.temporary("kept.rotascope"));
      static_cast<QMessageBox&>(dialog).button(QMessageBox::Save)->click();
    });
    QVERIFY(app.window().close());
    QVERIFY(loadProject(ui::toPath(app.temporary("kept.rotascope"))).project.edits ==
            std::vector<Edit>{DisableEdges{{5}}});
  }

  void aProjectIsOfferedBesideItsFileAndThenKeepsEveryChange() {
    WindowFixture app;
    QVERIFY(QFile::copy(pathText(inputFile("clean.g2o")), app.temporary("Größe_1.g2o")));
    app.open(ui::toPath(app.temporary("Größe_1.g2o")));
    app.choose("solver", 2);
    app.settle();
    QVERIFY(!app.window().isWindowModified());
    answerNextDialog([&](QDialog& dialog) {
      const bool beside = static_cast<QFileDialog&>(dialog).selectedFiles() ==
                          QStringList(app.temporary("Größe_1.rotascope"));
      dialog.done(beside ? QDialog::Accepted : QDialog::Rejected);
    });
    app.trigger("save_project");
    app.settle();
    QVERIFY(QFile::exists(app.temporary("Größe_1.rotascope")));
    for (const char* change : {"robust", "transpose_edges"}) {
      QVERIFY(!app.window().isWindowModified());
      app.trigger(change);
      app.settle();
      QVERIFY2(app.window().isWindowModified(), change);
      app.trigger("save_project");
      app.settle();
    }
  }

  void aFailedSaveKeepsTheWindowOpen() {
    WindowFixture app;
    app.openExample("orbit");
    QVERIFY(QDir().mkpath(app.temporary("gone")));
    saveAs(app, app.temporary("gone/work.rotascope"));
    QVERIFY(QDir(app.temporary("gone")).removeRecursively());
    disableEdges(app, {3});
    answerQuestion(QMessageBox::Save);
    QVERIFY(!app.window().close());
    QVERIFY(noticeTexts(app).contains("work.rotascope: ") && app.window().isWindowModified());
  }

  void aNewerProjectIsRefusedAndTheSceneStays() {
    WindowFixture app;
    app.openExample("triangle");
    const QString path = app.temporary("newer.rotascope");
    saveAs(app, path);
    QFile file(path);
    QVERIFY(file.open(QIODevice::ReadWrite) && file.seek(12) && file.putChar(9) && file.flush());
    const auto problem = app.document().problem();
    app.open(ui::toPath(path));
    QVERIFY(noticeTexts(app).contains("saved by a newer Rotascope"));
    QCOMPARE(app.document().problem(), problem);
  }

  void editsSurviveACrash() {
    const QTemporaryDir home;
    const QString copy = home.filePath("copy");
    QString left_behind;
    {
      WindowFixture first(home.path());
      first.openExample("orbit");
      QVERIFY(recoveryFiles(home.path()).isEmpty());
      disableEdges(first, {3, 4});
      QCOMPARE(recoveryFiles(home.path()).size(), 1);
      left_behind = recoveryFiles(home.path())[0].filePath();
      QVERIFY(QFile::copy(left_behind, copy));
      WindowFixture second(home.path());
      QVERIFY2(!answerRecovery(second, "Recover"), "the first window's work is its own while it lives");
    }
    QVERIFY(recoveryFiles(home.path()).isEmpty());

    // What a crash would have left.
    QVERIFY(QFile::copy(copy, left_behind));
    for (const char* answer : {"Next Time", "Recover"}) {
      WindowFixture app(home.path());
      QVERIFY(answerRecovery(app, answer));
      QCOMPARE(recoveryFiles(home.path()).size(), 1);
      if (answer != QString("Recover")) continue;
      QVERIFY(app.document().problem() && app.window().isWindowModified());
      QVERIFY(app.document().problem()->edits == (std::vector<Edit>{DisableEdges{{3, 4}}}));
      QCOMPARE(certificateOf(app).status, Status::Certified);
      saveAs(app, home.filePath("rescued.rotascope"));
      QVERIFY(recoveryFiles(home.path()).isEmpty());
    }
    QVERIFY(QFile::copy(copy, left_behind));
    WindowFixture app(home.path());
    QVERIFY(answerRecovery(app, "Discard") && recoveryFiles(home.path()).isEmpty());
  }
};

ROTASCOPE_TEST(ProjectWindowTest);

}  // namespace rotascope::test

#include "project_window_test.moc"
