#include "planning/drawing/iso286.h"
#include "planning/operations/holes.h"
#include "planning/operations/methods.h"
#include "planning/operations/plunge.h"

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
  HoleCutter(const Job& job, FeatureId id, const FaceList& wanted, const HoleSide& side)
      : job_(job),
        crib_(job.crib),
        id_(id),
        hole_(job.model.features[id]),
        wanted_(wanted),
        side_(side),
        axis_{hole_.position, job.access.view(side.view).direction()},
        steps_(hole_.bore) {
    for (BoreStep& step : steps_) {
      if (dot(axis_.direction, hole_.axis) < 0) step.heights = {-step.heights.high, -step.heights.low};
      span_.add(step.heights);
    }
    entry_ = span_.high;
  }

  std::vector<HoleCut> run() {
    if (hole_.family() == Family::thread) return cutThread(), std::move(cuts_);
    if (hasIsland()) return {};
    const double stockTop = side_.stockTop - dot(axis_.origin, axis_.direction);
    const bool isUnderFlatTop = stockTop >= span_.high - lengthTolerance && stockTop - span_.high < span_.size();
    const Beside beside = whatIsBeside();
    const bool isEnclosed = beside == Beside::air && isUnderFlatTop && liesInRawStock();
    early_ = isEnclosed || (hasSlantedMouth() && isUnderFlatTop);
    mayDrill_ = beside == Beside::metal || isEnclosed || side_.latheBores;
    for (const Wall& wall : walls()) cutWall(wall, early_ ? stockTop : entry_);
    for (const BoreStep& step : steps_)
      if (job_.part.faces[step.face].is(SurfaceKind::cone) && wants(step.face) && step.role != Role::tip) cutCone(step);
    if (const PlainThread* thread = job_.needs.threadOn(wanted_); thread && isAtCoreSize(*thread)) tap(*thread);
    if (const auto drill = std::ranges::find(cuts_, ToolType::drill, [](const HoleCut& cut) { return cut.tool.type; });
        drill != cuts_.end())
      start(HoleCut(*drill));
    return std::move(cuts_);
  }

 private:
  bool wants(FaceId face) const {
    return contains(wanted_, face) &&
           std::ranges::none_of(cuts_, [&](const HoleCut& cut) { return contains(cut.faces, face); });
  }
  bool facesUp(FaceId face) const { return dot(job_.part.faces[face].meanNormal, axis_.direction) > 0; }
  double angleOf(const BoreStep& step) const { return 2 * degrees(job_.part.faces[step.face].surface.halfAngle); }

  bool hasIsland() const {
    return std::ranges::any_of(steps_, [&](const BoreStep& step) {
      return std::ranges::any_of(job_.part.faces[step.face].edges, [&](EdgeId id) {
        return job_.part.edges[id].innerOn(step.face) &&
               dot(job_.part.faces[job_.part.edges[id].across(step.face)].centroid -
                       job_.part.faces[step.face].centroid,
                   job_.part.faces[step.face].surface.axis) > lengthTolerance;
      });
    });
  }

  enum class Beside : uint8_t { metal, air, earlierHole };
  /// What a drill has round it as it enters. Of holes that overlap, the widest goes first, into solid metal.
  Beside whatIsBeside() const {
    Beside beside = Beside::metal;
    for (const BoreStep& step : steps_) {
      if (step.role != Role::wall || step.heights.high < span_.high - step.radii.high) continue;
      for (const EdgeId id : job_.part.faces[step.face].edges) {
        const Edge& edge = job_.part.edges[id];
        const Interval along = edge.extent(axis_.direction).shifted(-dot(axis_.origin, axis_.direction));
        if (!edge.straight() || along.size() < std::min(step.radii.high, step.heights.size() / 2) ||
            along.high < step.heights.high - step.radii.high)
          continue;
        const FeatureId other = job_.model.owners[edge.across(step.face)];
        if (other == id_ || job_.model.classOf(edge.across(step.face)) == FeatureClass::keyway)
          continue;  // it is cut later
        if (!other.valid() || job_.model.features[other].bore.empty())
          beside = Beside::air;
        else if (goesFirst(job_.model.features[other], other))
          return Beside::earlierHole;
      }
    }
    return beside;
  }

  bool goesFirst(const Feature& other, FeatureId id) const {
    const double theirs = other.size("diameter"), own = hole_.size("diameter");
    return sameLength(theirs, own) ? id < id_ : theirs > own;
  }

  bool liesInRawStock() const {
    const Vec3 middle = job_.access.view(side_.view).frame.local(axis_.origin);
    const double radius = hole_.size("diameter") / 2;
    return side_.rawStock.along[0].holds(middle.x, -radius) && side_.rawStock.along[1].holds(middle.y, -radius);
  }

  bool hasSlantedMouth() const {
    const BoreStep& top = *std::ranges::max_element(steps_, {}, [](const BoreStep& step) { return step.heights.high; });
    return std::ranges::any_of(job_.part.faces[top.face].edges, [&](EdgeId edge) {
      const Interval rim = job_.part.edges[edge].extent(axis_.direction).shifted(-dot(axis_.origin, axis_.direction));
      return rim.high > span_.high - lengthTolerance && rim.size() > 0.3 * top.radii.high &&
             !job_.part.edges[edge].straight();
    });
  }

  /// The narrowest first: it is the pilot of the rest.
  std::vector<Wall> walls() const {
    std::vector<Wall> found;
    for (const BoreStep& step : steps_) {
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
    for (const BoreStep& step : steps_)
      if (step.role != Role::wall && facesUp(step.face) && step.radii.high < wall.radius + 2 * lengthTolerance &&
          std::abs(step.heights.high - wall.heights.low) < wall.radius * (step.role == Role::tip ? 1 : 0.01))
        foot.push_back(step);
    return foot;
  }

  double reachFor(double tip, double diameter, double entry) const {
    const View& view = job_.access.view(side_.view);
    return holderClearance + std::max(entry - tip, job_.access.reachTo(side_.view, view.frame.local(axis_.at(tip)),
                                                                       crib_.holderRadius(diameter) + holderClearance));
  }
  Plunge plungeTo(double tip, double entry, double orbit = 0) const {
    return {axis_.at(tip), orbit, drilled_, entry - tip};
  }
  bool reaches(const Tool& tool, const Plunge& plunge) const {
    const Vec3 tip = job_.access.view(side_.view).frame.local(plunge.tip);
    return tool.body.neckLength >= entry_ - axis_.heightOf(plunge.tip) - lengthTolerance &&
           job_.access.bodyClears(side_.view, tip, tool);
  }
  bool isClear(const Tool& tool, const Plunge& plunge) const {
    return !gouges(job_.access, tool, plunge, axis_.direction);
  }

  /// The first tool of a type, in the crib's order, that passes the test, reaches, and clears the part.
  template <class Place>
  std::optional<std::pair<Tool, Plunge>> firstClear(ToolType type, bool smallestFirst, const Place& place) const {
    std::optional<std::pair<Tool, Plunge>> best;
    for (const Tool& tool : crib_.ofType(type)) {
      if (best && (!smallestFirst || tool.owned != best->first.owned)) break;
      const std::optional<Plunge> plunge = best && best->first.diameter == tool.diameter ? std::nullopt : place(tool);
      if (plunge && reaches(tool, *plunge) && isClear(tool, *plunge)) best = {tool, *plunge};
    }
    return best;
  }

  bool drill(double wanted, const Interval& range, double foot, double angle, double entry, const FaceList& faces,
             const char* reason) {
    if (!mayDrill_) return false;
    const double deepest = foot - pointLength(wanted, angle);
    const auto tool = crib_.drill(wanted, range, reachFor(deepest, wanted, entry), angle);
    if (!tool) return false;
    const Plunge plunge = plungeTo(deepest, entry);
    if (!isClear(*tool, plunge)) return false;
    const bool pecks = entry - deepest > job_.material.peckDiameters * tool->diameter + pointLength(wanted, angle);
    cuts_.push_back({pecks ? OperationKind::peckDrill : OperationKind::drill,
                     side_.halfway ? "deep hole: half from each end"
                     : early_      ? "drilled while the stock is still flat and whole"
                                   : reason,
                     early_         ? Stage::earlyHole
                     : drilled_ > 0 ? Stage::enlarge
                                    : Stage::drill,
                     *tool, plunge, faces, entry - deepest, id_});
    drilled_ = tool->diameter / 2;
    return true;
  }

  /// Where the model draws no point, that of the shop's own drill will do.
  double freePoint(double diameter) const {
    for (const Tool& own : crib_.ofType(ToolType::drill))
      if (std::abs(own.diameter - diameter) <= job_.shop.cutting.drillMatch) return own.angle;
    return usualDrillPoint;
  }

  bool isBeyondADrill(const Wall& wall) const {
    const auto& cutting = job_.shop.cutting;
    const FaceId face = wall.faces[0];
    return !job_.needs.isGround(face) &&
           (job_.needs.zone[face] < gradeWidth(cutting.drilledGrade, 2 * wall.radius) - roundingNoise ||
            job_.needs.roughness[face] < cutting.drilledRa);
  }

  /// The diameters that a tool may have: near the wall's, and inside its limits.
  Interval rangeFor(const Wall& wall, double slack) const {
    const Interval near = Interval{2 * wall.radius, 2 * wall.radius}.widened(slack);
    const auto limits = job_.needs.diameters.find(wall.faces[0]);
    if (limits == job_.needs.diameters.end()) return near;
    const Interval& allowed = limits->second.range;
    return {std::max(near.low, allowed.low), std::min(near.high, allowed.high)};
  }

  /// A counterbore that no stiff tool reaches from its own end is cut from this one, by a head that goes down the hole.
  /// The drill must then open the way through it.
  bool hasShelteredStepBehind(const Wall& wall) const {
    const auto step = std::ranges::find_if(steps_, [&](const BoreStep& each) {
      return each.role == Role::wall && each.radii.low > wall.radius && each.heights.middle() < wall.heights.low;
    });
    if (step == steps_.end() || side_.halfway) return false;
    const ViewId behind = job_.access.viewFrom(-axis_.direction);
    const View& view = job_.access.view(behind);
    if (!view.seesOut(axis_.at(span_.low))) return true;
    const Vec3 mouth = view.frame.local(axis_.at(span_.low));
    const double diameter = 2 * step->radii.low;
    return job_.access.reachTo(behind, mouth, crib_.holderRadius(diameter)) > job_.shop.cutting.stiffReach * diameter;
  }

  void cutWall(const Wall& wall, double entry) {
    const auto& cutting = job_.shop.cutting;
    const double diameter = 2 * wall.radius;
    const auto foot = side_.halfway ? std::vector<BoreStep>() : footOf(wall);
    const bool pointed = !foot.empty() && job_.part.faces[foot[0].face].is(SurfaceKind::cone) &&
                         angleOf(foot[0]) >= 60 && foot[0].role != Role::edgeBreak,
               open = foot.empty();
    const double angle = pointed ? angleOf(foot[0]) : freePoint(diameter),
                 bottom = side_.halfway ? span_.middle() - breakthrough : wall.heights.low;
    FaceList footFaces, formed = wall.faces;
    for (const BoreStep& step : foot)
      if (wants(step.face) && (pointed || job_.part.faces[step.face].isPlane())) footFaces.push_back(step.face);
    append(formed, footFaces);
    const bool tight = isBeyondADrill(wall);
    const auto drillTo = [&](double wanted, const Interval& range, const FaceList& faces, const char* reason) {
      // An undersize drill puts its point where the full one's would be.
      if (pointed)
        return drill(wanted, range,
                     foot[0].role == Role::tip
                         ? axis_.heightOf(job_.part.faces[foot[0].face].surface.origin) + pointLength(wanted, angle)
                         : bottom - pointLength(diameter - wanted, angle),
                     angle, entry, faces, reason);
      if (open && hasShelteredStepBehind(wall) &&
          drill(wanted, range, span_.low - breakthrough, angle, entry, faces, reason))
        return true;
      return open && (drill(wanted, range, bottom - breakthrough, angle, entry, faces, reason) ||
                      drill(wanted, range, bottom, angle, entry, faces, reason));
    };
    if (!tight && drillTo(diameter, rangeFor(wall, cutting.drillMatch), formed, "to size")) return;

    const bool latheBores = side_.latheBores && diameter >= job_.shop.tools.smallestBoringBar,
               isLarge = diameter > job_.shop.tools.largestDrill + cutting.reamingAllowance;
    bool nearSize = false;
    if (drilled_ == 0 || pointed) {
      const double pilot =
          std::min(diameter - cutting.reamingAllowance * std::min(1.0, diameter / 4), job_.shop.tools.largestDrill);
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
    const double end = open ? bottom - breakthrough : bottom;
    const bool canReam = nearSize && diameter <= job_.shop.tools.largestReamer;
    if (tight && canReam &&
        sizeWith(ToolType::reamer, OperationKind::ream, "tolerance or finish is beyond a drill", wall, bottom, formed))
      return;
    const bool isSeat = !open && foot[0].role == Role::shoulder;
    const char* whyMilled = isLarge ? "too large to drill" : "no drill has this size";
    if (!mayDrill_) whyMilled = "a drill would wander into the void beside it";
    if (!open && !pointed) whyMilled = "flat floor";
    const bool milled =
        millRound(wall, end, formed, isSeat ? OperationKind::counterbore : OperationKind::helicalMill, whyMilled) ||
        (open && millRound(wall, bottom, formed, OperationKind::helicalMill, "no room for a drill's point"));
    if (!milled && canReam)
      sizeWith(ToolType::reamer, OperationKind::ream, "no drill has this size", wall, bottom, formed);
    else if ((tight || !milled) && (milled || nearSize) && diameter >= job_.shop.tools.smallestBoringBar)
      sizeWith(ToolType::boringHead, OperationKind::bore,
               tight ? "tolerance or finish is beyond a cutter" : "too deep for an end mill", wall, bottom, wall.faces);
  }

  bool sizeWith(ToolType type, OperationKind kind, const char* reason, const Wall& wall, double bottom,
                const FaceList& faces) {
    constexpr double sizingMatch = 0.006, fitMatch = 0.02;
    const auto limits = job_.needs.diameters.find(wall.faces[0]);
    const std::string fit = limits == job_.needs.diameters.end() ? "" : limits->second.fit;
    const auto tool = crib_.sizing(type, rangeFor(wall, fit.empty() ? sizingMatch : fitMatch),
                                   reachFor(bottom, 2 * wall.radius, entry_), fit);
    if (!tool || !isClear(*tool, plungeTo(bottom, entry_))) return false;
    cuts_.push_back(
        {kind, reason, Stage::size, *tool, plungeTo(bottom, entry_), faces, wall.heights.high - bottom, id_});
    drilled_ = wall.radius;
    return true;
  }

  bool millRound(const Wall& wall, double bottom, const FaceList& faces, OperationKind kind, const char* reason) {
    const double widest =
        std::min(2 * wall.radius * helixToolShare,
                 std::max({job_.shop.cutting.largestRougher, widestSensibleCutter(job_), wall.radius / 2}));
    const auto place = [&](double limit) {
      return [&, limit](const Tool& tool) {
        return tool.diameter <= limit ? std::optional(plungeTo(bottom, entry_, wall.radius - tool.diameter / 2))
                                      : std::nullopt;
      };
    };
    auto found = firstClear(ToolType::endMill, false, place(widest));
    if (!found) found = firstClear(ToolType::endMill, false, place(2 * wall.radius));
    if (!found) return false;
    auto [tool, plunge] = *found;
    if (wall.radius - drilled_ > tool.diameter / 2 && plunge.orbit > job_.shop.cutting.finishAllowance) {
      Plunge rough = plunge;
      rough.orbit -= job_.shop.cutting.finishAllowance;
      cuts_.push_back({OperationKind::roughBore, reason, Stage::enlarge, tool, rough, {}, entry_ - bottom, id_});
      plunge.cleared = wall.radius - job_.shop.cutting.finishAllowance;
    }
    cuts_.push_back({kind, reason, Stage::enlarge, tool, plunge, faces, wall.heights.high - bottom, id_});
    drilled_ = wall.radius;
    return true;
  }

  /// A small dovetail goes down the hole, and circles under its far edge.
  void cutFromBehind(const BoreStep& step) {
    constexpr double passage = 0.1, lap = 0.1;  ///< round the head in the hole, and of its flank past the edge
    if (step.role != Role::edgeBreak || std::abs(angleOf(step) - 90) > pointAngleMatch) return;
    constexpr int ways = 16;
    const Frame under = Frame::around(axis_.direction, anySquareTo(axis_.direction), axis_.at(step.heights.low - lap));
    for (int way = 0; way < ways; way++)
      if (job_.part.tree.blocked(under.origin, under.worldDirection(lifted(polar(1, 2 * pi * way / ways), 0)),
                                 step.radii.high + 2 * lap))
        return;
    for (const Tool& tool : crib_.ofType(ToolType::backChamfer)) {
      if (tool.diameter > std::max(job_.shop.cutting.largestRougher, 6 * step.radii.size())) continue;
      const double radius = tool.diameter / 2;
      const Plunge straight = plungeTo(step.heights.low - lap, entry_);
      const bool fits =
          radius + passage < step.radii.low && radius - tool.body.neckRadius > step.radii.size() + 2 * lap;
      if (!fits || !reaches(tool, straight) || !isClear(tool, straight)) continue;
      const Plunge plunge = plungeTo(step.heights.low - lap, entry_, step.radii.high + lap - radius);
      cuts_.push_back({OperationKind::backChamfer,
                       "saves a setup",
                       Stage::breakEdge,
                       tool,
                       plunge,
                       {step.face},
                       plunge.entry,
                       id_});
      return;
    }
  }

  void cutCone(const BoreStep& step) {
    const double angle = angleOf(step), apex = axis_.heightOf(job_.part.faces[step.face].surface.origin);
    const bool isBreak = step.role == Role::edgeBreak;
    if (side_.latheBores && 2 * step.radii.low >= job_.shop.tools.smallestBoringBar) return;
    if (!facesUp(step.face)) return cutFromBehind(step);
    const auto matches = [&](const Tool& tool) { return std::abs(tool.angle - angle) < pointAngleMatch; };
    const auto sunk = [&](const Tool& tool) {
      const double tip = apex + tool.tipFlat / 2 * pointSlope(tool);
      const bool spansIt = tool.diameter >= 2 * step.radii.high - lengthTolerance && tool.tipFlat <= 2 * step.radii.low;
      return matches(tool) && spansIt ? std::optional(Plunge{axis_.at(tip), 0, step.radii.low, step.heights.high - tip})
                                      : std::nullopt;
    };
    const auto circled = [&](const Tool& tool) {
      // How far out on the flank the cone's lower rim runs.
      const double lap = std::min(step.radii.low, ((tool.diameter + tool.tipFlat) / 2 - step.radii.size()) / 2),
                   tip = step.heights.low - pointRise(tool, lap);
      return matches(tool) && lap > tool.tipFlat / 2
                 ? std::optional(Plunge{axis_.at(tip), step.radii.low - lap, step.radii.low, step.heights.high - tip})
                 : std::nullopt;
    };
    // One chamfer mill breaks the edges of holes of every size.
    auto found = isBreak ? firstClear(ToolType::chamferMill, false,
                                      [&](const Tool& tool) {
                                        return tool.owned || tool.diameter <= 6 || tool.diameter < 4 * step.radii.size()
                                                   ? circled(tool)
                                                   : std::nullopt;
                                      })
                         : std::nullopt;
    if (!found) found = firstClear(ToolType::countersink, true, sunk);
    if (!found) found = firstClear(ToolType::chamferMill, true, circled);
    if (found)
      cuts_.push_back({isBreak ? OperationKind::chamferHole : OperationKind::countersink,
                       isBreak ? "edge break" : "seat",
                       Stage::breakEdge,
                       found->first,
                       found->second,
                       {step.face},
                       step.heights.size(),
                       id_});
  }

  /// Gives the first drill a true start: a spot, on a flat milled first where the mouth is slanted.
  void start(const HoleCut& drilling) {
    const double radius = drilling.tool.diameter / 2, top = axis_.heightOf(drilling.plunge.tip) + drilling.plunge.entry;
    std::vector<HoleCut> first;
    double level = top;
    if (hasSlantedMouth() && !early_) {
      level = std::max(span_.middle(), top - 2 * radius);
      const auto flat = firstClear(ToolType::endMill, false, [&](const Tool& tool) {
        return tool.diameter <= 2 * radius
                   ? std::optional(Plunge{axis_.at(level), radius - tool.diameter / 2, 0, top - level})
                   : std::nullopt;
      });
      if (flat)
        first.push_back({OperationKind::spotFace,
                         "a flat for the drill on a slanted entry",
                         Stage::spot,
                         flat->first,
                         flat->second,
                         {},
                         top - level,
                         id_});
    } else {
      const auto spot = firstClear(ToolType::spotDrill, false, [&](const Tool& tool) {
        const double depth = std::min({0.8 * radius, tool.diameter / 2, drilling.travel / 2}) - tool.tipFlat / 2;
        return depth > 0 && (tool.diameter <= 6 || tool.owned)
                   ? std::optional(Plunge{axis_.at(level - depth), 0, 0, depth})
                   : std::nullopt;
      });
      if (spot)
        first.push_back({OperationKind::spotDrill,
                         "starts the drill true",
                         early_ ? Stage::earlyHole : Stage::spot,
                         spot->first,
                         spot->second,
                         {},
                         spot->second.entry,
                         id_});
    }
    cuts_.insert(cuts_.begin(), first.begin(), first.end());
  }

  bool isAtCoreSize(const PlainThread& thread) const {
    return std::ranges::any_of(cuts_, [&](const HoleCut& cut) { return contains(cut.faces, thread.faces[0]); });
  }

  void tap(const PlainThread& thread) {
    constexpr double deepestDiameters = 3, leadPitches = 2;
    const ThreadSize& size = thread.size;
    const Interval core = job_.part.extent(thread.faces, axis_.direction).shifted(axis_.heightOf({}));
    const double room =
        core.size() - (footOf({size.tapDrill / 2 + size.pitch, core, {}}).empty() ? 0 : leadPitches * size.pitch);
    const double depth = std::max(size.pitch, std::min(room, deepestDiameters * size.major));
    const double tip = core.high - depth;
    const auto tool = crib_.threading(ToolType::tap, size, reachFor(tip, size.major, span_.high));
    if (!tool) return;
    cuts_.push_back({OperationKind::tap,
                     thread.isCalledOut ? "called out in the file" : "tap-drill size",
                     Stage::thread,
                     *tool,
                     {axis_.at(tip), 0, 0, depth},
                     {},
                     depth,
                     id_});
  }

  /// The cutter's edge goes out to `cutRadius`; round an outside thread that is negative.
  void millThread(double cutRadius) {
    ThreadSize size = metricThread(hole_.size("diameter"), hole_.size("pitch"));
    size.isLeftHand = hole_.isLeftHand;
    const auto tool = crib_.threading(ToolType::threadMill, size, reachFor(span_.low, size.major, span_.high));
    if (!tool) return;
    const Plunge plunge{axis_.at(span_.low), std::abs(cutRadius - tool->diameter / 2), 0, span_.size()};
    cuts_.push_back({OperationKind::threadMill, "modelled thread", Stage::thread, *tool, plunge, wanted_,
                     std::max(span_.size(), size.pitch), id_});
  }

  void cutThread() {
    Interval radii;
    for (const FaceId face : hole_.faces) radii.add(job_.part.radii(face, axis_));
    span_ = job_.part.extent(hole_.faces, axis_.direction).shifted(-dot(axis_.origin, axis_.direction));
    entry_ = span_.high;
    const auto seen = job_.part.tree.firstHit(axis_.at(span_.middle()), anySquareTo(axis_.direction));
    const bool inside =
        seen && dot(job_.access.samples(seen->face)[0].normal,
                    across(job_.access.samples(seen->face)[0].point - axis_.origin, axis_.direction)) < 0;
    const Vec3 above = axis_.at(entry_ + job_.access.slack()) +
                       anySquareTo(axis_.direction) * (inside ? radii.low / 2 : radii.high + job_.access.slack());
    if (!job_.access.view(side_.view).seesOut(above)) return;
    if (inside)
      drill(2 * radii.low, {1.6 * radii.low, 2 * radii.low + job_.shop.cutting.drillMatch}, span_.low, usualDrillPoint,
            entry_, {}, "the thread's core");
    millThread(inside ? radii.high : -radii.low);
  }

  const Job& job_;
  const ToolCrib& crib_;
  FeatureId id_;
  const Feature& hole_;
  const FaceList& wanted_;
  const HoleSide& side_;
  Axis axis_;
  std::vector<BoreStep> steps_;
  Interval span_;
  double entry_ = 0, drilled_ = 0;
  bool early_ = false, mayDrill_ = true;
  std::vector<HoleCut> cuts_;
};

}  // namespace

std::vector<HoleCut> holeCuts(const Job& job, FeatureId hole, const FaceList& wanted, const HoleSide& side) {
  if (!parallel(job.model.features[hole].axis, job.access.view(side.view).direction())) return {};
  return HoleCutter(job, hole, wanted, side).run();
}

}  // namespace capp
