#pragma once

#include <algorithm>
#include <atomic>
#include <future>
#include <thread>
#include <vector>

namespace capp {

inline size_t threadCount() {
  constexpr size_t mostThreads = 8;
  static const size_t count = std::clamp<size_t>(std::thread::hardware_concurrency(), 1, mostThreads);
  return count;
}

/// Calls `work(index)` once for each index, on all cores. An exception comes out here.
template <class Work>
void inParallel(size_t count, const Work& work) {
  std::atomic<size_t> next = 0;
  const auto drain = [&] {
    for (size_t index = next++; index < count; index = next++) work(index);
  };
  std::vector<std::future<void>> helpers;
  for (size_t thread = 1; thread < std::min(count, threadCount()); thread++)
    helpers.push_back(std::async(std::launch::async, drain));
  drain();
  for (std::future<void>& helper : helpers) helper.get();
}

}  // namespace capp
