// Chooses the strategy for each kind of operation, and gives it its figures.
#pragma once

#include "planning/proof/task.h"
#include "planning/toolpaths/track.h"

namespace capp {

/// What an operation's moves depend on, besides the stock and the obstacles.
struct Surroundings {
  const Machine& machine;
  FaceList formed;            ///< by the setup's milling from this direction
  std::vector<Prism> spared;  ///< stock that roughing leaves alone
  std::vector<size_t> refutedPlunges;
  bool isLocal = false;   ///< stock away from those faces is not for it
  double twinsReach = 0;  ///< of a shorter tool of the same size, which has stepped the slopes so far down
  bool metStock = false;
  double loadShare = 1;  ///< of the usual depth and removal rate
};

/// The canned cycle of a tool that only goes down its axis.
Cycle cycleOf(const Shop& shop, const Operation& operation);

struct Attempted {
  Moves moves;
  std::vector<size_t> beyondReach;  ///< the plunges that this tool cannot make
};

Attempted movesOf(const Job& job, const Task& task, const Workspace& space, const Surroundings& around);

}  // namespace capp
