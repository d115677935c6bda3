#include "planning/shop/tool_crib.h"

#include <fmt/core.h>

#include <numeric>

#include "recognition/base/text.h"

namespace capp {
namespace {

constexpr double inch = 25.4, drillPointAngle = 118, shortestDrillReach = 12;

// Gauge sizes in ten-thousandths of an inch: numbers 1 to 80, and letters A to Z.
constexpr int numberDrills[] = {2280, 2210, 2130, 2090, 2055, 2040, 2010, 1990, 1960, 1935, 1910, 1890, 1850, 1820,
                                1800, 1770, 1730, 1695, 1660, 1610, 1590, 1570, 1540, 1520, 1495, 1470, 1440, 1405,
                                1360, 1285, 1200, 1160, 1130, 1110, 1100, 1065, 1040, 1015, 995,  980,  960,  935,
                                890,  860,  820,  810,  785,  760,  730,  700,  670,  635,  595,  550,  520,  465,
                                430,  420,  410,  400,  390,  380,  370,  360,  350,  330,  320,  310,  292,  280,
                                260,  250,  240,  225,  210,  200,  180,  160,  145,  135};
constexpr int letterDrills[] = {2340, 2380, 2420, 2460, 2500, 2570, 2610, 2660, 2720, 2770, 2810, 2900, 2950,
                                3020, 3160, 3230, 3320, 3390, 3480, 3580, 3680, 3770, 3860, 3970, 4040, 4130};

std::string inWords(ToolType type) {
  std::string words(nameOf(type));
  std::ranges::replace(words, '_', ' ');
  return type == ToolType::tSlotCutter ? "T-slot cutter" : words;
}

}  // namespace

ToolCrib::ToolCrib(const Shop& shop) : shop_(shop) {
  const auto& tools = shop.tools;
  addMills(ToolType::endMill, tools.endMills, tools.millReaches);
  addMills(ToolType::ballMill, tools.ballMills, tools.millReaches);
  for (const double angle : tools.chamferAngles)
    addMills(ToolType::chamferMill, tools.chamferMills, tools.millReaches, angle);
  for (const double angle : tools.countersinkAngles)
    addMills(ToolType::countersink, tools.countersinks, tools.millReaches, angle);
  addMills(ToolType::spotDrill, tools.spotDrills, tools.millReaches, 90);
  addMills(ToolType::faceMill, tools.faceMills, {0.5});
  for (const ToolType type : {ToolType::tSlotCutter, ToolType::dovetailCutter, ToolType::lollipopCutter})
    addMills(type, tools.undercutMills, tools.millReaches);
  for (const Tool& tool : tools.own) byType_[static_cast<size_t>(tool.type)].push_back(tool);
  for (auto& list : byType_)
    std::ranges::stable_sort(list, {},
                             [](const Tool& tool) { return std::tuple(!tool.owned, -tool.diameter, tool.reach); });
  for (const std::string& series : tools.drillSeries) addDrillSeries(series);
  std::erase_if(drills_, [&](const DrillSize& size) { return size.diameter > tools.largestDrill; });
}

void ToolCrib::addMills(ToolType type, const Sizes& diameters, const Sizes& reaches, double angle) {
  constexpr double millimetresPerInsert = 12;
  for (const double diameter : diameters)
    for (const double ratio : reaches) {
      const double reach = std::min(ratio * diameter, shop_.tools.longestMill);
      const double flutes = type == ToolType::faceMill   ? std::max(2.0, diameter / millimetresPerInsert)
                            : type == ToolType::ballMill ? 2
                                                         : shop_.tools.flutes;
      const std::string name =
          fmt::format("{} mm {}{}{}", shortNumber(diameter), angle < 180 ? shortNumber(angle) + " deg " : "",
                      inWords(type), ratio > reaches[0] ? ", " + shortNumber(reach, 1) + " long" : "");
      byType_[static_cast<size_t>(type)].push_back({name, type, diameter, reach, static_cast<int>(flutes), angle});
      if (reach < ratio * diameter) break;
    }
}

void ToolCrib::addDrillSeries(std::string_view series) {
  // Metric sizes in hundredths: by 0.05 up to 3 mm, by 0.1 up to 14, then by 0.5.
  for (int size = 30; series == "metric" && size <= shop_.tools.largestDrill * 100; size += size < 300    ? 5
                                                                                            : size < 1400 ? 10
                                                                                                          : 50)
    drills_.push_back({size / 100.0, shortNumber(size / 100.0) + " mm"});
  for (int size = 1; series == "fractional" && size * inch / 64 <= shop_.tools.largestDrill; size++) {
    const int common = std::gcd(size, 64);
    drills_.push_back({size * inch / 64, common == 64 ? fmt::format("{} in", size / 64)
                                                      : fmt::format("{}/{} in", size / common, 64 / common)});
  }
  for (size_t at = 0; series == "number" && at < std::size(numberDrills); at++)
    drills_.push_back({numberDrills[at] * inch / 1e4, fmt::format("#{}", at + 1)});
  for (size_t at = 0; series == "letter" && at < std::size(letterDrills); at++)
    drills_.push_back({letterDrills[at] * inch / 1e4, fmt::format("letter {}", static_cast<char>('A' + at))});
}

const std::vector<Tool>& ToolCrib::bullNoses(double blendRadius) const {
  const auto [entry, isNew] = bullNoses_.try_emplace(std::lround(blendRadius * 100));
  std::vector<Tool>& tools = entry->second;
  if (!isNew) return tools;
  std::ranges::copy_if(ofType(ToolType::bullNoseMill), std::back_inserter(tools), [&](const Tool& tool) {
    return std::abs(tool.cornerRadius - blendRadius) <= cornerRadiusMatch;
  });
  const double radius =
      std::ranges::min(shop_.tools.cornerRadii, {}, [&](double known) { return std::abs(known - blendRadius); });
  for (Tool tool :
       std::abs(radius - blendRadius) <= cornerRadiusMatch ? ofType(ToolType::endMill) : std::vector<Tool>()) {
    if (tool.owned || tool.diameter <= 2 * radius) continue;
    tool.name.replace(tool.name.find("end mill"), std::string_view("end mill").size(),
                      fmt::format("R{} bull nose", shortNumber(radius)));
    tool.type = ToolType::bullNoseMill, tool.cornerRadius = radius;
    tools.push_back(tool);
  }
  return tools;
}

std::optional<Tool> ToolCrib::drill(double wanted, const Interval& range, double reach) const {
  const auto miss = [&](double diameter) {
    return range.holds(diameter, 1e-6) ? std::round(std::abs(diameter - wanted) * 500) : infinity;
  };
  const Tool* own = nullptr;
  for (const Tool& tool : ofType(ToolType::drill))
    if (tool.reach >= reach && miss(tool.diameter) < (own ? miss(own->diameter) : infinity)) own = &tool;
  if (own) return *own;
  const auto size = std::ranges::min_element(drills_, {}, [&](const DrillSize& known) { return miss(known.diameter); });
  if (size == drills_.end() || miss(size->diameter) == infinity) return std::nullopt;
  for (const double ratio : shop_.tools.drillReaches) {
    const double length = std::max(ratio * size->diameter, std::min(shortestDrillReach, 2 * ratio * size->diameter));
    if (length >= reach)
      return Tool{
          size->label + " drill" + (ratio > shop_.tools.drillReaches[0] ? ", " + shortNumber(length, 0) + " long" : ""),
          ToolType::drill,
          size->diameter,
          length,
          2,
          drillPointAngle};
  }
  return std::nullopt;
}

Tool ToolCrib::sized(ToolType type, double diameter, double reach, const std::string& label) const {
  constexpr double sameSize = 0.006, reachStep = 10;
  for (const Tool& tool : ofType(type))
    if (tool.owned && std::abs(tool.diameter - diameter) < sameSize && tool.reach >= reach) return tool;
  return {(label.empty() ? shortNumber(diameter) + " mm" : label) + " " + inWords(type), type,
          std::round(diameter * 1e3) / 1e3, std::ceil(reach / reachStep + 1e-3) * reachStep};
}

}  // namespace capp
