// Chooses the cheapest set of directions that forms the faces, and gives each face to one of them.
#pragma once

#include "planning/model/constraints.h"
#include "planning/model/service_cut.h"
#include "planning/operations/milling.h"

namespace capp {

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

struct ViewOffer {
  ViewId view;
  Minutes price;  ///< of using it at all, for each part
  bool forced = false;
  double longestTool = infinity;  ///< that the travel leaves room for
  std::optional<Vec3> standsUp;   ///< the first side, where the table indexes while the part stands on its spare stock
};

struct Cover {
  std::vector<OrientationGroup> groups;  ///< in the order of the offers
  Minutes cutting;                       ///< an estimate of the finishing time
  Minutes total;                         ///< with the prices of the directions, and penalties
  FaceList unformed;
};

Cover cheapestCover(const ProblemWithReach& problem, const OptionTable& table, const std::vector<ViewOffer>& offers);

/// What forming some faces with an option is taken to cost, in minutes.
double costOf(const Shop& shop, const FinishingOption& option);

}  // namespace capp
