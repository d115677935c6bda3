#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include "planning/shop/units.h"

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

/// What stands above a spinning tool's end. Lengths are from the tip, but for the holder's own.
struct ToolBody {
  double fluteLength = 0;
  double neckRadius = 0, neckLength = 0;
  double shankRadius = 0;
  double holderRadius = 0, holderLength = 0, flangeRadius = 0;

  bool operator==(const ToolBody&) const = default;
};

/// What a shop runs one of its own tools at, in one material.
struct OwnFeeds {
  Rpm speed;
  FeedRate feed, finishFeed;
  bool operator==(const OwnFeeds&) const = default;
};

struct Tool {
  std::string name;
  ToolType type = ToolType::none;
  double diameter = 0;  ///< a grooving or parting tool's width
  double reach = 0;     ///< out of the holder
  int flutes = 1;
  double angle = 180;  ///< of the point, included, in degrees
  double cornerRadius = 0;
  bool owned = false;     ///< from the shop's own list
  double flankAngle = 0;  ///< between a dovetail's end and its side, in degrees
  double pitch = 0;       ///< of a tap or thread mill
  ToolBody body;          ///< all zero on a lathe tool or a nozzle

  std::map<std::string, OwnFeeds> feeds;  ///< by the material's key

  /// Whether it cuts while it moves sideways.
  bool mills() const { return type <= ToolType::threadMill; }
  bool undercuts() const { return type >= ToolType::tSlotCutter && type <= ToolType::threadMill; }
  bool operator==(const Tool&) const = default;
};

}  // namespace capp
