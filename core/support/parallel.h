#pragma once

#include <cstddef>
#include <functional>

namespace rotascope {

/// The threads that parallelFor() uses: the usable cores up to 8, or ROTASCOPE_THREADS.
std::size_t threadCount();

/// Runs task(0) … task(count − 1) on all cores and returns when they are done.
///
/// Tasks start in ascending order, so a task may wait for an earlier one. After an exception no further task
/// starts, and the exception is rethrown here. A nested or concurrent call runs on the calling thread alone.
void parallelFor(std::size_t count, const std::function<void(std::size_t)>& task);

}  // namespace rotascope
