#include "planning/simulation/turning_sweep.h"

#include <algorithm>

namespace capp {
namespace {

Vec2 inSection(const Vec3& point) { return {point.x, point.z}; }

Interval between(double a, double b) { return {std::min(a, b), std::max(a, b)}; }

}  // namespace

TurningSweep::TurningSweep(const std::vector<Outline2>& outlines, double offset) {
  constexpr double sharpCosine = 0.9;
  for (const Outline2& outline : outlines) {
    if (outline.empty()) continue;
    Piece& piece = pieces_.emplace_back();
    const auto outOf = [&](size_t at) {
      return unit(turnedLeft(outline[at % outline.size()] - outline[(at + 1) % outline.size()]));
    };
    for (size_t at = 0; at < outline.size(); at++) {
      const Vec2 corner = outline[(at + 1) % outline.size()];
      piece.box.add(lifted(corner, 0));
      piece.sides.push_back({outOf(at), dot(outOf(at), corner) + offset});
      // A grown corner is bevelled, or it would stand out further than the offset.
      const Vec2 bevel = unit(outOf(at) + outOf(at + 1));
      if (offset > 0 && dot(outOf(at), outOf(at + 1)) < sharpCosine)
        piece.sides.push_back({bevel, dot(bevel, corner) + offset});
    }
    piece.box = piece.box.widened(offset);
  }
}

bool TurningSweep::Piece::isCrossed(Vec2 from, Vec2 to) const {
  if (between(from.x, to.x).gapTo(box.along[0]) > 0 || between(from.y, to.y).gapTo(box.along[1]) > 0) return false;
  Interval inside{0, 1};
  for (const Side& side : sides) {
    const double first = dot(side.out, from) - side.distance, last = dot(side.out, to) - side.distance;
    if (first >= 0 && last >= 0) return false;
    if (first > 0) inside.low = std::max(inside.low, first / (first - last));
    if (last > 0) inside.high = std::min(inside.high, first / (first - last));
  }
  return !inside.empty();
}

bool TurningSweep::meets(const Vec3& point, const Segment& segment) const {
  const double radius = length(flat(point));
  const Vec2 from = inSection(segment.from), to = inSection(segment.to);
  for (const Piece& piece : pieces_) {
    if (segment.lead == 0) {
      for (const Vec2 place : {Vec2{radius, point.z}, Vec2{-radius, point.z}})
        if (piece.isCrossed(place - from, place - to)) return true;
      continue;
    }
    // The point passes the tool once a turn, and the tool starts as the work's x goes by.
    const double pitch = std::abs(segment.lead);
    const double first = from.y + segment.lead * std::atan2(point.y, point.x) / (2 * pi);
    const Interval travel = between(from.y, to.y);
    const double lowest = std::max(travel.low, point.z - piece.box.along[1].high);
    const double highest = std::min(travel.high, point.z - piece.box.along[1].low);
    for (double height = first + pitch * std::ceil((lowest - first) / pitch); height <= highest; height += pitch) {
      const Vec2 place{radius - std::lerp(from.x, to.x, (height - from.y) / (to.y - from.y)), point.z - height};
      if (piece.isCrossed(place, place)) return true;
    }
  }
  return false;
}

bool TurningSweep::mayMeet(const Interval& radii, const Interval& heights, const Segment& segment) const {
  const Interval xs = between(segment.from.x, segment.to.x), zs = between(segment.from.z, segment.to.z);
  return std::ranges::any_of(pieces_, [&](const Piece& piece) {
    const auto& [across, along, unused] = piece.box.along;
    const Interval swept{xs.low + across.low, xs.high + across.high};
    return heights.gapTo({zs.low + along.low, zs.high + along.high}) <= 0 &&
           (radii.gapTo(swept) <= 0 || -radii.low >= swept.low);
  });
}

}  // namespace capp
