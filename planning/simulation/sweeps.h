// What each kind of move takes from, or adds to, the workpiece.
#pragma once

#include "planning/access/access.h"
#include "planning/simulation/toolpath.h"
#include "planning/simulation/workpiece.h"

namespace capp {

struct Sweep {
  std::vector<Workpiece::Cut> cuts;
  double volume = 0;  ///< of excess in the cuts
  double gouge = 0;
};

Sweep sweepOf(Access& access, const Workpiece& workpiece, const Operation& operation);

/// An estimate of the part's volume in the way of a plunge; 0 when the way is clear.
double gougeOf(const Access& access, const Tool& tool, const Plunge& plunge, const Vec3& direction);
/// How much a pointed tool's flank rises for each millimetre of radius.
inline double pointSlope(const Tool& tool) { return tool.angle < 180 ? 1 / std::tan(radians(tool.angle / 2)) : 0; }
/// The radius that a plunging tool has emptied at a height above its tip.
double radiusAbove(const Tool& tool, const Plunge& plunge, double height);
bool isInside(const DepositPath& deposit, const Frame& view, const Vec3& point);

}  // namespace capp
