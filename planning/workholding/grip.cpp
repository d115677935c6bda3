#include "planning/workholding/grip.h"

#include <fmt/core.h>

#include "planning/workholding/solids.h"
#include "recognition/base/text.h"

namespace capp {
namespace {

using Role = FixturePart::Role;
constexpr double plateMargin = 10, plateThickness = 20;
constexpr double heaviestGluedKg = 10;

Frame quarterTurned(const Frame& frame) { return Frame::around(frame.axes[2], frame.axes[1], frame.origin); }

std::array<Elevation, 2> sidesOf(const Frame& frame, const Look& look) {
  const auto& [x, y, z] = frame.axes;
  return {look({{x, z, y}, frame.origin}), look({{x, z, -y}, frame.origin})};
}

}  // namespace

Frame uprightFrame(const Part& part, const Vec3& up) { return Frame::around(up, viewFrame(part, up).axes[0]); }

Grip gripOnBlank(const Job& job, const GripRequest& request, const Blank& blank) {
  const auto& holding = job.shop.workholding;
  const auto boxOfBlank = [&](const Frame& in) {
    Box bounds;
    for (unsigned corner = 0; corner < 8; corner++) bounds.add(in.local(blank.frame.world(blank.box.corner(corner))));
    return bounds;
  };
  // Jaws close on the sides that no deposit stands out of.
  const auto isClearInY = [&](const Frame& in) {
    const Interval part = boxIn(job.part, in).along[1], stock = boxOfBlank(in).along[1];
    return stock.holds(part.low) && stock.holds(part.high);
  };
  Frame frame = uprightFrame(job.part, request.direction);
  if (!isClearInY(frame) && isClearInY(quarterTurned(frame))) frame = quarterTurned(frame);
  const Box box = boxOfBlank(frame);
  const auto [xs, ys, zs] = box.along;
  const double lowest = boxIn(job.part, frame).along[2].low;
  const bool hangsBelow = lowest < zs.low;
  Grip grip;
  if (isFlimsy(box) && !request.isHot && !hangsBelow) {
    grip = {Workholding::vacuum, "the blank's underside", {}, {}};
    addPrisms(grip.fixture, Role::seat, frame,
              Region::rectangle(box.widened(plateMargin)) - exitsBelow(job, request, frame, zs.low),
              {zs.low - plateThickness, zs.low});
    addBodyAndTable(grip.fixture, job.shop, request.machine, frame);
    return grip;
  }
  const bool wantsRoom = cutsFromTheSide(request, frame);
  const double spare = sameDirection(request.direction, blank.frame.axes[2]) ? blank.spare : zs.size() / 2;
  const double depth =
      spare - jawGap - (wantsRoom ? std::clamp(spare - job.shop.stock.viceGrip, 0.0, holding.tiltSpare) : 0);
  const bool fitsVice = ys.size() <= holding.opening;
  grip = {fitsVice ? Workholding::vice : Workholding::clamps,
          fmt::format(fmt::runtime(hangsBelow ? "{} mm of the base's sides, in tall jaws"
                                              : "{} mm of spare stock under the part"),
                      shortNumber(depth, 1)),
          {},
          {}};
  const Interval window = Interval{xs.middle(), xs.middle()}.widened(
      (fitsVice ? jawWidthFor(job.shop, xs.size(), wantsRoom) : xs.size()) / 2);
  const Interval jaw{
      std::min(zs.low + depth - holding.jawHeight, (hangsBelow ? lowest : zs.low) - holding.jawHeight / 2),
      zs.low + depth};
  for (const Interval& side :
       {Interval{ys.low - holding.jawThickness, ys.low}, Interval{ys.high, ys.high + holding.jawThickness}})
    grip.fixture.push_back({Role::jaw, Prism::block(frame, {{window, side, jaw}})});
  for (const Interval& side :
       {Interval{ys.low, ys.low + holding.parallel}, Interval{ys.high - holding.parallel, ys.high}})
    if (!hangsBelow)
      grip.fixture.push_back({Role::parallel, Prism::block(frame, {{window, side, Interval{jaw.low, zs.low}}})});
  addBodyAndTable(grip.fixture, job.shop, request.machine, frame);
  return grip;
}

std::vector<Grip> gripsOnPart(const Job& job, const GripRequest& request, const Look& look, bool firstOnly) {
  // Off the part's own axes, the part is held square, and the vice or the table is tilted.
  const Vec3 nearest = std::ranges::max(job.part.frame.axes, {},
                                        [&](const Vec3& axis) { return std::abs(dot(axis, request.direction)); });
  const Frame along = uprightFrame(job.part, dot(nearest, request.direction) > 0 ? nearest : -nearest);
  const std::array frames{along, quarterTurned(along)};
  std::array<std::optional<std::array<Elevation, 2>>, 2> sides;
  std::vector<Grip> grips;
  const auto offer = [&](const auto& fit) {
    if (firstOnly && !grips.empty()) return;
    auto grip = fit();
    const bool isTooHeavy = job.material.kilograms(job.part.volume) > heaviestGluedKg;
    if (grip && (grip->workholding != Workholding::adhesive || !isTooHeavy)) grips.push_back(std::move(*grip));
  };
  const auto plate = [&] { return onPlate(job, request, along, look); };
  const bool flimsy = isFlimsy(boxIn(job.part, along));
  if (flimsy) offer(plate);
  const auto offerJaws = [&](Jaws jaws) {
    for (size_t turn = 0; turn < 2; turn++)
      offer([&] {
        if (!sides[turn]) sides[turn] = sidesOf(frames[turn], look);
        return inJaws(job, request, frames[turn], *sides[turn], jaws);
      });
  };
  offerJaws(Jaws::flat);
  offerJaws(Jaws::soft);
  if (!flimsy) offer(plate);
  offerJaws(Jaws::softOnRoughStock);
  for (const Frame& frame : frames) offer([&] { return inCradle(job, request, frame, look); });
  if (request.isHot) std::erase_if(grips, [](const Grip& grip) { return adheres(grip.workholding); });
  for (Grip& grip : grips) {
    if (request.machine.tilts() || job.part.followsFrame(request.direction)) break;
    std::erase_if(grip.fixture, [](const FixturePart& part) { return part.role == Role::table; });
    grip.grips += ", tilted on an angle plate";
    if (!adheres(grip.workholding)) grip.workholding = Workholding::anglePlate;
  }
  return grips;
}

bool hitsFixture(const Fixture& fixture, const Tool& tool, const Vec3& tip, const Vec3& direction) {
  constexpr double step = 6;
  const auto shoulders = guardedShouldersOf(tool);
  for (const FixturePart& part : fixture) {
    const Frame& frame = part.solid.frame;
    const Box box = part.solid.bounds();
    const Vec3 down = unit(across(-frame.axes[2], direction));
    for (double height = 0; height < overallLength(tool); height += step) {
      double radius = tool.diameter / 2;
      for (const ProfilePoint shoulder : shoulders)
        if (shoulder.height <= height + step / 2) radius = shoulder.radius;
      const Vec3 point = tip + direction * height + down * radius;
      if (box.holds(frame.local(point)) && part.solid.distanceTo(point) < 0) return true;
    }
  }
  return false;
}

}  // namespace capp
