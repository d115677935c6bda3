// Solids that turn about an axis, as regions of (radius, height).
#pragma once

#include "planning/shop/fixture.h"
#include "planning/stock/obstacles.h"

namespace capp {

struct HalfSection {
  Axis axis;
  Region region;

  /// With heights along the same line, from another origin or the other way.
  Region about(const Axis& other) const;
};

/// All that a part sweeps as it turns, by its own mesh or by the fine one.
HalfSection sweptSectionOf(const Part& part, const Axis& axis);
HalfSection sweptSectionOf(const Part& part, const FineMesh& mesh, const Axis& axis);
/// Of a closed mesh, whatever its faces are.
HalfSection sweptSectionOf(const std::vector<Triangle>& triangles, const Axis& axis);
/// What the half plane through a frame's z and x cuts from a part whose faces are round or helical.
Region sliceOf(const Part& part, const Frame& frame);
/// Of prisms that stand along the axis.
Region sweptSectionOf(const Fixture& fixture, const Axis& axis);
/// What a tool leaves empty that goes down the axis to a height.
Region holeSectionOf(const Tool& tool, double tip);

}  // namespace capp
