#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <thread>

namespace rotascope {

// Those that change the whole process are for the programs to call, never for the library.

/// Linux grants more memory than it has, and kills the process that uses it. This limits the process to what
/// it holds and what is free now, so that asking for more throws std::bad_alloc. A limit that the user set
/// with `ulimit -d` stays. Not for a program that draws: the limit counts what a graphics driver only maps.
void limitToFreeMemory();

/// Under `ulimit -v`, makes all threads share one heap. Each one's own would take 64 MB of that space.
void spareLimitedAddressSpace();

/// Whether so many bytes more could be used now without the kernel ending a process for it. What is mapped
/// but not used does not count.
bool freeMemoryHolds(std::uint64_t bytes, const std::filesystem::path& root = "/");

/// Whether the process could take so many bytes more within its limits. Allocates nothing itself.
bool limitsLeaveRoomFor(std::uint64_t bytes);

/// The bytes that are free for this process, swap included: the least that the machine and its control groups
/// allow. Empty where the system does not say. `root` holds proc/ and sys/.
std::optional<std::uint64_t> freeMemoryBytes(const std::filesystem::path& root = "/");

/// Asks for huge pages behind memory that is about to be filled, which spares most of its page faults. It
/// affects only these bytes.
void preferHugePages(void* memory, std::size_t bytes);

/// Tells glibc's allocator to keep freed memory and to back the main thread's heap with huge pages. A first
/// solve spends up to half its time in page faults without this. The process then holds its peak memory until
/// it ends.
void tuneAllocatorForBatchWork();

/// After that call, touches on another core the heap that reading and solving this file will need, until the
/// thread is destroyed. The page faults of a first solve, which can take four times as long as its work, then
/// overlap with the reading.
std::jthread touchHeapAheadOf(const std::filesystem::path& file);
}  // namespace rotascope
