#include "planning/planning.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "planning/drawing/capability.h"
#include "planning/drawing/sizes.h"
#include "planning/drawing/threads.h"
#include "planning/many_setups.h"
#include "planning/proof/proof.h"
#include "planning/routes/farming.h"
#include "planning/routes/ranking.h"
#include "planning/routes/routes.h"
#include "planning/services/grinding.h"
#include "planning/workholding/wall_support.h"
#include "recognition/brep/face_shift.h"

namespace capp {
namespace {

constexpr int largestBatch = 1'000'000;

/// Where two plans cost the same for each part: fixed / quantity + variable.
std::optional<int> breakEven(const Plan& a, const Plan& b) {
  const auto variable = [](const Plan& plan) { return 2 * plan.perPart(2) - plan.perPart(1); };
  const double quantity = ((a.perPart(1) - variable(a)) - (b.perPart(1) - variable(b))) / (variable(b) - variable(a));
  return quantity > 1 && quantity < largestBatch ? std::optional(static_cast<int>(std::ceil(quantity))) : std::nullopt;
}

/// Why a cheaper plan that makes the same faces ranks behind the chosen one.
std::string drawbackOf(const Job& job, const Plan& plan, const Plan& chosen) {
  if (leavesStock(job, plan) && !leavesStock(job, chosen)) return "it leaves stock that no tool removes";
  if (lacksAGrip(plan) && !lacksAGrip(chosen)) return "no vice, soft jaw or plate holds one of its setups";
  return {};
}

Alternative compared(const Job& job, Route route, const Attempt& attempt, const Plan& chosen) {
  const int quantity = job.request.quantity;
  if (!attempt.plan) return {route, attempt.rejected};
  const Plan& plan = *attempt.plan;
  Alternative alternative{route, {}, plan.perPart(quantity), plan.minutes(), plan.boughtKg};
  if (&plan == &chosen) return alternative;
  std::ranges::copy_if(plan.verification.unmade, std::back_inserter(alternative.missed),
                       [&](FaceId face) { return !contains(chosen.verification.unmade, face); });
  const size_t lost = alternative.missed.size();
  if (lost > 0)
    alternative.rejected = fmt::format("it leaves {} faces unmade that the {} route makes", lost, nameOf(chosen.route));
  else if (!plan.verification.faults.empty())
    alternative.rejected = plan.verification.faults[0];
  else if (plan.perPart(quantity) < chosen.perPart(quantity))
    alternative.rejected = drawbackOf(job, plan, chosen);
  if (alternative.rejected.empty())
    alternative.breakEven = breakEven(plan, chosen);
  else
    alternative.wouldCost = std::exchange(alternative.perPart, std::nullopt);
  return alternative;
}

Attempt attemptAt(Route route, RouteContext& context, const Plan* toBeat) {
  return withServices(context, [&](RouteContext& own) {
    if (route == Route::turning) return planTurning(own);
    if (route == Route::milling) return planMilling(own, toBeat && toBeat->verification.complete() ? toBeat : nullptr);
    return planHybrid(own, toBeat, own.job.request.route.has_value());
  });
}

Plan weighedAgainstRotaries(RouteContext& context, Plan plan) {
  const auto estimateRoute = [&, route = plan.route](const Job& rotary) {
    RouteContext own(rotary, context);
    return attemptAt(route, own, nullptr).plan;
  };
  return withFewSetups(context.job, std::move(plan), estimateRoute);
}

/// Proves the cheapest estimate. Where its moves fall short of the next one's promise, that is proved too.
const Plan* prove(RouteContext& context, std::map<Route, Attempt>& attempts) {
  constexpr double worthTrying = 1.15;
  const Job& job = context.job;
  std::vector<Plan*> plans;
  for (auto& [route, attempt] : attempts)
    if (attempt.plan) plans.push_back(&*attempt.plan);
  std::ranges::stable_sort(plans, {}, [&](const Plan* plan) { return rankOf(job, *plan); });
  Plan& first = *plans[0];
  if (first.tooLarge) {
    first.warnings.push_back(
        {"not_proved", "This plan is an estimate, and has no programs: no machine takes the part.", {}});
    return &first;
  }
  if (first.route == Route::sheet) {
    first.warnings.push_back(
        {"not_proved", "This plan is an estimate, and has no programs: sheet work has no tool moves.", {}});
    return &first;
  }
  std::erase_if(plans, [](const Plan* plan) { return plan->route == Route::sheet; });
  first = weighedAgainstRotaries(context, proved(job, first));
  if (plans.size() == 1 || !plans[1]->verification.complete()) return &first;
  Plan& second = *plans[1];
  const int quantity = job.request.quantity;
  if (first.verification.complete() && first.perPart(quantity) < worthTrying * second.perPart(quantity)) return &first;
  second = weighedAgainstRotaries(context, proved(job, second));
  return second.verification.complete() &&
                 (!first.verification.complete() || second.perPart(quantity) < first.perPart(quantity))
             ? &second
             : &first;
}

PlanResult planAimed(const Part& part, const FeatureModel& model, const Shop& shop, const PlanRequest& request,
                     const Requirements& needs) {
  const Access access(part, model, shop);
  const ToolCrib crib(shop);
  const ThinWalls thinWalls = thinWallsOf(access);
  const Job job{part, model, request, needs, access, shop, shop.material(request.material), crib, thinWalls};
  RouteContext context(job);
  std::map<Route, Attempt> attempts;
  const Plan* best = nullptr;
  for (const Route route : {Route::turning, Route::milling, Route::hybrid}) {
    if (request.route && route != *request.route) continue;
    Attempt& attempt = attempts[route] = attemptAt(route, context, best);
    if (attempt.plan) attempt.plan = weighedAgainstRotaries(context, std::move(*attempt.plan));
    spdlog::debug("{} route worked out", nameOf(route));
    if (attempt.plan && (!best || rankOf(job, *attempt.plan) < rankOf(job, *best))) best = &*attempt.plan;
  }
  if (auto sheet = !request.route || request.route == Route::sheet ? planSheet(context, request.route.has_value())
                                                                   : std::nullopt) {
    const Attempt& attempt = attempts[Route::sheet] = std::move(*sheet);
    if (attempt.plan && (!best || rankOf(job, *attempt.plan) < rankOf(job, *best))) best = &*attempt.plan;
  }
  if (!best)
    throw InputError("no_route", fmt::format("there is no {} plan: {}", nameOf(attempts.begin()->first),
                                             attempts.begin()->second.rejected));
  if (request.proves) best = prove(context, attempts);
  for (auto& entry : attempts)
    if (entry.second.plan) addGrinding(job, *entry.second.plan);
  PlanResult result{*best, {}};
  nameSupports(job, result.plan);
  append(result.plan.warnings, needs.warnings);
  addThreadWarnings(needs, model, result.plan);
  warnIfBeyondShop(job, result.plan);
  for (const auto& [route, attempt] : attempts) result.alternatives.push_back(compared(job, route, attempt, *best));
  return result;
}

}  // namespace

PlanResult planPart(const Part& part, const FeatureModel& model, const Shop& shop, const PlanRequest& request) {
  const Requirements needs = requirementsOf(part, model, shop, request);
  if (std::ranges::all_of(needs.shift, [](double shift) { return shift == 0; }))
    return planAimed(part, model, shop, request, needs);
  const Part aimed = shifted(part, needs.shift);
  return planAimed(aimed, shiftedModel(model, part, aimed), shop, request, needs);
}

}  // namespace capp
