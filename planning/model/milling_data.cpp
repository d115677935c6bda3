#include "planning/model/milling_data.h"

namespace capp {

CuttingData millingDataOf(const FeedsAndSpeeds& speeds, OperationKind kind, const Tool& tool, bool isAdaptive) {
  using Kind = OperationKind;
  constexpr std::array withTheSide{Kind::finishWall,    Kind::finishContour, Kind::springPass,
                                   Kind::finishSurface, Kind::finishBlend,   Kind::chamfer};
  if (const auto deep = isAdaptive ? speeds.adaptiveMilling(tool) : std::nullopt) return *deep;
  if (isRoughing(kind)) return speeds.roughMilling(tool);
  if (contains(withTheSide, kind)) return speeds.sideFinishing(tool);
  if (kind != Kind::finishCorner) return speeds.finishMilling(tool);
  // The chip does not thin in a corner.
  CuttingData data = speeds.sideFinishing(tool);
  data.feed = std::min(data.feed, speeds.roughMilling(tool).feed);
  return data;
}

bool isAdaptive(const Operation& operation) {
  const auto* path = operation.as<MillPath>();
  return path ? path->isAdaptive : operation.kind == OperationKind::roughBore;
}

}  // namespace capp
