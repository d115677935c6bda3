#pragma once

#include "planning/operations/step.h"

namespace capp {

/// Fills in the plan's cost lines and bought mass. docs/cost.md gives each line's rule.
void addCost(const Job& job, Plan& plan);

}  // namespace capp
