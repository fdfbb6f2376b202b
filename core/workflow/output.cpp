#include "rotascope/workflow/output.h"

#include "rotascope/io/atomic_file.h"
#include "rotascope/io/export.h"
#include "rotascope/io/replacing.h"
#include "rotascope/report/json.h"

namespace rotascope {
namespace {

bool isProject(const Output& output) {
  return output.format.empty() ? isProjectName(output.path.native()) : output.format == kProjectFormat;
}

ExportOptions exportOptions(const Output& output, const Input& input, const Report* report) {
  ExportOptions options{.format = output.format, .unedited = input.base, .keeps_poses = output.keeps_poses};
  if (report == nullptr) return options;
  const Solution& solution = report->solution;
  if (solution.robust) options.rejected_edges = solution.robust->rejected_edges;
  if (solution.poses) options.positions = solution.poses->positions;
  // Where a stop came before the check, it is not made up for.
  options.suspect_edges.emplace();
  if (solution.consistency) {
    for (const SuspectEdge& suspect : solution.consistency->suspect_edges)
      options.suspect_edges->push_back(suspect.edge);
  }
  return options;
}

}  // namespace

bool Output::isReport() const {
  return format.empty() ? contentName(path).ends_with(".json") : format == kReportFormat;
}

void checkOutput(const Output& output) {
  if (!output.isReport() && !isProject(output)) return checkExport(output.path, {output.format});
  const std::string name = contentName(output.path);
  if (output.format.empty() && output.isReport() &&
      (name.starts_with("transforms") || name.ends_with("transforms.json"))) {
    throw OutputError(
        output.path,
        "this is the name of a NeRF file, which cannot be written: give the JSON report another name");
  }
  checkWritable(output.path);
}

void checkOutput(const Output& output, const Input& input) {
  if (!output.isReport() && !isProject(output))
    return checkExportOf(output.path, input.scene(), exportOptions(output, input, nullptr));
  refuseToReplace(input.scene().input_files, output.path, isProject(output) ? kProjectFormat : "");
  checkOutput(output);
}

std::vector<std::string> saveOutput(const Output& output, const Input& input, const Report* report,
                                    const std::stop_token& stop) {
  if (isProject(output)) {
    saveProject(output.path, projectOf(input, report));
    return {};
  }
  if (output.isReport()) {
    if (report == nullptr)
      throw OutputError(output.path, "a JSON report needs a result: solve or certify the graph first");
    checkOutput(output, input);
    writeFileAtomically(output.path, toJson(input.scene(), *report));
    return {};
  }
  const ExportOptions options = exportOptions(output, input, report);
  if (report == nullptr) return exportScene(output.path, input.scene(), input.graph(), {}, options, stop);
  const Solution& solution = report->solution;
  return exportScene(output.path, input.scene(), solution.solvedGraph(input.graph()),
                     solution.world_from_camera, options, stop);
}

}  // namespace rotascope
