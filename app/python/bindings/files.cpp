#include <sstream>
#include <tuple>
#include <utility>

#include "app/python/bindings/bindings.h"
#include "rotascope/io/replacing.h"

namespace rotascope::python {
namespace {

Input loadFile(const std::string& file, const std::optional<std::string>& weights, const std::string& format,
               bool transposed, const std::string& reference, const std::string& rotations,
               const std::vector<std::string>& merge, std::optional<bool> wxyz, bool keep_focal_lengths,
               std::size_t min_shared_points, const std::stop_source& stop) {
  LoadOptions options{.format = format,
                      .transposed = transposed,
                      .min_shared_points = min_shared_points,
                      .reference = reference,
                      .rotations = rotations,
                      .merge = {merge.begin(), merge.end()},
                      .keep_focal_lengths = keep_focal_lengths};
  if (wxyz) options.quaternion_order = *wxyz ? QuaternionOrder::Wxyz : QuaternionOrder::Xyzw;
  const Weights choice =
      choiceNamed("weights", weights.value_or("unit"), {Weights::Unit, Weights::File, Weights::Precision});
  try {
    Input input = loadInput(file, Purpose::Describing, options, choice, {}, stop.get_token());
    input.has_named_weights = weights.has_value();
    return input;
  } catch (const InputError&) {
    throw;
  } catch (const std::runtime_error& lacking_weights) {
    // The file is sound, and the argument does not fit it.
    throw std::invalid_argument(lacking_weights.what());
  }
}

const Report* reportOf(const Outcome* outcome) {
  return outcome != nullptr ? &outcome->report : nullptr;
}

py::tuple saveFile(const std::string& path, const std::string& format, bool keeps_poses, const Input& input,
                   const Outcome* outcome, const std::stop_source& stop) {
  return textsOf(withoutGil([&] {
    return saveOutput({path, format, keeps_poses}, input, reportOf(outcome), stop.get_token());
  }));
}

py::bytes projectBytes(const Input& input, const Outcome* outcome) {
  return {withoutGil([&] { return encodeProject(projectOf(input, reportOf(outcome))); })};
}

/// What a pickle holds: a project, and what that lacks of the input's source and of the report.
using Pickled = std::tuple<py::bytes, py::bytes, std::string, bool>;

Pickled pickled(const Input& input, const Outcome* outcome) {
  return {projectBytes(input, outcome), py::bytes(input.source.file), input.source.format,
          outcome != nullptr && outcome->report.solved};
}

/// The outcome's report is empty where the pickle is only a graph's.
Outcome unpickled(const Pickled& state) {
  const auto& [bytes, file, format, solved] = state;
  std::istringstream stream{std::string(bytes)};
  const Source source{std::string(file), format};
  const GilReleased released;
  Project project = readProject(stream, "the pickle").project;
  project.base.input_files = {inputFileAt(source.file, InputFile::Role::Graph, source.format)};
  Report report{.source = source, .settings = project.settings, .solved = solved};
  // Taken out, or it would pass for the file's own rotations.
  report.solution = std::exchange(project.solution, std::nullopt).value_or(Solution());
  const auto input = std::make_shared<Input>(inputFrom(std::move(project), report.settings.weights, source));
  report.graph = input->graph();
  return {input, std::move(report)};
}

}  // namespace

void bindFiles(py::module_& module) {
  module.attr("fewest_shared_points") = LoadOptions::kFewestSharedPoints;
  module.def("load", &loadFile, WithoutGil());
  module.def("save", &saveFile);
  module.def("names_report", [](const std::string& path) { return Output{path}.isReport(); });
  module.def("project_bytes", &projectBytes);
  module.def("pickled", &pickled);
  module.def("unpickled", &unpickled);
}

}  // namespace rotascope::python
