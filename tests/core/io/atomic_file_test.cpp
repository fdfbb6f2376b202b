#include "rotascope/io/atomic_file.h"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <QScopeGuard>
#include <csignal>

#include "rotascope/io/export.h"
#include "rotascope/support/cancellation.h"
#include "tests/core/io/files.h"

namespace rotascope::test {

class AtomicFileTest : public QObject {
  Q_OBJECT
  using Names = std::vector<std::string>;
  using Permissions = std::filesystem::perms;

  /// A limit on the size of files makes a write fail partway, as a full disk does.
  static std::string errorWithFullDisk(const std::function<void()>& work) {
    rlimit before{};
    getrlimit(RLIMIT_FSIZE, &before);
    const rlimit small{300, before.rlim_max};
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &small);
    std::string error = errorOf(work);
    setrlimit(RLIMIT_FSIZE, &before);
    std::signal(SIGXFSZ, handler);
    return error;
  }

 private slots:
  void theOldFileStaysUntilCommit() {
    const Folder folder;
    const std::filesystem::path path = folder.write("a", "old");
    permissions(path, Permissions::owner_read | Permissions::owner_write);
    AtomicFile(path).write("never committed");
    AtomicFile file(path);
    file.write("new");
    QCOMPARE(bytesOf(path), "old");
    file.commit();
    QCOMPARE(bytesOf(path), "new");
    QCOMPARE(folder.names(), Names{"a"});
    QCOMPARE(status(path).permissions(), Permissions::owner_read | Permissions::owner_write);
  }

  void aKilledProcessLeavesTheOldFile() {
    const Folder folder;
    const std::filesystem::path path = folder.write("a", "old");
    const pid_t child = fork();
    if (child == 0) {
      AtomicFile file(path);
      file.write("new");
      std::raise(SIGKILL);
    }
    int ending = 0;
    waitpid(child, &ending, 0);
    QVERIFY(WIFSIGNALED(ending));
    QCOMPARE(bytesOf(path), "old");
  }

  void aLinkIsFollowed() {
    const Folder folder;
    std::filesystem::create_symlink("target", folder / "link");
    writeFileAtomically(folder / "link", "new");
    QVERIFY(is_symlink(folder / "link"));
    QCOMPARE(bytesOf(folder / "target"), "new");
  }

  void aFullDiskLeavesTheOldFiles() {
    const Folder folder;
    const Scene scene = loadScene(inputFile("wound-cycle.g2o")).scene;
    const auto save = [&](const char* name) {
      return errorWithFullDisk([&] { exportScene(folder / name, scene, scene.graph, {}); });
    };
    folder.write("a.g2o", "old");
    folder.write("model/cameras.txt", "old");
    VERIFY_CONTAINS(save("a.g2o"), "a.g2o: cannot be written");
    // The new cameras.txt is small enough to fit, and must not appear without its images.
    VERIFY_CONTAINS(save("model"), "images.txt: cannot be written");
    VERIFY_CONTAINS(save("new/"), "images.txt: cannot be written");
    QCOMPARE(bytesOf(folder / "a.g2o") + bytesOf(folder / "model/cameras.txt"), "oldold");
    QCOMPARE(folder.names(), (Names{"a.g2o", "model"}));
  }

  void aReadOnlyPlaceLeavesTheOldFile() {
    // Permissions do not bind root.
    const uid_t user = geteuid();
    if (user == 0) QCOMPARE(seteuid(65534), 0);
    const auto restore = qScopeGuard([&] { QCOMPARE(seteuid(user), 0); });
    const Folder folder;
    permissions(folder.write("locked", "old"), Permissions::owner_read);
    VERIFY_CONTAINS(errorOf([&] { writeFileAtomically(folder / "locked", "new"); }),
                    "locked: cannot be written");
    folder.write("a", "old");
    permissions(folder.path(), Permissions::owner_read | Permissions::owner_exec);
    const std::string error = errorOf([&] { writeFileAtomically(folder / "a", "new"); });
    permissions(folder.path(), Permissions::owner_all);
    VERIFY_CONTAINS(error, "a: cannot be written");
    QCOMPARE(bytesOf(folder / "a") + bytesOf(folder / "locked"), "oldold");
  }

  void aStoppedExportLeavesNothing() {
    const Folder folder;
    const Scene scene = loadScene(inputFile("clean.g2o")).scene;
    std::stop_source source;
    source.request_stop();
    QVERIFY_THROWS_EXCEPTION(Cancelled,
                             exportScene(folder / "a.g2o", scene, scene.graph, {}, {}, source.get_token()));
    QCOMPARE(folder.names(), Names());
  }
};

ROTASCOPE_TEST(AtomicFileTest);

}  // namespace rotascope::test

#include "atomic_file_test.moc"
