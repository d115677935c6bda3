#pragma once

#include <cstddef>

namespace capp {

/// One of `count` equal shares of a job, for a scheduler to hand out. Counts from 1.
struct Shard {
  size_t number = 1, count = 1;
  bool holds(size_t item) const { return item % count == number - 1; }
};

}  // namespace capp
