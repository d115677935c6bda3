// Wax or a plug behind a thin wall whose other side an earlier setup has cleared.
#pragma once

#include "planning/job.h"
#include "planning/plan.h"

namespace capp {

/// The positions of the setups that clamp or finish such a wall.
std::vector<size_t> setupsToSupport(const Job& job, const Plan& plan);
/// Tells the operator, with what each of them grips.
void nameSupports(const Job& job, Plan& plan);

}  // namespace capp
