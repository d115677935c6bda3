// Which candidate is worth a proof, after others have been proved.
#pragma once

#include "planning/search/loop.h"

namespace capp {

using Estimated = std::span<const WorkedCandidate* const>;

/// The one of `ranked` that may do better than the best proof of those `tried`; null for none.
const WorkedCandidate* runnerUpOf(Estimated ranked, Estimated tried, const WorkedCandidate& bestProof);

}  // namespace capp
