// Finds a modelled thread's groove by lowering the insert into the part's section.
#include "planning/toolpaths/turning_moves.h"

namespace capp {
namespace {

constexpr double rootShare = 0.15;  ///< of the thread's depth, that an insert may fall short by
constexpr double phaseShare = 0.12;
constexpr double leastTakenShare = 0.85;  ///< of the groove; an insert that takes less has the wrong form

struct Groove {
  UpperEnvelope guide;
  Interval turn;  ///< a pitch about its middle
  double root;
};

std::optional<Groove> grooveIn(const Tool& tool, const Region& slice, const ThreadForm& form) {
  const LatheClearance latheClearance(tool, {slice, slice, {}}, {});
  const UpperEnvelope guide = UpperEnvelope::restingOn(latheClearance.inView(slice), latheClearance.shape.insert);
  const Interval around = Interval{form.heights.middle(), form.heights.middle()}.widened(form.pitch);
  const double halfway = (guide.lowest(around) + guide.highest(around)) / 2;
  for (const Interval& xs : guide.dipsUnder(UpperEnvelope(halfway), 0)) {
    if (!around.holds(xs.middle()) || xs.size() > form.pitch) continue;
    const Interval turn = Interval{xs.middle(), xs.middle()}.widened(form.pitch / 2);
    return Groove{guide, turn, guide.lowest(turn)};
  }
  return std::nullopt;
}

double takenShareOf(const Tool& tool, const Region& slice, const Groove& groove, double crest) {
  const LatheClearance clearance(tool, {slice, slice, {}}, {});
  const Region turn = Region::rectangle(groove.turn, {UpperEnvelope::ground, crest});
  const UpperEnvelope left = UpperEnvelope::leftBy({groove.guide.leftward(groove.turn)}, clearance.shape.insert);
  return (left.upTo(crest) & turn).area() / (UpperEnvelope::of(clearance.inView(slice)).upTo(crest) & turn).area();
}

}  // namespace

double threadRunUp(double pitch, Rpm speed, double acceleration) {
  constexpr double servoLagSeconds = 0.1, leastTurns = 2;
  const double feed = feedRate(speed, pitch).value / 60;
  return std::max(leastTurns * pitch, feed * servoLagSeconds + squared(feed) / (2 * acceleration));
}

Interval heightsWithChamfers(const ThreadForm& form, const Region& part, bool isInside) {
  constexpr double firstLookPitches = 0.25, underCrest = 0.005;
  const double longest = 2 * (form.radii.size() + form.pitch);
  const Interval band = form.radii.widened(-underCrest).shifted((isInside ? -2 : 2) * underCrest);
  Interval heights = form.heights;
  for (const double way : {1.0, -1.0}) {
    const double end = way > 0 ? form.heights.high : form.heights.low;
    const double near = end + way * firstLookPitches * form.pitch, far = end + way * longest;
    Interval beyond, chamfer{near, near};
    beyond.add(near);
    beyond.add(far);
    bool fallsAway = true;
    for (const Region& piece : (part & Region::rectangle(band, beyond)).pieces()) {
      const auto [radii, along, unused] = piece.bounds().along;
      if (!along.holds(near, underCrest)) continue;
      const bool reachesCrest = radii.holds(isInside ? form.radii.low : form.radii.high, underCrest);
      fallsAway = !reachesCrest && !along.holds(far, underCrest);
      chamfer = along;
    }
    if (fallsAway) heights.add(chamfer);
  }
  return heights;
}

std::optional<bool> isLeftHandBy(double advance, double pitch) {
  const double phase = std::remainder(advance / pitch, 1);
  return std::abs(std::abs(phase) - 0.25) > phaseShare ? std::nullopt : std::optional(phase < 0);
}

ThreadForm threadFormOf(const Tool& tool, const std::array<Region, 2>& slices, ThreadForm form, int levels) {
  const Attack attack(tool);
  const auto groove = grooveIn(tool, slices[0], form), quarterOn = grooveIn(tool, slices[1], form);
  if (!groove || !quarterOn || form.radii.size() > attack.form.depth) return form;
  Interval depths;
  for (const double radius : {form.radii.low, form.radii.high}) depths.add(attack.fromSection({radius, 0}).y);
  const auto isLeftHand = isLeftHandBy(quarterOn->turn.low - groove->turn.low, form.pitch);
  if (groove->root > depths.low + rootShare * depths.size() || !isLeftHand) return form;
  if (takenShareOf(tool, slices[0], *groove, depths.high) < leastTakenShare) return form;
  form.isLeftHand = *isLeftHand;
  for (int level = 1; level <= levels; level++) {
    // Each pass takes a chip of the same area.
    const double height = std::lerp(depths.high, groove->root, std::sqrt(static_cast<double>(level) / levels));
    const auto rooms = groove->guide.upper(UpperEnvelope::step(groove->turn, UpperEnvelope::ground, UpperEnvelope::sky))
                           .dipsUnder(UpperEnvelope(groove->root + tool.cornerRadius / 2), 0);
    const Interval floor = rooms.empty() ? groove->turn.widened(-form.pitch / 2) : rooms[0];
    const int across = level == levels ? static_cast<int>(floor.size() / (2 * tool.cornerRadius)) + 1 : 1;
    for (int pass = 0; pass < across; pass++)
      form.passes.push_back(attack.toSection({std::lerp(floor.low, floor.high, (pass + 0.5) / across), height}));
  }
  return form;
}

}  // namespace capp
