#include "planning/evaluate/estimate.h"

#include <fmt/core.h>

#include "planning/evaluate/corner_stock.h"
#include "planning/evaluate/estimate_state.h"
#include "planning/evaluate/time_classes.h"
#include "planning/evaluate/times.h"
#include "planning/evaluate/wasted_time.h"
#include "planning/toolpaths/allowance.h"
#include "planning/workholding/headroom.h"

namespace capp {
namespace {

double leastVolumeOf(const Operation& operation) {
  if (const auto* milling = operation.as<MillPath>()) return milling->leastVolume;
  const auto* holes = operation.as<PlungePath>();
  return holes ? holes->leastVolume : 0;
}

bool isIdle(const Problem& problem, const Operation& operation, double swept) {
  return swept < leastVolumeOf(operation) && cornerStockOf(problem, operation) <= leastRoughedBy(operation.tool);
}

class Estimator {
 public:
  Estimator(const ProblemWithReach& problem, const Plan& plan, EstimateCache& cache)
      : problem_(problem),
        plan_(plan),
        cache_(cache),
        state_(std::make_shared<EstimateState>(problem, plan.blank, plan.route == Route::hybrid)) {}

  Evaluation run() {
    for (size_t at = 0; at < plan_.setups.size(); at++) runSetup(at);
    result_.verification = state_->verdict();
    result_.history = [state = state_] { return state->workpiece().dexels().packedHistory(); };
    if (!plan_.tooLarge) addFindings();
    return std::move(result_);
  }

 private:
  void runSetup(size_t at) {
    const size_t before = result_.operations.size();
    for (const Operation& operation : plan_.operationsOf(at)) {
      const Workpiece& workpiece = state_->workpiece();
      Sweep sweep = sweepOf(problem_, plan_, workpiece, operation, cache_.maps);
      if (isIdle(problem_, operation, sweep.volume)) continue;
      StockMet stock{.frame = workpiece.dexels().frame};
      if (timeClassOf(operation) && !operation.as<PlungePath>())
        stock.surface = workpiece.dexels().surfaceOf(sweep.removal.cuts);
      stock.volume = state_->run(operation, std::move(sweep));
      const MeasuredOperation* last = result_.operations.size() > before ? &result_.operations.back() : nullptr;
      result_.operations.push_back(timed(problem_, plan_.setups[at], operation, stock, last, cache_.deposits));
      result_.operations.back().setup = result_.setups.size();
    }
    if (result_.operations.size() > before) result_.setups.push_back({plan_.setups[at]});
  }

  bool isTooLong(const Operation& operation) const {
    const Setup& setup = plan_.setups[operation.setup];
    if (operation.process != Process::drilling || !sameDirection(operation.direction, setup.direction)) return false;
    return overallLength(operation.tool) > longestToolIn(problem_, setup, problem_.part.extent(setup.direction).high);
  }

  void addFindings() {
    std::vector<Finding>& findings = result_.findings;
    // Cutters are chosen to fit the travel, but a hole's drills are chosen before its setup is.
    const auto tooLong = std::ranges::find_if(plan_.operations, [&](const Operation& each) { return isTooLong(each); });
    if (tooLong != plan_.operations.end()) {
      result_.verification.crashes = true;
      result_.verification.faults.push_back(
          fmt::format("the {} needs more travel than the machine has", tooLong->tool.name));
      return findings.push_back({.kind = Finding::Kind::cannotRun, .setup = tooLong->setup, .operation = tooLong->key});
    }
    const Verification& verdict = result_.verification;
    for (size_t at = 0; at < plan_.setups.size(); at++)
      if (plan_.setups[at].lacksGrip) findings.push_back({.kind = Finding::Kind::hasNoGrip, .setup = at});
    MissedFaces missed = state_->missed(verdict.unmade);
    std::erase_if(missed, [&](const auto& entry) { return isLeftToAService(plan_, entry.first); });
    if (!missed.empty())
      findings.push_back(
          {.kind = Finding::Kind::missesPoints, .setup = plan_.setups.size(), .missed = std::move(missed)});
    if (auto corners = findingOfCorners(problem_.part, state_->corners(), verdict)) findings.push_back(*corners);
    if (auto wasted = findingOfWastedTime(result_)) findings.push_back(*wasted);
  }

  const ProblemWithReach& problem_;
  const Plan& plan_;
  EstimateCache& cache_;
  std::shared_ptr<EstimateState> state_;
  Evaluation result_;
};

}  // namespace

Evaluation estimate(const ProblemWithReach& problem, const Plan& plan, EstimateCache& cache) {
  return plan.has(OperationKind::bend) ? estimateBent(problem, plan) : Estimator(problem, plan, cache).run();
}

}  // namespace capp
