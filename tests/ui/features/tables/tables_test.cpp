#include <QAction>
#include <QCheckBox>
#include <QClipboard>
#include <QGuiApplication>
#include <QHeaderView>
#include <QSignalSpy>
#include <QTableView>

#include "tests/ui/features/driving.h"
#include "ui/scene_view/scene_view.h"

namespace rotascope::test {

/// The two tables and the matrix, through the real window.
class TablesTest : public QObject {
  Q_OBJECT

  using Indices = std::vector<std::uint32_t>;

  static QStringList cells(const QTableView& table, int column) {
    QStringList texts;
    for (int row = 0; row < table.model()->rowCount(); ++row)
      texts << table.model()->index(row, column).data().toString();
    return texts;
  }

  static void clickRow(QTableView& table, int row, Qt::KeyboardModifiers modifiers = {}) {
    QTest::mouseClick(table.viewport(), Qt::LeftButton, modifiers,
                      table.visualRect(table.model()->index(row, 0)).center());
  }

  static void clickHeader(WindowFixture& app, const QTableView& table, int column) {
    QHeaderView& header = *table.horizontalHeader();
    QTest::mouseClick(header.viewport(), Qt::LeftButton, {},
                      {header.sectionViewportPosition(column) + 12, 8});
    app.settle();
  }

  static int rowsUnder(WindowFixture& app, const QString& noun, const QString& filter) {
    app.find<QLineEdit>(noun + "_filter").setText(filter);
    app.settle();
    return app.find<QTableView>(noun + "_table").model()->rowCount();
  }

  /// Twelve cameras with all 66 edges, of which edge 30, from 3 to 4, is 50° off.
  static void openSpoilt(WindowFixture& app) {
    app.document().open("", [](const ui::JobContext&) {
      return ui::Contents{.input = inputFrom(synthesize({"complete", 12, toRadians(0.5)}),
                                             {CorruptEdges{{30}, toRadians(50)}})};
    });
    app.settle();
  }

 private slots:
  void edgesAreSortedAndFiltered() {
    WindowFixture app;
    openSpoilt(app);
    showPanel(app, "edges");
    auto& table = app.find<QTableView>("edge_table");
    QCOMPARE(cells(table, 0).value(0) + '-' + cells(table, 1).value(0), "3-4");
    QCOMPARE(cells(table, 3).mid(0, 2), (QStringList{"suspect", ""}));
    // The miss and the triangles both show the whole error.
    for (const int column : {4, 6}) VERIFY_NEAR(cells(table, column).value(0).chopped(1).toDouble(), 50, 1.5);
    // 1 − 2/n in a complete graph, and a little less beside the edge that does not count.
    VERIFY_NEAR(cells(table, 5).last().toDouble(), 1 - 2.0 / 12, 0.02);
    clickHeader(app, table, 2);
    QCOMPARE(cells(table, 0).last() + '-' + cells(table, 1).last(), "3-4");
    clickHeader(app, table, 0);
    QCOMPARE(cells(table, 0).mid(62), (QStringList{"8", "9", "9", "10"}));

    QCOMPARE(rowsUnder(app, "edge", "1"), 11);
    QCOMPARE(rowsUnder(app, "edge", "4-3"), 1);
    QCOMPARE(rowsUnder(app, "edge", "4 3"), 1);
    QCOMPARE(rowsUnder(app, "edge", "residual > 20"), 1);
    QCOMPARE(rowsUnder(app, "edge", "Suspect"), 1);
    QCOMPARE(rowsUnder(app, "edge", "tri<=20,5°"), 65);
    QCOMPARE(app.text("edge_count"), "65 of 66 edges");
    QCOMPARE(rowsUnder(app, "edge", "nobody"), 0);
    QCOMPARE(rowsUnder(app, "edge", ""), 66);
  }

  void trustedEdgesAreNeverSuspectAndCanBeSeen() {
    WindowFixture app;
    openSpoilt(app);
    showPanel(app, "edges");
    app.models().selection.set({.edges = {30}});
    QVERIFY(!app.find<QAction>("untrust_edges").isEnabled());
    app.trigger("trust_edges");
    app.trigger("robust");
    app.settle();
    QCOMPARE(rowsUnder(app, "edge", "trusted"), 1);
    QVERIFY(!app.document().check()->isFlagged(30) && !app.find<QAction>("trust_edges").isEnabled());
    app.trigger("untrust_edges");
    QCOMPARE(rowsUnder(app, "edge", "rejected"), 1);
    QCOMPARE(app.document().check()->flagged_edges, Indices{30});
  }

  void camerasShowTheirUncertaintyAndDoubt() {
    WindowFixture app;
    app.open(inputFile("clusters-joined-by-outliers.g2o"));
    showPanel(app, "cameras");
    const Consistency& consistency = app.document().check()->consistency;
    std::size_t in_doubt = 0;
    for (const DoubtfulGroup& group : consistency.doubtful_groups) in_doubt += group.cameras.size();
    QVERIFY(in_doubt > 0);
    QCOMPARE(rowsUnder(app, "camera", "doubt = 1"), static_cast<int>(in_doubt));
    QCOMPARE(rowsUnder(app, "camera", "uncertainty > 0"), static_cast<int>(graphOf(app).cameraCount()));
  }

  void copiesEveryRowThatIsSelectedAndCutsNoFigure() {
    WindowFixture app;
    openSpoilt(app);
    showPanel(app, "edges");
    auto& table = app.find<QTableView>("edge_table");
    clickRow(table, 0);
    clickRow(table, 7, Qt::ShiftModifier);
    QTest::keyClick(&table, Qt::Key_C, Qt::ControlModifier);
    app.settle();
    const QStringList lines = QGuiApplication::clipboard()->text().split('\n', Qt::SkipEmptyParts);
    QCOMPARE(lines.size(), 9);
    QVERIFY(lines[0].startsWith("From\tTo\tResidual") && lines[1].startsWith("3\t4\t" + cells(table, 2)[0]));

    table.setColumnWidth(2, 25);
    clickHeader(app, table, 0);
    QVERIFY(table.columnWidth(2) > table.fontMetrics().horizontalAdvance(cells(table, 2)[0]) + 6);
  }

  void theMatrixCanTakeTheCentre() {
    WindowFixture app;
    openSpoilt(app);
    app.trigger("matrix_in_centre");
    app.settle();
    QVERIFY(app.find<QWidget>("matrix").isVisible() && app.find<QWidget>("matrix").width() > 800 &&
            !app.shell().sceneView().isVisible());
    disableEdges(app, {30});
    QCOMPARE(graphOf(app).edgeCount(), 65U);
    showPanel(app, "matrix");
    QVERIFY(app.find<QWidget>("matrix").isVisible() && app.shell().sceneView().isVisible());
  }

  void theSelectionIsSharedBothWays() {
    WindowFixture app;
    openSpoilt(app);
    showPanel(app, "edges");
    auto& table = app.find<QTableView>("edge_table");
    ui::Selection& selection = app.models().selection;
    clickRow(table, 0);
    QCOMPARE(selection.items().edges, Indices{30});
    clickHeader(app, table, 0);
    clickRow(table, 2);
    clickRow(table, 4, Qt::ShiftModifier);
    clickRow(table, 3, Qt::ControlModifier);
    QCOMPARE(selection.items().edges, (Indices{2, 4}));
    QTest::keyClick(&table, Qt::Key_Down);
    QCOMPARE(selection.items().edges, Indices{4});
    QTest::keyClick(&table, Qt::Key_A, Qt::ControlModifier);
    QCOMPARE(selection.items().edges.size(), std::size_t{66});

    selection.set({.edges = {60, 62}});
    const QModelIndex row = table.model()->index(60, 0);
    QVERIFY(table.viewport()->rect().intersects(table.visualRect(row)));
    QVERIFY(row.data(Qt::BackgroundRole).isValid() &&
            !row.siblingAtRow(61).data(Qt::BackgroundRole).isValid());
    app.find<QCheckBox>("edge_only_selected").click();
    app.settle();
    QCOMPARE(table.model()->rowCount(), 2);
    app.find<QCheckBox>("edge_only_selected").click();
    app.trigger("disable_edges");
    app.settle();
    QCOMPARE(table.model()->rowCount(), 64);
  }

  void findsACameraByNameOrIdAndShowsNamesAsText() {
    WindowFixture app;
    app.document().open("", [](const ui::JobContext&) {
      Scene scene = synthesize({"complete", 4});
      scene.camera_names = {"tower-left.jpg", "<b>x", "Tower-right.jpg", "=1+1"};
      return ui::Contents{inputFrom(scene)};
    });
    app.settle();
    const QSignalSpy framed(&app.models().view, &ui::ViewState::frameSelectionRequested);
    app.trigger("find_camera");
    QCOMPARE(app.window().focusWidget(), &app.find<QWidget>("camera_filter"));
    app.type("camera_filter", "tower");
    app.settle();
    QCOMPARE(app.models().selection.items().cameras, (Indices{0, 2}));
    QCOMPARE(framed.size(), 1);
    app.type("camera_filter", "<b>x");
    app.settle();
    QCOMPARE(cells(app.find<QTableView>("camera_table"), 0), QStringList{"<b>x"});
    QCOMPARE(rowsUnder(app, "camera", "3"), 1);
    QCOMPARE(rowsUnder(app, "camera", "degree = 3"), 4);
    showPanel(app, "edges");
    QCOMPARE(rowsUnder(app, "edge", "tower-left.jpg – Tower-right.jpg"), 1);
  }

  void theMatrixShowsAndSelectsPairs() {
    WindowFixture app;
    openSpoilt(app);
    showPanel(app, "matrix");
    auto& matrix = app.find<QWidget>("matrix");
    const int side = std::min(matrix.width(), matrix.height() - 2 * matrix.fontMetrics().height()) - 2;
    const auto cell = [&](int row, int column) {
      return QPoint((matrix.width() - side) / 2 + (2 * column + 1) * side / 24, (2 * row + 1) * side / 24);
    };
    // Against a chosen 20°, so that one edge is beyond the bound.
    app.models().view.set(&ui::ViewOptions::chosen_angle_rad, toRadians(20));
    app.models().view.set(&ui::ViewOptions::edge_scale, ui::EdgeScale::Chosen);
    app.settle();
    const QImage picture = matrix.grab().toImage();
    for (const QPoint& bad : {cell(3, 4), cell(4, 3)})
      QVERIFY(qRed(picture.pixel(bad)) > qBlue(picture.pixel(bad)) + 80);
    QVERIFY(qBlue(picture.pixel(cell(7, 9))) > qRed(picture.pixel(cell(7, 9))) + 20);

    QTest::mouseClick(&matrix, Qt::LeftButton, {}, cell(4, 3));
    QCOMPARE(app.models().selection.items().edges, Indices{30});
    QTest::mousePress(&matrix, Qt::LeftButton, {}, cell(0, 0));
    QTest::mouseMove(&matrix, cell(2, 2));
    QTest::mouseRelease(&matrix, Qt::LeftButton, {}, cell(2, 2));
    QCOMPARE(app.models().selection.items().edges, (Indices{0, 1, 11}));

    // A weakly tied camera goes to one end.
    disableEdges(app, {4, 14, 23, 31, 38, 45, 46, 47, 48});
    app.choose("matrix_order", 1);
    app.settle();
    Indices at_ends;
    for (const int row : {0, 11}) {
      QTest::mousePress(&matrix, Qt::LeftButton, {}, cell(row, 0));
      QTest::mouseMove(&matrix, cell(row, 11));
      QTest::mouseRelease(&matrix, Qt::LeftButton, {}, cell(row, 11));
      at_ends.push_back(app.models().selection.items().edges.size());
    }
    QCOMPARE(std::ranges::min(at_ends), 2U);
  }
};

ROTASCOPE_TEST(TablesTest);

}  // namespace rotascope::test

#include "tables_test.moc"
