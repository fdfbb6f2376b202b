#include "rotascope/workflow/steps.h"

#include <algorithm>
#include <new>
#include <utility>

#include "rotascope/scene/wording.h"
#include "rotascope/support/cancellation.h"
#include "rotascope/support/stopwatch.h"

namespace rotascope {
namespace {

void checkFileStart(const PartialRotations& given, Source& source) {
  const std::size_t missing = std::count(given.begin(), given.end(), std::nullopt);
  if (missing == given.size()) throw InputError(source.file, "there are no rotations to start from");
  if (missing == 0) return;
  source.warnings.push_back("no starting rotation for " + countText(missing, "camera") +
                            ": chained from the neighbours instead");
}

}  // namespace

Report solveInput(const Input& input, SolveSettings settings, Rotations start, const SolveWatchers& watchers,
                  const std::stop_token& stop) {
  Report report = reportOn(input, std::move(settings), {});
  if (report.settings.start == Start::Given && start.empty())
    checkFileStart(input.scene().file_rotations, report.source);
  SolveOptions options = solveOptions(input.scene(), report.settings);
  if (!start.empty()) {
    options.start = Start::Given;
    options.start_rotations = std::move(start);
  }
  options.on_data_checked = watchers.on_data_checked;
  report.solution = solve(input.graph(), options, watchers.on_step, stop);
  return report;
}

Report judgeInput(const Input& input, Rotations world_from_camera, const std::stop_token& stop) {
  Report report = reportOn(input, {}, {std::move(world_from_camera)});
  report.solved = false;
  Solution& solution = report.solution;
  const Stopwatch watch;
  solution.certificate = certify(input.graph(), solution.world_from_camera, stop);
  solution.seconds = watch.seconds();
  try {
    solution.consistency = checkConsistency(input.graph(), edgeEvidence(input.scene()), {}, stop);
  } catch (const Cancelled&) {
    report.source.warnings.emplace_back("interrupted: the data are not checked");
  } catch (const std::bad_alloc&) {
    report.source.warnings.emplace_back("out of memory: the data are not checked");
  }
  solution.check_seconds = watch.seconds() - solution.seconds;
  return report;
}

Report reportOn(const Input& input, SolveSettings settings, Solution solution) {
  settings.weights = input.weights;
  return {.source = input.source,
          .graph = input.graph(),
          .settings = std::move(settings),
          .solution = std::move(solution)};
}

}  // namespace rotascope
