#include "planning/geometry/region.h"

#include <span>
#include <utility>

#include "recognition/base/ids.h"

namespace capp {
namespace {

namespace clip = ClipperLib;
constexpr double unitsPerMm = 1e4;
constexpr double speck = 5;  ///< units; closer corners are merged
constexpr size_t mostLinksUnsplit = 5000;

clip::IntPoint toUnits(Vec2 point) { return {std::llround(point.x * unitsPerMm), std::llround(point.y * unitsPerMm)}; }
Vec2 fromUnits(const clip::IntPoint& point) {
  return {static_cast<double>(point.X) / unitsPerMm, static_cast<double>(point.Y) / unitsPerMm};
}

clip::Paths cleaned(clip::Paths paths, double distance) {
  clip::CleanPolygons(paths, distance);
  std::erase_if(paths, [](const clip::Path& path) { return path.size() < 3; });
  return paths;
}

/// Of its upright box.
double narrowestSideOf(const clip::Path& path) {
  Box box;
  for (const clip::IntPoint& point : path) box.add(lifted(fromUnits(point), 0));
  return std::min(box.size().x, box.size().y);
}

clip::Paths filled(const clip::Paths& paths, clip::PolyFillType rule) {
  clip::Clipper clipper;
  clipper.AddPaths(paths, clip::ptSubject, true);
  clip::Paths result;
  clipper.Execute(clip::ctUnion, result, rule, rule);
  return result;
}

/// The same within a box, with fewer corners: of those in a row beyond one of its sides, only the ends matter there.
clip::Paths trimmedTo(const clip::Paths& paths, const Box& box) {
  const clip::IntPoint low = toUnits(flat(box.low())), high = toUnits(flat(box.high()));
  const auto sidesBeyond = [&](const clip::IntPoint& point) {
    return (point.X < low.X ? 1U : 0U) | (point.X > high.X ? 2U : 0U) | (point.Y < low.Y ? 4U : 0U) |
           (point.Y > high.Y ? 8U : 0U);
  };
  clip::Paths trimmed;
  for (const clip::Path& path : paths) {
    clip::Path kept;
    unsigned beyondAll = ~0U;
    for (size_t at = 0; at < path.size(); at++) {
      const unsigned own = sidesBeyond(path[at]);
      beyondAll &= own;
      const bool isInARow =
          !kept.empty() && at + 1 < path.size() && (sidesBeyond(kept.back()) & own & sidesBeyond(path[at + 1])) != 0;
      if (!isInARow) kept.push_back(path[at]);
    }
    if (beyondAll == 0) trimmed.push_back(std::move(kept));
  }
  return trimmed;
}

size_t cornersIn(const clip::Paths& paths) {
  size_t count = 0;
  for (const clip::Path& path : paths) count += path.size();
  return count;
}

/// Douglas and Peucker's: all that are needed but the last.
void addCorners(std::span<const Vec2> line, double within, clip::Path& path) {
  const auto miss = [&](Vec2 point) { return distanceToSegment(point, line.front(), line.back()); };
  const auto worst = std::ranges::max_element(line, {}, miss);
  if (miss(*worst) <= within) return path.push_back(toUnits(line.front()));
  addCorners({line.begin(), worst + 1}, within, path);
  addCorners({worst, line.end()}, within, path);
}

using Key = std::pair<clip::cInt, clip::cInt>;
using Link = std::pair<Key, Key>;

std::vector<Link> linksOf(const std::vector<std::array<Vec2, 2>>& edges) {
  std::vector<Link> links;
  links.reserve(edges.size());
  for (const auto& edge : edges) {
    const clip::IntPoint from = toUnits(edge[0]), to = toUnits(edge[1]);
    if (from != to) links.push_back({{from.X, from.Y}, {to.X, to.Y}});
  }
  return links;
}

/// Splits each link that runs along y at the corners that lie on it, and then swaps x and y.
std::vector<Link> splitAndSwapped(const std::vector<Link>& links) {
  std::vector<Key> corners(links.size());
  std::ranges::transform(links, corners.begin(), &Link::first);
  sortUnique(corners);
  const auto swapped = [](const Key& key) { return Key{key.second, key.first}; };
  std::vector<Link> split;
  for (const auto& [from, to] : links) {
    std::vector<Key> stops;
    if (from.first == to.first)
      stops.assign(std::ranges::upper_bound(corners, std::min(from, to)),
                   std::ranges::lower_bound(corners, std::max(from, to)));
    if (to < from) std::ranges::reverse(stops);
    Key last = from;
    for (const Key& stop : stops) split.emplace_back(swapped(std::exchange(last, stop)), swapped(stop));
    split.emplace_back(swapped(last), swapped(to));
  }
  return split;
}

std::vector<Link> withoutOpposites(const std::vector<Link>& all) {
  std::vector<std::pair<Link, int>> counted;
  counted.reserve(all.size());
  for (const auto& [from, to] : all) counted.emplace_back(std::minmax(from, to), from < to ? 1 : -1);
  std::ranges::sort(counted);
  std::vector<Link> links;
  for (size_t at = 0; at < counted.size();) {
    const Link link = counted[at].first;
    int sum = 0;
    for (; at < counted.size() && counted[at].first == link; at++) sum += counted[at].second;
    links.insert(links.end(), static_cast<size_t>(std::abs(sum)), sum > 0 ? link : Link{link.second, link.first});
  }
  std::ranges::sort(links);
  return links;
}

}  // namespace

Region Region::of(const std::vector<Outline2>& loops) {
  clip::Paths paths;
  for (const Outline2& loop : loops) std::ranges::transform(loop, std::back_inserter(paths.emplace_back()), toUnits);
  return Region(filled(paths, clip::pftNonZero));
}

std::pair<long, long> Region::gridPointOf(Vec2 point) {
  const clip::IntPoint units = toUnits(point);
  return {units.X, units.Y};
}

Region Region::rectangle(const Box& box) { return of({Prism::block({}, box).outline}); }

Region Region::disc(Vec2 centre, double radius, int sides) {
  Outline2 loop;
  for (int side = 0; side < sides; side++) loop.push_back(centre + polar(radius, 2 * pi * side / sides));
  return of({loop});
}

Region Region::woundBy(const std::vector<std::array<Vec2, 2>>& edges) {
  // As many links leave each corner as enter it, so every walk comes back to its start.
  std::vector<Link> links = withoutOpposites(linksOf(edges));
  // A perforated face is meshed in strips that share no corners. Clipper would join them in quadratic time.
  if (links.size() > mostLinksUnsplit) links = withoutOpposites(splitAndSwapped(splitAndSwapped(links)));
  std::vector<bool> walked(links.size());
  clip::Paths paths;
  for (size_t start = 0; start < links.size(); start++) {
    clip::Path path;
    for (size_t at = start; at < links.size() && !walked[at];) {
      walked[at] = true;
      path.emplace_back(links[at].first.first, links[at].first.second);
      const Key corner = links[at].second;
      if (corner == links[start].first) break;
      at = static_cast<size_t>(std::ranges::lower_bound(links, corner, {}, &Link::first) - links.begin());
      while (at < links.size() && walked[at]) at++;
    }
    if (path.size() > 2) paths.push_back(std::move(path));
  }
  return Region(cleaned(filled(paths, clip::pftPositive), speck));
}

Box Region::bounds() const {
  Box box;
  for (const clip::Path& path : paths_)
    for (const clip::IntPoint& point : path) box.add(lifted(fromUnits(point), 0));
  return box;
}

bool Region::holds(Vec2 point) const {
  const auto surrounds = [where = toUnits(point)](const clip::Path& path) {
    return clip::PointInPolygon(where, path) != 0;
  };
  return std::ranges::count_if(paths_, surrounds) % 2 == 1;
}

double Region::area() const {
  double sum = 0;
  for (const clip::Path& path : paths_) sum += clip::Area(path);
  return sum / squared(unitsPerMm);
}

std::vector<Interval> Region::crossingsAt(double x) const {
  std::vector<double> heights;
  for (const clip::Path& path : paths_)
    for (size_t at = 0; at < path.size(); at++) {
      const Vec2 a = fromUnits(path[at]), b = fromUnits(path[(at + 1) % path.size()]);
      if ((a.x < x) != (b.x < x)) heights.push_back(std::lerp(a.y, b.y, (x - a.x) / (b.x - a.x)));
    }
  std::ranges::sort(heights);
  std::vector<Interval> crossings;
  for (size_t at = 1; at < heights.size(); at += 2) crossings.push_back({heights[at - 1], heights[at]});
  return crossings;
}

std::vector<Outline2> Region::loops() const {
  std::vector<Outline2> found;
  for (const clip::Path& path : paths_)
    std::ranges::transform(path, std::back_inserter(found.emplace_back()), fromUnits);
  return found;
}

std::vector<Region> Region::pieces() const {
  if (paths_.size() == 1) return {*this};
  clip::Clipper clipper;
  clipper.AddPaths(paths_, clip::ptSubject, true);
  clip::PolyTree tree;
  clipper.Execute(clip::ctUnion, tree, clip::pftNonZero, clip::pftNonZero);
  std::vector<Region> found;
  for (const clip::PolyNode* node = tree.GetFirst(); node; node = node->GetNext()) {
    if (node->IsHole()) continue;
    clip::Paths paths{node->Contour};
    for (const clip::PolyNode* hole : node->Childs) paths.push_back(hole->Contour);
    found.push_back(Region(std::move(paths)));
  }
  return found;
}

Region Region::grown(double distance, double sag) const {
  clip::ClipperOffset offset(2, sag * unitsPerMm);
  // A hole that is sure to close is left out: its inverted offset would cross those of all its neighbours.
  for (const clip::Path& path : paths_)
    if (distance <= 0 || clip::Orientation(path) || narrowestSideOf(path) > 2 * distance)
      offset.AddPath(path, clip::jtRound, clip::etClosedPolygon);
  clip::Paths result;
  offset.Execute(result, distance * unitsPerMm);
  return Region(cleaned(std::move(result), std::max(speck, sag * unitsPerMm / 4)));
}

Region Region::simplified(double by) const {
  clip::Paths result;
  for (const Outline2& loop : loops()) {
    clip::Path& path = result.emplace_back();
    const auto farthest = std::ranges::max_element(loop, {}, [&](Vec2 corner) { return length(corner - loop[0]); });
    Outline2 back(farthest, loop.end());
    back.push_back(loop[0]);
    addCorners({loop.begin(), farthest + 1}, by, path);
    addCorners(back, by, path);
    if (path.size() >= 3) continue;
    path.clear();
    std::ranges::transform(loop, std::back_inserter(path), toUnits);
  }
  // Shortcuts leave crossings and needles, which an offset would blow up into notches of its own radius.
  return Region(cleaned(filled(result, clip::pftPositive), speck));
}

Region Region::combined(const Region& other, clip::ClipType how) const {
  if (other.empty()) return how == clip::ctIntersection ? Region() : *this;
  if (empty()) return how == clip::ctUnion ? other : Region();
  clip::Clipper clipper;
  // Only one may be trimmed, since that changes it outside the other's box.
  const bool trimsOwn = how == clip::ctIntersection && cornersIn(paths_) > cornersIn(other.paths_);
  const bool trimsOther = how != clip::ctUnion && !trimsOwn;
  clipper.AddPaths(trimsOwn ? trimmedTo(paths_, other.bounds()) : paths_, clip::ptSubject, true);
  clipper.AddPaths(trimsOther ? trimmedTo(other.paths_, bounds()) : other.paths_, clip::ptClip, true);
  clip::Paths result;
  clipper.Execute(how, result, clip::pftNonZero, clip::pftNonZero);
  return Region(std::move(result));
}

Vicinity::Vicinity(std::vector<std::array<Vec2, 2>> segments, double distance)
    : segments_(std::move(segments)), distance_(distance) {
  constexpr double mostBuckets = 64, sliver = 1e-3;
  for (const auto& segment : segments_)
    for (const Vec2 end : segment) box_.add(lifted(end, 0));
  box_ = box_.widened(distance);
  buckets_ = static_cast<size_t>(std::clamp(length(flat(box_.size())) / std::max(distance, sliver), 1.0, mostBuckets));
  grid_.resize(buckets_ * buckets_);
  for (unsigned at = 0; at < segments_.size(); at++) {
    const auto& [from, to] = segments_[at];
    for (size_t row = bucketOf(std::min(from.y, to.y) - distance, 1);
         row <= bucketOf(std::max(from.y, to.y) + distance, 1); row++)
      for (size_t column = bucketOf(std::min(from.x, to.x) - distance, 0);
           column <= bucketOf(std::max(from.x, to.x) + distance, 0); column++)
        grid_[row * buckets_ + column].push_back(at);
  }
}

size_t Vicinity::bucketOf(double value, size_t axis) const {
  return static_cast<size_t>(
      std::clamp((value - box_.along[axis].low) / box_.along[axis].size() * static_cast<double>(buckets_), 0.0,
                 static_cast<double>(buckets_ - 1)));
}

bool Vicinity::holds(Vec2 point) const {
  if (!box_.holds(lifted(point, 0))) return false;
  return std::ranges::any_of(grid_[bucketOf(point.y, 1) * buckets_ + bucketOf(point.x, 0)], [&](unsigned at) {
    return distanceToSegment(point, segments_[at][0], segments_[at][1]) < distance_;
  });
}

Region grownWithin(const Region& region, const Region& window, double by, double error) {
  return (region & window).simplified(error / 2).grown(by, error);
}

}  // namespace capp
