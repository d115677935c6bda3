#include "planning/routes/plan_builder.h"

#include "planning/cost.h"
#include "planning/operations/sequence.h"
#include "planning/warnings.h"

namespace capp {

PlanBuilder::PlanBuilder(Job& job, Route route, const Blank& blank)
    : job_(job), plan_{.route = route, .blank = blank}, simulator_(job.access, blank, route == Route::hybrid) {}

void PlanBuilder::beginSetup(const Machine& machine, Setup holding) {
  machine_ = &machine;
  holding.machine = machine.key;
  // A part that is only turned over on the same machine finds its offsets and tools half set.
  const bool stays = !plan_.setups.empty() && plan_.setups.back().machine == machine.key;
  holding.preparation = machine.setup * (stays ? job_.shop.handling.laterSetupShare : 1);
  holding.minutes = machine.load;
  plan_.setups.push_back(std::move(holding));
}

std::vector<Step> PlanBuilder::stepsFor(const std::vector<Pass>& passes, const Spindle& spindle) {
  std::vector<Step> steps;
  const Workpiece& workpiece = simulator_.workpiece();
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
    const Sweep sweep = simulator_.preview(operation);
    if (sweep.volume < step.leastVolume) continue;
    operation.setup = plan_.setups.size() - 1;
    operation.volume = simulator_.run(operation, sweep);
    operation.path = std::max(operation.path, operation.volume / step.section);
    operation.minutes = step.idle;
    if (operation.process != Process::other) {
      const Operation* last = plan_.operations.empty() || plan_.operations.back().setup != operation.setup
                                  ? nullptr
                                  : &plan_.operations.back();
      operation.minutes += timeFor(operation.path, operation.feed);
      if (!last || last->tool != operation.tool) operation.minutes += seconds(machine_->toolChangeSeconds);
      if (last && !sameDirection(last->direction, operation.direction))
        operation.minutes += seconds(job_.shop.cutting.indexSeconds);
      // A shop that beats the estimate does so at a higher feed.
      const double factor =
          job_.shop.calibration.at(std::string(calibrationGroup(nameOf(operation.process), operation.kind)));
      operation.minutes = operation.minutes * factor;
      if (factor < 1) operation.feed = operation.feed * (1 / factor);
    }
    simulator_.checkLoad(operation, operation.volume);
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
  // A sliver too thin to have a sample point is formed along with its neighbour.
  for (const FaceId face : job_.part.faces.ids()) {
    if (!job_.access.samples(face).empty()) continue;
    const auto formsNeighbour = [&](const Operation& operation) {
      return std::ranges::find_first_of(operation.faces, job_.part.faces[face].neighbours) != operation.faces.end();
    };
    if (const auto last = std::find_if(plan_.operations.rbegin(), plan_.operations.rend(), formsNeighbour);
        last != plan_.operations.rend())
      addOnce(last->faces, face);
  }
  plan_.verification = simulator_.verdict();
  plan_.history = simulator_.workpiece().packedHistory();
  addWarnings(job_, plan_);
  addCost(job_, plan_);
  return std::move(plan_);
}

}  // namespace capp
