#include <QTemporaryDir>

#include "tests/app/program.h"

namespace rotascope::test {

class CliPosesTest : public QObject {
  Q_OBJECT

 private slots:
  void solveReportsPosesAndSaysWhatIsNotProven() {
    QStringList arguments{"solve",       input("poses/drift.g2o"),      "--poses", "--refine",
                          "--reference", input("poses/drift.truth.g2o")};
    QVERIFY(cli(arguments).prose().contains("This last step is not proven"));
    const Outcome run = cli(arguments << "--json");
    QCOMPARE(run.status, 0);
    QCOMPARE(run["problem"].toString() + ' ' + run["weights"].toString(), "poses file");
    VERIFY_NEAR(run.number("cost"), 48.82675998, 1e-7);
    VERIFY_NEAR(run.number("chi2"), 30.76, 0.005);
    QVERIFY(run["reference_position_error"]["rmse"].toDouble() > 0 && run["within_theorem_bound"].isNull());
    QCOMPARE(cli({"solve", input("poses/drift.g2o"), "--json"})["problem"].toString(), "rotations");
  }

  void certifyStaysStrictButAnswersTheQuestion() {
    const Outcome run = cli({"certify", input("poses/drift.back-end.g2o"), "--poses", "--json"});
    QCOMPARE(run.status, 1);
    QCOMPARE(run["comparison"]["standing"].toString(), "within_noise");
    QCOMPARE(run["findings"][0]["kind"].toString(), "near_optimum");
  }

  void refusalsNameTheWayForward() {
    QTemporaryDir folder;
    QVERIFY(writeFile(folder.filePath("g.g2o"), "EDGE_SE3:QUAT 0 1 0 0 0 0 0 0 1\n"));
    const Outcome run = cli({"solve", folder.filePath("g.g2o"), "--poses"});
    QVERIFY(run.status == 2 && run.err.contains("by leaving out --poses"));
    QCOMPARE(cli({"solve", input("poses/drift.g2o"), "--refine"}).status, 2);
  }
};

ROTASCOPE_TEST(CliPosesTest);

}  // namespace rotascope::test

#include "cli_poses_test.moc"
