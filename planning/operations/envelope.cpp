#include "planning/operations/envelope.h"

namespace capp {
namespace {

constexpr double slopeSteps = 80;   ///< across the radius, so that a taper's stairs stay finer than the dexels
constexpr double arcSteepness = 3;  ///< an arc is this much steeper near its end than a taper of the same rise
constexpr size_t mostSlices = 1500;

std::vector<double> sliceBounds(const Part& part, const Axis& axis) {
  std::vector<double> bounds;
  double radius = 0;
  std::vector<std::pair<Interval, double>> slopes;
  for (const FaceId face : part.faces.ids()) {
    const Interval heights = part.extent(face, axis.direction).shifted(-dot(axis.origin, axis.direction)),
                   radii = part.radii(face, axis);
    bounds.insert(bounds.end(), {heights.low, heights.high});
    radius = std::max(radius, radii.high);
    if (!part.faces[face].isPlane()
            ? !part.faces[face].is(SurfaceKind::cylinder) || !parallel(part.faces[face].surface.axis, axis.direction)
            : !square(part.faces[face].surface.axis, axis.direction))
      slopes.emplace_back(heights, part.faces[face].surface.isRolled() && !part.faces[face].is(SurfaceKind::cylinder)
                                       ? arcSteepness * std::max(radii.size(), heights.size() / 2)
                                       : radii.size());
  }
  for (const auto& [heights, rise] : slopes)
    for (int steps = static_cast<int>(rise / radius * slopeSteps) + 2, step = 1; step < steps; step++)
      bounds.push_back(heights.low + heights.size() * step / steps);
  std::ranges::sort(bounds);
  for (double least = 2 * lengthTolerance;; least *= 2) {
    std::vector<double> kept{bounds[0]};
    for (const double bound : bounds)
      if (bound - kept.back() > least) kept.push_back(bound);
    kept.back() = bounds.back();
    if (kept.size() <= mostSlices) return kept;
  }
}

}  // namespace

std::optional<size_t> Envelope::at(double height) const {
  if (!heights().holds(height)) return std::nullopt;
  return static_cast<size_t>(
      std::ranges::lower_bound(slices, height, {}, [](const Slice& slice) { return slice.heights.high; }) -
      slices.begin());
}

Envelope Envelope::reversed() const {
  Envelope other{{axis.origin, -axis.direction}, {slices.rbegin(), slices.rend()}};
  for (Slice& slice : other.slices) slice.heights = {-slice.heights.high, -slice.heights.low};
  return other;
}

Envelope envelopeOf(const Part& part, const Axis& axis) {
  const std::vector<double> bounds = sliceBounds(part, axis);
  Envelope envelope{axis, {}};
  for (size_t at = 1; at < bounds.size(); at++) envelope.slices.push_back({{bounds[at - 1], bounds[at]}, 0, infinity});
  std::vector<bool> hollow(envelope.slices.size());
  const Frame frame = Frame::around(axis.direction, anySquareTo(axis.direction), axis.origin);
  for (const Triangle& triangle : part.triangles) {
    const std::array corners{frame.local(triangle.corners[0]), frame.local(triangle.corners[1]),
                             frame.local(triangle.corners[2])};
    const auto [low, high] = std::minmax({corners[0].z, corners[1].z, corners[2].z});
    const Surface& surface = part.faces[triangle.face].surface;
    const bool isRound = !surface.is(SurfaceKind::plane) && surface.revolvesAbout(axis);
    const Vec2 normal = flat(frame.localDirection(triangle.areaVector()));
    for (size_t at = envelope.at(low).value_or(0);
         at < envelope.slices.size() && envelope.slices[at].heights.low < high; at++) {
      Slice& slice = envelope.slices[at];
      // Just inside both ends of the slice, so that a slope is held by its higher end.
      for (const double share : {0.02, 0.98}) {
        const double height = std::lerp(slice.heights.low, slice.heights.high, share);
        std::array<Vec2, 3> ends;
        size_t count = 0;
        for (size_t side = 0; side < 3; side++) {
          const Vec3 &a = corners[side], &b = corners[(side + 1) % 3];
          if ((a.z < height) != (b.z < height)) ends[count++] = flat(a + (b - a) * ((height - a.z) / (b.z - a.z)));
        }
        if (count != 2) continue;
        Interval radii{distanceToSegment(Vec2{}, ends[0], ends[1]), std::max(length(ends[0]), length(ends[1]))};
        if (isRound) radii.low = radii.high = surface.is(SurfaceKind::cylinder) ? surface.radius : radii.high;
        slice.outer = std::max(slice.outer, radii.high);
        if (radii.low < slice.inner) slice.inner = radii.low, hollow[at] = dot(normal, ends[0] + ends[1]) < 0;
      }
    }
  }
  for (size_t at = 0; at < hollow.size(); at++)
    if (!hollow[at]) envelope.slices[at].inner = 0;
  return envelope;
}

void addZone(std::vector<Zone>& zones, const Zone& zone) {
  if (zone.radii.size() < lengthTolerance || zone.heights.size() <= 0) return;
  const bool continues = !zones.empty() && sameLength(zones.back().radii.low, zone.radii.low) &&
                         sameLength(zones.back().radii.high, zone.radii.high) &&
                         zones.back().heights.gapTo(zone.heights) < roundingNoise;
  if (continues)
    zones.back().heights.add(zone.heights);
  else
    zones.push_back(zone);
}

}  // namespace capp
