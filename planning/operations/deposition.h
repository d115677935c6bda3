// Near-net shapes, and the steps that build them.
#pragma once

#include "planning/operations/step.h"

namespace capp {

/// How far a deposit stands out from the part: the allowance, and never narrower than one bead.
inline double depositMargin(const DepositionProcess& process) { return std::max(process.allowance, process.bead / 2); }

/// What must be built over the plane at `baseTop` for the part above `level`. Holes are filled, to be drilled
/// later; an overhang past the process's limit is built up from the base, to be cut away.
DepositPath nearNetShape(const Job& job, const Vec3& direction, double level, double baseTop,
                         const DepositionProcess& process);
/// The slab of a shape between two heights.
DepositPath tierOf(DepositPath shape, const Interval& heights);
bool isInside(const DepositPath& deposit, const Frame& view, const Vec3& point);
double volumeOf(const DepositPath& shape);
Step depositStep(const Job& job, const Vec3& direction, DepositPath shape, const DepositionProcess& process);

/// The length of the beads that fill the cells above `height`, laid in rings from the outline inward.
double beadLength(const DepositPath& shape, double height, const DepositionProcess& process);

}  // namespace capp
