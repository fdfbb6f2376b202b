#include "ui/document/jobs.h"

#include <QCoreApplication>
#include <QEvent>
#include <new>
#include <system_error>

namespace rotascope::ui {

namespace {

thread_local bool working = false;

/// "Reading a.g2o…" gives "Reading a.g2o needs more memory than is free."
QString outOfMemoryText(const QString& activity) {
  return (activity.isEmpty() ? "Showing this" : activity.chopped(activity.endsWith("…") ? 1 : 0)) +
         " needs more memory than is free.";
}

}  // namespace

void JobContext::post(std::function<void()> action) const {
  // Stops are requested on the GUI thread, so this test cannot race with the delivery.
  pool_.enqueue([stop = stop_, action = std::move(action)] {
    if (!stop.stop_requested()) action();
  });
}

void JobContext::report(const QString& text, std::optional<double> fraction) const {
  post([pool = &pool_, job = &job_, text, fraction] {
    job->activity_ = {text.isEmpty() ? job->activity_.text : text, fraction};
    pool->announce();
  });
}

void Job::cancel() {
  waiting_ = {};
  if (!std::exchange(running_, false)) return;
  stop_.request_stop();
  std::erase(pool_.running_, this);
  pool_.announce();
}

void Job::launch(const QString& activity, Task task) {
  cancel();
  stop_ = {};
  running_ = true;
  activity_ = {activity};
  pool_.running_.push_back(this);
  pool_.announce();
  pool_.spawn(*this, std::move(task));
}

void Job::finish(const std::function<void()>& delivery) {
  Task next = std::move(waiting_);
  cancel();
  if (next) launch({}, std::move(next));
  delivery();
}

void Job::fail(const QString& message) const {
  if (failed_) {
    failed_(message);
  } else {
    emit pool_.failed(message);
  }
}

bool JobPool::isWorking() {
  return working;
}

std::optional<Activity> JobPool::activity() const {
  for (auto job = running_.rbegin(); job != running_.rend(); ++job) {
    if (!(*job)->activity_.text.isEmpty()) return (*job)->activity_;
  }
  return {};
}

void JobPool::spawn(Job& job, Job::Task task) {
  const JobContext context(*this, job, job.stop_.get_token());
  const auto failure = [&job](const QString& message) { return [&job, message] { job.fail(message); }; };
  const auto conclude = [context, &job](std::function<void()> delivery) {
    context.post([&job, delivery = std::move(delivery)] { job.finish(delivery); });
  };
  const auto thread = threads_.emplace(threads_.end());
  try {
    *thread =
        std::jthread([this, thread, context, failure, conclude,
                      out_of_memory = outOfMemoryText(job.activity_.text), task = std::move(task)]() mutable {
          working = true;
          try {
            conclude(task(context));
          } catch (const std::bad_alloc&) {
            conclude(failure(out_of_memory));
          } catch (const std::exception& error) {
            conclude(failure(QString::fromUtf8(error.what())));
          }
          // What the task holds may be large. Freeing it here keeps the join from stalling the GUI thread.
          task = {};
          enqueue([this, thread] { threads_.erase(thread); });
        });
  } catch (const std::system_error&) {
    threads_.erase(thread);
    conclude(failure("The system has no room for another thread."));
  }
}

void JobPool::enqueue(std::function<void()> action) {
  const std::scoped_lock lock(mutex_);
  queue_.push_back(std::move(action));
  QCoreApplication::postEvent(this, new QEvent(QEvent::User));
}

void JobPool::customEvent(QEvent* /*event*/) {
  std::unique_lock lock(mutex_);
  const std::function<void()> action = std::move(queue_.front());
  queue_.pop_front();
  lock.unlock();
  try {
    action();
  } catch (const std::bad_alloc&) {
    // Taking a result in can need memory too, and must not end the program.
    emit failed(outOfMemoryText({}));
  }
}

void JobPool::announce() {
  // Later and once: a Job may be ending because its owner is half destroyed.
  if (std::exchange(announcing_, true)) return;
  enqueue([this] {
    announcing_ = false;
    emit changed();
  });
}

}  // namespace rotascope::ui
