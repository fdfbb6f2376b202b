#include <QScopeGuard>
#include <QTemporaryDir>
#include <QXmlStreamReader>
#include <set>
#include <thread>

#include "rotascope/experiments/cycle_table.h"
#include "rotascope/experiments/file_table.h"
#include "rotascope/experiments/phase_diagram.h"
#include "rotascope/experiments/restarts.h"
#include "tests/support/dense_oracle.h"
#include "tests/support/harness.h"

namespace rotascope::test {

class ExperimentsTest : public QObject {
  Q_OBJECT

  using Method = experiments::Method;
  using Region = experiments::Region;

  /// The angle that is left after going once round a cycle, in [0, π].
  static double loopErrorRad(const CameraGraph& cycle) {
    Rotation product;
    for (const Edge& edge : cycle.edges()) product = product * edge.i_from_j;
    return product.angleRad();
  }

  static double spreadCost(const CameraGraph& cycle, double angle_rad) {
    const auto n = static_cast<double>(cycle.cameraCount());
    return n * (4 - 4 * std::cos(angle_rad / n));
  }

  static Region expectedRegion(const CameraGraph& graph) {
    const Rotations rotations = solve(graph).world_from_camera;
    if (denseCertificateEigenvalues(graph, rotations)[0] < -1e-4) return Region::Gap;
    double worst = 0;
    for (const Edge& edge : graph.edges())
      worst = std::max(worst, angleBetweenRad(rotations[edge.i] * edge.i_from_j, rotations[edge.j]));
    if (worst <= 2 * std::asin(std::sqrt(0.25 + denseFiedler(graph, false) / (2 * graph.degrees()[0])) - 0.5))
      return Region::AlphaMax;
    return worst <= std::asin(std::sqrt(denseFiedler(graph, true) / 2)) ? Region::AlphaSharp
                                                                        : Region::Certificate;
  }

 private slots:
  void everyCellIsInTheRegionThatDenseAlgebraGives() {
    const experiments::PhaseGrid grid{.cameras = 12, .noise_levels = 10, .seed = 3};
    const experiments::PhaseDiagram diagram = runPhaseDiagram(grid);
    QCOMPARE(diagram.cells.size(), 60U);
    QVERIFY(synthesize(grid.instance(0)).graph.edgeCount() == 12 &&
            synthesize(grid.instance(59)).graph.edgeCount() == 66);
    std::set<Region> seen;
    for (std::size_t k = 0; k < 60; ++k) {
      const Region region = diagram.cells[k].value_or(experiments::PhaseCell()).region;
      QCOMPARE(region, expectedRegion(synthesize(grid.instance(k)).graph));
      seen.insert(region);
    }
    QCOMPARE(seen.size(), 4U);
    QCOMPARE(toCsv(toTable(runPhaseDiagram(grid))), toCsv(toTable(diagram)));
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, experiments::runPhaseDiagram({.noise_levels = 1}));
    QVERIFY_THROWS_EXCEPTION(std::invalid_argument, experiments::runPhaseDiagram({.least_noise_rad = 0}));
  }

  void aStopKeepsWhatIsDone() {
    const std::stop_source stop;
    const auto stop_at_once = [&stop](const experiments::PhaseDiagram&, double) { stop.request_stop(); };
    const experiments::PhaseDiagram diagram =
        experiments::runPhaseDiagram({}, stop_at_once, stop.get_token());
    QCOMPARE(toTable(diagram).rows.size(), 1U);
  }

  void restartsFindBothWaysRoundACycle() {
    const CameraGraph cycle = synthesize({.kind = "cycle", .cameras = 20, .noise_rad = 0.3}).graph;
    const experiments::Restarts restarts = experiments::runRestarts(cycle, {.runs = 60, .seed = 5});
    QCOMPARE(restarts.minima.size(), 2U);
    const experiments::Minimum& best = restarts.minima[0];
    const experiments::Minimum& trap = restarts.minima[1];
    VERIFY_NEAR(best.certificate.cost, spreadCost(cycle, loopErrorRad(cycle)), 1e-6);
    VERIFY_NEAR(trap.certificate.cost, spreadCost(cycle, 2 * std::numbers::pi - loopErrorRad(cycle)), 1e-5);
    QVERIFY(best.certificate.status == Status::Certified && trap.certificate.status == Status::NotCertified);
    QCOMPARE(best.runs + trap.runs, 60U);
    QCOMPARE(solve(cycle, {.solver = "lm", .start = Start::Random, .seed = trap.seed}).certificate.cost,
             trap.certificate.cost);
  }

  void onlyTheLocalSolverMissesTheOptimumOfCycles() {
    const experiments::CycleTable table = experiments::runCycleTable({.cameras = {20}, .csdp_runs = 2});
    QCOMPARE(table.rows.size(), table.csdp_installed ? 8U : 6U);
    QCOMPARE(table.failures, 0U);
    for (const experiments::CycleRow& row : table.rows) {
      QCOMPARE(row.runs, row.method == Method::Csdp ? 2U : 50U);
      QVERIFY(row.mean_cpu_seconds > 0);
      if (row.method == Method::Lm) {
        QVERIFY(row.optimal_share >= 0.3 && row.optimal_share <= 0.7 && row.mean_error > 0.3);
      } else {
        QVERIFY(row.optimal_share == 1 && row.mean_error < 1e-6);
      }
    }
  }

  void csdpFindsTheOptimumAndLeavesNothingBehind() {
    if (!experiments::findCsdp()) QSKIP("csdp is not installed");
    const QTemporaryDir folder;
    const QByteArray old_folder = QDir::tempPath().toLocal8Bit();
    const auto restore = qScopeGuard([&] { qputenv("TMPDIR", old_folder); });
    qputenv("TMPDIR", folder.path().toLocal8Bit());
    const experiments::Attempt two =
        experiments::attemptCsdp(loadScene(inputFile("two-components.g2o")).scene.graph, {}, {});
    VERIFY_NEAR(two.cost, 2 * 0.1225408033, 1e-7);

    const CameraGraph slow = synthesize({.kind = "cycle", .cameras = 600}).graph;
    QCOMPARE(experiments::attemptCsdp(slow, 0.05, {}).failure, "out of time");
    const std::stop_source stop;
    const std::jthread stopper([&stop] {
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
      stop.request_stop();
    });
    QVERIFY_THROWS_EXCEPTION(Cancelled, experiments::attemptCsdp(slow, {}, stop.get_token()));
    QVERIFY(QDir(folder.path()).isEmpty());
  }

  void table2KeepsTheoremAndCertificateApart() {
    SKIP_WITHOUT_DATA();
    const experiments::FileTable table =
        experiments::runFileTable({.files = {dataFile("sfm/lu_sphinx.g2o")}, .with_csdp = false});
    const experiments::FileFigures sphinx = table.rows.at(0).figures.value_or(experiments::FileFigures());
    QVERIFY(sphinx.cameras == 70 && !sphinx.theorem_holds && sphinx.certificate.status == Status::Certified);
    VERIFY_NEAR(toDegrees(sphinx.max_residual_rad), 23.406, 1e-3);
    VERIFY_NEAR(toDegrees(sphinx.alpha_max_rad), 8.879, 1e-3);
    VERIFY_NEAR(table.rows[0].timings[1].value_or(experiments::Attempt()).cost, 0.8058405855, 1e-6);
  }

  void aFilesNameStaysText() {
    const QTemporaryDir folder;
    const std::filesystem::path file = folder.filePath("=1+1<b>&|.g2o").toStdString();
    std::filesystem::copy(inputFile("clean.g2o"), file);
    const experiments::FileTable table = experiments::runFileTable({.files = {file}, .with_csdp = false});
    QVERIFY(toCsv(toTable(table)).find("'=1+1<b>&|.g2o") != std::string::npos);
    QVERIFY(toMarkdown(toTable(table)).find("=1+1\\<b>&\\|.g2o") != std::string::npos);
    QXmlStreamReader svg(QString::fromStdString(toSvg(toFigure(table, {}))));
    QStringList texts;
    while (!svg.atEnd()) {
      if (svg.readNext() == QXmlStreamReader::Characters) texts << svg.text().toString();
    }
    QVERIFY(!svg.hasError() && texts.contains("=1+1<b>&|.g2o"));
  }
};

ROTASCOPE_TEST(ExperimentsTest);

}  // namespace rotascope::test

#include "experiments_test.moc"
