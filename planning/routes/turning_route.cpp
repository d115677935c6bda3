#include <fmt/format.h>

#include <ranges>

#include "planning/operations/holes.h"
#include "planning/operations/turning.h"
#include "planning/routes/bars.h"
#include "planning/routes/routes.h"
#include "planning/setups/live_tools.h"
#include "planning/workholding/chuck.h"
#include "recognition/base/text.h"

namespace capp {
namespace {

using Side = LatheForm::Side;
constexpr double longestPartedChamfer = 2;  ///< mm; the parting tool breaks such an edge on its way in

/// Whether an electrode makes it. The tips of teeth and the floor of a socket are turned, though a service names them
/// too.
bool liesInACavity(const WorkSplit& split, FaceId face) {
  return std::ranges::any_of(split.farmedOut, [&](const ServiceCut& cut) {
    return cut.service->kind == Service::Kind::sinkerEdm && !cut.takesRest() && contains(cut.shape.faces, face);
  });
}

class TurningRoute {
 public:
  TurningRoute(RouteContext& context, const Envelope& envelope, const Region& deposits, const Machine& lathe,
               PlanBuilder& builder)
      : context_(context),
        problem_(context.problem),
        lathe_(lathe),
        builder_(builder),
        blank_(builder.blank()),
        axis_{envelope.axis.at(envelope.heights().high), envelope.axis.direction},
        length_(envelope.heights().size()),
        limit_(limitOf(envelope, problem_.part.slack()) - envelope.heights().high),
        bar_(blank_.box.along[2].shifted(-envelope.heights().high)),
        blade_(blank_.stub > 0 ? partingBlade(problem_, blank_.box.size().x / 2) : std::nullopt),
        centreHole_(blank_.bore == 0 && !blank_.given ? centreHoleFor(problem_, envelope) : 0),
        section_(context.sweptSection().about(axis_)),
        stock_(sectionOfBlank() + HalfSection{envelope.axis, deposits}.about(axis_)),
        marks_(marksOf(problem_, axis_)),
        isRound_(deposits.empty()) {
    std::erase_if(marks_, [&](const Mark& mark) {
      const bool isBare = blank_.given && blank_.given->covered[mark.face].empty();
      return isBare || contains(blank_.faces, mark.face) || liesInACavity(builder.split(), mark.face);
    });
    if (blank_.given) chuckTheStock();
  }

  void run() {
    TurnedWork work = workFor(limit_);
    // With nothing to hold it by, the other end is turned behind the widest diameter before the part leaves the bar.
    if (work.second && !work.chucking && blade_) work = workFor(-length_);
    const Unturned left = leftForMilling(work);
    const MilledWork milled = left.faces.empty()
                                  ? MilledWork()
                                  : shareMilling(problem_, builder_, lathe_, axis_, work.limit, left,
                                                 context_.optionsFor(left, axis_), work.chucking.has_value());
    if (work.second && work.mayBeParted && milled.live[1].empty()) work = workFor(limit_, true);
    if (!work.second && !blank_.given) shortenBar();
    if (blank_.given && work.second && work.second->empty() && milled.live[1].empty()) work.second.reset();
    runFirstEnd(work, milled.live[0]);
    if (work.second) runSecondEnd(work, milled.live[1]);
    if (!milled.onMill.empty())
      runLayout(problem_, layOutGroups(problem_, builder_.mill(), milled.onMill), false, builder_);
  }

 private:
  /// Given stock that lies within its accuracy of the part is the part.
  Region sectionOfBlank() const {
    if (!blank_.given)
      return Region::rectangle({blank_.bore / 2, blank_.box.size().x / 2}, {bar_.low - blank_.stub, bar_.high});
    const double film = blank_.given->accuracy + problem_.part.deflection;
    const Region excess = sweptSectionOf(*blank_.given->triangles, axis_).region - section_;
    return section_ + (excess & excess.grown(-film / 2, film / 4).grown(2 * film, film / 4));
  }

  /// Behind the widest diameter, or else on it.
  void chuckTheStock() {
    onStock_ = chuckingOnStock(problem_.shop, stock_, limit_ - overrun - jawClearance);
    if (onStock_) return;
    onStock_ =
        chuckingOnStock(problem_.shop, stock_, std::min(bar_.middle(), bar_.low + problem_.shop.stock.chuckGrip));
    if (!onStock_) throw badPin("the stock has no end that is round and long enough for a chuck");
    limit_ = onStock_->heights.high + overrun + jawClearance;
  }

  /// Not an end of given stock that is to length already.
  void faceIfLong(LatheEnd& end, const char* reason) const {
    if (!blank_.given || end.scene.stock.bounds().along[1].high > blank_.given->accuracy) faceEnd(end, 0, reason);
  }

  Axis secondAxis() const { return {axis_.at(-length_), -axis_.direction}; }
  Chucking onBar(double front) const {
    if (onStock_) return *onStock_;
    Chucking chucking{blank_.box.size().x / 2, {bar_.low - blank_.stub, front}, false, {}};
    if (blank_.shape == Blank::Shape::hexagon) chucking.flat = problem_.part.faces[blank_.faces[0]].surface.axis;
    return chucking;
  }
  FaceList withBought(FaceList faces) const {
    append(faces, blank_.faces);
    return faces;
  }
  double jawsOfFirstEnd() const {
    if (blade_) return bar_.low - jawClearance;
    const Box deposits = (stock_ - Region::rectangle({0, blank_.box.size().x / 2 + lengthTolerance}, bar_)).bounds();
    return std::min(std::min(limit_, deposits.along[1].low) - overrun - jawClearance, bar_.low + barInChuck);
  }

  /// What holds a part that is finished on the bar, until it is parted off.
  Region neckOfPart() const {
    constexpr double radiusShare = 0.35;
    const double radius = section_.bounds().along[0].high;
    const double bore =
        (section_ & Region::rectangle({0, radius}, {-length_, overrun / 10 - length_})).bounds().along[0].low;
    const double neck = std::max(radiusShare * radius, bore + overrun);
    const auto under = section_.crossingsAt(neck);
    return Region::rectangle({bore < overrun / 10 ? 0 : bore, neck},
                             {bar_.low, under.empty() ? -length_ : under[0].low});
  }

  /// What is open to the other end alone is left to it.
  Wish wishOfFirstEnd(double limit) const {
    const auto seenFrom = [&](double sense) {
      return UpperEnvelope::of(section_.mapped([&](Vec2 point) { return Vec2{point.x, sense * point.y}; }));
    };
    const UpperEnvelope outer = UpperEnvelope::of(section_.mapped([](Vec2 point) { return Vec2{point.y, point.x}; }));
    return [=, front = seenFrom(1), back = seenFrom(-1), middle = -length_ / 2, isAlone = limit < limit_,
            neck = neckOfPart().bounds().widened(overrun / 2)](const Mark& mark) {
      const auto isOpen = [&](const UpperEnvelope& surface, Vec2 place) {
        return surface.lowest(Interval{place.x, place.x}.widened(mark.tolerance)) <= place.y + mark.tolerance;
      };
      const auto [radius, height] = mark.at;
      if (isOpen(front, mark.at)) return true;
      if (isAlone) return height > 2 * middle + mark.tolerance && !neck.holds(lifted(mark.at, 0));
      if (isOpen(back, {radius, -height})) return false;
      constexpr double easyDiameters = 2.5;  ///< down a bore, where a groove may save the other end its setup
      return height > (isOpen(outer, {height, radius}) ? limit : std::min(middle, -2 * easyDiameters * radius));
    };
  }

  static void turnInside(LatheEnd& end, const Wish& wished, bool last) {
    end.drill(axisHoleCuts(end, last));
    openBores(end, wished);
    bore(end, wished);
  }

  static void turnTheRest(LatheEnd& end, const Wish& wished, double limit) {
    for (const Side side : {Side::outside, Side::inside, Side::face}) turnRecesses(end, wished, side);
    cutThreads(end, limit);
  }

  void turnBetweenCentres(LatheEnd& end, const Wish& wished, double limit) const {
    const double stub = centreStubFor(centreHole_), depth = pointLength(centreHole_, 60);
    const Region zone = end.zone, chuck = end.scene.fixture;
    end.zone = zone - Region::rectangle({0, centreHole_ / 2 + overrun}, {0, bar_.high + overrun});
    end.scene.fixture = chuck + sweptSectionOf(centreOf(latheFrame(problem_.part, axis_), stub, centreHole_), axis_);
    faceEnd(end, stub, "a flat for the center");
    end.drill({{OperationKind::spotDrill,
                "a seat for the tailstock, in stock that is faced off later",
                Stage::spot,
                problem_.crib.centreDrill(centreHole_),
                {axis_.at(stub - depth), 0, 0, depth},
                {},
                depth,
                {}}});
    end.hasTailstock = true;
    roughOutside(end);
    finishOutside(end, wished);
    turnRecesses(end, wished, Side::outside);
    cutModelledThreads(end, limit);
    end.hasTailstock = false;
    end.zone = zone;
    end.scene.fixture = chuck;
  }

  TurnedWork workFor(double limit, bool partsFinished = false) const {
    const WorkSplit& split = builder_.split();
    const std::string terms = fmt::format("{} {} {} {} {} {} {}", identityOf(problem_.part, blank_), lathe_.key,
                                          stock_.area(), limit, partsFinished, split.farmedOut.size(),
                                          fmt::join(split.notMachined | std::views::transform(&FaceId::value), ","));
    auto& known = context_.turnedWorks;
    return known.contains(terms) ? known.at(terms) : known[terms] = turned(limit, partsFinished);
  }

  TurnedWork turned(double limit, bool partsFinished) const {
    const bool isAlone = limit < limit_;
    TurnedWork work{.limit = limit};
    const Fixture chuck = chuckOf(problem_.shop, latheFrame(problem_.part, axis_), onBar(jawsOfFirstEnd()));
    LatheEnd end(problem_, lathe_, axis_, {section_, stock_, {}}, marks_, builder_.split());
    end.holdIn(chuck, chuckedWorkOf(problem_, chuck, axis_, false, isRound_));
    end.zone = Region::rectangle({0, UpperEnvelope::sky}, {isAlone ? bar_.low + problem_.shop.stock.facingAllowance
                                                                   : std::max(limit - overrun, bar_.low),
                                                           UpperEnvelope::sky});
    if (isAlone) end.zone = end.zone - neckOfPart();
    const Wish wished = wishOfFirstEnd(limit);
    if (centreHole_ > 0) turnBetweenCentres(end, wished, limit);
    work.supported = end.takeSteps();
    faceIfLong(end, "datum end first");
    if (centreHole_ == 0) roughOutside(end);
    turnInside(end, wished, isAlone);
    finishOutside(end, wished);
    turnTheRest(end, wished, limit);
    work.first = end.takeSteps();
    const bool isLast = isAlone || partsFinished;
    double breaksTo = partsFinished ? limit + overrun / 2 : bar_.low;
    if (isAlone) breaksTo = neckOfPart().bounds().along[1].high + overrun;
    if (blade_) partOff(end, *blade_, isLast ? -length_ : bar_.low + blade_->diameter, breaksTo);
    work.parting = end.takeSteps();
    work.completed = end.completed();
    if (!isLast) turnSecondEnd(end.turnedRound(), work);
    return work;
  }

  void turnSecondEnd(LatheEnd end, TurnedWork& work) const {
    const double lowest = -length_ - limit_;
    FaceList turnedFaces = work.completed;
    for (const Step& step : onStock_ ? work.first : std::vector<Step>()) append(turnedFaces, step.operation.faces);
    sortUnique(turnedFaces);
    work.chucking = chuckingOnPart(problem_, lathe_, end.axis, end.scene.stock, withBought(turnedFaces),
                                   lowest - overrun - jawClearance);
    if (!work.chucking)
      work.chucking =
          chuckingOnPart(problem_, lathe_, end.axis, end.scene.stock, withBought(turnedFaces), lowest - overrun / 2);
    // Jaws that are still to be designed will be on a chuck that takes the blank.
    const Fixture chuck =
        chuckOf(problem_.shop, latheFrame(problem_.part, end.axis), work.chucking.value_or(onBar(-length_)));
    end.holdIn(work.chucking ? chuck : Fixture(),
               chuckedWorkOf(problem_, chuck, end.axis, !work.chucking || !work.chucking->flat, false));
    const Wish wished = [](const Mark&) { return true; };
    faceIfLong(end, "to length");
    roughOutside(end);
    turnInside(end, wished, true);
    finishOutside(end, wished);
    turnTheRest(end, wished, -infinity);
    const std::vector<Step> steps = end.takeSteps();
    // A blade wanders over a wide, thin disc.
    work.mayBeParted =
        blade_ && length_ > shortestBarFed * blank_.box.size().x && -lowest < longestPartedChamfer &&
        std::ranges::all_of(steps, [](const Step& step) {
          return contains(std::array{OperationKind::face, OperationKind::roughTurn, OperationKind::finishTurn},
                          step.operation.kind);
        });
    work.second = steps;
    work.completed = end.completed();
  }

  Unturned leftForMilling(const TurnedWork& work) const {
    Unturned left;
    for (const FaceId face : problem_.part.faces.ids())
      if (builder_.split().machines(face) && !std::ranges::binary_search(work.completed, face))
        left.faces.push_back(face);
    for (const auto& steps : {work.supported, work.first, work.second.value_or(std::vector<Step>())})
      for (const Step& step : steps) {
        const auto* path = std::get_if<TurnPath>(&step.operation.strategy->shape);
        for (const FaceId face : path ? step.operation.faces : FaceList())
          if (contains(left.faces, face)) left.done[face] |= samplesTurned(problem_.reach, face, *path);
      }
    // What lacks less than its samples show is left to the proof.
    std::erase_if(left.faces, [&](FaceId face) {
      return left.done.contains(face) && left.done.at(face) == problem_.reach.all(face);
    });
    return left;
  }

  /// The lowest height that the holders of live tools come to, from the side.
  double lowestHolderOf(const std::vector<Step>& steps, const Axis& axis) const {
    double lowest = infinity;
    for (const Step& step : steps) {
      const Operation& operation = step.operation;
      if (parallel(operation.direction, axis.direction) || operation.faces.empty()) continue;
      const double foot = problem_.part.extent(operation.faces, axis.direction).low + axis.heightOf({});
      lowest = std::min(lowest, foot - operation.tool.diameter / 2 - operation.tool.body.holderRadius);
    }
    return lowest;
  }

  /// A part that leaves the bar finished needs nothing behind it but the blade's width.
  void shortenBar() {
    blank_.box.along[2].low += problem_.shop.stock.facingAllowance;
    bar_.low += problem_.shop.stock.facingAllowance;
    builder_.changeBlank(blank_);
  }

  void runFirstEnd(TurnedWork& work, const std::vector<OrientationGroup>& groups) {
    std::vector<Step> live = liveSteps(problem_, lathe_, axis_, groups, builder_);
    double front = jawsOfFirstEnd() - (work.second ? 0 : problem_.shop.stock.facingAllowance);
    if (blade_) {
      front = std::min(front, lowestHolderOf(live, axis_) - jawClearance);
      builder_.setStub(bar_.low - front + barInChuck);
    }
    const Frame frame = latheFrame(problem_.part, axis_);
    Setup setup{.workholding = centreHole_ > 0 ? Workholding::chuckAndTailstock : Workholding::chuck,
                .grips = blade_ ? "the bar" : "the sawn end of the blank",
                .direction = axis_.direction,
                .fixture = chuckOf(problem_.shop, frame, onBar(front)),
                .tailstock = centreHole_ > 0 ? centreOf(frame, centreStubFor(centreHole_), centreHole_) : Fixture()};
    if (onStock_) setup.grips = "the stock's own diameter";
    ChuckedWork chucked = chuckedWorkOf(problem_, setup.fixture, axis_, false, isRound_);
    chucked.hasTailstock = centreHole_ > 0;
    setup.mostRpm = safeSpeedOf(problem_.shop, chucked);
    builder_.beginSetup(lathe_, setup);
    builder_.run(std::move(work.supported));
    append(work.first, live);
    builder_.run(std::move(work.first));
    builder_.run(std::move(work.parting));
  }

  void runSecondEnd(TurnedWork& work, const std::vector<OrientationGroup>& groups) {
    const Axis axis = secondAxis();
    std::vector<Step> steps = work.second.value_or(std::vector<Step>());
    const std::vector<Step> live = liveSteps(problem_, lathe_, axis, groups, builder_);
    Setup setup{.workholding = Workholding::chuckWithSoftJaws,
                .grips = "jaws that are still to be designed",
                .direction = axis.direction};
    if (work.chucking) {
      const auto roomy = chuckingOnPart(
          problem_, lathe_, axis, HalfSection{axis_, section_}.about(axis), builder_.finishedFaces(groups),
          std::min(work.chucking->heights.high, lowestHolderOf(live, axis) - jawClearance / 2));
      const Chucking chucking = roomy.value_or(*work.chucking);
      if (chucking.flat) setup.workholding = Workholding::chuck;
      setup.grips = chucking.flat ? "the flats of the hexagon" : "a finished diameter";
      setup.held = chucking.held;
      setup.fixture = chuckOf(problem_.shop, latheFrame(problem_.part, axis), chucking);
      setup.mostRpm = safeSpeedOf(problem_.shop, chuckedWorkOf(problem_, setup.fixture, axis, !chucking.flat, false));
    } else {
      setup.lacksGrip = true;
    }
    builder_.beginSetup(lathe_, setup);
    append(steps, live);
    builder_.run(std::move(steps));
  }

  RouteContext& context_;
  const ProblemWithReach& problem_;
  const Machine& lathe_;
  PlanBuilder& builder_;
  Blank blank_;
  Axis axis_;  ///< from the first end's face
  double length_, limit_;
  Interval bar_;
  std::optional<Tool> blade_;
  double centreHole_;
  Region section_, stock_;
  Marks marks_;
  bool isRound_;                     ///< while its first end is turned
  std::optional<Chucking> onStock_;  ///< of given stock
};

void warnIfSlender(const ProblemWithReach& problem, const Envelope& envelope, PlanBuilder& builder) {
  const double length = envelope.heights().size();
  const double ratio = length / (2 * std::sqrt(problem.part.volume / length / pi + squared(builder.blank().bore / 2)));
  if (ratio <= problem.shop.warnings.slender) return;
  FaceList diameters;
  for (const FaceId face : problem.part.faces.ids())
    if (const Surface& surface = problem.part.faces[face].surface;
        surface.is(SurfaceKind::cylinder) && !surface.concave && surface.revolvesAbout(envelope.axis))
      diameters.push_back(face);
  builder.warn({"slender_shaft",
                fmt::format("The shaft is {} diameters long and will spring from the tool. Use a steady rest, or a "
                            "sliding-head lathe.",
                            shortNumber(ratio, 0)),
                diameters});
}

}  // namespace

void runTurning(RouteContext& context, const Envelope& envelope, const Region& deposits, const Machine& lathe,
                PlanBuilder& builder) {
  TurningRoute(context, envelope, deposits, lathe, builder).run();
  warnIfSlender(context.problem, envelope, builder);
}

Plan planFromBar(RouteContext& context, PlanTerms terms, const FromBar& bar) {
  terms.split = terms.split.without(bar.blank.faces);
  PlanBuilder builder(context.problem, terms, Route::turning, bar.blank);
  runTurning(context, context.envelope().value(), {}, *bar.lathe, builder);
  return builder.finish();
}

}  // namespace capp
