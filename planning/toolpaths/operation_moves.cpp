#include "planning/toolpaths/operation_moves.h"

#include <set>

#include "planning/stock/accuracy.h"
#include "planning/toolpaths/allowance.h"
#include "planning/toolpaths/bores.h"
#include "planning/toolpaths/clearing.h"
#include "planning/toolpaths/facing.h"
#include "planning/toolpaths/floors.h"
#include "planning/toolpaths/holes.h"
#include "planning/toolpaths/undercuts.h"
#include "planning/toolpaths/walls.h"
#include "recognition/base/invariant.h"
#include "recognition/brep/attitude.h"

namespace capp {
namespace {

using Kind = OperationKind;

constexpr double thinLayerShare = 0.25, thickestLayer = 0.9;
constexpr double skinSpacings = 3;  ///< round a missed point, since the next one is that far off

using Segments = std::vector<std::array<Vec2, 2>>;

class MoveMaker {
 public:
  MoveMaker(const Problem& problem, const Task& task, const Workspace& space, const Surroundings& around)
      : problem_(problem),
        part_(problem.part),
        task_(task),
        operation_(task.operation),
        tool_(operation_.tool),
        space_(space),
        around_(around),
        up_(operation_.direction),
        toolpath_(space, tool_, feedsOf(around.speeds, operation_)),
        allowance_(roughingAllowanceOf(problem, operation_)) {
    for (const SkinPoint& point : task.only) spacing_ = std::max(spacing_, skinSpacings * std::sqrt(point.area));
  }

  Attempted run() {
    Attempted attempt;
    if (const auto* plunges = std::get_if<PlungePath>(&operation_.strategy->shape))
      attempt.beyondReach = workHoles(*plunges);
    else if (const auto* facing = std::get_if<FacePath>(&operation_.strategy->shape))
      faceOff(*facing);
    else if (const auto* sawing = std::get_if<SawPath>(&operation_.strategy->shape))
      saw(*sawing);
    else if (operation_.isRoughing())
      rough(*operation_.as<MillPath>());
    else
      finish();
    attempt.moves = toolpath_.finish();
    return attempt;
  }

 private:
  double heightOf(double along) const { return along - dot(space_.frame.origin, up_); }
  Interval heightsOf(FaceId face) const { return part_.extent(face, up_).shifted(heightOf(0)); }
  Vec2 planOf(const Vec3& point) const { return flat(space_.frame.local(point)); }
  double scallop() const {
    return problem_.shop.cutting.scallop * squared(problem_.needs.finishFeedShare(operation_.faces));
  }

  /// Whether an operator may have to correct its size for the tool's wear.
  bool isAdjusted() const {
    const auto isToleranced = [&](FaceId face) { return problem_.needs.zone[face] < infinity; };
    const bool finishesSize =
        operation_.kind == Kind::finishContour || std::ranges::any_of(operation_.faces, isToleranced);
    return finishesSize && !around_.machine.isLathe() && around_.machine.compensatesWear;
  }

  void faceOff(const FacePath& path) {
    const double top = heightOf(part_.extent(up_).high);
    const double level = operation_.isRoughing() ? std::max(heightOf(path.height), top + paths::leastAllowance) : top;
    face(toolpath_, level,
         operation_.precautions.avoidsLooseSlug ? std::optional(bestSupported(space_)) : std::nullopt);
    if (!operation_.isRoughing() &&
        std::ranges::any_of(operation_.faces, [&](FaceId id) { return problem_.needs.isTight(id); }))
      springFace(toolpath_, level);
  }

  void saw(const SawPath& path) {
    for (const SawStroke& stroke : path.strokes) {
      const Vec3 start = space_.frame.local(stroke.points[0]);
      toolpath_.hopOver(start);
      toolpath_.lineTo(start, toolpath_.feeds.linking);
      for (const Vec3& point : stroke.points) toolpath_.lineTo(space_.frame.local(point), operation_.feed);
    }
  }

  Zone2 nearMissed(double distance, const Interval& heights = {-infinity, infinity}) const {
    if (task_.only.empty()) return {};
    // Thinned out to a point in each square.
    const double side = std::max(spacing_ / skinSpacings, distance / 10);
    std::set<std::pair<long, long>> squares;
    Segments points;
    for (const SkinPoint& missed : task_.only) {
      const Vec3 point = space_.frame.local(missed.point);
      if (heights.holds(point.z, spacing_) &&
          squares.emplace(std::lround(point.x / side), std::lround(point.y / side)).second)
        points.push_back({flat(point), flat(point)});
    }
    distance += side;
    return [near = Vicinity(std::move(points), distance + spacing_)](Vec2 point) { return near.holds(point); };
  }

  /// The places within a distance of a missed point in plan, and no further over or under them all than `rise`.
  Wanted missedContacts(double distance, double rise) const {
    if (task_.only.empty()) return {};
    Interval heights;
    for (const SkinPoint& point : task_.only) heights.add(space_.frame.local(point.point).z);
    return [near = nearMissed(distance), range = heights.widened(rise + spacing_)](const Vec3& point) {
      return range.holds(point.z) && near(flat(point));
    };
  }

  /// Of what can be seen of some faces, or of the task's points on them.
  WorkTiles tilesNear(FaceList faces, double side, double margin) const {
    std::ranges::sort(faces);
    const HeightMap& part = space_.stock.part;
    WorkTiles tiles(side, margin);
    for (const SkinPoint& point : task_.only.empty() ? space_.mesh.skin : task_.only) {
      if (!std::ranges::binary_search(faces, point.face)) continue;
      const Vec3 beside = space_.frame.local(point.point + point.normal * part.cell);
      if (part.lowestAround(flat(beside), HeightMap::nothing) < beside.z + part.cell)
        tiles.add(space_.frame.local(point.point));
    }
    return tiles;
  }

  void rough(const MillPath& path) {
    const bool isRest = operation_.kind == Kind::roughRest;
    // A thin layer on a floor or a slope is quicker taken by its finisher than skimmed by a narrow cutter.
    // For any cutter, the stock that another direction has left is known only to a cell.
    const double thin = std::max(isRest ? thinLayerShare * tool_.diameter : 0, space_.stock.tops().cell);
    const double skim = std::clamp(thin, paths::leastBite, thickestLayer);
    PassLinker linker(
        toolpath_, {.onlyInStock = true, .allowance = allowance_, .bite = paths::leastBite, .skim = paths::leastBite});
    const FaceList& faces = isRest ? operation_.near : around_.formed;
    const Obstacles spared(facetsOf(around_.spared, space_.frame));
    // Stock that is left standing may lose its footing. With all of it cleared from the top down, none can.
    const bool clearsAll = operation_.precautions.avoidsLooseSlug;
    Clearing clearing{.lowest = infinity,
                      .onlyOutside = operation_.kind == Kind::roughContour && !clearsAll,
                      .spared = &spared,
                      .thinnestLayer = skim,
                      .tallestStair = path.tallestStair,
                      .leavesStairs = isRest || around_.twinsReach > 0};
    for (const FaceId id : faces) {
      const Interval heights = heightsOf(id);
      const bool isFlat = isFloor(part_, id, up_);
      if (isFlat && dot(part_.faces[id].meanNormal, up_) > 0) clearing.floors.push_back(heights.high);
      if (!isFlat && !isSide(part_, id, up_) && heights.low < space_.stock.top - around_.twinsReach)
        clearing.slopes.push_back(heights);
      // On the floor a blend keeps the tool from the wall, so the wall gets a level of its own.
      if (floorBlendRadius(part_, id, up_) > allowance_ + paths::leastBite)
        clearing.floors.push_back(heights.high - allowance_);
      clearing.lowest =
          std::min(clearing.lowest, isFlat ? heights.low + allowance_ : heights.low - paths::breakthrough);
    }
    if (path.area == MillPath::Area::wholeOutline) clearing.lowest = heightOf(path.lowest);
    if (clearing.lowest == infinity) return;
    // Walls of this pass may stand on floors of another, and the tool's own length is a floor of its own.
    for (const FaceId id : faces)
      for (const FaceId beside : part_.faces[id].neighbours)
        if (isFloor(part_, beside, up_) && dot(part_.faces[beside].meanNormal, up_) > 0)
          clearing.floors.push_back(heightsOf(beside).high);
    for (const Box& tab : space_.tabs) clearing.floors.push_back(tab.along[2].high);
    static_assert(holderClearance > paths::levelStep, "the spare clearance must cover the rounding of holders' levels");
    clearing.floors.push_back(space_.stock.top - tool_.body.neckLength + 2 * holderClearance);
    const bool isNarrow = tool_.diameter < widestSensibleCutter(problem_) / 3;
    if ((isRest || isNarrow || around_.isLocal) && !clearsAll)
      clearing.near = tilesNear(faces, std::max(tool_.diameter, part_.size() / 100), (isRest ? 1 : 2) * tool_.diameter);
    clear(linker, clearing);
  }

  Segments plansOf(const std::vector<EdgeId>& edges) const {
    Segments segments;
    for (const EdgeId edge : edges)
      for (size_t at = 1; at < part_.edges[edge].points.size(); at++)
        segments.push_back({planOf(part_.edges[edge].points[at - 1]), planOf(part_.edges[edge].points[at])});
    return segments;
  }

  void finishFloorsOf(const FaceList& floors) {
    std::vector<EdgeId> unserved;
    for (const FaceId floor : floors)
      for (const EdgeId id : part_.faces[floor].edges) {
        const Edge& edge = part_.edges[id];
        if (edge.convexity != Convexity::convex && (!contains(around_.formed, edge.across(floor))))
          unserved.push_back(id);
      }
    const Vicinity rim(plansOf(unserved), 1.1 * tool_.diameter / 2 + allowance_);
    FloorWork work{.faces = floors, .standOff = operation_.isRestWork ? 0 : allowance_ + paths::graze};
    if (!unserved.empty() && !operation_.isRestWork) work.toTheWall = [&](Vec2 point) { return rim.holds(point); };
    if (!task_.only.empty()) work.zone = tilesNear(floors, spacing_, spacing_ / 2).downTo();
    PassLinker linker(toolpath_, {});
    finishFloors(linker, work);
  }

  void finish() {
    const double radius = tool_.diameter / 2;
    if (tool_.undercuts())
      return undercut(toolpath_, part_, operation_.faces, scallop(),
                      tool_.type == ToolType::lollipopCutter ? missedContacts(0, 0)
                                                             : missedContacts(radius, tool_.body.fluteLength));
    if (tool_.type != ToolType::endMill) {
      PassLinker linker(toolpath_, {});
      if (tool_.type == ToolType::chamferMill) return chamfer(linker, operation_.faces, missedContacts(radius, radius));
      return finishSurfaces(linker, part_, operation_.faces, scallop(), missedContacts(0, 0));
    }
    FaceList floors, walls;
    for (const FaceId face : operation_.faces) (isFloor(part_, face, up_) ? floors : walls).push_back(face);
    if (!floors.empty()) finishFloorsOf(floors);
    if (walls.empty()) return;
    PassLinker linker(toolpath_, {.leads = true, .compensates = isAdjusted()});
    finishWalls(linker, walls, [&](const Interval& heights) { return nearMissed(radius, heights); });
  }

  HoleWork workOf(const Plunge& plunge, const PlungePath::Hole& hole) const {
    HoleWork work{space_.frame.local(plunge.tip), 0, plunge.orbit, plunge.intoPart, isAdjusted()};
    // A wall that lies under a wider one is milled from its own top.
    work.mouth = work.tip.z + (tool_.type == ToolType::endMill ? std::min(plunge.entry, hole.travel) : plunge.entry);
    const double stock =
        space_.stock.tops().highest(flat(work.tip), std::max(tool_.diameter / 4, space_.stock.tops().cell));
    // A spot goes into the stock where it now lies, and rough boring leaves a floor its allowance.
    if (operation_.kind == Kind::spotDrill && stock > work.mouth) work.tip.z += stock - work.mouth;
    if (operation_.kind == Kind::roughBore && !isOpenBelow(work)) work.tip.z += allowance_;
    return work;
  }

  bool isOpenBelow(const HoleWork& work) const {
    const double lower = work.tip.z - allowance_;
    return space_.obstacles.drop(ToolEnd({0, work.orbit + tool_.diameter / 2}), flat(work.tip), lower) <= lower;
  }

  std::vector<size_t> workHoles(const PlungePath& path) {
    std::vector<size_t> beyondReach;
    std::vector<HoleWork> holes;
    for (size_t at = 0; at < path.plunges.size(); at++) {
      const HoleWork work = workOf(path.plunges[at], path.holes[at]);
      if (canWork(toolpath_, work))
        holes.push_back(work);
      else
        beyondReach.push_back(at);
    }
    holes = inRunningOrder(std::move(holes));
    if (!tool_.mills()) {
      drillHoles(toolpath_, holes, cycleOf(problem_.shop, operation_));
      return beyondReach;
    }
    for (const HoleWork& hole : holes) {
      if (tool_.type == ToolType::threadMill)
        millThread(toolpath_, hole,
                   space_.stock.part.nearest(flat(hole.tip), HeightMap::nothing) > hole.tip.z + tool_.pitch);
      else if (tool_.type == ToolType::endMill)
        millBore(toolpath_, hole);
      else
        circleOnce(toolpath_, hole);
    }
    return beyondReach;
  }

  const Problem& problem_;
  const Part& part_;
  const Task& task_;
  const Operation& operation_;
  const Tool& tool_;
  const Workspace& space_;
  const Surroundings& around_;
  Vec3 up_;
  ToolpathBuilder toolpath_;
  double allowance_;
  double spacing_ = 0;
};

}  // namespace

Cycle cycleOf(const Shop& shop, const Operation& operation) {
  const Tool& tool = operation.tool;
  if (operation.kind == Kind::peckDrill) return {Cycle::Kind::peck, 0, shop.cutting.peckDepth * tool.diameter};
  if (tool.type == ToolType::tap) return {Cycle::Kind::tap, 0, tool.pitch};
  if (tool.type == ToolType::reamer) return {Cycle::Kind::ream};
  if (tool.type == ToolType::boringHead) return {Cycle::Kind::bore};
  const bool leavesSeat = tool.type == ToolType::countersink || tool.mills() || operation.kind == Kind::threadChamfer;
  return {leavesSeat ? Cycle::Kind::dwell : Cycle::Kind::drill};
}

Attempted movesOf(const Problem& problem, const Task& task, const Workspace& space, const Surroundings& around) {
  ensure(task.operation.strategy && task.operation.tool.body.fluteLength > 0,
         "an operation on a mill has a tool with a body");
  return MoveMaker(problem, task, space, around).run();
}

}  // namespace capp
