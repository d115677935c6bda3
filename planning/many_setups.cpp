#include "planning/many_setups.h"

#include <fmt/core.h>

#include <set>

#include "planning/proof/proof.h"
#include "planning/routes/mill_layout.h"
#include "planning/routes/ranking.h"

namespace capp {
namespace {

constexpr ptrdiff_t manySetups = 6;
constexpr double worthOfFewSetups = 1.1;  ///< each clamping adds an error of position that no price shows

struct Rival {
  Job job;
  Plan plan;
};

bool isProved(const Plan& plan) { return plan.verification.method == Verification::Method::moves; }

bool isSound(const Plan& plan) { return plan.verification.complete() && !lacksAGrip(plan); }

/// A fifth axis is tried where four are not enough.
std::optional<Rival> onRotaryAxes(const Job& job, const std::function<std::optional<Plan>(const Job&)>& estimateRoute) {
  std::set<double> axisCounts;
  for (const Machine* mill : millsFor(job))
    if (mill->indexes()) axisCounts.insert(mill->axes);
  std::optional<Rival> best;
  for (const double axes : axisCounts) {
    Job rotary = job;
    rotary.leastAxes = axes;
    std::optional<Plan> plan = estimateRoute(rotary);
    if (!plan || plan->tooLarge || plainSetupsOf(job.shop, *plan) > 0) continue;
    if (!best || rankOf(job, *plan) < rankOf(job, best->plan)) best.emplace(Rival{rotary, std::move(*plan)});
    if (isSound(best->plan)) break;
  }
  return best;
}

std::string describeRival(const Job& job, const Plan& rival) {
  const auto onMill = std::find_if(rival.setups.rbegin(), rival.setups.rend(),
                                   [&](const Setup& setup) { return job.shop.machine(setup.machine)->indexes(); });
  if (onMill == rival.setups.rend()) return "No grip was found for it on a mill with rotary axes.";
  std::string_view drawback;
  if (lacksAGrip(rival)) drawback = ", but nothing holds one of the setups";
  if (!rival.verification.complete()) drawback = ", but it is incomplete";
  return fmt::format("On the {} it takes {} setups and is {} at {:.2f} {} a part{}.",
                     job.shop.machine(onMill->machine)->name, rival.setups.size(),
                     isProved(rival) ? "proved" : "estimated", rival.perPart(job.request.quantity), job.shop.currency,
                     drawback);
}

}  // namespace

Plan withFewSetups(const Job& job, Plan plan, const std::function<std::optional<Plan>(const Job&)>& estimateRoute) {
  const ptrdiff_t count = plainSetupsOf(job.shop, plan);
  if (count < manySetups) return plan;
  std::optional<Rival> rival = onRotaryAxes(job, estimateRoute);
  const auto rivalWins = [&] { return rival && rankOf(job, rival->plan, 1 / worthOfFewSetups) < rankOf(job, plan); };
  if (isProved(plan) && rivalWins()) rival->plan = proved(rival->job, rival->plan);
  if (rivalWins()) return std::move(rival->plan);
  const std::string why =
      rival ? describeRival(job, rival->plan) : "No mill of the shop with rotary axes takes the part.";
  plan.warnings.push_back(
      {"many_setups", fmt::format("The part is clamped {} times on a 3-axis mill. {}", count, why), {}});
  return plan;
}

}  // namespace capp
