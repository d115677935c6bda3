#include "planning/stock/tool_end.h"

#include "recognition/base/tolerances.h"

namespace capp {
namespace {

bool covers(const Facet& facet, Vec2 point) {
  for (size_t at = 0; at < 3; at++)
    if (cross(flat(facet[(at + 1) % 3] - facet[at]), point - flat(facet[at])) < 0) return false;
  return true;
}

/// Along a line that passes the axis at `aside` and climbs by `grade`, how far past the axis the tool touches it.
double touchAlong(const ToolEnd& end, double aside, double grade, double halfChord) {
  constexpr int halvings = 22;
  const double steep = std::abs(grade);
  double along = halfChord;
  if (steep < roundingNoise) return 0;
  if (end.slope > steep) {
    along = std::max(aside * steep / std::sqrt(squared(end.slope) - squared(steep)),
                     std::sqrt(std::max(0.0, squared(end.tip) - squared(aside))));
  } else if (end.nose >= end.radius) {
    along = halfChord * steep / std::sqrt(1 + squared(steep));
  } else if (end.nose > 0) {
    Interval range{0, halfChord};
    for (int halving = 0; halving < halvings; halving++) {
      const double distance = std::sqrt(squared(aside) + squared(range.middle()));
      const double intoNose = std::max(0.0, distance - (end.radius - end.nose));
      const double upright = std::sqrt(std::max(0.0, squared(end.nose) - squared(intoNose)));
      (intoNose * range.middle() < steep * upright * distance ? range.low : range.high) = range.middle();
    }
    along = range.middle();
  }
  return std::copysign(along, grade);
}

double restOnEdge(const ToolEnd& end, const Vec3& from, const Vec3& to, Vec2 axis) {
  const double run = length(flat(to - from));
  if (run < roundingNoise) return -infinity;  // the facet's other edges hold its ends
  const Vec2 heading = flat(to - from) * (1 / run);
  const double aside = std::abs(cross(heading, flat(from) - axis));
  if (aside >= end.radius) return -infinity;
  const double halfChord = std::sqrt(squared(end.radius) - squared(aside));
  const double start = dot(heading, flat(from) - axis);
  const Interval under{std::max(start, -halfChord), std::min(start + run, halfChord)};
  if (under.empty()) return -infinity;
  const double grade = (to.z - from.z) / run;
  const double along = std::clamp(touchAlong(end, aside, grade, halfChord), under.low, under.high);
  return from.z + grade * (along - start) - end.riseAt(std::sqrt(squared(aside) + squared(along)));
}

}  // namespace

ToolEnd::ToolEnd(const Tool& tool, double shrink)
    : radius(tool.diameter / 2 - shrink),
      nose(noseRadius(tool) > 0 ? std::max(0.0, noseRadius(tool) - shrink) : 0),
      slope(pointSlope(tool)),
      lift(shrink * std::sqrt(1 + squared(slope))),
      tip(tool.tipFlat / 2) {
  for (const ProfilePoint shoulder : guardedShouldersOf(tool))
    if (shoulder.radius > tool.diameter / 2) shoulders.push_back(shoulder);
}

double ToolEnd::restOn(const Facet& facet, Vec2 axis, double floor) const {
  const Vec3 normal = unit(cross(facet[1] - facet[0], facet[2] - facet[0]));
  const double lean = length(flat(normal));
  const double out = slope > 0 ? (lean > slope * normal.z ? radius : tip) : radius - nose + nose * lean;
  const Vec2 contact = lean < roundingNoise ? axis : axis - flat(normal) * (out / lean);
  const double height = facet[0].z - dot(flat(normal), contact - flat(facet[0])) / normal.z;
  const double rise = riseAt(length(contact - axis));
  // A tool that clears the facet's plane clears its edges.
  if (height - rise <= floor) return floor;
  if (covers(facet, contact))
    return std::max(floor, std::min(height, std::max({facet[0].z, facet[1].z, facet[2].z})) - rise);
  double rest = floor;
  for (size_t at = 0; at < 3; at++) rest = std::max(rest, restOnEdge(*this, facet[at], facet[(at + 1) % 3], axis));
  return rest;
}

Vec3 ToolEnd::touching(const Vec3& point, const Vec3& normal) const {
  const Vec2 out = length(flat(normal)) < directionTolerance ? Vec2{} : unit(flat(normal));
  return point + normal * nose + lifted(out * (radius - nose), -nose);
}

double distanceInPlan(const Facet& facet, Vec2 point) {
  if (covers(facet, point)) return 0;
  double least = infinity;
  for (size_t at = 0; at < 3; at++)
    least = std::min(least, distanceToSegment(point, flat(facet[at]), flat(facet[(at + 1) % 3])));
  return least;
}

}  // namespace capp
