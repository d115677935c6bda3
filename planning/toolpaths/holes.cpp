#include "planning/toolpaths/holes.h"

#include "planning/stock/accuracy.h"

namespace capp {
namespace {

constexpr double oversize =
    0.034;  ///< of a drill that is near enough a hole's size, on the radius, with the mesh's error
constexpr double mostDrillLift = 0.06;  ///< where a drill's point is a little blunter than the model's

double restOf(const ToolpathBuilder& toolpath, Vec2 axis, double height) {
  return toolpath.space.obstacles.drop(ToolEnd(toolpath.tool, oversize), axis, height);
}

/// Reverses any stretch of the tour that is shorter the other way round. Holes in one line keep their order.
void uncross(std::vector<HoleWork>& holes) {
  constexpr size_t mostHoles = 1000;
  constexpr double leastGain = 0.01;
  // The tour may begin and end anywhere.
  const auto gap = [&](size_t a, size_t b) {
    return std::max(a, b) >= holes.size() ? 0 : length(flat(holes[a].tip - holes[b].tip));
  };
  for (size_t at = 1; at < holes.size(); at++)
    if (gap(at - 1, at) < leastGain) return;
  for (bool isShorter = holes.size() <= mostHoles; std::exchange(isShorter, false);)
    for (size_t first = 0; first < holes.size(); first++)
      for (size_t last = first + 1; last < holes.size(); last++) {
        if (gap(first - 1, first) + gap(last, last + 1) - gap(first - 1, last) - gap(first, last + 1) < leastGain)
          continue;
        std::ranges::reverse(std::span(holes).subspan(first, last + 1 - first));
        isShorter = true;
      }
}

}  // namespace

double stockWithin(const ToolpathBuilder& toolpath, Vec2 center, double radius) {
  const HeightMap& tops = toolpath.space.stock.tops();
  return std::max(tops.highest(center, radius), tops.nearest(center, HeightMap::nothing));
}

double feedShareRound(const Tool& tool, double orbit) {
  constexpr double slowestShare = 0.5;
  return std::max(slowestShare, orbit / (orbit + tool.diameter / 2));
}

FeedRate feedRound(const ToolpathBuilder& toolpath, double orbit, FeedRate feed) {
  return feed * feedShareRound(toolpath.tool, orbit);
}

void comeDown(ToolpathBuilder& toolpath, const Vec3& place) {
  toolpath.hopOver(place);
  toolpath.lineTo(place, toolpath.feeds.descending);
}

bool canWork(const ToolpathBuilder& toolpath, const HoleWork& work) {
  constexpr int ways = 8;
  const Vec2 centre = flat(work.tip);
  const Tool& tool = toolpath.tool;
  const auto clearsStock = [&](ProfilePoint shoulder) {
    return stockWithin(toolpath, centre, work.orbit + shoulder.radius + toolpath.holderMargin()) <=
           work.tip.z + shoulder.height;
  };
  if (!std::ranges::all_of(toolpath.end.shoulders, clearsStock)) return false;
  if (tool.pitch > 0 || tool.undercuts())
    return std::ranges::all_of(toolpath.end.shoulders, [&](ProfilePoint shoulder) {
      return toolpath.space.obstacles.drop(ToolEnd({shoulder.height, shoulder.radius + work.orbit}), centre,
                                           work.tip.z) <= work.tip.z;
    });
  const double clear = work.tip.z + work.intoPart;
  for (int way = 0; way < (work.orbit > 0 ? ways : 1); way++)
    if (restOf(toolpath, centre + polar(work.orbit, 2 * pi * way / ways), clear) > clear + mostDrillLift) return false;
  return true;
}

std::vector<HoleWork> inRunningOrder(std::vector<HoleWork> holes) {
  const auto rank = [](const HoleWork& hole) {
    return std::tuple(std::round(hole.tip.x * 100), std::round(hole.tip.y * 100), -hole.tip.z);
  };
  std::ranges::sort(holes, {}, rank);
  for (auto next = holes.begin(); next != holes.end() && next + 1 != holes.end(); ++next) {
    const auto nearest = std::ranges::min_element(next + 1, holes.end(), {}, [&](const HoleWork& hole) {
      return std::pair(std::round(100 * length(flat(hole.tip - next->tip))), -hole.tip.z);
    });
    std::iter_swap(next + 1, nearest);
  }
  uncross(holes);
  return holes;
}

void drillHoles(ToolpathBuilder& toolpath, const std::vector<HoleWork>& holes, const Cycle& pattern) {
  if (holes.empty()) return;
  Box area;
  for (const HoleWork& hole : holes) area.add(hole.tip);
  const double across = std::max(toolpath.safeOver(area), area.along[2].high) + toolpath.feeds.clearance;
  toolpath.hopOver(lifted(flat(holes[0].tip), across));
  const double cell = toolpath.space.stock.tops().cell;
  for (const HoleWork& hole : holes) {
    const Vec2 centre = flat(hole.tip);
    Cycle cycle = pattern;
    const double stock =
        stockWithin(toolpath, centre, toolpath.end.radius + (cell < toolpath.end.radius ? -cell : cell));
    cycle.retract = std::min(toolpath.position().z, std::max(stock, hole.mouth) + retractGap);
    const double bottom =
        toolpath.tool.pitch > 0 ? hole.tip.z : restOf(toolpath, centre, hole.tip.z + hole.intoPart) - hole.intoPart;
    const bool meetsStock = stockWithin(toolpath, centre, toolpath.end.radius + 2 * cell) > bottom;
    if (bottom < cycle.retract && meetsStock) toolpath.cycle(lifted(centre, bottom), cycle, toolpath.feeds.cutting);
  }
}

void circleOnce(ToolpathBuilder& toolpath, const HoleWork& work) {
  const Vec2 centre = flat(work.tip);
  const FeedRate feed = toolpath.feeds.cutting;
  // In a wide hole there is no need to go by the axis.
  const double inner = toolpath.tool.undercuts() ? 0 : std::max(0.0, work.orbit - toolpath.tool.diameter);
  const double lead = (work.orbit - inner) / 2;
  comeDown(toolpath, lifted(centre + Vec2{inner, 0}, work.mouth + retractGap));
  toolpath.lineTo(lifted(centre + Vec2{inner, 0}, work.tip.z), feed);
  if (lead > smallestOrbit) {
    toolpath.circle(centre + Vec2{inner + lead, 0}, pi, work.tip.z, feed);
    toolpath.circle(centre, 2 * pi, work.tip.z, feed);
    toolpath.circle(centre + Vec2{inner + lead, 0}, pi, work.tip.z, feed);
  }
  if (toolpath.tool.undercuts()) toolpath.lineTo(lifted(centre, work.mouth + retractGap), toolpath.feeds.linking);
}

void millThread(ToolpathBuilder& toolpath, const HoleWork& work, bool outside) {
  const Vec2 centre = flat(work.tip);
  const double pitch = toolpath.tool.pitch;
  const double laps = std::ceil((work.mouth - work.tip.z) / pitch);
  const Interval heights{work.tip.z, work.tip.z + laps * pitch};
  const Vec2 clear = centre + Vec2{outside ? work.orbit + 2 * pitch : 0, 0};
  const bool descends = outside != toolpath.tool.isLeftHand;
  const double start = descends ? heights.high : heights.low, stop = descends ? heights.low : heights.high;
  const FeedRate feed = outside ? toolpath.feeds.cutting : feedRound(toolpath, work.orbit, toolpath.feeds.cutting);
  comeDown(toolpath, lifted(clear, start));
  toolpath.compensate(outside || work.orbit >= shortestWearLead);
  toolpath.lineTo(lifted(centre + Vec2{work.orbit, 0}, start), feed);
  toolpath.circle(centre, (outside ? -2 : 2) * pi * laps, stop, feed);
  toolpath.compensate(false);
  toolpath.lineTo(lifted(clear, stop), feed);
  toolpath.lineTo(lifted(clear, heights.high + retractGap), toolpath.feeds.linking);
}

}  // namespace capp
