#include "planning/search/candidates.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "planning/evaluate/estimate.h"
#include "planning/routes/buildups.h"
#include "planning/search/lower_bound.h"
#include "planning/search/service_selector.h"
#include "planning/setups/mill_layout.h"

namespace capp {
namespace {

/// Why a block cannot beat a turned plan; empty if it may.
std::string objectionToABlock(const Problem& problem, const CostedPlan* turned) {
  constexpr double mostlyRound = 0.8;
  if (!turned || turned->route != Route::turning || !rankOf(problem, *turned).isSound()) return {};
  double area = 0;
  for (const Operation& operation : turned->operations)
    if (operation.process != Process::milling) area += problem.part.areaOf(operation.faces);
  const auto isOnTheLathe = [&](const Setup& setup) { return setup.machine == turned->setups[0].machine; };
  const bool isSlender = problem.part.extent(turned->blank.frame.axes[2]).size() > turned->blank.box.size().x / 4;
  if (area <= mostlyRound * problem.part.area || !isSlender || !std::ranges::all_of(turned->setups, isOnTheLathe))
    return {};
  return fmt::format("{:.0f}% of the surface is turned or drilled; a block would only add stock and setups",
                     std::min(100.0, 100 * area / problem.part.area));
}

/// Repairs and coats follow any machining.
Starts buildupStarts(RouteContext& context) {
  const ProblemWithReach& problem = context.problem;
  if (problem.request.coats.empty() && problem.given->shortfalls.empty()) return {{}, "the stock lacks nothing"};
  Starts found = problem.given ? givenStarts(context, Route::turning) : turningStarts(context);
  append(found.starts, (problem.given ? givenStarts(context, Route::milling) : Starts{{FromBlock()}}).starts);
  found.buildUpBy = processesToBuildUp(problem);
  found.rejected = found.buildUpBy.empty() ? "the shop has no powder or wire of that alloy" : "";
  return found;
}

Starts startsOf(RouteContext& context, Route route, const CostedPlan* toBeat) {
  const PlanRequest& request = context.problem.request;
  const Machine* pinned = context.problem.shop.machine(request.pins.machine);
  if (context.problem.blends() && route == Route::hybrid) return buildupStarts(context);
  if (!request.coats.empty()) return {{}, request.route ? "a coat must be deposited" : ""};
  if (context.problem.given)
    return route == Route::sheet ? Starts{{}, request.route ? "given stock is not cut from sheet" : ""}
                                 : givenStarts(context, route);
  if (route == Route::turning) return turningStarts(context);
  if (route == Route::milling) {
    const std::string objection = objectionToABlock(context.problem, toBeat);
    return objection.empty() ? millingStarts(context) : Starts{{}, objection};
  }
  if (request.pins.stock) throw badPin("--stock: a block is milled and a bar is turned, and this route does neither");
  if (route == Route::sheet)
    return sheetStarts(context, request.route || (pinned && pinned->kind == Machine::Kind::service));
  const bool isForced = request.route || (pinned && pinned->kind == Machine::Kind::cell);
  return hybridStarts(context, toBeat && !toBeat->verification.complete(), isForced);
}

/// Throws InputError for a plan that does not begin as the user has asked.
void checkPins(const Problem& problem, const Plan& plan) {
  const Pins& pins = problem.request.pins;
  if (plan.setups.empty()) return;
  // With a route too, the machine may come later: a mill after a lathe.
  const auto first = std::span(plan.setups).first(problem.request.route ? plan.setups.size() : 1);
  if (!pins.machine.empty() && std::ranges::count(first, pins.machine, &Setup::machine) == 0)
    throw badPin(fmt::format("--machine: this route begins on the {}, and not on the {}",
                             problem.shop.machine(plan.setups[0].machine)->name,
                             problem.shop.machine(pins.machine)->name));
  if (pins.firstSide && !sameDirection(plan.setups[0].direction, *pins.firstSide))
    throw badPin("--first-side: this route cannot begin from that side");
}

class Lister {
 public:
  Lister(RouteContext& context, EstimateCache& cache) : context_(context), problem_(context.problem), cache_(cache) {}

  RouteEstimates run(Route route, const CostedPlan* toBeat) {
    if (toBeat) noteRival(rankOf(problem_, *toBeat));
    unlessAgainstPins([&] {
      Starts found = startsOf(context_, route, toBeat);
      result_.rejected = std::move(found.rejected);
      std::vector<Lead> leads;
      for (const Start& start : found.starts)
        for (const DepositionProcess* process : found.buildUpBy)
          leads.push_back({{route, start, nullptr, problem_.request.pins.firstSide, {}, process}, {}});
      for (const Machine* mill : millsFor(problem_)) tryOn(*mill, leads);
      for (Lead& lead : leads) std::ranges::move(lead.worked, std::back_inserter(result_.worked));
    });
    std::ranges::move(passedOver_, std::back_inserter(result_.worked));
    std::ranges::stable_sort(result_.worked, {}, &WorkedCandidate::rank);
    return std::move(result_);
  }

 private:
  /// A start, with what it has given on the mills so far.
  struct Lead {
    PlanCandidate candidate;
    WorkedCandidates worked;
  };

  void noteRival(const Rank& rank) {
    fewestUnmade_ = std::min(fewestUnmade_, rank.unmadeFaces);
    if (rank.isSound()) toBeat_ = std::min(toBeat_, rank.cost);
  }

  template <class Work>
  void unlessAgainstPins(const Work& work) {
    try {
      work();
    } catch (const InputError& error) {
      if (error.code() != badPin("").code()) throw;
      if (!std::exchange(result_.isAgainstPins, true)) result_.rejected = error.what();
    }
  }

  /// Each mill has its own choice of services, so a further mill in the shop can only add to the candidates.
  void tryOn(const Machine& mill, std::vector<Lead>& leads) {
    for (Lead& lead : leads) {
      if (!std::ranges::all_of(lead.worked, [&](const WorkedCandidate& known) { return mayBeBeatenOn(mill, known); }))
        continue;
      PlanCandidate candidate = lead.candidate;
      candidate.mill = &mill;
      const auto estimateWith = [&](const WorkSplit& split) {
        candidate.split = split;
        return fromSides(candidate);
      };
      ServiceChoice found = candidate.route == Route::sheet ? ServiceChoice{estimateWith({}), {}}
                                                            : withServices(context_, estimateWith, toBeat_);
      std::ranges::move(found.passedOver, std::back_inserter(passedOver_));
      for (WorkedCandidate& worked : found.chosen) {
        best_ = std::min(best_.value_or(worked.rank), worked.rank);
        lead.worked.push_back(std::move(worked));
      }
    }
  }

  bool mayBeBeatenOn(const Machine& mill, const WorkedCandidate& known) const {
    const Machine& own = *known.planner.candidate().mill;
    const bool usesItsMill = std::ranges::any_of(
        known.plan.setups, [&](const Setup& setup) { return setup.machine == own.key && !isChuck(setup.workholding); });
    const bool leavesFaces = known.rank.unmadeFaces > 0;
    if (!usesItsMill && !leavesFaces) return false;
    const double leastCost = leastCostOn(problem_, known.costed, own, mill);
    if (leastCost >= toBeat_) return false;
    const bool isRoomier = !std::ranges::equal(mill.travel, own.travel, std::less_equal());
    if (!known.rank.isSound() && (mill.axes > own.axes || (isRoomier && leavesFaces && isCramped(known)))) return true;

    Rank least = known.rank;
    least.cost = leastCost;
    return least < best_;
  }

  /// Whether its mill lacks the travel for some side of the part, or for the longest tool.
  bool isCramped(const WorkedCandidate& known) const {
    const Machine& mill = *known.planner.candidate().mill;
    const double longest =
        overallLength(problem_.crib.ofType(ToolType::endMill).back()) + problem_.shop.tools.longestMill;
    return std::ranges::any_of(problem_.part.frame.axes,
                               [&](const Vec3& up) { return !hasTravelFor(problem_, mill, up, longest); });
  }

  /// Even with no fixture to pay for.
  bool isHopeless(const WorkedCandidate& known) const {
    return known.rank.unmadeFaces > fewestUnmade_ ||
           costWithoutFixtures(known.costed, problem_.request.quantity) >= toBeat_;
  }

  /// The planner picks a block's first side by the prices of its setups. The others are tried where that fails.
  WorkedCandidates fromSides(PlanCandidate candidate) {
    WorkedCandidates found;
    work(candidate, false, found);
    const bool hasOne = !found.empty();
    if (hasOne && std::holds_alternative<FromBlock>(candidate.start) && !candidate.buildUpBy)
      tryAFrame(candidate, found);
    const bool hasFailed = !hasOne || (found[0].rank.lacksAGrip && !isHopeless(found[0]));
    if (!hasFailed || candidate.firstSide || !std::holds_alternative<FromBlock>(candidate.start)) return found;
    for (const Vec3& side : frameDirections(problem_.part)) {
      candidate.firstSide = side;
      work(candidate, hasOne, found);
    }
    std::ranges::stable_sort(found, {}, &WorkedCandidate::rank);
    return found;
  }

  void tryAFrame(PlanCandidate candidate, WorkedCandidates& found) {
    const auto start = isHopeless(found[0]) ? std::nullopt : frameStartFor(problem_, found[0].plan);
    if (!start) return;
    candidate.start = *start;
    work(candidate, true, found);
    std::ranges::stable_sort(found, {}, &WorkedCandidate::rank);
  }

  void work(const PlanCandidate& candidate, bool onlyIfHeld, WorkedCandidates& found) {
    unlessAgainstPins([&] {
      CandidatePlanner planner(context_, candidate);
      const Constraints constraints{problem_.request.pins};
      const Plan first = planner.planFor(constraints);
      checkPins(problem_, first);
      if (onlyIfHeld && std::ranges::any_of(first.setups, &Setup::lacksGrip)) return;
      size_t measured = 0;
      const auto evaluate = [&](const Plan& plan) {
        measured += plan.operations.size();
        return estimate(problem_, plan, cache_);
      };
      const WorkedCandidate& worked = found.emplace_back(
          refine(std::move(planner), constraints, {evaluate, [&] { return measured; }}, toBeat_).value());
      noteRival(worked.rank);
      spdlog::debug("{} from a {}, with the {}: {} setups, {} faces unmade, {:.2f} a part", nameOf(candidate.route),
                    nameOf(worked.plan.blank.shape), candidate.mill->name, worked.costed.setups.size(),
                    worked.rank.unmadeFaces, worked.costed.perPart(problem_.request.quantity));
    });
  }

  RouteContext& context_;
  const ProblemWithReach& problem_;
  EstimateCache& cache_;
  RouteEstimates result_;
  WorkedCandidates passedOver_;
  std::optional<Rank> best_;  ///< of this route
  size_t fewestUnmade_ = SIZE_MAX;
  double toBeat_ = infinity;  ///< the cost of the best sound plan so far, by any route
};

}  // namespace

RouteEstimates estimateRoute(RouteContext& context, EstimateCache& cache, Route route, const CostedPlan* toBeat) {
  return Lister(context, cache).run(route, toBeat);
}

}  // namespace capp
