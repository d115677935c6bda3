// What an operation takes from the workpiece, or adds to it, as far as that can be told without its moves.
#pragma once

#include "planning/evaluate/tip_heights.h"
#include "planning/stock/workpiece.h"

namespace capp {

struct Sweep {
  Removal removal;
  double volume = 0;  ///< of the excess that it takes
  double gouge = 0;
};

/// How far any deposit stands out round a part.
double roomForDeposits(const Shop& shop);
Solid solidOf(const Part& part, const Operation& operation, const DepositPath& deposit);
Sweep sweepOf(const ProblemWithReach& problem, const Plan& plan, const Workpiece& workpiece, const Operation& operation,
              SweptMaps& maps);
/// What no height map shows: the room under an edge that a head or a saw empties, and the groove of a modeled thread.
std::vector<Solid> hiddenCutsOf(const Problem& problem, const Operation& operation);

}  // namespace capp
