#include "ui/document/jobs.h"

#include <QSemaphore>
#include <QSignalSpy>
#include <QThread>
#include <new>

#include "tests/ui/window_fixture.h"

namespace rotascope::test {
namespace {

using ui::Job;
using ui::JobContext;
using ui::JobPool;

class JobsTest : public QObject {
  Q_OBJECT

 private slots:
  void aDeliveryThatRunsOutOfMemoryIsAFailure() {
    JobPool pool;
    const QSignalSpy failures(&pool, &JobPool::failed);
    Job job(pool);
    job.start(
        {}, [](const JobContext&) { return 1; }, [](int) { throw std::bad_alloc(); });
    waitFor([&] { return pool.idle(); });
    QVERIFY(failures.size() == 1 && failures[0][0].toString().contains("memory"));
  }

  void worksOnAThreadAndDeliversOnOurs() {
    JobPool pool;
    Job job(pool);
    QThread* worker = nullptr;
    QThread* receiver = nullptr;
    job.start(
        "Working…", [](const JobContext&) { return QThread::currentThread(); },
        [&](QThread* thread) {
          worker = thread;
          receiver = QThread::currentThread();
        });
    QCOMPARE(pool.activity()->text, "Working…");
    waitFor([&] { return pool.idle(); });
    QVERIFY(worker != nullptr && worker != QThread::currentThread());
    QCOMPARE(receiver, QThread::currentThread());
    QVERIFY(!pool.activity());
  }

  void replacedWorkDeliversNothingEvenIfItHadFinished() {
    QSemaphore posted;
    std::vector<int> delivered;
    JobPool pool;
    Job job(pool);
    const auto deliver = [&](int value) { delivered.push_back(value); };
    job.start(
        {},
        [&](const JobContext& context) {
          context.post([&] { deliver(0); });
          posted.release();
          return 1;
        },
        deliver);
    posted.acquire();
    job.start(
        {}, [](const JobContext&) { return 2; }, deliver);
    waitFor([&] { return pool.idle(); });
    QTest::qWait(20);
    QCOMPARE(delivered, std::vector{2});
  }

  void endingAJobDoesNotWaitForItsWorker() {
    QSemaphore gate;
    QSemaphore stopped;
    bool delivered = false;
    JobPool pool;
    {
      Job job(pool);
      job.start(
          {},
          [&](const JobContext& context) {
            gate.acquire();
            if (context.stop().stop_requested()) stopped.release();
            return 0;
          },
          [&](int) { delivered = true; });
    }
    const bool idle = pool.idle();
    gate.release();
    waitFor([&] { return stopped.available() == 1; });
    QTest::qWait(20);
    QVERIFY(idle);
    QVERIFY(!delivered);
  }

  void followingKeepsThePresentAndTheNewest() {
    std::vector<int> delivered;
    JobPool pool;
    Job job(pool);
    for (int k = 1; k <= 5; ++k)
      job.follow([k](const JobContext&) { return k; }, [&](int value) { delivered.push_back(value); });
    waitFor([&] { return pool.idle(); });
    QCOMPARE(delivered, (std::vector{1, 5}));
  }

  void exceptionsBecomeMessages() {
    JobPool pool;
    Job job(pool);
    const QSignalSpy failures(&pool, &JobPool::failed);
    job.start(
        {}, [](const JobContext&) -> int { throw std::runtime_error("größe"); }, [](int) {});
    waitFor([&] { return pool.idle(); });
    job.start(
        {}, [](const JobContext&) -> int { throw std::bad_alloc(); }, [](int) {});
    waitFor([&] { return pool.idle(); });
    QCOMPARE(failures.size(), 2);
    QCOMPARE(failures[0][0].toString(), "größe");
    QVERIFY(failures[1][0].toString().contains("memory"));
  }
};

ROTASCOPE_TEST(JobsTest);

}  // namespace
}  // namespace rotascope::test

#include "jobs_test.moc"
