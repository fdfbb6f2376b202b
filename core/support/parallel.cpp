#include "rotascope/support/parallel.h"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <atomic>
#include <charconv>
#include <condition_variable>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <memory>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace rotascope {
namespace {

/// The tasks of one parallelFor() call.
class Batch {
 public:
  Batch(std::size_t count, const std::function<void(std::size_t)>& task) : count_(count), task_(task) {}

  void work() {
    for (std::size_t index = next_++; index < count_; index = next_++) {
      try {
        task_(index);
      } catch (...) {
        next_ = count_;
        if (!failed_.exchange(true)) failure_ = std::current_exception();
      }
    }
  }

  void rethrowFailure() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  std::size_t count_;
  const std::function<void(std::size_t)>& task_;
  std::atomic<std::size_t> next_ = 0;
  std::atomic<bool> failed_ = false;
  std::exception_ptr failure_;
};

/// Threads that outlive a batch, since many batches last less than it takes to start one.
class WorkerPool {
 public:
  WorkerPool() {
    try {
      for (std::size_t i = 1; i < threadCount(); ++i) {
        workers_.emplace_back([this](const std::stop_token& stop) { serve(stop); });
      }
    } catch (const std::system_error&) {
      // The system allows no more threads. The caller does the work that they would have done.
    }
  }

  void run(Batch& batch) {
    if (busy_.exchange(true)) {
      batch.work();
      return;
    }
    {
      const std::scoped_lock lock(mutex_);
      batch_ = &batch;
      ++generation_;
    }
    posted_.notify_all();
    batch.work();
    {
      std::unique_lock lock(mutex_);
      batch_ = nullptr;
      finished_.wait(lock, [this] { return working_ == 0; });
    }
    busy_ = false;
  }

 private:
  void serve(const std::stop_token& stop) {
    std::size_t served = 0;
    std::unique_lock lock(mutex_);
    while (posted_.wait(lock, stop, [&] { return batch_ != nullptr && generation_ != served; })) {
      served = generation_;
      Batch& batch = *batch_;
      ++working_;
      lock.unlock();
      batch.work();
      lock.lock();
      if (--working_ == 0) finished_.notify_one();
    }
  }

  std::atomic<bool> busy_ = false;
  std::mutex mutex_;
  std::condition_variable_any posted_;
  std::condition_variable finished_;
  Batch* batch_ = nullptr;
  std::size_t generation_ = 0;
  std::size_t working_ = 0;
  std::vector<std::jthread> workers_;  // last, so that they are joined before the rest is destroyed
};

/// The pool of this process. A child of fork(), such as Python's multiprocessing makes, inherits its parent's
/// pool without the threads: using that one would wait for them forever. No pool is destroyed, since a daemon
/// thread may still be using it at exit.
class ProcessPool {
 public:
  static WorkerPool& get() {
    static const ProcessPool owner;
    WorkerPool* pool = current;
    if (pool != nullptr) return *pool;
    auto fresh = std::make_unique<WorkerPool>();
    return current.compare_exchange_strong(pool, fresh.get()) ? *fresh.release() : *pool;
  }

  ProcessPool(const ProcessPool&) = delete;
  ProcessPool& operator=(const ProcessPool&) = delete;

 private:
  ProcessPool() {
    pthread_atfork(nullptr, nullptr, [] { current = nullptr; });
  }

  static inline std::atomic<WorkerPool*> current = nullptr;
};

std::size_t chooseThreadCount() {
  if (const char* text = std::getenv("ROTASCOPE_THREADS")) {
    std::size_t asked = 0;
    std::from_chars(text, text + std::strlen(text), asked);
    if (asked > 0) return std::min<std::size_t>(asked, 256);
  }
  cpu_set_t usable;
  if (sched_getaffinity(0, sizeof usable, &usable) != 0) return 1;
  return std::clamp(CPU_COUNT(&usable), 1, 8);
}

}  // namespace

std::size_t threadCount() {
  static const std::size_t count = chooseThreadCount();
  return count;
}

void parallelFor(std::size_t count, const std::function<void(std::size_t)>& task) {
  if (count <= 1) {
    if (count == 1) task(0);
    return;
  }
  Batch batch(count, task);
  ProcessPool::get().run(batch);
  batch.rethrowFailure();
}

}  // namespace rotascope
