#include <QCheckBox>
#include <QProgressBar>
#include <QPushButton>
#include <QTableWidget>

#include "rotascope/synth/generators.h"
#include "tests/ui/features/lessons/student.h"
#include "ui/document/opening.h"
#include "ui/features/experiments/experiment_panel.h"

namespace rotascope::test {

class ExperimentPanelsTest : public QObject {
  Q_OBJECT

  static void press(WindowFixture& fixture, const QString& button) {
    QTest::mouseClick(&fixture.find<QPushButton>(button), Qt::LeftButton);
  }

  static void clickItem(WindowFixture& fixture, const QString& figure, std::size_t item) {
    auto& view = fixture.find<ui::FigureView>(figure);
    waitFor([&] { return view.boxOf(item).has_value(); });
    QTest::mouseClick(&view, Qt::LeftButton, {}, view.boxOf(item).value_or(QRectF()).center().toPoint());
    fixture.settle();
  }

  static QByteArray exported(WindowFixture& fixture, const QString& name, const QString& suffix) {
    QFile file(fixture.temporary(name + "." + suffix));
    answerFileDialog(file.fileName());
    fixture.trigger(name + "_export_" + suffix);
    return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
  }

  static QStringList rowOf(const QTableWidget& table, int row) {
    QStringList cells;
    for (int column = 0; column < table.columnCount(); ++column) cells << table.item(row, column)->text();
    return cells;
  }

 private slots:
  void thePhaseDiagramOpensItsCellsAndExports() {
    WindowFixture fixture;
    fixture.openExample("orbit");
    fixture.trigger("experiment_phase");
    fixture.type("phase_cameras", "20");
    fixture.type("phase_rows", "12");
    fixture.type("phase_seed", "7");
    press(fixture, "phase_run");
    fixture.settle();
    QCOMPARE(fixture.find<QProgressBar>("phase_progress").text(), "Done");

    // The complete graph with the least noise, and with the most.
    clickItem(fixture, "phase_figure", 9);
    QVERIFY(fixture.document().result()->analysis->components[0].withinAlphaMax());
    clickItem(fixture, "phase_figure", 119);
    const SynthOptions synth = fixture.document().origin().synth.value_or(SynthOptions());
    QVERIFY(synth.cameras == 20U && synth.seed == 7 &&
            fixture.document().problem()->graph().edgeCount() == 190);
    const Certificate& certificate = fixture.document().result()->solution.certificate;
    QCOMPARE(certificate.status, Status::DualityGap);
    keepScreenshot(fixture.window(), "phase");

    const QList<QByteArray> rows = exported(fixture, "phase", "csv").trimmed().split('\n');
    QCOMPARE(rows.size(), 121);
    QVERIFY(rows.back().startsWith("20,7,10,180,duality_gap,"));
    VERIFY_NEAR(rows.back().split(',')[9].toDouble(), certificate.cost, 1e-6 * certificate.cost);
    QVERIFY(exported(fixture, "phase", "svg").count("<rect") > 120);
    QVERIFY(exported(fixture, "phase", "pdf").startsWith("%PDF"));
    QCOMPARE(QImage::fromData(exported(fixture, "phase", "png")).size(), QSize(1800, 1200));
  }

  void thePhaseDiagramFillsInAndStopKeepsWhatIsDone() {
    WindowFixture fixture;
    fixture.trigger("experiment_phase");
    fixture.type("phase_cameras", "400");
    fixture.type("phase_rows", "200");
    press(fixture, "phase_run");
    const auto& figure = fixture.find<ui::FigureView>("phase_figure");
    waitFor([&] { return figure.boxOf(0).has_value(); });
    QCOMPARE(fixture.find<QPushButton>("phase_run").text(), "Stop");
    press(fixture, "phase_run");
    fixture.settle();
    QCOMPARE(fixture.find<QProgressBar>("phase_progress").text(), "Stopped");
    QVERIFY(figure.boxOf(0) && !figure.boxOf(3999));
  }

  void eachMinimumOfTheRestartsOpens() {
    WindowFixture fixture;
    ui::openSynthetic(fixture.document(), {.kind = "cycle", .cameras = 20, .noise_rad = 0.2});
    fixture.settle();
    const double optimum = fixture.document().result()->solution.certificate.cost;
    fixture.trigger("experiment_restarts");
    fixture.type("restarts_runs", "40");
    press(fixture, "restarts_run");
    fixture.settle();
    const auto& table = fixture.find<QTableWidget>("restarts_table");
    QCOMPARE(table.rowCount(), 2);
    QCOMPARE(rowOf(table, 0)[1].toInt() + rowOf(table, 1)[1].toInt(), 40);

    clickItem(fixture, "restarts_figure", 1);
    const Certificate trapped = fixture.document().result()->solution.certificate;
    VERIFY_NEAR(trapped.cost, rowOf(table, 1)[0].toDouble(), 1e-5);
    QVERIFY(trapped.cost > optimum + 0.1 && trapped.status == Status::NotCertified);
    keepScreenshot(fixture.window(), "restarts");
    QTest::mouseClick(table.viewport(), Qt::LeftButton, {}, table.visualItemRect(table.item(0, 0)).center());
    fixture.settle();
    VERIFY_NEAR(fixture.document().result()->solution.certificate.cost, optimum, 1e-6);

    fixture.openExample("triangle");
    QCOMPARE(table.rowCount(), 0);
  }

  void table1StandsBesideThePapers() {
    WindowFixture fixture;
    fixture.trigger("experiment_table1");
    fixture.type("table1_runs", "2");
    fixture.find<QCheckBox>("table1_csdp").setChecked(false);
    press(fixture, "table1_run");
    fixture.settle();
    const auto& table = fixture.find<QTableWidget>("table1_table");
    QCOMPARE(table.rowCount(), 12);
    const QStringList bcd = rowOf(table, 1);
    QCOMPARE(bcd.first(4), QStringList({"20", "0.2", "bcd", "2"}));
    QCOMPARE(bcd[5], "100%");
    QCOMPARE(bcd.last(4), QStringList({"Alg. 1", "9.34e-10", "100%", "0.028"}));
    keepScreenshot(fixture.find<QWidget>("table1"), "table1");
    QCOMPARE(exported(fixture, "table1", "csv").count('\n'), 13);
  }

  void table2MeasuresTheChosenFile() {
    WindowFixture fixture;
    fixture.open(inputFile("clean.g2o"));
    fixture.trigger("experiment_table2");
    press(fixture, "table2_run");
    fixture.settle();
    const auto& table = fixture.find<QTableWidget>("table2_table");
    QCOMPARE(rowOf(table, 0).first(4), QStringList({"clean.g2o", "measured", "6", "11"}));
    QCOMPARE(rowOf(table, 0).sliced(7, 2), QStringList({"6.78°", "33.78°"}));
    QCOMPARE(rowOf(table, 4).first(3), QStringList({"Pumpkin", "the paper's", "209"}));
    keepScreenshot(fixture.find<QWidget>("table2"), "table2");

    answerFileDialog(pathText(inputFile("bad-nan.g2o")));
    press(fixture, "table2_files");
    press(fixture, "table2_run");
    fixture.settle();
    QVERIFY(fixture.text("table2_notes").contains("bad-nan.g2o:2: "));
  }
};

ROTASCOPE_TEST(ExperimentPanelsTest);

}  // namespace rotascope::test

#include "experiment_panels_test.moc"
