#include "planning/toolpaths/adaptive_passes.h"

#include "planning/geometry/prism.h"

namespace capp {
namespace {

constexpr double cellsInARadius = 8, bandCells = 3, mostNodes = 6e6;
constexpr double longestStepShare = 1.0 / 3, shortestStepShare = 1.0 / 16;  ///< of the radius
constexpr double leastBiteShare = 0.12, roomAheadShare = 0.25;              ///< of the width
constexpr double longestIdleShare = 0.75, lagShare = 0.6;                   ///< of the radius
constexpr double leastPassShare = 0.1;                                      ///< of the width times the radius
constexpr double gentleTurn = radians(12), sharpestRight = radians(35), sharpestLeft = radians(115);
constexpr double scanStep = radians(12.5), scanFrom = radians(75), wallStep = radians(8);
constexpr int scanSteps = 15, turnHalvings = 4;

Vec2 turnedBy(Vec2 way, Vec2 turn) { return way * turn.x + turnedLeft(way) * turn.y; }
Vec2 rightOf(Vec2 way) { return turnedLeft(way) * -1; }

Box boxRound(const Outline2& points) {
  Box box;
  for (const Vec2 point : points) box.add(lifted(point, 0));
  return box;
}

Box gridBoxOf(const Region& allowed, double radius) { return allowed.bounds().widened(2 * radius); }

}  // namespace

AdaptivePasses::AdaptivePasses(const Region& allowed, const Region& stock, const Cutter& cutter)
    : cutter_(cutter),
      contact_(std::acos(1 - cutter.width / cutter.radius)),
      longestStep_(std::min(longestStepShare * cutter.radius, std::sqrt(8 * cutter.radius * cutter.sag))),
      leastBite_(leastBiteShare * cutter.width),
      // Between its nodes, the distance from a curve reads this much too large.
      margin_(cutter.radius / (8 * squared(cellsInARadius))),
      blocked_(stock.grown(cutter.radius, cutter.sag).simplified(cutter.sag)),
      room_(allowed, gridBoxOf(allowed, cutter.radius), cutter.radius / cellsInARadius,
            bandCells * cutter.radius / cellsInARadius),
      toFree_(blocked_, gridBoxOf(allowed, cutter.radius), cutter.radius / cellsInARadius,
              cutter.radius * (1 + bandCells / cellsInARadius)) {
  for (Outline2& loop : blocked_.loops()) {
    std::ranges::reverse(loop);
    loop.push_back(loop.front());
    addFrontsAlong(loop, true);
  }
}

bool AdaptivePasses::canCover(const Box& area, double radius) {
  const Vec3 size = area.widened(2 * radius).size();
  return size.x * size.y * squared(cellsInARadius / radius) < mostNodes;
}

bool AdaptivePasses::canBite(const Start& start) const {
  const Vec2 inward = rightOf(start.heading);
  const double depth = 2 * leastBite_;
  return toFree_.at(start.place + inward * (cutter_.radius + depth)) > cutter_.radius + depth / 2 &&
         hasRoom(start.place + inward * (roomAheadShare * cutter_.width)) && room_.at(start.place) > 0;
}

void AdaptivePasses::addFronts(const std::vector<Start>& starts, std::optional<Start> before, bool isRing) {
  const auto isSpent = [&](const Start& start) { return !canBite(start); };
  // A ring is walked from a gap, so that no front is split at its seam.
  const auto gap = static_cast<size_t>(std::ranges::find_if(starts, isSpent) - starts.begin());
  const size_t first = isRing && gap < starts.size() ? gap : 0;
  Front front{.before = before, .isRing = isRing && gap == starts.size()};
  for (size_t at = 0; at <= starts.size() && !starts.empty(); at++) {
    const Start& start = starts[(first + at) % starts.size()];
    if (at < starts.size() && !isSpent(start)) {
      front.starts.push_back(start);
      front.box.add(lifted(start.place, 0));
      continue;
    }
    if (!front.starts.empty()) fronts_.push_back(std::move(front));
    front = {.before = room_.at(start.place) > 0 ? std::optional(start) : std::nullopt};
  }
}

void AdaptivePasses::addFrontsAlong(const Outline2& line, bool isRing) {
  std::vector<Start> starts;
  for (size_t at = 1; at < line.size(); at++) {
    const Vec2 run = line[at] - line[at - 1];
    const int steps = static_cast<int>(std::ceil(length(run) / longestStep_ - roundingNoise));
    for (int step = 0; step < steps; step++)
      starts.push_back({line[at - 1] + run * (static_cast<double>(step) / steps), unit(run)});
  }
  addFronts(starts, std::nullopt, isRing);
}

void AdaptivePasses::renewFrontsNear(const Outline2& pass) {
  const Box changed = boxRound(pass).widened(2 * cutter_.radius + cutter_.width);
  for (Front& front : std::exchange(fronts_, {})) {
    const bool isNear =
        front.box.along[0].gapTo(changed.along[0]) <= 0 && front.box.along[1].gapTo(changed.along[1]) <= 0;
    if (isNear)
      addFronts(front.starts, front.before, front.isRing);
    else
      fronts_.push_back(std::move(front));
  }
}

void AdaptivePasses::add(const Outline2& pass) {
  for (size_t at = 1; at < pass.size(); at++) toFree_.addLine(pass[at - 1], pass[at]);
  renewFrontsNear(pass);
  addFrontsAlong(pass, true);
}

std::optional<double> AdaptivePasses::turnFor(const Start& from, double length) const {
  // After the step, the arc of contact ends at this point, seen along the step. Whatever the turn, it lies on one
  // circle, so the turn is where that circle first enters the stock, coming from the free side.
  const Vec2 arcEnd{length + cutter_.radius * std::sin(contact_), -cutter_.radius * std::cos(contact_)};
  const auto depthAt = [&, reach = capp::length(arcEnd)](Vec2 way) {
    return toFree_.at(from.place + way * reach) - cutter_.radius;
  };
  static const Vec2 firstWay = polar(1, scanFrom), onward = polar(1, -scanStep);
  Vec2 way = turnedBy(from.heading, firstWay);
  if (depthAt(way) > 0) return std::nullopt;
  int steps = 0;
  for (; steps < scanSteps && depthAt(turnedBy(way, onward)) <= 0; steps++) way = turnedBy(way, onward);
  if (steps == scanSteps) return std::nullopt;

  const double free = scanFrom - steps * scanStep;
  const auto depthOf = [&](double angle) { return depthAt(turnedBy(from.heading, polar(1, angle))); };
  Interval edge{free - scanStep, free};
  (depthOf(edge.middle()) > 0 ? edge.low : edge.high) = edge.middle();
  const double inside = depthOf(edge.low), outside = depthOf(edge.high);
  const double entry =
      std::lerp(edge.low, edge.high, std::clamp(inside / std::max(inside - outside, roundingNoise), 0.0, 1.0));
  // The stock also ends at a wall just ahead. Turning after that end would bury the cutter's front in the corner.
  const double mostRight = hasRoom(from.place + from.heading * (longestStep_ / 2)) ? sharpestRight : 0;
  const double wanted = std::max(-mostRight, entry - std::atan2(arcEnd.y, arcEnd.x));

  // A wall on the right turns the cutter away, and it takes less.
  const auto fits = [&](double turn) { return hasRoom(from.place + turnedBy(from.heading, polar(length, turn))); };
  if (fits(wanted)) return wanted;
  Interval turns{wanted, wanted + wallStep};
  while (turns.high <= sharpestLeft && !fits(turns.high)) turns = turns.shifted(wallStep);
  if (turns.high > sharpestLeft) return std::nullopt;
  for (int halving = 0; halving < turnHalvings; halving++)
    (fits(turns.middle()) ? turns.high : turns.low) = turns.middle();
  return turns.high;
}

bool AdaptivePasses::meetsStockAhead(const Start& at) const {
  static const std::array ways{polar(1, radians(5)), polar(1, radians(35)), polar(1, radians(65))};
  return std::ranges::any_of(ways, [&](Vec2 way) {
    return toFree_.at(at.place + turnedBy(at.heading, way) * cutter_.radius) > cutter_.radius + leastBite_ / 2;
  });
}

std::optional<AdaptivePasses::Step> AdaptivePasses::stepFrom(const Start& from, double longest) const {
  const double shortest = std::min(longest, shortestStepShare * cutter_.radius);
  for (double length = longest;; length = std::max(shortest, length / 2)) {
    const auto turn = turnFor(from, length);
    if (length > shortest && (!turn || std::abs(*turn) > gentleTurn)) continue;
    if (!turn) return std::nullopt;
    const Vec2 heading = unit(turnedBy(from.heading, polar(1, *turn)));
    const Start to{from.place + heading * length, heading};
    return *turn > gentleTurn && meetsStockAhead(to) ? std::nullopt : std::optional(Step{to, length});
  }
}

double AdaptivePasses::biteAt(const Start& at) const {
  static const std::array ways{polar(1, radians(-90)), polar(1, radians(-70)), polar(1, radians(-50))};
  double bite = 0;
  for (const Vec2 way : ways)
    bite = std::max(bite, toFree_.at(at.place + turnedBy(at.heading, way) * cutter_.radius) - cutter_.radius);
  return bite;
}

Outline2 AdaptivePasses::follow(const Start& start) {
  constexpr double stepGrowth = 1.5;
  Outline2 pass{start.place};
  // The last few steps stay out of the field: the crease between them and the stock would shake the steering.
  size_t cutting = 0, noted = 0;
  double idle = 0, lag = 0, taken = 0;
  Step last{start, longestStep_};
  while (idle < longestIdleShare * cutter_.radius * (cutting == 0 ? 2 : 1)) {
    const auto step = stepFrom(last.to, std::min(longestStep_, stepGrowth * last.length));
    if (!step) break;
    last = *step;
    pass.push_back(last.to.place);
    lag += last.length;
    const double bite = biteAt(last.to);
    taken += bite * last.length;
    idle = bite < leastBite_ ? idle + last.length : 0;
    if (idle == 0) cutting = pass.size() - 1;
    for (; noted < cutting && lag > lagShare * cutter_.radius; noted++) {
      toFree_.addLine(pass[noted], pass[noted + 1]);
      lag -= length(pass[noted + 1] - pass[noted]);
    }
  }
  // A dab is not worth its way there. The offsets that follow take it in passing.
  if (cutting == 0 || (noted == 0 && taken < leastPassShare * cutter_.width * cutter_.radius)) return {};
  pass.resize(std::min(pass.size(), cutting + 2));
  for (; noted + 1 < pass.size(); noted++) toFree_.addLine(pass[noted], pass[noted + 1]);
  return pass;
}

Outline2 AdaptivePasses::next(Vec2 from) {
  const auto distanceTo = [&](const Start& start) { return length(start.place - from); };
  const auto startOf = [&](const Front& front) {
    return front.isRing ? std::ranges::min_element(front.starts, {}, distanceTo) : front.starts.begin();
  };
  while (!fronts_.empty()) {
    const auto nearest =
        std::ranges::min_element(fronts_, {}, [&](const Front& front) { return distanceTo(*startOf(front)); });
    Front front = std::move(*nearest);
    fronts_.erase(nearest);
    std::ranges::rotate(front.starts, front.starts.begin() + (startOf(front) - front.starts.cbegin()));
    Outline2 pass = front.before ? follow(*front.before) : Outline2();
    if (pass.empty()) pass = follow(front.starts.front());
    // Each start is tried once, so the passes come to an end.
    front.starts.erase(front.starts.begin());
    addFronts(front.starts, std::nullopt, false);
    if (pass.empty()) continue;
    renewFrontsNear(pass);
    addFrontsAlong(pass, false);
    return pass;
  }
  return {};
}

}  // namespace capp
