// Square, Acme and feed-screw threads have grooves that no pointed insert fits. A blade cuts them in layers, each with
// passes side by side.
#include "planning/toolpaths/turning_moves.h"
#include "recognition/base/tolerances.h"

namespace capp {
namespace {

constexpr double strideShare = 0.85;  ///< of the blade's flat
constexpr double rootMatch = 0.05;    ///< how far the root may stray from a straight line
constexpr double underCrest = 0.05;

/// Where the blade goes down in one section of the part.
struct Grooves {
  UpperEnvelope guide;
  std::vector<Interval> rooms;  ///< of the whole ones

  Vec2 rootOf(const Interval& room) const { return {room.middle(), guide.heightAt(room.middle())}; }
};

Grooves groovesIn(const Tool& blade, const Region& slice, const ThreadForm& form, double crest) {
  const LatheClearance clearance(blade, {slice, slice, {}}, {});
  Grooves grooves{UpperEnvelope::restingOn(clearance.inView(slice), clearance.shape.insert), {}};
  for (const Interval& room : grooves.guide.dipsUnder(UpperEnvelope(crest - underCrest), 0)) {
    const bool isWhole = room.low > form.heights.low + form.pitch / 2 && room.high < form.heights.high - form.pitch / 2;
    if (isWhole && room.size() < form.pitch) grooves.rooms.push_back(room);
  }
  return grooves;
}

/// Whether the grooves are a pitch apart, as those of a thread with one start are, and their roots lie on one line.
bool areEven(const Grooves& grooves, double pitch, double taper) {
  const Vec2 first = grooves.rootOf(grooves.rooms.front());
  for (size_t at = 0; at < grooves.rooms.size(); at++) {
    const Vec2 off = grooves.rootOf(grooves.rooms[at]) - first;
    if (std::abs(off.x + pitch * static_cast<double>(at)) > rootMatch || std::abs(off.y - taper * off.x) > rootMatch)
      return false;
  }
  return true;
}

/// From side to side of the room that the blade has at a depth.
std::vector<Vec2> passesAcross(const Tool& blade, const Interval& room, double depth) {
  const double stride = strideShare * (blade.diameter - 2 * blade.cornerRadius);
  const int steps = static_cast<int>(std::ceil(room.size() / stride));
  std::vector<Vec2> passes;
  for (int step = 0; step <= steps; step++)
    passes.push_back({room.high - room.size() * step / std::max(steps, 1), depth});
  return passes;
}

}  // namespace

ThreadForm squareThreadFormOf(const Tool& blade, const std::array<Region, 2>& slices, ThreadForm form, double layer) {
  const Attack attack(blade);
  Interval depths;
  for (const double radius : {form.radii.low, form.radii.high}) depths.add(attack.fromSection({radius, 0}).y);
  const Grooves grooves = groovesIn(blade, slices[0], form, depths.high);
  const Grooves quarterOn = groovesIn(blade, slices[1], form, depths.high);
  if (grooves.rooms.size() < 2 || quarterOn.rooms.empty() || depths.size() > attack.form.depth) return form;
  const Vec2 run = grooves.rootOf(grooves.rooms.front()) - grooves.rootOf(grooves.rooms.back());
  const auto isLeftHand = isLeftHandBy(quarterOn.rooms[0].middle() - grooves.rooms[0].middle(), form.pitch);
  form.taper = std::abs(run.y) > rootMatch ? run.y / run.x : 0;
  if (!areEven(grooves, form.pitch, form.taper) || !isLeftHand) return form;
  form.isLeftHand = *isLeftHand;

  const Interval deepest = form.taper > 0 ? grooves.rooms.back() : grooves.rooms.front();
  const Vec2 root = grooves.rootOf(deepest);
  const double lowest =
      root.y + std::min(form.taper * (form.heights.low - root.x), form.taper * (form.heights.high - root.x));
  // A blade that is too wide rests on the flanks.
  if (lowest > depths.low + rootMatch + std::abs(form.taper) * (blade.diameter + form.pitch)) return form;

  const UpperEnvelope own =
      grooves.guide.upper(UpperEnvelope::step(deepest, UpperEnvelope::ground, UpperEnvelope::sky));
  const int layers = static_cast<int>(std::ceil((depths.high - lowest) / layer));
  for (int left = layers - 1; left >= 0; left--) {
    const double over = (depths.high - lowest) * left / layers;
    const double margin = blade.cornerRadius + std::abs(form.taper) * deepest.size();
    // Along a taper a pass is deeper elsewhere, so its corner may not lap over the crest here.
    const double highest = form.taper == 0 ? infinity : depths.high - blade.cornerRadius;
    const auto rooms = own.dipsUnder(UpperEnvelope(std::max(std::min(root.y + over, highest), root.y + margin)), 0);
    for (const Vec2 pass : passesAcross(blade, rooms.at(0), root.y + over))
      form.passes.push_back(attack.toSection({pass.x, pass.y + form.taper * (pass.x - root.x)}));
  }
  return form;
}

}  // namespace capp
