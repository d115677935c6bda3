#include "cli/heap.h"

#include <malloc.h>
#include <sys/mman.h>

#include <cstdlib>
#include <memory>
#include <vector>

namespace capp {

void tuneHeapForOneCommand() {
  constexpr int keptBytes = 256 << 20, growthBytes = 8 << 20, largestHeapBlock = 32 << 20;
  mallopt(M_TRIM_THRESHOLD, keptBytes);
  mallopt(M_MMAP_THRESHOLD, largestHeapBlock);
  mallopt(M_TOP_PAD, growthBytes);
}

void askForHugePages() {
  // The advice stays with the heap's addresses when the blocks are freed.
  constexpr size_t pageBytes = 4096, blockBytes = 24 << 20, blockCount = 8;
  std::vector<std::unique_ptr<void, decltype(&std::free)>> blocks;
  blocks.reserve(blockCount);
  for (size_t block = 0; block < blockCount; block++)
    if (void* start = blocks.emplace_back(std::aligned_alloc(pageBytes, blockBytes), &std::free).get())
      madvise(start, blockBytes, MADV_HUGEPAGE);
}

}  // namespace capp
