// Roughing, level by level, from the stock as it stands.
#pragma once

#include "planning/toolpaths/pass_linker.h"
#include "planning/toolpaths/work_tiles.h"

namespace capp {

struct Clearing {
  double lowest = 0;
  std::vector<double> floors;         ///< heights of flat faces, each of which gets a level just above it
  std::vector<Interval> slopes;       ///< heights at which the stairs are cut finer
  std::optional<WorkTiles> near;      ///< the tool's axis stays over these, and goes no deeper than their work
  bool onlyOutside = false;           ///< only what is open to the outside at the lowest level
  const Obstacles* spared = nullptr;  ///< stock that is not this operation's: drilled holes, and what the vice holds
  double thinnestLayer = 0;           ///< over the allowance; less is left where it lies
  double tallestStair = infinity;
  bool leavesStairs = false;  ///< those that an earlier cutter has made
};

void clear(PassLinker& linker, const Clearing& clearing);

}  // namespace capp
