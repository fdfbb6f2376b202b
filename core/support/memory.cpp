#include "rotascope/support/memory.h"

#include <fcntl.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>
#include <memory>
#include <string>

#include "rotascope/support/parallel.h"

namespace rotascope {

namespace {

/// What tuneAllocatorForBatchWork() has set aside for the heap.
char* heap_begin = nullptr;
std::size_t heap_bytes = 0;

rlimit limitOf(decltype(RLIMIT_AS) resource) {
  rlimit limit{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(resource, &limit);
  return limit;
}

/// What counts against the two limits.
struct Held {
  std::uint64_t address_bytes = 0;
  std::uint64_t data_bytes = 0;
};

std::optional<Held> heldNow() {
  std::array<char, 256> text{};
  const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  if (file < 0) return std::nullopt;
  const ssize_t length = read(file, text.data(), text.size() - 1);
  close(file);
  if (length <= 0) return std::nullopt;
  std::array<std::uint64_t, 6> bytes{};
  char* next = text.data();
  for (std::uint64_t& figure : bytes) figure = std::strtoull(next, &next, 10) * sysconf(_SC_PAGESIZE);
  return Held{bytes.front(), bytes.back()};
}

/// What follows `key` on the first line that begins with it.
std::optional<std::string> textAfter(const std::filesystem::path& path, std::string_view key) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with(key)) return line.substr(key.size());
  }
  return std::nullopt;
}

/// Empty also for "max", which stands for no limit.
std::optional<std::uint64_t> bytesAfter(const std::filesystem::path& path, std::string_view key = "") {
  const std::string text = textAfter(path, key).value_or("");
  char* end = nullptr;
  const std::uint64_t number = std::strtoull(text.c_str(), &end, 10);
  if (end == text.c_str()) return std::nullopt;
  return text.ends_with("kB") ? 1024 * number : number;
}

constexpr std::uint64_t kUnlimited = UINT64_MAX;

/// What a limit leaves. kUnlimited where there is none.
std::uint64_t roomUnder(std::optional<std::uint64_t> limit, std::uint64_t used) {
  return limit ? *limit - std::min(used, *limit) : kUnlimited;
}

std::uint64_t statOf(const std::filesystem::path& group, std::string_view key) {
  return bytesAfter(group / "memory.stat", key).value_or(0);
}

// What a control group leaves, of each version. Cached files give way, but shared memory and tmpfs do not.

std::uint64_t roomInGroupV1(const std::filesystem::path& group, std::uint64_t free_swap) {
  const std::uint64_t held = statOf(group, "total_rss ") + statOf(group, "total_shmem ");
  const std::uint64_t memory = roomUnder(bytesAfter(group / "memory.limit_in_bytes"), held);
  // The second limit is on memory and swap together.
  return std::min(
      memory == kUnlimited ? memory : memory + free_swap,
      roomUnder(bytesAfter(group / "memory.memsw.limit_in_bytes"), held + statOf(group, "total_swap ")));
}

std::uint64_t roomInGroupV2(const std::filesystem::path& group, std::uint64_t free_swap) {
  const std::uint64_t held = statOf(group, "anon ") + statOf(group, "shmem ");
  // Above memory.high a process is not killed, but slowed until it all but stands.
  const std::uint64_t memory = std::min(roomUnder(bytesAfter(group / "memory.max"), held),
                                        roomUnder(bytesAfter(group / "memory.high"), held));
  const std::uint64_t swap =
      roomUnder(bytesAfter(group / "memory.swap.max"), bytesAfter(group / "memory.swap.current").value_or(0));
  return memory == kUnlimited ? memory : memory + std::min(free_swap, swap);
}

struct GroupVersion {
  const char* mount;
  /// In /proc/self/cgroup, before the group's path.
  const char* mark;
  std::uint64_t (*room)(const std::filesystem::path& group, std::uint64_t free_swap);
};

constexpr std::array kGroupVersions{GroupVersion{"sys/fs/cgroup", "0::", roomInGroupV2},
                                    GroupVersion{"sys/fs/cgroup/memory", ":memory:", roomInGroupV1}};

std::filesystem::path ownGroup(const std::filesystem::path& root, std::string_view mark) {
  std::ifstream file(root / "proc/self/cgroup");
  for (std::string line; std::getline(file, line);) {
    if (const std::size_t at = line.find(mark); at != std::string::npos) return line.substr(at + mark.size());
  }
  return "/";
}

/// A tenth is left for page tables, code, and pages that are held but not yet touched.
std::uint64_t usablePartOf(std::uint64_t free_bytes) {
  return free_bytes / 10 * 9;
}

}  // namespace

std::optional<std::uint64_t> freeMemoryBytes(const std::filesystem::path& root) {
  const std::optional<std::uint64_t> available = bytesAfter(root / "proc/meminfo", "MemAvailable:");
  if (!available) return std::nullopt;
  const std::uint64_t swap = bytesAfter(root / "proc/meminfo", "SwapFree:").value_or(0);
  std::uint64_t least = *available + swap;
  for (const GroupVersion& version : kGroupVersions) {
    std::filesystem::path group = root / version.mount;
    // From the top down: the path's first part is "/".
    for (const std::filesystem::path& part : ownGroup(root, version.mark)) {
      group /= part.relative_path();
      least = std::min(least, version.room(group, swap));
    }
  }
  return least;
}

void limitToFreeMemory() {
  spareLimitedAddressSpace();
  const std::optional<Held> held = heldNow();
  const std::optional<std::uint64_t> free_bytes = freeMemoryBytes();
  if (limitOf(RLIMIT_DATA).rlim_cur != RLIM_INFINITY || !held || !free_bytes) return;
  const rlimit limit{held->data_bytes + usablePartOf(*free_bytes), RLIM_INFINITY};
  setrlimit(RLIMIT_DATA, &limit);
}

void spareLimitedAddressSpace() {
#ifdef __GLIBC__
  if (limitOf(RLIMIT_AS).rlim_cur != RLIM_INFINITY) mallopt(M_ARENA_MAX, 1);
#endif
}

bool freeMemoryHolds(std::uint64_t bytes, const std::filesystem::path& root) {
  const std::optional<std::uint64_t> free_bytes = freeMemoryBytes(root);
  return !free_bytes || bytes <= usablePartOf(*free_bytes);
}

bool limitsLeaveRoomFor(std::uint64_t bytes) {
  const std::optional<Held> held = heldNow();
  return !held || (held->address_bytes + bytes <= limitOf(RLIMIT_AS).rlim_cur &&
                   held->data_bytes + bytes <= limitOf(RLIMIT_DATA).rlim_cur);
}

void preferHugePages(void* memory, std::size_t bytes) {
  constexpr std::size_t kHugePage = 2 << 20;
  if (std::align(kHugePage, kHugePage, memory, bytes) != nullptr)
    madvise(memory, bytes - bytes % kHugePage, MADV_HUGEPAGE);
}

void tuneAllocatorForBatchWork() {
#ifdef __GLIBC__
  // Under a limit on address space, the reservation below would take what threads and libraries need.
  if (limitOf(RLIMIT_AS).rlim_cur != RLIM_INFINITY) return;
  if (mallopt(M_MMAP_MAX, 0) == 0 || mallopt(M_TRIM_THRESHOLD, -1) == 0) return;
  // The heap grows once, by address space only, so that the advice covers all that will be handed out.
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const std::size_t bytes =
      std::min<std::size_t>(sysconf(_SC_PHYS_PAGES), limitOf(RLIMIT_DATA).rlim_cur / page) / 4 * page;
  if (void* reserved = std::aligned_alloc(page, bytes)) {
    preferHugePages(reserved, bytes);
    heap_begin = static_cast<char*>(reserved);
    heap_bytes = bytes;
    std::free(reserved);
  }
#endif
}

std::jthread touchHeapAheadOf(const std::filesystem::path& file) {
  constexpr std::size_t kHugePage = 2 << 20;
  std::error_code unknown;
  const std::size_t file_bytes = std::filesystem::file_size(file, unknown);
  // A smaller file is read before the thread has begun.
  if (unknown || file_bytes < kHugePage / 2 || threadCount() == 1) return {};
  // What a g2o file takes. With more to do, the faults matter less than the memory that a wrong guess would
  // waste.
  const std::size_t pages =
      std::min({file_bytes / 5 * 11 + 6 * kHugePage, 64 * kHugePage, heap_bytes / 2}) / kHugePage;
  try {
    return std::jthread([pages](const std::stop_token& stop) {
      // From the far end, so as not to wait for the same pages as the reader.
      for (std::size_t page = pages; page > 0 && !stop.stop_requested(); --page)
        madvise(heap_begin + page * kHugePage - reinterpret_cast<std::uintptr_t>(heap_begin) % kHugePage,
                kHugePage, MADV_POPULATE_WRITE);
    });
  } catch (const std::system_error&) {
    return {};
  }
}
}  // namespace rotascope
