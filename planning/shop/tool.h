#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace capp {

enum class ToolType : uint8_t {
  endMill,
  bullNoseMill,
  ballMill,
  faceMill,
  chamferMill,
  tSlotCutter,
  dovetailCutter,
  lollipopCutter,
  backChamfer,
  threadMill,
  spotDrill,
  drill,
  countersink,
  reamer,
  tap,
  boringHead,
  turningTool,
  boringBar,
  groovingTool,
  threadingTool,
  partingTool,
  nozzle,
  none,
};

std::string_view nameOf(ToolType type);
std::optional<ToolType> toolTypeNamed(std::string_view name);

struct Tool {
  std::string name;
  ToolType type = ToolType::none;
  double diameter = 0;  ///< a grooving or parting tool's width
  double reach = 0;     ///< out of the holder
  int flutes = 1;
  double angle = 180;  ///< of the point, included, in degrees
  double cornerRadius = 0;
  bool owned = false;  ///< from the shop's own list

  bool undercuts() const { return type >= ToolType::tSlotCutter && type <= ToolType::threadMill; }
  bool operator==(const Tool&) const = default;
};

}  // namespace capp
