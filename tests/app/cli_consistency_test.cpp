#include <QJsonArray>
#include <QRegularExpression>
#include <QTemporaryDir>

#include "tests/app/program.h"

namespace rotascope::test {

class CliConsistencyTest : public QObject {
  Q_OBJECT

  const QString false_loop_ = input("false-loop-robust-misses.g2o");

 private slots:
  void theJsonNamesTheSuspects() {
    const Outcome run = cli({"solve", false_loop_, "--json"});
    QCOMPARE(run["status"], "certified");
    QCOMPARE(run["consistency"]["status"], "outliers");
    QVERIFY(run["consistency"]["noise_deg"].toDouble() > 0 &&
            run["consistency"]["unchecked_edges"].isDouble());
    const QJsonValue suspect = run["consistency"]["suspect_edges"][0];
    QCOMPARE(std::pair(suspect["i"].toInt(), suspect["j"].toInt()), std::pair(133, 266));
    VERIFY_NEAR(suspect["miss_deg"].toDouble(), 97.5, 1);
    VERIFY_NEAR(suspect["residual_deg"].toDouble() / suspect["redundancy"].toDouble(), 97.5, 2);
    QCOMPARE(run["findings"][0]["kind"], "outliers");

    const Outcome split = cli({"solve", input("robust-split.csv"), "--robust", "--json"});
    QCOMPARE(split["consistency"]["suspect_cameras"][0]["reason"], "edges_in_series");
    QVERIFY(split["consistency"]["suspect_cameras"][0]["id"].isDouble());
    QCOMPARE(cli({"certify", false_loop_, "--json"})["consistency"]["status"], "outliers");
  }

  void onlyStrictMakesTheExitStatusDependOnTheData() {
    QCOMPARE(cli({"solve", false_loop_}).status, 0);
    QCOMPARE(cli({"solve", false_loop_, "--strict"}).status, 1);
    QCOMPARE(cli({"solve", false_loop_, "--strict", "--robust"}).status, 0);
    QCOMPARE(cli({"solve", input("robust-split.csv"), "--strict", "--robust"}).status, 1);
    QCOMPARE(cli({"solve", input("clean.g2o"), "--strict"}).status, 0);
    QCOMPARE(cli({"solve", input("clean.g2o"), false_loop_, "--strict"}).status, 1);
    QCOMPARE(cli({"solve", input("star.csv"), "--strict"}).status, 1);
  }

  void doubtAboutTheDataComesBeforeTheCertificate() {
    const auto leads = [](const QString& text, const QString& first, const QString& second) {
      return text.contains(first) && text.indexOf(first) < text.indexOf(second);
    };
    QVERIFY(
        leads(cli({"solve", false_loop_}).prose(), "Data: outliers. Edge 133–266 contradicts", "Certified"));
    QVERIFY(leads(cli({"solve", input("star.csv")}).prose(), "Nothing to check", "Certified"));
    QVERIFY(leads(cli({"solve", false_loop_, "--robust"}).prose(), "Certified", "Data: cleaned"));
  }

  void exactDataHaveNoFigureForTheirNoise() {
    const QTemporaryDir folder;
    const QString file = folder.filePath("exact.g2o");
    for (const char* outliers : {"0", "0.03"}) {
      QCOMPARE(cli({"synth", "orbit", "--noise-deg", "0", "--outliers", outliers, "-o", file}).status, 0);
      QVERIFY(cli({"solve", file}).prose().contains("noise is under 0.001°."));
    }
  }

  void theLargestResidualIsAlsoGivenWithoutTheRejectedEdges() {
    // Five cameras that all agree, but for one edge that is turned by 90°.
    QByteArray table = "i,j,qw,qx,qy,qz\n0,1,1,1,0,0\n";
    for (const char* pair : {"0,2", "0,3", "0,4", "1,2", "1,3", "1,4", "2,3", "2,4", "3,4"})
      table.append(pair).append(",1,0,0,0\n");
    const QTemporaryDir folder;
    const QString file = folder.filePath("one-false.csv");
    QVERIFY(writeFile(file, table));
    const QString text = cli({"solve", file, "--robust"}).prose();
    const QRegularExpressionMatch line =
        QRegularExpression("Largest residual 90.00°, and (\\S+)° without the rejected edges").match(text);
    QVERIFY2(line.hasMatch(), qPrintable(text));
    VERIFY_NEAR(line.captured(1).toDouble(), 0, 1e-3);
  }

  void uncheckedEdgesAreNotSaidToHideEveryError() {
    // With five loops most errors of 90° do show, but not all.
    const QString text = cli({"solve", input("files/base.g2o")}).prose();
    QVERIFY(text.contains("12 edges are too little checked to rule out a gross error."));
  }

  void theVerdictSaysThatItRestsOnTrust() {
    const QString sentence = "The check takes 1 trusted edge to be true.";
    QVERIFY(cli({"solve", false_loop_, "--trust", "133-266"}).prose().contains(sentence));
    QVERIFY(!cli({"solve", false_loop_}).prose().contains("trusted"));
  }

  void aTrustedEdgeIsNotRejected() {
    for (const char* name : {"133-266", "266–133"}) {
      const Outcome run =
          cli({"solve", "--trust", QString::fromUtf8(name), false_loop_, "--robust", "--json"});
      QVERIFY(run["robust"].isObject());
      for (const auto edge : run["robust"]["rejected_edges"].toArray())
        QVERIFY(edge.toObject()["index"] != 1009);
    }
    QCOMPARE(cli({"solve", false_loop_, "--robust", "--json"})["robust"]["rejected_edges"][0]["index"], 1009);
    const Outcome unknown = cli({"solve", false_loop_, "--trust", "1-500"});
    QCOMPARE(unknown.status, 2);
    QVERIFY(unknown.err.contains("there is no edge \"1-500\""));
  }
};

ROTASCOPE_TEST(CliConsistencyTest);

}  // namespace rotascope::test

#include "cli_consistency_test.moc"
