#include <fmt/core.h>

#include "planning/routes/ranking.h"
#include "planning/routes/regrip.h"
#include "planning/routes/routes.h"

namespace capp {
namespace {

Plan planFrom(const Job& job, const Options& options, const LayoutWish& wish) {
  const MillLayout layout = layOutBlock(job, options, wish);
  PlanBuilder builder(job, Route::milling, blockAround(job, job.part.box, layout, {job.shop.stock.sideAllowance}));
  runLayout(job, layout, true, builder);
  return builder.finish();
}

/// Every setup holds faces that are finished already.
void millOnFinished(RouteContext& context, const Job& job, PlanBuilder& builder) {
  if (job.notMachined.size() == job.part.faces.size()) return;
  RouteContext own(job, context);
  const MillLayout layout = layOutFinished(job, own.blockOptions());
  if (!layout.setups.empty()) runLayout(job, layout, false, builder);
}

Plan planFromBought(RouteContext& context, const Blank& blank) {
  const Job job = context.job.without(blank.faces);
  PlanBuilder builder(job, Route::milling, blank);
  millOnFinished(context, job, builder);
  return builder.finish();
}

/// A layout's own estimate is rough, so where rotary axes may matter both kinds of mill are worked out in full.
Plan planOnEitherMill(const Job& job, const Options& options) {
  constexpr ptrdiff_t several = 4;
  const auto planWith = [&](Rotaries wish) {
    return withGrips(
        job, options,
        [&](const Options& some, Rotaries rotaries) {
          return planFrom(job, some, {{}, rotaries});
        },
        wish);
  };
  Plan plan = planWith(Rotaries::ifCheaper);
  const ptrdiff_t count = plainSetupsOf(job.shop, plan);
  if (count > 0 && count < several) return plan;
  Plan other = planWith(count > 0 ? Rotaries::wanted : Rotaries::unwanted);
  return rankOf(job, other) < rankOf(job, plan) ? other : plan;
}

/// Where nothing holds a later setup, the block is begun from another side.
Plan planFromBlock(const Job& job, const Options& options) {
  Plan plan = planOnEitherMill(job, options);
  if (!lacksAGrip(plan)) return plan;
  for (const Vec3& main : frameDirections(job.part)) {
    Plan other = planFrom(job, options, {main});
    if (rankOf(job, other) < rankOf(job, plan)) plan = std::move(other);
  }
  return plan;
}

}  // namespace

Plan planCutOut(RouteContext& context, const CutOut& cutOut, Route route) {
  const FaceList& cut = cutOut.cut.shape.faces;
  Job job = context.job.without(cutOut.blank.faces).without(cut);
  std::erase_if(job.farmedOut, [&](const ServiceCut& later) {
    return std::ranges::all_of(later.shape.faces, [&](FaceId face) { return contains(cut, face); });
  });
  PlanBuilder builder(job, route, cutOut.blank);
  builder.runService({cutOut.cut});
  millOnFinished(context, job, builder);
  return builder.finish();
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
  Attempt best{planFromBlock(job, context.blockOptions()), {}};
  if (const auto& section = context.section()) keepBetter(job, best, planFromBought(context, *section));
  if (const auto plate = plateFor(job)) keepBetter(job, best, planFromBought(context, *plate));
  std::vector<CutOut> cutOuts = cutOutsOf(job);
  std::erase_if(cutOuts, [&](const CutOut& each) {
    return each.cut.shape.faces.size() + each.blank.faces.size() == job.part.faces.size();
  });
  for (const CutOut& cutOut : cutOuts) keepBetter(job, best, planCutOut(context, cutOut, Route::milling));
  return best;
}

}  // namespace capp
