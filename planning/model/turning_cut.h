#pragma once

#include "planning/geometry/region.h"
#include "planning/shop/units.h"

namespace capp {

struct ThreadForm {
  double pitch = 0;
  bool isLeftHand = false;
  Interval radii, heights;
  double taper = 0;          ///< how the root comes out of the work, for each millimeter of height
  std::vector<Vec2> passes;  ///< where each crosses the half plane of the program's x, in (radius, height)
};

struct TurningCut {
  enum class Way : uint8_t { face, rough, finish, groove, part, thread };
  Way way = Way::finish;
  Region zone;       ///< where it may take stock
  double level = 0;  ///< the height that facing or parting leaves
  double depth = 0, allowance = 0;
  double roughFeed = 0, finishFeed = 0;  ///< for each turn
  bool springs = false;                  ///< the last pass is run twice
  Rpm speed, mostRpm;                    ///< `speed` holds where there is no surface speed
  CuttingSpeed surfaceSpeed;
  Rpm dropSpeed;            ///< as a parting blade breaks through
  double acceleration = 0;  ///< of the axes, in mm/s2
  ThreadForm thread;
};

}  // namespace capp
