#include "planning/toolpaths/allowance.h"

#include "planning/stock/accuracy.h"

namespace capp {

double roughingAllowanceOf(const Problem& problem, const Operation& operation) {
  constexpr double allowanceShare = 0.06;  ///< of the widest cutter
  const double usual = std::min(problem.shop.cutting.finishAllowance, allowanceShare * widestSensibleCutter(problem));
  const auto* path = operation.as<MillPath>();
  return std::min(std::max(paths::leastAllowance, usual), path ? path->mostAllowance : infinity);
}

double stairOf(double depth, double tallest) {
  constexpr double stairsInALevel = 4;
  const double stair = std::max(std::min(depth / stairsInALevel, tallest), paths::finestStair);
  return std::round(stair / paths::levelStep) * paths::levelStep;
}

double leastRoughedBy(const Tool& tool, double path) {
  constexpr double cubeShare = 0.15,
                   squareShare = 5e-4;  ///< of its diameter; a real cut is hundreds of times that section
  return std::max(cubeShare * std::pow(tool.diameter, 3), squareShare * squared(tool.diameter) * path);
}

}  // namespace capp
