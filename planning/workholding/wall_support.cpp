#include "planning/workholding/wall_support.h"

namespace capp {

std::vector<size_t> setupsToSupport(const Job& job, const Plan& plan) {
  if (job.thinWalls.empty() || plan.route == Route::sheet) return {};
  std::vector<size_t> setups;
  PerFace<bool> isCleared(job.part.faces.size());
  for (size_t at = 0; at < plan.setups.size(); at++) {
    FaceList formed;
    for (const Operation& operation : plan.operations)
      if (operation.setup == at) append(formed, operation.faces);
    const auto givesWay = [&](FaceId face) {
      const auto wall = job.thinWalls.find(face);
      return wall != job.thinWalls.end() && isCleared[wall->second.behind];
    };
    const Setup& setup = plan.setups[at];
    // A plate or a cradle lies against the wall already.
    const bool isBacked = adheres(setup.workholding) || job.shop.service(setup.machine);
    if (!isBacked && (std::ranges::any_of(formed, givesWay) || std::ranges::any_of(setup.held, givesWay)))
      setups.push_back(at);
    for (const FaceId face : formed) isCleared[face] = true;
  }
  return setups;
}

void nameSupports(const Job& job, Plan& plan) {
  for (const size_t at : setupsToSupport(job, plan)) {
    Setup& setup = plan.setups[at];
    setup.grips +=
        isChuck(setup.workholding) ? ", with a plug behind the thin wall" : ", with wax behind the thin walls";
  }
}

}  // namespace capp
