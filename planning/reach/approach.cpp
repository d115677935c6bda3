// Measures how a face lies to a direction, and how much room a cutter has at each of its points.
#include "planning/model/steady_samples.h"
#include "planning/reach/reach.h"
#include "planning/stock/accuracy.h"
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

/// A blend or a slope at the foot of a wall takes room from a flat end, and the edges above the floor do not show that.
bool hasOnlyUprightWalls(const Part& part, FaceId floor, const Vec3& up) {
  return std::ranges::all_of(part.faces[floor].edges, [&](EdgeId id) {
    return part.edges[id].convexity == Convexity::convex || isSide(part, part.edges[id].across(floor), up);
  });
}

/// From a flat wall to a parallel one, if that one is what limits the cutter where it has most room.
double slotWidthAt(const Part& part, const std::vector<SurfacePoint>& samples, const Approach& wall) {
  const auto roomiest = std::ranges::max_element(wall.points, {}, &Approach::Point::room);
  if (roomiest->room >= View::largestFit) return infinity;
  const auto& [point, normal] = samples[static_cast<size_t>(roomiest - wall.points.begin())];
  const auto hit = part.tree.firstHit(point + normal * part.deflection, normal);
  if (!hit || !part.faces[hit->face].isPlane() || !parallel(part.faces[hit->face].surface.axis, normal))
    return infinity;
  const double width = hit->distance + part.deflection;
  return roomiest->room < width / 2 + part.slack() ? width : infinity;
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
  const bool liesBetweenWalls = found.attitude == Attitude::floor && hasOnlyUprightWalls(part, id, up);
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
    if (liesBetweenWalls && fit.hard < View::largestFit) {
      View::Fit atWall = view.largestCutter(point - lifted(away - toward * lift, 0), toward, excused);
      // That is exact, and needs none of the slack that a tool is given.
      atWall.hard += lift / 2 + paths::squeeze - slack();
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
  if (found.attitude == Attitude::wall && face.isPlane()) found.slotWidth = slotWidthAt(part, own, found);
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

}  // namespace capp
