// What roughing leaves for the finishers.
#pragma once

#include "planning/model/problem.h"

namespace capp {

/// The shop's; less on a small part, and in a slot that has no room for it.
double roughingAllowanceOf(const Problem& problem, const Operation& operation);
/// A rougher that would take no more than this volume leaves it to the next tool.
double leastRoughedBy(const Tool& tool);

}  // namespace capp
