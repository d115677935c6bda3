#include "planning/setups/mill_layout.h"

#include <ranges>

#include "planning/workholding/grip.h"
#include "recognition/base/invariant.h"

namespace capp {
namespace {

constexpr double steadyRatio = 1.5;  ///< height to width, past which a block stands badly on its end

Minutes indexPrice(const ProblemWithReach& problem, const Machine& machine) {
  return problem.shop.programming.perDirection *
             (problem.shop.labour.programming / std::max(machine.ratePerHour, 1.0) / problem.request.quantity) +
         seconds(4 * problem.shop.cutting.indexSeconds);
}

std::vector<std::vector<OrientationGroup>> intoSetups(const ProblemWithReach& problem,
                                                      std::vector<OrientationGroup> groups, const Machine& machine) {
  std::vector<std::vector<OrientationGroup>> setups;
  const auto directionOf = [&](const OrientationGroup& group) { return problem.reach.view(group.view).direction(); };
  for (OrientationGroup& group : groups) {
    const auto setup = std::ranges::find_if(setups, [&](const std::vector<OrientationGroup>& known) {
      return canAlsoFace(problem, machine, known, directionOf(group));
    });
    (setup == setups.end() ? setups.emplace_back() : *setup).push_back(std::move(group));
  }
  return setups;
}

/// A rough time to clear the block, which weighs on the choice of machine and of first side. Its outline is cleared to
/// its full height, by a tool that is the slower the longer it is.
Minutes roughingEstimate(const ProblemWithReach& problem, double height) {
  constexpr double usualReachDiameters = 3, cuttingShare = 0.5;
  const double diameter = widestSensibleCutter(problem);
  const auto timeToClear = [&](double volume, double depth) {
    const Tool tool = withBody({.type = ToolType::endMill,
                                .diameter = diameter,
                                .reach = std::max(usualReachDiameters * diameter, depth),
                                .flutes = problem.material.flutes},
                               problem.shop);
    const FeedsAndSpeeds speeds = problem.feedsAndSpeeds(mainSpindle(problem.shop.referenceMill()));
    return Minutes(volume / cuttingShare / speeds.roughMilling(tool).removalRate());
  };
  const Box& box = problem.part.box;
  return timeToClear(box.volume() - problem.part.volume, 0) +
         timeToClear(box.widened(problem.shop.stock.sideAllowance).volume() - box.volume(), height);
}

/// The longest tool that fits over the part, as it stands in a vice.
double roomOver(const ProblemWithReach& problem, const Machine& machine, const Vec3& up) {
  const double under = problem.shop.workholding.jawHeight + problem.shop.workholding.bodyHeight;
  return machine.travel[2] + machine.noseGap - under - problem.reach.view(problem.reach.viewFrom(up)).box.size().z;
}

double shortToolLength(const ProblemWithReach& problem) {
  return overallLength(problem.crib.ofType(ToolType::endMill).back());
}

bool fitsAsSetUp(const ProblemWithReach& problem, const MillLayout& layout) {
  return std::ranges::all_of(layout.setups, [&](const std::vector<OrientationGroup>& groups) {
    return hasTravelFor(problem, *layout.machine, problem.reach.view(groups[0].view).direction(),
                        shortToolLength(problem));
  });
}

/// The minutes of finishing that can be done from a direction, and not from the opposite one.
double ownWorkFrom(const ProblemWithReach& problem, const OptionTable& table, const Vec3& direction) {
  const ViewId view = problem.reach.viewFrom(direction), opposite = problem.reach.viewFrom(-direction);
  double minutes = 0;
  for (const FaceId face : table.faces) {
    if (std::ranges::count(table.of(face), opposite, &FinishingOption::view) > 0) continue;
    for (const FinishingOption& option : table.of(face)) minutes += option.view == view ? option.minutes.value : 0;
  }
  return minutes;
}

MillLayout layOutOn(const ProblemWithReach& problem, const OptionTable& table, const Machine& machine,
                    const Vec3& main) {
  const auto isRoundAnAxis = [&](const Vec3& direction) {
    return std::ranges::any_of(problem.part.frame.axes,
                               [&](const Vec3& axis) { return square(axis, main) && square(axis, direction); });
  };
  std::vector<ViewOffer> offers;
  for (const Vec3& direction : {main, -main})
    offers.push_back({problem.reach.viewFrom(direction), setupPrice(problem, machine, false), true});
  for (const ViewId view : table.views) {
    const Vec3& direction = problem.reach.view(view).direction();
    const bool isIndexed = machine.tilts() || (machine.hasFourthAxis() && isRoundAnAxis(direction));
    if (!parallel(direction, main) &&
        (isIndexed || hasTravelFor(problem, machine, direction, shortToolLength(problem))))
      offers.push_back({view, isIndexed ? indexPrice(problem, machine)
                                        : setupPrice(problem, machine, !problem.part.followsFrame(direction))});
  }

  for (ViewOffer& offer : offers) {
    const Vec3& direction = problem.reach.view(offer.view).direction();
    if (machine.indexes() && !offer.forced && dot(direction, main) > lowestTilt) offer.standsUp = main;
    if ((machine.indexes() && !offer.forced) || !hasTravelFor(problem, machine, direction, shortToolLength(problem)))
      continue;
    offer.longestTool = roomOver(problem, machine, direction);
  }
  Cover cover = cheapestCover(problem, table, offers);
  const double height = problem.part.extent(main).size(), narrowest = problem.part.box.size().z;
  const double unsteady =
      height > steadyRatio * narrowest ? setupPrice(problem, machine, true).value * height / narrowest / 4 : 0;
  cover.groups[0].facesOff = cover.groups[1].facesOff = true;
  const double estimate =
      (cover.total.value + roughingEstimate(problem, height).value + unsteady) * machine.ratePerHour / 60;
  ensure(std::isfinite(estimate), "a layout has a price");
  MillLayout layout{&machine, main, intoSetups(problem, std::move(cover.groups), machine), cover.unformed, estimate};
  // A fourth axis was offered every direction at the price of an index; some need a setup after all.
  if (machine.hasFourthAxis())
    layout.estimate += setupPrice(problem, machine, false).value * static_cast<double>(layout.setups.size() - 2) *
                       machine.ratePerHour / 60;
  layout.fits = fitsAsSetUp(problem, layout);

  return layout;
}

}  // namespace

Minutes setupPrice(const ProblemWithReach& problem, const Machine& machine, bool needsFixture) {
  const Shop& shop = problem.shop;
  const double money =
      shop.programming.perSetup.value * shop.labour.programming / 60 + (needsFixture ? shop.handling.fixture : 0);
  const Minutes oneOff = machine.setup * shop.handling.laterSetupShare + shop.handling.toolSetting +
                         Minutes(money * 60 / std::max(machine.ratePerHour, 1.0));
  return oneOff * (1.0 / problem.request.quantity) + machine.load + seconds(2 * machine.toolChangeSeconds);
}

bool hasTravelFor(const ProblemWithReach& problem, const Machine& machine, const Vec3& up, double toolLength) {
  const Vec3 size = problem.reach.view(problem.reach.viewFrom(up)).box.size();
  const double around = 2 * problem.shop.stock.sideAllowance + widestSensibleCutter(problem);
  return machine.takes({size.x + around, size.y + around, 0}) && toolLength <= roomOver(problem, machine, up);
}

std::vector<const Machine*> millsFor(const ProblemWithReach& problem) {
  std::vector<const Machine*> mills, fitting;
  for (const Machine& machine : problem.shop.machines)
    if (machine.kind == Machine::Kind::mill) mills.push_back(&machine);
  if (const Machine* pinned = problem.shop.machine(problem.request.pins.machine); contains(mills, pinned))
    return {pinned};
  std::ranges::stable_sort(mills, {}, &Machine::ratePerHour);
  for (const Machine* mill : mills)
    if (mill->holds(problem.part.box.widened(problem.shop.stock.sideAllowance).size())) fitting.push_back(mill);
  if (fitting.empty())
    fitting.push_back(std::ranges::max(mills, {}, [](const Machine* mill) { return mill->travel.back(); }));
  return fitting;
}

MillLayout layOutBlock(const ProblemWithReach& problem, const OptionTable& table, const Machine& mill,
                       const std::optional<Vec3>& firstSide) {
  constexpr double clearlyMore = 1.02;
  if (firstSide) return layOutOn(problem, table, mill, *firstSide);
  MillLayout best;
  for (const Vec3& axis : problem.part.frame.axes | std::views::reverse) {
    // The side with more to cut goes first, while the blank is at its stiffest.
    const bool isReversed = ownWorkFrom(problem, table, -axis) > ownWorkFrom(problem, table, axis) * clearlyMore;
    MillLayout layout = layOutOn(problem, table, mill, isReversed ? -axis : axis);
    if (!best.machine || std::tuple(!layout.fits, layout.unformed.size(), layout.estimate * clearlyMore) <
                             std::tuple(!best.fits, best.unformed.size(), best.estimate))
      best = std::move(layout);
    if (best.fits && best.setups.size() == 2 && best.setups[0].size() + best.setups[1].size() == 2) break;
  }
  return best;
}

std::optional<Vec3> rotaryAxisOf(const ProblemWithReach& problem, const std::vector<OrientationGroup>& groups) {
  if (groups.size() < 2) return std::nullopt;
  return unit(cross(problem.reach.view(groups[0].view).direction(), problem.reach.view(groups[1].view).direction()));
}

bool canAlsoFace(const ProblemWithReach& problem, const Machine& machine, const std::vector<OrientationGroup>& groups,
                 const Vec3& direction) {
  const Vec3& up = problem.reach.view(groups[0].view).direction();
  if (!machine.indexes() || dot(up, direction) <= lowestTilt) return false;
  if (machine.tilts()) return true;
  const Vec3 axis = rotaryAxisOf(problem, groups).value_or(unit(cross(up, direction)));
  return problem.part.followsFrame(up) && problem.part.followsFrame(axis) && square(axis, direction);
}

MillLayout layOutFinished(const ProblemWithReach& problem, const OptionTable& table, const Machine& mill,
                          const std::optional<Vec3>& firstSide, const std::optional<Vec3>& seatedAlong) {
  constexpr double acrossFactor = 2.5;
  std::vector<ViewOffer> offers;
  if (firstSide) offers.push_back({problem.reach.viewFrom(*firstSide), {}, true});
  for (const ViewId view : table.views) {
    if (firstSide && view == offers[0].view) continue;
    // Work that stands on its end is hard to hold, and far from the jaws.
    const Vec3& direction = problem.reach.view(view).direction();
    double unsteady = std::max(1.0, problem.part.extent(direction).size() / problem.part.box.size().y / steadyRatio);
    if (seatedAlong) unsteady = parallel(direction, *seatedAlong) ? 1 : acrossFactor * unsteady;
    offers.push_back({view, setupPrice(problem, mill, !problem.part.followsFrame(direction)) * unsteady});
  }
  return layOutGroups(problem, mill, cheapestCover(problem, table, offers).groups);
}

MillLayout layOutGroups(const ProblemWithReach& problem, const Machine& mill, std::vector<OrientationGroup> groups) {
  MillLayout layout{.machine = &mill, .setups = intoSetups(problem, std::move(groups), mill)};
  layout.fits = fitsAsSetUp(problem, layout);
  return layout;
}

}  // namespace capp
