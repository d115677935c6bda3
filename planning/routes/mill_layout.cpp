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
    const auto setup = std::ranges::find_if(
        setups, [&](const std::vector<Pass>& known) { return canAlsoFace(job, machine, known, directionOf(pass)); });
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

/// The longest tool that fits over the part, as it stands in a vice.
double roomOver(const Job& job, const Machine& machine, const Vec3& up) {
  const double under = job.shop.workholding.jawHeight + job.shop.workholding.bodyHeight;
  return machine.travel[2] + machine.noseGap - under - job.access.view(job.access.viewFrom(up)).box.size().z;
}

double shortToolLength(const Job& job) { return overallLength(job.crib.ofType(ToolType::endMill).back()); }

bool fitsAsSetUp(const Job& job, const MillLayout& layout) {
  return std::ranges::all_of(layout.setups, [&](const std::vector<Pass>& passes) {
    return hasTravelFor(job, *layout.machine, job.access.view(passes[0].view).direction(), shortToolLength(job));
  });
}

MillLayout layOutOn(const Job& job, const Options& options, const Machine& machine, const Vec3& main) {
  const auto isRoundAnAxis = [&](const Vec3& direction) {
    return std::ranges::any_of(job.part.frame.axes,
                               [&](const Vec3& axis) { return square(axis, main) && square(axis, direction); });
  };
  std::vector<ViewOffer> offers;
  for (const Vec3& direction : {main, -main})
    offers.push_back({job.access.viewFrom(direction), setupPrice(job, machine, false), true});
  for (const ViewId view : options.views) {
    const Vec3& direction = job.access.view(view).direction();
    if (!parallel(direction, main) &&
        (machine.indexes() || hasTravelFor(job, machine, direction, shortToolLength(job))))
      offers.push_back({view, machine.tilts() || (machine.hasFourthAxis() && isRoundAnAxis(direction))
                                  ? indexPrice(job, machine)
                                  : setupPrice(job, machine, !job.part.followsFrame(direction))});
  }
  bool isCramped = offers.size() < options.views.size();
  for (ViewOffer& offer : offers) {
    const Vec3& direction = job.access.view(offer.view).direction();
    if ((machine.indexes() && !offer.forced) || !hasTravelFor(job, machine, direction, shortToolLength(job))) continue;
    offer.longestTool = roomOver(job, machine, direction);
    isCramped |= offer.longestTool < shortToolLength(job) + job.shop.tools.longestMill;
  }
  Cover cover = cheapestCover(job, options, offers);
  const double height = job.part.extent(main).size(), narrowest = job.part.box.size().z;
  const double unsteady =
      height > steadyRatio * narrowest ? setupPrice(job, machine, true).value * height / narrowest / 4 : 0;
  cover.passes[0].facesOff = cover.passes[1].facesOff = true;
  const double estimate = (cover.total.value + roughingEstimate(job).value + unsteady) * machine.ratePerHour / 60;
  ensure(std::isfinite(estimate), "a layout has a price");
  MillLayout layout{&machine, main, intoSetups(job, std::move(cover.passes), machine), cover.unformed, estimate};
  // A fourth axis was offered every direction at the price of an index; some need a setup after all.
  if (machine.hasFourthAxis())
    layout.estimate += setupPrice(job, machine, false).value * static_cast<double>(layout.setups.size() - 2) *
                       machine.ratePerHour / 60;
  layout.fits = fitsAsSetUp(job, layout);
  layout.isCramped = isCramped;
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
  return machine.takes({size.x + around, size.y + around, 0}) && toolLength <= roomOver(job, machine, up);
}

std::vector<const Machine*> millsFor(const Job& job) {
  std::vector<const Machine*> mills, fitting;
  for (const Machine& machine : job.shop.machines)
    if (machine.kind == Machine::Kind::mill && machine.axes >= job.leastAxes) mills.push_back(&machine);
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
  const auto isUnwished = [&](const Machine* mill) {
    return wish.rotaries == (mill->indexes() ? Rotaries::unwanted : Rotaries::wanted);
  };
  if (!std::ranges::all_of(mills, isUnwished)) std::erase_if(mills, isUnwished);
  MillLayout best;
  for (const Machine* machine : mills) {
    // A dearer machine can only help with more axes, which save nothing on two setups, or with more travel.
    if (best.machine && best.fits && !(best.isCramped && !best.unformed.empty()) &&
        (best.setups.size() == 2 || machine->axes <= best.machine->axes))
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

std::optional<Vec3> rotaryAxisOf(const Job& job, const std::vector<Pass>& passes) {
  if (passes.size() < 2) return std::nullopt;
  return unit(cross(job.access.view(passes[0].view).direction(), job.access.view(passes[1].view).direction()));
}

bool canAlsoFace(const Job& job, const Machine& machine, const std::vector<Pass>& passes, const Vec3& direction) {
  const Vec3& up = job.access.view(passes[0].view).direction();
  if (!machine.indexes() || dot(up, direction) <= lowestTilt) return false;
  if (machine.tilts()) return true;
  const Vec3 axis = rotaryAxisOf(job, passes).value_or(unit(cross(up, direction)));
  return job.part.followsFrame(up) && job.part.followsFrame(axis) && square(axis, direction);
}

MillLayout layOutFinished(const Job& job, const Options& options) {
  const Machine& mill = *millsFor(job)[0];
  std::vector<ViewOffer> offers;
  for (const ViewId view : options.views) {
    // Work that stands on its end is hard to hold, and far from the jaws.
    const Vec3& direction = job.access.view(view).direction();
    const double unsteady = std::max(1.0, job.part.extent(direction).size() / job.part.box.size().y / steadyRatio);
    offers.push_back({view, setupPrice(job, mill, !job.part.followsFrame(direction)) * unsteady});
  }
  return layOutPasses(job, cheapestCover(job, options, offers).passes);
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
