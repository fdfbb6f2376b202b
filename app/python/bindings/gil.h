// Python 3.11 ends a daemon thread that asks for the GIL while the interpreter exits. It unwinds the thread's
// stack to do so, which aborts the process at the first destructor that asks. Such a thread waits here for
// the process to end instead, as Python 3.14 makes it.
#pragma once

#include <cxxabi.h>
#include <pybind11/pybind11.h>
#include <unistd.h>

namespace rotascope::python {

/// `work` may take the GIL, or run Python code.
template <typename Work>
void surviveExit(const Work& work) {
  try {
    work();
  } catch (const abi::__forced_unwind&) {
    while (true) pause();
  }
}

/// In place of pybind11's gil_scoped_release.
class GilReleased {
 public:
  GilReleased() : thread_(PyEval_SaveThread()) {}
  GilReleased(const GilReleased&) = delete;
  GilReleased& operator=(const GilReleased&) = delete;
  ~GilReleased() {
    surviveExit([this] { PyEval_RestoreThread(thread_); });
  }

 private:
  PyThreadState* thread_;
};

}  // namespace rotascope::python
