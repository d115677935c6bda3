// Walls, floors and rings that give way under a cutter, judged by their proportions.
#pragma once

#include "planning/access/access.h"

namespace capp {

struct ThinWall {
  double thickness = 0;
  double ratio = 0;      ///< its height, or a ring's diameter, against the thickness
  double feedShare = 1;  ///< for the cuts that finish it
  FaceId behind;         ///< its other side
};
using ThinWalls = std::map<FaceId, ThinWall>;

ThinWalls thinWallsOf(const Access& access);

}  // namespace capp
