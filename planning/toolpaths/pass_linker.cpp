#include "planning/toolpaths/pass_linker.h"

#include "planning/stock/accuracy.h"

namespace capp {
namespace {

constexpr double longestStep = 4;
constexpr double deepestSlot = 0.85;    ///< diameters, whatever the shop's depth of cut
constexpr double deepCutShare = 0.65;   ///< of a slot's section, for a cut that is deeper than one
constexpr double bridgedDiameters = 2;  ///< a shorter gap is fed through
constexpr int loadStrips = 9;
constexpr size_t triedStarts = 32;

PassStyle withinGrid(PassStyle style, const ToolpathBuilder& toolpath) {
  constexpr double leastSkim = 0.02, mostBiteShare = 0.6;
  style.bite = std::min(std::max(style.bite, toolpath.space.stock.tops().cell + paths::graze),
                        mostBiteShare * toolpath.end.radius);
  style.skim = std::max(style.skim, leastSkim);
  return style;
}

Polyline closedAt(const Outline2& loop, double level) {
  Polyline pass;
  for (const Vec2 corner : loop) pass.push_back(lifted(corner, level));
  pass.push_back(pass.front());
  return pass;
}

/// The same loop, from another point.
template <class Value>
void startAt(std::vector<Value>& loop, size_t start) {
  loop.pop_back();
  std::ranges::rotate(loop, loop.begin() + static_cast<ptrdiff_t>(start % loop.size()));
  loop.push_back(loop.front());
}

Vec2 headingAt(const Polyline& run, size_t at) {
  return unit(flat(run[std::min(at + 1, run.size() - 1)] - run[at > 0 ? at - 1 : 0]));
}

/// A control cannot tell which way to offset such a move.
bool hasUprightStep(const Polyline& run) {
  return std::ranges::adjacent_find(run, [](const Vec3& from, const Vec3& to) {
           return std::abs(to.z - from.z) > paths::level && length(flat(to - from)) < paths::level;
         }) != run.end();
}

}  // namespace

double lengthOf(const Polyline& pass) {
  double sum = 0;
  for (size_t at = 1; at < pass.size(); at++) sum += length(pass[at] - pass[at - 1]);
  return sum;
}

PassLinker::PassLinker(ToolpathBuilder& on, const PassStyle& with)
    : toolpath(on),
      style(withinGrid(with, on)),
      keeping_(on.tool, paths::graze - with.allowance / 2),
      step_(std::min(on.end.radius / (with.leads ? 4 : 2), longestStep)) {}

Polyline PassLinker::sampled(const Polyline& pass) const {
  Polyline samples{pass.front()};
  for (size_t at = 1; at < pass.size(); at++) {
    const Vec3 run = pass[at] - pass[at - 1];
    const int steps = static_cast<int>(std::ceil(length(run) / step_));
    for (int step = 1; step < steps; step++)
      samples.push_back(pass[at - 1] + run * (static_cast<double>(step) / steps));
    if (steps > 0) samples.push_back(pass[at]);
  }
  return samples;
}

PassLinker::Need PassLinker::needAt(const Vec3& point, const Zone2& zone) const {
  if (toolpath.holderMeetsStock(flat(point), flat(point), point.z)) return Need::blocked;
  if (zone && !zone(flat(point))) return Need::none;
  return style.onlyInStock && isAir(point) ? Need::none : Need::cut;
}

/// Each run begins and ends a sample outside the cut, where it can.
std::vector<Polyline> PassLinker::runsOf(const Polyline& samples, const std::vector<Need>& needs,
                                         double bridged) const {
  std::vector<Polyline> runs;
  for (size_t first = 0; first < samples.size(); first++) {
    if (needs[first] != Need::cut) continue;
    size_t last = first;
    double gap = 0;
    for (size_t next = first + 1; next < samples.size() && needs[next] != Need::blocked && gap <= bridged; next++) {
      gap = needs[next] == Need::cut ? 0 : gap + length(samples[next] - samples[next - 1]);
      if (needs[next] == Need::cut) last = next;
    }
    const size_t from = first > 0 && needs[first - 1] == Need::none ? first - 1 : first;
    const size_t to = last + 1 < samples.size() && needs[last + 1] == Need::none ? last + 1 : last;
    if (to > from)
      runs.emplace_back(samples.begin() + static_cast<ptrdiff_t>(from),
                        samples.begin() + static_cast<ptrdiff_t>(to) + 1);
    first = last;
  }
  return runs;
}

std::vector<Polyline> PassLinker::stretchesOf(const Outline2& loop, double level, const Zone2& zone) const {
  Polyline samples = sampled(closedAt(loop, level));
  if (samples.size() < 3) return {};
  std::vector<Need> needs;
  for (const Vec3& sample : samples) needs.push_back(needAt(sample, zone));
  // Begin in the widest gap, so that no run is split at the loop's seam.
  size_t widest = 0, widestEnd = 0, gap = 0;
  for (size_t at = 0; at < 2 * needs.size(); at++) {
    gap = needs[at % needs.size()] == Need::cut ? 0 : gap + 1;
    if (gap <= widest) continue;
    widest = gap;
    widestEnd = at % needs.size();
  }
  if (widest == 0) return {samples};
  startAt(samples, widestEnd);
  startAt(needs, widestEnd);
  return runsOf(samples, needs, style.onlyInStock ? bridgedDiameters * toolpath.tool.diameter : step_);
}

void PassLinker::cutLoops(const std::vector<Outline2>& loops, double level, const Zone2& zone) {
  std::vector<Polyline> runs;
  for (const Outline2& loop : loops) append(runs, stretchesOf(loop, level, zone));
  cutNearestFirst(std::move(runs));
}

void PassLinker::cut(const Polyline& pass) {
  const Polyline samples = sampled(pass);
  std::vector<Need> needs;
  for (const Vec3& sample : samples) needs.push_back(needAt(sample, {}));
  for (Polyline& run : runsOf(samples, needs, 0)) cutRun(std::move(run));
}

/// Where a finishing loop can be led into from the air, which saves a ramp at every level.
size_t PassLinker::firstWithRoom(const Polyline& loop) const {
  const size_t stride = loop.size() / triedStarts + 1;
  for (size_t at = 0; at + 1 < loop.size(); at += stride)
    if (!leadAt(loop[at], headingAt(loop, at), false).empty()) return at;
  return 0;
}

void PassLinker::cutNearestFirst(std::vector<Polyline> runs) {
  const auto distanceTo = [&](const Vec3& point) { return length(flat(point - toolpath.position())); };
  // A finishing loop begins along a wall, where there is room for its lead.
  const auto startOf = [&](const Polyline& run) {
    size_t best = 0;
    double least = isClosed(run) ? infinity : distanceTo(run[0]);
    for (size_t at = 1; isClosed(run) && at + 1 < run.size(); at++) {
      const bool isCorner = dot(unit(run[at] - run[at - 1]), unit(run[at + 1] - run[at])) < std::cos(pi / 8);
      const double distance = distanceTo(run[at]) + (style.leads && isCorner ? 4 * toolpath.tool.diameter : 0);
      if (distance < least) best = at;
      least = std::min(least, distance);
    }
    return std::pair(least, best);
  };
  while (!runs.empty()) {
    const auto next = std::ranges::min_element(runs, {}, startOf);
    Polyline run = std::move(*next);
    runs.erase(next);
    if (isClosed(run)) startAt(run, startOf(run).second);
    if (isClosed(run) && style.leads) startAt(run, firstWithRoom(run));
    // An earlier run may have taken this one's stock.
    if (!style.onlyInStock || !std::ranges::all_of(run, [&](const Vec3& point) { return isAir(point); }))
      cutRun(std::move(run));
  }
}

/// 0 if the tool can take what lies ahead of it; else how much higher a cut before this one must run.
double PassLinker::excessDepth(const Vec3& point, Vec2 heading) const {
  const double diameter = toolpath.tool.diameter, inner = toolpath.end.radius - style.bite;
  double section = 0, width = 0;
  for (int strip = 0; strip < loadStrips; strip++) {
    const double aside = inner * (2 * strip + 1 - loadStrips) / loadStrips;
    const Vec2 ahead = flat(point) + heading * std::sqrt(squared(inner) - squared(aside)) + turnedLeft(heading) * aside;
    const double rise = toolpath.end.riseAt(toolpath.end.isFlat() ? 0 : inner);
    const double depth = toolpath.stockCutAt(ahead, flat(point)) - point.z - rise;
    if (depth <= style.skim) continue;
    section += depth * diameter / loadStrips;
    width += diameter / loadStrips;
  }
  const double slotDepth = std::min(toolpath.feeds.depth, deepestSlot * diameter);
  const double flutes =
      std::max(0.95 * (toolpath.tool.body.fluteLength - toolpath.end.riseAt(toolpath.end.radius)), diameter / 4);
  const bool isDeep = section > 1.05 * width * slotDepth;
  const double heaviest = diameter * slotDepth * (isDeep ? deepCutShare : 1.05);
  if (section > heaviest) return std::min(std::max(slotDepth, heaviest / width), flutes);
  return toolpath.neckMeetsStock(flat(point), flat(point), point.z) ? flutes : 0;
}

void PassLinker::cutAboveFirst(const Polyline& run) {
  std::vector<Need> needs;
  double rise = infinity;
  for (size_t at = 0; at < run.size(); at++) {
    const double excess = excessDepth(run[at], headingAt(run, at));
    needs.push_back(excess > 0 ? Need::cut : Need::none);
    if (excess > 0) rise = std::min(rise, excess);
  }
  for (Polyline& above : runsOf(run, needs, bridgedDiameters * toolpath.tool.diameter)) {
    for (Vec3& point : above) point.z += rise;
    cutRun(std::move(above));
  }
}

void PassLinker::cutRun(Polyline run) {
  clearBuriedStart(run);
  cutAboveFirst(run);
  bool compensates = style.compensates && !hasUprightStep(run);
  if (style.leads) {
    const auto lead = compensates ? &PassLinker::wearLeadAt : &PassLinker::leadAt;
    const Polyline in = (this->*lead)(run.front(), headingAt(run, 0), false);
    const Polyline out = (this->*lead)(run.back(), headingAt(run, run.size() - 1), true);
    compensates = compensates && !in.empty() && !out.empty();
    append(run, out);
    run.insert(run.begin(), in.rbegin(), in.rend());
  }
  enter(run);
  const auto rest = std::span(run).subspan(1);
  if (!compensates) return toolpath.cutAlong(rest, style.onlyInStock);
  toolpath.compensate(true);
  toolpath.cutAlong(rest.first(rest.size() - 1), false);
  toolpath.compensate(false);
  toolpath.cutAlong(rest.last(1), false);
}

}  // namespace capp
