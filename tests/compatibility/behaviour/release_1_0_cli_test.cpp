// The flags, exit statuses and JSON keys of rotascope-cli 1.0. New keys, findings and flags pass.
#include <QDir>
#include <QTemporaryDir>

#include "tests/compatibility/behaviour/runs.h"

namespace rotascope::test {
namespace {

/// The keys of every report, of solve and of certify.
constexpr const char* kReportKeys = R"({
  "version": "<string>", "file": "<string>", "format": "<string>",
  "cameras": "<integer>", "edges": "<integer>", "components": "<integer>",
  "status": "<string>", "cost": "<number>", "lower_bound": "<number>", "tolerance": "<number>",
  "estimated_lower_bound": null, "max_residual_deg": "<number>", "min_eigenvalue": "<number>",
  "fiedler": "<number>", "min_degree": "<number>", "max_degree": "<number>",
  "alpha_max_deg": "<number>", "alpha_sharp_deg": "<number>",
  "within_theorem_bound": "<boolean>", "edge_test_holds": "<boolean>", "weights": "<string>",
  "seconds": {"load": "<number>", "solve": "<number>", "analysis": "<number>", "findings": "<number>"},
  "warnings": "<array>"})";

class Release10CliTest : public QObject {
  Q_OBJECT

  QTemporaryDir folder_;

 private slots:
  void initTestCase() {
    QVERIFY(QDir::setCurrent(folder_.path()));
    for (const char* name :
         {"clean.g2o", "duality-gap.g2o", "two-components.g2o", "bad-nan.g2o", "release-1.0.rotascope"}) {
      QVERIFY(QFile::copy(input(name), name));
    }
    for (const char* line :
         {"orbit -o orbit.g2o", "cycle --cameras 3 -o triangle.g2o",
          "orbit --links 2 --noise-deg 0 --wound 1 -o wound.g2o",
          "orbit --cameras 40 --links 10 --outliers 0.14 -o outliers.g2o", "clusters -o clusters.g2o",
          "pumpkin --cameras 60 --links 3 -o pumpkin.g2o", "complete --noise-deg 0 -o exact.g2o",
          "orbit --cameras 2600 --links 20 --noise-deg 0 --wound 1 -o large-wound.g2o"}) {
      QCOMPARE(run(QString("synth ") + line).status, 0);
    }
  }

  void reports_data() {
    addRunColumns();
    addRun("solve clean.g2o", 0, R"({
      "file": "clean.g2o", "format": "g2o", "cameras": 6, "edges": 11, "components": 1,
      "status": "certified", "proof": "<string>", "doubt": null, "relaxation_rank": null, "weights": "unit",
      "solver": "auto", "seed": 1, "ending": "converged", "iterations": "<integer>", "staircase_rank": 3,
      "within_theorem_bound": true, "case": "proven_by_theorem"})");
    addRun("solve exact.g2o", 0, R"({"proof": "zero_cost"})");
    addRun("solve duality-gap.g2o", 1, R"({
      "status": "duality_gap", "proof": null, "doubt": null, "relaxation_rank": "<integer>", "case": "duality_gap"})");
    addRun("solve duality-gap.g2o --time-limit 0", 1,
           R"({"status": "not_certified", "doubt": "interrupted", "ending": "time_limit"})");
    addRun("solve two-components.g2o", 0, R"({
      "components": 2, "warnings": ["<string>"], "findings": [{"kind": "components", "severity": "caution"}]})");
    addRun("solve outliers.g2o", 0, R"({"case": "outliers", "findings": [
      {"kind": "outliers", "severity": "problem", "title": "<string>", "detail": "<string>",
       "camera_count": "<integer>", "edge_count": "<integer>", "cameras": "<array>", "makes_theorem_hold": false,
       "edges": [{"index": "<integer>", "i": "<integer>", "j": "<integer>", "residual_deg": "<number>"}]},
      {"kind": "inconsistent_triangles"}]})");
    addRun("solve pumpkin.g2o", 0, R"({"case": "cautious_bound", "within_theorem_bound": false, "findings": [
      {"kind": "weak_cameras", "cameras": [{"id": 58}], "alpha_max_after_deg": "<number>", "makes_theorem_hold": true},
      {"kind": "edges_above_bound", "severity": "note"}, {"kind": "pairs_to_measure"}]})");
    addRun("solve clusters.g2o", 0, R"({"findings": [
      {"kind": "bottleneck"}, {"kind": "bridges", "alpha_max_after_deg": null}, {"kind": "articulation_cameras"}]})");
    addRun("solve outliers.g2o --robust", 0,
           R"({"case": "reweighted", "findings": [{"kind": "rejected_edges"}],
      "robust": {"certifies": "final_weighted_problem", "scale_deg": "<number>", "rejected_edges": "<array>"}})");
    addRun("solve release-1.0.rotascope --weights file --robust --robust-scale-deg 4 --list", 0, R"({
      "format": "project", "cameras": 5, "edges": 10, "weights": "file",
      "robust": {"scale_deg": 4, "rejected_edges": [
        {"index": 6, "i": 12, "j": 13, "i_name": "größe-2.jpg", "j_name": "größe-3.jpg", "residual_deg": "<number>"}]},
      "camera_errors": [{"id": 14, "name": "größe-4.jpg", "error_deg": "<number>"}]})");
    addRun("solve orbit.g2o --reference orbit.g2o --format g2o --weights unit --min-shared-points 8", 0, R"({
      "reference_error_deg": {"median": "<number>", "mean": "<number>", "max": "<number>"},
      "camera_errors": [{"id": 35, "error_deg": "<number>"}]})");
    addRun("solve clean.g2o --solver bcd --init chordal", 0, R"({"solver": "bcd"})");
    addRun("solve clean.g2o --solver lm --init tree --no-findings", 0, R"({"solver": "lm"})");
    addRun("solve clean.g2o --solver auto --init random --seed 7", 0, R"({"solver": "auto", "seed": 7})");
    addRun("solve wound.g2o --solver lm --init file", 1, R"({"case": "local_minimum"})");
    addRun("solve wound.g2o --solver lm --rotations orbit.g2o", 0, R"({"status": "certified"})");

    addRun("certify wound.g2o --list", 1, R"({"status": "not_certified", "proof": null,
      "doubt": "negative_eigenvalue", "case": "local_minimum", "findings": [{"kind": "lower_cost"}]})");
    addRun("certify large-wound.g2o", 1, R"({"case": "undecided"})");
    addRun("certify orbit.g2o --format g2o --weights file --min-shared-points 8", 1,
           R"({"doubt": "not_stationary", "case": "not_stationary", "weights": "file"})");
    addRun("certify wound.g2o --rotations orbit.g2o --reference orbit.g2o --no-findings", 0,
           R"({"status": "certified", "reference_error_deg": {"max": "<number>"}})");
    addRun("certify exact.g2o --transposed", 1, R"({"status": "not_certified", "warnings": ["<string>"]})");
  }

  void reports() {
    QFETCH(int, status);
    QFETCH(QByteArray, expected);
    const Outcome outcome = run(QTest::currentDataTag() + QString(" --json --report report.json"));
    QVERIFY2(outcome.status == status, qPrintable(outcome.err));
    verifyJson(outcome.out.toUtf8(), kReportKeys);
    verifyJson(outcome.out.toUtf8(), expected);
    verifyJson(contentOf("report.json"), expected);
    QVERIFY(QFile::remove("report.json"));
  }

  void figuresKeepTheirUnits() {
    const Outcome outcome = run("solve clean.g2o --json --no-findings");
    VERIFY_NEAR(outcome.number("cost"), 0.1225408033, 1e-7);
    VERIFY_NEAR(outcome.number("max_residual_deg"), 6.779, 1e-3);
    VERIFY_NEAR(outcome.number("alpha_max_deg"), 33.784, 1e-3);
    QVERIFY(outcome["case"].isUndefined() && outcome["findings"].isUndefined() &&
            outcome["robust"].isUndefined());
  }

  void severalFilesGiveOneLineEach() {
    const Outcome outcome = run("solve clean.g2o bad-nan.g2o duality-gap.g2o --json");
    QCOMPARE(outcome.status, 2);
    const QByteArrayList lines = outcome.out.toUtf8().trimmed().split('\n');
    QCOMPARE(lines.size(), 3);
    verifyJson(lines[0], kReportKeys);
    verifyJson(lines[1], R"({"file": "bad-nan.g2o", "error": "<string>"})");
    QVERIFY(outcome.err.contains("bad-nan.g2o:2: "));
    QCOMPARE(run("solve duality-gap.g2o clean.g2o").status, 1);
  }

  void info() {
    const Outcome outcome =
        run("info clusters.g2o --json --format g2o --weights file --transposed --min-shared-points 8 "
            "--reference clusters.g2o");
    QCOMPARE(outcome.status, 0);
    verifyJson(outcome.out.toUtf8(), R"({
      "version": "<string>", "file": "clusters.g2o", "format": "g2o", "cameras": 30, "edges": 211, "components": 1,
      "component_cameras": [30], "bridges": 1, "articulation_cameras": 2, "fiedler": "<number>",
      "min_degree": "<number>", "max_degree": "<number>", "alpha_max_deg": "<number>", "alpha_sharp_deg": "<number>",
      "holds": {"rotations": 30, "reference_rotations": 30, "positions": 30, "points": 0, "names": false,
                "translations": true, "weights": true},
      "seconds": {"load": "<number>"}, "warnings": "<array>"})");
  }

  void otherRuns_data() {
    addRunColumns();
    for (const char* line :
         {"--version", "--help", "-h", "solve --help", "certify --help", "info --help", "synth --help",
          "convert --help", "reproduce --help", "solve clean.g2o", "info clean.g2o"}) {
      addRun(line, 0);
    }
    addRun("solve clean.g2o -o solved.g2o", 0, "solved.g2o");
    addRun("solve clean.g2o -o solved.json", 0, "solved.json");
    addRun("solve triangle.g2o --transposed --output solved --output-format tum", 0, "solved");
    addRun("synth cycle --cameras 9 --noise-deg 2 --outliers 0.1 --seed 3 --wound -1 -o cycle.g2o", 0,
           "cycle.g2o");
    addRun("synth random --links 4 --output random --output-format csv", 0, "random");
    addRun("synth grid -o grid.g2o.gz", 0, "grid.g2o.gz");
    addRun("synth sequential -o relpose.txt", 0, "relpose.txt");
    addRun("convert clean.g2o edges.csv", 0, "edges.csv");
    addRun(
        "convert wound.g2o model --output-format colmap --rotations orbit.g2o --reference orbit.g2o --format "
        "g2o "
        "--weights file --transposed --min-shared-points 8",
        0, "model/images.txt");
    addRun(
        "reproduce phase --cameras 8 --noise-levels 2 --link-levels 2 --min-noise-deg 1 --max-noise-deg 9 "
        "--seed 2 "
        "--csv phase.csv --figure phase.svg",
        0, "phase.csv phase.svg");
    addRun(
        "reproduce restarts orbit.g2o --runs 2 --weights file --format g2o --transposed --min-shared-points "
        "8 "
        "--reference orbit.g2o --seed 2 --csv restarts.csv --figure restarts.svg",
        0, "restarts.csv restarts.svg");
    addRun(
        "reproduce table1 --quick --cameras 4,5 --runs 1 --csdp-runs 0 --seed 2 --csv table1.csv --figure "
        "table1.svg",
        0, "table1.csv table1.svg");
    addRun(
        "reproduce table2 exact.g2o orbit.g2o --runs 1 --time-limit 1 --no-csdp --format g2o --transposed "
        "--min-shared-points 8 --reference orbit.g2o --seed 2 --csv table2.csv --figure table2.svg",
        0, "table2.csv table2.svg");

    for (const char* line : {"", "no-such-command", "solve", "solve clean.g2o --no-such-flag",
                             "solve missing.g2o", "solve bad-nan.g2o", "solve clean.g2o -o clean.g2o/out.g2o",
                             "certify clean.g2o", "info bad-nan.g2o", "synth orbit", "synth -o out.g2o",
                             "synth no-such-kind -o out.g2o", "convert bad-nan.g2o out.g2o", "reproduce",
                             "reproduce restarts bad-nan.g2o", "reproduce table2 bad-nan.g2o --no-csdp"}) {
      addRun(line, 2);
    }
  }

  void otherRuns() { verifyRunWritesFiles(); }
};

ROTASCOPE_TEST(Release10CliTest);

}  // namespace
}  // namespace rotascope::test

#include "release_1_0_cli_test.moc"
