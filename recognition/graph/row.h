#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace capp {

/// Appends one row of a graph's table; the row must have the table's width.
template <size_t Width, class... Values>
void addRow(std::vector<float>& table, const Values&... values) {
  static_assert(sizeof...(values) == Width);
  for (const float value : {static_cast<float>(values)...}) table.push_back(std::isfinite(value) ? value : 0);
}

/// A ratio on a logarithmic scale, within about -2 to 2.
inline double logRatio(double part, double whole) { return std::log(std::clamp(part / whole, 1e-4, 1e4)) / 4; }
/// 1 at no distance, a half at `scale`, 0 at infinity.
inline double nearness(double distance, double scale) { return 1 / (1 + distance / scale); }

}  // namespace capp
