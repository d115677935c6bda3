#include "planning/routes/mill_layout.h"

#include <fmt/core.h>

#include <ranges>

#include "recognition/base/text.h"
#include "recognition/rules/edge_break.h"

namespace capp {
namespace {

constexpr double lowestTilt = -0.1;       ///< how far past horizontal a tilting table turns, as a cosine
constexpr double flimsyRatio = 40;        ///< width to thickness, past which jaws would bow a plate
constexpr double shortestJawShare = 0.3;  ///< of the part's size, for a face that a vice can hold steady
constexpr double jawGap = 0.6;            ///< between the part and the top of the jaws
constexpr double steadyRatio = 1.5;       ///< height to width, past which a block stands badly on its end

bool tilts(const Machine& machine) { return machine.axes >= 5; }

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
      return tilts(machine) && dot(directionOf(known[0]), directionOf(pass)) > lowestTilt;
    });
    (setup == setups.end() ? setups.emplace_back() : *setup).push_back(std::move(pass));
  }
  return setups;
}

/// A rough time to clear the block, which weighs on the choice of machine.
Minutes roughingEstimate(const Job& job) {
  const Tool tool{.type = ToolType::endMill,
                  .diameter = widestSensibleCutter(job),
                  .reach = 3 * widestSensibleCutter(job),
                  .flutes = static_cast<int>(job.shop.tools.flutes)};
  return Minutes(2 * (job.part.box.widened(job.shop.stock.sideAllowance).volume() - job.part.volume) /
                 job.cutter(mainSpindle(job.referenceMill())).roughMilling(tool).removalRate());
}

MillLayout layOutOn(Job& job, const Options& options, const Machine& machine, const Vec3& main) {
  std::vector<ViewOffer> offers;
  for (const Vec3& direction : {main, -main})
    offers.push_back({job.access.viewFrom(direction), setupPrice(job, machine, false), true});
  for (const ViewId view : options.views) {
    const Vec3& direction = job.access.view(view).direction();
    if (!parallel(direction, main))
      offers.push_back({view, tilts(machine) ? indexPrice(job, machine)
                                             : setupPrice(job, machine, !job.part.followsFrame(direction))});
  }
  Cover cover = cheapestCover(job, options, offers);
  const double height = job.part.extent(main).size(), narrowest = job.part.box.size().z;
  const double unsteady =
      height > steadyRatio * narrowest ? setupPrice(job, machine, true).value * height / narrowest / 4 : 0;
  cover.passes[0].facesOff = cover.passes[1].facesOff = true;
  const double estimate = (cover.total.value + roughingEstimate(job).value + unsteady) * machine.ratePerHour / 60;
  return {&machine,       main,     intoSetups(job, std::move(cover.passes), machine),
          cover.unformed, estimate, machine.holds(job.part.box.size())};
}

/// Two opposite flat faces for a vice, the largest pair; else nothing.
FaceList viceFaces(const Part& part, const FaceList& sides) {
  FaceList best;
  double bestArea = 0;
  const auto isOutermost = [&](FaceId face) {
    return part.faces[face].isPlane() && part.extent(part.faces[face].surface.axis).high -
                                                 dot(part.faces[face].centroid, part.faces[face].surface.axis) <
                                             lengthTolerance;
  };
  FaceList flats;
  std::ranges::copy_if(sides, std::back_inserter(flats), isOutermost);
  for (const FaceId a : flats)
    for (const FaceId b : flats) {
      const double area = std::min(part.faces[a].area, part.faces[b].area);
      if (area > bestArea * 1.001 && sameDirection(part.faces[a].surface.axis, -part.faces[b].surface.axis))
        best = {a, b}, bestArea = area;
    }
  const auto isLongEnough = [&](FaceId face) {
    return length(part.faces[face].box.size()) > shortestJawShare * part.size();
  };
  return std::ranges::all_of(best, isLongEnough) ? best : FaceList();
}

Setup holdingFor(const Job& job, const Vec3& direction, const FaceList& finished) {
  const Part& part = job.part;
  FaceList sides, under;
  for (const FaceId face : finished) {
    const Family family = familyOf(job.model.classOf(face));
    const bool isInside = family == Family::hole || family == Family::pocket || family == Family::passage;
    if (isSide(part, face, direction) && !isInside) sides.push_back(face);
    if (dot(part.faces[face].meanNormal, direction) < -0.5 && !isInside) under.push_back(face);
  }
  const auto largest = [&](FaceList faces, size_t count) {
    std::ranges::stable_sort(faces, std::greater(), [&](FaceId face) { return part.faces[face].area; });
    faces.resize(std::min(count, faces.size()));
    return faces;
  };
  const bool flimsy = part.box.size().y > flimsyRatio * part.extent(direction).size();
  if (!part.followsFrame(direction))
    return {.workholding = "fixture",
            .grips = "the finished part, on an angle plate",
            .held = largest(under, 2),
            .direction = direction};
  if (const FaceList pair = viceFaces(part, sides); !pair.empty() && !flimsy)
    return {.workholding = "vice", .grips = "two finished sides", .held = pair, .direction = direction};
  if (!sides.empty() && !flimsy)
    return {
        .workholding = "soft jaws", .grips = "the finished outline", .held = largest(sides, 4), .direction = direction};
  return {.workholding = "fixture",
          .grips = flimsy ? "the finished underside, by vacuum" : "the finished underside",
          .held = largest(under, 2),
          .direction = direction};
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

std::vector<const Machine*> millsFor(const Job& job) {
  std::vector<const Machine*> mills, fitting;
  for (const Machine& machine : job.shop.machines)
    if (machine.kind == Machine::Kind::mill) mills.push_back(&machine);
  std::ranges::stable_sort(mills, {}, &Machine::ratePerHour);
  for (const Machine* mill : mills)
    if (mill->holds(job.part.box.widened(job.shop.stock.sideAllowance).size()) &&
        std::ranges::none_of(fitting, [&](const Machine* known) { return tilts(*known) == tilts(*mill); }))
      fitting.push_back(mill);
  if (fitting.empty())
    fitting.push_back(std::ranges::max(mills, {}, [](const Machine* mill) { return mill->travel.back(); }));
  return fitting;
}

MillLayout layOutBlock(Job& job, const Options& options, const std::optional<Vec3>& main) {
  MillLayout best;
  for (const Machine* machine : millsFor(job)) {
    if (best.setups.size() == 2 && tilts(*machine)) continue;  // nothing for more axes to save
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
      if (!best.machine ||
          std::pair(layout.unformed.size(), layout.estimate * 1.02) < std::pair(best.unformed.size(), best.estimate))
        best = std::move(layout);
      if (best.setups.size() == 2 && best.setups[0].size() + best.setups[1].size() == 2) break;
    }
  }
  return best;
}

MillLayout layOutPasses(const Job& job, std::vector<Pass> passes) {
  MillLayout best;
  for (const Machine* machine : millsFor(job)) {
    MillLayout layout{machine, {}, intoSetups(job, passes, *machine), {}, 0};
    for (const auto& setup : layout.setups) {
      const bool needsFixture = !tilts(*machine) && !job.part.followsFrame(job.access.view(setup[0].view).direction());
      layout.estimate += (setupPrice(job, *machine, needsFixture).value +
                          indexPrice(job, *machine).value * static_cast<double>(setup.size() - 1)) *
                         machine->ratePerHour;
    }
    if (layout.estimate < best.estimate) best = std::move(layout);
  }
  return best;
}

void runLayout(Job& job, const MillLayout& layout, bool gripsBlank, PlanBuilder& builder) {
  for (size_t at = 0; at < layout.setups.size(); at++) {
    std::vector<Pass> passes = layout.setups[at];
    const Vec3 direction = job.access.view(passes[0].view).direction();
    if (at == 0 && gripsBlank) {
      for (Pass& pass : passes) pass.jaws = Axis{direction * (job.part.extent(direction).low - jawGap), direction};
      const bool flimsy =
          job.part.box.size().y > flimsyRatio * (job.part.extent(direction).size() + job.shop.stock.viceGrip);
      builder.beginSetup(*layout.machine, {.workholding = flimsy ? "fixture" : "vice",
                                           .grips = flimsy ? "the blank's underside, by vacuum"
                                                           : fmt::format("{} mm of spare stock under the part",
                                                                         shortNumber(job.shop.stock.viceGrip)),
                                           .direction = direction});
    } else {
      builder.beginSetup(*layout.machine,
                         holdingFor(job,
                                    tilts(*layout.machine) && !job.part.followsFrame(direction)
                                        ? std::ranges::max(frameDirections(job.part), {},
                                                           [&](const Vec3& axis) { return dot(axis, direction); })
                                        : direction,
                                    builder.finishedFaces(passes)));
    }
    builder.run(builder.stepsFor(passes, mainSpindle(*layout.machine)));
  }
}

Blank blockAround(const Job& job, const Box& needed, const Vec3& main, double sideAllowance) {
  constexpr double specialOrderStep = 10;
  const auto& stock = job.shop.stock;
  Blank blank{.frame = viewFrame(job.part, main)};
  for (unsigned corner = 0; corner < 8; corner++)
    blank.box.add(blank.frame.local(job.part.frame.world(needed.corner(corner))));
  auto& [xs, ys, zs] = blank.box.along;
  xs = xs.widened(sideAllowance), ys = ys.widened(sideAllowance),
  zs = {zs.low - stock.viceGrip, zs.high + stock.facingAllowance};
  // The thinnest side is the plate's thickness; the other two are sawn to the next millimetre.
  const Interval* thinnest = &zs;
  for (const Interval* side : {&ys, &xs})
    if (side->size() < thinnest->size() - lengthTolerance) thinnest = side;
  for (Interval& side : blank.box.along) {
    const auto plate = std::ranges::lower_bound(stock.plates, side.size() - lengthTolerance);
    const double size = &side != thinnest             ? std::ceil(side.size() - lengthTolerance)
                        : plate != stock.plates.end() ? *plate
                                                      : std::ceil(side.size() / specialOrderStep) * specialOrderStep;
    side = &side == &zs ? Interval{side.high - size, side.high} : side.widened((size - side.size()) / 2);
  }
  return blank;
}

}  // namespace capp
