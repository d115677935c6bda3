#include "planning/routes/mill_layout.h"

#include <ranges>

#include "recognition/base/invariant.h"

namespace capp {
namespace {

constexpr double steadyRatio = 1.5;  ///< height to width, past which a block stands badly on its end

Minutes indexPrice(const Job& job, const Machine& machine) {
  return job.shop.programming.perDirection *
             (job.shop.labour.programming / std::max(machine.ratePerHour, 1.0) / job.request.quantity) +
         seconds(4 * job.shop.cutting.indexSeconds);
}

std::vector<std::vector<Pass>> intoSetups(const Job& job, std::vector<Pass> passes, const Machine& machine) {
  std::vector<std::vector<Pass>> setups;
  const auto directionOf = [&](const Pass& pass) { return job.access.view(pass.view).direction(); };
  for (Pass& pass : passes) {
    const auto setup = std::ranges::find_if(setups, [&](const std::vector<Pass>& known) {
      return machine.tilts() && dot(directionOf(known[0]), directionOf(pass)) > lowestTilt;
    });
    (setup == setups.end() ? setups.emplace_back() : *setup).push_back(std::move(pass));
  }
  return setups;
}

/// A rough time to clear the block, which weighs on the choice of machine.
Minutes roughingEstimate(const Job& job) {
  const Tool tool = withBody({.type = ToolType::endMill,
                              .diameter = widestSensibleCutter(job),
                              .reach = 3 * widestSensibleCutter(job),
                              .flutes = static_cast<int>(job.shop.tools.flutes)},
                             job.shop);
  return Minutes(2 * (job.part.box.widened(job.shop.stock.sideAllowance).volume() - job.part.volume) /
                 job.cutter(mainSpindle(job.shop.referenceMill())).roughMilling(tool).removalRate());
}

double shortToolLength(const Job& job) { return overallLength(job.crib.ofType(ToolType::endMill).back()); }

bool fitsAsSetUp(const Job& job, const MillLayout& layout) {
  return std::ranges::all_of(layout.setups, [&](const std::vector<Pass>& passes) {
    return hasTravelFor(job, *layout.machine, job.access.view(passes[0].view).direction(), shortToolLength(job));
  });
}

MillLayout layOutOn(const Job& job, const Options& options, const Machine& machine, const Vec3& main) {
  std::vector<ViewOffer> offers;
  for (const Vec3& direction : {main, -main})
    offers.push_back({job.access.viewFrom(direction), setupPrice(job, machine, false), true});
  for (const ViewId view : options.views) {
    const Vec3& direction = job.access.view(view).direction();
    if (!parallel(direction, main) && (machine.tilts() || hasTravelFor(job, machine, direction, shortToolLength(job))))
      offers.push_back({view, machine.tilts() ? indexPrice(job, machine)
                                              : setupPrice(job, machine, !job.part.followsFrame(direction))});
  }
  Cover cover = cheapestCover(job, options, offers);
  const double height = job.part.extent(main).size(), narrowest = job.part.box.size().z;
  const double unsteady =
      height > steadyRatio * narrowest ? setupPrice(job, machine, true).value * height / narrowest / 4 : 0;
  cover.passes[0].facesOff = cover.passes[1].facesOff = true;
  const double estimate = (cover.total.value + roughingEstimate(job).value + unsteady) * machine.ratePerHour / 60;
  ensure(std::isfinite(estimate), "a layout has a price");
  MillLayout layout{&machine, main, intoSetups(job, std::move(cover.passes), machine), cover.unformed, estimate};
  layout.fits = fitsAsSetUp(job, layout);
  for (const auto& passes : layout.setups)
    for (const Method& method : passes[0].methods)
      if (!hasTravelFor(job, machine, job.access.view(method.view).direction(), overallLength(method.tool)))
        layout.unformed.push_back(method.face);
  layout.isCramped = layout.unformed.size() > cover.unformed.size() || offers.size() < options.views.size();
  return layout;
}

}  // namespace

std::vector<Vec3> frameDirections(const Part& part) {
  const auto& [x, y, z] = part.frame.axes;
  return {z, -z, y, -y, x, -x};
}

Minutes setupPrice(const Job& job, const Machine& machine, bool needsFixture) {
  const Shop& shop = job.shop;
  const double money =
      shop.programming.perSetup.value * shop.labour.programming / 60 + (needsFixture ? shop.handling.fixture : 0);
  const Minutes oneOff = machine.setup * shop.handling.laterSetupShare + shop.handling.toolSetting +
                         Minutes(money * 60 / std::max(machine.ratePerHour, 1.0));
  return oneOff * (1.0 / job.request.quantity) + machine.load + seconds(2 * machine.toolChangeSeconds);
}

bool hasTravelFor(const Job& job, const Machine& machine, const Vec3& up, double toolLength) {
  const Vec3 size = job.access.view(job.access.viewFrom(up)).box.size();
  const double around = 2 * job.shop.stock.sideAllowance + widestSensibleCutter(job);
  const double under = job.shop.workholding.jawHeight + job.shop.workholding.bodyHeight;
  return machine.takes({size.x + around, size.y + around, under + size.z + toolLength - machine.noseGap});
}

std::vector<const Machine*> millsFor(const Job& job) {
  std::vector<const Machine*> mills, fitting;
  for (const Machine& machine : job.shop.machines)
    if (machine.kind == Machine::Kind::mill) mills.push_back(&machine);
  std::ranges::stable_sort(mills, {}, &Machine::ratePerHour);
  for (const Machine* mill : mills)
    if (mill->holds(job.part.box.widened(job.shop.stock.sideAllowance).size())) fitting.push_back(mill);
  if (fitting.empty())
    fitting.push_back(std::ranges::max(mills, {}, [](const Machine* mill) { return mill->travel.back(); }));
  return fitting;
}

MillLayout layOutBlock(const Job& job, const Options& options, const LayoutWish& wish) {
  const std::optional<Vec3>& main = wish.main;
  std::vector<const Machine*> mills = millsFor(job);
  if (wish.tilts && std::ranges::any_of(mills, &Machine::tilts))
    std::erase_if(mills, [](const Machine* mill) { return !mill->tilts(); });
  MillLayout best;
  for (const Machine* machine : mills) {
    // A dearer machine can only help with more axes, which save nothing on two setups, or with more travel.
    if (best.machine && best.fits && !(best.isCramped && !best.unformed.empty()) &&
        (best.setups.size() == 2 || !machine->tilts() || best.machine->tilts()))
      continue;
    for (const Vec3& axis :
         main ? std::vector{*main} : std::vector(job.part.frame.axes.rbegin(), job.part.frame.axes.rend())) {
      MillLayout layout = layOutOn(job, options, *machine, axis);
      // The side with more to cut goes first, while the blank is at its stiffest.
      const auto ownWork = [&](const Vec3& direction) {
        const ViewId view = job.access.viewFrom(direction), opposite = job.access.viewFrom(-direction);
        double minutes = 0;
        for (const FaceId face : options.faces)
          if (const auto& methods = options.methods[face];
              !contains(methods | std::views::transform(&Method::view), opposite))
            for (const Method& method : methods) minutes += method.view == view ? method.minutes.value : 0;
        return minutes;
      };
      if (!main && ownWork(-axis) > ownWork(axis) * 1.02) layout = layOutOn(job, options, *machine, -axis);
      if (!best.machine || std::tuple(!layout.fits, layout.unformed.size(), layout.estimate * 1.02) <
                               std::tuple(!best.fits, best.unformed.size(), best.estimate))
        best = std::move(layout);
      if (best.setups.size() == 2 && best.setups[0].size() + best.setups[1].size() == 2) break;
    }
  }
  return best;
}

MillLayout layOutPasses(const Job& job, std::vector<Pass> passes) {
  MillLayout best;
  for (const Machine* machine : millsFor(job)) {
    MillLayout layout{.machine = machine, .setups = intoSetups(job, passes, *machine), .estimate = 0};
    for (const auto& setup : layout.setups) {
      const bool needsFixture = !machine->tilts() && !job.part.followsFrame(job.access.view(setup[0].view).direction());
      layout.estimate += (setupPrice(job, *machine, needsFixture).value +
                          indexPrice(job, *machine).value * static_cast<double>(setup.size() - 1)) *
                         machine->ratePerHour;
    }
    layout.fits = fitsAsSetUp(job, layout);
    if (!best.machine || std::pair(!layout.fits, layout.estimate) < std::pair(!best.fits, best.estimate))
      best = std::move(layout);
  }
  return best;
}

}  // namespace capp
