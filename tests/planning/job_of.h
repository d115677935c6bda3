#pragma once

#include "planning/job.h"
#include "tests/support.h"

namespace capp {

/// The job behind a plan, for calling one stage by itself.
struct JobOf {
  explicit JobOf(const Planned& of, PlanRequest asked = {}) : planned(of), request(std::move(asked)) {}

  const Planned& planned;
  PlanRequest request;
  Requirements needs = requirementsOf(planned.part, planned.model, planned.shop, request);
  Access access{planned.part, planned.model, planned.shop};
  ToolCrib crib{planned.shop};
  ThinWalls thinWalls = thinWallsOf(access);
  Job job{planned.part, planned.model, request, needs, access, planned.shop, planned.shop.material(request.material),
          crib,         thinWalls};
};

}  // namespace capp
