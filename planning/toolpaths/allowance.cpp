#include "planning/toolpaths/allowance.h"

#include "planning/stock/accuracy.h"

namespace capp {

double roughingAllowanceOf(const Problem& problem, const Operation& operation) {
  constexpr double allowanceShare = 0.06;  ///< of the widest cutter
  const double usual = std::min(problem.shop.cutting.finishAllowance, allowanceShare * widestSensibleCutter(problem));
  const auto* path = operation.as<MillPath>();
  return std::min(std::max(paths::leastAllowance, usual), path ? path->mostAllowance : infinity);
}

double leastRoughedBy(const Tool& tool) {
  constexpr double cubeShare = 0.15;
  return cubeShare * std::pow(tool.diameter, 3);
}

}  // namespace capp
