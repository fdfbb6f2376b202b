#include "rotascope/support/memory.h"

#include <fstream>

#include "rotascope/support/temporary_folder.h"
#include "tests/support/harness.h"

namespace rotascope::test {

/// On made-up copies of the kernel's files.
class MemoryTest : public QObject {
  Q_OBJECT

  static void put(const TemporaryFolder& root, const char* name, const char* text) {
    create_directories((root.path() / name).parent_path());
    std::ofstream(root.path() / name) << text;
  }

  static void putMachine(const TemporaryFolder& root) {
    put(root, "proc/meminfo",
        "MemFree:  10 kB\nMemAvailable:   1000 kB\nSwapTotal:  900 kB\nSwapFree:   24 kB\n");
  }

 private slots:
  void theMachineOffersItsMemoryAndSwap() {
    const TemporaryFolder root;
    QVERIFY(!freeMemoryBytes(root.path()));
    putMachine(root);
    QCOMPARE(freeMemoryBytes(root.path()), 1024U * 1024U);
  }

  void theTightestGroupDecides() {
    const TemporaryFolder root;
    putMachine(root);
    put(root, "proc/self/cgroup", "0::/user/job\n");
    put(root, "sys/fs/cgroup/user/job/memory.max", "max\n");
    put(root, "sys/fs/cgroup/user/memory.max", "5000\n");
    put(root, "sys/fs/cgroup/user/memory.stat", "anon_thp 1\nanon 2000\nfile 2500\n");
    QCOMPARE(freeMemoryBytes(root.path()), 3000U + 24U * 1024U);
    put(root, "sys/fs/cgroup/user/memory.swap.max", "0\n");
    QCOMPARE(freeMemoryBytes(root.path()), 3000U);
  }

  void sharedMemoryAndTheOtherLimitsCount() {
    const TemporaryFolder root;
    putMachine(root);
    put(root, "proc/self/cgroup", "0::/\n");
    put(root, "sys/fs/cgroup/memory.max", "9000\n");
    put(root, "sys/fs/cgroup/memory.high", "6000\n");
    put(root, "sys/fs/cgroup/memory.stat", "anon 1000\nfile 2500\nshmem 2000\n");
    put(root, "sys/fs/cgroup/memory.swap.max", "500\n");
    put(root, "sys/fs/cgroup/memory.swap.current", "300\n");
    QCOMPARE(freeMemoryBytes(root.path()), 3200U);
    QVERIFY(freeMemoryHolds(2880, root.path()) && !freeMemoryHolds(2881, root.path()));

    put(root, "proc/self/cgroup", "4:memory:/\n");
    put(root, "sys/fs/cgroup/memory/memory.limit_in_bytes", "2000\n");
    put(root, "sys/fs/cgroup/memory/memory.memsw.limit_in_bytes", "2500\n");
    put(root, "sys/fs/cgroup/memory/memory.stat", "total_rss 1000\ntotal_shmem 200\ntotal_swap 100\n");
    QCOMPARE(freeMemoryBytes(root.path()), 1200U);
  }

  void aContainerSeesItsGroupAtTheTop() {
    const TemporaryFolder root;
    put(root, "proc/meminfo", "MemAvailable: 1000 kB\n");
    put(root, "proc/self/cgroup", "5:pids:/\n4:memory:/docker/abc\n");
    put(root, "sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n");
    put(root, "sys/fs/cgroup/memory/memory.stat", "rss 5\ntotal_rss 1000\n");
    QCOMPARE(freeMemoryBytes(root.path()), 6000U);
  }
};

ROTASCOPE_TEST(MemoryTest);

}  // namespace rotascope::test

#include "memory_test.moc"
