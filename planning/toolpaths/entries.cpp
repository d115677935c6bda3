// How a cutter gets to the start of a pass: across at depth, down through air, in from the side, or down a ramp.
#include <utility>

#include "planning/stock/accuracy.h"
#include "planning/toolpaths/pass_linker.h"

namespace capp {
namespace {

constexpr double slideDiameters = 3, slideMore = 8;  ///< further than this, a rapid over the top is quicker
constexpr double stepOverDiameters = 1.2;
constexpr double rampFeedShare = 0.75;
constexpr double stopShort = 0.2;   ///< of the stock, where a descent slows
constexpr double returnLift = 0.1;  ///< so that the tool does not drag over the floor
constexpr int searchWays = 12;
constexpr double glancingEntry = radians(12);
constexpr double shortestLead = 0.6, longestLead = 2, rampDiameters = 4;

}  // namespace

double PassLinker::longestSlideAt(double height) const {
  const double upAndDown = 2 * std::max(0.0, toolpath.space.stock.top - height);
  return slideDiameters * toolpath.tool.diameter + slideMore + 2 * upAndDown;
}

/// The lowest height from `height` up at which a straight line clears the part and the fixture.
double PassLinker::clearHeight(const Vec3& from, const Vec3& to, double height) const {
  const double spacing = std::sqrt(8 * toolpath.end.radius * (paths::fit + style.allowance / 4));
  const int steps = static_cast<int>(length(flat(to - from)) / spacing) + 1;
  for (int step = 1; step <= steps; step++)
    height =
        toolpath.space.obstacles.drop(keeping_, flat(from + (to - from) * (static_cast<double>(step) / steps)), height);
  return height;
}

bool PassLinker::mayCutTo(const Vec3& from, const Vec3& to) const {
  const double level = std::max(from.z, to.z);
  const Vec2 heading = unit(flat(to - from));
  const auto isNarrow = [&] { return excessDepth(to, heading) == 0 && excessDepth((from + to) / 2, heading) == 0; };
  const bool isShallow = toolpath.end.isFlat() && stockUnder(from, to) <= level + toolpath.feeds.depth + style.skim;
  // A wall is finished deeper than it is roughed, but only through its allowance.
  const bool isLight = isShallow || ((style.leads || !toolpath.end.isFlat()) && isNarrow());
  return isLight && isClear(from, to);
}

/// Of the part and the fixture, and of the stock but for the flutes.
bool PassLinker::isClear(const Vec3& from, const Vec3& to) const {
  const double level = std::max(from.z, to.z);
  return !toolpath.neckMeetsStock(flat(from), flat(to), level) &&
         !toolpath.holderMeetsStock(flat(from), flat(to), level) &&
         clearHeight(from, to, level) <= level + paths::level;
}

/// Feeds across to stand over a place, just above any stock on the way, if that is quicker than a hop.
bool PassLinker::slideOver(const Vec3& place) {
  if (!toolpath.isPlaced()) return false;
  const Vec3 from = toolpath.position();
  const double distance = length(flat(place - from));
  double height = std::max(from.z, place.z);
  if (distance > longestSlideAt(height)) return false;
  if (!toolpath.end.isFlat() && distance < stepOverDiameters * toolpath.tool.diameter) {
    // A round end rides over the part, and takes the allowance on its way.
    const double clear = clearHeight(from, place, height);
    if (clear > height + toolpath.end.radius) return false;
    if (clear > height) height = clear + paths::graze;
    const Polyline way{lifted(flat(from), height), lifted(flat(place), height)};
    if (!mayCutTo(way[0], way[1])) return false;
    toolpath.cutAlong(way, false);
    return true;
  }
  if (const double stock = stockUnder(from, place); stock > height + style.skim) height = stock + stopShort;
  const Minutes slide =
      timeFor(distance, toolpath.feeds.linking) + timeFor(2 * height - from.z - place.z, toolpath.feeds.descending);
  if (slide > quickestHop && slide > toolpath.hopTime(place)) return false;
  if (!mayCutTo(lifted(flat(from), height), lifted(flat(place), height))) return false;
  toolpath.lineTo(lifted(flat(from), height), toolpath.feeds.descending);
  toolpath.lineTo(lifted(flat(place), height), toolpath.feeds.linking);
  return true;
}

void PassLinker::comeDownTo(const Vec3& place) {
  if (!slideOver(place)) toolpath.hopOver(place);
  const double stock = stockUnder(place, place);
  const bool meetsStock = stock > place.z + style.skim;
  const double slowFrom = std::min(toolpath.position().z, std::max(place.z, stock + stopShort));
  toolpath.lineTo(lifted(flat(place), meetsStock ? slowFrom : place.z), toolpath.feeds.descending);
  toolpath.lineTo(place, toolpath.feeds.cutting * (toolpath.end.isFlat() ? paths::plungeFeedShare : rampFeedShare));
}

void PassLinker::returnTo(const Vec3& place) {
  const Vec3 from = toolpath.position();
  const auto isOpen = [&](const Vec3& start, const Vec3& stop) {
    const StockView& stock = toolpath.space.stock;
    const double untouched = toolpath.end.radius - stock.tops().cell - paths::roughFit;
    return !stock.standsOver(flat(start), flat(stop), untouched, place.z + style.skim) && mayCutTo(start, stop);
  };
  if (!toolpath.isPlaced() || std::abs(from.z - place.z) > roundingNoise ||
      length(place - from) > longestSlideAt(place.z))
    return comeDownTo(place);
  // The free side of the last pass is on the right of the way back.
  for (const double bulge : {0.0, -0.05, -0.15, -0.35, -0.6}) {
    const Vec3 via = (from + place) / 2 + lifted(turnedLeft(flat(place - from)) * bulge, 0);
    if (!isOpen(from, via) || !isOpen(via, place)) continue;
    toolpath.lineTo(via + Vec3{0, 0, returnLift}, toolpath.feeds.returning);
    return toolpath.lineTo(place, toolpath.feeds.returning);
  }
  comeDownTo(place);
}

void PassLinker::enter(const Polyline& run) {
  const Vec3& start = run.front();
  if (!toolpath.end.isFlat() || isAir(start)) return comeDownTo(start);
  const Vec3 from = toolpath.position();
  const bool isBeside = toolpath.isPlaced() && std::abs(from.z - start.z) < roundingNoise &&
                        length(start - from) < stepOverDiameters * toolpath.tool.diameter;
  if (isBeside && mayCutTo(from, start)) return toolpath.cutAlong(std::span(run).first(1), false);
  if (const auto air = airBeside(run)) {
    comeDownTo(*air);
    return toolpath.cutAlong(std::span(run).first(1), false);
  }
  const double rampLength = (stockUnder(start, start) - start.z) / toolpath.feeds.rampSlope;
  const bool hasRoom = lengthOf(run) > std::min(2 * toolpath.tool.diameter, rampLength);
  if (hasRoom || !helixTo(start)) rampAlong(run);
}

/// However deep, a cut in from the side is as good as the pass itself if it is nowhere heavier than that may be.
bool PassLinker::isLightEntry(const Vec3& air, const Vec3& start) const {
  const int steps = static_cast<int>(length(start - air) / step_) + 1;
  for (int step = 1; step <= steps; step++)
    if (excessDepth(air + (start - air) * (static_cast<double>(step) / steps), unit(flat(start - air))) > 0)
      return false;
  return isClear(start, air);
}

std::optional<Vec3> PassLinker::airBeside(const Polyline& run) const {
  const Vec3& start = run.front();
  const auto angleTo = [&](const Vec3& point) { return std::atan2(point.y - start.y, point.x - start.x); };
  std::vector<double> angles;
  for (int way = 0; way < searchWays; way++) {
    const int turns = (way % 2 == 0 ? 1 : -1) * ((way + 1) / 2);
    angles.push_back(angleTo(toolpath.position()) + 2 * pi * turns / searchWays);
  }
  // The lightest way in is from behind, a little to the free side.
  angles.push_back(angleTo(run[1]) + pi - glancingEntry);
  for (const double radii : {0.3, 0.6, 1.0, 1.5, 2.2})
    for (const double angle : angles) {
      const Vec3 air = start + lifted(polar(radii * toolpath.end.radius, angle), 0);
      if (isAir(air) && (mayCutTo(start, air) || isLightEntry(air, start))) return air;
    }
  return std::nullopt;
}

/// A pass that begins deep in stock and runs out into the open is first cut from there to its start, to save a long
/// ramp.
void PassLinker::clearBuriedStart(const Polyline& run) {
  constexpr double shallowShare = 0.25;
  if (!toolpath.end.isFlat() || isClosed(run)) return;
  const auto depthAt = [&](const Vec3& point) { return stockUnder(point, point) - point.z; };
  const double depth = depthAt(run.front()), shallow = shallowShare * toolpath.feeds.depth;
  if (depth <= toolpath.feeds.depth) return;
  const auto open = std::ranges::find_if(run, [&](const Vec3& point) { return depthAt(point) < shallow; });
  if (open == run.end()) return;
  const Polyline back(std::make_reverse_iterator(open + 1), run.rend());
  if (lengthOf(back) > toolpath.feeds.depth / toolpath.feeds.rampSlope || airBeside(run)) return;
  // Leads and wear offsets are for a wall on the right.
  PassStyle plain = style;
  plain.leads = plain.compensates = false;
  PassLinker(toolpath, plain).cutRun(back);
}

bool PassLinker::helixTo(const Vec3& start) {
  constexpr int chords = 12;
  for (const double share : {0.8, 0.5, 0.25})
    for (int way = 0; way < searchWays; way += 2) {
      const double radius = share * toolpath.end.radius;
      const Vec2 centre = flat(start) + polar(radius, 2 * pi * way / searchWays);
      const double round = radius / std::cos(pi / chords);
      const auto corner = [&](int at) { return lifted(centre + polar(round, 2 * pi * at / chords), start.z); };
      int clear = 0;
      while (clear < chords && mayCutTo(corner(clear), corner(clear + 1))) clear++;
      if (clear < chords) continue;
      const double top =
          toolpath.space.stock.tops().highest(centre, radius + toolpath.end.radius - style.bite) + stopShort;
      const double laps = std::ceil((top - start.z) / (2 * pi * radius * toolpath.feeds.rampSlope));
      comeDownTo(lifted(flat(start), top));
      toolpath.circle(centre, 2 * pi * laps, start.z, toolpath.feeds.cutting * rampFeedShare);
      toolpath.circle(centre, 2 * pi, start.z, toolpath.feeds.cutting * rampFeedShare);
      return true;
    }
  return false;
}

/// Round and round a loop, or to and fro along the start of an open pass.
void PassLinker::rampAlong(const Polyline& run) {
  constexpr double shortestRampShare = 0.1;  ///< of the diameter; with less room, a centre-cutting mill plunges
  const Vec3& start = run.front();
  const double depth = stockUnder(start, start) + stopShort - start.z;
  const double wanted = depth / toolpath.feeds.rampSlope;
  Polyline lap{start};
  const bool loops = isClosed(run) && lengthOf(run) < 2 * wanted;
  double path = 0;
  for (size_t at = 1; at < run.size() && (loops || path < std::min(wanted / 2, rampDiameters * toolpath.tool.diameter));
       at++) {
    path += length(run[at] - lap.back());
    lap.push_back(run[at]);
  }
  if (!loops)
    lap.insert(lap.end(), std::make_reverse_iterator(run.begin() + static_cast<ptrdiff_t>(lap.size()) - 1), run.rend());
  const double lapLength = lengthOf(lap);
  if (lapLength < shortestRampShare * toolpath.tool.diameter) return comeDownTo(start);
  const int laps = static_cast<int>(std::ceil(wanted / lapLength));
  comeDownTo(start + Vec3{0, 0, depth});
  double gone = 0;
  for (int round = 0; round < laps; round++)
    for (size_t at = 1; at < lap.size(); at++) {
      gone += length(lap[at] - lap[at - 1]);
      const double above = std::max(0.0, depth * (1 - gone / (laps * lapLength)));
      toolpath.lineTo(lap[at] + Vec3{0, 0, above}, toolpath.feeds.cutting * rampFeedShare);
    }
  toolpath.lineTo(start, toolpath.feeds.cutting * rampFeedShare);
}

/// From the point outward: a quarter circle to the left, or in a corner a line. Empty where there is no room.
Polyline PassLinker::leadAt(const Vec3& point, Vec2 heading, bool leaving) const {
  const Vec2 left = turnedLeft(heading), onward = heading * (leaving ? 1 : -1);
  const auto isOpen = [&](const Polyline& lead) {
    Vec3 from = point;
    for (const Vec3& to : lead)
      if (!mayCutTo(std::exchange(from, to), to)) return false;
    return isAir(lead.back());
  };
  for (const double share : {1.0, 0.4}) {
    const double radius =
        share * std::min({longestLead, toolpath.end.radius, std::max(shortestLead, toolpath.end.radius / 4)});
    const int chords = static_cast<int>(std::ceil(pi / 2 / std::sqrt(4 * paths::fit / radius)));
    Polyline arc;
    for (int chord = 1; chord <= chords; chord++) {
      const Vec2 turned = polar(radius, pi / 2 * chord / chords);
      arc.push_back(point + lifted(onward * turned.y + left * (radius - turned.x), 0));
    }
    for (const Polyline& lead : {arc, Polyline{point + lifted((left - onward) * radius, 0)}})
      if (isOpen(lead)) return lead;
  }
  return {};
}

/// The same, ending in a line along which the control takes up the wear. Without room for that, just a step off the
/// wall.
Polyline PassLinker::wearLeadAt(const Vec3& point, Vec2 heading, bool leaving) const {
  constexpr double straightShare = 0.3;
  Polyline lead = leadAt(point, heading, leaving);
  if (!lead.empty() && length(lead.back() - point) >= shortestWearLead) {
    const Vec3 end = lead.back();
    const double straight = std::max(shortestWearLead, straightShare * length(end - point));
    std::erase_if(lead, [&](const Vec3& corner) { return length(end - corner) < straight; });
    lead.push_back(end);
    return lead;
  }
  const Vec2 left = turnedLeft(heading), onward = heading * (leaving ? 1 : -1);
  for (const Vec2 way : {unit(left + onward), left, unit(left - onward)})
    if (const Vec3 aside = point + lifted(way * shortestWearLead, 0); mayCutTo(point, aside)) return {aside};
  return {};
}

}  // namespace capp
