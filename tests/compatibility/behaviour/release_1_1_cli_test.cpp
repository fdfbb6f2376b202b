// The flags, exit statuses and JSON keys that rotascope-cli 1.1 added. New keys, findings and flags pass.
#include <QDir>
#include <QTemporaryDir>

#include "tests/compatibility/behaviour/runs.h"

namespace rotascope::test {
namespace {

class Release11CliTest : public QObject {
  Q_OBJECT

  QTemporaryDir folder_;

 private slots:
  void initTestCase() {
    QVERIFY(QDir::setCurrent(folder_.path()));
    for (const QString name : {"clean.g2o", "loops-inverted.g2o", "robust-split.csv", "star.csv",
                               "maximum.csv", "maximum-rot.csv", "release-1.1.rotascope", "colmap/room.db",
                               "files/robot-a.g2o", "files/robot-b.g2o", "files/wxyz-edges.g2o"}) {
      QVERIFY(QFile::copy(input(name.toStdString()), name.section('/', -1)));
    }
    QVERIFY(writeFile("pairs.txt", "a b\nb c\nc a\nc d\n"));
  }

  void reports_data() {
    addRunColumns();
    addRun("solve clean.g2o --strict", 0, R"({"fiedler_converged": true, "seconds": {"check": "<number>"},
      "consistency": {"status": "consistent", "noise_deg": "<number>", "suspect_edges": "<array>",
        "suspect_cameras": "<array>", "unchecked_edges": "<integer>", "file_weights_fit_better": false}})");
    addRun("solve star.csv --strict", 1,
           R"({"status": "certified", "consistency": {"status": "unchecked", "noise_deg": null}})");
    addRun("solve clean.g2o --time-limit 0", 1, R"({"consistency": null})");
    addRun("solve loops-inverted.g2o --strict", 1,
           R"({"status": "certified", "findings": [{"kind": "inverted_edges"}],
      "consistency": {"status": "outliers", "suspect_edges": [{"index": 61, "i": 41, "j": 8, "fault": "inverted",
        "residual_deg": "<number>", "miss_deg": "<number>", "redundancy": "<number>", "decided": true}]}})");
    addRun("solve robust-split.csv", 0, R"({"findings": [{"kind": "cameras_in_doubt"}], "consistency": {
      "status": "ambiguous", "suspect_edges": [{"decided": false}],
      "suspect_cameras": [{"id": "<integer>", "reason": "<string>", "uncertainty_deg": "<number>"}]}})");
    addRun("solve release-1.1.rotascope --robust --strict --trust 10-11 --trust 10-12", 0, R"({
      "robust": {"scale_from_data": true, "rejected_edges": [{"index": 3}]},
      "consistency": {"status": "cleaned", "suspect_edges": [{"index": 3, "fault": "rotation"}]}})");
    addRun("solve clean.g2o --robust --robust-scale-deg 20", 0, R"({"robust": {"scale_from_data": false}})");
    addRun("solve robot-a.g2o --merge robot-b.g2o", 0, R"({"cameras": 8, "edges": 12})");
    addRun("solve wxyz-edges.g2o --quaternions wxyz", 0, R"({"cameras": 8})");
    addRun("solve room.db --weights precision --keep-focal-lengths", 0,
           R"({"format": "colmap-db", "weights": "precision"})");
    addRun("certify maximum.csv --rotations maximum-rot.csv --strict --trust 0-1", 1,
           R"({"case": "saddle", "consistency": {"status": "unchecked"}})");
    addRun("certify robot-a.g2o --merge robot-b.g2o --quaternions xyzw --keep-focal-lengths", 1,
           R"({"cameras": 8})");
    addRun("info pairs.txt", 0,
           R"({"format": "pairs", "fiedler_converged": true, "holds": {"measurements": false},
      "findings": [{"kind": "bridges", "edges": [{"index": 3, "i": 2, "j": 3, "i_name": "c", "j_name": "d"}]}]})");
    addRun("info robot-a.g2o --no-findings --merge robot-b.g2o --quaternions xyzw --keep-focal-lengths", 0,
           R"({"holds": {"measurements": true}})");
  }

  void reports() {
    QFETCH(int, status);
    QFETCH(QByteArray, expected);
    const Outcome outcome = run(QTest::currentDataTag() + QString(" --json"));
    QVERIFY2(outcome.status == status, qPrintable(outcome.err));
    verifyJson(outcome.out.toUtf8(), expected);
  }

  void otherRuns_data() {
    addRunColumns();
    addRun(
        "solve room.db --robust --robust-scale-deg 0.01 -o clean.db --kept-pairs kept --rejected-pairs "
        "rejected",
        0, "clean.db kept rejected");
    addRun("solve room.db -o binary --output-format colmap-bin", 0, "binary/images.bin");
    addRun("solve clean.g2o -o - --output-format tum", 0);
    addRun("convert robot-a.g2o merged.g2o --quaternions xyzw --keep-focal-lengths --merge robot-b.g2o", 0,
           "merged.g2o");
    addRun("synth trajectory --outliers 0.1 -o trajectory.g2o", 0, "trajectory.g2o");
    addRun("synth facade --outliers 0.1 -o facade.csv", 0, "facade.csv");
    addRun(
        "synth --graph pairs.txt --noise-deg 1 --format pairs --min-shared-points 8 --keep-focal-lengths -o "
        "on-pairs.g2o",
        0, "on-pairs.g2o");
    addRun(
        "reproduce restarts robot-a.g2o --runs 1 --quaternions xyzw --keep-focal-lengths --merge robot-b.g2o",
        0);
    addRun(
        "reproduce table2 robot-a.g2o --runs 1 --no-csdp --quaternions xyzw --keep-focal-lengths --merge "
        "robot-b.g2o",
        0);
    for (const char* line : {"solve pairs.txt", "solve clean.g2o --trust 98-99", "solve room.db -o room.db",
                             "solve clean.g2o --weights precision"})
      addRun(line, 2);
  }

  void otherRuns() { verifyRunWritesFiles(); }
};

ROTASCOPE_TEST(Release11CliTest);

}  // namespace
}  // namespace rotascope::test

#include "release_1_1_cli_test.moc"
