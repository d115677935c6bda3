// Which of two plans for a part is the better.
#pragma once

#include <tuple>

#include "planning/job.h"
#include "planning/plan.h"

namespace capp {

/// Lower is better. A plan that cannot be run comes after one that only leaves faces or stock.
inline auto rankOf(const Job& job, const Plan& plan) {
  const Verification& verdict = plan.verification;
  const bool leavesStock = verdict.leftover > mostLeftoverShare * job.part.volume;

  return std::tuple(verdict.crashes, verdict.unmade.size(), leavesStock, plan.perPart(job.request.quantity));
}

}  // namespace capp
