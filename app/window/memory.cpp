#include "app/window/memory.h"

#include <QTimer>
#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <new>
#include <stdexcept>

#include "rotascope/support/memory.h"
#include "ui/document/jobs.h"

namespace rotascope::ui {
namespace {

/// Enough for software OpenGL to compile its shaders and draw a full screen.
constexpr std::size_t kBytesKeptForTheWindow = std::size_t{160} << 20;

/// Only large blocks are refused, so that a job can always report its failure.
bool isRefused(std::size_t bytes) {
  constexpr std::size_t kLargeBlock = std::size_t{64} << 10;
  // Asking the kernel takes microseconds.
  constexpr std::size_t kBytesBetweenChecks = std::size_t{4} << 20;
  thread_local std::size_t unchecked_bytes = 0;
  if (bytes < kLargeBlock || !JobPool::isWorking()) return false;
  unchecked_bytes += bytes;
  if (unchecked_bytes < kBytesBetweenChecks) return false;
  unchecked_bytes = 0;
  return !limitsLeaveRoomFor(bytes + kBytesKeptForTheWindow);
}

[[maybe_unused]] void* allocate(std::size_t bytes, std::size_t alignment) {
  void* memory = nullptr;
  if (isRefused(bytes) ||
      posix_memalign(&memory, std::max(alignment, sizeof memory), std::max<std::size_t>(bytes, 1)) != 0) {
    throw std::bad_alloc();
  }
  return memory;
}

}  // namespace

void keepWithinFreeMemory(JobPool& jobs) {
  // Other programs come and go, so the limit is renewed. Not during a job, whose memory may be taken but not
  // yet counted as used.
  const auto renew = [&jobs] {
    if (jobs.idle()) limitToFreeMemory(kBytesKeptForTheWindow * 3 / 2);
  };
  renew();
  // Qt would wait for ever on a thread that it cannot start.
  if (!limitsLeaveRoomFor(kBytesKeptForTheWindow))
    throw std::runtime_error("ulimit leaves too little memory for the window; rotascope-cli needs far less");
  auto* timer = new QTimer(&jobs);
  timer->callOnTimeout(renew);
  timer->start(1000);
}

}  // namespace rotascope::ui

// Sanitizers bring their own. The standard library's operator delete calls free(), which suits these.
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
void* operator new(std::size_t bytes) {
  return rotascope::ui::allocate(bytes, alignof(std::max_align_t));
}

void* operator new(std::size_t bytes, std::align_val_t alignment) {
  return rotascope::ui::allocate(bytes, static_cast<std::size_t>(alignment));
}
#endif
