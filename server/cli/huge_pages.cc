// Has large matrices backed by huge pages. Faulting one in by small pages can
// take longer than the arithmetic on it, and no cancellation can interrupt
// that.
//
// Armadillo allocates with posix_memalign(), and the linker's --wrap sends
// those calls here.

#include <sys/mman.h>
#include <unistd.h>

#include <cstddef>
#include <memory>

namespace unmix::server {

int SystemMemalign(void** memory, size_t alignment,
                   size_t bytes) asm("__real_posix_memalign");
int HugePageMemalign(void** memory, size_t alignment,
                     size_t bytes) asm("__wrap_posix_memalign");

int HugePageMemalign(void** memory, size_t alignment, size_t bytes) {
  // Four huge pages. A smaller block would leave much of its last one unused.
  constexpr size_t kLeastBytes = 8 << 20;
  const int error = SystemMemalign(memory, alignment, bytes);
  if (error != 0 || bytes < kLeastBytes) return error;
  const auto page_bytes = static_cast<size_t>(getpagesize());
  void* first_page = *memory;
  std::align(page_bytes, page_bytes, first_page, bytes);
  // Only advice, which a kernel without huge pages declines.
  madvise(first_page, bytes - bytes % page_bytes, MADV_HUGEPAGE);
  return 0;
}

}  // namespace unmix::server
