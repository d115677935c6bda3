#include "planning/geometry/height_map.h"

namespace capp {

HeightMap HeightMap::over(const Box& box, double cell, float fill) {
  // Nudged, so that cell centres do not fall on the edges of a symmetric part.
  constexpr double nudge = 0.0137;
  const int columns = static_cast<int>(box.size().x / cell + 0.37) + 2,
            rows = static_cast<int>(box.size().y / cell + 0.37) + 2;
  const Vec2 origin = flat(box.middle()) - Vec2{(columns - 1) / 2.0 + nudge, (rows - 1) / 2.0 + 1.7 * nudge} * cell;
  return {origin, cell, columns, rows,
          std::vector<float>(static_cast<size_t>(columns) * static_cast<size_t>(rows), fill)};
}

float HeightMap::lowestAround(Vec2 point, float outside) const {
  const int column = floorToInt((point.x - origin.x) / cell), row = floorToInt((point.y - origin.y) / cell);
  if (!holds(column, row) || !holds(column + 1, row + 1)) return nearest(point, outside);
  return std::min(std::min(at(column, row), at(column + 1, row)),
                  std::min(at(column, row + 1), at(column + 1, row + 1)));
}

Interval HeightMap::crossing(Vec2 from, Vec2 to, double radius, double y) {
  Interval xs;
  const auto addDisc = [&](Vec2 centre) {
    if (const double half = squared(radius) - squared(y - centre.y); half > 0)
      xs.add(Interval{centre.x, centre.x}.widened(std::sqrt(half)));
  };
  addDisc(from);
  if (from.x == to.x && from.y == to.y) return xs;
  addDisc(to);
  if (from.y == to.y) return xs;
  const Vec2 side = unit(turnedLeft(to - from)) * radius;
  for (const Vec2 start : {from + side, from - side})
    if (const double share = (y - start.y) / (to.y - from.y); share >= 0 && share <= 1)
      xs.add(start.x + (to.x - from.x) * share);
  return xs;
}

float HeightMap::highest(Vec2 from, Vec2 to, double radius) const {
  float top = nothing;
  forRowsNear(from, to, radius, [&](int row, int first, int last) {
    const float* line = &heights[indexOf(0, row)];
    float own = nothing;
#pragma omp simd reduction(max : own)
    for (int column = first; column <= last; column++) own = own > line[column] ? own : line[column];
    top = std::max(top, own);
  });
  return top;
}

HeightMap HeightMap::window(const Box& box, float fill) const {
  const int left = columnOf(box.along[0].low), bottom = rowOf(box.along[1].low);
  HeightMap part{
      centreOf(left, bottom), cell, columnOf(box.along[0].high) - left + 1, rowOf(box.along[1].high) - bottom + 1, {}};
  part.heights.assign(static_cast<size_t>(part.columns) * static_cast<size_t>(part.rows), fill);
  forCells(box, [&](int column, int row) { part.at(column - left, row - bottom) = at(column, row); });
  return part;
}

Box HeightMap::bounds() const {
  Box box;
  box.add(lifted(origin, 0));
  box.add(lifted(centreOf(columns - 1, rows - 1), 0));
  return box;
}

HeightMap dilated(const HeightMap& map, double radius) {
  // A disc is a stack of rows. Widen the map a cell at a time, and take each row when the width is its own.
  const double cells = std::min(radius / map.cell + 1e-6, std::hypot(map.columns, map.rows));
  HeightMap out = map, widened = map;
  int width = 0;
  for (int row = static_cast<int>(cells); row >= 0; row--) {
    for (const int wanted = static_cast<int>(std::sqrt(squared(cells) - squared(row))); width < wanted;) {
      width++;
      for (const int side : {-width, width}) raiseTo(widened, map, side, 0, 0);
    }
    raiseTo(out, widened, 0, row, 0);
    if (row > 0) raiseTo(out, widened, 0, -row, 0);
  }
  return out;
}

HeightMap coarsened(const HeightMap& map, const Box& box, double cell) {
  HeightMap coarse = HeightMap::over(box.widened(map.cell), cell, HeightMap::nothing);
  map.forCells(box, [&](int column, int row) {
    const Vec2 place = map.centreOf(column, row);
    float& highest = coarse.at(coarse.columnOf(place.x), coarse.rowOf(place.y));
    highest = std::max(highest, map.at(column, row));
  });
  return coarse;
}

std::vector<int> regionsOf(const HeightMap& map, const std::vector<bool>& inside) {
  std::vector<int> labels(inside.size());
  std::vector<std::pair<int, int>> pending;
  int count = 0;
  const auto claim = [&](int column, int row) {
    if (!map.holds(column, row) || !inside[map.indexOf(column, row)] || labels[map.indexOf(column, row)] != 0) return;
    labels[map.indexOf(column, row)] = count;
    pending.emplace_back(column, row);
  };
  map.forCells(map.bounds(), [&](int seedColumn, int seedRow) {
    if (!inside[map.indexOf(seedColumn, seedRow)] || labels[map.indexOf(seedColumn, seedRow)] != 0) return;
    count++;
    for (claim(seedColumn, seedRow); !pending.empty();) {
      const auto [column, row] = pending.back();
      pending.pop_back();
      claim(column - 1, row), claim(column + 1, row), claim(column, row - 1), claim(column, row + 1);
    }
  });
  return labels;
}

void raiseTo(HeightMap& out, const HeightMap& in, int byColumns, int byRows, float drop) {
  const int first = std::max(0, -byColumns), count = std::min(in.columns, in.columns - byColumns) - first;
  for (int row = std::max(0, -byRows); count > 0 && row < std::min(in.rows, in.rows - byRows); row++) {
    float* __restrict target = &out.at(first, row);
    const float* __restrict source = &in.heights[in.indexOf(first + byColumns, row + byRows)];
    for (int at = 0; at < count; at++) target[at] = std::max(target[at], source[at] - drop);
  }
}

}  // namespace capp
