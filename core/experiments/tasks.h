#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <stop_token>
#include <vector>

#include "rotascope/support/cancellation.h"
#include "rotascope/support/parallel.h"
#include "rotascope/support/stopwatch.h"

namespace rotascope::experiments {

/// Gets an experiment's results so far, and the share of the work that is done. It is called from any of the
/// working threads, one at a time, and at most some twenty times a second.
template <class Results>
using Progress = std::function<void(const Results& so_far, double fraction)>;

/// One for each task; empty where it is not done.
template <class Outcome>
using Outcomes = std::vector<std::optional<Outcome>>;

/// Runs work(0) … work(count − 1) on all cores, and returns summarise(outcomes). After a stop, tasks that
/// were not finished count as not done.
template <class Results, class Work, class Summarise>
Results runTasks(std::size_t count, const Work& work, const Summarise& summarise,
                 const Progress<Results>& progress, const std::stop_token& stop) {
  constexpr double kReportSeconds = 0.05;
  Outcomes<decltype(work(count))> outcomes(count);
  std::mutex mutex;
  double done = 0;
  std::optional<Stopwatch> since_report;
  try {
    parallelFor(count, [&](std::size_t task) {
      throwIfStopped(stop);
      auto outcome = work(task);
      const std::scoped_lock lock(mutex);
      // Under the lock, so that nothing is added once a progress call has asked to stop.
      throwIfStopped(stop);
      outcomes[task] = std::move(outcome);
      ++done;
      if (!progress || (since_report && since_report->seconds() < kReportSeconds)) return;
      progress(summarise(outcomes), done / static_cast<double>(count));
      since_report = Stopwatch();
    });
  } catch (const Cancelled&) {
    if (!stop.stop_requested()) throw;
  }
  return summarise(outcomes);
}

}  // namespace rotascope::experiments
