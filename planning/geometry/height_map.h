// Heights over a grid, seen from one direction.
#pragma once

#include <vector>

#include "recognition/base/vec.h"

namespace capp {

struct HeightMap {
  static constexpr float nothing = -1e30F, never = 1e30F;

  Vec2 origin;  ///< the centre of cell (0, 0)
  double cell = 1;
  int columns = 0, rows = 0;
  std::vector<float> heights;

  /// A map that covers the x and y of `box`.
  static HeightMap over(const Box& box, double cell, float fill);

  size_t indexOf(int column, int row) const {
    return static_cast<size_t>(row) * static_cast<size_t>(columns) + static_cast<size_t>(column);
  }
  float& at(int column, int row) { return heights[indexOf(column, row)]; }
  float at(int column, int row) const { return heights[indexOf(column, row)]; }
  bool holds(int column, int row) const { return column >= 0 && row >= 0 && column < columns && row < rows; }
  Vec2 centreOf(int column, int row) const { return origin + Vec2{column * cell, row * cell}; }
  int columnOf(double x) const { return floorToInt((x - origin.x) / cell + 0.5); }
  int rowOf(double y) const { return floorToInt((y - origin.y) / cell + 0.5); }
  float nearest(Vec2 point, float outside) const {
    return holds(columnOf(point.x), rowOf(point.y)) ? at(columnOf(point.x), rowOf(point.y)) : outside;
  }
  /// The lowest of the four cells around a point.
  float lowestAround(Vec2 point, float outside) const;
  /// The highest cell whose centre lies within a distance of a point or a line.
  float highest(Vec2 centre, double radius) const { return highest(centre, centre, radius); }
  float highest(Vec2 from, Vec2 to, double radius) const;
  /// Calls `visit(row, first, last)` with the columns whose centres lie within a distance of a line.
  template <class Visit>
  void forRowsNear(Vec2 from, Vec2 to, double radius, const Visit& visit) const {
    const int lastRow = std::min(rows - 1, floorToInt((std::max(from.y, to.y) + radius - origin.y) / cell));
    for (int row = std::max(0, floorToInt((std::min(from.y, to.y) - radius - origin.y) / cell) + 1); row <= lastRow;
         row++) {
      const Interval xs = crossing(from, to, radius, origin.y + row * cell);
      const int first = std::max(0, floorToInt((xs.low - origin.x) / cell) + 1);
      const int last = std::min(columns - 1, floorToInt((xs.high - origin.x) / cell));
      if (first <= last) visit(row, first, last);
    }
  }
  /// Where a level line runs within a distance of a segment.
  static Interval crossing(Vec2 from, Vec2 to, double radius, double y);
  /// The same grid over the x and y of `box`; cells that this map lacks hold `fill`.
  HeightMap window(const Box& box, float fill) const;
  HeightMap filled(float fill) const { return {origin, cell, columns, rows, std::vector<float>(heights.size(), fill)}; }
  Box bounds() const;

  /// Calls `visit(column, row)` for the cells within the x and y of `box`.
  template <class Visit>
  void forCells(const Box& box, const Visit& visit) const {
    const int firstColumn = std::max(0, columnOf(box.along[0].low)),
              lastColumn = std::min(columns - 1, columnOf(box.along[0].high)),
              lastRow = std::min(rows - 1, rowOf(box.along[1].high));
    for (int row = std::max(0, rowOf(box.along[1].low)); row <= lastRow; row++)
      for (int column = firstColumn; column <= lastColumn; column++) visit(column, row);
  }

  /// Calls `visit(column, row, height)` for the cell centres under a triangle.
  template <class Visit>
  void rasterise(const std::array<Vec3, 3>& corners, const Visit& visit) const {
    const Vec3 normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
    if (std::abs(normal.z) < 1e-7 * length(normal)) return;
    Interval ys, zs;
    for (const Vec3& corner : corners) ys.add(corner.y), zs.add(corner.z);
    const int lastRow = std::min(rows - 1, floorToInt((ys.high - origin.y) / cell));
    for (int row = std::max(0, floorToInt((ys.low - origin.y) / cell) + 1); row <= lastRow; row++) {
      const double y = origin.y + row * cell;
      Interval xs;
      for (size_t at = 0; at < 3; at++) {
        const Vec3 &a = corners[at], &b = corners[(at + 1) % 3];
        if ((a.y < y) != (b.y < y)) xs.add(a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y));
      }
      const int lastColumn = xs.empty() ? -1 : std::min(columns - 1, floorToInt((xs.high - origin.x) / cell));
      for (int column = xs.empty() ? 0 : std::max(0, floorToInt((xs.low - origin.x) / cell) + 1); column <= lastColumn;
           column++)
        visit(column, row,
              std::clamp(
                  corners[0].z -
                      (normal.x * (origin.x + column * cell - corners[0].x) + normal.y * (y - corners[0].y)) / normal.z,
                  zs.low, zs.high));
    }
  }

  static int floorToInt(double value) {
    const int whole = static_cast<int>(std::clamp(value, -1e8, 1e8));
    return whole - (value < whole ? 1 : 0);
  }
};

/// The highest value within `radius` of each cell.
HeightMap dilated(const HeightMap& map, double radius);
/// The highest value in each cell of a coarser grid, over the x and y of `box`.
HeightMap coarsened(const HeightMap& map, const Box& box, double cell);
/// Labels the sets of cells that pass `inside` and touch, from 1; other cells get 0.
std::vector<int> regionsOf(const HeightMap& map, const std::vector<bool>& inside);

/// Raises `out` to `in`, moved by a number of cells and lowered by `drop`.
void raiseTo(HeightMap& out, const HeightMap& in, int byColumns, int byRows, float drop);

}  // namespace capp
