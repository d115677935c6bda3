#include "planning/search/search.h"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "planning/costing/costing.h"
#include "planning/evaluate/flat_programs.h"
#include "planning/search/runner_up.h"

namespace capp {

Search::Search(const ProblemWithReach& problem, SharedWork& shared)
    : problem_(problem), shared_(shared), context_(problem, shared.options) {
  for (const Route route : {Route::turning, Route::milling, Route::hybrid, Route::sheet}) {
    if (problem.request.route && route != *problem.request.route) continue;
    const CostedPlan* toBeat = ranked_.empty() ? nullptr : &ranked_.front()->costed;
    RouteEstimates found = estimateRoute(context_, shared.estimates, route, toBeat);
    if (found.worked.empty() && found.rejected.empty()) continue;
    for (const WorkedCandidate& worked : (estimates_[route] = std::move(found)).worked) ranked_.push_back(&worked);
    std::ranges::stable_sort(ranked_, {}, &WorkedCandidate::rank);
  }
  if (ranked_.empty()) refuse();
  if (problem.given && problem.given->sound.size() == problem.part.faces.size() && problem.request.coats.empty())
    throw InputError("bad_stock", "the stock is the part already, so there is nothing to plan");
}

void Search::refuse() const {
  std::vector<std::string> reasons;
  bool isAgainstPins = false;
  for (const auto& [route, estimate] : estimates_) {
    isAgainstPins |= estimate.isAgainstPins;
    if (route == Route::milling || route == Route::turning || estimates_.size() == 1 || !problem_.request.pins.stock)
      reasons.push_back(fmt::format("no {} plan: {}", nameOf(route), estimate.rejected));
  }
  const std::string why = fmt::format("there is {}", fmt::join(reasons, "; and "));
  throw isAgainstPins ? badPin(why) : InputError("no_route", why);
}

PlanResult Search::notProved(std::string_view why) const {
  PlanResult result = estimated();
  result.isCutShort = why == outOfTime;
  result.plan.warnings.push_back(
      {"not_proved", fmt::format("This plan is an estimate, and has no programs: {}.", why), {}});
  return result;
}

PlanResult Search::withFlatPrograms() const {
  PlanResult result = estimated();
  if (result.flat) addFlatPrograms(problem_, shared_.mesh.get(), *result.flat, result.plan);
  if (std::ranges::none_of(result.plan.setups, [](const MeasuredSetup& setup) { return setup.program.has_value(); }))
    result.plan.warnings.push_back(
        {"not_proved",
         "This plan is an estimate, and has no programs: cutting and bending sheet have no tool moves.",
         {}});
  else
    result.plan.warnings.push_back({"not_proved",
                                    "This plan is an estimate. Its programs for the flat blank have not been "
                                    "simulated: run them in the air first.",
                                    {}});
  return result;
}

std::optional<WorkedCandidate> Search::proofOf(const WorkedCandidate& estimate, Deadline deadline) {
  const std::string identity = identityOf(problem_.part, estimate.plan);
  if (const auto known = shared_.proofs.find(identity); known != shared_.proofs.end()) {
    WorkedCandidate proof{estimate.planner, estimate.constraints, known->second.plan, known->second.evaluation};
    proof.plan.blank.sharedBy = estimate.plan.blank.sharedBy;
    proof.costed = costed(problem_, proof.plan, proof.evaluation);
    proof.rank = rankOf(problem_, proof.costed);
    return proof;
  }
  const auto now = std::chrono::steady_clock::now();
  wasHurried_ |= now > deadline;
  if (now > deadline) return std::nullopt;
  const Deadline lastCall = now + (deadline - now) / 2;
  ProofCache cache(problem_, shared_.mesh.get());
  Constraints constraints = estimate.constraints;
  for (const Setup& setup : estimate.plan.setups)
    if (setup.lacksGrip || estimate.rank.unmadeFaces > 0) constraints.keptUnheld.push_back(setup.direction);
  auto proof = refine(estimate.planner, constraints,
                      {[&](const Plan& plan) { return prove(plan, cache, deadline); },
                       [&] { return cache.operationsRun(); }, lastCall});
  // Its faces may be unmade only for want of time.
  const bool isHurried = !proof || (proof->wasHurried && !proof->rank.isSound());
  wasHurried_ |= isHurried;
  if (isHurried && estimate.rank.isSound()) return std::nullopt;
  if (proof) shared_.proofs[identity] = {proof->plan, proof->evaluation};
  return proof;
}

PlanResult Search::proved(Deadline deadline) {
  wasHurried_ = false;
  const WorkedCandidate& first = *ranked_.front();
  if (first.plan.tooLarge) return notProved("no machine takes the part");
  if (first.plan.setups.empty()) return notProved("no operation can bring the stock nearer to the part");
  if (first.plan.route == Route::sheet) return withFlatPrograms();
  WorkedCandidates proofs;
  std::vector<const WorkedCandidate*> tried;
  for (const WorkedCandidate* next = &first; next; next = runnerUpOf(ranked_, tried, proofs.front())) {
    spdlog::debug("proving {} with the {}, in {} setups", nameOf(next->plan.route),
                  next->planner.candidate().mill->name, next->plan.setups.size());
    tried.push_back(next);
    auto proof = proofOf(*next, deadline);
    if (!proof) break;
    proofs.push_back(std::move(*proof));
    std::ranges::stable_sort(proofs, {}, &WorkedCandidate::rank);
  }
  if (proofs.empty()) return notProved(outOfTime);
  if (proofs[0].costed.setups.empty())
    return notProved("the simulation finds no sound way to hold the blank for its first setup");
  PlanResult result = resultOf(problem_, proofs[0], estimates_, proofs);
  result.isCutShort = wasHurried_;
  return result;
}

}  // namespace capp
