// What a shop adds to its costs, and what it buys in after machining.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace capp {

/// Costs that share a margin.
enum class CostGroup : uint8_t { material, machining, preparation, bench, outside };
inline constexpr std::array<const char*, 5> costGroupNames{"material", "machining", "preparation", "bench", "outside"};

struct PerCostGroup {
  std::array<double, costGroupNames.size()> values{};

  double& operator[](CostGroup group) { return values[static_cast<size_t>(group)]; }
  double operator[](CostGroup group) const { return values[static_cast<size_t>(group)]; }
};

/// A finish that is sent out, such as anodising.
struct Treatment {
  std::string key, name;
  std::vector<std::string> aliases;
  std::vector<std::string> families;  ///< of the materials that take it
  double perSquareMetre = 0, perKg = 0, lotMinimum = 0;
};

struct Selling {
  PerCostGroup margins;  ///< shares of the price
  PerCostGroup factors;  ///< fitted to past prices
  double minimumOrder = 0;
  double timeError = 0, priceError = 0;  ///< shares within which nine in ten of the shop's records lie
  std::vector<Treatment> treatments;
};

}  // namespace capp
