// Bead paths by offsetting a layer's outline. The only file with Boost.Geometry, which is slow to compile.
#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/geometry/algorithms/area.hpp>
#include <boost/geometry/algorithms/buffer.hpp>
#include <boost/geometry/algorithms/covered_by.hpp>
#include <boost/geometry/algorithms/perimeter.hpp>
#include <boost/geometry/algorithms/simplify.hpp>
#include <boost/geometry/geometries/geometries.hpp>
#include <boost/geometry/geometries/point_xy.hpp>
#include <boost/geometry/strategies/strategies.hpp>

#include "planning/operations/deposition.h"

namespace capp {
namespace {

namespace geometry = boost::geometry;
using Point = geometry::model::d2::point_xy<double>;
using Polygon = geometry::model::polygon<Point, false>;  // anticlockwise
using Region = geometry::model::multi_polygon<Polygon>;
constexpr int mostRings = 6;  ///< further in, beads are parallel lines and their length is area over stepover

/// Walks the cell sides between built and empty cells, with the built ones on the left.
std::vector<Polygon::ring_type> outlinesAt(const DepositPath& shape, double height) {
  const HeightMap& tops = shape.tops;
  const auto isBuilt = [&](int column, int row) {
    return tops.holds(column, row) && tops.at(column, row) > height && shape.bottoms.at(column, row) <= height;
  };
  using Corner = std::pair<int, int>;
  std::multimap<Corner, Corner> sides;
  tops.forCells(tops.bounds(), [&](int column, int row) {
    if (!isBuilt(column, row)) return;
    if (!isBuilt(column, row - 1)) sides.insert({{column, row}, {column + 1, row}});
    if (!isBuilt(column + 1, row)) sides.insert({{column + 1, row}, {column + 1, row + 1}});
    if (!isBuilt(column, row + 1)) sides.insert({{column + 1, row + 1}, {column, row + 1}});
    if (!isBuilt(column - 1, row)) sides.insert({{column, row + 1}, {column, row}});
  });
  std::vector<Polygon::ring_type> rings;
  while (!sides.empty()) {
    Polygon::ring_type stairs;
    for (auto side = sides.begin(); side != sides.end();) {
      const auto [from, to] = *side;
      stairs.emplace_back((from.first + to.first) * tops.cell / 2, (from.second + to.second) * tops.cell / 2);
      sides.erase(side);
      side = sides.find(to);
    }
    stairs.push_back(stairs.front());
    geometry::simplify(stairs, rings.emplace_back(), tops.cell * 0.6);
    if (rings.back().size() < 4) rings.pop_back();
  }
  return rings;
}

Region regionAt(const DepositPath& shape, double height) {
  const auto rings = outlinesAt(shape, height);
  Region region;
  for (const auto& ring : rings)
    if (geometry::area(ring) > 0) region.emplace_back().outer() = ring;
  std::ranges::sort(region, {}, [](const Polygon& polygon) { return geometry::area(polygon); });
  for (const auto& ring : rings) {
    const auto around = std::ranges::find_if(region, [&](const Polygon& polygon) {
      return geometry::area(ring) < 0 && geometry::covered_by(ring.front(), polygon.outer());
    });
    if (around != region.end()) around->inners().push_back(ring);
  }
  return region;
}

Region shrunk(const Region& region, double by) {
  namespace strategy = geometry::strategy::buffer;
  Region inner;
  try {
    geometry::buffer(region, inner, strategy::distance_symmetric<double>(-by), strategy::side_straight(),
                     strategy::join_miter(), strategy::end_flat(), strategy::point_square());
  } catch (const geometry::exception&) {
    inner.clear();  // the step's path is then made up from its volume
  }
  return inner;
}

}  // namespace

double beadLength(const DepositPath& shape, double height, const DepositionProcess& process) {
  const double stepover = process.bead * process.stepoverShare;
  const Region layer = regionAt(shape, height);
  double sum = 0;
  for (int ring = 0; ring < mostRings; ring++) {
    const Region inner = shrunk(layer, (ring + 0.5) * stepover);
    if (inner.empty()) return sum;
    sum += static_cast<double>(geometry::perimeter(inner));
  }
  return sum + geometry::area(shrunk(layer, mostRings * stepover)) / stepover;
}

}  // namespace capp
