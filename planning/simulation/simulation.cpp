#include "planning/simulation/simulation.h"

#include <fmt/core.h>

#include <tbb/parallel_invoke.h>
#include <utility>

#include "planning/simulation/loose.h"
#include "planning/simulation/tolerances.h"
#include "planning/simulation/tool_run.h"
#include "recognition/base/invariant.h"
#include "recognition/base/random.h"

namespace capp {
namespace {

constexpr double stockCells = 700'000;
constexpr std::array filmDepths{Interval{0.05, 0.35}, Interval{0.35, 2}};
constexpr double leastCellsAcross = 3;
constexpr size_t mostPointsReported = 4000;

Box roomFor(const Part& part, const Prism& blank, double growth) {
  Box room = blank.bounds();
  for (size_t axis = 0; axis < 3 && growth > 0; axis++) {
    const Vec3& way = blank.frame.axes[axis];
    room.along[axis].add(part.extent(way).shifted(-dot(blank.frame.origin, way)).widened(growth));
  }
  return room;
}

/// One point in each cell, and a film of points just off the part, where allowances too thin for the cells lie.
std::vector<Vec3> stockPointsOf(const Lattice& lattice, const FineMesh& mesh, const Prism& blank) {
  std::vector<Vec3> points = lattice.points(filmDepths.size() * mesh.skin.size());
  Random random(points.size());
  for (const SkinPoint& skin : mesh.skin)
    for (const Interval& depths : filmDepths) {
      const Vec3 point = blank.frame.local(skin.point + skin.normal * random.spread(depths.low, depths.high));
      if (lattice.box.holds(point)) points.push_back(point);
    }
  return points;
}

}  // namespace

std::string describe(const Fault& fault) {
  constexpr std::array texts{"cuts into the part",
                             "rapids through stock",
                             "rubs its shank or holder on stock",
                             "hits the fixture",
                             "takes more than its tool or the spindle can",
                             "feeds with the spindle or beam off",
                             "calls a tool that is not in the table",
                             "needs more travel than the machine has",
                             "has its fixture standing in the work",
                             "does not hold the work",
                             "cuts a piece loose",
                             "lays a bead on nothing",
                             "brings the tailstock in without a center hole",
                             "",
                             "turns the spindle against the hand of its tool",
                             "spins the nozzle",
                             "turns the work with Y off center",
                             "turns the chuck faster than it is rated for",
                             "drives a tap into the bottom of its hole"};
  static_assert(texts.size() == static_cast<size_t>(Fault::Kind::tapBottoms) + 1);
  std::string text = texts[static_cast<size_t>(fault.kind)] + fault.cause;
  if (fault.line > 0) text += fmt::format(" in line {}", fault.line);
  if (!fault.points.empty())
    text += fmt::format(", at ({:.2f}, {:.2f}, {:.2f})", fault.points[0].x, fault.points[0].y, fault.points[0].z);
  return text;
}

Simulation::Simulation(const Part& part, const FineMesh& mesh, const LoadedBlank& blank, const Material& material,
                       CheckExemptions exemptions, double growth)
    : Simulation(
          part, mesh, blank, material,
          std::async(std::launch::async, [&] { return SurfacePoints(part, mesh.skin, blank, std::move(exemptions)); }),
          growth) {}

Simulation::Simulation(const Part& part, const FineMesh& mesh, const LoadedBlank& blank, const Material& material,
                       std::future<SurfacePoints> surface, double growth)
    : part_(part),
      material_(material),
      blank_(blank),
      frame_(blank.prism.frame),
      lattice_(roomFor(part, blank.prism, growth), stockCells),
      stock_(stockPointsOf(lattice_, mesh, blank.prism)),
      surface_(surface.get()),
      onSurface_(lattice_.size()) {
  stock_.keepWithin(blank);
  for (const SkinPoint& point : mesh.skin) onSurface_[lattice_.cellOf(frame_.local(point.point))] = true;
}

void Simulation::placeFixture(const Clamping& clamping) {
  clamping_ = clamping;
  fixture_.emplace(clamping.fixture, blank_, lattice_.box);
  tailstock_.emplace(clamping.tailstock, blank_, lattice_.box);
  for (const ToolRun& earlier : runs_) {
    fixture_->follow(earlier);
    tailstock_->follow(earlier);
  }
  for (const PrismSet& taken : takenAway_) fixture_->takeAway(taken);
}

std::vector<Fault> Simulation::clamp(const Clamping& clamping) {
  dropStub();
  reader_ = ProgramReader(clamping.control());
  beforeSetup_ = beforeRun_ = mark();
  placeFixture(clamping);
  std::vector<Fault> faults = gripFaults();
  if (const auto overlap = fixture_->overlap(); overlap.area > judged::mostOverlapArea)
    faults.push_back({.kind = Fault::Kind::fixtureInWork, .points = {frame_.world(overlap.points[0])}});
  return faults;
}

ToolRun Simulation::runOf(size_t first, size_t end, const Tool& tool) {
  const auto known = std::ranges::find_if(runs_, [&](const ToolRun& run) { return run.tool->tool == tool; });
  return toolRunOf(known != runs_.end() ? known->tool : std::make_shared<SweptTool>(tool), strokes_, first, end,
                   clamping_.zero, frame_);
}

Outcome Simulation::run(std::string_view code, const ToolTable& tools,
                        const std::map<OperationNumber, CutIntent>& intents) {
  ensure(fixture_.has_value(), "the work is clamped before a program runs");
  beforeRun_ = mark();
  Outcome outcome{.strokes = reader_.read(code)};
  append(strokes_, outcome.strokes);
  for (size_t first = beforeRun_.strokes, end = first; first < strokes_.size(); first = end) {
    end = endOfRun(strokes_, first);
    if (!tools.contains(strokes_[first].tool)) continue;
    ToolRun own = runOf(first, end, tools.at(strokes_[first].tool));
    if (const auto intent = intents.find(strokes_[first].operation); intent != intents.end())
      own.intent = intent->second;
    sweep(std::move(own), outcome);
  }
  checkModes(beforeRun_.strokes, tools, outcome);
  if (!staysInTravel()) outcome.faults.push_back({Fault::Kind::overTravel, strokes_.back().operation});
  return outcome;
}

Outcome Simulation::takeAway(const std::vector<Prism>& prisms) {
  dropStub();
  std::vector<Prism> placed = prisms;
  for (Prism& prism : placed) {
    for (Vec3& axis : prism.frame.axes) axis = frame_.localDirection(axis);
    prism.frame.origin = frame_.local(prism.frame.origin);
  }
  const PrismSet taken(placed);
  Outcome outcome;
  if (const auto gouge = surface_.firstInside(taken)) {
    outcome.faults.push_back({.kind = Fault::Kind::gouge, .points = {*gouge}});
    return outcome;
  }
  const auto stroke = static_cast<unsigned>(strokes_.size());
  strokes_.emplace_back();
  stock_.takeAway(taken, stroke);
  outcome.touched = surface_.takeAway(taken, stroke);
  const auto cells = std::span(stock_.goneAt).first(lattice_.size());
  outcome.volume = static_cast<double>(std::ranges::count(cells, stroke)) * lattice_.cellVolume();
  takenAway_.push_back(taken);
  beforeSetup_ = beforeRun_ = mark();
  return outcome;
}

Hit Simulation::endOf(size_t stroke) const {
  const Stroke& own = strokes_[stroke];
  return {static_cast<unsigned>(stroke),
          frame_.local(own.rotary.turned(clamping_.zero).world(onMachine(own.to, own.plane))), false};
}

StockPoints Simulation::stockAt(const std::vector<Vec3>& points) const {
  StockPoints probes(points);
  probes.keepWithin(blank_);
  for (const PrismSet& taken : takenAway_) probes.takeAway(taken, 0);
  for (const ToolRun& earlier : runs_) probes.follow(earlier);
  return probes;
}

void Simulation::sweep(ToolRun run, Outcome& outcome) {
  if (run.segments.empty()) return;
  checkTailstock(run, outcome);
  if (run.deposits()) checkSupport(run, outcome);
  if (run.tool->tool.type == ToolType::tap) checkTapRoom(run, outcome);
  std::vector<Hit> rubs, rapids, gouges, crashes;
  tbb::parallel_invoke([&] { rubs = stock_.follow(run); },
                       [&] {
                         gouges = surface_.follow(run, outcome.touched);
                         crashes = fixture_->crashes(run);
                       });
  std::ranges::copy_if(rubs, std::back_inserter(rapids), &Hit::atRapid);
  std::erase_if(rubs, [](const Hit& hit) { return hit.atRapid; });
  fixture_->follow(run);
  tailstock_->follow(run);
  report(Fault::Kind::gouge, std::move(gouges), outcome);
  report(Fault::Kind::fixtureHit, std::move(crashes), outcome);
  report(Fault::Kind::rapidInStock, std::move(rapids), outcome);
  report(Fault::Kind::bodyInStock, std::move(rubs), outcome);
  weigh(run, outcome);
  const unsigned first = run.segments.front().stroke;
  const Tool& tool = run.tool->tool;
  const bool isTiny = !tool.turns() && tool.diameter < leastCellsAcross * std::cbrt(lattice_.cellVolume());
  outcome.mayHaveCut =
      outcome.mayHaveCut || outcome.volume > 0 || isTiny ||
      std::ranges::any_of(stock_.goneAt, [&](unsigned gone) { return gone >= first && gone != notYet; });
  runs_.push_back(std::move(run));
}

void Simulation::report(Fault::Kind kind, std::vector<Hit> hits, Outcome& outcome) const {
  if (hits.empty()) return;
  std::ranges::sort(hits, {}, [](const Hit& hit) { return std::tuple(hit.stroke, hit.at.x, hit.at.y, hit.at.z); });
  const Stroke& first = strokes_[hits[0].stroke];
  Fault fault{kind, first.operation, first.line, {}};
  for (size_t at = 0; at < hits.size(); at += hits.size() / mostPointsReported + 1)
    fault.points.push_back(frame_.world(hits[at].at));
  outcome.faults.push_back(std::move(fault));
}

std::vector<Fault> Simulation::gripFaults() const {
  const auto grip = fixture_->grip();
  if (grip.area >= judged::leastGripArea && (grip.opposed || clamping_.adheres)) return {};
  return {{.kind = Fault::Kind::lostGrip}};
}

std::vector<Fault> Simulation::review() const {
  std::vector<Fault> faults = gripFaults();
  std::vector<size_t> held;
  for (const Vec3& point : fixture_->grip().points)
    lattice_.forNeighbours(lattice_.cellOf(point), [&](size_t cell) { held.push_back(cell); });
  std::vector<bool> solid = onSurface_;
  for (const Vec3& point : surface_.gouged())
    lattice_.forNeighbours(lattice_.cellOf(point), [&](size_t cell) { solid[cell] = false; });
  if (const auto piece = firstLoosePiece(lattice_, stock_, solid, held, static_cast<unsigned>(beforeSetup_.strokes))) {
    const Stroke& stroke = strokes_[piece->stroke];
    const ToolRun* parting = lastParting();
    if (parting && piece->stroke >= parting->segments.front().stroke) return faults;
    faults.push_back({Fault::Kind::loosePiece, stroke.operation, stroke.line, {frame_.world(piece->at)}});
  }
  return faults;
}

/// The spindle's nose must go to every programmed point, with the fixture standing on the table.
bool Simulation::staysInTravel() const {
  if (clamping_.turnsWork) return staysInLatheTravel();
  // Where the control follows a tilted plane, the work zero moves as the table turns. The pivot does not.
  const Vec3 pivot = pivotOf(clamping_.fixture, clamping_.machine->pivotHeight);
  Box noses;
  for (const ToolRun& run : std::span(runs_).subspan(beforeSetup_.runs)) {
    const Vec3 toNose = Vec3{0, 0, overallLength(run.tool->tool)} - run.frame.local(frame_.local(pivot));
    for (const Segment& segment : run.segments)
      if (segment.to.z < homeHeight) noses.add(segment.to + toNose);
  }
  const bool standsOnTable = std::ranges::count(clamping_.fixture, FixturePart::Role::table, &FixturePart::role) > 0;
  if (standsOnTable && !noses.empty()) noses.along[2].add(clamping_.machine->noseGap - clamping_.machine->pivotHeight);
  return clamping_.machine->takes(noses.size());
}

void Simulation::returnTo(const Mark& mark) {
  const auto stroke = static_cast<unsigned>(mark.strokes);
  stock_.restoreFrom(stroke);
  surface_.restoreFrom(stroke);
  if (fixture_) fixture_->restoreFrom(stroke);
  if (tailstock_) tailstock_->restoreFrom(stroke);
  reader_ = mark.reader;
  strokes_.resize(mark.strokes);
  runs_.resize(mark.runs);
}

void Simulation::undo() { returnTo(beforeRun_); }
Simulation::Checkpoint Simulation::unclamp() {
  dropStub();

  beforeSetup_ = beforeRun_ = mark();
  return {strokes_.size(), runs_.size(), takenAway_.size()};
}

void Simulation::returnTo(const Checkpoint& checkpoint) {
  fixture_.reset();
  tailstock_.reset();
  takenAway_.erase(takenAway_.begin() + static_cast<ptrdiff_t>(checkpoint.takenAway), takenAway_.end());
  beforeSetup_ = beforeRun_ = {reader_, checkpoint.strokes, checkpoint.runs};
  returnTo(beforeSetup_);
}

struct Simulation::Pause {
  Clamping clamping;
  Mark beforeSetup, now;
  size_t takenAway;
};

std::shared_ptr<const Simulation::Pause> Simulation::pause() const {
  return std::make_shared<Pause>(Pause{clamping_, beforeSetup_, mark(), takenAway_.size()});
}

void Simulation::resume(const Pause& pause) {
  returnTo(Checkpoint{pause.now.strokes, pause.now.runs, pause.takenAway});
  reader_ = pause.now.reader;
  beforeSetup_ = pause.beforeSetup;
  beforeRun_ = pause.now;
  placeFixture(pause.clamping);
}

}  // namespace capp
