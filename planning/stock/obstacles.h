// What a tool must not touch, in a program's coordinates: the part, and the solids of a fixture.
#pragma once

#include <map>
#include <memory>

#include "planning/geometry/height_map.h"
#include "planning/geometry/region.h"
#include "planning/stock/facet_tree.h"
#include "recognition/brep/fine_mesh.h"

namespace capp {

std::vector<Facet> facetsOf(const FineMesh& mesh, const Frame& frame);
std::vector<Facet> facetsOf(const std::vector<Triangle>& triangles, const Frame& frame);
std::vector<Facet> facetsOf(const std::vector<Prism>& solids, const Frame& frame);
/// The highest of the facets that look up, on the grid of `map`.
HeightMap heightsOf(const std::vector<Facet>& facets, HeightMap map);

/// The queries on single positions may run on several threads; those that give regions keep their answers, and may not.
class Obstacles {
 public:
  explicit Obstacles(const std::vector<Facet>& facets);

  /// How low the programmed point can come down at a place, but no lower than `floor`. An answer over `enough` may be
  /// too low.
  double drop(const ToolEnd& end, Vec2 at, double floor, double enough = infinity) const;
  /// No lower than anything over the x and y of a box, and no lower than `floor`.
  double highestIn(const Box& box, double floor) const;
  bool touchesBall(const Vec3& centre, double radius) const;

  /// The plan of all that stands higher than a level.
  const Region& shadow(double level) const { return *sharedShadow(level); }
  /// Grown, and off by up to `error` either way.
  const Region& shadow(double level, double grownBy, double error = 0.003) const;
  /// The plan of what lies between two heights.
  Region slab(const Interval& heights) const;
  /// Where the axis of a flat-ended tool may not be, with its tip at a level.
  const Region& keepOut(const Tool& tool, double level) const;
  /// The same with an allowance, and true only within a margin of a window, which is much quicker on a large part.
  Region keepOutNear(const Tool& tool, double level, double allowance, const Region& window, double margin) const;

 private:
  double dropOne(const ToolEnd& end, Vec2 at, double floor, double enough) const;
  const std::shared_ptr<Region>& sharedShadow(double level) const;

  FacetTree up_, others_;  ///< the facets that look up, and the rest
  mutable std::map<double, std::shared_ptr<Region>> shadows_;
  mutable std::map<std::tuple<const Region*, double, double>, Region> grown_;
  mutable std::map<std::vector<const Region*>, Region> unions_;
};

}  // namespace capp
