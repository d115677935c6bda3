#include "planning/stock/obstacles.h"

#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>
#include <numeric>
#include "planning/stock/accuracy.h"

namespace capp {
namespace {

constexpr double uprightNormal = 1e-7;  ///< a facet whose normal has less z casts no shadow
constexpr double finishError = 0.003, leastRoughError = 0.012, holderError = 0.1;
constexpr double errorShareOfAllowance = 0.15, errorShareOfDiameter = 0.0012;  ///< for a rougher

double facingUp(const Facet& facet) { return unit(cross(facet[1] - facet[0], facet[2] - facet[0])).z; }

double gapTo(const Interval& range, double value) { return std::max({range.low - value, value - range.high, 0.0}); }
double gapInPlan(const Box& box, Vec2 point) {
  return length(Vec2{gapTo(box.along[0], point.x), gapTo(box.along[1], point.y)});
}

double distanceTo(const Facet& facet, const Vec3& point) {
  const Vec3 normal = unit(cross(facet[1] - facet[0], facet[2] - facet[0]));
  double least = infinity;
  bool liesOver = true;
  for (size_t at = 0; at < 3; at++) {
    const Vec3 &from = facet[at], &to = facet[(at + 1) % 3];
    liesOver &= dot(cross(to - from, point - from), normal) > 0;
    least = std::min(least, distanceToSegment(point, from, to));
  }
  return liesOver ? std::abs(dot(point - facet[0], normal)) : least;
}

/// How far one step of a tool must stay from all that stands over a level.
struct Clearance {
  double level, radius, error;
};

std::vector<Clearance> clearancesOf(const Tool& tool, double level, double allowance) {
  const double roughError =
      std::max(leastRoughError, std::min(errorShareOfAllowance * allowance, errorShareOfDiameter * tool.diameter));
  std::vector<Clearance> clearances{{level - allowance + paths::level, tool.diameter / 2 + allowance - paths::squeeze,
                                     allowance > 0 ? roughError : finishError}};
  for (const ProfilePoint shoulder : ToolEnd(tool, 0).shoulders) {
    const double under =
        std::floor((level + shoulder.height) / paths::levelStep + roundingNoise) * paths::levelStep - allowance;
    clearances.push_back({under + paths::level, shoulder.radius + allowance + holderError, holderError});
  }
  return clearances;
}

/// Upright strips between the corners' x, as anticlockwise quadrilaterals.
std::vector<std::array<Vec2, 4>> stripsOf(const std::vector<Outline2>& loops) {
  std::vector<double> stops;
  for (const Outline2& loop : loops)
    for (const Vec2 corner : loop) stops.push_back(corner.x);
  sortUnique(stops);
  std::vector<std::array<Vec2, 4>> strips;
  for (size_t stop = 1; stop < stops.size(); stop++) {
    const double left = stops[stop - 1], right = stops[stop];
    std::vector<Vec2> crossings;  // y at the left and at the right
    for (const Outline2& loop : loops)
      for (size_t at = 0; at < loop.size(); at++) {
        const Vec2 a = loop[at], b = loop[(at + 1) % loop.size()];
        const auto heightAt = [&](double x) { return std::lerp(a.y, b.y, (x - a.x) / (b.x - a.x)); };
        if (std::min(a.x, b.x) <= left && std::max(a.x, b.x) >= right)
          crossings.push_back({heightAt(left), heightAt(right)});
      }
    std::ranges::sort(crossings, {}, [](Vec2 ys) { return ys.x + ys.y; });
    for (size_t at = 1; at < crossings.size(); at += 2)
      strips.push_back({{{left, crossings[at - 1].x},
                         {right, crossings[at - 1].y},
                         {right, crossings[at].y},
                         {left, crossings[at].x}}});
  }
  return strips;
}

}  // namespace

std::vector<Facet> facetsOf(const FineMesh& mesh, const Frame& frame) { return facetsOf(trianglesOf(mesh), frame); }

std::vector<Facet> facetsOf(const std::vector<Triangle>& triangles, const Frame& frame) {
  const bool mirrors = dot(cross(frame.axes[0], frame.axes[1]), frame.axes[2]) < 0;
  std::vector<Facet> facets;
  facets.reserve(triangles.size());
  for (const Triangle& triangle : triangles) {
    Facet& facet = facets.emplace_back();
    for (size_t at = 0; at < 3; at++) facet[mirrors ? 2 - at : at] = frame.local(triangle.corners[at]);
  }
  return facets;
}

std::vector<Facet> facetsOf(const std::vector<Prism>& solids, const Frame& frame) {
  std::vector<Facet> facets;
  for (const Prism& solid : solids) {
    const auto place = [&](Vec2 point, double height) { return frame.local(solid.frame.world(lifted(point, height))); };
    const auto addQuad = [&](const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d) {
      facets.push_back({a, b, c});
      facets.push_back({a, c, d});
    };
    const std::vector<Outline2> loops = (Region::of({solid.outline}) - Region::of(solid.holes)).loops();
    const double top = solid.height;
    for (const Outline2& loop : loops)
      for (size_t at = 0; at < loop.size(); at++) {
        const Vec2 from = loop[at], to = loop[(at + 1) % loop.size()];
        addQuad(place(from, 0), place(to, 0), place(to, top), place(from, top));
      }
    for (const auto& [a, b, c, d] : stripsOf(loops)) {
      addQuad(place(a, top), place(b, top), place(c, top), place(d, top));
      addQuad(place(d, 0), place(c, 0), place(b, 0), place(a, 0));
    }
  }
  return facets;
}

Obstacles::Obstacles(const std::vector<Facet>& facets) {
  std::vector<const Facet*> up, others;
  for (const Facet& facet : facets) (facingUp(facet) > uprightNormal ? up : others).push_back(&facet);
  tbb::parallel_invoke([&] { up_.build(up); }, [&] { others_.build(others); });
  shadows_[infinity] = std::make_shared<Region>();
}

double Obstacles::dropOne(const ToolEnd& end, Vec2 at, double floor, double enough) const {
  const auto mayLift = [&](double top, double gap) { return gap < end.radius && top - end.riseAt(gap) > floor; };
  up_.search(
      [&](const Box& box) {
        return floor <= enough && box.along[2].high - end.lift > floor &&
               mayLift(box.along[2].high, gapInPlan(box, at));
      },
      [&](const Facet& facet) {
        const Box box = boxOf(facet);
        if (mayLift(box.along[2].high, gapInPlan(box, at))) floor = end.restOn(facet, at, floor);
      });
  return floor;
}

double Obstacles::drop(const ToolEnd& end, Vec2 at, double floor, double enough) const {
  for (const ProfilePoint shoulder : end.shoulders) floor = dropOne(ToolEnd(shoulder), at, floor, enough);
  return dropOne(end, at, floor, enough);
}

double Obstacles::highestIn(const Box& area, double floor) const {
  const auto matters = [&](const Box& box) {
    return box.along[2].high > floor && box.along[0].gapTo(area.along[0]) < 0 && box.along[1].gapTo(area.along[1]) < 0;
  };
  const double around = length(flat(area.size())) / 2;
  up_.search(matters, [&](const Facet& facet) {
    const Box box = boxOf(facet);
    if (matters(box) && distanceInPlan(facet, flat(area.middle())) < around) floor = box.along[2].high;
  });
  return floor;
}

bool Obstacles::touchesBall(const Vec3& centre, double radius) const {
  bool touches = false;
  for (const FacetTree* tree : {&up_, &others_})
    tree->search(
        [&](const Box& box) {
          return !touches && length(Vec2{gapInPlan(box, flat(centre)), gapTo(box.along[2], centre.z)}) < radius;
        },
        [&](const Facet& facet) { touches |= distanceTo(facet, centre) < radius; });
  return touches;
}

const std::shared_ptr<Region>& Obstacles::sharedShadow(double level) const {
  const auto above = shadows_.lower_bound(level - roundingNoise);
  if (above->first < level + roundingNoise) return above->second;
  if (!up_.hasAnyBetween({level, above->first})) return shadows_[level] = above->second;
  std::vector<std::array<Vec2, 2>> edges;
  up_.addOutlineAbove(level, edges);
  return shadows_[level] = std::make_shared<Region>(Region::woundBy(edges));
}

const Region& Obstacles::shadow(double level, double grownBy, double error) const {
  const Region& plain = shadow(level);
  const auto [entry, isNew] = grown_.try_emplace({&plain, grownBy, error});
  if (isNew) entry->second = plain.simplified(error / 2).grown(grownBy, error);
  return entry->second;
}

Region Obstacles::slab(const Interval& heights) const {
  // Over a point, the facets above the slab that look up and down cancel, unless the point is in material there.
  std::vector<std::array<Vec2, 2>> edges;
  up_.addOutlineAbove(heights.low, edges);
  others_.addOutlineAbove(heights.high, edges);
  return Region::woundBy(edges);
}

const Region& Obstacles::keepOut(const Tool& tool, double level) const {
  std::vector<const Region*> parts;
  for (const Clearance& each : clearancesOf(tool, level, 0))
    parts.push_back(&shadow(each.level, each.radius, each.error));
  const auto [entry, isNew] = unions_.try_emplace(parts);
  if (isNew)
    for (const Region* part : parts) entry->second = entry->second + *part;
  return entry->second;
}

Region Obstacles::keepOutNear(const Tool& tool, double level, double allowance, const Region& window,
                              double margin) const {
  const std::vector<Clearance> clearances = clearancesOf(tool, level, allowance);
  std::vector<const Region*> shadows;
  for (const Clearance& each : clearances) shadows.push_back(&shadow(each.level));
  const std::vector<Outline2> loops = window.loops();
  std::vector<Region> parts(clearances.size());
  tbb::parallel_for(size_t{0}, parts.size(), [&](size_t at) {
    const Clearance& each = clearances[at];
    if (shadows[at]->empty()) return;
    std::vector<Outline2> boxes;
    for (const Outline2& loop : loops) {
      Box box;
      for (const Vec2 corner : loop) box.add(lifted(corner, 0));
      boxes.push_back(Prism::block({}, box.widened(margin + each.radius)).outline);
    }
    parts[at] = grownWithin(*shadows[at], Region::of(boxes), each.radius, each.error);
  });
  return std::accumulate(parts.begin(), parts.end(), Region());
}

HeightMap heightsOf(const std::vector<Facet>& facets, HeightMap map) {
  for (const Facet& facet : facets)
    if (cross(flat(facet[1] - facet[0]), flat(facet[2] - facet[0])) > 0)
      map.rasterise(facet, [&](int column, int row, double height) {
        map.at(column, row) = std::max(map.at(column, row), static_cast<float>(height));
      });
  return map;
}

}  // namespace capp
