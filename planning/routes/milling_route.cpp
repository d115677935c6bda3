#include <fmt/core.h>

#include "planning/routes/regrip.h"
#include "planning/routes/routes.h"

namespace capp {
namespace {

Plan planFrom(const Job& job, const Options& options, bool tilts) {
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
  return {withGrips(job, context.blockOptions(),
                    [&](const Options& options, bool tilts) { return planFrom(job, options, tilts); }),
          {}};
}

}  // namespace capp
