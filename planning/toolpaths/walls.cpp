#include "planning/toolpaths/walls.h"

#include <set>

#include "planning/stock/accuracy.h"
#include "recognition/base/union_find.h"

namespace capp {
namespace {

constexpr double reachStep = 1;  ///< levels that only the tool's length sets are shared in such steps
constexpr double sameFloor = 0.03;
constexpr double finestDrape = 0.02;
constexpr double heldStockAllowance = 0.25;

struct Stretch {
  std::array<Vec2, 2> plan;
  double bottom, top;  ///< of the passes that it needs
  Vec2 out;
};

/// The sets of stretches whose ends lie about a distance from each other.
std::vector<std::vector<Stretch>> sitesOf(const std::vector<Stretch>& stretches, double distance) {
  UnionFind joined(stretches.size());
  std::map<std::pair<long, long>, size_t> owners;
  for (size_t at = 0; at < stretches.size(); at++)
    for (const Vec2 end : stretches[at].plan)
      for (const Vec2 corner : {Vec2{0, 0}, Vec2{0.5, 0}, Vec2{0, 0.5}, Vec2{0.5, 0.5}}) {
        const Vec2 place = end * (1 / distance) + corner;
        joined.join(at, owners.try_emplace({std::lround(place.x), std::lround(place.y)}, at).first->second);
      }
  std::vector<std::vector<Stretch>> sites;
  for (const auto& members : joined.sets()) {
    sites.emplace_back();
    for (const size_t member : members) sites.back().push_back(stretches[member]);
  }
  return sites;
}

/// In pieces no longer than `longest`, those that come into a zone; all for no zone.
std::vector<Stretch> stretchesWithin(const std::vector<Stretch>& stretches, const Zone2& zone, double longest) {
  if (!zone) return stretches;
  std::vector<Stretch> within;
  for (const Stretch& stretch : stretches) {
    const Vec2 run = stretch.plan[1] - stretch.plan[0];
    const int pieces = static_cast<int>(length(run) / longest) + 1;
    bool goesOn = false;
    for (int at = 0; at < pieces; at++) {
      const Vec2 from = stretch.plan[0] + run * (static_cast<double>(at) / pieces), to = from + run * (1.0 / pieces);
      const bool isWanted = zone(from) || zone(to);
      if (isWanted && !goesOn) within.push_back({{from, to}, stretch.bottom, stretch.top, stretch.out});
      if (isWanted) within.back().plan[1] = to;
      goesOn = isWanted;
    }
  }
  return within;
}

/// The pieces of a finely sampled pass that have an end in a zone; all of it for no zone.
std::vector<Polyline> partsWithin(const Polyline& pass, const Zone2& zone) {
  std::vector<Polyline> parts;
  bool goesOn = false;
  for (size_t at = 1; at < pass.size(); at++) {
    const bool isWanted = !zone || zone(flat(pass[at - 1])) || zone(flat(pass[at]));
    if (isWanted && !goesOn) parts.push_back({pass[at - 1]});
    if (isWanted) parts.back().push_back(pass[at]);
    goesOn = isWanted;
  }
  return parts;
}

/// The pieces of a pass that run under a height.
std::vector<Polyline> partsUnder(const Polyline& pass, double height) {
  std::vector<Polyline> parts;
  for (size_t at = 0; at < pass.size(); at++) {
    const Vec3 &from = pass[at > 0 ? at - 1 : 0], &to = pass[at];
    const bool wasUnder = from.z < height, isUnder = to.z < height;
    if (isUnder && (at == 0 || !wasUnder)) parts.emplace_back();
    if (isUnder != wasUnder) parts.back().push_back(from + (to - from) * ((height - from.z) / (to.z - from.z)));
    if (isUnder) parts.back().push_back(to);
  }
  return parts;
}

class WallFinisher {
 public:
  WallFinisher(PassLinker& linker, const ZoneAt& zone)
      : linker_(linker), toolpath_(linker.toolpath), obstacles_(toolpath_.space.obstacles), zone_(zone) {}

  void run(const std::vector<Foot>& feet) {
    for (const Foot& foot : feet) sort(foot);
    // One wall, or one corner of it, is finished before the tool goes to the next.
    auto sites =
        sitesOf(stretchesWithin(level_, zone_({-infinity, infinity}), toolpath_.end.radius), toolpath_.tool.diameter);
    while (!sites.empty()) {
      const auto next = std::ranges::min_element(
          sites, {}, [&](const auto& site) { return length(site[0].plan[0] - flat(toolpath_.position())); });
      cutDown(*next);
      cutOverTabs(*next);
      sites.erase(next);
    }
    for (const auto& [heights, stretches] : sloping_) drape(heights.first, heights.second, stretches);
  }

 private:
  void add(double bottom, const Foot& foot) {
    if (bottom > foot.wall.high - paths::level) return;
    const auto near = bottoms_.lower_bound(bottom - paths::level);
    if (near != bottoms_.end() && *near < bottom + paths::level) bottom = *near;
    bottoms_.insert(bottom);
    level_.push_back({{flat(foot.from), flat(foot.to)}, bottom, foot.wall.high, foot.out});
  }

  /// How low an end comes beside a foot, where no corner is in its way.
  Interval restsBeside(const Foot& foot, const ToolEnd& end) const {
    Interval rests;
    for (const double share : {0.1, 0.5, 0.9}) {
      const Vec2 axis =
          flat(foot.from + (foot.to - foot.from) * share) + foot.out * (toolpath_.end.radius + fineDeflection);
      const double rest = obstacles_.drop(end, axis, foot.wall.low - paths::breakthrough - paths::graze) + paths::graze;
      if (rest < foot.wall.high - paths::level) rests.add(rest);
    }
    return rests;
  }

  /// How low the jaws let an end come all along a foot. One that is longer than the part covers its corners too.
  double jawsBeside(const Foot& foot, const ToolEnd& end) const {
    const Obstacles* jaws = toolpath_.space.jaws;
    const int steps = 1 + static_cast<int>(length(flat(foot.to - foot.from)) / end.radius);
    double rest = foot.wall.low - paths::breakthrough;
    for (int step = 0; jaws && step <= steps; step++)
      rest = jaws->drop(end, flat(foot.from + (foot.to - foot.from) * step / steps) + foot.out * end.radius, rest);
    return rest + paths::graze;
  }

  void sort(const Foot& foot) {
    const double through = foot.wall.low - paths::breakthrough, own = std::min(foot.from.z, foot.to.z);
    ToolEnd head = toolpath_.grazing;
    head.shoulders.clear();
    if (const double jaws = jawsBeside(foot, head); jaws > own + sameFloor) add(jaws + paths::level, foot);
    const Interval rests = restsBeside(foot, toolpath_.grazing);
    if (rests.empty()) {
      if (std::abs(foot.from.z - foot.to.z) < paths::level) add(own, foot);
      return;
    }
    if (rests.high < through + paths::level) return add(through, foot);
    if (rests.high < foot.wall.low + sameFloor) return add(foot.wall.low, foot);
    if (rests.high > own + sameFloor && restsBeside(foot, head).high < rests.high - sameFloor)
      add(std::ceil((rests.high + paths::graze) / reachStep) * reachStep, foot);
    if (std::abs(foot.from.z - foot.to.z) < paths::level)
      return add(rests.high < own - paths::breakthrough ? own - paths::breakthrough : own, foot);
    if (rests.size() < paths::level && rests.high < own) return add(rests.high, foot);
    sloping_[{foot.wall.low, foot.wall.high}].push_back(
        {{flat(foot.from), flat(foot.to)}, foot.wall.low, foot.wall.high, foot.out});
  }

  /// A pass does not roll round the end of a wall into the held stock. It goes there only for a wall that faces it.
  Region heldStockPast(const std::vector<Stretch>& stretches, double level) const {
    Region held = toolpath_.space.overHeldStock(level, 0);
    const auto isCutFromThere = [&](const Stretch& stretch) {
      return std::ranges::any_of(stretch.plan,
                                 [&](Vec2 end) { return held.holds(end + stretch.out * toolpath_.end.radius); });
    };
    return held.empty() || std::ranges::any_of(stretches, isCutFromThere) ? Region() : held;
  }

  /// The loops of the tool's axis at a level, and where along them it touches one of the stretches.
  std::pair<std::vector<Outline2>, Zone2> pathsAt(double level, const Interval& covered,
                                                  const std::vector<Stretch>& stretches) const {
    constexpr double touchShare = 1.012, touchMore = 0.025;  ///< wide enough not to fall between two samples
    std::vector<std::array<Vec2, 2>> plans;
    Box box;
    for (const Stretch& stretch : stretches) {
      if (stretch.top <= level + paths::level) continue;
      plans.push_back(stretch.plan);
      for (const Vec2 end : stretch.plan) box.add(lifted(end, 0));
    }
    if (plans.empty()) return {};
    const Region window = Region::rectangle(box.widened(toolpath_.tool.diameter));
    const Region free = window - obstacles_.keepOutNear(toolpath_.tool, level, 0, window, toolpath_.end.radius);
    const auto near = std::make_shared<Vicinity>(std::move(plans), touchShare * toolpath_.end.radius + touchMore);
    return {free.loops(), [near, zone = zone_(covered), held = heldStockPast(stretches, level)](Vec2 point) {
              return near->holds(point) && (!zone || zone(point)) && !held.holds(point);
            }};
  }

  /// Full passes go round all that is still to be cut, as far apart as the tool allows and on a foot where they can.
  /// The feet between two of them get passes of their own afterwards, when there is room to enter without a ramp.
  void cutDown(const std::vector<Stretch>& site) {
    std::set<double, std::greater<>> feet;
    for (const Stretch& stretch : site) feet.insert(stretch.bottom);
    double top = std::ranges::max(site, {}, &Stretch::top).top;
    const double depth = toolpath_.feeds.finishDepth + paths::breakthrough / 2;
    for (auto next = feet.begin(); next != feet.end();) {
      const auto beyond = feet.upper_bound(top - depth);
      const double full = beyond == next ? top - (top - *next) / std::ceil((top - *next) / depth) : *std::prev(beyond);
      cutLevel(site, {full, top}, -infinity);
      for (; next != beyond && *next > full; ++next) cutLevel(site, {*next, top}, *next);
      top = full;
      next = beyond;
    }
  }

  void cutOverTabs(const std::vector<Stretch>& site) {
    for (const Box& tab : toolpath_.space.tabs) {
      const double level = tab.along[2].high + 2 * paths::level;
      std::vector<Stretch> deeper;
      std::ranges::copy_if(site, std::back_inserter(deeper),
                           [&](const Stretch& stretch) { return stretch.bottom < level; });
      const auto paths = pathsAt(level, {level, infinity}, deeper);
      const Box near = tab.widened(1.1 * toolpath_.end.radius);
      linker_.cutLoops(paths.first, level,
                       [&](Vec2 point) { return near.holds(lifted(point, level)) && paths.second(point); });
    }
  }

  /// At the lowest of some heights, along the stretches that end between there and `deepest`.
  void cutLevel(const std::vector<Stretch>& site, const Interval& covered, double deepest) {
    std::vector<Stretch> stretches;
    std::ranges::copy_if(site, std::back_inserter(stretches), [&](const Stretch& stretch) {
      return Interval{deepest, covered.low}.holds(stretch.bottom);
    });
    const auto [loops, touches] = pathsAt(covered.low, covered, stretches);
    roughHeldStock(loops, covered.low, touches);
    linker_.cutLoops(loops, covered.low, touches);
  }

  /// Roughers keep out of the held stock, so the finisher makes its own way there first, and leaves an allowance.
  void roughHeldStock(const std::vector<Outline2>& finishing, double level, const Zone2& touches) {
    const Region held = toolpath_.space.overHeldStock(level, toolpath_.end.radius);
    if (held.empty()) return;
    std::vector<std::array<Vec2, 2>> buried;
    for (const Outline2& loop : finishing)
      for (const Polyline& pass : linker_.stretchesOf(loop, level, touches))
        for (size_t at = 1; at < pass.size(); at++)
          if (held.holds(flat(pass[at])) &&
              toolpath_.stockCutAt(flat(pass[at]), flat(pass[at])) > level + paths::leastBite)
            buried.push_back({flat(pass[at - 1]), flat(pass[at])});
    if (buried.empty()) return;
    const Vicinity near(std::move(buried), 2 * heldStockAllowance);
    PassLinker(linker_.toolpath, {})
        .cutLoops(Region::of(finishing).grown(-heldStockAllowance, paths::fit).loops(), level,
                  [&](Vec2 point) { return near.holds(point); });
  }

  /// Over a sloping floor the tool follows the wall, and rides as low as it can. Each level leaves out where the one
  /// before it has come to rest, and where the wall is finished already at its heights.
  void drape(double low, double high, const std::vector<Stretch>& stretches) {
    const double top = high - 2 * paths::level;
    const auto [loops, touches] = pathsAt(top, {low, high}, stretches);
    const int levels = std::max(1, static_cast<int>(std::ceil((high - low) / toolpath_.feeds.finishDepth)));
    const double step = (high - low) / levels;
    std::vector<Zone2> zones;
    for (int at = 0; at < levels; at++) zones.push_back(zone_({high - (at + 1) * step, high - at * step}));
    for (const Outline2& loop : loops)
      for (const Polyline& stretch : linker_.stretchesOf(loop, top, touches))
        for (int at = 0; at < levels; at++) {
          const double floor = high - (at + 1) * step, cutTo = at == 0 ? infinity : floor + step - paths::level;
          for (const Polyline& wanted : partsWithin(stretch, zones[static_cast<size_t>(at)]))
            for (const Polyline& lower : partsUnder(ridden(wanted, floor), cutTo)) linker_.cut(lower);
        }
  }

  Polyline ridden(const Polyline& stretch, double floor) const {
    Polyline pass{resting(flat(stretch[0]), floor)};
    for (const Vec3& point : stretch) rideTo(resting(flat(point), floor), floor, pass);
    return pass;
  }

  Vec3 resting(Vec2 axis, double floor) const {
    return lifted(axis, obstacles_.drop(toolpath_.grazing, axis, floor - paths::graze) + paths::graze);
  }

  void rideTo(const Vec3& to, double floor, Polyline& pass) const {
    const Vec3 from = pass.back();
    const double distance = length(flat(to - from));
    if (distance < finestDrape) {
      const double over = std::max(from.z, to.z);
      if (std::abs(to.z - from.z) > finestDrape)
        pass.insert(pass.end(), {lifted(flat(from), over), lifted(flat(to), over)});
      return pass.push_back(to);
    }
    const Vec3 middle = resting(flat((from + to) / 2), floor);
    const bool isShort = squared(distance) < 32 * toolpath_.end.radius * paths::fit;
    if (isShort && std::abs(middle.z - (from.z + to.z) / 2) < paths::fit) return pass.push_back(to);
    rideTo(middle, floor, pass);
    rideTo(to, floor, pass);
  }

  PassLinker& linker_;
  const ToolpathBuilder& toolpath_;
  const Obstacles& obstacles_;
  const ZoneAt& zone_;
  std::set<double> bottoms_;
  std::vector<Stretch> level_;
  std::map<std::pair<double, double>, std::vector<Stretch>> sloping_;  ///< by the heights of their face
};

}  // namespace

std::vector<Foot> feetOf(const std::vector<Patch>& walls) {
  std::map<FaceId, Interval> heights;
  for (const Patch& patch : walls)
    for (const Patch::Node& node : patch.nodes) heights[patch.face].add(node.point.z);
  std::vector<Foot> feet;
  for (const Patch& patch : walls) {
    std::vector<std::pair<unsigned, unsigned>> edges;
    for (const auto& corners : patch.triangles)
      for (size_t at = 0; at < 3; at++) edges.emplace_back(corners[at], corners[(at + 1) % 3]);
    std::ranges::sort(edges);
    for (const auto& [first, second] : edges) {
      if (std::ranges::binary_search(edges, std::pair(second, first))) continue;
      const Patch::Node &from = patch.nodes[first], &to = patch.nodes[second];
      // The face lies to the left of its rim, seen from outside.
      const Vec3 normal = unit(from.normal + to.normal);
      if (cross(normal, to.point - from.point).z > paths::level)
        feet.push_back({from.point, to.point, unit(flat(normal)), heights[patch.face]});
    }
  }
  return feet;
}

void finishWalls(PassLinker& linker, const FaceList& faces, const ZoneAt& zone) {
  WallFinisher(linker, zone).run(feetOf(linker.toolpath.space.patchesOf(faces)));
}

}  // namespace capp
