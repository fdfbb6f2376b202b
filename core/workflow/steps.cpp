#include "rotascope/workflow/steps.h"

#include <algorithm>
#include <new>
#include <system_error>
#include <utility>

#include "rotascope/io/atomic_file.h"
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

Report solveInput(const Input& input, SolveSettings settings, Rotations start, const Observer& observer,
                  const std::stop_token& stop) {
  settings.weights = input.weights;
  Report report{.source = input.source, .graph = input.graph, .settings = std::move(settings)};
  if (report.settings.start == Start::Given && start.empty())
    checkFileStart(input.scene.file_rotations, report.source);
  SolveOptions options = solveOptions(input.scene, report.settings);
  if (!start.empty()) options.start_rotations = std::move(start);
  report.solution = solve(input.graph, options, observer, stop);
  return report;
}

Report judgeInput(const Input& input, Rotations world_from_camera, const std::stop_token& stop) {
  Report report{
      .source = input.source, .graph = input.graph, .settings = {.weights = input.weights}, .solved = false};
  Solution& solution = report.solution;
  solution.world_from_camera = std::move(world_from_camera);
  const Stopwatch watch;
  solution.certificate = certify(input.graph, solution.world_from_camera, stop);
  solution.seconds = watch.seconds();
  try {
    solution.consistency = checkConsistency(input.graph, edgeEvidence(input.scene), {}, stop);
  } catch (const Cancelled&) {
    report.source.warnings.emplace_back("interrupted: the data are not checked");
  } catch (const std::bad_alloc&) {
    report.source.warnings.emplace_back("out of memory: the data are not checked");
  }
  solution.check_seconds = watch.seconds() - solution.seconds;
  return report;
}

bool namesReport(const std::filesystem::path& path) {
  return contentName(path).ends_with(".json");
}

void refuseToReplace(const std::filesystem::path& input, const std::filesystem::path& output) {
  if (std::error_code absent; is_regular_file(input, absent) && equivalent(input, output, absent))
    throw OutputError(output, "this is an input, whose content would be lost");
}

std::vector<std::string> exportInput(const std::filesystem::path& path, const std::string& format,
                                     const Input& input, const Report* report, const std::stop_token& stop) {
  ExportOptions options{.format = format, .unedited = input.unedited};
  if (report == nullptr) return exportScene(path, input.scene, input.graph, {}, options, stop);
  const Solution& solution = report->solution;
  if (solution.robust) options.rejected_edges = solution.robust->rejected_edges;
  return exportScene(path, input.scene, solution.solvedGraph(input.graph), solution.world_from_camera,
                     options, stop);
}

}  // namespace rotascope
