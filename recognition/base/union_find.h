#pragma once

#include <cstddef>
#include <numeric>
#include <vector>

namespace capp {

class UnionFind {
 public:
  explicit UnionFind(size_t count) : parent_(count) { std::iota(parent_.begin(), parent_.end(), size_t{0}); }

  size_t root(size_t item) {
    while (parent_[item] != item) item = parent_[item] = parent_[parent_[item]];
    return item;
  }
  void join(size_t a, size_t b) {
    const size_t rootA = root(a), rootB = root(b);
    parent_[std::max(rootA, rootB)] = std::min(rootA, rootB);
  }
  /// The sets, each in rising order, ordered by their first item.
  std::vector<std::vector<size_t>> sets() {
    std::vector<std::vector<size_t>> byRoot(parent_.size());
    for (size_t item = 0; item < parent_.size(); item++) byRoot[root(item)].push_back(item);
    std::erase_if(byRoot, [](const auto& set) { return set.empty(); });
    return byRoot;
  }

 private:
  std::vector<size_t> parent_;
};

}  // namespace capp
