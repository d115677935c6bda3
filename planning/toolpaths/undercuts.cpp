#include "planning/toolpaths/undercuts.h"

#include "planning/stock/accuracy.h"
#include "planning/toolpaths/floors.h"
#include "planning/toolpaths/walls.h"

namespace capp {
namespace {

constexpr double neckGap = 0.15;  ///< between the neck and the part
constexpr double headSag = 0.003;
constexpr double levelOverlap = 0.9;
constexpr double portalFeedShare = 0.5;
constexpr double skinOnPortal = 0.5;  ///< the head may come down through a floor's allowance

using Fits = std::function<bool(const Vec3&)>;

bool neckClears(const Obstacles& obstacles, const Tool& tool, const Vec3& tip) {
  ToolEnd neck({tool.body.fluteLength, tool.body.neckRadius + neckGap});
  for (const ProfilePoint shoulder : guardedShouldersOf(tool))
    if (shoulder.radius > tool.body.neckRadius) neck.shoulders.push_back(shoulder);
  return obstacles.drop(neck, flat(tip), tip.z, tip.z) <= tip.z;
}

bool ballFits(const Obstacles& obstacles, const Tool& tool, const Vec3& tip) {
  const double radius = tool.diameter / 2;
  return !obstacles.touchesBall(tip + Vec3{0, 0, radius}, radius - paths::graze) && neckClears(obstacles, tool, tip);
}

/// Runs passes under an edge, each from a portal to a portal: a place where the head can go straight up.
class Burrower {
 public:
  Burrower(ToolpathBuilder& toolpath, Fits fits)
      : toolpath_(toolpath), fits_(std::move(fits)), step_(std::sqrt(8 * toolpath.end.radius * paths::fit)) {}

  /// `samples` all fit; `wanted` says which are to be cut. The others may serve as the way in and out.
  void cut(const Polyline& samples, const std::vector<bool>& wanted) {
    std::vector<bool> open;
    Box box;
    for (const Vec3& sample : samples) {
      open.push_back(clearsStock(sample));
      box.add(sample);
    }
    middle_ = box.middle();
    for (size_t first = 0; first < samples.size(); first++) {
      if (!wanted[first] || !open[first]) continue;
      size_t last = first;
      while (last + 1 < samples.size() && wanted[last + 1] && open[last + 1]) last++;
      cutRun(samples, open, first, last);
      first = last;
    }
  }

  void leave() {
    for (; !wayBack_.empty(); wayBack_.pop_back()) toolpath_.lineTo(wayBack_.back(), toolpath_.feeds.linking);
    if (isIn_)
      toolpath_.rapidTo(lifted(flat(toolpath_.position()), std::max(toolpath_.position().z, toolpath_.space.stock.top) +
                                                               toolpath_.feeds.clearance));
    isIn_ = false;
  }

 private:
  bool clearsStock(const Vec3& tip) const {
    const auto shoulders = guardedShouldersOf(toolpath_.tool);
    return std::ranges::all_of(shoulders, [&](ProfilePoint shoulder) {
      // The neck runs in the gap that the tool before has left for it.
      const double margin = shoulder.radius > toolpath_.end.radius ? toolpath_.holderMargin() : 0;
      return !toolpath_.space.stock.standsOver(flat(tip), flat(tip), shoulder.radius + margin, tip.z + shoulder.height);
    });
  }

  bool isPortal(const Vec3& tip) const {
    const StockView& stock = toolpath_.space.stock;
    const double radius = toolpath_.end.radius;
    const double rim = toolpath_.end.nose > 0 ? radius / 2 : skinOnPortal;
    return !stock.standsOver(flat(tip), flat(tip), radius + stock.tops().cell, tip.z + rim) &&
           toolpath_.space.obstacles.drop(toolpath_.grazing, flat(tip), tip.z, tip.z + paths::level) <=
               tip.z + paths::level;
  }

  bool isOpen(const Vec3& from, const Vec3& to) const {
    const int steps = static_cast<int>(length(to - from) / step_) + 1;
    for (int step = 1; step <= steps; step++)
      if (const Vec3 point = from + (to - from) * (static_cast<double>(step) / steps);
          !fits_(point) || !clearsStock(point))
        return false;
    return true;
  }

  std::optional<Vec3> portalNear(const Vec3& point) const {
    constexpr int ways = 16;
    if (isPortal(point)) return point;
    for (const double radii : {0.25, 0.5, 0.8, 1.1, 1.6, 2.4})
      for (int way = 0; way < ways; way++) {
        const Vec3 place = point + lifted(polar(radii * toolpath_.end.radius, 2 * pi * way / ways), 0);
        if (fits_(place) && isPortal(place) && isOpen(point, place)) return place;
      }
    // Behind a hole, the only way in is down its axis.
    const Vec3 middle = lifted(flat(middle_), point.z);
    if (length(middle - point) < toolpath_.tool.diameter && fits_(middle) && isPortal(middle) && isOpen(point, middle))
      return middle;
    return std::nullopt;
  }

  /// From a sample along the others to a portal; empty if there is none that way.
  Polyline wayOut(const Polyline& samples, const std::vector<bool>& open, size_t from, int sense) const {
    Polyline way;
    double sinceSearch = infinity;
    for (size_t at = from; at < samples.size() && open[at]; at += static_cast<size_t>(sense)) {
      if (!way.empty()) sinceSearch += length(samples[at] - way.back());
      way.push_back(samples[at]);
      if (sinceSearch < toolpath_.end.radius) continue;
      sinceSearch = 0;
      if (const auto portal = portalNear(samples[at])) {
        way.push_back(*portal);
        return way;
      }
    }
    return {};
  }

  void cutRun(const Polyline& samples, const std::vector<bool>& open, size_t first, size_t last) {
    const bool goesOn = isIn_ && length(samples[first] - toolpath_.position()) < toolpath_.tool.diameter &&
                        isOpen(toolpath_.position(), samples[first]);
    if (!goesOn) {
      Polyline way = wayOut(samples, open, first, -1);
      if (way.empty()) way = wayOut(samples, open, first, 1);
      if (way.empty()) return;
      leave();
      toolpath_.hopOver(way.back());
      toolpath_.lineTo(way.back(), toolpath_.feeds.cutting * portalFeedShare);
      isIn_ = true;
      for (auto point = way.rbegin(); point != way.rend(); ++point) advance(*point);
    }
    for (size_t at = first; at <= last; at++) advance(samples[at]);
    if (const Polyline way = wayOut(samples, open, last, 1); !way.empty() && lengthOf(way) < lengthOf(wayBack_))
      wayBack_.assign(way.rbegin(), way.rend());
  }

  void advance(const Vec3& to) {
    wayBack_.push_back(toolpath_.position());
    toolpath_.lineTo(to, toolpath_.feeds.cutting);
  }

  ToolpathBuilder& toolpath_;
  Fits fits_;
  double step_;
  bool isIn_ = false;
  Vec3 middle_;       ///< of the loop that is being cut
  Polyline wayBack_;  ///< to a portal, from its far end
};

/// T-slot and dovetail cutters work at a few levels, in offsets of what the head must keep off.
class LevelUndercutter {
 public:
  LevelUndercutter(ToolpathBuilder& toolpath, const FaceList& faces, const Wanted& wanted)
      : toolpath_(toolpath),
        tool_(toolpath.tool),
        obstacles_(toolpath.space.obstacles),
        patches_(toolpath.space.patchesOf(faces)),
        wanted_(wanted) {}

  void run() {
    std::map<long, std::vector<Patch>, std::greater<>> byLevel;
    for (const Patch& patch : patches_)
      for (const double level : levelsFor(patch)) byLevel[std::lround(level / paths::level * 2)].push_back(patch);
    for (const auto& [key, patches] : byLevel) cutLevel(static_cast<double>(key) * paths::level / 2, patches);
  }

 private:
  std::vector<double> levelsFor(const Patch& patch) const {
    Interval heights;
    for (const Patch::Node& node : patch.nodes) heights.add(node.point.z);
    const double thickness = tool_.body.fluteLength;
    if (heights.empty()) return {};
    if (heights.size() < paths::level) return {patch.nodes[0].normal.z > 0 ? heights.low : heights.low - thickness};
    const double highest = heights.high - thickness;
    if (highest <= heights.low)
      return tool_.flankAngle > 0 ? std::vector{heights.low} : std::vector{heights.low, highest};
    const int steps = static_cast<int>(std::ceil((highest - heights.low) / (levelOverlap * thickness)));
    std::vector<double> levels;
    for (int step = 0; step <= steps; step++)
      levels.push_back(std::lerp(heights.low, highest, static_cast<double>(step) / steps));
    return levels;
  }

  /// True within an area.
  Region keepOut(double level, const Box& area) const {
    const auto grownNear = [&](const Region& solid, double by) {
      return grownWithin(solid, Region::rectangle(area.widened(by + neckGap)), by, headSag);
    };
    constexpr int flankSections = 8;
    const Interval head{level + paths::level, level + tool_.body.fluteLength - paths::level};
    const double radius = toolpath_.end.radius - paths::squeeze;
    Region region;
    if (tool_.flankAngle == 0) region = grownNear(obstacles_.slab(head), radius);
    if (tool_.flankAngle > 0) {
      std::vector<double> heights;
      for (int section = 0; section <= flankSections; section++)
        heights.push_back(head.low + head.size() * section / flankSections);
      for (const Patch& patch : patches_) {
        Interval own;
        for (const Patch::Node& node : patch.nodes) own.add(node.point.z);
        if (head.holds(own.high)) addOnce(heights, own.high - paths::level);
      }
      for (const double height : heights)
        region = region + grownNear(obstacles_.slab({height, height}),
                                    radius - (height - level) / std::tan(radians(tool_.flankAngle)));
    }
    const bool flankEndsAtNeck = tool_.flankAngle > 0;
    for (const ProfilePoint shoulder : guardedShouldersOf(tool_)) {
      const bool isNeck = shoulder.height == tool_.body.fluteLength;
      region = region + grownNear(obstacles_.shadow(level + shoulder.height),
                                  shoulder.radius + (isNeck && flankEndsAtNeck ? 0 : neckGap));
    }
    return region;
  }

  void cutLevel(double level, const std::vector<Patch>& patches) {
    const double radius = toolpath_.end.radius, diameter = tool_.diameter;
    Box box;
    std::vector<std::array<Vec2, 2>> walls;
    for (const Patch& patch : patches)
      for (const Patch::Node& node : patch.nodes) box.add(node.point);
    for (const Foot& foot : feetOf(patches)) walls.push_back({flat(foot.from), flat(foot.to)});
    const Vicinity besideWall(std::move(walls), 1.04 * radius + paths::graze);
    const Region under = (planOf(patches, true) + planOf(patches, false)).grown(radius - paths::graze, headSag);
    const Box area = box.widened(2 * diameter);
    const Region window = Region::rectangle(area), avoided = keepOut(level, area.widened(radius));
    const Region free = window - avoided, roomy = free.grown(paths::squeeze, headSag);
    Burrower burrower(toolpath_, [&](const Vec3& tip) { return roomy.holds(flat(tip)); });
    const double stepover = std::min(toolpath_.feeds.width, radius / 2);
    for (int ring = static_cast<int>((radius - tool_.body.neckRadius) / stepover); ring >= 0; ring--)
      for (const Outline2& loop : (ring == 0 ? free : window - avoided.grown(ring * stepover, headSag)).loops()) {
        const Polyline samples = twiceRound(loop, level);
        std::vector<bool> wanted;
        for (const Vec3& sample : samples)
          wanted.push_back((under.holds(flat(sample)) || besideWall.holds(flat(sample))) &&
                           (!wanted_ || wanted_(sample)));
        keepOneLap(wanted);
        burrower.cut(samples, wanted);
      }
    burrower.leave();
  }

  /// Twice, so that a run may pass the loop's seam, and has a way in before it.
  Polyline twiceRound(const Outline2& loop, double level) const {
    Polyline lap;
    for (size_t at = 0; at < loop.size(); at++) {
      const Vec2 run = loop[(at + 1) % loop.size()] - loop[at];
      const int steps = static_cast<int>(4 * length(run) / toolpath_.end.radius) + 1;
      for (int step = 0; step < steps; step++)
        lap.push_back(lifted(loop[at] + run * (static_cast<double>(step) / steps), level));
    }
    Polyline samples = lap;
    append(samples, lap);
    return samples;
  }

  static void keepOneLap(std::vector<bool>& wanted) {
    const size_t lap = wanted.size() / 2;
    size_t start = lap / 2;
    while (start > 0 && wanted[start]) start--;
    for (size_t at = lap / 2; wanted[start] && at < lap; at++)
      if (!wanted[at]) start = at;
    const std::vector<bool> own = wanted;
    for (size_t at = 0; at < own.size(); at++) {
      const bool isNear = own[at] || own[(at + 1) % own.size()] || own[(at + own.size() - 1) % own.size()];
      wanted[at] = isNear && at >= start && at <= start + lap;
    }
  }

  ToolpathBuilder& toolpath_;
  const Tool& tool_;
  const Obstacles& obstacles_;
  std::vector<Patch> patches_;
  const Wanted& wanted_;
};

struct BallPass {
  Polyline tips;
  std::vector<bool> wanted;  ///< for each tip. The others may be the only way in
};

/// The stretches of a curve along which the ball fits; none if nothing of the curve is wanted.
std::vector<BallPass> ballPassesAlong(const ToolpathBuilder& toolpath, const ContactCurve& contacts,
                                      const Wanted& wanted) {
  std::vector<bool> isWanted;
  for (const SurfacePoint& contact : contacts) isWanted.push_back(!wanted || wanted(contact.point));
  std::vector<BallPass> passes;
  if (std::ranges::count(isWanted, true) == 0) return passes;
  bool goesOn = false;
  for (size_t at = 0; at < contacts.size(); at++) {
    const Vec3 tip = toolpath.end.touching(contacts[at].point, contacts[at].normal);
    const bool fits = ballFits(toolpath.space.obstacles, toolpath.tool, tip);
    if (fits && !goesOn) passes.emplace_back();
    goesOn = fits;
    if (!fits) continue;
    passes.back().tips.push_back(tip);
    passes.back().wanted.push_back(isWanted[at]);
  }
  return passes;
}

void cutWithBall(ToolpathBuilder& toolpath, const Part& part, const FaceList& faces, double scallop,
                 const Wanted& wanted) {
  const double radius = toolpath.end.radius;
  Burrower burrower(toolpath, [&](const Vec3& tip) { return ballFits(toolpath.space.obstacles, toolpath.tool, tip); });
  const auto spacing = [&](FaceId face) { return stepoverOn(part.faces[face].surface, radius, scallop); };
  for (const CurveLevels& levels : coveringCurves(toolpath.space.patchesOf(faces), spacing))
    for (const std::vector<ContactCurve>& level : levels)
      for (const ContactCurve& curve : level) {
        const ContactCurve contacts = refined(curve, std::sqrt(8 * radius * paths::fit), radius);
        for (BallPass& pass : ballPassesAlong(toolpath, contacts, wanted)) {
          if (length(pass.tips.back() - toolpath.position()) < length(pass.tips.front() - toolpath.position())) {
            std::ranges::reverse(pass.tips);
            std::reverse(pass.wanted.begin(), pass.wanted.end());
          }
          burrower.cut(pass.tips, pass.wanted);
        }
      }
  burrower.leave();
}

}  // namespace

void undercut(ToolpathBuilder& toolpath, const Part& part, const FaceList& faces, double scallop,
              const Wanted& wanted) {
  if (toolpath.tool.type == ToolType::lollipopCutter)
    cutWithBall(toolpath, part, faces, scallop, wanted);
  else
    LevelUndercutter(toolpath, faces, wanted).run();
}

bool fitsUnder(const Obstacles& obstacles, const Tool& tool, const SurfacePoint& contact) {
  const double radius = tool.diameter / 2, thickness = tool.body.fluteLength;
  if (tool.type == ToolType::lollipopCutter)
    return ballFits(obstacles, tool, ToolEnd(tool, 0).touching(contact.point, contact.normal));
  // A disc is tried as balls round its rim.
  constexpr int ways = 12;
  const auto discFits = [&](const Vec3& tip) {
    for (int way = 0; way < ways; way++) {
      const Vec3 ball = tip + lifted(polar(radius - thickness / 2, 2 * pi * way / ways), thickness / 2);
      if (obstacles.touchesBall(ball, thickness / 2 - paths::graze)) return false;
    }
    return neckClears(obstacles, tool, tip);
  };
  if (std::abs(contact.normal.z) < directionTolerance)
    return std::ranges::any_of(std::array{0.0, 0.5, 1.0}, [&](double share) {
      return discFits(contact.point + lifted(flat(contact.normal) * radius, -share * thickness));
    });
  for (int way = 0; way < ways && length(flat(contact.normal)) < directionTolerance; way++)
    if (discFits(contact.point +
                 lifted(polar(radius - paths::graze, 2 * pi * way / ways), contact.normal.z < 0 ? -thickness : 0)))
      return true;
  return false;
}

}  // namespace capp
