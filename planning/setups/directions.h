// Chooses the cheapest set of directions that forms the faces, and gives each face to one of them.
#pragma once

#include "planning/setups/option_table.h"

namespace capp {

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
