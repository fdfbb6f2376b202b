#include "rotascope/experiments/methods.h"

#include <ctime>

#include "rotascope/support/cancellation.h"

namespace rotascope::experiments {
namespace {

double threadSeconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

}  // namespace

std::string_view nameOf(Method method) {
  switch (method) {
    case Method::Lm:
      return "lm";
    case Method::Bcd:
      return "bcd";
    case Method::Auto:
      return "auto";
    case Method::Csdp:
      return "csdp";
  }
  return {};
}

Attempt attempt(Method method, const CameraGraph& graph, SolveOptions options, const std::stop_token& stop) {
  if (method == Method::Csdp) return attemptCsdp(graph, options.time_limit_seconds, stop);
  options.solver = nameOf(method);
  options.check_data = false;
  try {
    const double began = threadSeconds();
    const Solution solution = solve(graph, options, {}, stop);
    Attempt result{solution.certificate.cost, threadSeconds() - began, solution.certificate};
    throwIfStopped(stop);
    if (solution.ending == Ending::TimeLimit) result.failure = "out of time";
    return result;
  } catch (const SolverRefusal&) {
    return {.failure = "too large"};
  }
}

}  // namespace rotascope::experiments
