#include <QRegularExpression>
#include <QTemporaryDir>

#include "tests/app/program.h"

namespace rotascope::test {

class CliReproduceTest : public QObject {
  Q_OBJECT

  QString path(const QString& name) const { return folder_.filePath(name); }
  QStringList csvRows() const { return QString(contentOf(path("out.csv"))).split('\n', Qt::SkipEmptyParts); }

  Outcome reproduce(const QStringList& arguments) const {
    return cli(QStringList("reproduce") + arguments +
               QStringList{"--csv", path("out.csv"), "--figure", path("out.svg")});
  }

  QTemporaryDir folder_;

 private slots:
  void phasePrintsTheGridAndFollowsTheSeed() {
    const QStringList arguments{"phase", "--cameras", "10", "--noise-levels", "4", "--link-levels", "3"};
    const Outcome run = reproduce(arguments);
    QVERIFY2(run.status == 0 && run.err.isEmpty(), qPrintable(run.err));
    QVERIFY(run.prose().contains("0.5° # # # 1 3 5"));
    const QStringList rows = csvRows();
    QCOMPARE(rows.size(), 13);
    QVERIFY(rows[0].startsWith("cameras,seed,links,noise_deg,region,") &&
            rows[1].startsWith("10,1,1,0.5,alpha_max,"));
    QVERIFY(contentOf(path("out.svg")).startsWith("<svg") &&
            contentOf(path("out.svg")).contains("duality gap"));
    reproduce(arguments);
    QCOMPARE(csvRows(), rows);
    reproduce(arguments + QStringList{"--seed", "2"});
    QVERIFY(csvRows()[1].split(',')[9] != rows[1].split(',')[9]);
  }

  void aRestartsSeedGivesItsMinimumAgain() {
    const Outcome run = reproduce({"restarts", input("duality-gap.g2o"), "--runs", "60"});
    QCOMPARE(run.status, 0);
    QVERIFY(run.prose().contains("and 0 at a certified optimum"));
    VERIFY_NEAR(csvRows()[1].split(',')[0].toDouble(), 104.2424104, 1e-4);
    const QStringList worst = csvRows().back().trimmed().split(',');
    const Outcome again = cli({"solve", input("duality-gap.g2o"), "--solver", "lm", "--init", "random",
                               "--seed", worst[4], "--json"});
    VERIFY_NEAR(again.number("cost"), worst[0].toDouble(), 1e-9);
  }

  void table1MarksThePapersFigures() {
    const Outcome run =
        reproduce({"table1", "--quick", "--cameras", "12,20", "--runs", "3", "--csdp-runs", "0"});
    QCOMPARE(run.status, 0);
    QVERIFY(run.out.contains("Paper's error") && run.prose().contains("| LM | 1.49 | 48% | 0.012 |"));
    QCOMPARE(csvRows().size(), 13);
    QVERIFY(csvRows()[1].startsWith("12,0.2,lm,3,") && csvRows()[1].trimmed().endsWith(",,,,"));
  }

  void table2GoesOnPastABadFile() {
    const Outcome run = reproduce(
        {"table2", input("bad-nan.g2o"), input("clean.g2o"), input("duality-gap.g2o"), "--no-csdp"});
    QCOMPARE(run.status, 2);
    QVERIFY(run.err.contains("bad-nan.g2o:2: "));
    const QStringList clean = csvRows()[2].trimmed().split(',');
    QCOMPARE(clean.first(4), QStringList({"clean.g2o", "measured", "6", "11"}));
    VERIFY_NEAR(clean[7].toDouble(), 6.779, 1e-3);
    VERIFY_NEAR(clean[8].toDouble(), 33.784, 1e-3);
    QCOMPARE(clean.last(2), QStringList({"holds", "holds"}));
    QVERIFY(csvRows()[3].trimmed().endsWith("fails,duality gap"));
  }

  void ctrlCPrintsWhatIsDoneAndWritesNoFile() {
    const Outcome run = cliInterruptedAt(
        "%", {"reproduce", "phase", "--noise-levels", "200", "--cameras", "200", "--csv", path("part.csv")});
    QCOMPARE(run.status, 1);
    QVERIFY(run.out.contains(QRegularExpression("holds: [1-9]")));
    QVERIFY(!QFile::exists(path("part.csv")));
  }

  void badUsageIsRefusedBeforeAnyWork() {
    for (const QStringList& arguments : {QStringList{"reproduce"},
                                         {"reproduce", "table1", "--runs", "0"},
                                         {"reproduce", "table1", "--cameras", "2"},
                                         {"reproduce", "table1", "--figure", path("out.png")},
                                         {"reproduce", "table1", "--csv", path("no/folder.csv")},
                                         {"reproduce", "phase", "--min-noise-deg", "nan"},
                                         {"reproduce", "restarts", input("bad-nan.g2o")}}) {
      const Outcome run = cli(arguments);
      QVERIFY2(run.status == 2 && run.out.isEmpty() && !run.err.isEmpty(), qPrintable(arguments.join(' ')));
    }
  }
};

ROTASCOPE_TEST(CliReproduceTest);

}  // namespace rotascope::test

#include "cli_reproduce_test.moc"
