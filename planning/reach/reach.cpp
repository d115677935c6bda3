#include "planning/reach/reach.h"

#include <fmt/core.h>

#include "planning/model/corner_budget.h"
#include "planning/model/steady_samples.h"
#include "planning/simulation/tolerances.h"
#include "planning/stock/accuracy.h"
#include "planning/toolpaths/tool_contact.h"
#include "recognition/brep/attitude.h"

namespace capp {
namespace {

constexpr double gentleCorner = radians(12);  ///< a concave edge flatter than this leaves nothing worth a warning
constexpr size_t doubtfulSamples = 20;        ///< fewer can all miss a hidden corner of the face
constexpr double longestCrease = 2.5;         ///< mm
constexpr double splineNormalSlack = radians(3);

bool isSharpCorner(const Part& part, const Edge& edge, const Vec3& direction) {
  return edge.convexity == Convexity::concave && edge.angle >= gentleCorner && !isSquareCorner(part, edge, direction);
}

/// The faces that crowd a tool only because they meet this face, or its continuation, in a sharp corner.
FaceList acrossSharpCorners(const Part& part, FaceId face, const Vec3& direction) {
  const auto withOutwardNeighbours = [&](FaceId middle) {
    FaceList faces{middle};
    for (const EdgeId edge : part.faces[middle].edges)
      if (part.edges[edge].convexity != Convexity::concave) faces.push_back(part.edges[edge].across(middle));
    sortUnique(faces);
    return faces;
  };
  FaceList excused;
  const FaceList own = withOutwardNeighbours(face);
  for (const FaceId near : own) {
    if (near != face && isFloor(part, near, direction)) continue;
    for (const EdgeId edge : part.faces[near].edges)
      if (isSharpCorner(part, part.edges[edge], direction) && !isFloor(part, part.edges[edge].across(near), direction))
        append(excused, withOutwardNeighbours(part.edges[edge].across(near)));
  }
  if (!excused.empty()) append(excused, own);
  sortUnique(excused);
  return excused;
}

/// The included angle of the cone that cuts the face in one pass, with its tip hanging in the air below.
double bevelAngle(const Part& part, FaceId id, const Vec3& direction) {
  const Face& face = part.faces[id];
  if (!face.isPlane() && !(face.is(SurfaceKind::cone) && parallel(face.surface.axis, direction))) return 0;
  const double lowest = part.extent(id, direction).low;
  const auto isLowerRim = [&](EdgeId edge) {
    return part.edges[edge].extent(direction).high < lowest + lengthTolerance;
  };
  const bool hangsFree =
      std::ranges::any_of(face.edges, isLowerRim) && std::ranges::none_of(face.edges, [&](EdgeId edge) {
        return isLowerRim(edge) && part.edges[edge].convexity != Convexity::convex;
      });
  return hangsFree ? 2 * degrees(face.isPlane() ? std::asin(std::clamp(dot(face.surface.axis, direction), 0.0, 1.0))
                                                : face.surface.halfAngle)
                   : 0;
}

/// A ball touches a gentle slope near its tip, where it is narrow; but all of it must pass between the walls.
View::Fit forRoundEnd(const View::Fit& upright, double lean, double width, bool hasSharpCorners) {
  constexpr double gentlestLean = 0.05;
  const double hard = std::min(2 * upright.hard / (1 + std::max(lean, gentlestLean)), width / 2);
  return {hard, hasSharpCorners ? 2 * upright.soft : hard};
}

/// A ball on the steep part of an outer round hangs below it, and must stay off the floor there.
double roomOverFloor(const View& view, const SurfacePoint& contact, double roundRadius, double room, double slack) {
  constexpr double steepBelow = 0.8, widestTried = 16, narrowestTried = 1.5;
  constexpr int halvings = 7;
  // A pass a little higher up leaves no more than a scallop here.
  constexpr double scallop = 0.03;
  const double slope = std::acos(std::min(1.0, contact.normal.z)) - std::acos(std::max(0.0, 1 - scallop / roundRadius));
  if (slope < 0 || std::cos(slope) > steepBelow) return room;
  const Vec3 normal = lifted(unit(flat(contact.normal)) * std::sin(slope), std::cos(slope));
  const Vec3 point = contact.point + (normal - contact.normal) * roundRadius;
  const auto sinks = [&](double radius) {
    const Vec3 centre = point + normal * radius;
    // Under the part there may be a plate.
    const double floor = std::max<double>(view.surface().nearest(flat(centre), HeightMap::nothing),
                                          view.box.along[2].low - paths::breakthrough);
    return floor > centre.z - radius + slack;
  };
  Interval radii{std::min(room, narrowestTried), std::min(room, widestTried)};
  if (!sinks(radii.high)) return room;
  for (int halving = 0; halving < halvings; halving++)
    (sinks(radii.middle()) ? radii.high : radii.low) = radii.middle();
  return radii.low;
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

SampleMask Reach::hiddenBetweenSamples(const View& view, FaceId face) const {
  constexpr size_t probesEach = 3;
  const auto probes = steadySamples(part, face, probesEach * samples_[face].size());
  SampleMask hidden = 0;
  size_t count = 0;
  for (size_t at = 0; at < probes.size(); at++)
    if (!view.seesOut(probes[at].point + probes[at].normal * 2 * part.deflection)) {
      const auto distance = [&](const SurfacePoint& sample) { return length(sample.point - probes[at].point); };
      hidden |= SampleMask{1} << (std::ranges::min_element(samples_[face], {}, distance) - samples_[face].begin());
      count++;
    }
  return count > 1 ? hidden : 0;
}

/// How far apart the walls stand a little above a face, where they are closest.
double Reach::widthAbove(const View& view, Target target, SampleMask visible) const {
  constexpr double rise = 2;
  constexpr size_t probes = 3;
  const auto& own = samples(target);
  double widest = 0;
  for (size_t at = static_cast<size_t>(std::countr_zero(visible)); at < own.size(); at += own.size() / probes + 1) {
    if ((visible >> at & 1U) == 0) continue;
    const Vec3 from = own[at].point + own[at].normal * slack() + view.direction() * rise;
    const auto gap = [&](const Vec3& way) {
      return part.tree.firstHit(from, way).value_or(RayHit{infinity, {}}).distance;
    };
    const Vec3 lean = across(own[at].normal, view.direction());
    const Vec3 downhill = length(lean) > directionTolerance ? unit(lean) : view.frame.axes[0];
    const Vec3 level = cross(downhill, view.direction());
    widest = std::max(widest, std::min(gap(downhill) + gap(-downhill), gap(level) + gap(-level)));
  }
  return widest;
}

Approach Reach::measure(const View& view, Target target) const {
  const FaceId id = target.face;
  const Face& face = part.faces[id];
  const Vec3& up = view.direction();
  const double lift = 2 * part.deflection;
  Approach found;
  const auto& own = samples(target);
  for (size_t at = 0; at < own.size(); at++) {
    const bool facesAway =
        dot(own[at].normal, up) < -(face.is(SurfaceKind::other) ? splineNormalSlack : directionTolerance);
    if (!facesAway && dot(own[at].point, up) < view.ceiling + lengthTolerance &&
        view.seesOut(own[at].point + own[at].normal * lift))
      found.visible |= SampleMask{1} << at;
  }
  const auto isWhollySeen = [&] { return target.isWholeFace() && found.visible == all(id); };
  if (isWhollySeen() && own.size() < doubtfulSamples) found.visible &= ~hiddenBetweenSamples(view, id);
  if (found.visible == 0) return found;
  found.attitude = isFloor(part, id, up) ? Attitude::floor : isSide(part, id, up) ? Attitude::wall : Attitude::sloped;
  if (found.attitude == Attitude::sloped && (found.coneAngle = bevelAngle(part, id, up)) > 0)
    found.attitude = Attitude::bevel;
  for (const EdgeId edge : face.edges) {
    // The crease where two edge breaks meet is a matter for the file, not for a cutter.
    const bool isCrease =
        std::ranges::any_of(part.edges[edge].faces,
                            [&](FaceId side) { return familyOf(model.classOf(side)) == Family::edge; }) &&
        part.edges[edge].length < longestCrease;
    if (found.attitude != Attitude::floor && !isCrease && isSharpCorner(part, part.edges[edge], up))
      found.sharpCorners.push_back(edge);
  }
  found.floorBlend = floorBlendRadius(part, id, up);
  found.asSharp = found.attitude == Attitude::sloped && countsAsSharp(part, model, shop, id);
  FaceList excused = found.attitude == Attitude::floor ? FaceList() : acrossSharpCorners(part, id, up);
  if (found.attitude == Attitude::sloped || found.attitude == Attitude::bevel) {
    // A ball or cone is narrow where it touches; its own face and those beside it limit it by curvature only.
    excused.push_back(id);
    for (const FaceId beside : face.neighbours)
      excused.push_back(beside),
          append(excused, part.faces[beside].isPlane() ? FaceList() : part.faces[beside].neighbours);
    sortUnique(excused);
  }
  const bool curls = face.surface.concave && face.surface.isRolled() && !found.asSharp;
  const bool isOuterRound =
      found.attitude == Attitude::sloped && face.surface.isRolled() && !face.surface.concave &&
      std::ranges::none_of(face.edges, [&](EdgeId edge) { return part.edges[edge].convexity == Convexity::concave; });
  const double width = found.attitude == Attitude::sloped ? widthAbove(view, target, found.visible) : infinity;
  double widestGap = 0;
  found.points.resize(own.size());
  for (size_t at = 0; at < own.size(); at++) {
    if ((found.visible >> at & 1U) == 0) continue;
    const Vec3 normal = view.frame.localDirection(own[at].normal),
               point = view.frame.local(own[at].point) + normal * lift + Vec3{0, 0, lift};
    const double lean = length(flat(normal));
    const Vec2 away = lean > 0.05 ? flat(normal) : view.awayFromNearest(point), toward = unit(away);
    View::Fit fit = view.largestCutter(point, toward, excused);
    // A flat end only has to cover a floor's point, so it may stand against the nearest wall.
    if (found.attitude == Attitude::floor && fit.hard < View::largestFit) {
      const View::Fit atWall = view.largestCutter(point - lifted(away - toward * lift, 0), toward, excused);
      if (atWall.hard > fit.hard) fit = atWall;
    }
    // Round a pocket's corner the cutter must be no wider than the corner, whatever the blend under it.
    const bool inCorner =
        face.is(SurfaceKind::torus) && dot(across(own[at].point - face.surface.origin, up), own[at].normal) < 0;
    const double flatRoom = std::min(fit.hard + found.floorBlend * (1 - lean),
                                     inCorner ? face.surface.ringRadius + face.surface.radius - slack() : infinity);
    if (found.attitude == Attitude::sloped || found.attitude == Attitude::bevel)
      fit = forRoundEnd(fit, lean, width, !found.sharpCorners.empty());
    if (isOuterRound) fit.hard = roomOverFloor(view, {point, normal}, face.surface.radius, fit.hard, slack());
    if (curls) fit.hard = std::min(fit.hard, face.surface.radius - slack() + lengthTolerance);
    found.points[at] = {view.frame.local(own[at].point), toward * (found.attitude == Attitude::floor ? 1 : lean),
                        fit.hard, flatRoom, fit.soft};
    found.roomiest = std::max(found.roomiest, std::min(fit.soft, fit.hard));
    if (!excused.empty() && widestGap < infinity)
      widestGap = std::max(widestGap, part.tree.firstHit(own[at].point + own[at].normal * lift, own[at].normal)
                                          .value_or(RayHit{infinity, {}})
                                          .distance);
  }
  if (found.attitude == Attitude::wall && face.isPlane() && isWhollySeen()) {
    // Between two corners, the middle has most room.
    const Vec3 normal = view.frame.localDirection(face.surface.axis);
    const View::Fit fit = view.largestCutter(view.frame.local(face.centroid) + normal * lift + Vec3{0, 0, lift},
                                             unit(flat(normal)), excused);
    found.roomiest = std::max(found.roomiest, std::min(fit.soft, fit.hard));
  }
  std::vector<double> rooms;
  for (size_t at = 0; at < own.size(); at++)
    if (found.visible >> at & 1U) rooms.push_back(found.points[at].room);
  std::ranges::sort(rooms);
  for (Approach::Point& point : found.points) {
    // The rim of a floor is swept by the cutters that finish its walls, which are checked there.
    if (found.attitude == Attitude::floor)
      point.room = std::max(point.room, rooms[rooms.size() / 2]);
    else if (!excused.empty())
      point.room = std::min(point.room, found.asSharp ? infinity : widestGap / 2);
  }
  if (found.attitude == Attitude::wall && isWhollySeen()) {
    Approach::Point& lowest =
        *std::ranges::min_element(found.points, {}, [](const Approach::Point& point) { return point.at.z; });
    lowest.toFoot = lowest.at.z - part.extent(id, up).low;
  }
  return found;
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
  if (tool.type != ToolType::ballMill || approach(id, face).asSharp || view(id).ceiling < infinity) return shortlisted;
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
  // Ignore interference at sharp corners, but reject a cutter too wide to touch the wall.

  const double samplingDoubt = part.faces[face].isPlane() ? 1.05 : 2;
  if (target.isWholeFace() && found.attitude == Attitude::wall && part.faces[face].area > judged::minorFace &&
      radius > samplingDoubt * found.roomiest + slack())
    return 0;
  for (size_t at = 0; suits && at < found.points.size(); at++) {
    const Approach::Point& point = found.points[at];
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
