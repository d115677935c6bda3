#include "planning/operations/hole_site.h"

#include "planning/reach/plunge.h"

namespace capp {

HoleSite::HoleSite(const ProblemWithReach& ofProblem, FeatureId feature, const HoleSide& seenFrom)
    : problem(ofProblem),
      id(feature),
      side(seenFrom),
      axis{problem.model.features[id].position, problem.reach.view(side.view).direction()},
      steps(problem.model.features[id].bore) {
  const Feature& hole = problem.model.features[id];
  for (BoreStep& step : steps) {
    if (dot(axis.direction, hole.axis) < 0) step.heights = {-step.heights.high, -step.heights.low};
    span.add(step.heights);
  }
  if (hole.family() == Family::thread)
    span = problem.part.extent(hole.faces, axis.direction).shifted(-dot(axis.origin, axis.direction));
}

bool HoleSite::hasSlantedMouth() const {
  const BoreStep& top = *std::ranges::max_element(steps, {}, [](const BoreStep& step) { return step.heights.high; });
  return std::ranges::any_of(problem.part.faces[top.face].edges, [&](EdgeId edge) {
    const Interval rim = problem.part.edges[edge].extent(axis.direction).shifted(-dot(axis.origin, axis.direction));
    return rim.high > span.high - lengthTolerance && rim.size() > 0.3 * top.radii.high &&
           !problem.part.edges[edge].straight();
  });
}

double HoleSite::reachFor(double tip, double diameter, double entry) const {
  const View& view = problem.reach.view(side.view);
  return holderClearance +
         std::max(entry - tip, problem.reach.reachTo(side.view, view.frame.local(axis.at(tip)),
                                                     problem.crib.holderRadius(diameter) + holderClearance));
}

bool HoleSite::reaches(const Tool& tool, const Plunge& plunge) const {
  const Vec3 tip = problem.reach.view(side.view).frame.local(plunge.tip);
  constexpr int ways = 8;
  for (int way = 0; way < (plunge.orbit > 0 ? ways : 1); way++)
    if (!problem.reach.bodyClears(side.view, tip + lifted(polar(plunge.orbit, 2 * pi * way / ways), 0), tool))
      return false;
  return tool.body.neckLength >= span.high - axis.heightOf(plunge.tip) - lengthTolerance;
}

bool HoleSite::isClear(const Tool& tool, const Plunge& plunge) const {
  return !gouges(problem.reach, tool, plunge, axis.direction);
}

std::optional<std::pair<Tool, Plunge>> HoleSite::firstClear(ToolType type, bool smallestFirst,
                                                            const Placement& place) const {
  std::optional<std::pair<Tool, Plunge>> best;
  for (const Tool& tool : problem.crib.ofType(type)) {
    if (best && (!smallestFirst || tool.trouble() != best->first.trouble())) break;
    const std::optional<Plunge> plunge = best && best->first.diameter == tool.diameter ? std::nullopt : place(tool);
    if (plunge && reaches(tool, *plunge) && isClear(tool, *plunge)) best = {tool, *plunge};
  }
  return best;
}

}  // namespace capp
