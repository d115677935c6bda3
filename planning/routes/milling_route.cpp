#include <fmt/core.h>

#include "planning/routes/ranking.h"
#include "planning/routes/routes.h"

namespace capp {
namespace {

constexpr int mostRegrips = 3;

Plan planFrom(const Job& job, const Options& options, bool tilts = false) {
  const MillLayout layout = layOutBlock(job, options, {{}, tilts});
  PlanBuilder builder(job, Route::milling, blockAround(job, job.part.box, layout, {job.shop.stock.sideAllowance}));
  runLayout(job, layout, true, builder);
  return builder.finish();
}

}  // namespace

const Options& RouteContext::blockOptions() {
  if (!options_) {
    FaceList faces;
    for (const FaceId face : job.part.faces.ids()) faces.push_back(face);
    options_ = findOptions(job, faces, frameDirections(job.part));
  }
  return *options_;
}

Attempt planMilling(RouteContext& context, const Plan* toBeat) {
  constexpr double mostlyRound = 0.8;
  const Job& job = context.job;
  if (toBeat && toBeat->route == Route::turning) {
    double turned = 0;
    for (const Operation& operation : toBeat->operations)
      if (operation.process != Process::milling) turned += job.part.areaOf(operation.faces);
    const bool oneMachine = std::ranges::all_of(
        toBeat->setups, [&](const Setup& setup) { return setup.machine == toBeat->setups[0].machine; });
    const bool isSlender = job.part.extent(toBeat->blank.frame.axes[2]).size() > toBeat->blank.box.size().x / 4;
    if (turned > mostlyRound * job.part.area && oneMachine && isSlender)
      return {{},
              fmt::format("{:.0f}% of the surface is turned or drilled; a block would only add stock and setups",
                          std::min(100.0, 100 * turned / job.part.area))};
  }
  // A direction in which nothing holds the part is given up, if others can do its work.
  Options options = context.blockOptions();
  Plan plan = planFrom(job, options);
  for (int round = 0; round < mostRegrips; round++) {
    const auto loose = std::ranges::find_if(plan.setups, [](const Setup& setup) { return setup.fixture.empty(); });
    if (loose == plan.setups.end() || parallel(loose->direction, plan.setups[0].direction)) break;
    std::erase(options.views, job.access.viewFrom(loose->direction));
    Plan other = planFrom(job, options);
    if (other.verification.unmade.size() > plan.verification.unmade.size()) break;
    plan = std::move(other);
  }
  if (lacksAGrip(plan))
    if (Plan tilted = planFrom(job, context.blockOptions(), true); rankOf(job, tilted) < rankOf(job, plan))
      plan = std::move(tilted);
  return {std::move(plan), {}};
}

}  // namespace capp
