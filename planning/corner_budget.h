// How much of a part may keep a cutter's radius in corners that are drawn sharp.
#pragma once

#include "planning/plan.h"

namespace capp {

/// The least of a complete part's surface that stands as drawn; the rest lies in corners that keep a radius.
inline constexpr double leastMadeShare = 0.975;

inline double halfAngleOf(const Edge& corner) { return std::min(corner.angle, radians(140)) / 2; }

inline double volumeInCorner(const Edge& corner, double radius) {
  return squared(radius) * (std::tan(halfAngleOf(corner)) - halfAngleOf(corner)) * corner.length;
}

/// Past this, a proof picks the corners out with ever narrower cutters.
inline bool exceedsCornerBudget(const Part& part, double area, double volume) {
  constexpr double budgetShare = 0.7;  ///< of what may be left
  return area > budgetShare * (1 - leastMadeShare) * part.area ||
         volume > budgetShare * mostLeftoverShare * part.volume;
}

/// The warning of an estimate whose corners are past it.
inline constexpr const char* manyCorners = "many_corners";

}  // namespace capp
