#include <QTemporaryDir>

#include "tests/app/program.h"

namespace rotascope::test {

/// The awkward files of tests/inputs and the public data sets, through the real program.
class CliInputsTest : public QObject {
  Q_OBJECT

  static constexpr double kCleanCost = 0.1225408033;

  static QString data(std::string_view name) { return QString::fromStdString(dataFile(name).string()); }

 private slots:
  void messyFilesGiveTheCleanResult() {
    for (const char* name : {"clean.g2o", "decimal-comma.g2o", "windows-comments-fix.g2o",
                             "no-information.g2o", "zero-vertices.g2o", "symbol-ids.g2o"}) {
      const Outcome run = cli({"solve", input(name), "--json"});
      QVERIFY2(run.status == 0, name);
      QCOMPARE(run["cameras"], 6);
      QCOMPARE(run["edges"], 11);
      QCOMPARE(run["status"], "certified");
      VERIFY_NEAR(run.number("cost"), kCleanCost, 1e-9);
      VERIFY_NEAR(run.number("max_residual_deg"), 6.779, 1e-3);
      VERIFY_NEAR(run.number("alpha_max_deg"), 33.784, 1e-3);
    }
  }

  void zeroVerticesAreNoRotations() {
    for (const Outcome& run : {cli({"certify", input("zero-vertices.g2o")}),
                               cli({"solve", input("zero-vertices.g2o"), "--init", "file"})}) {
      QCOMPARE(run.status, 2);
      QVERIFY(run.err.contains("zero-vertices.g2o: ") && run.err.contains("rotation"));
    }
  }

  void symbolIdsAreWrittenBackExactly() {
    const QTemporaryDir folder;
    QCOMPARE(cli({"solve", input("symbol-ids.g2o"), "-o", folder.filePath("out.g2o")}).status, 0);
    const auto pairs = [](const QString& path) {
      QList<QByteArrayList> ids;
      for (const QByteArray& line : contentOf(path).split('\n')) {
        if (line.startsWith("EDGE")) ids.append(line.split(' ').mid(1, 2));
      }
      return ids;
    };
    QCOMPARE(pairs(input("symbol-ids.g2o")).size(), 11);
    QCOMPARE(pairs(folder.filePath("out.g2o")), pairs(input("symbol-ids.g2o")));
  }

  void twoComponents() {
    const Outcome run = cli({"solve", input("two-components.g2o"), "--json"});
    QCOMPARE(run.status, 0);
    QCOMPARE(run["cameras"], 12);
    QCOMPARE(run["components"], 2);
    VERIFY_NEAR(run.number("cost"), 2 * kCleanCost, 2e-9);
    const QString warnings = run["warnings"].toVariant().toStringList().join('\n');
    for (const QString& said : {warnings, run.err})
      QVERIFY(said.contains("components") && said.contains("50"));
  }

  void badFilesNameTheirLine() {
    for (const auto& [name, line] :
         {std::pair("bad-zero-edge.g2o", 4), {"bad-nan.g2o", 2}, {"bad-truncated.g2o", 11}}) {
      for (const char* command : {"solve", "certify", "info"}) {
        const Outcome run = cli({command, input(name), "--json"});
        QCOMPARE(run.status, 2);
        QCOMPARE(run.out, "");
        QVERIFY2(run.err.startsWith(QString("%1:%2: ").arg(input(name)).arg(line)), qPrintable(run.err));
      }
    }
    QVERIFY(cli({"solve", input("bad-zero-edge.g2o")}).err.contains("quaternion"));
  }

  void woundCycle() {
    const Outcome judged = cli({"certify", input("wound-cycle.g2o"), "--json"});
    QCOMPARE(judged.status, 1);
    QCOMPARE(judged["status"], "not_certified");
    QVERIFY(judged["proof"].isNull());
    QCOMPARE(judged["case"], "local_minimum");
    VERIFY_NEAR(judged.number("cost"), 0.07895657545, 1e-10);
    VERIFY_NEAR(judged.number("min_eigenvalue"), -3.947829e-5, 1e-10);

    const Outcome escaped = cli({"solve", input("wound-cycle.g2o"), "--init", "file", "--json"});
    QCOMPARE(escaped.status, 0);
    VERIFY_NEAR(escaped.number("cost"), 0, 1e-8);
    QCOMPARE(cli({"solve", input("wound-cycle.g2o"), "--init", "file", "--solver", "lm"}).status, 1);
  }

  void dualityGap() {
    const Outcome run = cli({"solve", input("duality-gap.g2o"), "--json"});
    QCOMPARE(run.status, 1);
    QCOMPARE(run["status"], "duality_gap");
    VERIFY_NEAR(run.number("lower_bound"), 99.9183, 1e-3);
    QVERIFY(run.number("cost") <= 1.01 * 104.2424104);
    QVERIFY(run.number("relaxation_rank") > 3);
    for (const char* solver : {"lm", "bcd"})
      QCOMPARE(cli({"solve", input("duality-gap.g2o"), "--solver", solver}).status, 1);
  }

  void fileWeights() {
    SKIP_WITHOUT_DATA();
    const Outcome run = cli({"solve", data("slam/smallGrid3D.g2o"), "--weights", "file", "--json"});
    VERIFY_NEAR(run.number("cost"), 484.9760727, 5e-4);
  }

  void medianErrorsAgainstTheReference() {
    SKIP_WITHOUT_DATA();
    const auto median = [](const QStringList& arguments) {
      return cli(QStringList{"solve", "--json", "--no-findings"} + arguments)["reference_error_deg"]["median"]
          .toDouble(99);
    };
    VERIFY_NEAR(median({data("sfm/lu_sphinx.mat")}), 0.34, 0.01);
    VERIFY_NEAR(median({data("colmap/door_posed.db"), "--reference", data("colmap/door_model")}), 0.33, 0.01);
    // Aligning by the plain mean gives 3.09°, of which a little is the pull of the worst cameras.
    const double plain_deg = median({data("sfm/ellis_island.mat")});
    QVERIFY(plain_deg > 2.5 && plain_deg < 3.09);
    QVERIFY(median({data("sfm/ellis_island.mat"), "--robust"}) < 1);
  }
};

ROTASCOPE_TEST(CliInputsTest);

}  // namespace rotascope::test

#include "cli_inputs_test.moc"
