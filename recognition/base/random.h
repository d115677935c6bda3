// A seeded source of chance that gives the same numbers with every standard library.
#pragma once

#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <utility>
#include <vector>

namespace capp {

class Random {
 public:
  explicit Random(uint64_t seed, uint64_t stream = 0) : state_(seed) {
    state_ = bits() ^ (stream * 0xD1342543DE82EF95ULL);
  }

  uint64_t bits() {  // SplitMix64
    uint64_t mixed = state_ += 0x9E3779B97F4A7C15ULL;
    mixed = (mixed ^ (mixed >> 30U)) * 0xBF58476D1CE4E5B9ULL;
    mixed = (mixed ^ (mixed >> 27U)) * 0x94D049BB133111EBULL;
    return mixed ^ (mixed >> 31U);
  }
  double between(double low, double high) { return low + (high - low) * static_cast<double>(bits() >> 11U) * 0x1p-53; }
  /// Even on a logarithmic scale: small values are as common as large ones.
  double spread(double low, double high) { return std::exp(between(std::log(low), std::log(high))); }
  size_t below(size_t count) { return bits() % count; }
  int whole(int least, int most) { return least + static_cast<int>(below(static_cast<size_t>(most - least) + 1)); }
  bool chance(double probability) { return between(0, 1) < probability; }
  template <class Value>
  Value oneOf(std::initializer_list<Value> values) {
    return values.begin()[below(values.size())];
  }
  template <class Value>
  const Value& oneOf(const std::vector<Value>& values) {
    return values[below(values.size())];
  }
  template <class Value>
  void shuffle(std::vector<Value>& values) {
    for (size_t left = values.size(); left > 1; left--) std::swap(values[left - 1], values[below(left)]);
  }

 private:
  uint64_t state_;
};

}  // namespace capp
