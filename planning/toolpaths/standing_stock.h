// The cells of the stock that one roughing cutter still has to take, over one site.
#pragma once

#include "planning/geometry/region.h"
#include "planning/stock/stock_view.h"

namespace capp {

class StandingStock {
 public:
  struct Terms {
    const HeightMap& kept;     ///< the part with its allowance, and the film beside it that is not worth a pass
    const HeightMap& cleared;  ///< stock that stands no higher than this has been roughed already
    const HeightMap& reached;  ///< how low the cutter can come at best; on any grid
    double lowest = 0;
    double skim = 0;           ///< less over a level is not worth a pass
    double thinnestLayer = 0;  ///< likewise, over what is kept
  };
  StandingStock(const StockView& stock, const Terms& terms, const Box& area);

  StandingStock within(const Box& area) const;
  double top() const;
  /// Of the stock that a cutter may take at a level.
  double meanDepthOver(double level) const;
  /// Holds every place from which a cutter would meet stock that it may take at a level; its rim lies in the air.
  Region reachedFrom(double level, double radius) const;
  /// The same for all the levels that are still to come, as far as this one.
  Region reachedDownTo(double level, double radius) const;
  /// The same for all the levels in a range, which lies over the last one cleared.
  Region reachedBetween(const Interval& levels, double radius) const;

  /// Of what stands over a level, where nothing is kept over `floor`. It is true to a tile of that side.
  Region planOver(double level, double floor, double side) const;
  /// What still stands over a level that has been cleared is out of the cutter's reach, there and at all lower levels.
  void noteCleared(double level);

 private:
  struct Cell {
    int column, row;
    float kept, reached;
    float outOfReachAt = HeightMap::nothing;
  };
  bool standsOver(const Cell& cell, double level, double floor) const {
    return cell.kept <= floor &&
           tops_.at(cell.column, cell.row) > std::max(level + terms_.skim, cell.kept + terms_.thinnestLayer);
  }
  bool mayBeCutAt(const Cell& cell, double level) const {
    return level > cell.outOfReachAt && level >= cell.reached && standsOver(cell, level, level);
  }
  template <class Test>
  Region tilesRound(double radius, const Test& counts) const;

  const HeightMap& tops_;
  Terms terms_;
  std::vector<Cell> cells_;
};

/// Of all the stock in an area that stands over a level. It is true to a tile of that side.
Region planOver(const StockView& stock, double level, const Box& area, double side);

}  // namespace capp
