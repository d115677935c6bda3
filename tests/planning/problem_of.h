#pragma once

#include "planning/reach/reach.h"
#include "tests/support.h"

namespace capp {

/// The problem behind a plan, for calling one stage by itself.
struct ProblemOf {
  explicit ProblemOf(const Planned& of, PlanRequest asked = {}) : planned(of), request(std::move(asked)) {}

  const Planned& planned;
  PlanRequest request;
  Requirements needs = requirementsOf(planned.part, planned.model, planned.shop, request);
  FaceSamples samples = samplesOf(planned.part);
  Reach reach{planned.part, planned.model, planned.shop, samples};
  ToolCrib crib{planned.shop, planned.shop.material(request.material)};
  ThinWalls thinWalls = thinWallsOf(planned.part, planned.model, planned.shop, samples);
  ProblemWithReach problem{{planned.part, planned.model, request, needs, planned.shop,
                            planned.shop.material(request.material), crib, thinWalls},
                           reach};
};

inline Plan decisionsOf(const CostedPlan& measured) {
  return {measured.route,
          measured.blank,
          {measured.setups.begin(), measured.setups.end()},
          {measured.operations.begin(), measured.operations.end()},
          measured.deposition};
}

}  // namespace capp
