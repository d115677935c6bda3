// Clears the stock of one pass, from the widest cutter down.
#include "planning/model/corner_budget.h"
#include "planning/model/milling_data.h"
#include "planning/model/round_corners.h"
#include "planning/operations/group_planner.h"
#include "planning/stock/accuracy.h"
#include "recognition/brep/attitude.h"

namespace capp {
namespace {

constexpr double passingGap = 0.05;        ///< beyond its allowance, for a path to find the way through a slot
constexpr double narrowestPreRoughed = 4;  ///< mm, of a slot that its finisher just fits
constexpr double narrowestSqueezedIn = 2;  ///< mm; a finer cutter is quicker through a tight slot once than twice

constexpr double widestStepDown = 3;  ///< from one rougher's diameter to the next

}  // namespace

std::vector<FeatureId> GroupPlanner::drilledHoles() const {
  IdVector<FeatureId, bool> isMilled(problem_.model.features.size());
  for (const FinishingOption& option : milled_)
    if (const FeatureId owner = problem_.model.owners[option.face];
        owner.valid() && approachOf(option).attitude != Attitude::bevel && !contains(piloted_, option.face))
      isMilled[owner] = true;
  std::vector<FeatureId> holes;
  for (const FeatureId id : problem_.model.features.ids())
    if (const Feature& hole = problem_.model.features[id];
        !hole.bore.empty() && parallel(hole.axis, up_) && !isMilled[id])
      holes.push_back(id);
  return holes;
}

/// Less than this is the finishing passes' allowance, or the grid's noise.
double GroupPlanner::leastRoughedFor(const FaceList& faces, const Tool& tool) const {
  double area = part_.areaOf(faces);
  if (problem_.blends())
    for (const auto& [face, portion] : portionsOf(faces, nullptr))
      area -= part_.faces[face].area * std::max(0.0, 1 - portion.share);
  return area * (cutting_.finishAllowance + mapCell(part_) / 4) + squared(tool.diameter);
}

bool GroupPlanner::needsRestRoughing(const FinishingOption& option) const {
  const Surface& surface = part_.faces[option.face].surface;
  const bool isSmallBlend = attitudeOf(option.face) == Attitude::sloped &&
                            (option.tool.diameter < cutting_.sharpCornerTool ||
                             (surface.concave && surface.isRolled() && surface.radius < cutting_.sharpCornerTool));
  const bool onlyPicksOut = option.bulk != 0;
  return !option.tool.undercuts() && !isSmallBlend && !onlyPicksOut;
}

const Tool& GroupPlanner::rougher(double widest, double depth) const {
  return *std::ranges::min_element(problem_.crib.ofType(ToolType::endMill), {}, [&](const Tool& tool) {
    return std::tuple(overallLength(tool) > group_.longestTool,
                      std::max(0.0, depth + breakthrough + holderClearance - tool.body.neckLength),
                      isSlender(problem_.shop, tool), std::max(0.0, tool.diameter - widest), tool.trouble(),
                      -tool.diameter, tool.reach);
  });
}

double GroupPlanner::topOfStock() const {
  const double ofPart = view_.box.along[2].high;
  return group_.facesOff ? ofPart : std::max(ofPart, std::min(stock_.along[2].high, view_.ceiling));
}

/// What a cutter can leave on each side as it passes along most of a wall. A round corner is no slot, and sets no
/// limit.
double GroupPlanner::playBeside(FaceId face, const Tool& tool) const {
  const Approach& approach = problem_.reach.approach(group_.view, face);
  if (approach.attitude == Attitude::floor) return approach.roomiest - tool.diameter / 2 - passingGap;
  if (!isSide(part_, face, up_) || approach.points.empty()) return infinity;
  if (const Surface& surface = part_.faces[face].surface; surface.concave)
    return isSlotEnd(part_, face, up_) ? surface.radius - tool.diameter / 2 - passingGap : infinity;
  std::vector<double> rooms;
  std::ranges::transform(approach.points, std::back_inserter(rooms), &Approach::Point::room);
  std::ranges::sort(rooms);
  return rooms[rooms.size() / 2] - tool.diameter / 2 - passingGap;
}

double GroupPlanner::tallestStair() const {
  constexpr double stairShare = 0.25, tallest = 2.5;  ///< of a ball's diameter, and in mm
  double stair = infinity;
  for (const FinishingOption& option : milled_)
    if (option.tool.type == ToolType::ballMill && needsRestRoughing(option))
      stair = std::min({stair, tallest, stairShare * option.tool.diameter});
  return std::max(stair, paths::finestStair);
}

void GroupPlanner::addRoughing(OperationKind kind, const char* reason, const Tool& tool, MillPath path,
                               const FaceList& faces) {
  path.drilledHoles = drilledHoles();
  path.tallestStair = tallestStair();
  for (const FaceId face : tool.diameter < narrowestSqueezedIn ? FaceList() : faces)
    if (const double play = playBeside(face, tool); play >= paths::leastAllowance && play < cutting_.finishAllowance)
      path.mostAllowance = std::min(path.mostAllowance, play);
  const double lowest = path.area == MillPath::Area::nearFaces ? part_.extent(faces, up_).low : path.lowest;
  path.isAdaptive = speeds_.adaptiveMilling(tool) && topOfStock() - lowest > speeds_.roughMilling(tool).depth;
  const CuttingData data = millingDataOf(speeds_, kind, tool, path.isAdaptive);
  Strategy strategy{std::move(path)};
  if (group_.isRestWork) strategy.portions = portionsOf(faces, nullptr);
  add(Stage::rough, kind, reason, tool, data, faces, std::move(strategy));
}

std::vector<Tool> GroupPlanner::twinsUpTo(const Tool& longest) const {
  std::vector<Tool> twins;
  for (const Tool& tool : problem_.crib.ofType(ToolType::endMill)) {
    const bool isShorterTwin =
        tool.diameter == longest.diameter && tool.trouble() == longest.trouble() && tool.reach < longest.reach;
    if (isShorterTwin || &tool == &longest) twins.push_back(tool);
  }
  return twins;
}

void GroupPlanner::roughShortToolsFirst(const Tool& longest, const FaceList& faces, double lowest) {
  for (const Tool& tool : twinsUpTo(longest)) roughOpenAreas(tool, faces, lowest);
}

void GroupPlanner::clearOutline() {
  const double lowest = view_.box.along[2].low - breakthrough;
  for (const Tool& tool : twinsUpTo(rougher(widestSensibleCutter(problem_), view_.box.size().z)))
    if (!isSlender(problem_.shop, tool))
      addRoughing(
          OperationKind::roughContour, "clears round the outline, while the grip is strong",
          problem_.crib.forRoughing(tool),
          {.area = MillPath::Area::wholeOutline, .lowest = lowest, .leastVolume = std::pow(tool.diameter, 3) / 4}, {});
}

double GroupPlanner::narrowestRougherOver(double diameter, const FaceList& faces) const {
  double narrowest = infinity;
  for (const Step& step : steps_) {
    const Operation& operation = step.operation;
    if (!operation.isRoughing() || !operation.as<MillPath>() || operation.tool.diameter <= diameter) continue;
    if (operation.kind != OperationKind::roughRest ||
        std::ranges::find_first_of(operation.near, faces) != operation.near.end())
      narrowest = std::min(narrowest, operation.tool.diameter);
  }
  return narrowest < infinity ? narrowest : 0;
}

void GroupPlanner::roughRest(const Tool& tool, FaceList faces) {
  std::erase_if(faces, [&](FaceId face) { return playBeside(face, tool) < paths::leastAllowance; });
  if (faces.empty()) return;
  addRoughing(OperationKind::roughRest, "what the wider cutter could not enter", tool,
              {.leastVolume = leastRoughedFor(faces, tool), .widerRougher = narrowestRougherOver(tool.diameter, faces)},
              faces);
}

/// A cutter that just fits a slot can leave no allowance in it, so the next size down goes first. A small or slender
/// one would be far slower than slotting with the finisher.
void GroupPlanner::roughSlotsOfItsWidth(const Tool& finisher, FaceList faces) {
  std::erase_if(faces, [&](FaceId face) { return playBeside(face, finisher) >= paths::leastAllowance; });
  if (faces.empty() || finisher.diameter < narrowestPreRoughed) return;
  const double depth = topOfStock() - part_.extent(faces, up_).low;
  const Tool& smaller = rougher(finisher.diameter - 2 * (paths::leastAllowance + passingGap), depth);
  if (smaller.diameter < finisher.diameter && !isSlender(problem_.shop, smaller)) roughRest(smaller, faces);
}

double GroupPlanner::roughWideSlots(const Tool& first, const FaceList& faces) {
  constexpr double leastCubes = 5, nearEnough = 1.4;  ///< of the cutter's diameter, and of a finisher's
  std::map<const Tool*, double> volumes;
  FaceList walls;
  for (const FaceId face : faces) {
    const double play = playBeside(face, first), room = play + first.diameter / 2;
    if (play >= paths::leastAllowance || !isSide(part_, face, up_)) continue;
    walls.push_back(face);
    const Tool& tool = rougher(2 * (room - paths::leastAllowance), topOfStock() - part_.extent(face, up_).low);
    volumes[&tool] += part_.faces[face].area * room;
  }
  if (volumes.empty()) return first.diameter;
  const auto [tool, volume] = *std::ranges::max_element(volumes, {}, [](const auto& entry) { return entry.second; });
  const bool comesAnyway = std::ranges::any_of(milled_, [&, width = tool->diameter](const FinishingOption& option) {
    return option.tool.diameter < first.diameter && nearEnough * option.tool.diameter > width &&
           needsRestRoughing(option);
  });
  if (comesAnyway || tool->diameter >= first.diameter || isSlender(problem_.shop, *tool) ||
      volume < leastCubes * std::pow(tool->diameter, 3))
    return first.diameter;
  roughRest(*tool, walls);
  return tool->diameter;
}

void GroupPlanner::roughCornersFor(const Tool& picker, FaceList faces) {
  constexpr Minutes worthATool(0.5);
  // A slot that its finisher just fits has not been roughed at all.
  for (const FinishingOption& option : milled_)
    if (playBeside(option.face, option.tool) < paths::leastAllowance) std::erase(faces, option.face);
  if (faces.empty()) return;
  const double wide = narrowestRougherOver(picker.diameter, faces);
  if (wide < widestStepDown * picker.diameter) return;
  const Tool& tool = rougher(std::sqrt(wide * picker.diameter), topOfStock() - part_.extent(faces, up_).low);
  if (tool.diameter <= picker.diameter) return;
  std::vector<EdgeId> corners;
  for (const FaceId face : faces) append(corners, problem_.reach.approach(group_.view, face).sharpCorners);
  sortUnique(corners);
  double volume = 0;
  for (const EdgeId edge : corners)
    volume += volumeInCorner(part_.edges[edge], wide / 2) - volumeInCorner(part_.edges[edge], tool.diameter / 2);
  if (Minutes(volume / speeds_.roughMilling(picker).removalRate()) > worthATool) roughRest(tool, faces);
}

void GroupPlanner::rough() {
  if (group_.clearsOutline) clearOutline();
  FaceList faces;
  double roomiest = 0;
  for (const FinishingOption& option : milled_) {
    if (option.tool.type == ToolType::chamferMill || approachOf(option).visible == 0) continue;
    if (contains(piloted_, option.face)) continue;
    addOnce(faces, option.face);
    roomiest = std::max(roomiest, 2 * approachOf(option).roomiest);
  }
  if (faces.empty()) return;
  const double lowest = part_.extent(faces, up_).low, top = topOfStock();
  const Tool& first = rougher(std::min(roomiest, widestSensibleCutter(problem_)), top - lowest);
  // The faces of this pass may all be narrow, and yet have the bulk of the blank over them.
  const Tool& deep = rougher(widestSensibleCutter(problem_), top - lowest);
  // Where the travel leaves room only for a narrow cutter of that length, a short wide one begins.
  const Tool& shallow = rougher(widestSensibleCutter(problem_), 0);
  const Tool& widest = shallow.diameter > deep.diameter ? shallow : deep;
  const bool mayMeetBulk = group_.facesOff || (!group_.local && first.diameter < cutting_.sharpCornerTool);
  if (mayMeetBulk && widest.diameter > 1.5 * first.diameter) roughShortToolsFirst(widest, faces, lowest - breakthrough);
  if (!group_.local) roughShortToolsFirst(first, faces, lowest - breakthrough);
  // Then each narrower cutter takes what only it can reach; the steps that find little are dropped.
  double before = group_.local ? 2 * first.diameter : roughWideSlots(first, faces);
  std::vector<Tool> ladder;
  for (const FinishingOption& option : milled_)
    if (option.tool.diameter < before && contains(faces, option.face) && needsRestRoughing(option))
      addOnce(ladder, option.tool);
  std::ranges::stable_sort(ladder, std::greater(),
                           [](const Tool& tool) { return std::pair(tool.diameter, tool.reach); });
  for (const Tool& finisher : ladder) {
    if (finisher.diameter >= before) continue;
    FaceList narrow;
    double depth = 0;
    for (const FinishingOption& option : milled_)
      if (option.tool.diameter <= finisher.diameter && contains(faces, option.face) && needsRestRoughing(option))
        narrow.push_back(option.face),
            depth = std::max(depth, option.tool.diameter == finisher.diameter
                                        ? option.tool.body.neckLength - breakthrough - holderClearance
                                        : 0);
    for (const double width : {std::sqrt(before * finisher.diameter), finisher.diameter}) {
      if (width > finisher.diameter && before < widestStepDown * finisher.diameter) continue;
      const Tool& tool =
          width == finisher.diameter && finisher.type == ToolType::endMill ? finisher : rougher(width, depth);
      roughRest(tool, narrow);
    }
    roughSlotsOfItsWidth(finisher, narrow);
    before = finisher.diameter;
  }
}

void GroupPlanner::roughOpenAreas(const Tool& tool, const FaceList& faces, double lowest) {
  FaceList outside, inside;
  for (const FaceId face : faces) (isOutline(face) ? outside : inside).push_back(face);
  const bool hasPocket = std::ranges::any_of(inside, [&](FaceId face) {
    const Family family = familyOf(problem_.model.classOf(face));
    return family == Family::pocket || family == Family::passage;
  });
  if (!outside.empty())
    addRoughing(
        OperationKind::roughContour, "clears round the outline", problem_.crib.forRoughing(tool),
        {.area = MillPath::Area::roundOutline, .lowest = lowest, .leastVolume = leastRoughedFor(outside, tool) / 4},
        outside);
  const double least = (leastRoughedFor(inside, tool) + part_.areaOf(outside) * mapCell(part_)) / 4;
  addRoughing(hasPocket ? OperationKind::roughPocket : OperationKind::roughOpen,
              "bulk of the stock, with the widest cutter", problem_.crib.forRoughing(tool),
              {.area = MillPath::Area::wholeBlank, .lowest = lowest, .leastVolume = least}, inside);
}

}  // namespace capp
