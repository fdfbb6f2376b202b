#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <QProcess>
#include <QTemporaryDir>

#include "tests/ui/window_fixture.h"

namespace rotascope::test {
namespace {

class WindowMemoryTest : public QObject {
  Q_OBJECT

 private slots:
  /// A limit would count all that a graphics driver maps.
  void theWindowSetsNoLimitOnItself() {
    const QTemporaryDir folder;
    const QString pipe = folder.filePath("pipe");
    QCOMPARE(mkfifo(qPrintable(pipe), 0600), 0);
    QProcess process;
    process.start(ROTASCOPE_PROGRAM, {pipe, "--screenshot", folder.filePath("out.png")});
    QVERIFY(process.waitForStarted());
    // This succeeds once the window is up and reads its file.
    int writer = -1;
    waitFor([&] { return (writer = open(qPrintable(pipe), O_WRONLY | O_NONBLOCK)) >= 0; });
    rlimit own{};
    rlimit of_window{};
    getrlimit(RLIMIT_DATA, &own);
    const int status = prlimit(static_cast<pid_t>(process.processId()), RLIMIT_DATA, nullptr, &of_window);
    close(writer);
    QVERIFY(process.waitForFinished() && status == 0);
    QCOMPARE(of_window.rlim_cur, own.rlim_cur);
  }
};

ROTASCOPE_TEST(WindowMemoryTest);

}  // namespace
}  // namespace rotascope::test

#include "window_memory_test.moc"
