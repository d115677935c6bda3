// What only a lathe has: a tailstock, a bar that stays behind, and little travel beside its axis.
#include "planning/shop/lathe_shape.h"
#include "planning/simulation/simulation.h"
#include "planning/simulation/tolerances.h"

namespace capp {

void Simulation::checkTailstock(const ToolRun& run, Outcome& outcome) const {
  const unsigned first = run.segments.front().stroke;
  if (!strokes_[first].tailstock || !tailstock_) return;
  const bool comesIn = first == beforeSetup_.strokes || !strokes_[first - 1].tailstock;
  if (comesIn && (clamping_.tailstock.empty() || tailstock_->overlap().area > judged::mostOverlapArea))
    report(Fault::Kind::noCentre, {endOf(first)}, outcome);
  report(Fault::Kind::fixtureHit, tailstock_->crashes(run), outcome);
}

bool Simulation::staysInLatheTravel() const {
  const Machine& machine = *clamping_.machine;
  Box box;
  for (const Stroke& stroke : std::span(strokes_).subspan(beforeSetup_.strokes))
    for (const Vec3& point : isAtHome(stroke.to) ? std::vector<Vec3>() : stroke.chords(judged::gripGap))
      box.add(onMachine(point, stroke.plane));
  const auto& [xs, ys, zs] = box.along;
  if (!machine.isLathe()) return box.empty() || machine.holds(box.size());
  // A tool that cuts from the side starts clear of the jaws, further out than any work.
  const double outmost = machine.travel[1];
  const double beside = std::max(machine.offCentre, 2.0);
  return box.empty() || (xs.low >= -beside && xs.high <= outmost && std::max(-ys.low, ys.high) <= machine.offCentre &&
                         zs.size() <= machine.travel[0]);
}

/// The setup's last cut, if a parting blade made it.
const ToolRun* Simulation::lastParting() const {
  for (size_t at = runs_.size(); at-- > beforeSetup_.runs;)
    if (std::ranges::any_of(runs_[at].segments, &Segment::cuts))
      return runs_[at].tool->tool.type == ToolType::partingTool ? &runs_[at] : nullptr;
  return nullptr;
}

/// Once the blade has gone through, what lies behind it is no longer part of the work.
void Simulation::dropStub() {
  const ToolRun* parting = lastParting();
  if (!parting) return;
  const Segment deepest = std::ranges::min(parting->segments, {}, [](const Segment& segment) { return segment.to.x; });
  const double width = parting->tool->tool.diameter;
  const Interval kerf = Interval{deepest.to.z, deepest.to.z + width}.widened(-width / 4);
  for (size_t point = 0; point < stock_.goneAt.size(); point++)
    if (stock_.isThere(point) && kerf.holds(parting->frame.local(stock_.cloud.at(point)).z)) return;
  const Vec3 cut{0, 0, kerf.middle()};
  const ToolRun discard{std::make_shared<SweptTool>(SweptTool::discarding()),
                        parting->frame,
                        {{cut, cut, static_cast<unsigned>(strokes_.size() - 1), true}}};
  stock_.follow(discard);
  runs_.push_back(discard);
  beforeSetup_ = mark();
}

}  // namespace capp
