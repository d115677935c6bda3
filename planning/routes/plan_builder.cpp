#include "planning/routes/plan_builder.h"

#include "planning/cost.h"
#include "planning/estimate/times.h"
#include "planning/operations/sequence.h"
#include "planning/warnings.h"

namespace capp {

PlanBuilder::PlanBuilder(const Job& job, Route route, const Blank& blank) : job_(job), plan_{.route = route} {
  changeBlank(blank);
}

void PlanBuilder::changeBlank(const Blank& blank) {
  plan_.blank = blank;
  estimator_ = std::make_unique<Estimator>(job_.access, blank, plan_.route == Route::hybrid);
}

void PlanBuilder::beginSetup(const Machine& machine, Setup holding) {
  machine_ = &machine;
  holding.machine = machine.key;
  holding.minutes = machine.load;
  plan_.setups.push_back(std::move(holding));
  plan_.setups.back().preparation = preparationOf(job_.shop, plan_.setups, plan_.setups.size() - 1);
}

std::vector<Step> PlanBuilder::stepsFor(const std::vector<Pass>& passes, const Spindle& spindle) {
  std::vector<Step> steps;
  const Workpiece& workpiece = estimator_->workpiece();
  for (const Pass& pass : passes) {
    const View& view = job_.access.view(pass.view);
    Box stock;
    for (unsigned corner = 0; corner < 8; corner++)
      stock.add(view.frame.local(workpiece.frame.world(workpiece.bounds.corner(corner))));
    if (pass.facesOff) {
      for (size_t axis = 0; axis < 2 && plan_.route == Route::hybrid; axis++)
        stock.along[axis] = view.box.along[axis].widened(job_.shop.stock.sideAllowance);
      stock.along[2].high = std::max(view.box.along[2].high, workpiece.excessExtent(view.direction()).high);
    }
    std::ranges::move(stepsOf(job_, pass, stock, spindle), std::back_inserter(steps));
  }
  return steps;
}

void PlanBuilder::run(std::vector<Step> steps) {
  for (Step& step : sequenced(std::move(steps))) {
    Operation& operation = step.operation;
    const Sweep sweep = estimator_->preview(operation);
    operation.setup = plan_.setups.size() - 1;
    operation.minutes = step.idle;
    plan_.candidates.push_back(operation);
    if (sweep.volume < step.leastVolume) continue;
    const Operation* last = plan_.operations.empty() || plan_.operations.back().setup != operation.setup
                                ? nullptr
                                : &plan_.operations.back();
    if (operation.labour()) operation.effort = effortOf(step, sweep, estimator_->workpiece(), last);
    operation.volume = estimator_->run(operation, sweep);
    if (operation.process != Process::other) {
      estimateTime(step);
      if (!last || last->tool != operation.tool) operation.minutes += seconds(machine_->toolChangeSeconds);
      if (last && !sameDirection(last->direction, operation.direction))
        operation.minutes += seconds(job_.shop.cutting.indexSeconds);
      operation.minutes = operation.minutes * timeFactorOf(job_.shop, operation);
    }
    plan_.setups.back().minutes += operation.minutes;
    plan_.operations.push_back(std::move(operation));
  }
}

FaceList PlanBuilder::finishedFaces(const std::vector<Pass>& later) const {
  PerFace<bool> finished(job_.part.faces.size());
  for (const Operation& operation : plan_.operations)
    for (const FaceId face : operation.faces) finished[face] = true;
  for (const Pass& pass : later)
    for (const Method& method : pass.methods) finished[method.face] = false;
  FaceList faces;
  for (const FaceId face : job_.part.faces.ids())
    if (finished[face]) faces.push_back(face);
  return faces;
}

Plan PlanBuilder::finish() {
  plan_.verification = estimator_->verdict();
  plan_.history = estimator_->workpiece().packedHistory();
  addWarnings(job_, plan_);
  addCost(job_, plan_);
  return std::move(plan_);
}

}  // namespace capp
