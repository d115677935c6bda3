// From the setups that were run and the simulation's verdict to a priced plan.
#pragma once

#include "planning/proof/setup_run.h"

namespace capp {

struct Proceedings {
  std::vector<Setup> setups;
  std::vector<Done> done;
  std::vector<std::string> troubles;  ///< why planned setups were given up
};

Plan concluded(const Job& job, const Plan& estimate, Proceedings proceedings, const Simulation& simulation);

}  // namespace capp
