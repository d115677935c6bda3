// The surface that a milling operation leaves, worked out on height maps and without moves.
#pragma once

#include "planning/reach/reach.h"
#include "planning/stock/dexels.h"

namespace capp {

/// Keeps its answers, since the candidates for one part have most operations in common.
class SweptMaps {
 public:
  /// In the view from the operation's direction, like the boxes that its tool and holder keep off.
  std::shared_ptr<const HeightMap> of(const ProblemWithReach& problem, const Operation& operation, const Dexels& work,
                                      const std::vector<Box>& inTheWay);

 private:
  std::map<std::string, std::shared_ptr<const HeightMap>> swept_;
  std::map<std::string, HeightMap> overAllStock_;
};

}  // namespace capp
