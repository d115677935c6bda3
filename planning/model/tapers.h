// Taper holes, which a drill opens and a ball mill finishes.
#pragma once

#include "dimensioning/dimensioning.h"

namespace capp {

/// The cone of a taper hole that has no straight wall to drill; null for any other feature.
inline const BoreStep* bareTaperOf(const Feature& hole) {
  const auto cone = std::ranges::find(hole.bore, BoreStep::Role::cone, &BoreStep::role);
  const bool hasWall = std::ranges::count(hole.bore, BoreStep::Role::wall, &BoreStep::role) > 0;
  return hole.featureClass == FeatureClass::taperHole && !hasWall && cone != hole.bore.end() ? &*cone : nullptr;
}

}  // namespace capp
