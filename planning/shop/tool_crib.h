// The tools that a plan may use: the shop's own first, then those that the shop file says can be had.
#pragma once

#include "planning/shop/shop.h"

namespace capp {

/// How far a cutter's corner radius may be from a blend's, in mm.
inline constexpr double cornerRadiusMatch = 0.03;

class ToolCrib {
 public:
  explicit ToolCrib(const Shop& shop);

  /// Own tools first; then from the widest down, and at each width from the shortest up.
  const std::vector<Tool>& ofType(ToolType type) const { return byType_[static_cast<size_t>(type)]; }
  /// The bull-nose mills for a blend, in the same order.
  const std::vector<Tool>& bullNoses(double blendRadius) const;
  /// The drill nearest to `wanted` within `range` that reaches.
  std::optional<Tool> drill(double wanted, const Interval& range, double reach) const;
  /// A tool that is ordered to size, such as a reamer or tap, unless the shop owns one.
  Tool sized(ToolType type, double diameter, double reach, const std::string& label = {}) const;
  double holderRadius(double toolDiameter) const { return toolDiameter / 2 + shop_.tools.holderWall; }

 private:
  struct DrillSize {
    double diameter;
    std::string label;
  };
  void addMills(ToolType type, const Sizes& diameters, const Sizes& reaches, double angle = 180);
  void addDrillSeries(std::string_view series);

  const Shop& shop_;
  std::array<std::vector<Tool>, static_cast<size_t>(ToolType::none)> byType_;
  std::vector<DrillSize> drills_;
  mutable std::map<long, std::vector<Tool>> bullNoses_;  ///< by hundredths of radius
};

}  // namespace capp
