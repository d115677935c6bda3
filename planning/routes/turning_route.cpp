#include <fmt/core.h>

#include "planning/operations/holes.h"
#include "planning/operations/turning.h"
#include "planning/routes/routes.h"
#include "recognition/base/text.h"

namespace capp {
namespace {

constexpr double longestPartedChamfer = 2;  ///< mm; the parting tool breaks such an edge on its way in
constexpr double shortestBarFed = 0.15;     ///< length to diameter; a thinner disc is sawn

bool isBarFed(const Envelope& envelope, double diameter, const Machine& lathe) {
  return diameter <= lathe.barCapacity && envelope.heights().size() > shortestBarFed * diameter;
}

/// How much there is to turn between an envelope's upper end and its widest diameter.
double freeEndLength(const Envelope& envelope) {
  const auto widest =
      std::find_if(envelope.slices.rbegin(), envelope.slices.rend(),
                   [limit = envelope.radius() - lengthTolerance](const Slice& slice) { return slice.outer > limit; });
  const auto hollow = std::find_if(envelope.slices.rbegin(), envelope.slices.rend(),
                                   [](const Slice& slice) { return slice.inner == 0; });
  return envelope.heights().high - widest->heights.high +
         (hollow == envelope.slices.rend() ? envelope.slices.back().inner
                                           : envelope.heights().high - hollow->heights.high) /
             4;
}

FaceList leftForMilling(const Job& job, const std::array<LatheEnd, 2>& ends) {
  PerFace<bool> turned(job.part.faces.size());
  for (const LatheEnd& end : ends) {
    for (const FaceId face : facesOf(end)) turned[face] = true;
    for (const auto& [hole, faces] : end.holes)
      for (const HoleCut& cut :
           holeCuts(job, hole, faces, {job.access.viewFrom(end.envelope.axis.direction), false, true}))
        for (const FaceId face : cut.faces) turned[face] = true;
  }
  FaceList left;
  for (const FaceId face : job.part.faces.ids())
    if (!turned[face]) left.push_back(face);
  return left;
}

struct MilledWork {
  std::array<std::vector<Pass>, 2> live;  ///< in each lathe setup
  std::vector<Pass> onMill;
};

MilledWork shareMilling(const Job& job, const std::array<LatheEnd, 2>& ends, const Machine& lathe) {
  const FaceList faces = leftForMilling(job, ends);
  MilledWork work;
  if (faces.empty()) return work;
  const Axis& axis = ends[0].envelope.axis;
  const auto isLive = [&](const Vec3& direction) {
    return lathe.liveToolRpm.value > 0 && (parallel(direction, axis.direction) || square(direction, axis.direction));
  };
  std::vector<Vec3> base{axis.direction, -axis.direction};
  for (const Vec3& direction : frameDirections(job.part))
    if (!parallel(direction, axis.direction)) base.push_back(direction);
  const Options options = findOptions(job, faces, base);
  std::vector<ViewOffer> offers;
  for (const ViewId view : options.views) {
    const Vec3& direction = job.access.view(view).direction();
    offers.push_back({view, isLive(direction) ? seconds(3 * job.shop.cutting.indexSeconds)
                                              : setupPrice(job, *millsFor(job)[0], true)});
  }
  for (Pass& pass : cheapestCover(job, options, offers).passes) {
    const Vec3& direction = job.access.view(pass.view).direction();
    if (!isLive(direction)) {
      work.onMill.push_back(std::move(pass));
    } else if (parallel(direction, axis.direction)) {
      const bool first = dot(direction, axis.direction) > 0;
      if (first)
        pass.jaws = Axis{axis.at(ends[0].envelope.heights().low - job.shop.stock.facingAllowance), axis.direction};
      work.live[first ? 0 : 1].push_back(std::move(pass));
    } else {
      // From the side, a feature waits until the stock round all of it has been turned.
      std::array parts{Pass{pass.view, {}, Axis{axis.at(ends[0].limit - lengthTolerance), axis.direction}},
                       Pass{pass.view}};
      for (const Method& method : pass.methods) {
        const FeatureId owner = job.model.owners[method.face];
        const double lowest =
            job.part.extent(owner.valid() ? job.model.features[owner].faces : FaceList{method.face}, axis.direction)
                .low -
            dot(axis.origin, axis.direction);
        parts[lowest > ends[0].limit - lengthTolerance ? 0 : 1].methods.push_back(method);
      }
      for (size_t end = 0; end < 2; end++)
        if (!parts[end].methods.empty()) work.live[end].push_back(std::move(parts[end]));
    }
  }
  return work;
}

/// The longest finished diameter that the second setup can grip.
FaceList grippedDiameter(const Job& job, const LatheEnd& first, const FaceList& finished) {
  FaceList diameters;
  for (const FaceId face : finished)
    if (const Surface& surface = job.part.faces[face].surface;
        surface.is(SurfaceKind::cylinder) && !surface.concave && surface.revolvesAbout(first.envelope.axis))
      diameters.push_back(face);
  if (diameters.empty()) return diameters;
  return {std::ranges::max(diameters, {}, [&](FaceId face) { return job.part.faces[face].area; })};
}

}  // namespace

const std::optional<Envelope>& RouteContext::envelope() {
  if (!envelope_ && job.part.spindle) {
    const Vec3 direction = job.part.inFrameSense(job.part.spindle->direction);
    envelope_ = envelopeOf(job.part, {job.part.spindle->origin, direction});
    if (freeEndLength(envelope_->reversed()) > freeEndLength(*envelope_) + lengthTolerance)
      envelope_ = envelope_->reversed();
  }
  return envelope_;
}

const Machine* latheFor(const Job& job, const Envelope& envelope) {
  const Machine* best = nullptr;
  for (const Machine& machine : job.shop.machines) {
    const bool fits = machine.kind == Machine::Kind::lathe &&
                      envelope.heights().size() + job.shop.stock.chuckGrip <= machine.travel[0] &&
                      2 * envelope.radius() <= machine.travel[1];
    if (fits && (!best || machine.ratePerHour < best->ratePerHour)) best = &machine;
  }
  return best;
}

Blank barFor(const Job& job, const Envelope& envelope, double radius, const Machine& lathe) {
  constexpr double specialOrderStep = 10;
  const auto& stock = job.shop.stock;
  const double needed = 2 * (radius + stock.barAllowance * std::clamp(radius / 10, 0.5, 3.0));
  const auto bar = std::ranges::lower_bound(stock.bars, needed - lengthTolerance);
  const double diameter = bar != stock.bars.end() ? *bar : std::ceil(needed / specialOrderStep) * specialOrderStep;
  const double widest = envelope.radius() - job.access.slack();
  const double ownGrip =
      std::ranges::find_if(envelope.slices, [&](const Slice& slice) { return slice.outer > widest; })->heights.low -
      envelope.heights().low;
  const double tail =
      stock.facingAllowance +
      (isBarFed(envelope, diameter, lathe) ? job.shop.tools.partingWidth : std::max(0.0, stock.chuckGrip - ownGrip));
  const double top = envelope.heights().high + stock.facingAllowance,
               run = std::ceil(envelope.heights().size() + stock.facingAllowance + tail - lengthTolerance);
  Blank blank{
      Blank::Shape::bar,
      viewFrame(job.part, envelope.axis.direction),
      {{Interval{-diameter / 2, diameter / 2}, Interval{-diameter / 2, diameter / 2}, Interval{top - run, top}}}};
  blank.frame.origin = envelope.axis.origin;
  const double bore = 2 * (std::ranges::min(envelope.slices, {}, &Slice::inner).inner - 2 * stock.barAllowance);
  const auto wall = std::ranges::lower_bound(stock.tubeWalls, (diameter - bore) / 2 - lengthTolerance);
  // A tube costs more by the kilogram, so its bore must save more than that.
  if (wall != stock.tubeWalls.end() && 2 * *wall < diameter &&
      (1 - squared(1 - 2 * *wall / diameter)) * stock.tubePriceFactor < 1)
    blank.shape = Blank::Shape::tube, blank.bore = diameter - 2 * *wall;
  return blank;
}

void runTurning(const Job& job, const Envelope& envelope, const Blank& blank, double stockRadius, const Machine& lathe,
                PlanBuilder& builder) {
  const auto ends = shareTurning(job, envelope);
  const MilledWork milled = shareMilling(job, ends, lathe);
  const double diameter = blank.box.size().x, stickOut = envelope.heights().high - ends[0].limit,
               slenderness = stickOut / std::min(diameter, 2 * envelope.radius());
  const bool barFed = isBarFed(envelope, diameter, lathe);
  const auto isPlain = [](const auto& entry) { return entry.first <= LatheCut::outside; };
  const bool partsOffFinished = barFed && ends[1].holes.empty() && milled.live[1].empty() &&
                                std::ranges::all_of(ends[1].faces, isPlain) &&
                                ends[0].limit - envelope.heights().low < longestPartedChamfer;
  const Zone stock{{blank.bore / 2, stockRadius + lengthTolerance}, blank.box.along[2]};

  const bool steadied = slenderness > job.shop.warnings.tailstock;
  builder.beginSetup(lathe, {.workholding = steadied ? Workholding::chuckAndTailstock : Workholding::chuck,
                             .grips = barFed ? "the bar" : "the sawn end of the blank",
                             .direction = envelope.axis.direction});
  std::vector<Step> steps = turningSteps(job, ends[0], stock, lathe);
  append(steps, builder.stepsFor(milled.live[0], liveTools(lathe)));
  if (barFed)
    steps.push_back(partingStep(job, ends[0], partsOffFinished ? facesOf(ends[1]) : FaceList(), stock, lathe));
  builder.run(std::move(steps));
  if (!partsOffFinished) {
    builder.beginSetup(lathe, {.workholding = Workholding::chuckWithSoftJaws,
                               .grips = "a finished diameter",
                               .held = grippedDiameter(job, ends[0], builder.finishedFaces(milled.live[1])),
                               .direction = -envelope.axis.direction});
    steps = turningSteps(job, ends[1], {stock.radii, {-stock.heights.high, -stock.heights.low}}, lathe);
    append(steps, builder.stepsFor(milled.live[1], liveTools(lathe)));
    builder.run(std::move(steps));
  }
  if (!milled.onMill.empty()) runLayout(job, layOutPasses(job, milled.onMill), false, builder);
  if (const double ratio = envelope.heights().size() /
                           (2 * std::sqrt(job.part.volume / envelope.heights().size() / pi + squared(blank.bore / 2)));
      ratio > job.shop.warnings.slender)
    builder.warn({"slender_shaft",
                  fmt::format("The shaft is {} diameters long and will spring from the tool. Use a steady rest, or a "
                              "sliding-head lathe.",
                              shortNumber(ratio, 0)),
                  ends[0].faces.contains(LatheCut::outside) ? ends[0].faces.at(LatheCut::outside) : FaceList()});
}

Attempt planTurning(RouteContext& context) {
  const Job& job = context.job;
  const auto& envelope = context.envelope();
  if (!envelope) return {{}, "the part is not round about any axis"};
  const Machine* lathe = latheFor(job, *envelope);
  if (!lathe) return {{}, "no lathe in the shop takes the part"};
  const Blank blank = barFor(job, *envelope, envelope->radius(), *lathe);
  PlanBuilder builder(job, Route::turning, blank);
  runTurning(job, *envelope, blank, blank.box.size().x / 2, *lathe, builder);
  return {builder.finish(), {}};
}

}  // namespace capp
