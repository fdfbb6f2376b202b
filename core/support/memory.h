#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

namespace rotascope {

// Those that set something affect the whole process, so only the programs call them, never the library.

/// Linux grants more memory than it has, and kills the process that uses it. This limits the process to what
/// it holds and what is free now, so that asking for more throws std::bad_alloc. However little is free,
/// `least_room_bytes` more are allowed. A limit that the user set with `ulimit -d` stays.
void limitToFreeMemory(std::uint64_t least_room_bytes = 0);

/// Whether the process could take so many bytes more within its limits. Allocates nothing itself.
bool limitsLeaveRoomFor(std::uint64_t bytes);

/// The bytes that are free for this process, swap included: the least that the machine and its control groups
/// allow. Empty where the system does not say. `root` holds proc/ and sys/.
std::optional<std::uint64_t> freeMemoryBytes(const std::filesystem::path& root = "/");

/// Tells glibc's allocator to keep freed memory and to back the main thread's heap with huge pages. A first
/// solve spends up to half its time in page faults without this. The process then holds its peak memory until
/// it ends.
void tuneAllocatorForBatchWork();

}  // namespace rotascope
