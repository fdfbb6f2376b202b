#pragma once

#include <sys/resource.h>

#include <csignal>

namespace rotascope::test {

/// Has the kernel kill the calling process, with no chance to tidy up, once it writes a file beyond this
/// size.
inline void dieAfterWritingBytes(rlim_t bytes) {
  const rlimit none{0, 0};
  const rlimit size{bytes, bytes};
  setrlimit(RLIMIT_CORE, &none);
  setrlimit(RLIMIT_FSIZE, &size);
  std::signal(SIGXFSZ, SIG_DFL);
}

}  // namespace rotascope::test
