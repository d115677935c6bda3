// What a wider cutter leaves in the upright corners of an operation's walls. It is too thin for the estimate's grid, so
// it is worked out from the faces.
#pragma once

#include "planning/model/problem.h"

namespace capp {

/// The volume that a rest rougher takes from those corners; 0 for any other operation.
double cornerStockOf(const Problem& problem, const Operation& operation, double mostSection = infinity);

}  // namespace capp
