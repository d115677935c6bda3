#include "planning/simulation/simulation.h"

#include <fmt/core.h>

#include <utility>

#include "planning/simulation/loose.h"
#include "planning/simulation/tolerances.h"
#include "recognition/base/invariant.h"
#include "recognition/base/random.h"

namespace capp {
namespace {

constexpr double stockCells = 700'000;
constexpr std::array filmDepths{Interval{0.05, 0.35}, Interval{0.35, 2}};
constexpr size_t mostPointsReported = 4000;

/// For a point of its box, in its frame.
bool liesIn(const Prism& blank, const Vec3& point) {
  const auto isUpright = [&](size_t corner) {
    const Vec2 side = blank.outline[corner + 1] - blank.outline[corner];
    return side.x == 0 || side.y == 0;
  };
  const bool fillsItsBox =
      blank.outline.size() == 4 && blank.holes.empty() && isUpright(0) && isUpright(1) && isUpright(2);
  return fillsItsBox || blank.distanceTo(blank.frame.world(point)) < 0;
}

/// One point in each cell, and a film of points just off the part, where allowances too thin for the cells lie.
std::vector<Vec3> stockPointsOf(const Lattice& lattice, const FineMesh& mesh, const Prism& blank) {
  std::vector<Vec3> points = lattice.points();
  Random random(points.size());
  for (const SkinPoint& skin : mesh.skin)
    for (const Interval& depths : filmDepths) {
      const Vec3 point = blank.frame.local(skin.point + skin.normal * random.spread(depths.low, depths.high));
      if (lattice.box.holds(point) && liesIn(blank, point)) points.push_back(point);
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
                             "feeds with the spindle off",
                             "calls a tool that is not in the table",
                             "needs more travel than the machine has",
                             "has its fixture standing in the work",
                             "does not hold the work",
                             "cuts a piece loose"};
  static_assert(texts.size() == static_cast<size_t>(Fault::Kind::loosePiece) + 1);
  std::string text = texts[static_cast<size_t>(fault.kind)];
  if (fault.line > 0) text += fmt::format(" in line {}", fault.line);
  if (!fault.points.empty())
    text += fmt::format(", at ({:.2f}, {:.2f}, {:.2f})", fault.points[0].x, fault.points[0].y, fault.points[0].z);
  return text;
}

Simulation::Simulation(const Part& part, const FineMesh& mesh, const Prism& blank, const Material& material,
                       Leniency leniency)
    : part_(part),
      material_(material),
      blank_(blank),
      lattice_(blank.bounds(), stockCells),
      stock_(stockPointsOf(lattice_, mesh, blank)),
      surface_(part, mesh.skin, blank, std::move(leniency)),
      inBlank_(lattice_.size()),
      onSurface_(lattice_.size()) {
  for (size_t cell = 0; cell < lattice_.size(); cell++) {
    inBlank_[cell] = liesIn(blank, stock_.cloud.at(cell));
    if (!inBlank_[cell]) stock_.goneAt[cell] = 0;
  }
  for (const SkinPoint& point : mesh.skin) onSurface_[lattice_.cellOf(blank.frame.local(point.point))] = true;
}

std::vector<Fault> Simulation::clamp(const Clamping& clamping) {
  clamping_ = clamping;
  reader_ = {};
  beforeSetup_ = beforeRun_ = mark();
  fixture_.emplace(clamping.fixture, blank_);
  for (const ToolRun& earlier : runs_) fixture_->follow(earlier);
  std::vector<Fault> faults = gripFaults();
  if (const auto overlap = fixture_->overlap(); overlap.area > judged::mostOverlapArea)
    faults.push_back({.kind = Fault::Kind::fixtureInWork, .points = {blank_.frame.world(overlap.points[0])}});
  return faults;
}

ToolRun Simulation::runOf(size_t first, size_t end, const Tool& tool) {
  const auto known = std::ranges::find_if(runs_, [&](const ToolRun& run) { return run.tool->tool == tool; });
  ToolRun run{known != runs_.end() ? known->tool : std::make_shared<SweptTool>(tool), {}, {}};
  const Frame frame = strokes_[first].rotary.turned(clamping_.zero);
  for (size_t axis = 0; axis < 3; axis++) run.frame.axes[axis] = blank_.frame.localDirection(frame.axes[axis]);
  run.frame.origin = blank_.frame.local(frame.origin);
  for (size_t at = first; at < end; at++) {
    Vec3 from = strokes_[at].from;
    for (const Vec3& to : strokes_[at].chords(judged::arcSag))
      run.segments.push_back({std::exchange(from, to), to, static_cast<unsigned>(at), strokes_[at].cuts()});
  }
  return run;
}

Outcome Simulation::run(std::string_view code, const ToolTable& tools) {
  ensure(fixture_.has_value(), "the work is clamped before a program runs");
  beforeRun_ = mark();
  Outcome outcome{.strokes = reader_.read(code)};
  append(strokes_, outcome.strokes);
  std::vector<Hit> standing, toolless, tilted;
  for (size_t first = beforeRun_.strokes, end = first; first < strokes_.size(); first = end) {
    const Stroke& lead = strokes_[first];
    for (; end < strokes_.size() && strokes_[end].tool == lead.tool && strokes_[end].rotary == lead.rotary; end++) {
      const Stroke& stroke = strokes_[end];
      const Hit here{static_cast<unsigned>(end),
                     blank_.frame.local(lead.rotary.turned(clamping_.zero).world(stroke.to)), false};
      if (stroke.cuts() && stroke.speed.value <= 0) standing.push_back(here);
      if (stroke.to.z < homeHeight && !tools.contains(stroke.tool)) toolless.push_back(here);
      // The table may turn only with the tool at home, and only if it can.
      if (stroke.rotary != strokes_[end - 1].rotary && end > beforeSetup_.strokes &&
          (stroke.from.z < homeHeight || !clamping_.machine->tilts()))
        tilted.push_back(here);
    }
    if (tools.contains(lead.tool)) sweep(runOf(first, end, tools.at(lead.tool)), outcome);
  }
  report(Fault::Kind::spindleOff, standing, outcome);
  report(Fault::Kind::unknownTool, toolless, outcome);
  report(Fault::Kind::overTravel, tilted, outcome);
  if (!staysInTravel()) outcome.faults.push_back({Fault::Kind::overTravel, strokes_.back().operation});
  return outcome;
}

void Simulation::sweep(ToolRun run, Outcome& outcome) {
  std::vector<Hit> rubs = stock_.cut(run), rapids;
  std::ranges::copy_if(rubs, std::back_inserter(rapids), &Hit::atRapid);
  std::erase_if(rubs, [](const Hit& hit) { return hit.atRapid; });
  fixture_->follow(run);
  report(Fault::Kind::gouge, surface_.follow(run, outcome.touched), outcome);
  report(Fault::Kind::fixtureHit, fixture_->crashes(run), outcome);
  report(Fault::Kind::rapidInStock, std::move(rapids), outcome);
  report(Fault::Kind::bodyInStock, std::move(rubs), outcome);
  weigh(run, outcome);
  runs_.push_back(std::move(run));
}

void Simulation::report(Fault::Kind kind, std::vector<Hit> hits, Outcome& outcome) const {
  if (hits.empty()) return;
  std::ranges::sort(hits, {}, [](const Hit& hit) { return std::tuple(hit.stroke, hit.at.x, hit.at.y, hit.at.z); });
  const Stroke& first = strokes_[hits[0].stroke];
  Fault fault{kind, first.operation, first.line, {}};
  for (size_t at = 0; at < hits.size(); at += hits.size() / mostPointsReported + 1)
    fault.points.push_back(blank_.frame.world(hits[at].at));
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
    faults.push_back({Fault::Kind::loosePiece, stroke.operation, stroke.line, {blank_.frame.world(piece->at)}});
  }
  return faults;
}

/// The spindle's nose must go to every programmed point, with the fixture standing on the table.
bool Simulation::staysInTravel() const {
  Box noses;
  for (const ToolRun& run : std::span(runs_).subspan(beforeSetup_.runs))
    for (const Segment& segment : run.segments)
      if (segment.to.z < homeHeight) noses.add(segment.to + Vec3{0, 0, overallLength(run.tool->tool)});
  for (const FixturePart& part : clamping_.fixture)
    if (part.role == FixturePart::Role::table && !noses.empty())
      noses.along[2].add(clamping_.zero.local(part.solid.frame.world({0, 0, part.solid.height})).z +
                         clamping_.machine->noseGap);
  return clamping_.machine->takes(noses.size());
}

void Simulation::returnTo(const Mark& mark) {
  const auto stroke = static_cast<unsigned>(mark.strokes);
  stock_.restoreFrom(stroke);
  surface_.restoreFrom(stroke);
  fixture_->restoreFrom(stroke);
  reader_ = mark.reader;
  strokes_.resize(mark.strokes);
  runs_.resize(mark.runs);
}

void Simulation::undo() { returnTo(beforeRun_); }
void Simulation::undoSetup() { returnTo(beforeSetup_); }

}  // namespace capp
