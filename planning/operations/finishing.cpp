// Forms the milled faces of one pass.
#include "planning/model/milling_data.h"
#include "planning/operations/group_planner.h"

namespace capp {

std::pair<OperationKind, const char*> GroupPlanner::finishingKind(const FinishingOption& option) const {
  if (option.tool.undercuts()) return {OperationKind::undercut, "lies under an edge"};
  if (option.tool.type == ToolType::chamferMill) return {OperationKind::chamfer, "edge break"};
  if (option.tool.type == ToolType::bullNoseMill) return {OperationKind::finishBlend, "floor radius, in one pass"};
  if (option.tool.type == ToolType::ballMill)
    return part_.faces[option.face].surface.isRolled()
               ? std::pair(OperationKind::finishBlend, "curved: ball to the scallop height")
               : std::pair(OperationKind::finishSurface, "sloped: ball to the scallop height");
  if (attitudeOf(option.face) == Attitude::floor) return {OperationKind::finishFloor, "to depth"};
  return isOutline(option.face) ? std::pair(OperationKind::finishContour, "outline to size")
                                : std::pair(OperationKind::finishWall, "to size, with a cutter that fits the corners");
}

void GroupPlanner::addFinishing(OperationKind kind, const char* reason, const Tool& tool, const FaceList& faces) {
  const bool hasFloor = std::ranges::any_of(faces, [&](FaceId face) { return attitudeOf(face) == Attitude::floor; });
  CuttingData data = millingDataOf(speeds_, hasFloor ? OperationKind::finishFloor : kind, tool);
  data.feed = data.feed * (problem_.needs.finishFeedShare(faces) * problem_.lightFeedShare(faces));
  constexpr double thicknessesInACut = 4;
  MillPath path;
  for (const FaceId face : faces)
    if (const auto thin = problem_.thinWalls.find(face); thin != problem_.thinWalls.end())
      path.deepestCut = std::min(
          path.deepestCut, std::clamp(thicknessesInACut * thin->second.thickness, tool.diameter / 2, tool.diameter));
  Strategy strategy{.shape = std::move(path), .portions = portionsOf(faces, &tool)};
  if (tool.undercuts()) {
    HeadPath heads;
    for (const FaceId face : faces)
      for (const SurfacePoint& sample : problem_.reach.samples(face))
        if (const auto centre = problem_.reach.undercutCentre(group_.view, sample, tool))
          heads.centres.push_back(*centre);
    strategy.shape = std::move(heads);
  }
  add(tool.type == ToolType::chamferMill ? Stage::breakEdge : Stage::finish, kind, reason, tool, data, faces,
      std::move(strategy));
}

void GroupPlanner::finish() {
  struct ToolWork {
    std::pair<OperationKind, const char*> kind;
    Tool tool;
    FaceList faces;
  };
  std::vector<ToolWork> works;
  for (const FinishingOption& option : milled_) {
    auto kind = finishingKind(option);
    if (problem_.thinWalls.contains(option.face)) kind.second = "a thin wall: light cuts";
    const auto work = std::ranges::find_if(works, [&](const ToolWork& known) {
      return known.kind.first == kind.first && known.tool == option.tool &&
             problem_.needs.finishFeedShare({known.faces[0]}) == problem_.needs.finishFeedShare({option.face}) &&
             problem_.thinWalls.contains(known.faces[0]) == problem_.thinWalls.contains(option.face);
    });
    addOnce((work == works.end() ? works.emplace_back(ToolWork{kind, option.tool, {}}) : *work).faces, option.face);
  }
  std::ranges::stable_sort(works, {}, [](const ToolWork& work) {
    return std::tuple(work.tool.type, -work.tool.diameter, work.tool.reach, work.kind.first);
  });
  for (const ToolWork& work : works) {
    addFinishing(work.kind.first, work.kind.second, work.tool, work.faces);
    FaceList tight;
    std::ranges::copy_if(work.faces, std::back_inserter(tight),
                         [&](FaceId face) { return problem_.needs.isTight(face); });
    if (!tight.empty() && !group_.isRestWork)
      addFinishing(OperationKind::springPass, "tight tolerance: a second pass takes out deflection", work.tool, tight);
  }
}

void GroupPlanner::pickCorners() {
  std::vector<const FinishingOption*> sharp;
  for (const FinishingOption& option : milled_)
    if (option.tool.type == ToolType::endMill && option.tool.diameter > cutting_.sharpCornerTool &&
        !problem_.reach.approach(group_.view, option.face).sharpCorners.empty())
      sharp.push_back(&option);
  const Tool* best = nullptr;
  FaceList faces;
  for (const Tool& tool : problem_.crib.ofType(ToolType::endMill)) {
    if (tool.diameter < cutting_.sharpCornerTool || isSlender(problem_.shop, tool)) continue;
    FaceList served;
    for (const FinishingOption* option : sharp)
      if (tool.diameter < option->tool.diameter &&
          (option->formed & ~problem_.reach.formedBy(group_.view, option->face, tool)) == 0)
        addOnce(served, option->face);
    if (served.size() > faces.size() ||
        (best && served.size() == faces.size() && tool.diameter < best->diameter && tool.trouble() == best->trouble()))
      best = &tool, faces = served;
  }
  if (!best) return;
  roughCornersFor(*best, faces);
  addFinishing(OperationKind::finishCorner, "the smallest radius that a sharp corner can get", *best, faces);
}

void GroupPlanner::pickCornersTo(double diameter) {
  std::vector<std::pair<const Tool*, FaceList>> picks;
  for (const FinishingOption& option : milled_) {
    const bool isRound = option.tool.type == ToolType::endMill || option.tool.type == ToolType::ballMill;
    if (!isRound || option.tool.diameter <= diameter || approachOf(option).sharpCorners.empty()) continue;
    const auto rankOf = [&](const Tool& tool) {
      return std::tuple(std::max(tool.diameter, diameter), -tool.diameter, tool.trouble(), tool.reach);
    };
    const Tool* best = nullptr;
    for (const Tool& tool : problem_.crib.ofType(option.tool.type))
      if (tool.diameter < option.tool.diameter && (!best || rankOf(tool) < rankOf(*best)) &&
          (option.formed & ~problem_.reach.formedBy(group_.view, option.face, tool)) == 0)
        best = &tool;
    if (!best) continue;
    const auto pick = std::ranges::find(picks, best, &std::pair<const Tool*, FaceList>::first);
    addOnce((pick == picks.end() ? picks.emplace_back(best, FaceList()) : *pick).second, option.face);
  }
  std::ranges::stable_sort(picks, {}, [](const auto& pick) {
    return std::tuple(pick.first->type, -pick.first->diameter, pick.first->reach);
  });
  for (const auto& [tool, faces] : picks) {
    if (tool->type == ToolType::endMill) roughCornersFor(*tool, faces);
    addFinishing(OperationKind::finishCorner,
                 "so much of the part lies in sharp corners that they need a narrow cutter", *tool, faces);
  }
}

}  // namespace capp
