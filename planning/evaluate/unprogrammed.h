// A setup that the proof finds no sound way to run still has to be done, so it stays in the plan at its estimated time.
#pragma once

#include "planning/reach/reach.h"

namespace capp {

/// Adds those of the plan's setups that would make some unmade face. They come last, since the programs were proved on
/// work that has not been through them. Returns whether there is one.
bool addUnprogrammed(const ProblemWithReach& problem, const Plan& plan, const std::vector<size_t>& leftOut,
                     Evaluation& proof);

}  // namespace capp
