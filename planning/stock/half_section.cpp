#include "planning/stock/half_section.h"

#include <span>
#include "planning/shop/tool_shape.h"
#include "planning/stock/swept_slices.h"
#include "recognition/brep/attitude.h"

namespace capp {
namespace {

using Edges = std::vector<std::array<Vec2, 2>>;
constexpr double curveSag = 0.002, crack = 0.003;

Vec2 inSection(const Vec3& point) { return {length(flat(point)), point.z}; }

Facet inFrame(const Triangle& triangle, const Frame& frame) {
  return {frame.local(triangle.corners[0]), frame.local(triangle.corners[1]), frame.local(triangle.corners[2])};
}

/// The facet's cut with the half plane, closed to the axis, so that cracks in a mesh cost only slivers.
void addCut(const Facet& facet, bool isRound, Edges& edges) {
  std::array<Vec2, 2> ends;
  int found = 0;
  for (size_t side = 0; side < 3; side++) {
    const Vec3 &a = facet[side], &b = facet[(side + 1) % 3];
    if ((a.y < 0) == (b.y < 0)) continue;
    // A helix rises evenly with the angle.
    const bool isByAngle = isRound && a.x > 0 && b.x > 0;
    const double from = isByAngle ? std::atan2(a.y, a.x) : a.y, to = isByAngle ? std::atan2(b.y, b.x) : b.y;
    const double share = from / (from - to);
    const Vec3 point = a + (b - a) * share;
    // Between two points of a round face, its radius is truer than the chord's.
    const double radius = isRound ? std::lerp(inSection(a).x, inSection(b).x, share) : point.x;
    ends[a.y < 0 ? 0 : 1] = {point.x > 0 ? radius : 0, point.z};
    found++;
  }
  if (found != 2) return;
  const Vec2 low{0, ends[0].y}, high{0, ends[1].y};
  append(edges, {{ends[0], ends[1]}, {ends[1], high}, {high, low}, {low, ends[0]}});
}

/// A line in space is a hyperbola in the section.
void addCurve(const Vec3& from, const Vec3& to, Edges& edges) {
  const Vec3 middle = (from + to) / 2;
  if (length(inSection(middle) - (inSection(from) + inSection(to)) * 0.5) < curveSag ||
      distanceToSegment(inSection(middle), inSection(from), inSection(to)) < curveSag / 2)
    return edges.push_back({inSection(from), inSection(to)});
  addCurve(from, middle, edges);
  addCurve(middle, to, edges);
}

/// What a facet sweeps: its two parts that lead and trail as it turns.
void addSweep(const Facet& facet, Edges& edges) {
  const Vec2 normal = flat(cross(facet[1] - facet[0], facet[2] - facet[0]));
  const auto lead = [&](const Vec3& point) { return cross(flat(point), normal); };
  for (const bool leads : {true, false}) {
    std::vector<Vec3> corners;
    for (size_t side = 0; side < 3; side++) {
      const Vec3 &a = facet[side], &b = facet[(side + 1) % 3];
      if ((lead(a) > 0) == leads) corners.push_back(a);
      if ((lead(a) > 0) != (lead(b) > 0)) corners.push_back(a + (b - a) * (lead(a) / (lead(a) - lead(b))));
    }
    if (leads) std::ranges::reverse(corners);
    for (size_t at = 0; at < corners.size(); at++) addCurve(corners[at], corners[(at + 1) % corners.size()], edges);
  }
}

Region sweptBy(std::span<const Facet> facets, double deflection) {
  // The edges of a screw's facets would all cross each other.
  constexpr size_t manyFacets = 1500;
  if (facets.size() > manyFacets) return sweptInSlices(facets, deflection);
  Edges swept;
  for (const Facet& facet : facets) addSweep(facet, swept);
  return Region::woundBy(swept);
}

Region withoutCracks(const Region& region) {
  return region.grown(crack, crack).grown(-2 * crack, crack).grown(crack, crack).simplified(curveSag / 2);
}

PerFace<bool> roundFacesOf(const Part& part, const Axis& axis) {
  PerFace<bool> isRound;
  for (const FaceId face : part.faces.ids()) isRound.push_back(isRevolved(part, face, axis));
  return isRound;
}

HalfSection sweptSectionOf(const PerFace<bool>& roundFaces, const std::vector<Triangle>& triangles, double deflection,
                           const Axis& axis) {
  constexpr double offSeams = 0.37;
  Frame frame = Frame::around(axis.direction, anySquareTo(axis.direction), axis.origin);
  frame = Frame::around(axis.direction, frame.worldDirection(lifted(polar(1, offSeams), 0)), axis.origin);
  // A circle that is partly in the solid crosses a face that is not round.
  Edges cut;
  std::vector<Facet> sweeping;
  for (const Triangle& triangle : triangles) {
    const Facet facet = inFrame(triangle, frame);
    const bool isRound = !roundFaces.empty() && roundFaces[triangle.face];
    addCut(facet, isRound, cut);
    if (!isRound) sweeping.push_back(facet);
  }
  return {axis, withoutCracks(Region::woundBy(cut) + sweptBy(sweeping, deflection))};
}

}  // namespace

Region HalfSection::about(const Axis& other) const {
  const double shift = other.heightOf(axis.origin), sense = dot(axis.direction, other.direction) > 0 ? 1 : -1;
  return region.mapped([&](Vec2 point) { return Vec2{point.x, shift + sense * point.y}; });
}

HalfSection sweptSectionOf(const Part& part, const Axis& axis) {
  return sweptSectionOf(roundFacesOf(part, axis), part.triangles, part.deflection, axis);
}

HalfSection sweptSectionOf(const Part& part, const FineMesh& mesh, const Axis& axis) {
  return sweptSectionOf(roundFacesOf(part, axis), trianglesOf(mesh), fineDeflection, axis);
}

HalfSection sweptSectionOf(const std::vector<Triangle>& triangles, const Axis& axis) {
  return sweptSectionOf({}, triangles, fineDeflection, axis);
}

Region sliceOf(const Part& part, const Frame& frame) {
  Edges cut;
  for (const Triangle& triangle : part.triangles) addCut(inFrame(triangle, frame), true, cut);
  return withoutCracks(Region::woundBy(cut));
}

Region sweptSectionOf(const Fixture& fixture, const Axis& axis) {
  Region section;
  for (const FixturePart& part : fixture) {
    const Prism& prism = part.solid;
    Interval radii, heights;
    for (const Vec2 corner : prism.outline) radii.add(axis.distanceTo(prism.frame.world(lifted(corner, 0))));
    if (prism.diameter > 0) radii.low = prism.bore / 2;
    for (const double height : {0.0, prism.height}) heights.add(axis.heightOf(prism.frame.world({0, 0, height})));
    section = section + Region::rectangle(radii, heights);
  }
  return section;
}

Region holeSectionOf(const Tool& tool, double tip) {
  const double radius = tool.diameter / 2, top = tip + overallLength(tool);
  return Region::of(
      {{{0, tip}, {tool.tipFlat / 2, tip}, {radius, tip + pointRise(tool, radius)}, {radius, top}, {0, top}}});
}

}  // namespace capp
