#pragma once

namespace rotascope {

/// Tells glibc's allocator to keep freed memory and to back the main thread's heap with huge pages. A first
/// solve spends up to half its time in page faults without this. It affects the whole process, which then
/// holds its peak memory until it ends, so the library never calls it: it is for short-lived programs.
void tuneAllocatorForBatchWork();

}  // namespace rotascope
