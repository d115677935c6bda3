#include "planning/simulation/swept_tool.h"

#include "planning/shop/lathe_shape.h"
#include "planning/simulation/tolerances.h"
#include "recognition/base/tolerances.h"

namespace capp {
namespace {

constexpr double finestSplit = 0.004;
constexpr double fusion = 0.015;           ///< by which layers run into each other, so that no point lies between two
constexpr double threadDepthShare = 0.62;  ///< of the pitch

/// Negative beyond the ends.
double radiusAt(const Profile& profile, double height) {
  if (height < profile.front().height || height > profile.back().height) return -1;
  const auto above = std::ranges::upper_bound(profile, height, {}, &ProfilePoint::height);
  if (above == profile.end()) return profile.back().radius;
  const ProfilePoint below = *std::prev(above);
  return std::lerp(below.radius, above->radius, (height - below.height) / (above->height - below.height));
}

Profile flutesOf(const Profile& profile, double length) {
  Profile flutes;
  for (const ProfilePoint point : profile) {
    flutes.push_back(point);
    if (point.height >= length) break;
  }
  return flutes;
}

/// A model shows a tapped hole plain, and a modelled thread in some phase, so only the core of a threading tool counts.
Profile solidOf(const Tool& tool) {
  Profile profile = profileOf(tool);
  for (ProfilePoint& point : profile)
    if (tool.pitch > 0 && point.height <= tool.body.fluteLength)
      point.radius =
          std::min(point.radius, std::max(tool.body.neckRadius, tool.diameter / 2 - threadDepthShare * tool.pitch));
  return profile;
}

double shareNearest(const Vec3& point, const Vec3& from, const Vec3& to) {
  const Vec2 run = flat(to - from);
  return std::clamp(dot(flat(point - from), run) / std::max(dot(run, run), 1e-300), 0.0, 1.0);
}

}  // namespace

Silhouette::Silhouette(const Profile& profile, double offset, const Interval& heights) : heights_(heights) {
  const int taps = static_cast<int>(std::abs(offset) / rowHeight + 0.5);
  const int rows = static_cast<int>(rowOf(heights.high)) + 1;
  std::vector<float> plain;
  for (int row = -taps; row < rows + taps; row++)
    plain.push_back(static_cast<float>(radiusAt(profile, heights.low + row * rowHeight + 1e-9)));
  upTo_.assign(plain.begin() + taps, plain.end() - taps);
  for (int tap = -taps; tap <= taps; tap++) {
    const auto side = static_cast<float>(std::sqrt(std::max(0.0, squared(offset) - squared(tap * rowHeight))));
    const float* shifted = plain.data() + taps + tap;
    for (size_t row = 0; row < upTo_.size(); row++)
      upTo_[row] = offset > 0 ? std::max(upTo_[row], shifted[row] + side) : std::min(upTo_[row], shifted[row] - side);
  }
  from_ = upTo_;
  for (size_t row = 1; row < upTo_.size(); row++) upTo_[row] = std::max(upTo_[row], upTo_[row - 1]);
  for (size_t row = from_.size() - 1; row-- > 0;) from_[row] = std::max(from_[row], from_[row + 1]);
}

bool Silhouette::meets(const Vec3& point, const Vec3& from, const Vec3& to) const {
  const double widest = widestIn(point.z - std::max(from.z, to.z), point.z - std::min(from.z, to.z));
  if (widest <= 0) return false;
  const Vec3 offset = point - from - (to - from) * shareNearest(point, from, to);
  const double distanceSquared = dot(flat(offset), flat(offset));
  if (distanceSquared >= squared(widest)) return false;
  // The nearest pass and the widest height coincide on a level or upright move. A sloping one is halved until they do.
  if (std::abs(to.z - from.z) < finestSplit || length(flat(to - from)) < finestSplit) return true;
  const double there = widestIn(offset.z, offset.z);
  if (there > 0 && distanceSquared < squared(there)) return true;
  const Vec3 middle = (from + to) / 2;
  return meets(point, from, middle) || meets(point, middle, to);
}

SweptTool::SweptTool(const Tool& of) : tool(of) {
  const bool deposits = of.type == ToolType::nozzle;
  const double near = deposits ? judged::leastAllowance : judged::reachGap;
  if (of.turns()) {
    const TurningShape shape = shapeInSection(of);
    edge = {{}, {{shape.insert}, deposits ? fusion : 0}, true};
    nearEdge = {{}, {{shape.insert}, near}, true};
    insideEdge = {{}, {{deposits ? Outline2() : shape.insert}, -judged::crashDepth}, true};
    insideBody = {{}, {{shape.stem, shape.block}, -judged::crashDepth}, true};
    return;
  }
  const Interval head = deposits ? Interval{-of.layer, 0}.widened(fusion) : Interval{0, of.body.fluteLength};
  const Profile bead{{head.low, of.diameter / 2}, {head.high, of.diameter / 2}};
  const Profile solid = solidOf(of);
  edge.silhouette = {deposits ? bead : solid, 0, head};
  nearEdge.silhouette = {deposits ? bead : flutesOf(profileOf(of), head.high), near, head.widened(near)};
  insideEdge.silhouette = {solid, -judged::crashDepth, head};
  insideBody.silhouette = {solid, -judged::crashDepth, {deposits ? of.reach : head.high, overallLength(of)}};
}

SweptTool SweptTool::discarding() {
  constexpr double far = 1e4;
  SweptTool swept;
  swept.edge = swept.nearEdge = {{}, {{{{-far, -far}, {far, -far}, {far, 0}, {-far, 0}}}, 0}, true};
  swept.insideEdge = swept.insideBody = {{}, {}, true};
  return swept;
}

bool SweptTool::mayMeet(const Vec3& centre, double radius, double halfHeight, const Segment& segment) const {
  if (edge.standsStill) {
    const double out = length(flat(centre));
    const Interval radii{std::max(0.0, out - radius), out + radius};
    const Interval heights = Interval{centre.z, centre.z}.widened(halfHeight + std::abs(segment.lead));
    return nearEdge.section.mayMeet(radii, heights, segment) || insideBody.section.mayMeet(radii, heights, segment);
  }
  const double low = centre.z - halfHeight - std::max(segment.from.z, segment.to.z);
  const double high = centre.z + halfHeight - std::min(segment.from.z, segment.to.z);
  const double widest = std::max(nearEdge.silhouette.widestIn(low, high), insideBody.silhouette.widestIn(low, high));
  if (widest <= 0) return false;
  const Vec2 offset =
      flat(centre - segment.from) - flat(segment.to - segment.from) * shareNearest(centre, segment.from, segment.to);
  return dot(offset, offset) < squared(widest + radius);
}

}  // namespace capp
