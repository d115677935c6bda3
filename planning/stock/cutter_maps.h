// What a cutter's shape does to a height map.
#pragma once

#include "planning/geometry/height_map.h"
#include "planning/stock/tool_end.h"

namespace capp {

/// How low a tool's tip can go at each cell without touching the surface; `allowance` keeps it further off.
HeightMap tipHeights(const HeightMap& surface, const Tool& tool, double allowance);

struct RoughCutter {
  const ToolEnd& end;
  double allowance;      ///< that it leaves on the sides of the part
  double film;           ///< at its rim, which does not count as cut
  double highestPassed;  ///< it goes round whatever stands higher, and never over it
};

/// How low it can cut over an area. The answer errs low, and its grid may be coarser than the part's.
HeightMap lowestCutOver(const HeightMap& part, const Box& area, const RoughCutter& cutter);

/// The surface that a tool leaves when its tip visits those heights.
HeightMap sweptBy(const HeightMap& tips, const Tool& tool);

/// How far from its axis a tool's sweep is traced on a grid of this cell.
double tracedRadius(const Tool& tool, double cell);

}  // namespace capp
