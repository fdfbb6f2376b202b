#include <sys/sysinfo.h>

#include <QDir>
#include <QTemporaryDir>
#include <functional>

#include "tests/app/program.h"
#include "tests/core/project/sudden_death.h"

namespace rotascope::test {

/// When the machine lets the program down.
class CliFailuresTest : public QObject {
  Q_OBJECT

  static Outcome cliUnder(const std::function<void()>& hardship, const QStringList& arguments) {
    QProcess process;
    process.setChildProcessModifier(hardship);
    process.start(ROTASCOPE_CLI, arguments);
    return finish(process);
  }

 private slots:
  void aKillOrAFullDiskDuringAWriteLeavesTheOldFile() {
    const auto killed = [] { dieAfterWritingBytes(500); };
    const auto full = [] {
      dieAfterWritingBytes(500);
      std::signal(SIGXFSZ, SIG_IGN);
    };
    for (const char* name : {"out.g2o", "out.json"}) {
      const QTemporaryDir folder;
      const QString out = folder.filePath(name);
      QVERIFY(writeFile(out, "old"));
      const Outcome refused = cliUnder(full, {"solve", input("clean.g2o"), "-o", out});
      QCOMPARE(refused.status, 2);
      QVERIFY(refused.out.contains("Certified") && refused.err.startsWith(out + ": "));
      QCOMPARE(QDir(folder.path()).entryList(QDir::Files | QDir::Hidden), QStringList{name});
      QCOMPARE(cliUnder(killed, {"solve", input("clean.g2o"), "-o", out}).status, -1);
      QCOMPARE(contentOf(out), "old");
    }
  }

  void aReportThatCannotBePrintedIsAnError() {
    const QTemporaryDir folder;
    QProcess process;
    process.setStandardOutputFile(folder.filePath("report.txt"));
    process.setChildProcessModifier([] {
      dieAfterWritingBytes(100);
      std::signal(SIGXFSZ, SIG_IGN);
    });
    process.start(ROTASCOPE_CLI, {"solve", input("clean.g2o")});
    QCOMPARE(finish(process).status, 2);
  }

  void runningOutOfMemoryIsAMessage() {
    SKIP_UNDER_SANITIZERS();
    const QTemporaryDir folder;
    const auto cramped = [] {
      const rlimit space{rlim_t{600} << 20, rlim_t{600} << 20};
      setrlimit(RLIMIT_AS, &space);
    };
    const Outcome run =
        cliUnder(cramped, {"synth", "complete", "--cameras", "7000", "-o", folder.filePath("big.g2o")});
    QCOMPARE(run.status, 2);
    QCOMPARE(run.err, "out of memory\n");
    QVERIFY(QDir(folder.path()).isEmpty());
  }

  void itAsksForNoMoreMemoryThanTheMachineHas() {
    SKIP_UNDER_SANITIZERS();
    // The second file keeps it waiting.
    QProcess process;
    process.start(ROTASCOPE_CLI, {"solve", input("clean.g2o"), "/dev/stdin"});
    QVERIFY(process.waitForReadyRead());
    rlimit limit{};
    QCOMPARE(prlimit(static_cast<pid_t>(process.processId()), RLIMIT_DATA, nullptr, &limit), 0);
    process.closeWriteChannel();
    finish(process);
    struct sysinfo machine {};
    QCOMPARE(sysinfo(&machine), 0);
    QVERIFY(limit.rlim_cur < (machine.totalram + machine.totalswap) * machine.mem_unit);
  }
};

ROTASCOPE_TEST(CliFailuresTest);

}  // namespace rotascope::test

#include "cli_failures_test.moc"
