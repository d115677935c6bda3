// Whether a part that is clamped many times on a 3-axis mill belongs on one with rotary axes.
#pragma once

#include <functional>

#include "planning/job.h"
#include "planning/plan.h"

namespace capp {

/// The plan itself if it has few setups there. Else the same route on rotary axes, if that costs little more; else the
/// plan with a warning that says why. `estimateRoute` plans the route again for a job that has fewer mills to choose
/// from. A proved plan gives way only to a proved one.
Plan withFewSetups(const Job& job, Plan plan, const std::function<std::optional<Plan>(const Job&)>& estimateRoute);

}  // namespace capp
