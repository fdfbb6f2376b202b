// The parts of rotascope._core. The package's Python source checks the arguments and documents the calls.
#pragma once

#include <initializer_list>
#include <memory>
#include <string>

#include "app/python/bindings/conversions.h"
#include "app/python/bindings/gil.h"
#include "rotascope/workflow/output.h"
#include "rotascope/workflow/steps.h"

namespace rotascope::python {

/// Never changed once Python has it, so any thread may read it without the GIL.
using SharedInput = std::shared_ptr<Input>;

/// A report with the input that it is on.
struct Outcome {
  SharedInput input;
  Report report;
};

using WithoutGil = py::call_guard<GilReleased>;

template <typename Work>
auto withoutGil(const Work& work) {
  const GilReleased released;
  return work();
}

/// The choice whose nameOf() is `name`. Throws std::invalid_argument, listing the names.
template <typename Enum>
Enum choiceNamed(std::string_view option, std::string_view name, std::initializer_list<Enum> choices) {
  std::string names;
  for (const Enum choice : choices) {
    if (nameOf(choice) == name) return choice;
    names.append(names.empty() ? "" : ", ").append(nameOf(choice));
  }
  throw std::invalid_argument(std::string(option) + " is \"" + std::string(name) + "\", and must be one of " +
                              names);
}

void bindInput(py::module_& module);
void bindOutcome(py::module_& module);
void bindFiles(py::module_& module);

// The package's records.
py::object consistencyRecord(const CameraGraph& graph, const Consistency& consistency);
/// Of one component, which has these cameras of the graph.
py::object boundsRecord(const CameraGraph& graph, std::span<const CameraIndex> cameras,
                        const Connectivity& connectivity);
py::tuple findingRecords(const CameraGraph& graph, std::span<const Finding> findings);

}  // namespace rotascope::python
