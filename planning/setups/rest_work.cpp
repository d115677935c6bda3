#include "planning/setups/rest_work.h"

#include "planning/operations/sequence.h"
#include "planning/setups/live_tools.h"
#include "planning/setups/mill_layout.h"
#include "planning/setups/rest_options.h"
#include "planning/workholding/headroom.h"

namespace capp {
namespace {

constexpr size_t mostFurtherDirections = 8, mostFacesTriedAslant = 3, mostSetups = 14;
constexpr double leastWorthShare = 0.5;  ///< of what is left, for a setup that finishes no face

class RestPlanner {
 public:
  RestPlanner(const ProblemWithReach& problem, const Constraints& constraints, const Machine& mill, Plan plan,
              const MustReach& due)
      : problem_(problem),
        part_(problem.part),
        constraints_(constraints),
        mill_(mill),
        plan_(std::move(plan)),
        isFinal_(due.setup >= plan_.setups.size()),
        isBlend_(due.isBlend),
        first_(isFinal_ ? 0 : due.setup) {
    for (const auto& [face, missed] : due.faces)
      if (RestFace rest(problem, plan_, constraints, face, missed);
          !contains(constraints.givenUp, face) && !rest.isHopeless())
        faces_.push_back(std::move(rest));
  }

  Plan run() {
    const std::vector<Place> usual = usualPlaces(), indexed = indexedPlaces(usual);
    for (RestFace& face : faces_) {
      cutFrom(face, usual, indexed, RestFace::Cutting::inSight);
      if (!isBlend_ && !face.isSeenFromASide()) cutFrom(face, usual, indexed, RestFace::Cutting::underAnEdge);
    }
    while ((isFinal_ || isBlend_) && addSetup(ownDirections(), RestFace::Cutting::inSight)) {
    }
    if (isFinal_) {
      for (RestFace& face : faces_)
        if (face.isSeenFromASide()) cutFrom(face, usual, indexed, RestFace::Cutting::underAnEdge);
      while (addSetup(slantedDirections(), RestFace::Cutting::inSight) ||
             addSetup(ownDirections(), RestFace::Cutting::underAnEdge)) {
      }
    }
    for (auto& [setup, groups] : chosen_) addOperations(setup, groups);
    assignKeys(problem_, plan_);
    return std::move(plan_);
  }

 private:
  const Machine& machineOf(size_t setup) const { return *problem_.shop.machine(plan_.setups[setup].machine); }

  bool takesRestWork(size_t setup) const {
    return capp::takesRestWork(plan_, setup) && !plan_.setups[setup].lacksGrip &&
           !problem_.shop.service(plan_.setups[setup].machine) && millingSpindle(machineOf(setup)).maxRpm.value > 0;
  }

  /// The setups that may take the work, beginning with the one that is on the machine when it is found.
  std::vector<size_t> setupsInTurn() const {
    std::vector<size_t> setups;
    for (size_t at = first_; at < plan_.setups.size(); at++)
      if (takesRestWork(at)) setups.push_back(at);
    if (isFinal_) std::ranges::reverse(setups);
    return setups;
  }

  std::vector<Place> usualPlaces() const {
    std::vector<Place> places;
    for (const size_t setup : setupsInTurn()) {
      addOnce(places, {setup, problem_.reach.viewFrom(plan_.setups[setup].direction)});
      for (const Operation& operation : plan_.operationsOf(setup))
        if (operation.process != Process::other) addOnce(places, {setup, problem_.reach.viewFrom(operation.direction)});
    }
    return places;
  }

  std::vector<Place> indexedPlaces(const std::vector<Place>& usual) const {
    std::vector<Place> places;
    const std::vector<Vec3> directions = ownDirections();
    for (const size_t setup : setupsInTurn())
      for (const Vec3& direction : directions)
        if (canFace(machineOf(setup), plan_.setups[setup], direction))
          if (const Place place{setup, problem_.reach.viewFrom(direction)}; !contains(usual, place))
            places.push_back(place);
    return places;
  }

  std::vector<const RestFace*> openFaces() const {
    std::vector<const RestFace*> open;
    for (const RestFace& face : faces_)
      if (face.openArea() > 0) open.push_back(&face);
    std::ranges::stable_sort(open, std::greater(), &RestFace::openArea);
    return open;
  }

  /// The part's own axes, and those of the faces that lack most.
  std::vector<Vec3> ownDirections() const {
    std::vector<Vec3> directions = frameDirections(part_);
    const size_t limit = directions.size() + mostFurtherDirections;
    for (const RestFace* face : openFaces()) {
      if (directions.size() >= limit) break;
      const Surface& surface = part_.faces[face->id()].surface;
      if (surface.is(SurfaceKind::cylinder) || surface.is(SurfaceKind::cone))
        for (const Vec3& way : {surface.axis, -surface.axis}) addDirection(directions, way);
      addDirection(directions, face->openNormal());
    }
    return directions;
  }

  /// A normal may point into the part's other walls; a tool then comes from between it and the part's axes.
  std::vector<Vec3> slantedDirections() const {
    std::vector<Vec3> directions;
    const std::vector<const RestFace*> open = openFaces();
    for (const RestFace* face : open.size() <= mostFacesTriedAslant ? open : std::vector<const RestFace*>())
      for (const Vec3& way : frameDirections(part_)) {
        const Vec3 level = across(face->openNormal(), way);
        if (length(level) < directionTolerance) continue;
        addDirection(directions, unit(level));
        if (dot(face->openNormal(), way) <= 0) addDirection(directions, unit(unit(level) + way));
      }
    return directions;
  }

  double longestToolAt(const Place& place) const {
    const Setup& setup = plan_.setups[place.setup];
    const bool isUpright = sameDirection(problem_.reach.view(place.view).direction(), setup.direction);
    return isUpright ? longestToolIn(problem_, setup, part_.extent(setup.direction).high) : infinity;
  }

  /// With a tool that the setup has room for.
  std::optional<FinishingOption> optionAt(const RestFace& face, const Place& place, RestFace::Cutting cutting) const {
    const Setup& setup = plan_.setups[place.setup];
    auto option =
        contains(setup.held, face.id()) && isChuck(setup.workholding) ? std::nullopt : face.optionAt(place, cutting);
    const auto tool = option ? toolThatClears(problem_, *option, setup) : std::nullopt;
    if (!option || !tool) return std::nullopt;
    if (std::exchange(option->tool, *tool) != *tool) option->bulk = 0;
    if (overallLength(*tool) > longestToolAt(place)) return std::nullopt;
    if (!isChuck(setup.workholding)) return option;
    const Axis spindle{setup.fixture.front().solid.frame.origin, setup.direction};
    const bool suits =
        !isSlender(problem_.shop, *tool) && isInTravel(problem_, *option, machineOf(place.setup), spindle);
    return suits ? option : std::nullopt;
  }

  /// Takes the option that forms most of a face's open points, again and again. The table is indexed to a further
  /// direction only where the usual ones do badly.
  void cutFrom(RestFace& face, const std::vector<Place>& usual, const std::vector<Place>& indexed,
               RestFace::Cutting cutting) {
    const auto rankOf = [&](const FinishingOption& option) {
      return std::pair(-std::popcount(option.formed), costOf(problem_.shop, option));
    };
    while (face.openArea() > 0) {
      std::optional<FinishingOption> best;
      size_t setup = 0;
      for (const std::vector<Place>* places : {&usual, &indexed})
        for (const Place& place : *places) {
          if (best && face.isWellServedBy(*best)) break;
          const auto option = optionAt(face, place, cutting);
          if (!option || (best && rankOf(*option) >= rankOf(*best))) continue;
          best = option;
          setup = place.setup;
        }
      if (!best) return;
      take(face, setup, *best);
    }
  }

  void take(RestFace& face, size_t setup, const FinishingOption& option) {
    face.close(option);
    std::vector<OrientationGroup>& groups = chosen_[setup];
    const auto group = std::ranges::find(groups, option.view, &OrientationGroup::view);
    (group == groups.end()
         ? groups.emplace_back(OrientationGroup{.view = option.view, .local = true, .isRestWork = true})
         : *group)
        .options.push_back(option);
  }

  struct Offer {
    GripRequest request;
    double worth = 0;
  };

  /// Nothing for a direction that would not earn its setup.
  std::optional<Offer> offerOf(const Place& place, RestFace::Cutting cutting) const {
    constexpr double slantedShare = 0.5;
    const Vec3& direction = problem_.reach.view(place.view).direction();
    Offer offer{{mill_, direction}};
    double open = 0, formed = 0;
    bool finishesAFace = false;
    for (const RestFace* face : openFaces()) {
      open += face->openArea();
      const auto option = face->optionAt(place, cutting);
      if (!option || !hasTravelFor(problem_, mill_, direction, option->isHoleWork() ? 0 : overallLength(option->tool)))
        continue;
      const double area = face->areaOf(option->formed);
      formed += area;
      finishesAFace |= area >= face->openArea();
      FaceWork& work = offer.request.work.emplace_back(FaceWork{face->id(), direction, option->tool});
      if (problem_.blends())
        std::ranges::transform(problem_.reach.samplesIn(option->target(), option->formed),
                               std::back_inserter(work.points), &SurfacePoint::point);
      offer.worth +=
          std::sqrt(area * (option->isHoleWork() ? 1 : option->tool.diameter / option->tool.body.neckLength));
    }
    if (!part_.followsFrame(direction)) offer.worth *= slantedShare;
    return formed > 0 && (finishesAFace || formed > leastWorthShare * open) ? std::optional(offer) : std::nullopt;
  }

  /// Those that a jaw may bear on.
  FaceList finishedFaces() const {
    FaceList finished = plan_.blank.faces;
    for (const Operation& operation : plan_.operations)
      if ((operation.process != Process::other || operation.setup == 0) && !plan_.setups[operation.setup].lacksGrip)
        append(finished, operation.faces);
    sortUnique(finished);
    for (const RestFace* face : openFaces()) std::erase(finished, face->id());
    for (const FaceId face : part_.faces.ids())
      if (problem_.given && problem_.given->isBlended(face)) addOnce(finished, face);
    return finished;
  }

  /// From the direction that reaches most of what is open, after the last machining. Returns whether there is one.
  bool addSetup(const std::vector<Vec3>& directions, RestFace::Cutting cutting) {
    if (openFaces().empty() || plan_.setups.size() >= mostSetups || plan_.blank.window) return false;
    size_t position = plan_.setups.size();
    while (position > 1 && problem_.shop.service(plan_.setups[position - 1].machine)) position--;
    std::multimap<double, GripRequest, std::greater<>> offers;
    for (const Vec3& direction : directions) {
      const auto isTaken = [&](const Setup& setup) {
        const auto at = static_cast<size_t>(&setup - plan_.setups.data());
        return at >= first_ && capp::takesRestWork(plan_, at) && setup.grip && !setup.holdsBlank() &&
               sameDirection(setup.direction, direction);
      };
      if (constraints_.layout.bans(direction) || hasDirection(unheld_, direction) ||
          std::ranges::any_of(plan_.setups, isTaken))
        continue;
      if (const auto offer = offerOf({position, problem_.reach.viewFrom(direction)}, cutting))
        offers.emplace(offer->worth, offer->request);
    }
    for (const auto& [worth, request] : offers) {
      Setup setup = heldSetup(problem_, constraints_.layout, request, {position, nullptr, finishedFaces()});
      if (setup.lacksGrip) {
        unheld_.push_back(request.direction);
        continue;
      }
      chooseRotaryAxis(problem_, plan_, setup);
      plan_.setups.insert(plan_.setups.begin() + static_cast<ptrdiff_t>(position), std::move(setup));
      for (Operation& operation : plan_.operations) operation.setup += operation.setup >= position ? 1 : 0;
      const std::vector<Place> own{{position, problem_.reach.viewFrom(request.direction)}};
      for (RestFace& face : faces_) cutFrom(face, own, {}, cutting);
      return true;
    }
    return false;
  }

  /// That of a coat among the faces, once coats have been laid.
  std::string alloyOf(const OrientationGroup& group, size_t setup) const {
    const auto isLaid = [&](const Operation& operation) {
      return operation.process == Process::deposition && operation.setup <= setup;
    };
    for (const FinishingOption& option : group.options)
      if (const Coat* coat = problem_.coatOn(option.face); coat && std::ranges::any_of(plan_.operations, isLaid))
        return coat->material;
    return {};
  }

  void addOperations(size_t setup, std::vector<OrientationGroup>& groups) {
    const auto planned = plan_.operationsOf(setup);
    const auto minded =
        std::ranges::find_if(planned, [](const Operation& operation) { return operation.strategy->jaws.has_value(); });
    std::vector<Step> steps;
    for (OrientationGroup& group : groups) {
      group.longestTool = longestToolAt({setup, group.view});
      if (minded != planned.end()) group.jaws = minded->strategy->jaws;
      const std::string alloy = alloyOf(group, setup);
      for (Step& step : stepsOf(problem_.cutting(alloy), group, problem_.reach.view(group.view).box,
                                millingSpindle(machineOf(setup)))) {
        step.operation.material = alloy;
        steps.push_back(std::move(step));
      }
    }
    auto place = std::ranges::find_if(plan_.operations, [&](const Operation& operation) {
      return operation.setup > setup || (operation.setup == setup && operation.kind == OperationKind::partOff);
    });
    for (Step& step : sequenced(std::move(steps))) {
      Operation& operation = step.operation;
      operation.setup = setup;
      operation.isRestWork = true;
      if (isBlend_)
        operation.reason =
            operation.isRoughing() ? "the bulk of the deposit's excess" : "cuts the deposit back to the part";
      else if (!operation.isRoughing())
        operation.reason = restWorkReason;
      place = plan_.operations.insert(place, std::move(operation)) + 1;
    }
  }

  const ProblemWithReach& problem_;
  const Part& part_;
  const Constraints& constraints_;
  const Machine& mill_;
  Plan plan_;
  bool isFinal_, isBlend_;
  size_t first_;  ///< of the setups that may take the work
  std::vector<RestFace> faces_;
  std::map<size_t, std::vector<OrientationGroup>> chosen_;  ///< by setup
  std::vector<Vec3> unheld_;
};

}  // namespace

Plan withRestWork(const ProblemWithReach& problem, const Constraints& constraints, const Machine& mill, Plan plan,
                  const MustReach& due) {
  return RestPlanner(problem, constraints, mill, std::move(plan), due).run();
}

}  // namespace capp
