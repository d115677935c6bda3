// What roughing leaves for the finishers.
#pragma once

#include "planning/model/problem.h"

namespace capp {

/// The shop's; less on a small part, and in a slot that has no room for it.
double roughingAllowanceOf(const Problem& problem, const Operation& operation);
/// The height of the stairs that a rougher leaves on a slope, from its depth of cut and the most that a ball may meet.
double stairOf(double depth, double tallest);
/// A rougher that would take no more than this volume leaves it to the next tool. Along a long path, that is more.
double leastRoughedBy(const Tool& tool, double path = 0);

}  // namespace capp
