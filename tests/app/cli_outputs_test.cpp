#include <QTemporaryDir>

#include "tests/app/program.h"

namespace rotascope::test {

class CliOutputsTest : public QObject {
  Q_OBJECT

  /// Runs a shell command in a new folder, with the program as $R, clean.g2o as $G and tests/inputs as $I.
  static Outcome shell(const QString& command) {
    const QTemporaryDir folder;
    QProcess process;
    process.setWorkingDirectory(folder.path());
    process.start("timeout", {"120", "bash", "-ec", "R=$1 G=$2 I=$3;" + command, "bash", ROTASCOPE_CLI,
                              input("clean.g2o"), input("")});
    return finish(process);
  }

 private slots:
  void anOpenStreamIsContinued() {
    for (const char* name : {"-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"}) {
      const Outcome run = shell(
          QString(R"(echo first > log; "$R" convert "$G" %1 --output-format csv >> log; cat log)").arg(name));
      QVERIFY2(run.out.startsWith("first\ni,j,") && run.out.count('\n') == 13, qPrintable(run.out + run.err));
    }
  }

  void theVerdictMakesWayForAFileOnStandardOutput() {
    const Outcome run = cli({"solve", input("clean.g2o"), "-o", "-", "--output-format", "tum"});
    QVERIFY(run.status == 0 && run.out.count('\n') == 7 &&
            run.err.contains("certified", Qt::CaseInsensitive));
    QCOMPARE(cli({"solve", input("clean.g2o"), "--report", "-"})["status"], "certified");
    QVERIFY(cli({"solve", input("clean.g2o"), "--report", "-", "--kept-pairs", "/dev/stdout"})
                .err.contains("two outputs"));
    QVERIFY(cli({"solve", input("clean.g2o"), "-o", "-", "--output-format", "colmap"})
                .err.contains("is a folder"));
  }

  void aNamedPipeGetsTheReport() {
    QCOMPARE(shell(R"(mkfifo p; cat p & "$R" solve "$G" --report p > text; wait)")["status"], "certified");
  }

  void everyOutputIsCompressedByItsName() {
    QCOMPARE(shell(R"("$R" solve "$G" -o r.json.gz > text; gzip -dc r.json.gz)")["status"], "certified");
    QVERIFY(shell(R"("$R" convert "$G" x.vtk.gz; gzip -dc x.vtk.gz)").out.startsWith("# vtk DataFile"));
  }

  void noSideOutputReplacesAnInput() {
    for (const char* output :
         {"--report room.db", "--kept-pairs ./room.db", "-o room.db --output-format csv"}) {
      const Outcome run =
          shell(QString(R"(cp "$I/colmap/room.db" .; "$R" solve room.db %1 > text || echo $?; )"
                        R"(cmp room.db "$I/colmap/room.db")")
                    .arg(output));
      QVERIFY2(run.status == 0 && run.out == "2\n", qPrintable(output + run.out + run.err));
    }
  }

  void theReportSaysWhatAModelTookFromTheReference() {
    const Outcome run = shell(
        R"("$R" solve "$I/colmap/room.db" --reference "$I/colmap/partial-model" -o m/ --report r.json > text; cat r.json)");
    QVERIFY2(run.out.contains("taken from the reference") && run.err.contains("taken from the reference"),
             qPrintable(run.err));
  }

  void aRefusedOutputComesBeforeTheSolve() {
    for (const char* command :
         {"solve g --reference t -o t --output-format g2o", "convert g t --output-format g2o --reference t",
          "certify g --rotations t --report t", "reproduce restarts g --reference t --csv t",
          "reproduce table2 t --no-csdp --csv t", "synth --graph t --noise-deg 1 -o t --output-format g2o"}) {
      const Outcome run =
          shell(QString(R"(cp "$I/files/base.g2o" g; cp g t; "$R" %1 || echo $?; cmp g t)").arg(command));
      QVERIFY2(run.status == 0 && run.out == "2\n" && run.err.contains("would destroy"),
               qPrintable(command + run.out + run.err));
    }
  }

  void keepVerticesChangesOnlyEdges() {
    const Outcome run =
        shell(R"(cp "$I/poses/drift.g2o" d; (cat d; echo EDGE_SE2 10 60 1 0 2 9 0 0 9 0 9) > dirty; )"
              R"("$R" solve dirty --robust --keep-vertices -o c.g2o > text; cmp d c.g2o)");
    QVERIFY2(run.status == 0 && run.err.contains("Left out the 1 edge"), qPrintable(run.out + run.err));
  }

  void aRobustSolveCleansTheDatabase() {
    const Outcome run = shell(
        R"(cp "$I/colmap/room.db" .; "$R" solve room.db --robust --robust-scale-deg 0.01 --weights precision )"
        R"(-o clean.db --rejected-pairs r --kept-pairs k > text; cmp room.db "$I/colmap/room.db"; )"
        R"("$R" convert clean.db pairs.txt; cmp pairs.txt k; test -s r; cat k r)");
    QVERIFY2(run.status == 0 && run.out.count('\n') == 28, qPrintable(run.err));
  }

  void aSolutionIsJudgedOnTheComponentsThatItCovers() {
    const Outcome run = cli({"certify", input("colmap/glomap-two-components/relpose.txt"), "--json",
                             "--rotations", input("colmap/glomap-two-components/rotations.txt")});
    QVERIFY(run.status == 0 && run.number("cameras") == 3 && run.err.contains("leaves out 2 cameras of 5"));
  }
};

ROTASCOPE_TEST(CliOutputsTest);

}  // namespace rotascope::test

#include "cli_outputs_test.moc"
