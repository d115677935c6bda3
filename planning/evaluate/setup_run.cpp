#include "planning/evaluate/setup_run.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "planning/evaluate/causes.h"
#include "planning/nc/header.h"
#include "planning/nc/timing.h"
#include "planning/shop/chuck_speed.h"
#include "planning/toolpaths/allowance.h"
#include "planning/toolpaths/unfinished_mesh.h"
#include "planning/workholding/live_index.h"

namespace capp {
namespace {

using Role = FixturePart::Role;
constexpr double fixtureGap = 0.3;
constexpr double sameFeedShare = 1.01;  ///< a feed for each turn is rounded up

/// With the gap that tools keep from it. A seat has none: walls are cut down to it.
Prism guarded(const FixturePart& part) {
  if (part.role == Role::seat) return part.solid;
  Prism solid = part.solid;
  const std::vector<Outline2> loops = Region::of({solid.outline}).grown(fixtureGap, fixtureGap / 4).loops();
  if (!loops.empty()) solid.outline = loops[0];
  solid.height += part.role == Role::parallel ? 0 : fixtureGap;
  return solid;
}

/// A lathe's is on the finished end, a rotary table's on its pivot, and any other on the top of the part.
Frame movesFrameOf(const Part& part, const Machine& machine, const Setup& holding) {
  if (isChuck(holding.workholding)) {
    const Frame& chuck = holding.fixture.front().solid.frame;
    return {chuck.axes, chuck.world({0, 0, boxIn(part, chuck).along[2].high})};
  }
  Frame frame = baseOf(holding.fixture).frame;
  if (machine.tilts() || holding.rotaryAxis) {
    if (holding.rotaryAxis) frame = Frame::around(frame.axes[2], *holding.rotaryAxis);
    return {frame.axes, pivotOf(holding.fixture, machine.pivotHeight)};
  }
  if (!sameDirection(holding.direction, frame.axes[2])) frame = uprightFrame(part, holding.direction);
  const Box box = boxIn(part, frame);
  return {frame.axes, frame.world(lifted(flat(box.middle()), box.along[2].high))};
}

NcProgram programOnPivot(const Machine& machine, const Frame& pivot, const WorkZero& touched) {
  const Vec3 offset = pivot.local(touched.origin);
  const auto length = [&](double value) { return lengthIn(machine.unit, value); };
  return {.dialect = machine.dialect,
          .zero = pivot,
          .zeroedAt = fmt::format(
              "{}. With the table level, move the fixture until this point reads X{} Y{} Z{}: {}",
              machine.tilts() ? "where the rotary axes cross" : "on the A axis, over the middle of its table",
              length(offset.x), length(offset.y), length(offset.z), touched.place)};
}

NcProgram programAt(const Machine& machine, const Frame& axes, const WorkZero& zero) {
  return {.dialect = machine.dialect, .zero = {axes.axes, zero.origin}, .zeroedAt = zero.place};
}

double fedPathOf(const Strokes& strokes) {
  double path = 0;
  for (const Stroke& stroke : strokes) path += stroke.cuts() ? stroke.length() : 0;
  return path;
}

bool didSomething(const Task& task, const Outcome& outcome) {
  using Kind = OperationKind;
  const Operation& operation = task.operation;
  if (operation.isRoughing() && std::holds_alternative<MillPath>(operation.strategy->shape))
    return outcome.volume > leastRoughedBy(operation.tool, fedPathOf(outcome.strokes));
  if (std::ranges::any_of(outcome.touched, [](const auto& entry) { return entry.second.fresh > 0; })) return true;
  if (!operation.isRoughing() && !task.only.empty()) return false;
  // These take too little, or take it from the model, for the simulation to see.
  const bool isLight = operation.tool.pitch > 0 || contains(std::array{Kind::springPass, Kind::spotDrill,
                                                                       Kind::threadChamfer, Kind::ream, Kind::bore},
                                                            operation.kind);
  return isLight || outcome.mayHaveCut;
}

/// Cells are counted at random, so a narrow hole can seem to hold more than its drill sweeps.
double plausibleVolume(const MeasuredOperation& operation, double counted) {
  return operation.process == Process::drilling
             ? std::min(counted, pi / 4 * squared(operation.tool.diameter) * operation.path)
             : counted;
}

}  // namespace

SetupRun::SetupRun(ProofState& state, const Machine& machine, const Setup& holding, std::optional<Prism> heldStock,
                   const LoadedWork& work, size_t operationsBefore)
    : state_(state),
      problem_(state.problem),
      machine_(machine),
      heldStock_(std::move(heldStock)),
      blank_(work.blank),
      operationsBefore_(operationsBefore),
      setup_{holding},
      frame_(movesFrameOf(problem_.part, machine, holding)),
      touchedZero_(touchedZeroOf(holding, frame_, work)),
      program_(needsPivot() ? programOnPivot(machine, frame_, touchedZero_) : programAt(machine, frame_, touchedZero_)),
      post_(clamping().control()) {
  if (turnsWork())
    setup_.mostRpm =
        std::min({setup_.mostRpm, machine.maxRpm, safeSpeedOf(problem_.shop, {chuckDiameterOf(setup_.fixture)})});

  setupFaults_ = state.simulation.clamp(clamping());
  for (const Fault& fault : setupFaults_)
    spdlog::debug("a setup in {} {}", nameOf(holding.workholding), describe(fault));
}

Clamping SetupRun::clamping() const {
  return {&machine_,   program_.zero,    setup_.fixture, adheres(setup_.workholding),
          turnsWork(), setup_.tailstock, setup_.mostRpm};
}

Section SetupRun::fromWorkZero(const Section& section) const {
  return section.shifted(inPlane(section.rotary.turned(program_.zero), section.plane).local(frame_.origin));
}

/// A setup that never indexed needs no pivot: its moves are written again from a zero that can be touched.
void SetupRun::moveZeroOffPivot() {
  program_ = programAt(machine_, frame_, touchedZero_);
  Post post(clamping().control());
  for (const Section& section : sections_) program_.text += post.section(fromWorkZero(section));
  program_.text += post.closing();
  for (Done& done : done_) done.operation.frame = program_.zero;
}

Section SetupRun::attitudeFor(const Operation& operation) const {
  if (setup_.rotaryAxis) return {.speed = operation.spindle, .rotary = Rotary::facingByA(frame_, operation.direction)};
  if (!turnsWork()) return {.speed = operation.spindle, .rotary = Rotary::facing(frame_, operation.direction)};
  return {.speed = operation.spindle,
          .rotary = indexFor(operation, machine_, frame_),
          .plane = parallel(operation.direction, frame_.axes[2]) ? Plane::xy : Plane::yz,
          .live = true};
}

std::vector<Facet> SetupRun::fixtureIn(const Frame& frame) const {
  std::vector<Prism> solids = blank_.windowSolids();
  std::ranges::transform(setup_.fixture, std::back_inserter(solids), guarded);
  return facetsOf(solids, frame);
}

SetupRun::Facing& SetupRun::facing(const Section& attitude, double ceiling) {
  auto& known = facings_[{attitude.rotary.aDegrees, attitude.rotary.cDegrees, attitude.plane, ceiling}];
  if (known) return *known;
  known = std::make_shared<Facing>();
  Facing& found = *known;
  found.frame = frameOf(attitude);
  if (ceiling < infinity) found.unfinished = meshUpTo(state_.mesh, found.frame.axes[2], ceiling);

  found.facets = facetsOf(found.unfinished ? *found.unfinished : state_.mesh, found.frame);
  append(found.facets, fixtureIn(found.frame));
  found.obstacles = std::make_unique<Obstacles>(found.facets);
  std::vector<Prism> jaws;
  std::ranges::transform(setup_.fixture, std::back_inserter(jaws), guarded);
  found.jaws = std::make_unique<Obstacles>(facetsOf(jaws, found.frame));
  if (heldStock_ && !sameDirection(found.frame.axes[2], setup_.direction))
    found.heldStock = std::make_unique<Obstacles>(facetsOf(std::vector{*heldStock_}, found.frame));
  return found;
}

std::vector<Finding> SetupRun::run(const Task& task, const FaceList& formed) {
  const Operation& operation = task.operation;
  if (const auto* turning = operation.as<TurnPath>()) return turn(task, *turning);
  if (const auto* deposition = operation.as<DepositPath>()) return deposit(task, *deposition);
  if (const auto* cavity = operation.as<ExcavationPath>()) return excavate(task, *cavity);
  if (operation.process == Process::other) {
    done_.push_back({withoutMoves(operation, 0)});
    return {};
  }
  if (isOnAxis(operation)) return drillOnAxis(task);
  return canFace(machine_, setup_, operation.direction) ? mill(task, formed) : std::vector{cannotRun(operation)};
}

SetupRun::Trial SetupRun::tryOut(const Task& task, Section section) {
  MeasuredOperation operation{task.operation};
  if (section.moves.empty()) return {};
  ToolNumbers numbers = state_.work.toolNumbers;
  section.tool = numbers.assign(machine_, operation.tool);
  section.number = OperationNumber(lastNumber() + 1);
  section.title = operation.kind == OperationKind::threadChamfer ? "thread chamfer" : nameOf(operation.kind);
  section.toolName = operation.tool.name;
  section.tailstock = operation.tailstock;
  section.reversed = operation.tool.cutsInReverse();
  ToolTable tools = tools_;
  tools[section.tool] = operation.tool;
  Post post = post_;
  const std::string text = post.section(fromWorkZero(section));
  spdlog::debug("{} with {}: {} moves", section.title, section.toolName, section.moves.size());
  Outcome outcome = state_.simulation.run(text, tools, {{section.number, intentOf(problem_.shop, operation)}});
  // These may cut what holds the work together, which is better found now than when the setup ends.
  const bool mayFreeAPiece = operation.isRestWork || (operation.tool.type == ToolType::faceMill && !heldStock_);
  if (mayFreeAPiece && outcome.faults.empty() && outcome.volume > 0) append(outcome.faults, state_.simulation.review());
  const std::vector<Fault>& faults = outcome.faults;
  for (const Fault& fault : faults)
    spdlog::debug("refuted: {} with {} {} ({} points)", section.title, section.toolName, describe(fault),
                  fault.points.size());
  if (!faults.empty() || !didSomething(task, outcome)) {
    state_.simulation.undo();
    return {false, faults};
  }
  post_ = post;
  tools_ = tools;
  state_.work.toolNumbers = std::move(numbers);
  program_.text += text;

  const Timing timing = timeOf(outcome.strokes, lastStroke_ ? &*lastStroke_ : nullptr, machine_, problem_.shop);
  operation.toolNumber = section.tool;
  operation.frame = section.rotary.turned(program_.zero);
  operation.path = 0;
  for (const Stroke& stroke : outcome.strokes)
    if (stroke.cuts() && stroke.feed.value <= operation.feed.value * sameFeedShare + 1)
      operation.path += stroke.length();
  if (operation.process == Process::deposition) operation.path = operation.feed.value * timing.atFeed.value;
  if (operation.process == Process::turning) {
    operation.path = timing.feedPath;
    operation.feed = FeedRate(timing.feedPath / timing.atFeed.value);
    operation.spindle = meanSpeedOf(outcome.strokes);
  }
  operation.volume = plausibleVolume(operation, outcome.volume);
  operation.minutes = timing.total() * timeFactorOf(problem_.shop, operation);

  lastStroke_ = outcome.strokes.back();
  done_.push_back({operation, outcome.touched});
  if (needsPivot()) sections_.push_back(std::move(section));
  return {true, {}};
}

std::vector<Finding> SetupRun::findingsOf(const std::vector<Fault>& faults, const Operation& latest) const {
  for (const Fault& fault : faults) {
    if (fault.kind != Fault::Kind::loosePiece || !fault.operation.valid()) continue;
    const size_t at = fault.operation.index() - 1 - operationsBefore_;
    if (at < done_.size()) return causesOf({fault}, done_[at].operation);
  }
  return causesOf(faults, latest);
}

std::unique_ptr<SetupRun> SetupRun::paused() const {
  auto copy = std::make_unique<SetupRun>(*this);
  copy->facings_.clear();
  return copy;
}

std::vector<Fault> SetupRun::close() {
  const std::string closing = post_.closing();
  const Outcome outcome = state_.simulation.run(closing, tools_);
  append(setupFaults_, outcome.faults);
  program_.text += closing;
  setup_.ending = timeOf(outcome.strokes, lastStroke_ ? &*lastStroke_ : nullptr, machine_, problem_.shop).total();
  if (needsPivot() && std::ranges::all_of(sections_, [](const Section& section) { return section.rotary == Rotary(); }))
    moveZeroOffPivot();
  setup_.program = program_;
  std::vector<Fault> faults = state_.simulation.review();
  append(faults, setupFaults_);
  return faults;
}

}  // namespace capp
