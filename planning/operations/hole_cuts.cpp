#include "planning/model/iso286.h"
#include "planning/model/tapers.h"
#include "planning/operations/finishing_options.h"
#include "planning/operations/hole_mouths.h"
#include "planning/operations/tapping.h"
#include "planning/reach/plunge.h"

namespace capp {
namespace {

using Role = BoreStep::Role;
constexpr double breakthrough = 0.5;
constexpr double helixToolShare = 0.85;  ///< of the hole, so that the cutter circles rather than plunges

/// The faces of one diameter.
struct Wall {
  double radius;
  Interval heights;
  FaceList faces;
};

class HoleCutter {
 public:
  HoleCutter(const ProblemWithReach& problem, FeatureId id, const FaceList& wanted, const HoleSide& side)
      : problem_(problem), site_(problem, id, side), hole_(problem.model.features[id]), wanted_(wanted) {}

  std::vector<HoleCut> run() {
    if (hole_.family() == Family::thread) return cutThread(), std::move(cuts_);
    if (hasIsland()) return {};
    const double stockTop = site_.side.stockTop - dot(site_.axis.origin, site_.axis.direction);
    const bool isUnderFlatTop =
        stockTop >= site_.span.high - lengthTolerance && stockTop - site_.span.high < site_.span.size();
    const Beside beside = whatIsBeside();
    const bool isEnclosed = beside == Beside::air && isUnderFlatTop && liesInRawStock();
    early_ = isEnclosed || (site_.hasSlantedMouth() && isUnderFlatTop);
    drilled_ = coreRadius();
    mayDrill_ = (beside == Beside::metal || isEnclosed || site_.side.latheBores) && drilled_ == 0;
    for (const Wall& wall : walls()) cutWall(wall, early_ ? stockTop : site_.span.high);
    for (const BoreStep& step : site_.steps)
      if (problem_.part.faces[step.face].is(SurfaceKind::cone) && wants(step.face) && step.role != Role::tip)
        add(coneCut(site_, step, drilled_));
    if (const PlainThread* thread = problem_.needs.threadOn(wanted_)) tap(*thread);
    return withStartingCut();
  }

  std::vector<HoleCut> openTaper() {
    const auto taper = std::ranges::find(site_.steps, Role::cone, &BoreStep::role);
    if (taper == site_.steps.end() || !wants(taper->face) || !site_.facesUp(taper->face) || problem_.given) return {};
    const auto& cutting = problem_.shop.cutting;
    const double narrowest = 2 * taper->radii.low;
    // A rougher is better in a wide hole, and where a drill would leave much to the ball.
    if (narrowest > widestSensibleCutter(problem_) || taper->radii.size() > taper->radii.low) return {};
    const double pilot = narrowest - cutting.reamingAllowance * std::min(1.0, narrowest / 4);
    const double foot = hole_.bottoms.empty()
                            ? taper->heights.low - breakthrough
                            : taper->heights.low + pointLength(pilot, usualDrillPoint) + cutting.finishAllowance;
    if (site_.span.high - foot > pilot / 2)
      drill(pilot, {helixToolShare * pilot, pilot}, foot, usualDrillPoint, site_.span.high, {},
            "opens the taper for its ball mill");
    return withStartingCut();
  }

 private:
  std::vector<HoleCut> withStartingCut() {
    if (const auto drill = std::ranges::find(cuts_, ToolType::drill, [](const HoleCut& cut) { return cut.tool.type; });
        drill != cuts_.end())
      if (auto start = startingCut(site_, *drill)) cuts_.insert(cuts_.begin(), std::move(*start));
    return std::move(cuts_);
  }

  void add(std::optional<HoleCut> cut) {
    if (cut) cuts_.push_back(std::move(*cut));
  }

  bool wants(FaceId face) const {
    return contains(wanted_, face) &&
           std::ranges::none_of(cuts_, [&](const HoleCut& cut) { return contains(cut.faces, face); });
  }

  bool hasIsland() const {
    return std::ranges::any_of(site_.steps, [&](const BoreStep& step) {
      return std::ranges::any_of(problem_.part.faces[step.face].edges, [&](EdgeId id) {
        return problem_.part.edges[id].innerOn(step.face) &&
               dot(problem_.part.faces[problem_.part.edges[id].across(step.face)].centroid -
                       problem_.part.faces[step.face].centroid,
                   problem_.part.faces[step.face].surface.axis) > lengthTolerance;
      });
    });
  }

  /// Of a hole that the stock has already, so wide that a cutter is better than a drill, which would follow it; else 0.
  double coreRadius() const {
    constexpr double narrowestCore = 12, wornShare = 1.25;
    const double diameter = hole_.size("diameter");
    const Vec3 middle = site_.axis.at(site_.span.middle());
    if (!problem_.given || diameter < narrowestCore || problem_.given->tree.holds(middle)) return 0;
    const auto wall = problem_.given->tree.nearest(middle, wornShare * diameter / 2);
    return wall ? std::min(wall->distance, diameter / 2 - 1) : 0;
  }

  enum class Beside : uint8_t { metal, air, earlierHole };
  /// What a drill has round it as it enters. Of holes that overlap, the widest goes first, into solid metal.
  Beside whatIsBeside() const {
    Beside beside = Beside::metal;
    for (const BoreStep& step : site_.steps) {
      if (step.role != Role::wall || step.heights.high < site_.span.high - step.radii.high) continue;
      for (const EdgeId id : problem_.part.faces[step.face].edges) {
        const Edge& edge = problem_.part.edges[id];
        const Interval along = edge.extent(site_.axis.direction).shifted(-dot(site_.axis.origin, site_.axis.direction));
        if (!edge.straight() || along.size() < std::min(step.radii.high, step.heights.size() / 2) ||
            along.high < step.heights.high - step.radii.high)
          continue;
        const FeatureId other = problem_.model.owners[edge.across(step.face)];
        if (other == site_.id || problem_.model.classOf(edge.across(step.face)) == FeatureClass::keyway)
          continue;  // it is cut later
        if (!other.valid() || problem_.model.features[other].bore.empty())
          beside = Beside::air;
        else if (goesFirst(problem_.model.features[other], other))
          return Beside::earlierHole;
      }
    }
    return beside;
  }

  bool goesFirst(const Feature& other, FeatureId id) const {
    const double theirs = other.size("diameter"), own = hole_.size("diameter");
    return sameLength(theirs, own) ? id < site_.id : theirs > own;
  }

  bool liesInRawStock() const {
    const Vec3 middle = problem_.reach.view(site_.side.view).frame.local(site_.axis.origin);
    const double radius = hole_.size("diameter") / 2;
    return site_.side.rawStock.along[0].holds(middle.x, -radius) &&
           site_.side.rawStock.along[1].holds(middle.y, -radius);
  }

  /// The narrowest first: it is the pilot of the rest.
  std::vector<Wall> walls() const {
    std::vector<Wall> found;
    for (const BoreStep& step : site_.steps) {
      if (step.role != Role::wall || !wants(step.face)) continue;
      auto wall =
          std::ranges::find_if(found, [&](const Wall& known) { return sameLength(known.radius, step.radii.low); });
      if (wall == found.end()) wall = found.insert(wall, {step.radii.low, {}, {}});
      wall->heights.add(step.heights);
      wall->faces.push_back(step.face);
    }
    std::ranges::sort(found, {}, &Wall::radius);
    return found;
  }

  /// The faces that close a wall at its foot.
  std::vector<BoreStep> footOf(const Wall& wall) const {
    std::vector<BoreStep> foot;
    for (const BoreStep& step : site_.steps)
      if (step.role != Role::wall && site_.facesUp(step.face) && step.radii.high < wall.radius + 2 * lengthTolerance &&
          std::abs(step.heights.high - wall.heights.low) < wall.radius * (step.role == Role::tip ? 1 : 0.01))
        foot.push_back(step);
    return foot;
  }

  Plunge plungeTo(double tip, double entry, double orbit = 0) const {
    return {site_.axis.at(tip), orbit, drilled_, entry - tip};
  }
  bool drill(double wanted, const Interval& range, double foot, double angle, double entry, const FaceList& faces,
             const char* reason) {
    if (!mayDrill_) return false;
    const double deepest = foot - pointLength(wanted, angle);
    const auto tool = problem_.crib.drill(wanted, range, site_.reachFor(deepest, wanted, entry), angle);
    if (!tool) return false;
    const Plunge plunge = plungeTo(deepest, entry);
    if (!site_.isClear(*tool, plunge)) return false;
    const bool pecks = entry - deepest > problem_.material.peckDiameters * tool->diameter + pointLength(wanted, angle);
    cuts_.push_back({pecks ? OperationKind::peckDrill : OperationKind::drill,
                     site_.side.halfway ? "deep hole: half from each end"
                     : early_           ? "drilled while the stock is still flat and whole"
                                        : reason,
                     early_         ? Stage::earlyHole
                     : drilled_ > 0 ? Stage::enlarge
                                    : Stage::drill,
                     *tool, plunge, faces, entry - deepest, site_.id});
    drilled_ = tool->diameter / 2;
    return true;
  }

  /// Where the model draws no point, that of the shop's own drill will do.
  double freePoint(double diameter) const {
    for (const Tool& own : problem_.crib.ofType(ToolType::drill))
      if (std::abs(own.diameter - diameter) <= problem_.shop.cutting.drillMatch) return own.angle;
    return usualDrillPoint;
  }

  bool isBeyondADrill(const Wall& wall) const {
    const auto& cutting = problem_.shop.cutting;
    const FaceId face = wall.faces[0];
    return !problem_.needs.isGround(face) &&
           (problem_.needs.zone[face] < gradeWidth(cutting.drilledGrade, 2 * wall.radius) - roundingNoise ||
            problem_.needs.roughness[face] < cutting.drilledRa);
  }

  /// The diameters that a tool may have: near the wall's, and inside its limits.
  Interval rangeFor(const Wall& wall, double slack) const {
    const Interval near = Interval{2 * wall.radius, 2 * wall.radius}.widened(slack);
    const auto limits = problem_.needs.diameters.find(wall.faces[0]);
    if (limits == problem_.needs.diameters.end()) return near;
    const Interval& allowed = limits->second.range;
    return {std::max(near.low, allowed.low), std::min(near.high, allowed.high)};
  }

  /// A counterbore that no stiff tool reaches from its own end is cut from this one, by a head that goes down the hole.
  /// The drill must then open the way through it.
  bool hasShelteredStepBehind(const Wall& wall) const {
    const auto step = std::ranges::find_if(site_.steps, [&](const BoreStep& each) {
      return each.role == Role::wall && each.radii.low > wall.radius && each.heights.middle() < wall.heights.low;
    });
    if (step == site_.steps.end() || site_.side.halfway) return false;
    const ViewId behind = problem_.reach.viewFrom(-site_.axis.direction);
    const View& view = problem_.reach.view(behind);
    if (!view.seesOut(site_.axis.at(site_.span.low))) return true;
    const Vec3 mouth = view.frame.local(site_.axis.at(site_.span.low));
    const double diameter = 2 * step->radii.low;
    return problem_.reach.reachTo(behind, mouth, problem_.crib.holderRadius(diameter)) >
           problem_.shop.cutting.stiffReach * diameter;
  }

  /// How far a tool may go past the foot of an open wall, the best first. A tap must follow it there.
  std::vector<double> runOutsOf(const Wall& wall) const {
    const PlainThread* thread = site_.side.halfway ? nullptr : problem_.needs.threadOn(wall.faces);
    const double room = thread ? tapRoomBeyond(thread->size, wall.heights.size()) : 0;
    if (room <= breakthrough) return {breakthrough, 0};
    return {room, std::lerp(breakthrough, room, 2.0 / 3), std::lerp(breakthrough, room, 1.0 / 3), breakthrough, 0};
  }

  void cutWall(const Wall& wall, double entry) {
    const auto& cutting = problem_.shop.cutting;
    const double diameter = 2 * wall.radius;
    const auto foot = site_.side.halfway ? std::vector<BoreStep>() : footOf(wall);
    const bool pointed = !foot.empty() && problem_.part.faces[foot[0].face].is(SurfaceKind::cone) &&
                         site_.angleOf(foot[0]) >= 60 && foot[0].role != Role::edgeBreak,
               open = foot.empty();
    const double angle = pointed ? site_.angleOf(foot[0]) : freePoint(diameter),
                 bottom = site_.side.halfway ? site_.span.middle() - breakthrough : wall.heights.low;
    FaceList footFaces, formed = wall.faces;
    for (const BoreStep& step : foot)
      if (wants(step.face) && (pointed || problem_.part.faces[step.face].isPlane())) footFaces.push_back(step.face);
    append(formed, footFaces);
    const bool tight = isBeyondADrill(wall);
    const std::vector<double> runOuts = runOutsOf(wall);
    const auto drillTo = [&](double wanted, const Interval& range, const FaceList& faces, const char* reason) {
      // An undersize drill puts its point where the full one's would be.
      if (pointed)
        return drill(wanted, range,
                     foot[0].role == Role::tip ? site_.axis.heightOf(problem_.part.faces[foot[0].face].surface.origin) +
                                                     pointLength(wanted, angle)
                                               : bottom - pointLength(diameter - wanted, angle),
                     angle, entry, faces, reason);
      if (open && hasShelteredStepBehind(wall) &&
          drill(wanted, range, site_.span.low - breakthrough, angle, entry, faces, reason))
        return true;
      return open && std::ranges::any_of(runOuts, [&](double runOut) {
               return drill(wanted, range, bottom - runOut, angle, entry, faces, reason);
             });
    };
    if (!tight && drillTo(diameter, rangeFor(wall, cutting.drillMatch), formed, "to size")) return;

    const bool keepsPoint =
        !foot.empty() && std::ranges::count(problem_.needs.drillPoints, foot[0].face, &DrillPoint::floor) > 0;
    if (!tight && keepsPoint &&
        drill(diameter, rangeFor(wall, cutting.drillMatch), bottom + pointLength(diameter, usualDrillPoint),
              usualDrillPoint, entry, formed, "to size; its point stays under the thread"))
      return;

    const bool latheBores = site_.side.latheBores && diameter >= problem_.shop.tools.smallestBoringBar,
               isLarge = diameter > problem_.shop.tools.largestDrill + cutting.reamingAllowance;
    bool nearSize = false;
    if (drilled_ == 0 || pointed) {
      const double pilot =
          std::min(diameter - cutting.reamingAllowance * std::min(1.0, diameter / 4), problem_.shop.tools.largestDrill);
      // A cutter long enough for a deep hole is slow, so the largest drill takes what it can.
      const bool isWorthDrilling = !isLarge || latheBores || (entry - bottom > diameter && diameter < 2 * pilot);
      if (isWorthDrilling)
        nearSize = drillTo(pilot, {pilot - 3 * cutting.reamingAllowance, pilot},
                           pointed && !isLarge && foot[0].role == Role::tip ? footFaces : FaceList(),
                           "undersize, to be finished");
      const double stub = bottom + pointLength(pilot, usualDrillPoint) + cutting.finishAllowance;
      if (!nearSize && isWorthDrilling && entry - stub > diameter / 2)
        drill(pilot * helixToolShare, {pilot / 2, pilot * helixToolShare + cutting.drillMatch}, stub, usualDrillPoint,
              entry, {}, "clears the middle first");
    }
    if (latheBores) return;
    std::erase_if(formed, [&](FaceId face) { return !wants(face) || (pointed && contains(footFaces, face)); });
    const bool canReam = nearSize && diameter <= problem_.shop.tools.largestReamer;
    if (tight && canReam &&
        sizeWith(ToolType::reamer, OperationKind::ream, "tolerance or finish is beyond a drill", wall, bottom, formed))
      return;
    const bool isSeat = !open && foot[0].role == Role::shoulder;
    const char* whyMilled = isLarge ? "too large to drill" : "no drill has this size";
    if (!mayDrill_)
      whyMilled = coreRadius() > 0 ? "a drill would follow the hole that the stock has"
                                   : "a drill would wander into the void beside it";
    if (!open && !pointed) whyMilled = "flat floor";
    const bool milled = std::ranges::any_of(open ? runOuts : std::vector{0.0}, [&](double runOut) {
      return millRound(wall, bottom - runOut, formed, isSeat ? OperationKind::counterbore : OperationKind::helicalMill,
                       open && runOut == 0 ? "no room for a drill's point" : whyMilled);
    });
    if (!milled && canReam)
      sizeWith(ToolType::reamer, OperationKind::ream, "no drill has this size", wall, bottom, formed);
    else if ((tight || !milled) && (milled || nearSize) && diameter >= problem_.shop.tools.smallestBoringBar)
      sizeWith(ToolType::boringHead, OperationKind::bore,
               tight ? "tolerance or finish is beyond a cutter" : "too deep for an end mill", wall, bottom, wall.faces);
  }

  bool sizeWith(ToolType type, OperationKind kind, const char* reason, const Wall& wall, double bottom,
                const FaceList& faces) {
    constexpr double sizingMatch = 0.006, fitMatch = 0.02;
    const auto limits = problem_.needs.diameters.find(wall.faces[0]);
    const std::string fit = limits == problem_.needs.diameters.end() ? "" : limits->second.fit;
    const auto tool = problem_.crib.sizing(type, rangeFor(wall, fit.empty() ? sizingMatch : fitMatch),
                                           site_.reachFor(bottom, 2 * wall.radius, site_.span.high), fit);
    if (!tool || !site_.isClear(*tool, plungeTo(bottom, site_.span.high))) return false;
    cuts_.push_back({kind, reason, Stage::size, *tool, plungeTo(bottom, site_.span.high), faces,
                     wall.heights.high - bottom, site_.id});
    drilled_ = wall.radius;
    return true;
  }

  bool millRound(const Wall& wall, double bottom, const FaceList& faces, OperationKind kind, const char* reason) {
    const double widest =
        std::min(2 * wall.radius * helixToolShare,
                 std::max({problem_.shop.cutting.largestRougher, widestSensibleCutter(problem_), wall.radius / 2}));
    const auto place = [&](double limit) {
      return [&, limit](const Tool& tool) {
        return tool.diameter <= limit
                   ? std::optional(plungeTo(bottom, site_.span.high, wall.radius - tool.diameter / 2))
                   : std::nullopt;
      };
    };
    auto found = site_.firstClear(ToolType::endMill, false, place(widest));
    if (!found) found = site_.firstClear(ToolType::endMill, false, place(2 * wall.radius));
    if (!found) return false;
    auto [tool, plunge] = *found;
    if (wall.radius - drilled_ > tool.diameter / 2 && plunge.orbit > problem_.shop.cutting.finishAllowance) {
      Plunge rough = plunge;
      rough.orbit -= problem_.shop.cutting.finishAllowance;
      cuts_.push_back(
          {OperationKind::roughBore, reason, Stage::enlarge, tool, rough, {}, site_.span.high - bottom, site_.id});
      plunge.cleared = wall.radius - problem_.shop.cutting.finishAllowance;
    }
    cuts_.push_back({kind, reason, Stage::enlarge, tool, plunge, faces, wall.heights.high - bottom, site_.id});
    drilled_ = wall.radius;
    return true;
  }

  void tap(const PlainThread& thread) {
    const auto coring =
        std::ranges::find_if(cuts_, [&](const HoleCut& cut) { return contains(cut.faces, thread.faces[0]); });
    if (coring == cuts_.end()) return;
    const ThreadSize& size = thread.size;
    const Interval core = problem_.part.extent(thread.faces, site_.axis.direction).shifted(site_.axis.heightOf({}));
    const double openTo = site_.axis.heightOf(coring->plunge.tip) + pointRise(coring->tool, coring->tool.diameter / 2);
    const auto tip = tapDepthIn(size, core, openTo);
    const auto tool =
        tip ? problem_.crib.threading(ToolType::tap, size, site_.reachFor(*tip, size.major, site_.span.high))
            : std::nullopt;
    if (!tip || !tool) return;
    add(threadChamferCut(site_, size, core, problem_.part.faces[thread.faces[0]].surface.radius));
    const double depth = core.high - *tip;
    cuts_.push_back({OperationKind::tap,
                     thread.isCalledOut ? "called out in the file" : "tap-drill size",
                     Stage::thread,
                     *tool,
                     {site_.axis.at(*tip), 0, 0, depth},
                     {},
                     depth,
                     site_.id});
  }

  /// The cutter's edge goes out to `cutRadius`; round an outside thread that is negative.
  void millThread(double cutRadius) {
    ThreadSize size = metricThread(hole_.size("diameter"), hole_.size("pitch"));
    size.isLeftHand = hole_.isLeftHand;
    const auto tool = problem_.crib.threading(ToolType::threadMill, size,
                                              site_.reachFor(site_.span.low, size.major, site_.span.high));
    if (!tool) return;
    const Plunge plunge{site_.axis.at(site_.span.low), std::abs(cutRadius - tool->diameter / 2), 0, site_.span.size()};
    cuts_.push_back({OperationKind::threadMill, "modeled thread", Stage::thread, *tool, plunge, wanted_,
                     std::max(site_.span.size(), size.pitch), site_.id});
  }

  void cutThread() {
    Interval radii;
    for (const FaceId face : hole_.faces) radii.add(problem_.part.radii(face, site_.axis));
    const auto seen =
        problem_.part.tree.firstHit(site_.axis.at(site_.span.middle()), anySquareTo(site_.axis.direction));
    const bool inside =
        seen && dot(problem_.reach.samples(seen->face)[0].normal,
                    across(problem_.reach.samples(seen->face)[0].point - site_.axis.origin, site_.axis.direction)) < 0;
    const Vec3 above =
        site_.axis.at(site_.span.high + problem_.part.slack()) +
        anySquareTo(site_.axis.direction) * (inside ? radii.low / 2 : radii.high + problem_.part.slack());
    if (!problem_.reach.view(site_.side.view).seesOut(above)) return;
    if (inside)
      drill(2 * radii.low, {1.6 * radii.low, 2 * radii.low + problem_.shop.cutting.drillMatch}, site_.span.low,
            usualDrillPoint, site_.span.high, {}, "the thread's core");
    millThread(inside ? radii.high : -radii.low);
  }

  const ProblemWithReach& problem_;
  HoleSite site_;
  const Feature& hole_;
  const FaceList& wanted_;
  double drilled_ = 0;
  bool early_ = false, mayDrill_ = true;
  std::vector<HoleCut> cuts_;
};

}  // namespace

std::vector<HoleCut> holeCuts(const ProblemWithReach& problem, FeatureId hole, const FaceList& wanted,
                              const HoleSide& side) {
  if (!parallel(problem.model.features[hole].axis, problem.reach.view(side.view).direction())) return {};
  return HoleCutter(problem, hole, wanted, side).run();
}

std::vector<HoleCut> taperPilotCuts(const ProblemWithReach& problem, FaceId face, ViewId view) {
  const FeatureId id = problem.model.owners[face];
  if (!id.valid() || !bareTaperOf(problem.model.features[id]) ||
      !parallel(problem.model.features[id].axis, problem.reach.view(view).direction()))
    return {};
  return HoleCutter(problem, id, {face}, {view}).openTaper();
}

}  // namespace capp
