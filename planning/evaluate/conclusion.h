// From the setups that were run and the simulation's verdict to an evaluation.
#pragma once

#include "planning/evaluate/setup_run.h"
#include "planning/reach/reach.h"

namespace capp {

struct Proceedings {
  std::vector<MeasuredSetup> setups;
  std::vector<Done> done;
  std::vector<std::string> troubles;  ///< why planned setups were given up
  std::vector<size_t> leftOut;        ///< their places in the plan
};

Evaluation concluded(const ProblemWithReach& problem, const Plan& plan, Proceedings proceedings,
                     const Simulation& simulation, const WorkInHand& work);

}  // namespace capp
