// From an estimated plan to one that its own G-code bears out.
#pragma once

#include "planning/job.h"

namespace capp {

/// Makes each operation's moves from the stock as it stands, writes them, and has the simulation run that text. What
/// the simulation refutes is made again or left out; faces that it finds unmade get other tools, directions and grips.
/// The times, volumes, verdict and price of the result come from the programs alone.
Plan proved(const Job& job, const Plan& estimate);

}  // namespace capp
