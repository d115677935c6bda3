// What grips are fitted to while a plan is proved: the workpiece as the moves so far have left it.
#pragma once

#include "planning/proof/setup_run.h"

namespace capp {

/// Valid until the bench next changes.
Look lookAtWorkpiece(const Bench& bench);
/// The part of the blank that lies under the part.
Prism heldStockOf(const Blank& blank);

}  // namespace capp
