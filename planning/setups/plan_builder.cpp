#include "planning/setups/plan_builder.h"

#include <set>

#include "planning/operations/grinding.h"
#include "planning/operations/holes.h"
#include "planning/operations/sequence.h"
#include "planning/stock/solid.h"

namespace capp {

void assignKeys(const Problem& problem, Plan& plan) {
  std::set<OperationKey> taken;
  for (const Operation& operation : plan.operations) taken.insert(operation.key);
  for (Operation& operation : plan.operations) {
    if (!operation.key.empty()) continue;
    FaceList faces = operation.near;
    if (faces.empty())
      for (const FeatureId feature : operation.features) append(faces, problem.model.features[feature].faces);
    sortUnique(faces);
    for (int repeat = 0; operation.key.empty() || !taken.insert(operation.key).second; repeat++)
      operation.key = keyOf(problem.part, operation.kind, faces, operation.direction, repeat);
  }
}

void chooseRotaryAxis(const Problem& problem, const Plan& plan, Setup& setup) {
  if (setup.rotaryAxis || !problem.shop.machine(setup.machine)->hasFourthAxis() ||
      !problem.part.followsFrame(setup.direction))
    return;
  const auto earlier = std::ranges::find_if(
      plan.setups, [&](const Setup& other) { return other.rotaryAxis && square(*other.rotaryAxis, setup.direction); });
  setup.rotaryAxis =
      earlier != plan.setups.end() ? earlier->rotaryAxis : uprightFrame(problem.part, setup.direction).axes[0];
}

PlanBuilder::PlanBuilder(const ProblemWithReach& problem, PlanTerms terms, Route route, const Blank& blank)
    : problem_(problem), terms_(std::move(terms)), plan_{.route = route, .blank = blank} {
  std::ranges::copy_if(split().farmedOut, std::back_inserter(unpiloted_),
                       [](const ServiceCut& cut) { return cut.pilot > 0; });
}

PlanBuilder::PlanBuilder(const ProblemWithReach& problem, PlanTerms terms, Plan begun)
    : problem_(problem), terms_(std::move(terms)), plan_(std::move(begun)) {
  while (!plan_.setups.empty() && problem.shop.service(plan_.setups.back().machine)) plan_.setups.pop_back();
  std::erase_if(plan_.operations, [&](const Operation& operation) { return operation.setup >= plan_.setups.size(); });
}

std::set<OperationKey> PlanBuilder::keys() const {
  std::set<OperationKey> all;
  for (const Operation& operation : plan_.operations) all.insert(operation.key);
  return all;
}

Setup PlanBuilder::heldSetupFor(const GripRequest& request, bool isRaw, FaceList finished) const {
  return heldSetup(problem_, constraints(), request,
                   {plan_.setups.size(), isRaw ? &plan_.blank : nullptr, std::move(finished)});
}

void PlanBuilder::beginSetup(const Machine& machine, Setup holding) {
  machine_ = &machine;
  holding.machine = machine.key;
  chooseRotaryAxis(problem_, plan_, holding);
  plan_.setups.push_back(std::move(holding));
}

Box PlanBuilder::stockSeenBy(const OrientationGroup& group) const {
  const View& view = problem_.reach.view(group.view);
  const auto process = std::ranges::find(problem_.shop.processes, plan_.deposition, &DepositionProcess::key);
  const bool isBuiltUp = process != problem_.shop.processes.end();
  Box stock = view.box.widened(isBuiltUp && !group.facesOff ? process->allowance + process->bead : 0);
  stock.add(plan_.blank.given ? plan_.blank.boxIn(view.frame)
                              : boxAround(plan_.blank.box, plan_.blank.frame, view.frame));
  return stock;
}

std::vector<Step> PlanBuilder::stepsFor(const std::vector<OrientationGroup>& groups, const Spindle& spindle) const {
  std::vector<Step> steps;
  for (const OrientationGroup& group : groups)
    std::ranges::move(stepsOf(problem_, group, stockSeenBy(group), spindle, constraints().cornerCutter),
                      std::back_inserter(steps));
  return steps;
}

void PlanBuilder::addPilots(std::vector<Step>& steps) {
  const auto goesAlong = [&](const ServiceCut& cut) {
    return std::ranges::any_of(steps, [&](const Step& step) {
      const Operation& operation = step.operation;
      const bool opensEnd = operation.kind == OperationKind::face || operation.process == Process::milling;
      return opensEnd && !operation.tailstock &&
             (cut.shape.through ? parallel(operation.direction, cut.shape.direction)
                                : sameDirection(operation.direction, cut.shape.direction));
    });
  };
  std::erase_if(unpiloted_, [&](ServiceCut cut) {
    if (!goesAlong(cut)) return false;
    if (cut.shape.through && dot(cut.shape.direction, plan_.setups.back().direction) < 0)
      cut.shape.direction = -cut.shape.direction;
    append(steps, pilotSteps(problem_, cut, mainSpindle(*machine_)));
    return true;
  });
}

void PlanBuilder::addStudThreads(std::vector<Step>& steps) const {
  for (const PlainThread& thread : problem_.needs.threads) {
    if (!thread.isCut || !thread.isOutside) continue;
    const FaceId face = thread.faces[0];
    const auto isThreading = [&](const Operation& operation) {
      return operation.kind == OperationKind::threadMill && contains(operation.near, face);
    };
    const auto forming = std::ranges::find_if(steps, [&](const Step& step) {
      const Operation& operation = step.operation;
      return operation.process == Process::milling && contains(operation.faces, face) &&
             parallel(operation.direction, problem_.part.faces[face].surface.axis);
    });
    if (forming != steps.end() && std::ranges::none_of(plan_.operations, isThreading))
      append(steps, studThreadSteps(problem_, thread, Vec3(forming->operation.direction), millingSpindle(*machine_)));
  }
}

FaceList PlanBuilder::finishedFaces(const std::vector<OrientationGroup>& later) const {
  PerFace<bool> finished(problem_.part.faces.size());
  for (const FaceId face : plan_.blank.faces) finished[face] = true;
  for (const FaceId face : problem_.part.faces.ids())
    if (problem_.given && (problem_.given->isBlended(face) || contains(problem_.given->sound, face)))
      finished[face] = true;
  for (const Operation& operation : plan_.operations)
    for (const FaceId face : operation.faces)
      finished[face] = finished[face] || !plan_.setups[operation.setup].lacksGrip;
  for (const OrientationGroup& group : later)
    for (const FinishingOption& option : group.options)
      if (!problem_.given || option.formed == problem_.reach.all(option.face)) finished[option.face] = false;
  FaceList faces;
  for (const FaceId face : problem_.part.faces.ids())
    if (finished[face]) faces.push_back(face);
  return faces;
}

void PlanBuilder::addService(const ServiceCuts& cuts, Operation operation) {
  const Service& service = *cuts[0].service;
  beginSetup(service.machine, setupFor(service, cuts[0].shape.direction));
  operation.setup = plan_.setups.size() - 1;
  plan_.operations.push_back(std::move(operation));
}

void PlanBuilder::runService(const ServiceCuts& cuts) {
  addService(cuts, operationFor(problem_, cuts, plan_.blank.solid()));
}

void PlanBuilder::run(std::vector<Step> steps) {
  addPilots(steps);
  addStudThreads(steps);
  for (Step& step : sequenced(std::move(steps))) {
    step.operation.setup = plan_.setups.size() - 1;
    plan_.operations.push_back(std::move(step.operation));
  }
}

Plan PlanBuilder::finish() {
  for (const ServiceCut& cut : std::exchange(unpiloted_, {})) {
    beginSetup(mill(), heldSetupFor({mill(), cut.shape.direction}, false, finishedFaces({})));
    run(pilotSteps(problem_, cut, mainSpindle(mill())));
  }
  for (const ServiceCuts& cuts : bySetup(split().farmedOut)) runService(cuts);
  for (const ServiceCuts& cuts : grindingOf(problem_)) addService(cuts, grindingOperation(problem_, cuts));
  assignKeys(problem_, plan_);
  return std::move(plan_);
}

}  // namespace capp
