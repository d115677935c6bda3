#include "planning/proof/setup_run.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "planning/nc/timing.h"
#include "planning/operations/step.h"
#include "planning/routes/mill_layout.h"
#include "recognition/base/text.h"

namespace capp {
namespace {

using Role = FixturePart::Role;
constexpr int mostTries = 4;
constexpr double fixtureGap = 0.3;
constexpr double leastRoughedShare = 0.15;  ///< of a cube of the tool's diameter; less is left to the next tool
constexpr int firstProgramNumber = 1001;

/// With the gap that tools keep from it. A seat has none: walls are cut down to it.
Prism guarded(const FixturePart& part) {
  if (part.role == Role::seat) return part.solid;
  Prism solid = part.solid;
  const std::vector<Outline2> loops = Region::of({solid.outline}).grown(fixtureGap, fixtureGap / 4).loops();
  if (!loops.empty()) solid.outline = loops[0];
  solid.height += part.role == Role::parallel ? 0 : fixtureGap;
  return solid;
}

NcProgram programFor(const Job& job, const Machine& machine, const Vec3& direction, const Grip& grip) {
  const auto table = std::ranges::find(grip.fixture, Role::table, &FixturePart::role);
  const Prism& base = (table == grip.fixture.end() ? grip.fixture.back() : *table).solid;
  NcProgram program{.dialect = machine.dialect, .zero = base.frame};
  if (machine.tilts()) {
    program.zero.origin = base.frame.world(lifted(flat(base.bounds().middle()), base.height + machine.pivotHeight));
    const Box box = boxIn(job.part, program.zero);
    program.zeroedAt =
        fmt::format("where the rotary axes cross; the part's centre is at X{} Y{}, its underside at Z{}",
                    shortNumber(box.middle().x), shortNumber(box.middle().y), shortNumber(box.along[2].low));
    return program;
  }
  if (!sameDirection(direction, base.frame.axes[2])) program.zero = uprightFrame(job.part, direction);
  const Box box = boxIn(job.part, program.zero);
  program.zero.origin = program.zero.world(lifted(flat(box.middle()), box.along[2].high));
  program.zeroedAt = fmt::format("the top of the finished part, at the centre of its {} by {} mm in X and Y",
                                 shortNumber(box.size().x), shortNumber(box.size().y));
  return program;
}

Obstacles obstaclesOf(const FineMesh& mesh, const Frame& frame, const std::vector<Facet>& others) {
  std::vector<Facet> all = facetsOf(mesh, frame);
  append(all, others);
  return Obstacles(all);
}

bool didSomething(const Task& task, const Outcome& outcome) {
  const Operation& operation = task.operation;
  if (operation.isRoughing() && std::holds_alternative<MillPath>(operation.removal->shape))
    return outcome.volume > leastRoughedShare * std::pow(operation.tool.diameter, 3);
  if (operation.isRoughing() || task.only.empty()) return true;
  return std::ranges::any_of(outcome.touched, [](const auto& entry) { return entry.second.fresh > 0; });
}

/// The same operation on some of its plunges.
Operation withPlunges(Operation operation, const std::vector<size_t>& kept) {
  const auto& all = std::get<PlungePath>(operation.removal->shape);
  PlungePath some{.grazes = all.grazes};
  operation.faces.clear();
  operation.features.clear();
  for (const size_t at : kept) {
    some.plunges.push_back(all.plunges[at]);
    some.holes.push_back(all.holes[at]);
    append(operation.faces, all.holes[at].faces);
    addOnce(operation.features, all.holes[at].feature);
  }
  operation.removal = removalOf(std::move(some));
  return operation;
}

Operation withoutPlunges(const Operation& operation, const std::vector<size_t>& left) {
  std::vector<size_t> kept;
  for (size_t at = 0; at < std::get<PlungePath>(operation.removal->shape).plunges.size(); at++)
    if (!contains(left, at)) kept.push_back(at);
  return withPlunges(operation, kept);
}

}  // namespace

SetupRun::SetupRun(Bench& bench, const Machine& machine, const Vec3& direction, const Grip& grip,
                   std::optional<Prism> heldStock, size_t number, size_t operationsBefore)
    : bench_(bench),
      job_(bench.job),
      machine_(machine),
      heldStock_(std::move(heldStock)),
      operationsBefore_(operationsBefore),
      setup_{.machine = machine.key,
             .workholding = grip.workholding,
             .grips = grip.grips,
             .held = grip.held,
             .direction = direction,
             .fixture = grip.fixture,
             .minutes = machine.load},
      program_(programFor(job_, machine, direction, grip)),
      post_(machine.dialect, machine.tilts()),
      setupFaults_(bench.simulation.clamp({&machine, program_.zero, grip.fixture, adheres(grip.workholding)})) {
  for (const Fault& fault : setupFaults_)
    spdlog::debug("setup {} in {} {}", number + 1, nameOf(grip.workholding), describe(fault));
  write(post_.opening(
      firstProgramNumber + static_cast<int>(number),
      {"part " + job_.part.name, fmt::format("setup {}, {}, {}", number + 1, machine.name, nameOf(grip.workholding)),
       "simulated only - prove it out on the machine"}));
}

void SetupRun::write(const std::string& text) {
  const Outcome outcome = bench_.simulation.run(text, tools_);
  append(setupFaults_, outcome.faults);
  program_.text += text;
  setup_.minutes += timeOf(outcome.strokes, lastStroke_ ? &*lastStroke_ : nullptr, machine_, job_.shop).total();
}

SetupRun::Facing& SetupRun::facing(const Rotary& rotary) {
  Facing& found = facings_[{rotary.aDegrees, rotary.cDegrees}];
  if (found.obstacles) return found;
  found.frame = rotary.turned(program_.zero);
  std::vector<Prism> solids;
  std::ranges::transform(setup_.fixture, std::back_inserter(solids), guarded);
  found.facets = facetsOf(solids, found.frame);
  found.obstacles = std::make_unique<Obstacles>(obstaclesOf(bench_.mesh, found.frame, found.facets));
  return found;
}

std::optional<Vantage> SetupRun::vantageFrom(const Vec3& direction) {
  const Vec3& up = program_.zero.axes[2];
  if (machine_.tilts() ? dot(direction, up) <= lowestTilt : !sameDirection(direction, up)) return std::nullopt;
  const Facing& found = facing(Rotary::facing(program_.zero, direction));
  return Vantage{found.frame, found.obstacles.get()};
}

std::vector<Tool> SetupRun::tools() const {
  std::vector<Tool> loaded;
  for (const auto& entry : tools_) loaded.push_back(entry.second);
  return loaded;
}

void SetupRun::run(const Task& task, size_t taskNumber, const FaceList& formed) {
  if (!vantageFrom(task.operation.direction)) return;
  // The holes that a tool cannot reach go to the next longer one.
  for (Task next = task;;) {
    const std::vector<size_t> left = attempt(next, taskNumber, formed);
    const auto longer = left.empty() ? std::nullopt : job_.crib.longer(next.operation.tool);
    if (!longer) return;
    const Cutter cutter = job_.cutter(mainSpindle(machine_));
    const auto feedOf = [&](const Tool& tool) {
      return (tool.mills() ? cutter.finishMilling(tool) : cutter.drilling(tool)).feed.value;
    };
    next.operation = withPlunges(next.operation, left);
    if (longer->pitch == 0) next.operation.feed = next.operation.feed * (feedOf(*longer) / feedOf(next.operation.tool));
    next.operation.tool = *longer;
  }
}

void SetupRun::learnFrom(const Fault& fault, Facing& seen, StockView& stock, Surroundings& around, Task& task) {
  constexpr double stockMargin = 0.5, sliverReach = 1, spike = 0.05;
  constexpr size_t mostSpikes = 48;
  if (fault.kind == Fault::Kind::overload) around.loadShare /= 2;
  if (fault.kind == Fault::Kind::loosePiece) task.wary = true;
  const bool metStock = fault.kind == Fault::Kind::rapidInStock || fault.kind == Fault::Kind::bodyInStock;
  const bool metSolid = fault.kind == Fault::Kind::gouge || fault.kind == Fault::Kind::fixtureHit;
  std::vector<Prism> spikes;
  if (const auto* path = std::get_if<PlungePath>(&task.operation.removal->shape); path && !fault.points.empty()) {
    const auto miss = [&](const Plunge& plunge) {
      return Axis{plunge.tip, task.operation.direction}.distanceTo(fault.points[0]) - plunge.orbit;
    };
    const auto nearest = static_cast<size_t>(std::ranges::min_element(path->plunges, {}, miss) - path->plunges.begin());
    // A helix can begin higher. For anything else, this tool is the wrong one.
    if (metSolid || (metStock && (task.operation.tool.type != ToolType::endMill || around.metStock)))
      return addOnce(around.refutedPlunges, nearest);
  }
  around.metStock |= metStock;
  // Every spike is offset again at each level, so a broad hit gets only a sample.
  const size_t spikeEvery = fault.points.size() / mostSpikes + 1;
  for (size_t at = 0; at < fault.points.size(); at++) {
    Box point;
    point.add(seen.frame.local(fault.points[at]));
    if (metSolid && at % spikeEvery == 0) spikes.push_back(Prism::block(seen.frame, point.widened(spike)));
    if (!metStock) continue;
    // What the map missed is a sliver, and most likely stands as high as the wall beside it.
    const float beside = stock.tops().highest(flat(point.high()), sliverReach + 2 * stock.tops().cell);
    const float height = std::max(beside, static_cast<float>(point.high().z + stockMargin));
    stock.raise(point.widened(stock.tops().cell), height);
  }
  append(seen.facets, facetsOf(spikes, seen.frame));
}

std::vector<size_t> SetupRun::attempt(Task task, size_t taskNumber, const FaceList& formed) {
  const Operation& operation = task.operation;
  const Rotary rotary = Rotary::facing(program_.zero, operation.direction);
  Facing& seen = facing(rotary);
  StockView& stock = bench_.stock.seenFrom(seen.frame);
  const Workspace space{bench_.mesh, seen.frame, *seen.obstacles, stock};
  Surroundings around{machine_, formed, {}};
  std::ranges::copy_if(bench_.drilledHoles, std::back_inserter(around.spared), [&](const Prism& hole) {
    return parallel(hole.frame.axes[2], operation.direction) && hole.bounds().size().x > operation.tool.diameter;
  });
  if (heldStock_ && rotary != Rotary()) around.spared.push_back(*heldStock_);
  const auto loaded = std::ranges::find_if(tools_, [&](const auto& entry) { return entry.second == operation.tool; });
  const ToolNumber toolNumber = loaded != tools_.end() ? loaded->first : ToolNumber(tools_.size() + 1);
  ToolTable tools = tools_;
  tools[toolNumber] = operation.tool;

  for (int tries = 0; tries < mostTries; tries++) {
    const StockView before = stock;
    const Attempted made = movesOf(job_, task, space, around);
    if (made.moves.empty()) return made.beyondReach;
    const Section section{OperationNumber(operationsBefore_ + done_.size() + 1),
                          std::string(nameOf(operation.kind)),
                          operation.tool.name,
                          toolNumber,
                          operation.spindle,
                          rotary,
                          made.moves};
    Post post = post_;
    const std::string text = post.section(section);
    spdlog::debug("{} with {}: {} moves", section.title, section.toolName, made.moves.size());
    Outcome outcome = bench_.simulation.run(text, tools);
    if (operation.tool.type == ToolType::faceMill && !heldStock_) append(outcome.faults, bench_.simulation.review());
    if (outcome.faults.empty() && didSomething(task, outcome)) {
      post_ = post;
      tools_ = tools;
      program_.text += text;
      if (!made.beyondReach.empty()) task.operation = withoutPlunges(operation, made.beyondReach);
      keep(task, taskNumber, section, outcome, space);
      return made.beyondReach;
    }
    bench_.simulation.undo();
    stock = before;
    if (outcome.faults.empty()) return made.beyondReach;
    if (std::ranges::count(outcome.faults, Fault::Kind::overTravel, &Fault::kind) > 0) break;
    const size_t knownFacets = seen.facets.size();
    for (const Fault& fault : outcome.faults) {
      spdlog::debug("refuted: {} with {} {} ({} points)", section.title, section.toolName, describe(fault),
                    fault.points.size());
      learnFrom(fault, seen, stock, around, task);
    }
    if (seen.facets.size() > knownFacets) *seen.obstacles = obstaclesOf(bench_.mesh, seen.frame, seen.facets);
  }
  return {};
}

void SetupRun::keep(const Task& task, size_t taskNumber, const Section& section, const Outcome& outcome,
                    const Workspace& space) {
  Operation operation = task.operation;
  operation.toolNumber = section.tool;
  operation.frame = space.frame;
  operation.volume = outcome.volume;
  operation.path = 0;
  for (const Stroke& stroke : outcome.strokes)
    if (stroke.cuts() && stroke.feed.value <= operation.feed.value + 1) operation.path += stroke.length();
  operation.minutes = timeOf(outcome.strokes, lastStroke_ ? &*lastStroke_ : nullptr, machine_, job_.shop).total() *
                      timeFactorOf(job_.shop, operation);
  setup_.minutes += operation.minutes;
  lastStroke_ = outcome.strokes.back();

  const Frame view = viewFrame(job_.part, operation.direction);
  const double lift = dot(space.frame.origin, operation.direction);
  HeightMap left = HeightMap::over(bench_.stock.boundsIn(view), mapCell(job_.part), 0);
  left.forCells(left.bounds(), [&](int column, int row) {
    const Vec2 there = flat(space.frame.local(view.world(lifted(left.centreOf(column, row), 0))));
    left.at(column, row) =
        static_cast<float>(std::max(-homeHeight, space.stock.tops().nearest(there, HeightMap::nothing) + 0.0) + lift);
  });
  const bool isOnGrid = !std::holds_alternative<HeadPath>(operation.removal->shape);
  done_.push_back(
      {operation, outcome.touched, isOnGrid ? removalOf(MillPath{std::move(left)}) : operation.removal, taskNumber});
}

std::vector<Fault> SetupRun::close() {
  write(post_.closing());
  setup_.program = program_;
  std::vector<Fault> faults = bench_.simulation.review();
  append(faults, setupFaults_);
  return faults;
}

}  // namespace capp
