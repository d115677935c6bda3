#include "planning/setups/mill_setups.h"

#include <ranges>
#include "planning/setups/grips.h"
#include "planning/setups/users_stock.h"
#include "planning/workholding/grip.h"
#include "planning/workholding/headroom.h"

namespace capp {
namespace {

constexpr double underCut = 0.6;  ///< how far below the part the first setup cuts

using Setups = std::vector<std::vector<OrientationGroup>>;

std::vector<FaceWork> workOf(const ProblemWithReach& problem, const std::vector<OrientationGroup>& groups) {
  std::vector<FaceWork> work;
  for (const OrientationGroup& group : groups)
    for (const FinishingOption& option : group.options) {
      FaceWork& own = work.emplace_back(FaceWork{option.face, problem.reach.view(group.view).direction(), option.tool});
      if (problem.given && option.formed != problem.reach.all(option.face))
        std::ranges::transform(problem.reach.samplesIn(option.face, option.formed), std::back_inserter(own.points),
                               &SurfacePoint::point);
    }
  return work;
}

/// Gives work from the side a tool that clears the fixture, or hands it to a later setup, new if need be.
void makeRoom(const ProblemWithReach& problem, const Machine& machine, const Setup& setup, Setups& setups, size_t now) {
  for (size_t at = 1; at < setups[now].size(); at++) {
    const ViewId view = setups[now][at].view;
    std::vector<FinishingOption> handedOn;
    std::vector<FinishingOption> kept;
    for (FinishingOption option : setups[now][at].options) {
      const auto tool = toolThatClears(problem, option, setup);
      if (tool && *tool != option.tool) option.bulk = 0;
      option.tool = tool.value_or(option.tool);
      (tool ? kept : handedOn).push_back(option);
    }
    setups[now][at].options = std::move(kept);
    if (handedOn.empty()) continue;
    const auto later =
        std::find_if(setups.begin() + static_cast<ptrdiff_t>(now) + 1, setups.end(), [&](const auto& groups) {
          return groups[0].view == view || canAlsoFace(problem, machine, groups, problem.reach.view(view).direction());
        });
    std::vector<OrientationGroup>& groups = later == setups.end() ? setups.emplace_back() : *later;
    const auto known = std::ranges::find(groups, view, &OrientationGroup::view);
    append((known == groups.end() ? groups.emplace_back(OrientationGroup{view}) : *known).options, handedOn);
  }
}

}  // namespace

void runLayout(const ProblemWithReach& problem, const MillLayout& layout, bool gripsBlank, PlanBuilder& builder) {
  const Machine& machine = *layout.machine;
  if (!layout.fits) builder.exceedTravel();
  Setups setups = layout.setups;
  for (size_t at = 0; at < setups.size(); at++) {
    const Vec3 direction = problem.reach.view(setups[at][0].view).direction();
    GripRequest request{machine, direction, workOf(problem, setups[at])};
    const bool isRaw = at == 0 && gripsBlank;
    Setup setup = builder.heldSetupFor(request, isRaw || builder.blank().window, builder.finishedFaces(setups[at]));
    // Given stock has no spare to hold, so the jaws cover the foot of its walls.
    if (setup.lacksGrip && problem.given) {
      dropWalls(problem, request);
      setup = builder.heldSetupFor(request, false, builder.finishedFaces(setups[at]));
      setup.sharesWalls = true;
    }
    if (machine.hasFourthAxis()) setup.rotaryAxis = rotaryAxisOf(problem, setups[at]);
    builder.beginSetup(machine, setup);
    if (isRaw)
      for (OrientationGroup& group : setups[at])
        group.jaws = Axis{direction * (builder.blank().box.along[2].low + builder.blank().spare - underCut), direction};
    makeRoom(problem, machine, setup, setups, at);
    // The second setup finds the spare stock on top.
    const double top = (at < 2 && gripsBlank) || problem.given ? builder.stockSeenBy(setups[at][0]).along[2].high
                                                               : problem.part.extent(direction).high;
    OrientationGroup& upright = setups[at][0];
    upright.beginsSheet = at == 0 && !gripsBlank && builder.blank().shape == Blank::Shape::sheet;
    upright.clearsOutline =
        isRaw && std::ranges::any_of(setups[at] | std::views::drop(1),
                                     [](const OrientationGroup& group) { return !group.options.empty(); });
    if (layout.fits) upright.longestTool = longestToolIn(problem, setup, top);
    std::erase_if(upright.options,
                  [&](const FinishingOption& option) { return overallLength(option.tool) > upright.longestTool; });
    builder.run(builder.stepsFor(setups[at], mainSpindle(machine)));
  }
}

Blank blockAround(const ProblemWithReach& problem, const Box& needed, const MillLayout& layout, const BlankRoom& room) {
  constexpr double specialOrderStep = 10;
  const auto& stock = problem.shop.stock;
  Blank blank{.frame = uprightFrame(problem.part, layout.main)};
  for (unsigned corner = 0; corner < 8; corner++)
    blank.box.add(blank.frame.local(problem.part.frame.world(needed.corner(corner))));
  if (const auto& size = problem.request.pins.stock) return usersBlock(problem, *size, blank);
  auto& [xs, ys, zs] = blank.box.along;
  xs = xs.widened(room.beside);
  ys = ys.widened(room.beside);
  const double grip = spareUnder(problem.shop, zs.size());
  const bool isCutFromTheSide = layout.setups[0].size() > 1 || room.isWorkedFromTheSide;
  const double underside = zs.low;
  zs = {zs.low - grip - (isCutFromTheSide ? problem.shop.workholding.tiltSpare : 0), zs.high + stock.facingAllowance};
  zs.low = std::min(zs.low, zs.high - room.thickness);
  // The thinnest side is the plate's thickness; the other two are sawn to the next millimetre.
  const Interval* thinnest = &zs;
  for (const Interval* side : {&ys, &xs})
    if (side->size() < thinnest->size() - lengthTolerance) thinnest = side;
  // A lighter facing cut is better than the next thicker plate.
  const auto lighter = std::ranges::lower_bound(stock.plates, zs.size() - stock.facingAllowance / 2);
  if (thinnest == &zs && lighter != stock.plates.end() && *lighter >= room.thickness)
    zs.high = std::min(zs.high, zs.low + *lighter);
  for (Interval& side : blank.box.along) {
    const auto plate = std::ranges::lower_bound(stock.plates, side.size() - lengthTolerance);
    const double size = &side != thinnest             ? std::ceil(side.size() - lengthTolerance)
                        : plate != stock.plates.end() ? *plate
                                                      : std::ceil(side.size() / specialOrderStep) * specialOrderStep;
    side = &side == &zs ? Interval{side.high - size, side.high} : side.widened((size - side.size()) / 2);
  }
  blank.spare = underside - zs.low;
  return blank;
}

}  // namespace capp
