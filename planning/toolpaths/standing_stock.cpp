#include "planning/toolpaths/standing_stock.h"

namespace capp {
namespace {

/// Cells of a map, kept as the box round them in each square tile.
class TiledCells {
 public:
  TiledCells(const HeightMap& map, double side)
      : map_(map), cellsInATile_(std::max(1, static_cast<int>(side / map.cell))), rows_(tileOf(map.rows) + 1) {}

  void add(int column, int row) {
    std::vector<Box>& tiles = rows_[tileOf(row)];
    if (tiles.empty()) tiles.resize(tileOf(map_.columns) + 1);
    tiles[tileOf(column)].add(lifted(map_.centreOf(column, row), 0));
  }

  Region plan() const {
    std::vector<Outline2> rectangles;
    for (const std::vector<Box>& tiles : rows_)
      for (auto tile = tiles.begin(); tile != tiles.end();) {
        Box run = *tile;
        const auto goesOn = [&](const Box& next) {
          return next.along[1].low == run.along[1].low && next.along[1].high == run.along[1].high;
        };
        for (++tile; tile != tiles.end() && goesOn(*tile); ++tile) run.add(*tile);
        if (!run.empty()) rectangles.push_back(Prism::block({}, run.widened(0.51 * map_.cell)).outline);
      }
    return Region::of(rectangles);
  }

 private:
  size_t tileOf(int cell) const { return static_cast<size_t>(cell / cellsInATile_); }

  const HeightMap& map_;
  int cellsInATile_;
  std::vector<std::vector<Box>> rows_;
};

}  // namespace

StandingStock::StandingStock(const StockView& stock, const Terms& terms, const Box& area)
    : tops_(stock.tops()), terms_(terms) {
  tops_.forCells(area, [&](int column, int row) {
    if (!standsOver({column, row, terms.cleared.at(column, row)}, terms.lowest, infinity)) return;
    const float reached = terms.reached.nearest(tops_.centreOf(column, row), HeightMap::nothing);
    cells_.push_back({column, row, terms.kept.at(column, row), reached});
  });
}

StandingStock StandingStock::within(const Box& area) const {
  StandingStock some = *this;
  std::erase_if(some.cells_, [&](const Cell& cell) {
    const Vec2 place = tops_.centreOf(cell.column, cell.row);
    return !area.along[0].holds(place.x) || !area.along[1].holds(place.y);
  });
  return some;
}

double StandingStock::top() const {
  double top = -infinity;
  for (const Cell& cell : cells_) top = std::max<double>(top, tops_.at(cell.column, cell.row));
  return top;
}

double StandingStock::meanDepthOver(double level) const {
  double sum = 0, count = 0;
  for (const Cell& cell : cells_) {
    if (!mayBeCutAt(cell, level)) continue;
    sum += tops_.at(cell.column, cell.row) - level;
    count++;
  }
  return sum / std::max(count, 1.0);
}

template <class Test>
Region StandingStock::tilesRound(double radius, const Test& counts) const {
  constexpr double tilesAcross = 120;
  const double side = std::max({radius, length(flat(tops_.bounds().size())) / tilesAcross, tops_.cell});
  HeightMap tiles = HeightMap::over(tops_.bounds().widened(side), side, 0);
  for (const Cell& cell : cells_) {
    if (!counts(cell)) continue;
    const Vec2 point = tops_.centreOf(cell.column, cell.row);
    tiles.at(tiles.columnOf(point.x), tiles.rowOf(point.y)) = 1;
  }
  std::vector<Outline2> runs;
  for (int row = 0; row < tiles.rows; row++)
    for (int column = 0; column < tiles.columns; column++) {
      Box run;
      for (; column < tiles.columns && tiles.at(column, row) != 0; column++)
        run.add(lifted(tiles.centreOf(column, row), 0));
      if (!run.empty()) runs.push_back(Prism::block({}, run.widened(side / 2 + radius + 2 * tops_.cell)).outline);
    }
  return Region::of(runs);
}

Region StandingStock::reachedFrom(double level, double radius) const {
  return tilesRound(radius, [&](const Cell& cell) { return mayBeCutAt(cell, level); });
}

Region StandingStock::reachedDownTo(double level, double radius) const {
  return tilesRound(radius, [&](const Cell& cell) {
    return cell.outOfReachAt == HeightMap::nothing && standsOver(cell, std::max<double>(level, cell.reached), infinity);
  });
}

Region StandingStock::reachedBetween(const Interval& levels, double radius) const {
  return tilesRound(radius, [&](const Cell& cell) {
    const double lowest = std::max<double>({levels.low, cell.reached, cell.kept});
    return lowest <= levels.high && standsOver(cell, lowest, infinity);
  });
}

Region StandingStock::planOver(double level, double floor, double side) const {
  TiledCells standing(tops_, side);
  for (const Cell& cell : cells_)
    if (standsOver(cell, level, floor)) standing.add(cell.column, cell.row);
  return standing.plan();
}

Region planOver(const StockView& stock, double level, const Box& area, double side) {
  const HeightMap& tops = stock.tops();
  TiledCells standing(tops, side);
  tops.forCells(area, [&](int column, int row) {
    if (tops.at(column, row) > level) standing.add(column, row);
  });
  return standing.plan();
}

void StandingStock::noteCleared(double level) {
  std::erase_if(cells_, [&](const Cell& cell) { return !standsOver(cell, terms_.lowest, infinity); });
  for (Cell& cell : cells_)
    if (standsOver(cell, level, level)) cell.outOfReachAt = std::max(cell.outOfReachAt, static_cast<float>(level));
}

}  // namespace capp
