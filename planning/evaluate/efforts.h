// The lengths and counts from which the estimate times an operation, before it looks at the stock.
#pragma once

#include "planning/reach/reach.h"

namespace capp {

/// Of one with a milling cutter. Its stock is taken in cuts of `data`'s depth and width.
/// Of a face, for an operation to pass over. A floor that its cutter all but fills is left to the passes along its
/// walls.
double shareCutOf(const ProblemWithReach& problem, const Operation& operation, FaceId face);
Effort millingEffortOf(const ProblemWithReach& problem, const Operation& operation, const CuttingData& data);

Effort holeEffortOf(const Part& part, const Operation& operation, const CuttingData& data,
                    const FeedsAndSpeeds& speeds);

}  // namespace capp
