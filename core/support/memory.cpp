#include "rotascope/support/memory.h"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdlib>
#include <initializer_list>

namespace rotascope {

void tuneAllocatorForBatchWork() {
#ifdef __GLIBC__
  // Under a limit on address space, the reservation below would take what threads and libraries need.
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY) return;
  }
  if (mallopt(M_MMAP_MAX, 0) == 0 || mallopt(M_TRIM_THRESHOLD, -1) == 0) return;
  // The heap grows once, by address space only, so that the advice covers all that will be handed out.
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const std::size_t bytes = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) / 4 * page;
  if (void* reserved = std::aligned_alloc(page, bytes)) {
    madvise(reserved, bytes, MADV_HUGEPAGE);
    std::free(reserved);
  }
#endif
}

}  // namespace rotascope
