// What each kind of move takes from, or adds to, the workpiece.
#pragma once

#include "planning/access/access.h"
#include "planning/estimate/workpiece.h"
#include "planning/operations/deposition.h"
#include "planning/operations/plunge.h"

namespace capp {

struct Sweep {
  std::vector<Workpiece::Cut> cuts;
  double volume = 0;  ///< of excess in the cuts
  double gouge = 0;
};

/// How far any deposit stands out round a part.
double roomForDeposits(const Shop& shop);
Sweep sweepOf(const Access& access, const Workpiece& workpiece, const Operation& operation);

}  // namespace capp
