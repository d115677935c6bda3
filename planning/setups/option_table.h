// Finds the directions and tools that can form each face.
#pragma once

#include "planning/model/constraints.h"
#include "planning/model/service_cut.h"
#include "planning/operations/milling.h"

namespace capp {

/// Beyond the base directions and the axes of holes.
inline constexpr size_t mostExtraDirections = 14;

/// Every way found to form some faces: from the base directions, and from others where those do badly.
struct OptionTable {
  FaceList faces;
  std::vector<ViewId> views;
  std::shared_ptr<const PerFace<std::vector<FinishingOption>>> options;

  const std::vector<FinishingOption>& of(FaceId face) const { return (*options)[face]; }
  /// Less the faces that are left to others, and the directions that are banned.
  OptionTable within(const Reach& reach, const WorkSplit& split, const LayoutConstraints& constraints) const;
};
/// Samples that are `done` count as formed by every method.
OptionTable findOptions(const ProblemWithReach& problem, const FaceList& faces, const std::vector<Vec3>& baseDirections,
                        const std::map<FaceId, SampleMask>& done = {});

/// Whether it needs a cutter that is slender for its length.
bool isStretched(const Shop& shop, const FinishingOption& option);

}  // namespace capp
