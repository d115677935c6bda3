// The lengths and counts from which the estimate times an operation, before it looks at the stock.
#pragma once

#include "planning/reach/reach.h"

namespace capp {

/// Of a face, for an operation to pass over. A floor that its cutter all but fills is left to the passes along its
/// walls.
double shareCutOf(const ProblemWithReach& problem, const Operation& operation, FaceId face);

/// Of one with a milling cutter. Its stock is taken in cuts of `data`'s depth and width.
Effort millingEffortOf(const ProblemWithReach& problem, const Operation& operation, const CuttingData& data);
/// The path of a rougher along the stairs that it leaves on its slopes.
double stairsPathOf(const ProblemWithReach& problem, const Operation& operation, const CuttingData& offsets);

Effort holeEffortOf(const ProblemWithReach& problem, const Operation& operation, const CuttingData& data,
                    const FeedsAndSpeeds& speeds);

}  // namespace capp
