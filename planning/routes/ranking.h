// Which of two plans for a part is the better.
#pragma once

#include <ranges>
#include <tuple>

#include "planning/job.h"
#include "planning/plan.h"

namespace capp {

inline bool lacksAGrip(const Plan& plan) {
  return contains(plan.warnings | std::views::transform(&Warning::code), "no_grip");
}

inline bool leavesStock(const Job& job, const Plan& plan) {
  return plan.verification.leftover > mostLeftoverShare * job.part.volume;
}

/// Those on a mill without rotary axes.
inline ptrdiff_t plainSetupsOf(const Shop& shop, const Plan& plan) {
  return std::ranges::count_if(plan.setups, [&](const Setup& setup) {
    const Machine& machine = *shop.machine(setup.machine);
    return machine.kind == Machine::Kind::mill && !machine.indexes();
  });
}

/// Lower is better. A plan that cannot be run comes after one that only leaves faces or stock.
inline auto rankOf(const Job& job, const Plan& plan, double priceFactor = 1) {
  const Verification& verdict = plan.verification;
  return std::tuple(verdict.crashes, verdict.unmade.size(), leavesStock(job, plan), lacksAGrip(plan),
                    priceFactor * plan.perPart(job.request.quantity));
}

}  // namespace capp
