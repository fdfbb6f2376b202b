#include <QAction>
#include <QListView>

#include "rotascope/scene/wording.h"
#include "tests/ui/features/driving.h"

#include "ui/widgets/widgets.h"

namespace rotascope::test {

/// The findings and the what-if edits, through the real window.
class FindingsTest : public QObject {
  Q_OBJECT

  static QString situation(WindowFixture& app) { return app.text("situation"); }

  static double medianErrorDeg(WindowFixture& app) {
    return toDegrees(
        app.document().result()->reference_error.value_or(ReferenceError{.median_rad = 9}).median_rad);
  }

 private slots:
  void sphinxIsMendedByItsWorstEdgeAndUndoRestoresIt() {
    SKIP_WITHOUT_DATA();
    WindowFixture app;
    app.open(dataFile("sfm/lu_sphinx.g2o"));
    QVERIFY(findingCard(app).accessibleDescription().contains("The most suspect, 15–34"));
    QTest::mouseClick(&findingCard(app, "15–34 alone"), Qt::LeftButton);
    const ui::Items selected = app.models().selection.items();
    QCOMPARE(selected.edges.size(), std::size_t{1});
    QCOMPARE(edgeText(app.document().problem()->scene(), selected.edges[0]), "15–34");
    QCOMPARE(selected.cameras, (std::vector<CameraIndex>{15, 34}));

    pressRemedy(app, "15–34 alone");
    QVERIFY(certificateOf(app).proof == Proof::AlphaMax);
    QVERIFY(noticeTexts(app).contains("0.8058406\u00a0→\u00a00.4572495"));
    showPanel(app, "what_if");
    QCOMPARE(app.text("after_cost"), "0.4572495");
    QCOMPARE(app.text("after_residual"), "6.53°");
    QCOMPARE(app.text("after_alpha_max"), "8.86°");
    QCOMPARE(app.text("before_theorem") + app.text("after_theorem"), "failsholds");

    app.trigger("undo");
    app.settle();
    QCOMPARE(graphOf(app).edgeCount(), std::size_t{1207});
    QCOMPARE(app.text("after_cost"), "0.8058406");
    QCOMPARE(app.text("after_theorem"), "fails");
    QCOMPARE(app.text("change"), "Undo “Disable edge 15–34”");
  }

  void sphinxsFiveSuspectsAreShownAndRemoved() {
    SKIP_WITHOUT_DATA();
    WindowFixture app;
    app.open(dataFile("sfm/lu_sphinx.g2o"));
    QCOMPARE(app.document().check()->flagged_edges.size(), 5U);
    press(app, "show_top_finding");
    QCOMPARE(app.text("inspector_title"), "Edge 15–34");
    illustrate(app, "sphinx-finding");
    press(app, "mend_top_finding");
    app.shell().showPanel("inspector", false);
    showPanel(app, "what_if");
    QCOMPARE(app.text("after_residual") + app.text("after_alpha_max"), "4.61°8.71°");
    QVERIFY(certificateOf(app).proof == Proof::AlphaMax && app.document().check()->consistency.passes());
    illustrate(app, "sphinx-mended");
  }

  void theRealPumpkinIsJudgedWithoutMeasurementsAndThenGivenSome() {
    SKIP_WITHOUT_DATA();
    WindowFixture app;
    app.open(dataFile("graphs/pumpkin.mat"));
    QVERIFY(!app.document().result() && !app.find<QAction>("run").isEnabled());
    QVERIFY(!app.find<QAction>("export_g2o").isEnabled() && app.find<QAction>("export_pairs").isEnabled());
    QTest::mouseClick(&findingCard(app, "weakly connected"), Qt::LeftButton);
    QCOMPARE(graphOf(app).degrees()[app.models().selection.items().cameras.at(0)], 13.0);
    illustrate(app, "real-pumpkin");
    for (const char* panel : {"inspector", "cameras", "edges", "matrix", "plots", "findings"})
      showPanel(app, panel);

    pressRemedy(app, "weakly connected");
    QCOMPARE(graphOf(app).edgeCount(), std::size_t{12276 - 13});
    QVERIFY(!app.document().result() && findingCard(app, "weakly connected").isVisible());
    app.trigger("undo");
    app.settle();

    const ui::Notice offer = app.models().notices.all().at(0);
    offer.action();
    app.settle();
    for (const char* noise_deg : {"0", "2"}) {
      app.type("synth_noise", noise_deg);
      app.settle();
      QCOMPARE(app.document().problem()->scene().title, "pumpkin.mat (synthetic measurements)");
      QCOMPARE(graphOf(app).edgeCount(), std::size_t{12276});
    }
    QVERIFY(certificateOf(app).proof == Proof::AlphaSharp);
  }

  void followingThePumpkinsSuggestionMakesTheTheoremHold() {
    WindowFixture app;
    app.openExample("pumpkin");
    showPanel(app, "findings");
    QCOMPARE(situation(app), "Certified, although the theorem's bound fails");
    QTest::keyClick(&findingCard(app), Qt::Key_Space);
    QCOMPARE(app.models().selection.items().cameras,
             (std::vector<CameraIndex>{201, 202, 203, 204, 205, 206, 207, 208}));
    illustrate(app, "pumpkin-finding");
    pressRemedy(app);
    QCOMPARE(graphOf(app).cameraCount(), std::size_t{201});
    QCOMPARE(situation(app), "Proven by Theorem 4.1");
    QVERIFY(certificateOf(app).proof == Proof::AlphaMax);
  }

  void theOtherRemediesWork() {
    WindowFixture app;
    showPanel(app, "findings");
    app.openExample("wound");
    QCOMPARE(situation(app), "A local minimum");
    pressRemedy(app);
    QCOMPARE(certificateOf(app).status, Status::Certified);

    app.openExample("outliers");
    const double before_deg = medianErrorDeg(app);
    pressRemedy(app);
    QVERIFY(medianErrorDeg(app) < before_deg / 5);
    QCOMPARE(situation(app), "Certified for the reweighted problem");
  }

  void invertedLoopsAreMendedByTheirRemedy() {
    WindowFixture app;
    app.open(inputFile("loops-inverted.g2o"));
    QCOMPARE(app.find<QPushButton>("mend_top_finding").text(), "Invert");
    pressRemedy(app, "when inverted");
    QCOMPARE(app.document().check()->consistency.status, ConsistencyStatus::Consistent);
    app.models().selection.set({.edges = std::get<InvertEdges>(app.document().problem()->edits.at(0)).edges});
    app.trigger("invert_edges");
    app.settle();
    QVERIFY(!app.document().check()->consistency.passes());
  }

  void aRemedyAfterAnEditNamesTheRightEdge() {
    WindowFixture app;
    showPanel(app, "findings");
    app.openExample("orbit");
    disableEdges(app, {0, 1, 2});
    app.models().selection.set({.edges = {50}});
    editWith(app, "corrupt_edges", "30");
    pressRemedy(app);
    QVERIFY(app.document().problem()->edits.back() == Edit(DisableEdges{{53}}));
    QCOMPARE(situation(app), "Proven by Theorem 4.1");
  }

  void everyEditCanBeMadeUndoneAndRedone() {
    WindowFixture app;
    showPanel(app, "what_if");
    app.openExample("clusters");
    for (const char* action : {"disable_edges", "add_edge", "keep_component"}) {
      QVERIFY2(!app.find<QAction>(action).isEnabled(), action);
    }
    const double first_cost = certificateOf(app).cost;

    app.models().selection.set({.cameras = {0, 1}, .edges = {210}});
    QCOMPARE(app.find<QAction>("disable_edges").shortcut(), QKeySequence(Qt::Key_Delete));
    QTest::mouseClick(&app.find<QWidget>("disable_edges_button"), Qt::LeftButton);
    app.settle();
    QCOMPARE(app.document().result()->analysis->components.size(), std::size_t{2});
    QCOMPARE(app.find<QAction>("disable_cameras").shortcut(), QKeySequence(Qt::Key_Delete));
    app.trigger("disable_cameras");
    app.settle();
    QCOMPARE(app.text("before_cameras") + ' ' + app.text("after_cameras"), "30 28");

    app.models().selection.set({.cameras = {0, 27}});
    editWith(app, "add_edge", "0");
    QCOMPARE(app.document().result()->analysis->components.size(), std::size_t{1});
    app.models().selection.set({.edges = {100}});
    editWith(app, "change_weight", "2,5");
    QCOMPARE(graphOf(app).edges()[100].weight, 2.5);
    editWith(app, "keep_core", "14");
    QCOMPARE(graphOf(app).cameraCount(), std::size_t{15});
    const double last_cost = certificateOf(app).cost;

    auto& history = app.find<QListView>("edit_history");
    QTest::keyClick(&history, Qt::Key_Home);
    app.settle();
    VERIFY_NEAR(certificateOf(app).cost, first_cost, 1e-6 * first_cost);
    QCOMPARE(app.text("change"), "5 changes");
    QTest::keyClick(&history, Qt::Key_End);
    app.settle();
    VERIFY_NEAR(certificateOf(app).cost, last_cost, 1e-6 * last_cost);
  }

  void keepsTheSelectedComponentAndRefusesToLeaveNothing() {
    WindowFixture app;
    app.open(inputFile("two-components.g2o"));
    const CameraId last = graphOf(app).ids().back();
    app.models().selection.set({.cameras = {11}});
    app.trigger("keep_component");
    app.settle();
    QVERIFY(graphOf(app).cameraCount() == 6 && graphOf(app).indexOf(last));
    app.models().selection.set({.cameras = {0, 1, 2, 3, 4}});
    app.trigger("disable_cameras");
    app.settle();
    QVERIFY(noticeTexts(app).contains("no edge would be left"));
    QCOMPARE(graphOf(app).cameraCount(), std::size_t{6});
  }

  void theExportedGraphIsTheEditedOne() {
    WindowFixture app;
    app.open(inputFile("clean.g2o"));
    disableEdges(app, {3});
    app.models().selection.set({.edges = {0}});
    editWith(app, "change_weight", "4");
    answerFileDialog(app.temporary("edited.g2o"));
    app.trigger("export_g2o");
    app.settle();
    const CameraGraph exported =
        weightedGraph(loadScene(ui::toPath(app.temporary("edited.g2o"))).scene, Weights::File);
    QCOMPARE(exported.edgeCount(), std::size_t{10});
    VERIFY_NEAR(solve(exported).certificate.cost, certificateOf(app).cost, 1e-7);
  }

  void ellisIslandWarnsOfOutliersAndRobustModeMendsIt() {
    SKIP_WITHOUT_DATA();
    WindowFixture app;
    app.open(dataFile("sfm/ellis_island.mat"));
    QCOMPARE(app.headline(), "Proven optimal");
    QVERIFY(app.find<ui::Card>("data_verdict").text().contains("contradict the others"));
    QVERIFY(medianErrorDeg(app) > 2.5);
    showPanel(app, "findings");
    QCOMPARE(situation(app), "Certified, but with suspect edges in the cost");
    pressRemedy(app);
    QVERIFY(medianErrorDeg(app) < 1);
    QCOMPARE(certificateOf(app).status, Status::Certified);
    QVERIFY(noticeTexts(app).contains("Robust mode on"));
  }
};

ROTASCOPE_TEST(FindingsTest);

}  // namespace rotascope::test

#include "findings_test.moc"
