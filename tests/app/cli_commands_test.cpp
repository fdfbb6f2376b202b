#include <QTemporaryDir>
#include <cstdlib>

#include "tests/app/program.h"

namespace rotascope::test {

class CliCommandsTest : public QObject {
  Q_OBJECT

  QTemporaryDir folder_;
  QString clean_ = input("clean.g2o");

  QString path(const QString& name) const { return folder_.filePath(name); }

  QString synth(const QString& name, const QStringList& arguments) const {
    return cli(QStringList{"synth", "-o", path(name)} + arguments).status == 0 ? path(name) : QString();
  }

 private slots:
  void theJsonHasTheContractsKeys() {
    const Outcome run = cli({"solve", clean_, "--json"});
    QCOMPARE(run.err, "");
    QCOMPARE(run.out.count('\n'), 1);
    for (const char* key :
         {"cameras", "edges", "components", "cost", "lower_bound", "min_eigenvalue", "max_residual_deg",
          "fiedler", "max_degree", "alpha_max_deg", "alpha_sharp_deg"}) {
      QVERIFY2(run[key].isDouble(), key);
    }
    for (const char* key : {"load", "solve", "analysis"}) QVERIFY2(run["seconds"][key].toDouble() > 0, key);
    QVERIFY(run["proof"].isString() && run["warnings"].isArray() && run["findings"].isArray());
    QVERIFY(run.number("lower_bound") <= run.number("cost"));
    QVERIFY(!run.json().contains("reference_error_deg"));
    QVERIFY(!cli({"solve", clean_, "--json", "--no-findings"}).json().contains("findings"));
  }

  void theTextStatesVerdictBoundAndFindings() {
    const QString text = cli({"solve", synth("pumpkin.g2o", {"pumpkin"})}).prose();
    for (const char* part : {"209 cameras", "Certified: the global optimum", "°, exceeded",
                             "1. 8 cameras are weakly connected"}) {
      QVERIFY2(text.contains(QString::fromUtf8(part)), part);
    }
  }

  void badUsageExitsWith2AndSaysWhy() {
    const QString out = path("never.g2o");
    for (const QStringList& arguments :
         QList<QStringList>{{},
                            {"melt"},
                            {"solve"},
                            {"solve", path("missing.g2o")},
                            {"solve", clean_, "--solver", "magic"},
                            {"solve", clean_, "--init", "magic"},
                            {"solve", clean_, "--format", "magic"},
                            {"solve", clean_, "--seed", "-1"},
                            {"solve", clean_, "--time-limit", "nan"},
                            {"solve", clean_, "--init", "tree", "--rotations", clean_},
                            {"solve", clean_, clean_, "-o", out},
                            {"solve", clean_, "-o", path("no/folder.g2o")},
                            {"solve", clean_, "--report", path("no/folder.json")},
                            {"solve", input("no-information.g2o"), "--weights", "file"},
                            {"synth", "spiral", "-o", out},
                            {"synth", "cycle", "--cameras", "2", "-o", out},
                            {"synth", "cycle", "--links", "2", "-o", out},
                            {"synth", "cycle"},
                            {"synth", "--graph", clean_, "-o", out},
                            {"synth", "cycle", "--graph", clean_, "--noise-deg", "1", "-o", out},
                            {"synth", "--graph", clean_, "--cameras", "9", "--noise-deg", "1", "-o", out},
                            {"synth", "--graph", input("bad-nan.g2o"), "--noise-deg", "1", "-o", out},
                            {"convert", clean_},
                            {"convert", clean_, path("out.unknown")}}) {
      const Outcome run = cli(arguments);
      QVERIFY2(run.status == 2 && run.out.isEmpty() && !run.err.isEmpty(), qPrintable(arguments.join(' ')));
    }
    QVERIFY(!QFile::exists(out));
    QVERIFY(cli({"--help"}).status == 0 && cli({"--version"}).out.startsWith("rotascope-cli "));
  }

  void aForgottenCommandIsPointedOut() {
    const Outcome run = cli({input("clean.g2o")});
    QVERIFY(run.status == 2 && run.err.contains("rotascope-cli solve FILE"));
    QVERIFY(cli({"reproduce"}).err.contains("phase, restarts"));
  }

  void noTestIsSaidToHoldAwayFromAMinimum() {
    // The truth is within every bound, and is not the optimum.
    const Outcome run = cli({"certify", synth("truth.g2o", {"complete", "--noise-deg", "1"})});
    QCOMPARE(run.status, 1);
    QCOMPARE(run.out.count("counts only at a minimum"), 3);
    QVERIFY(!run.out.contains(", holds"));
  }

  void synthIsSeededAndWritesItsGroundTruth() {
    const QStringList cycle{"cycle", "--cameras", "30", "--noise-deg", "2", "--seed"};
    const QString file = synth("a.g2o", cycle + QStringList{"7"});
    QCOMPARE(contentOf(file).count("EDGE_SE3:QUAT"), 30);
    QCOMPARE(contentOf(synth("b.g2o", cycle + QStringList{"7"})), contentOf(file));
    QVERIFY(contentOf(synth("c.g2o", cycle + QStringList{"8"})) != contentOf(file));

    const QString exact = synth("exact.g2o", {"random", "--noise-deg", "0"});
    const Outcome run = cli({"solve", exact, "--reference", exact, "--json"});
    VERIFY_NEAR(run["reference_error_deg"]["max"].toDouble(1), 0, 1e-6);
    QCOMPARE(run["camera_errors"].toArray().size(), 50);
  }

  void synthMeasuresAGivenGraphAnewAndSaysSo() {
    const QString file = path("anew.g2o");
    const Outcome made = cli({"synth", "--graph", clean_, "--noise-deg", "0", "-o", file});
    QVERIFY(made.status == 0 && made.err.contains("synthetic"));
    const Outcome run = cli({"certify", file, "--json"});
    QCOMPARE(run["proof"], "zero_cost");
    VERIFY_NEAR(run.number("alpha_max_deg"), 33.784, 1e-3);

    const QByteArray content = contentOf(file);
    QCOMPARE(cli({"synth", "--graph", file, "--noise-deg", "1", "-o", file}).status, 2);
    QCOMPARE(contentOf(file), content);
  }

  void synthMeasuresTheRealPumpkinsGraph() {
    SKIP_WITHOUT_DATA();
    const QString graph = QString::fromStdString(dataFile("graphs/pumpkin.mat"));
    const Outcome run = cli({"info", synth("real.g2o", {"--graph", graph, "--noise-deg", "2"}), "--json"});
    QCOMPARE(run["cameras"], 195);
    QCOMPARE(run["edges"], 12276);
    VERIFY_NEAR(run.number("alpha_max_deg"), 4.294, 1e-3);
    const Outcome bare = cli({"info", graph, "--json"});
    QCOMPARE(bare["holds"]["measurements"], false);
    VERIFY_NEAR(bare.number("alpha_sharp_deg"), 32.378, 1e-3);
    QCOMPARE(bare["findings"][0]["kind"], "weak_cameras");
    QCOMPARE(bare["findings"][0]["camera_count"], 1);
    const Outcome refusal = cli({"solve", graph});
    QVERIFY(refusal.status == 2 && refusal.err.contains("synth --graph"));
  }

  void aWrittenSolutionCertifiesAndTheStartDoesNot() {
    const Outcome solved = cli({"solve", clean_, "-o", path("solved.g2o"), "--report", path("report.json")});
    QCOMPARE(solved.status, 0);
    const Outcome report{.out = contentOf(path("report.json"))};
    for (const Outcome& run : {cli({"certify", path("solved.g2o"), "--json"}),
                               cli({"certify", clean_, "--rotations", path("solved.g2o"), "--json"})}) {
      QCOMPARE(run.status, 0);
      VERIFY_NEAR(run.number("cost"), report.number("cost"), 1e-12);
    }
    const Outcome start = cli({"certify", synth("noisy.g2o", {"orbit"}), "--json"});
    QCOMPARE(start.status, 1);
    QCOMPARE(start["doubt"], "not_stationary");
    QCOMPARE(cli({"solve", clean_, "-o", path("as.json")}).status, 0);
    QCOMPARE(Outcome{.out = contentOf(path("as.json"))}["status"], "certified");
  }

  void everySolverAndStartReachesTheOptimum() {
    for (const char* solver : {"auto", "bcd", "lm"}) {
      for (const char* start : {"chordal", "tree"}) {
        const Outcome run = cli({"solve", clean_, "--solver", solver, "--init", start, "--json"});
        QCOMPARE(run["solver"], solver);
        VERIFY_NEAR(run.number("cost"), 0.1225408033, 2e-7);
      }
    }
    QCOMPARE(cli({"solve", clean_, "--init", "random", "--seed", "3"}).status, 0);
  }

  void robustModeListsItsRejectsAndSaysWhatItCertifies() {
    const QString file =
        synth("outliers.g2o", {"complete", "--cameras", "20", "--noise-deg", "0.5", "--outliers", "0.1"});
    const Outcome run = cli({"solve", file, "--robust", "--reference", file, "--json"});
    QCOMPARE(run.status, 0);
    QCOMPARE(run["robust"]["rejected_edges"].toArray().size(), 19);
    QVERIFY(run["reference_error_deg"]["median"].toDouble(9) < 0.3);
    const QString text = cli({"solve", file, "--robust"}).prose();
    QVERIFY(text.contains("of the final weighted problem (not of the robust one)"));
    QVERIFY(text.contains("the worst 10 of 19"));
    QCOMPARE(cli({"solve", file, "--robust", "--list"})
                 .out.section("Rejected edges, by their residual:\n", 1)
                 .count('\n'),
             19);
  }

  void aTransposedReadingIsPointedOut() {
    const QString file = synth("random.g2o", {"random"});
    QVERIFY(cli({"info", file, "--transposed"}).err.contains("Leave out --transposed"));
    QCOMPARE(cli({"info", file}).err, "");
  }

  void infoDescribesWithoutSolving() {
    const Outcome run = cli({"info", synth("complete.g2o", {"complete", "--cameras", "3"}), "--json"});
    QCOMPARE(run.status, 0);
    QCOMPARE(run["format"], "g2o");
    VERIFY_NEAR(run.number("fiedler"), 3, 1e-6);
    VERIFY_NEAR(run.number("alpha_max_deg"), 60, 1e-4);
    QVERIFY(!run.json().contains("cost"));
    QVERIFY(
        cli({"info", synth("clusters.g2o", {"clusters"})}).out.contains("1 bridge, 2 articulation cameras"));
  }

  void convertKeepsTheProblem() {
    for (const char* name : {"converted.g2o", "converted.g2o.gz"}) {
      QCOMPARE(cli({"convert", input("decimal-comma.g2o"), path(name)}).status, 0);
      VERIFY_NEAR(cli({"solve", path(name), "--json"}).number("cost"), 0.1225408033, 1e-9);
    }
  }

  void aProjectIsReadAsItsEditedGraph() {
    const Outcome run = cli({"solve", input("version1.rotascope"), "--weights", "file", "--json"});
    QCOMPARE(run["format"], "project");
    QCOMPARE(run["cameras"], 5);
    QCOMPARE(run["edges"], 10);
    QVERIFY(run.err.contains("robust mode"));
  }

  void manyFilesGoOnPastABadOne() {
    const QStringList files{clean_, input("bad-nan.g2o"), input("duality-gap.g2o")};
    const Outcome table = cli(QStringList{"solve"} + files);
    QCOMPARE(table.status, 2);
    QVERIFY(table.err.contains("bad-nan.g2o:2: "));
    QStringList statuses;
    for (const QString& row : table.out.trimmed().split('\n')) statuses.append(row.section(' ', 0, 0));
    QCOMPARE(statuses, (QStringList{"status", "certified", "error", "duality_gap"}));

    const QStringList lines = cli(QStringList{"solve", "--json"} + files).out.trimmed().split('\n');
    QCOMPARE(lines.size(), 3);
    for (int k = 0; k < 3; ++k) QCOMPARE(Outcome{.out = lines[k]}["file"], files[k]);
    QVERIFY(Outcome{.out = lines[1]}["error"].isString());
    QCOMPARE(cli({"solve", files[0], files[2]}).status, 1);
  }

  // Algorithm 1 needs many minutes for this cycle.
  void aTimeLimitReturnsTheBestSoFarAndAPipeStaysQuiet() {
    const QString file = synth("slow.g2o", {"cycle", "--cameras", "1000"});
    const Outcome run = cli({"solve", file, "--solver", "bcd", "--time-limit", "0.6", "--json"});
    QCOMPARE(run["ending"], "time_limit");
    QVERIFY(run.number("lower_bound") <= run.number("cost"));
    // Whether the figures fit in the time that is left depends on the machine.
    QCOMPARE(run.err, run["fiedler"].isNull()
                          ? "warning: out of time: the figures or findings beside the verdict are left out\n"
                          : "");
  }

  void aTerminalShowsProgressAndCtrlCReportsTheBestSoFar() {
    const QString file = synth("slow.g2o", {"cycle", "--cameras", "1000"});
    const Outcome run = cliInterruptedAt(
        "Solving: iteration", {"solve", file, "--solver", "bcd", "--json", "-o", path("best.g2o")});
    QCOMPARE(run.status, 1);
    QCOMPARE(run["ending"], "stopped");
    QCOMPARE(run["status"], "not_certified");
    const Outcome written = cli({"certify", path("best.g2o"), "--json", "--no-findings"});
    VERIFY_NEAR(written.number("cost"), run.number("cost"), 1e-9 * (1 + run.number("cost")));
  }

  void anyCameraNameGivesValidJsonAndHarmlessText() {
    const QString file = path("names.csv");
    QVERIFY(writeFile(file, "i,j,qw,qx,qy,qz\n\"a\"\"\\\",<b>x\x1b[2J,1,0,0,0\n<b>x\x1b[2J,=1+1,1,0,0,0\n"));
    const Outcome run = cli({"solve", file, "--json"});
    QCOMPARE(run["cameras"], 3);
    QVERIFY(run.out.contains("\"a\\\"\\\\\"") && run.out.contains("=1+1"));
    const QString text = cli({"solve", file}).out;
    QVERIFY(text.contains("<b>x") && !text.contains('\x1b'));
  }
};

ROTASCOPE_TEST(CliCommandsTest);

}  // namespace rotascope::test

#include "cli_commands_test.moc"
