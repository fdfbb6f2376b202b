#include "app/window/memory.h"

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
  // Asking for the user's limits takes microseconds, and for the free memory a fraction of a millisecond.
  constexpr std::size_t kBytesBetweenLimitChecks = std::size_t{4} << 20;
  constexpr std::size_t kBytesBetweenFreeChecks = std::size_t{16} << 20;
  // For what a few jobs take between their checks.
  constexpr std::size_t kBytesLeftFree = 4 * kBytesBetweenFreeChecks;
  thread_local std::size_t since_limit_check = 0;
  thread_local std::size_t since_free_check = 0;
  if (bytes < kLargeBlock || !JobPool::isWorking()) return false;
  const auto is_due = [bytes](std::size_t& since, std::size_t interval) {
    since = since + bytes < interval ? since + bytes : 0;
    return since == 0;
  };
  return (is_due(since_limit_check, kBytesBetweenLimitChecks) &&
          !limitsLeaveRoomFor(bytes + kBytesKeptForTheWindow)) ||
         (is_due(since_free_check, kBytesBetweenFreeChecks) && !freeMemoryHolds(bytes + kBytesLeftFree));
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

void prepareForMemoryLimits() {
  spareLimitedAddressSpace();
  // Qt would wait for ever on a thread that it cannot start.
  if (!limitsLeaveRoomFor(kBytesKeptForTheWindow))
    throw std::runtime_error("ulimit leaves too little memory for the window; rotascope-cli needs far less");
}

// Eigen calls malloc() itself. The linker's --wrap sends the calls of this program's own code here, and not
// those of its libraries.
void* plainMalloc(std::size_t bytes) asm("__real_malloc");
void* checkedMalloc(std::size_t bytes) asm("__wrap_malloc");

void* checkedMalloc(std::size_t bytes) {
  return isRefused(bytes) ? nullptr : plainMalloc(bytes);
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
