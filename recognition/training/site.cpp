#include "recognition/training/site.h"

namespace capp {
namespace {

constexpr int pointsPerSide = 9, halvings = 44;
constexpr double smallestSiteShare = 0.02;

/// A rectangle by how far each side lies from a seed point.
struct Growth {
  Vec2 seed;
  std::array<double, 4> reach;

  Vec2 pointOnSide(size_t side, int at, double out) const {
    const double share = std::lerp(1e-5, 1 - 1e-5, at / (pointsPerSide - 1.0)),
                 signedOut = side == 0 || side == 3 ? -out : out;
    return seed + (side % 2 == 0 ? Vec2{std::lerp(-reach[3], reach[1], share), signedOut}
                                 : Vec2{signedOut, std::lerp(-reach[0], reach[2], share)});
  }
  template <class Test>
  bool allAlong(size_t side, double out, const Test& test) const {
    for (int at = 0; at < pointsPerSide; at++)
      if (!test(pointOnSide(side, at, out))) return false;
    return true;
  }
};

}  // namespace

std::optional<Site> findSite(const Draft& draft, const Host& host, const std::array<bool, 4>& wantedOpen,
                             Random& random) {
  const auto& [xs, ys, zs] = host.bounds.along;
  const double speck = draft.size() * 1e-5;
  Growth growth{{random.between(xs.low, xs.high), random.between(ys.low, ys.high)}, {speck, speck, speck, speck}};
  const auto onSurface = [&](Vec2 point) { return draft.isOnSurface(host.frame, point); };
  if (!onSurface(growth.seed)) return std::nullopt;
  std::array<double, 4> steps{};
  for (size_t side = 0; side < 4; side++) steps[side] = (side % 2 == 0 ? ys : xs).size() / random.spread(10, 40);
  Site site;
  for (int stopped = 0; stopped < 4;) {
    for (size_t side = 0; side < 4; side++) {
      if (steps[side] == 0) continue;
      double& reach = growth.reach[side];
      double beyond = reach + steps[side];
      if (growth.allAlong(side, beyond, onSurface)) {
        reach = beyond;
        continue;
      }
      for (int at = 0; at < halvings; at++)
        (growth.allAlong(side, (reach + beyond) / 2, onSurface) ? reach : beyond) = (reach + beyond) / 2;
      steps[side] = 0, stopped++;
    }
  }
  for (size_t side = 0; side < 4; side++)
    site.open[side] = growth.allAlong(side, growth.reach[side] + speck, [&](Vec2 point) {
      return !draft.hasMaterial(host.frame.world(lifted(point, -speck)));
    });
  site.frame = {host.frame.axes, host.frame.world(lifted(growth.seed - Vec2{growth.reach[3], growth.reach[0]}, 0))};
  site.width = growth.reach[1] + growth.reach[3];
  site.height = growth.reach[0] + growth.reach[2];
  if (site.narrowest() < smallestSiteShare * draft.size()) return std::nullopt;
  std::vector<Site> fitting;
  for (int turn = 0; turn < 4; turn++, site = site.turned())
    if (std::ranges::equal(site.open, wantedOpen, std::greater_equal())) fitting.push_back(site);
  return fitting.empty() ? std::nullopt : std::optional(random.oneOf(fitting));
}

Site wholeSite(const Host& host, Random& random) {
  Site site{{host.frame.axes, host.frame.world(lifted(flat(host.bounds.low()), 0))},
            host.bounds.size().x,
            host.bounds.size().y,
            {true, true, true, true}};
  for (size_t turn = random.below(4); turn > 0; turn--) site = site.turned();
  return site;
}

}  // namespace capp
