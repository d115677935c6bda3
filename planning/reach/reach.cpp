#include "planning/reach/reach.h"

#include <fmt/core.h>

#include "planning/model/corner_budget.h"
#include "planning/simulation/tolerances.h"
#include "planning/stock/accuracy.h"
#include "planning/toolpaths/tool_contact.h"

namespace capp {
namespace {

/// The radius of the largest ball that touches a hollow cone at a point. Near the apex the drop-cutter decides.
double ballRoomIn(const Surface& surface, const Vec3& point) {
  constexpr double nearApex = 0.5;
  if (!surface.is(SurfaceKind::cone) || !surface.concave) return infinity;
  return std::max(nearApex, surface.line().distanceTo(point) / std::cos(surface.halfAngle));
}

}  // namespace

Reach::Reach(const Part& of, const FeatureModel& features, const Shop& in, FaceSamples samples)
    : part(of), model(features), shop(in), samples_(std::move(samples)) {}

Target Reach::targetOn(FaceId face, const std::vector<SurfacePoint>& points) const {
  constexpr size_t pointsOnAPatch = 20;
  std::vector<SurfacePoint> some;
  for (size_t at = 0; at < points.size(); at += points.size() / pointsOnAPatch + 1) some.push_back(points[at]);
  const auto isSame = [&](const std::vector<SurfacePoint>& known) {
    return std::ranges::equal(known, some, [](const SurfacePoint& a, const SurfacePoint& b) {
      return length(a.point - b.point) + length(a.normal - b.normal) == 0;
    });
  };
  const auto patch = static_cast<size_t>(std::ranges::find_if(patches_, isSame) - patches_.begin());
  if (patch == patches_.size()) patches_.push_back(std::move(some));
  return {face, Target::Patch(patch)};
}

std::vector<SurfacePoint> Reach::samplesIn(Target target, SampleMask mask) const {
  std::vector<SurfacePoint> some;
  for (size_t at = 0; at < samples(target).size(); at++)
    if (hasSample(mask, at)) some.push_back(samples(target)[at]);
  return some;
}

ViewId Reach::viewFrom(const Vec3& direction, double ceiling) const {
  for (size_t at = 0; at < views_.size(); at++)
    if (sameDirection(views_[at].view.direction(), direction) && views_[at].view.ceiling == ceiling) return ViewId(at);
  views_.push_back({View(part, direction, ceiling), {}});
  return ViewId(views_.size() - 1);
}

const Elevation& Reach::elevationIn(const Frame& frame, double cells) const {
  std::string key = std::to_string(cells);
  for (const Vec3& row : {frame.axes[0], frame.axes[1], frame.axes[2], frame.origin})
    key += fmt::format(" {:.7f} {:.7f} {:.7f}", row.x, row.y, row.z);
  const auto [known, isNew] = elevations_.try_emplace(key);
  if (isNew)
    known->second =
        elevationOf(part.triangles, PerFace<bool>(part.faces.size(), true), frame, boxIn(part, frame), cells);
  return known->second;
}

const Approach& Reach::approach(ViewId id, Target target) const {
  Cached& cached = views_[id.index()];
  if (!target.isWholeFace()) {
    const auto [entry, isNew] = cached.approachesToPatches.try_emplace(target.patch);
    if (isNew) entry->second = measure(cached.view, target);
    return entry->second;
  }
  cached.approaches.resize(part.faces.size());
  if (!cached.approaches[target.face]) cached.approaches[target.face] = measure(cached.view, target);
  return *cached.approaches[target.face];
}

double Reach::reachTo(ViewId id, const Vec3& tip, double holderRadius) const {
  return std::max(0.0, view(id).holderFloor(flat(tip), holderRadius) - tip.z);
}

bool Reach::bodyClears(ViewId id, const Vec3& tip, const Tool& tool) const {
  const View& from = view(id);
  const auto [neck, shank, holder, flange] = guardedShouldersOf(tool);
  const auto isAbove = [&](ProfilePoint shoulder) { return tip.z + shoulder.height >= from.box.along[2].high; };
  if (!isAbove(shank) && shank.radius > std::max(neck.radius, tool.diameter / 2) &&
      from.surface().highest(flat(tip), shank.radius) > tip.z + shank.height)
    return false;
  return std::ranges::all_of(std::array{holder, flange}, [&](ProfilePoint shoulder) {
    return isAbove(shoulder) || reachTo(id, tip, shoulder.radius) <= shoulder.height + lengthTolerance;
  });
}

SampleMask Reach::formedBy(ViewId id, Target target, const Tool& tool) const {
  return formedAmong(id, target, tool, all(target), 0);
}

SampleMask Reach::formedAmong(ViewId id, Target target, const Tool& tool, SampleMask wanted, int fewest) const {
  SampleMask formed = withRoomFor(id, target, tool) & wanted;
  if (formed != 0 && !target.isWholeFace()) formed = confirmed(id, target, tool, formed, fewest);
  return std::popcount(formed) < fewest ? 0 : formed;
}

bool Reach::liesInACorner(FaceId face, const Vec3& point, double radius) const {
  FaceList faces = part.faces[face].neighbours;
  faces.push_back(face);
  for (const FaceId near : faces)
    for (const EdgeId id : part.faces[near].edges) {
      const Edge& edge = part.edges[id];
      const bool isSmallBlend = near != face && countsAsSharp(part, model, shop, near);
      const double width = radius * (isSmallBlend ? 1 : std::tan(halfAngleOf(edge))) + slack();
      if ((isSmallBlend || edge.convexity == Convexity::concave) && edge.distanceTo(point) < width) return true;
    }
  return false;
}

SampleMask Reach::confirmedOn(ViewId id, FaceId face, const Tool& tool, SampleMask shortlisted) const {
  // For flat ends and sides the edges are exact, and a small blend is a corner all over.
  const bool isRound = tool.type == ToolType::ballMill || tool.type == ToolType::lollipopCutter;
  if (!isRound || approach(id, face).asSharp || view(id).ceiling < infinity) return shortlisted;
  SampleMask formed = confirmed(id, face, tool, shortlisted, 0);

  if (formed == 0 && part.faces[face].area > judged::minorFace) return 0;
  for (size_t at = 0; at < samples_[face].size(); at++)
    if (hasSample(shortlisted & ~formed, at) && liesInACorner(face, samples_[face][at].point, tool.diameter / 2))
      formed |= SampleMask{1} << at;
  return formed;
}

SampleMask Reach::confirmed(ViewId id, Target target, const Tool& tool, SampleMask some, int fewest) const {
  const View& from = view(id);
  const ToolContact contact(tool, part.deflection);
  const auto& own = samples(target);
  Cached::Tried& tried = views_[id.index()].tried[{target.face, target.patch, tool.name}];
  for (size_t at = 0; at < own.size() && std::popcount(some & ~tried.missed) >= fewest; at++) {
    if (!hasSample(some & ~tried.all, at)) continue;
    const SurfacePoint point{from.frame.local(own[at].point), from.frame.localDirection(own[at].normal)};
    tried.all |= SampleMask{1} << at;
    if (!contact.canTouch(from.obstacles(), point)) tried.missed |= SampleMask{1} << at;
  }
  return some & ~tried.missed;
}

SampleMask Reach::withRoomFor(ViewId id, Target target, const Tool& tool) const {
  constexpr double coneAngleSlack = 1;
  const FaceId face = target.face;
  SampleMask formed = 0;
  if (tool.undercuts()) {
    if (!target.isWholeFace()) return all(target);
    for (size_t at = 0; at < samples_[face].size(); at++)
      formed |= SampleMask{undercutCentre(id, samples_[face][at], tool).has_value()} << at;
    return formed;
  }
  const Approach& found = approach(id, target);
  const bool flat = found.attitude == Attitude::floor || found.attitude == Attitude::wall;
  const bool suits = tool.type == ToolType::ballMill || (tool.type == ToolType::endMill && flat) ||
                     (tool.type == ToolType::bullNoseMill &&
                      std::abs(tool.cornerRadius - found.floorBlend) <= cornerRadiusMatch + lengthTolerance) ||
                     (tool.type == ToolType::faceMill && found.attitude == Attitude::floor) ||
                     (tool.type == ToolType::chamferMill && found.attitude == Attitude::bevel &&
                      std::abs(tool.angle - found.coneAngle) < coneAngleSlack);
  const double radius = tool.diameter / 2;
  if (tool.diameter > found.slotWidth + 2 * paths::squeeze) return 0;
  // Ignore interference at sharp corners, but reject a cutter too wide to touch the wall.

  const double samplingDoubt = part.faces[face].isPlane() ? 1.05 : 2;
  if (target.isWholeFace() && found.attitude == Attitude::wall && part.faces[face].area > judged::minorFace &&
      radius > samplingDoubt * found.roomiest + slack())
    return 0;
  for (size_t at = 0; suits && at < found.points.size(); at++) {
    const Approach::Point& point = found.points[at];
    const bool mustFitTheCurve = tool.type == ToolType::ballMill && !found.asSharp;
    if (mustFitTheCurve && radius > ballRoomIn(part.faces[face].surface, samples(target)[at].point) + slack()) continue;
    if ((found.visible >> at & 1U) &&
        radius <= (tool.type == ToolType::bullNoseMill ? point.flatRoom : point.room) + slack() &&
        bodyClears(id, point.at + lifted(point.toward * radius, -point.toFoot), tool))
      formed |= SampleMask{1} << at;
  }
  return formed;
}

std::optional<Vec3> Reach::undercutCentre(ViewId id, const SurfacePoint& sample, const Tool& tool) const {
  const View& from = view(id);
  const Vec3 &up = from.direction(), start = sample.point + sample.normal * slack();
  const double radius = tool.diameter / 2,
               thickness = tool.type == ToolType::dovetailCutter ? 0 : tool.body.fluteLength;
  const auto gap = [&](const Vec3& point, const Vec3& way) {
    return part.tree.firstHit(point, way).value_or(RayHit{infinity, {}}).distance;
  };
  const auto around = [&](int eighths) { return from.frame.worldDirection(lifted(polar(1, eighths * pi / 4), 0)); };
  const auto hasShaft = [&](const Vec3& centre, double width) {
    for (int eighth = 0; eighth < 8; eighth++)
      if (!from.seesOut(centre + around(eighth) * width)) return false;
    return from.seesOut(centre);
  };
  const Vec3 lean = across(sample.normal, up);
  if (dot(start, up) > from.ceiling) return std::nullopt;
  if (tool.type == ToolType::tSlotCutter && gap(start, up) + gap(start, -up) < thickness - 2 * slack())
    return std::nullopt;
  if (tool.type == ToolType::lollipopCutter && gap(start, sample.normal) < tool.diameter - 2 * slack())
    return std::nullopt;
  for (int attempt = 0; attempt < (length(lean) > 0.5 ? 1 : 9); attempt++) {
    if (attempt == 0 && length(lean) < 0.01) continue;
    const Vec3 way = attempt == 0 ? unit(lean) : around(attempt), centre = start + way * (radius - slack());
    if (dot(way, sample.normal) < -directionTolerance || !from.seesOut(centre) ||
        gap(start, way) < 2 * (radius - 2 * slack()))
      continue;
    const Vec3 inner = start + way * (radius / 4), side = cross(up, way);
    const bool headFits = std::min(gap(centre, side), gap(centre, -side)) > radius - 2 * slack() &&
                          gap(inner, up) + gap(inner, -up) > thickness - 2 * slack();
    if (!headFits || !hasShaft(centre, tool.body.neckRadius) || !bodyClears(id, from.frame.local(centre), tool))
      continue;
    // The head gets there through an opening as wide as itself, or in from an open end.
    const double span = std::min(gap(start, way), 4 * radius);
    if (gap(centre, side) == infinity || gap(centre, -side) == infinity || gap(start, way) == infinity ||
        hasShaft(start + way * (span / 2), radius - 2 * slack()))
      return centre;
  }
  return std::nullopt;
}

}  // namespace capp
