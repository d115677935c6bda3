#include "planning/toolpaths/bores.h"

namespace capp {
namespace {

constexpr double coreFreeShare = 0.9;    ///< of the radius: the widest orbit that leaves no core
constexpr double leastPilotShare = 0.5;  ///< of the cutter, for it to plunge like a counterbore
constexpr double lastLapStock = 0.2;
constexpr double lightCut = 0.45;  ///< mm on the radius, which a finishing pass takes
constexpr double plungeGap = 0.1;  ///< between the tool and a drilled wall

/// How a cutter goes down a bore, and out to its wall at each level.
struct BoreCuts {
  double entry = 0;  ///< the orbit on which it goes down
  bool ramps = false;
  bool plunges = false;  ///< down a pilot hole, where it does not ramp
  int levels = 1;
  std::vector<double> orbits;  ///< after each half turn
  FeedRate feed;               ///< of those
};

double stepoverInBore(const Feeds& feeds, const Tool& tool) {
  return std::min(feeds.width, coreFreeShare * tool.diameter / 2);
}

double helixPitchOf(const Feeds& feeds, double orbit) {
  return std::min(feeds.depth, 2 * pi * orbit * feeds.rampSlope);
}

/// `cleared` is the radius that is empty already.
BoreCuts boreCutsOf(const Feeds& feeds, const Tool& tool, double orbit, double cleared, double depth) {
  const double radius = tool.diameter / 2, stepover = stepoverInBore(feeds, tool);
  BoreCuts cuts{.ramps = cleared < leastPilotShare * radius, .plunges = cleared < radius, .feed = feeds.cutting};
  cuts.entry = std::min(orbit, cuts.ramps ? coreFreeShare * radius : std::max(0.0, cleared - radius - plungeGap));
  if (cuts.ramps && cuts.entry == orbit) return cuts;
  const auto levelsOf = [&](double deepest) {
    return std::max(1, static_cast<int>(std::ceil(depth / deepest - roundingNoise)));
  };
  if (orbit + radius - std::max(cleared, radius) < lightCut) {
    cuts.levels = levelsOf(feeds.finishDepth);
    cuts.orbits = {orbit};
    return cuts;
  }
  const auto& deep = depth > 2 * feeds.depth ? feeds.adaptive : std::nullopt;
  cuts.levels = levelsOf(deep ? deep->depth : feeds.depth);
  if (deep) cuts.feed = deep->feed;
  // On a small orbit the cutter wraps further round its cut, so a deep one steps over less.
  constexpr double leastWrapShare = 0.25;
  const auto stepAt = [&](double from) {
    return deep ? deep->width * std::max(leastWrapShare, from / (from + radius)) : stepover;
  };
  for (double reached = cuts.entry; reached < orbit;) {
    reached = std::min(orbit, reached + stepAt(reached) / 2);
    cuts.orbits.push_back(reached);
  }
  return cuts;
}

/// From a circle, or the axis, onto another in a half turn.
void spiralTo(ToolpathBuilder& toolpath, Vec2 center, double orbit, FeedRate feed) {
  const Vec3 from = toolpath.position();
  const Vec2 out = flat(from) - center;
  const Vec2 to = center + (length(out) < smallestOrbit ? Vec2{1, 0} : unit(out) * -1) * orbit;
  if (length(to - flat(from)) > smallestOrbit) toolpath.circle((flat(from) + to) * 0.5, pi, from.z, feed);
}

/// The widest circle about a center that is surely empty above a height.
double clearedRadius(const ToolpathBuilder& toolpath, Vec2 center, double height, double most) {
  constexpr int halvings = 8;
  Interval radii{0, most};
  for (int halving = 0; halving < halvings; halving++)
    (stockWithin(toolpath, center, radii.middle()) <= height ? radii.low : radii.high) = radii.middle();
  return radii.low;
}

class BoreMiller {
 public:
  BoreMiller(ToolpathBuilder& toolpath, const HoleWork& work)
      : toolpath_(toolpath),
        feeds_(toolpath.feeds),
        work_(work),
        center_(flat(work.tip)),
        radius_(toolpath.end.radius) {}

  /// A floor's allowance is no reason to start from the middle.
  double cleared() const {
    return clearedRadius(toolpath_, center_, work_.tip.z + feeds_.depth / 4, work_.orbit + radius_);
  }

  void run(double cleared) {
    const double cell = toolpath_.space.stock.tops().cell, bottom = work_.tip.z;
    const double stock = stockWithin(toolpath_, center_, work_.orbit + radius_ - cell);
    if (feeds_.leavesAllowance && stock <= bottom) return;
    const double top = feeds_.leavesAllowance ? stock : std::max(work_.mouth, stock);
    const bool hasFloor = stockWithin(toolpath_, center_, std::max(0.0, work_.orbit - radius_)) > bottom + paths::graze;
    if (work_.orbit < smallestOrbit) {
      comeDown(toolpath_, lifted(center_, top + retractGap));
      return toolpath_.lineTo(work_.tip, feeds_.cutting * paths::plungeFeedShare);
    }
    const BoreCuts cuts = boreCutsOf(feeds_, toolpath_.tool, work_.orbit, cleared, top - bottom);
    // Only a lap along the wall alone can be compensated.
    const double lead = std::min(work_.orbit, radius_) / 2;
    const bool compensates =
        work_.compensates && cuts.orbits.size() <= 1 && cuts.entry >= lead && lead >= shortestWearLead;
    const double start = compensates ? cuts.entry - lead : cuts.entry;
    comeDown(toolpath_, lifted(center_ + Vec2{start, 0}, top + paths::breakthrough / 2));
    toolpath_.compensate(compensates);
    for (int level = 1; level <= cuts.levels; level++) {
      const Vec2 out = level == 1 ? Vec2{1, 0} : outward();
      toolpath_.lineTo(lifted(center_ + out * cuts.entry, toolpath_.position().z), feeds_.linking);
      goDown(cuts, std::lerp(top, bottom, static_cast<double>(level) / cuts.levels), compensates);
      for (const double orbit : cuts.orbits)
        spiralTo(toolpath_, center_, orbit, feedRound(toolpath_, orbit, cuts.feed));
      toolpath_.circle(center_, 2 * pi, toolpath_.position().z, feedRound(toolpath_, work_.orbit, cuts.feed));
    }
    const Vec2 out = outward(), leadCenter = flat(toolpath_.position()) - out * lead;
    toolpath_.circle(leadCenter, pi / 2, bottom, feeds_.cutting);
    toolpath_.compensate(false);
    if (compensates) toolpath_.lineTo(lifted(leadCenter, bottom), feeds_.cutting);
    if (hasFloor) clearFloorWithin(cuts.entry, out);
  }

 private:
  Vec2 outward() const { return unit(flat(toolpath_.position()) - center_); }

  void goDown(const BoreCuts& cuts, double level, bool compensates) {
    const double drop = toolpath_.position().z - level;
    if (cuts.ramps) {
      const FeedRate feed = feedRound(toolpath_, cuts.entry, feeds_.cutting);
      toolpath_.circle(center_, pi * std::ceil(2 * drop / helixPitchOf(feeds_, cuts.entry)), level, feed);
      if (!cuts.orbits.empty()) toolpath_.circle(center_, 2 * pi, level, feed);
      return;
    }
    // Unless it plunges, it goes through air but for a floor's allowance. A control cannot compensate a move straight
    // down.
    const double slowFrom = std::min(toolpath_.position().z, cuts.plunges ? infinity : level + feeds_.depth / 4);
    for (const auto& [height, feed] :
         {std::pair(slowFrom, feeds_.cutting), {level, feeds_.cutting * paths::plungeFeedShare}})
      if (compensates)
        toolpath_.circle(center_, pi, height, feed);
      else
        toolpath_.lineTo(lifted(flat(toolpath_.position()), height), feed);
  }

  /// What stands on the floor inside the first circle.
  void clearFloorWithin(double first, Vec2 out) {
    const double stepover = stepoverInBore(feeds_, toolpath_.tool);
    for (double orbit = first - stepover; orbit + stepover > coreFreeShare * radius_; orbit -= stepover) {
      toolpath_.lineTo(lifted(center_ + out * std::min(work_.orbit, std::max(orbit, radius_ / 2)), work_.tip.z),
                       feeds_.cutting);
      toolpath_.circle(center_, 2 * pi, work_.tip.z, feeds_.cutting);
    }
  }

  ToolpathBuilder& toolpath_;
  const Feeds& feeds_;
  const HoleWork& work_;
  Vec2 center_;
  double radius_;
};

/// Over a flat floor, a drill's point stops short. Only what lies under its full width is then entered as solid.
void openBore(ToolpathBuilder& toolpath, HoleWork work, double cleared) {
  const Vec2 center = flat(work.tip);
  const double cell = toolpath.space.stock.tops().cell, radius = toolpath.end.radius;
  const bool ramps = cleared < leastPilotShare * radius;
  const double top = std::max(work.mouth, stockWithin(toolpath, center, work.orbit + radius - cell));
  const double pilot = ramps ? clearedRadius(toolpath, center, (work.tip.z + top) / 2, work.orbit + radius) : 0;
  if (pilot - cell > leastPilotShare * radius) {
    HoleWork drilled = work;
    drilled.tip.z = stockWithin(toolpath, center, pilot - cell / 2);
    BoreMiller(toolpath, drilled).run(pilot - cell / 2);
    work.mouth = drilled.tip.z;
  }
  BoreMiller(toolpath, work).run(cleared);
}

}  // namespace

double boringPathOf(const Feeds& feeds, const Tool& tool, double orbit, double cleared, double depth) {
  if (orbit < smallestOrbit) return depth / paths::plungeFeedShare;
  const BoreCuts cuts = boreCutsOf(feeds, tool, orbit, cleared, depth);
  const auto lapAt = [&](double radius) { return 2 * pi * radius / feedShareRound(tool, radius); };
  double level = lapAt(orbit);
  for (const double reached : cuts.orbits) level += lapAt(reached) / 2;
  const double laps =
      cuts.ramps ? depth / helixPitchOf(feeds, cuts.entry) + (cuts.orbits.empty() ? 0 : cuts.levels) : 0;
  const double down = cuts.ramps ? laps * lapAt(cuts.entry) : depth / (cuts.plunges ? paths::plungeFeedShare : 1);
  const double fastest = feeds.adaptive ? feeds.adaptive->feed.value : feeds.cutting.value;
  return down * fastest / feeds.cutting.value + cuts.levels * level * fastest / cuts.feed.value;
}

void millBore(ToolpathBuilder& toolpath, const HoleWork& work) {
  const double cell = toolpath.space.stock.tops().cell, wall = work.orbit + toolpath.end.radius;
  // The map of the stock shows a wall up to a cell from its place.
  double cleared = BoreMiller(toolpath, work).cleared();
  const bool isOpen = cleared > toolpath.end.radius && wall - cleared < lightCut + cell;
  cleared = isOpen ? std::max(cleared - cell / 2, wall - lightCut + lengthTolerance) : cleared - cell / 2;
  HoleWork undersize = work;
  undersize.orbit -= lastLapStock;
  undersize.compensates = false;
  if (work.compensates && undersize.orbit >= 2 * shortestWearLead && wall - cleared > lightCut) {
    openBore(toolpath, undersize, cleared);
    cleared = wall - lastLapStock;
  }
  openBore(toolpath, work, cleared);
}

}  // namespace capp
