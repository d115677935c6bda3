// Areas of the plane, and their offsets and booleans, through Clipper.
#pragma once

#include <polyclipping/clipper.hpp>
#include "planning/geometry/prism.h"

namespace capp {

class Region {
 public:
  Region() = default;
  static Region of(const std::vector<Outline2>& loops);
  static Region rectangle(const Box& box);
  static Region rectangle(const Interval& xs, const Interval& ys) {
    return xs.empty() || ys.empty() ? Region() : rectangle({{xs, ys, Interval{0, 0}}});
  }
  static Region disc(Vec2 centre, double radius, int sides = 32);
  /// What directed edges wind round anticlockwise. Pairs that run against each other cancel first, which leaves only
  /// the outline of a mesh.
  static Region woundBy(const std::vector<std::array<Vec2, 2>>& edges);
  /// The corner that a region has for a point.
  static std::pair<long, long> gridPointOf(Vec2 point);

  bool empty() const { return paths_.empty(); }
  Box bounds() const;
  double area() const;
  bool holds(Vec2 point) const;
  /// Where an upright line runs through it, from the lowest up.
  std::vector<Interval> crossingsAt(double x) const;
  /// Each with the region on its left.
  std::vector<Outline2> loops() const;
  /// The connected pieces; the first loop of each is its outline.
  std::vector<Region> pieces() const;

  /// Moved, turned or mirrored.
  template <class Map>
  Region mapped(const Map& map) const {
    std::vector<Outline2> moved = loops();
    for (Outline2& loop : moved) std::ranges::transform(loop, loop.begin(), map);
    return of(moved);
  }
  /// With round corners; shrunk for a negative distance. `sag` is how far chords may lie inside those corners.
  Region grown(double distance, double sag) const;
  /// With fewer corners, none of them moved further than `by`.
  Region simplified(double by) const;
  Region operator+(const Region& other) const { return combined(other, ClipperLib::ctUnion); }
  Region operator-(const Region& other) const { return combined(other, ClipperLib::ctDifference); }
  Region operator&(const Region& other) const { return combined(other, ClipperLib::ctIntersection); }

 private:
  explicit Region(ClipperLib::Paths paths) : paths_(std::move(paths)) {}
  Region combined(const Region& other, ClipperLib::ClipType how) const;

  ClipperLib::Paths paths_;
};

/// Whether points lie near some segments.
class Vicinity {
 public:
  Vicinity(std::vector<std::array<Vec2, 2>> segments, double distance);
  bool holds(Vec2 point) const;

 private:
  size_t bucketOf(double value, size_t axis) const;

  std::vector<std::array<Vec2, 2>> segments_;
  double distance_;
  Box box_;
  size_t buckets_;  ///< along each side
  std::vector<std::vector<unsigned>> grid_;
};

/// What lies of a region in a window, grown. It is off by up to `error` either way.
Region grownWithin(const Region& region, const Region& window, double by, double error);

}  // namespace capp
