#include "planning/evaluate/efforts.h"
#include "planning/stock/accuracy.h"
#include "planning/toolpaths/bores.h"
#include "recognition/brep/attitude.h"

namespace capp {
namespace {

double pathOf(const Shop& shop, const Tool& tool, const Plunge& plunge, double travel, const CuttingData& data) {
  const double approach = shop.cutting.clearance, lap = 2 * pi * plunge.orbit;
  const bool isFedOut =
      tool.type == ToolType::tap || tool.type == ToolType::reamer || tool.type == ToolType::backChamfer;
  if (isFedOut) return 2 * (travel + approach);
  if (tool.type == ToolType::threadMill) return lap * travel / tool.pitch + approach;
  if (!tool.circles()) return std::max(travel, plunge.entry) + approach;
  // A helix into solid ramps gently; round a drilled hole it can take the flutes' depth.
  const bool isDrilled = plunge.cleared > std::max(0.0, plunge.orbit - tool.diameter / 2);
  const double laps = std::ceil(travel / (data.depth / (isDrilled ? 2 : 8)));
  return std::hypot(lap * laps, travel) + approach;
}

/// How high the part stands at a bore's rim. Its allowance reaches into the bore there, so the laps begin at its top.
double wallOver(const ProblemWithReach& problem, const Operation& operation, const Plunge& plunge) {
  const View& view = problem.reach.view(problem.reach.viewFrom(operation.direction, operation.strategy->ceiling));
  const Vec3 tip = view.frame.local(plunge.tip);
  const double rim = plunge.orbit + operation.tool.diameter / 2 + problem.shop.cutting.finishAllowance;
  return view.surface().highest(flat(tip), rim) - tip.z;
}

Minutes idleOf(const Shop& shop, const Operation& operation, double travel, const Spindle& spindle) {
  const double peck = shop.cutting.peckDepth * operation.tool.diameter;
  const double pecks = operation.kind == OperationKind::peckDrill ? std::ceil(travel / peck) : 0;
  return seconds(shop.cutting.plungeSeconds * (1 + pecks / 4)) + timeFor(travel * (1 + pecks), spindle.rapid);
}

}  // namespace

Effort holeEffortOf(const ProblemWithReach& problem, const Operation& operation, const CuttingData& data,
                    const FeedsAndSpeeds& speeds) {
  const Shop& shop = speeds.shop;
  const PlungePath& path = *operation.as<PlungePath>();
  const Tool& tool = operation.tool;
  Effort effort;
  for (size_t at = 0; at < path.plunges.size(); at++) {
    const Plunge& plunge = path.plunges[at];
    const double travel = path.holes[at].travel;
    const bool bores = tool.type == ToolType::endMill;
    const double length =
        bores ? boringPathOf(feedsOf(speeds, operation), tool, plunge.orbit, plunge.cleared,
                             std::max(travel, wallOver(problem, operation, plunge)) + paths::breakthrough)
              : pathOf(shop, tool, plunge, travel, data);
    effort[Term::ideal] += length;
    const auto isAFloor = [&](FaceId face) { return isFloor(problem.part, face, operation.direction); };
    // What a drill's point has left over a flat floor is entered as solid.
    if (operation.kind == OperationKind::helicalMill && bores && plunge.cleared > 0 &&
        std::ranges::any_of(path.holes[at].faces, isAFloor))
      effort[Term::floors] += boringPathOf(feedsOf(speeds, operation), tool, plunge.orbit, 0,
                                           plunge.cleared / 2 + shop.cutting.finishAllowance);
    effort[Term::stops] += idleOf(shop, operation, path.holes[at].travel, speeds.spindle).value;
    effort[Term::hops] += seconds(1).value;
    effort[Term::leads] += tool.diameter;
    effort[Term::rims] += 2 * pi * plunge.orbit;
    if (plunge.orbit > 0 && !bores) effort[Term::slowed] += length * std::min(1.0, tool.diameter / 2 / plunge.orbit);
  }
  return effort;
}

}  // namespace capp
