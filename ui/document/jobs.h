#pragma once

#include <QObject>
#include <QString>
#include <deque>
#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <stop_token>
#include <thread>
#include <type_traits>
#include <utility>
#include <vector>

namespace rotascope::ui {

class Job;
class JobPool;

/// Background work that the user should know of.
struct Activity {
  QString text;
  /// From 0 to 1, where known.
  std::optional<double> fraction;
};

/// A worker's line to the GUI thread. Safe to use from any thread while the work runs.
class JobContext {
 public:
  const std::stop_token& stop() const { return stop_; }
  /// Runs `action` on the GUI thread, in order, unless the job is cancelled or replaced before then.
  void post(std::function<void()> action) const;
  /// Says what the work is doing now. An empty text keeps the present one.
  void report(const QString& text, std::optional<double> fraction = {}) const;

 private:
  friend class JobPool;
  JobContext(JobPool& pool, Job& job, std::stop_token stop)
      : pool_(pool), job_(job), stop_(std::move(stop)) {}

  JobPool& pool_;
  Job& job_;
  std::stop_token stop_;
};

/// A place for one piece of background work at a time. Nothing that cancelled, replaced or orphaned work
/// produces is ever delivered, so callbacks may capture the Job's owner. The work itself may outlive the
/// owner: it must capture values only.
class Job {
 public:
  /// Gets a sentence for the user, when the work ends in an exception.
  using Failure = std::function<void(const QString&)>;

  /// Without `failed`, failures go to JobPool::failed.
  explicit Job(JobPool& pool, Failure failed = {}) : pool_(pool), failed_(std::move(failed)) {}
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  ~Job() { cancel(); }

  /// Cancels the present work, runs `work(const JobContext&)` on a thread, and passes its result to `done`
  /// on the GUI thread. `activity` shows in the status bar unless it is empty.
  template <class Work, class Done>
  void start(const QString& activity, Work work, Done done) {
    launch(activity, bind(std::move(work), std::move(done)));
  }

  /// The same, but lets the present work deliver first; of those that wait, only the newest runs. For a
  /// stream of short updates, which would otherwise keep cancelling one another.
  template <class Work, class Done>
  void follow(Work work, Done done) {
    Task task = bind(std::move(work), std::move(done));
    if (running_) {
      waiting_ = std::move(task);
    } else {
      launch({}, std::move(task));
    }
  }

  /// Returns at once; the thread ends when it notices.
  void cancel();
  bool running() const { return running_; }

 private:
  friend class JobContext;
  friend class JobPool;
  /// Runs on a thread, and returns what is left to do on the GUI thread.
  using Task = std::function<std::function<void()>(const JobContext&)>;

  template <class Work, class Done>
  static Task bind(Work work, Done done) {
    return [work = std::move(work), done = std::move(done)](const JobContext& context) {
      auto value = std::make_shared<std::invoke_result_t<Work, const JobContext&>>(work(context));
      return std::function<void()>([value, done] { done(std::move(*value)); });
    };
  }

  void launch(const QString& activity, Task task);
  void finish(const std::function<void()>& delivery);
  void fail(const QString& message) const;

  JobPool& pool_;
  Failure failed_;
  std::stop_source stop_;
  bool running_ = false;
  Task waiting_;
  Activity activity_;
};

/// Owns the threads of its Jobs, which it must outlive. Its destructor waits for them.
class JobPool : public QObject {
  Q_OBJECT

 public:
  /// Whether the calling thread is doing a Job's work.
  static bool isWorking();
  /// Whether no Job awaits a result. Cancelled work may still be winding down.
  bool idle() const { return running_.empty(); }
  /// The most recently started work that has a text.
  std::optional<Activity> activity() const;

 signals:
  /// Work began, ended or reported progress.
  void changed();
  void failed(const QString& message);

 protected:
  void customEvent(QEvent* event) override;

 private:
  friend class Job;
  friend class JobContext;
  void spawn(Job& job, Job::Task task);
  /// From any thread: runs `action` on the GUI thread, in order.
  void enqueue(std::function<void()> action);
  void announce();

  std::vector<const Job*> running_;
  bool announcing_ = false;
  /// Qt only wakes the GUI thread. What crosses over goes under this mutex, which ThreadSanitizer can see.
  std::mutex mutex_;
  std::deque<std::function<void()>> queue_;
  std::list<std::jthread> threads_;
};

}  // namespace rotascope::ui
