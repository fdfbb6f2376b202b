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
#include <string>

namespace rotascope {

namespace {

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

/// The files of one version of control groups.
struct GroupFiles {
  const char* mount;
  /// In /proc/self/cgroup, before the group's path.
  const char* mark;
  const char* limit;
  /// Empty where there is none. That names the group's folder, which reads as no limit.
  const char* swap_limit;
  /// In memory.stat. Cached files are left out, since they give way.
  const char* held;
};

constexpr std::array kGroupFiles{
    GroupFiles{"sys/fs/cgroup", "0::", "memory.max", "memory.swap.max", "anon "},
    GroupFiles{"sys/fs/cgroup/memory", ":memory:", "memory.limit_in_bytes", "", "total_rss "}};

std::filesystem::path ownGroup(const std::filesystem::path& root, std::string_view mark) {
  std::ifstream file(root / "proc/self/cgroup");
  for (std::string line; std::getline(file, line);) {
    if (const std::size_t at = line.find(mark); at != std::string::npos) return line.substr(at + mark.size());
  }
  return "/";
}

}  // namespace

std::optional<std::uint64_t> freeMemoryBytes(const std::filesystem::path& root) {
  const std::optional<std::uint64_t> available = bytesAfter(root / "proc/meminfo", "MemAvailable:");
  if (!available) return std::nullopt;
  const std::uint64_t swap = bytesAfter(root / "proc/meminfo", "SwapFree:").value_or(0);
  std::uint64_t least = *available + swap;
  for (const GroupFiles& files : kGroupFiles) {
    std::filesystem::path group = root / files.mount;
    // From the top down: the path's first part is "/".
    for (const std::filesystem::path& part : ownGroup(root, files.mark)) {
      group /= part.relative_path();
      const std::optional<std::uint64_t> limit = bytesAfter(group / files.limit);
      if (!limit) continue;
      const std::uint64_t held = std::min(bytesAfter(group / "memory.stat", files.held).value_or(0), *limit);
      least = std::min(least,
                       *limit - held + std::min(swap, bytesAfter(group / files.swap_limit).value_or(swap)));
    }
  }
  return least;
}

void limitToFreeMemory(std::uint64_t least_room_bytes) {
#ifdef __GLIBC__
  // Each thread's own heap would take 64 MB of a limited address space, used or not.
  if (limitOf(RLIMIT_AS).rlim_cur != RLIM_INFINITY) mallopt(M_ARENA_MAX, 1);
#endif
  static const bool set_by_user = limitOf(RLIMIT_DATA).rlim_cur != RLIM_INFINITY;
  const std::optional<Held> held = heldNow();
  const std::optional<std::uint64_t> room = freeMemoryBytes();
  if (set_by_user || !held || !room) return;
  // A tenth is left for page tables, code, and pages that are held but not yet touched.
  const rlimit limit{held->data_bytes + std::max(*room / 10 * 9, least_room_bytes), RLIM_INFINITY};
  setrlimit(RLIMIT_DATA, &limit);
}

bool limitsLeaveRoomFor(std::uint64_t bytes) {
  const std::optional<Held> held = heldNow();
  return !held || (held->address_bytes + bytes <= limitOf(RLIMIT_AS).rlim_cur &&
                   held->data_bytes + bytes <= limitOf(RLIMIT_DATA).rlim_cur);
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
    madvise(reserved, bytes, MADV_HUGEPAGE);
    std::free(reserved);
  }
#endif
}

}  // namespace rotascope
