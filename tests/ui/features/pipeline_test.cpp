#include <QComboBox>
#include <QMenuBar>
#include <QTableView>
#include <fstream>

#include "rotascope/io/model.h"
#include "tests/ui/features/driving.h"

namespace rotascope::test {
namespace {

/// Files as other programs hand them over, and what goes back to those programs.
class PipelineTest : public QObject {
  Q_OBJECT
  static constexpr double kBaseCost = 0.001671516184;

  static void drop(WindowFixture& app, const std::vector<std::string>& inputs) {
    QStringList paths;
    for (const std::string& name : inputs) paths << pathText(inputFile(name));
    app.drop(paths);
    app.settle();
  }

  static void press(WindowFixture& app, const QString& text) {
    for (QAbstractButton* button : app.window().findChildren<QAbstractButton*>()) {
      if (!button->isVisible() || button->text().remove('&') != text) continue;
      QTest::mouseClick(button, Qt::LeftButton);
      return app.settle();
    }
    throw std::runtime_error("no button says " + text.toStdString());
  }

  static void saveCleaned(WindowFixture& app, const QString& path) {
    answerFileDialog(path);
    press(app, "Save a Cleaned Copy…");
  }

 private slots:
  void aDatabaseIsCleanedOfWhatIsDisabledAndRejected() {
    WindowFixture app;
    app.open(inputFile("clean.g2o"));
    QVERIFY(!app.find<QAction>("export_colmap-db").isEnabled());
    app.open(inputFile("colmap/room.db"));
    QVERIFY(!app.find<QAction>("save_cleaned_copy").isEnabled());
    disableEdges(app, {0});
    app.document().applyEdit(CorruptEdges{{27}, toRadians(60)});
    app.document().setSettings({.weights = Weights::Precision, .robust = true});
    app.settle();
    const std::size_t rejected = app.document().frame()->rejected_edges.size();
    saveCleaned(app, app.temporary("clean"));
    const CameraGraph clean = loadScene(ui::toPath(app.temporary("clean.db"))).scene.graph;
    QCOMPARE(clean.edgeCount(), 27 - rejected);
    QVERIFY(std::ranges::none_of(clean.edges(), [](const Edge& edge) { return edge.j == 1 || edge.i == 6; }));
  }

  void aCastleIsCleanedInThreeClicks() {
    SKIP_WITHOUT_DATA();
    WindowFixture app;
    app.open(dataFile("strecha/castle-P19/database.db"));
    press(app, "Solve Robustly");
    saveCleaned(app, app.temporary("clean.db"));
    QVERIFY(graphOf(app).edgeCount() == 95);
    app.open(ui::toPath(app.temporary("clean.db")));
    QVERIFY(graphOf(app).edgeCount() < 95 && app.document().frame()->max_residual_rad < toRadians(30));
  }

  void aPoseGraphIsCleanedInItsOwnFormat() {
    WindowFixture app;
    app.open(inputFile("files/fix-and-priors.g2o"));
    disableEdges(app, {3});
    saveCleaned(app, app.temporary("clean"));
    const LoadedScene clean = loadScene(ui::toPath(app.temporary("clean.g2o")));
    QVERIFY(clean.scene.graph.edgeCount() == 11 && clean.warnings.at(0).find("FIX") != std::string::npos);
  }

  void aDroppedModelIsOfferedInEachRole() {
    WindowFixture app;
    app.open(inputFile("files/base.g2o"));
    app.trigger("whole_poses");
    app.settle();
    drop(app, {"files/ref-kitti.txt"});
    press(app, "A Solution to Certify");
    QVERIFY(!app.document().result()->solved && certificateOf(app).cost > 1.1 * kBaseCost);
    drop(app, {"files/ref-kitti.txt"});
    press(app, "A Start");
    QCOMPARE(app.document().settings().start, Start::Given);
    drop(app, {"files/ref-euroc.csv"});
    press(app, "A Reference");
    VERIFY_NEAR(toDegrees(app.document().result()->reference_error.value_or(ReferenceError()).median_rad),
                0.192, 0.001);
  }

  void aModelAloneIsShownWithoutAVerdict() {
    WindowFixture app;
    for (const char* name : {"files/ref-kitti.txt", "colmap/rotations-only-model"}) {
      app.open(inputFile(name));
      for (const QString& panel : app.shell().panelIds()) {
        if (panel != "synthesis") showPanel(app, panel);
      }
      app.models().selection.set({.cameras = {2}});
      app.document().setSettings({.robust = true});
      app.settle();
      QVERIFY2(graphOf(app).cameraCount() == 8 && !app.document().result(), qPrintable(noticeTexts(app)));
      QCOMPARE(app.models().notices.all().size(), 1U);
      QVERIFY(app.document().frame()->world_from_camera ==
              completeFileRotations(loadModel(inputFile(name)).cameras, ""));
    }
    answerFileDialog(app.temporary("model.tum"));
    app.trigger("export_tum");
    app.settle();
    QCOMPARE(loadModel(ui::toPath(app.temporary("model.tum"))).cameras.file_rotations.size(), 8U);
    answerFileDialog(app.temporary("model.rotascope"));
    app.trigger("save_project");
    app.settle();
    answerFileDialog(pathText(inputFile("colmap/room.db")));
    press(app, "Open Its Graph…");
    QVERIFY(graphOf(app).edgeCount() == 28 && app.document().result()->reference_error);
    app.open(ui::toPath(app.temporary("model.rotascope")));
    QVERIFY(graphOf(app).edgeCount() == 0 && graphOf(app).cameraCount() == 8);
    QVERIFY2(noticeTexts(app).isEmpty(), "a project cannot be a graph's reference");
  }

  void withoutMeasurementsNothingSpeaksOfResidualsOrAwaitsAVerdict() {
    WindowFixture app;
    for (const char* panel : {"inspector", "cameras", "findings"}) showPanel(app, panel);
    const std::filesystem::path pairs = ui::toPath(app.temporary("pairs.txt"));
    std::ofstream(pairs) << "a.jpg b.jpg\nb.jpg c.jpg\nc.jpg a.jpg\n";
    for (const std::filesystem::path& file : {inputFile("files/ref-kitti.txt"), pairs}) {
      app.open(file);
      QVERIFY(!app.document().problem()->isSolvable());
      QVERIFY(!app.find<QWidget>("edge_scale").isEnabled() && !app.find<QWidget>("threshold").isEnabled());
      QVERIFY_THROWS_EXCEPTION(std::runtime_error,
                               app.choose("camera_colouring", static_cast<int>(ui::CameraColouring::Health)));
      QCOMPARE(app.find<QAction>("keep_core").isEnabled(), file == pairs);
      QCOMPARE(app.text("inspector_list_title"), "Cameras, and their degrees");
      QCOMPARE(app.text("certificate_reason"), "There is nothing to solve.");
      for (const QLabel* label : app.window().findChildren<QLabel*>())
        QVERIFY2(!label->text().contains(" appear "), qPrintable(label->text()));
      const QAbstractItemModel& table = *app.find<QWidget>("cameras_dock").findChild<QTableView*>()->model();
      for (int k = 0; k < table.columnCount(); ++k) QVERIFY(table.headerData(k, Qt::Horizontal) != "Median");
    }
    app.models().selection.set({.edges = {0}});
    for (const char* action : {"trust_edges", "invert_edges", "load_start", "load_solution",
                               "transpose_edges", "compare_with_file"})
      QVERIFY2(!app.find<QAction>(action).isEnabled(), action);
    QVERIFY(app.find<QAction>("disable_edges").isEnabled() &&
            app.find<QAction>("load_reference").isEnabled());
  }

  void aModelAloneSurvivesEveryChoiceAndAction() {
    WindowFixture app;
    app.open(inputFile("files/ref-kitti.txt"));
    for (const char* panel : {"plots", "matrix", "display"}) showPanel(app, panel);
    for (QComboBox* combo : app.find<QWidget>("display_dock").findChildren<QComboBox*>()) {
      for (int index = 0; index < combo->count(); ++index) {
        if (combo->model()->index(index, 0).flags().testFlag(Qt::ItemIsEnabled))
          app.choose(combo->objectName(), index);
        app.settle();
      }
    }
    for (const QAction* menu : app.window().menuBar()->actions()) {
      if (!QStringList{"&Edit", "&Solve", "&View"}.contains(menu->text())) continue;
      for (QAction* action : menu->menu()->actions()) {
        app.models().selection.set({.cameras = {2, 3}});
        if (!action->text().endsWith("…")) action->trigger();
        app.settle();
      }
    }
    QVERIFY(graphOf(app).cameraCount() == 8 && !app.document().result());
  }

  void aSolutionIsJudgedOnTheComponentsThatItCovers() {
    WindowFixture app;
    app.open(inputFile("colmap/glomap-two-components/relpose.txt"));
    drop(app, {"colmap/glomap-two-components/rotations.txt"});
    press(app, "A Solution to Certify");
    QVERIFY(graphOf(app).cameraCount() == 3 && !app.document().result()->solved);
    QCOMPARE(certificateOf(app).status, Status::Certified);
    app.trigger("undo");
    app.settle();
    QCOMPARE(graphOf(app).cameraCount(), 5U);
  }

  void robotsAreMergedByADropOrTheMenuAndStayMerged() {
    WindowFixture app;
    drop(app, {"files/robot-a.g2o", "files/ref-kitti.txt", "files/robot-b.g2o"});
    app.trigger("whole_poses");
    app.settle();
    VERIFY_NEAR(certificateOf(app).cost, kBaseCost, 1e-10);
    QVERIFY(app.document().result()->reference_error);
    app.open(inputFile("files/robot-a.g2o"));
    answerFileDialog(pathText(inputFile("files/robot-b.g2o")));
    app.trigger("merge_graphs");
    app.settle();
    const auto merged = app.document().problem();
    answerNextDialog([](QDialog& dialog) { dialog.accept(); });
    app.trigger("open_with_options");
    app.settle();
    QVERIFY(app.document().problem() != merged);
    app.trigger("whole_poses");
    app.settle();
    VERIFY_NEAR(certificateOf(app).cost, kBaseCost, 1e-10);
  }

  void theOrderOfQuaternionsCanBeChosen() {
    WindowFixture app;
    app.open(inputFile("files/wxyz-edges.g2o"));
    press(app, "Read w First");
    VERIFY_NEAR(certificateOf(app).cost, kBaseCost, 1e-10);
    app.open(inputFile("files/wxyz-edges.g2o"));
    answerNextDialog([](QDialog& dialog) {
      dialog.findChild<QComboBox*>("open_quaternions")->setCurrentText("w x y z");
      dialog.accept();
    });
    app.trigger("open_with_options");
    app.settle();
    VERIFY_NEAR(certificateOf(app).cost, kBaseCost, 1e-10);
  }
};

ROTASCOPE_TEST(PipelineTest);

}  // namespace
}  // namespace rotascope::test

#include "pipeline_test.moc"
