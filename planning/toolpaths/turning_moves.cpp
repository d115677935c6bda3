#include "planning/toolpaths/turning_moves.h"

#include "planning/toolpaths/arcs.h"
#include "recognition/base/tolerances.h"

namespace capp {
namespace {

using Way = TurningCut::Way;
constexpr double leadIn = 1, clearance = 2;
constexpr double beside = 0.01;             ///< stock this near is not passed at rapid
constexpr double shoulderAllowance = 0.12;  ///< an insert that climbs a shoulder cuts with its whole edge
constexpr double leastRoughCut = 0.05, leastFinishCut = 0.02;
constexpr double finishingSkim = 0.2;  ///< what a finishing pass takes beyond its allowance
constexpr double plungeStepShare = 0.85, plungeAllowance = 0.1;

/// A line in pieces that each run downhill or level.
std::vector<Outline2> downhill(const Outline2& line) {
  std::vector<Outline2> pieces;
  bool climbs = false;
  for (size_t at = 1; at < line.size(); at++) {
    const double rise = line[at].y - line[at - 1].y;
    const bool turns = std::abs(rise) > lengthTolerance && (rise > 0) != climbs;
    if (turns || pieces.empty()) pieces.push_back({line[at - 1]});
    climbs = climbs != turns;
    pieces.back().push_back(line[at]);
  }
  for (Outline2& piece : pieces)
    if (piece.back().y > piece.front().y + lengthTolerance) std::ranges::reverse(piece);
  return pieces;
}

class Turner {
 public:
  Turner(const Tool& tool, const TurningCut& cut, const LatheScene& scene)
      : tool_(tool),
        cut_(cut),
        scene_(scene),
        latheClearance_(tool, scene, cut.zone),
        air_(latheClearance_.air()),
        speed_(std::min(cut.speed, cut.mostRpm)) {}

  Turned run() {
    const Allowance allowance{std::min(shoulderAllowance, cut_.allowance), cut_.allowance};
    switch (cut_.way) {
      case Way::face:
        return face();
      case Way::thread:
        thread();
        break;
      case Way::rough:
        rough(allowance, cut_.roughFeed);
        break;
      case Way::groove:
        groove();
        break;
      case Way::part:
        partOff();
        break;
      case Way::finish:
        rough({allowance.ahead + finishingSkim, allowance.under + finishingSkim}, cut_.roughFeed);
        finish();
    }
    const Region swept = latheClearance_.above(UpperEnvelope::leftBy(cuts_, latheClearance_.shape.insert));
    // The bar that stays in the chuck is no longer part of the work.
    return result(cut_.way == Way::part
                      ? swept + Region::rectangle({0, UpperEnvelope::sky}, {UpperEnvelope::ground, cut_.level})
                      : swept);
  }

 private:
  bool isInside() const { return latheClearance_.attack.form.side == LatheForm::Side::inside; }
  bool isFacing() const { return latheClearance_.attack.form.side == LatheForm::Side::face; }

  void add(Motion motion, Vec2 to, double feedPerTurn = 0) {
    if (!moves_.empty() && length(to - at_) < roundingNoise) return;
    const Vec2 place = latheClearance_.attack.toSection(at_ = to);
    moves_.push_back({motion, {place.y, place.x, 0}, feedRate(speed_, feedPerTurn), {}, {.step = cut_.thread.pitch}});
  }

  /// Where the tool can leave from, and be brought to, along either axis.
  Vec2 parkedFrom(Vec2 place) const {
    const double front = latheClearance_.stockBox.along[0].high + clearance -
                         std::ranges::min(latheClearance_.shape.insert, {}, &Vec2::x).x;
    const bool looksBack = latheClearance_.attack.form.hand == LatheForm::Hand::left;
    const Interval way = isFacing()  ? Interval{-infinity, infinity}
                         : looksBack ? Interval{-infinity, place.x}
                                     : Interval{place.x, infinity};
    const double height = air_.highest(way);
    if (isInside()) return {std::max(front, place.x), std::max(place.y, height + latheClearance_.gap)};
    return {place.x, std::max(place.y, height + clearance)};
  }

  void hopTo(Vec2 place) {
    if (moves_.empty()) add(Motion::rapid, parkedFrom(place));
    const Interval way{std::min(at_.x, place.x), std::max(at_.x, place.x)};
    if (way.size() > roundingNoise) {
      const double height = std::max({at_.y, place.y, air_.highest(way) + latheClearance_.gap});
      add(Motion::rapid, {at_.x, height});
      add(Motion::rapid, {place.x, height});
    }
    const double under = air_.highest(Interval{place.x, place.x}.widened(beside)) + latheClearance_.gap;
    add(Motion::rapid, {place.x, std::max(place.y, std::min(at_.y, under))});
  }

  void cutAlong(Outline2 line, double feed) {
    const Vec2 start = line.front();
    const bool isOpenBehind = air_.highest({start.x + beside, start.x + leadIn}) <= start.y + beside;
    if (!tool_.isBlade() && isOpenBehind) line.insert(line.begin(), start + Vec2{leadIn, 0});
    hopTo(line.front());
    for (const Vec2 point : line) add(Motion::line, point, feed);
    cuts_.push_back(std::move(line));
  }

  /// With the climb up a shoulder at its end.
  Outline2 passOver(const UpperEnvelope& path, const Interval& xs) const {
    constexpr double edge = 1e-5;
    Outline2 line = path.leftward(xs);
    const double top = std::min(path.highest({xs.low - edge, xs.low}), air_.highest({xs.low, xs.low + edge}));
    if (top > line.back().y + beside) line.push_back({xs.low, top});
    return line;
  }

  void lowerAirTo(const UpperEnvelope& path, const Interval& xs) {
    air_ = air_.lower(path.upper(UpperEnvelope::step(xs, UpperEnvelope::ground, UpperEnvelope::sky)));
  }

  void rough(const Allowance& allowance, double feed) {
    const UpperEnvelope guide = latheClearance_.guide(allowance);
    for (const Interval& hollow : guide.dipsUnder(air_, leastRoughCut)) {
      const Interval heights{guide.lowest(hollow), air_.highest(hollow)};
      const int levels = static_cast<int>(std::ceil(heights.size() / cut_.depth - lengthTolerance));
      for (int level = 1; level <= levels; level++) {
        const double height = heights.high - heights.size() * level / levels;
        const UpperEnvelope path = guide.upper(UpperEnvelope::step(hollow, height, UpperEnvelope::sky));
        for (const Interval& xs : path.dipsUnder(air_, leastRoughCut)) {
          cutAlong(passOver(path, xs), feed);
          lowerAirTo(path, xs);
        }
      }
    }
  }

  void finish() {
    const UpperEnvelope guide = latheClearance_.guide();
    for (const Interval& xs : guide.dipsUnder(air_, leastFinishCut)) {
      const Outline2 line = passOver(guide, xs);
      for (int pass = 0; pass < (cut_.springs ? 2 : 1); pass++) cutAlong(line, cut_.finishFeed);
      lowerAirTo(guide, xs);
    }
  }

  /// Returns how low it went.
  double plunge(const UpperEnvelope& floor, double x, double allowance) {
    const Interval place{x, x};
    const double bottom = floor.highest(place) + allowance, top = air_.highest(place);
    if (bottom < top - leastRoughCut) cutAlong({{x, top}, {x, bottom}}, cut_.roughFeed);
    return std::min(top, bottom);
  }

  void groove() {
    const UpperEnvelope guide = latheClearance_.guide();
    const double stride = plungeStepShare * tool_.diameter - 2 * tool_.cornerRadius;
    for (const Interval& xs : guide.dipsUnder(air_, leastFinishCut)) {
      const Outline2 line = passOver(guide, xs);
      const Vec2 deepest = std::ranges::min(line, {}, &Vec2::y);
      const Interval inner = xs.widened(-std::min(plungeAllowance, xs.size() / 2));
      const double first = std::clamp(deepest.x, inner.low, std::max(inner.low, inner.high));
      plunge(guide, first, xs.size() < beside * 2 ? 0 : plungeAllowance);
      for (const double end : {inner.high, inner.low}) {
        const int count = static_cast<int>(std::ceil(std::abs(end - first) / stride - lengthTolerance));
        for (int at = 1; at <= count; at++)
          plunge(guide, std::lerp(first, end, static_cast<double>(at) / count), plungeAllowance);
      }
      if (xs.size() >= beside * 2 || cuts_.empty())
        for (const Outline2& piece : downhill(line)) cutAlong(piece, cut_.finishFeed);
      lowerAirTo(guide, xs);
    }
  }

  /// First far enough to break the part's edge, and then through.
  void partOff() {
    const double x = cut_.level - tool_.diameter, top = air_.highest(Interval{x, x}.widened(beside));
    const double neck = std::min(top / 2, latheClearance_.stockBox.along[1].high / 4);
    const Box kerf = (scene_.stock & Region::rectangle({0, top}, {x, cut_.level})).bounds();
    const double through = (kerf.empty() ? 0 : kerf.along[0].low) - tool_.cornerRadius - plungeAllowance;
    const UpperEnvelope guide = latheClearance_.guide();
    const Interval behind{x + beside, cut_.zone.bounds().along[1].high - tool_.diameter};
    if (behind.size() > beside && guide.lowest(behind) < top) {
      const Outline2 edge = guide.leftward(behind);
      cutAlong({{x, top}, {x, std::max(edge.back().y - plungeAllowance, neck)}}, cut_.roughFeed);
      for (const Outline2& piece : downhill(edge)) cutAlong(piece, cut_.finishFeed);
    }
    partThrough(x, {through, top});
  }

  /// A deep cut is pecked, so that its chip breaks. The spindle slows before the part comes loose.
  void partThrough(double x, const Interval& radii) {
    constexpr double peckedWidths = 3, peckLift = 0.3;
    constexpr double slowDepth = 1.5, slowDepthShare = 0.15, lastFeedShare = 0.6;
    const double slowFrom = std::min(radii.high, radii.low + std::max(slowDepth, slowDepthShare * radii.size()));
    const double depth = radii.high - slowFrom;
    const int pecks = depth > peckedWidths * tool_.diameter ? static_cast<int>(std::ceil(depth / tool_.diameter)) : 1;
    hopTo({x, radii.high});
    for (int peck = 1; peck <= pecks; peck++) {
      add(Motion::line, {x, radii.high - depth * peck / pecks}, cut_.roughFeed);
      if (peck < pecks) add(Motion::rapid, {x, at_.y + peckLift});
    }
    const Rpm cutting = std::min(cut_.mostRpm, spindleSpeed(cut_.surfaceSpeed, 2 * slowFrom));
    moves_.push_back({.motion = Motion::changeSpeed,
                      .to = moves_.back().to,
                      .speed = Rpm(std::floor(std::min(cutting, cut_.dropSpeed).value))});
    add(Motion::line, {x, radii.low}, lastFeedShare * cut_.roughFeed);
    cuts_.push_back({{x, radii.high}, {x, radii.low}});
  }

  Turned face() {
    const Box box =
        (scene_.stock & Region::rectangle({0, UpperEnvelope::sky}, {cut_.level + leastFinishCut, UpperEnvelope::sky}))
            .bounds();
    if (box.empty()) return {};
    const auto& [radii, heights, unused] = box.along;
    const double outside = scene_.stock.bounds().along[0].high + clearance;
    const double last = cut_.level + std::min(cut_.allowance, (heights.high - cut_.level) / 2);
    const double bulk = heights.high - last;
    const int levels =
        heights.high - cut_.level < cut_.depth * plungeStepShare ? 0 : static_cast<int>(std::ceil(bulk / cut_.depth));
    for (int level = 1; level <= levels + 1; level++) {
      const bool isLast = level > levels;
      const double height = isLast ? cut_.level : heights.high - bulk * level / levels;
      if (level == 1) add(Motion::rapid, {height, outside});
      add(Motion::rapid, {height, radii.high + leadIn});
      add(Motion::line, {height, radii.low - tool_.cornerRadius}, isLast ? cut_.finishFeed : cut_.roughFeed);
      add(Motion::rapid, at_ + Vec2{latheClearance_.gap, latheClearance_.gap});
      add(Motion::rapid, {at_.x, isLast ? outside : radii.high + leadIn});
    }
    return {sectionOfMoves(), Region::rectangle({0, outside}, {cut_.level, heights.high + clearance})};
  }

  struct ThreadPass {
    double start, end;
    Vec2 through;
  };

  double depthOf(Vec2 through, double height) const { return through.y + cut_.thread.taper * (height - through.x); }

  /// Each starts a whole number of turns from where it is to cross the program's x, as far out as there is room for.
  std::vector<ThreadPass> threadPasses(const Interval& heights) const {
    const ThreadForm& form = cut_.thread;
    LatheScene around = scene_;
    around.part = scene_.part - Region::rectangle(form.radii.widened(latheClearance_.gap), heights);
    const UpperEnvelope guide = LatheClearance(tool_, around, cut_.zone).guide();
    const double wanted = heights.high + tool_.diameter / 2 + threadRunUp(form.pitch, speed_, cut_.acceleration);
    std::vector<ThreadPass> passes;
    for (const Vec2 pass : form.passes) {
      const Vec2 place = latheClearance_.attack.fromSection(pass);
      const auto roomAt = [&](double height) {
        for (const Interval& xs : guide.dipsUnder(UpperEnvelope(depthOf(place, height)), 0))
          if (xs.holds(place.x)) return xs;
        return Interval();
      };
      const Interval before = roomAt(heights.high), after = roomAt(heights.low);
      if (before.empty() || after.empty()) continue;
      const double turns =
          std::min(std::ceil((wanted - place.x) / form.pitch), std::floor((before.high - place.x) / form.pitch));
      const double end = std::max(after.low, std::min(heights.low, form.heights.low - form.pitch / 2));
      passes.push_back({place.x + turns * form.pitch, end + cut_.allowance, place});
    }
    return passes;
  }

  void thread() {
    constexpr double slowestPartingShare = 0.25;
    const ThreadForm& form = cut_.thread;
    const Interval heights = heightsWithChamfers(form, scene_.part, isInside());
    const std::vector<ThreadPass> passes = threadPasses(heights);
    if (passes.empty()) return;
    // With less room to reach its speed in, the carriage is given less speed to reach.
    const double room = std::ranges::min(passes, {}, &ThreadPass::start).start - heights.high;
    const double share = room / threadRunUp(form.pitch, speed_, cut_.acceleration);
    speed_ = speed_ * std::clamp(share, slowestPartingShare, 1.0);
    for (const auto& [start, end, through] : passes) {
      const double depth = depthOf(through, start);
      const double entry = std::max(depth, air_.highest(Interval{start, start}.widened(beside)) + beside);
      hopTo({start, entry});
      add(Motion::line, {start, entry}, cut_.finishFeed);
      // Where the thread begins in the solid, the tool sinks in over one turn.
      if (entry > depth) add(Motion::thread, {start - form.pitch, depthOf(through, start - form.pitch)}, form.pitch);
      add(Motion::thread, {end, depthOf(through, end)}, form.pitch);
    }
  }

  Section sectionOfMoves() const {
    return {.speed = speed_,
            .moves = withArcs(moves_),
            .plane = Plane::zx,
            .surfaceSpeed = cut_.surfaceSpeed,
            .mostRpm = cut_.mostRpm,
            .reversed = tool_.cutsInReverse()};
  }

  Turned result(Region swept) {
    if (moves_.empty()) return {};
    const Vec2 parked = parkedFrom(at_);
    add(Motion::rapid, {at_.x, parked.y});
    add(Motion::rapid, parked);
    return {sectionOfMoves(), std::move(swept)};
  }

  const Tool& tool_;
  const TurningCut& cut_;
  const LatheScene& scene_;
  LatheClearance latheClearance_;
  UpperEnvelope air_;
  Rpm speed_;
  Moves moves_;
  Vec2 at_;
  std::vector<Outline2> cuts_;
};

}  // namespace

Turned turningMoves(const Tool& tool, const TurningCut& cut, const LatheScene& scene) {
  return Turner(tool, cut, scene).run();
}

}  // namespace capp
