#include <exception>

#include "app/python/bindings/bindings.h"
#include "rotascope/support/version.h"

namespace rotascope::python {
namespace {

void raiseException(const py::object& exception) {
  PyErr_SetObject(exception.get_type().ptr(), exception.ptr());
}

/// What is not caught here, pybind11 translates: std::bad_alloc becomes MemoryError.
void translateException(std::exception_ptr thrown) {
  const py::handle value_error(PyExc_ValueError);
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const InputError& error) {
    const py::object file = py::module_::import("os").attr("fsdecode")(py::bytes(error.file().native()));
    raiseException(
        packageClass("InputError")(textOf(error.what()), file, error.line(), textOf(error.cause())));
  } catch (const OutputError& error) {
    raiseException(packageClass("OutputError")(textOf(error.what())));
  } catch (const SolverRefusal& error) {
    raiseException(value_error(textOf(error.what())));
  } catch (const std::invalid_argument& error) {
    raiseException(value_error(textOf(error.what())));
  }
}

}  // namespace
}  // namespace rotascope::python

PYBIND11_MODULE(_core, module) {
  using namespace rotascope::python;
  py::register_local_exception_translator(translateException);
  module.attr("version") = rotascope::version();
  // Local, since another module may bind this standard type too.
  py::class_<std::stop_source>(module, "Stop", py::module_local())
      .def(py::init())
      .def("request", [](std::stop_source& stop) { stop.request_stop(); })
      .def("requested", [](const std::stop_source& stop) { return stop.stop_requested(); });
  bindInput(module);
  bindOutcome(module);
  bindFiles(module);
}
