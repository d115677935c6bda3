#include "planning/reach/marks.h"

#include <set>

#include "recognition/brep/attitude.h"
#include "recognition/brep/face_shift.h"

namespace capp {
namespace {

constexpr double marksAlongPart = 400, finestSpacing = 0.05;
constexpr double formedWithin = 0.05;
constexpr double usualNose = 0.4, sharpestCorner = radians(150);

constexpr double cornerShare = 0.2;  ///< of a face, that its corners may take

using Piece = std::array<Vec2, 2>;

Vec2 inSection(const Vec3& point, const Axis& axis) { return {axis.distanceTo(point), axis.heightOf(point)}; }

bool hasStraightProfile(const Face& face) {
  return face.isPlane() || face.is(SurfaceKind::cylinder) || face.is(SurfaceKind::cone);
}

std::vector<Piece> piecesOf(const Part& part, FaceId face, const std::vector<const Triangle*>& triangles,
                            const Axis& axis) {
  std::vector<Piece> pieces;
  std::vector<Vec2> corners;
  for (const Triangle* triangle : triangles)
    for (size_t side = 0; side < 3; side++) {
      corners.push_back(inSection(triangle->corners[side], axis));
      pieces.push_back({corners.back(), inSection(triangle->corners[(side + 1) % 3], axis)});
    }
  if (corners.empty() || !hasStraightProfile(part.faces[face])) return pieces;
  const auto [lowest, highest] = std::ranges::minmax(corners, {}, &Vec2::y);
  if (!part.faces[face].isPlane()) return {{lowest, highest}};
  Interval radii;
  for (const Triangle* triangle : triangles) {
    int around = 0;
    for (size_t side = 0; side < 3; side++) {
      const Vec3 from = across(triangle->corners[side] - axis.origin, axis.direction),
                 to = across(triangle->corners[(side + 1) % 3] - axis.origin, axis.direction);
      around += dot(cross(from, to), axis.direction) > 0 ? 1 : -1;
      radii.add(Interval{distanceToSegment({}, from, to), length(from)});
    }
    if (std::abs(around) == 3) radii.low = 0;
  }
  // The chords round a hole lie inside it.
  const double nearestCorner = std::ranges::min(corners, {}, &Vec2::x).x;
  if (nearestCorner - radii.low < 2 * part.deflection) radii.low = nearestCorner;
  return {{Vec2{radii.low, lowest.y}, Vec2{radii.high, lowest.y}}};
}

double toleranceAt(const Problem& problem, FaceId face, Vec2 place, const Axis& axis) {
  const auto standOff = [](double turn) { return usualNose * (1 / std::cos(turn / 2) - 1); };
  double tolerance = formedWithin + (hasStraightProfile(problem.part.faces[face]) ? 0 : problem.part.deflection);
  if (countsAsSharp(problem.part, problem.model, problem.shop, face)) return std::max(tolerance, standOff(pi / 2));
  for (const EdgeId id : problem.part.faces[face].edges) {
    const Edge& edge = problem.part.edges[id];
    if (edge.convexity != Convexity::concave || edge.points.empty()) continue;
    const double turn = std::min(edge.angle, sharpestCorner);
    if (length(inSection(edge.points[0], axis) - place) < usualNose * std::tan(turn / 2))
      tolerance = std::max(tolerance, standOff(turn));
  }
  return tolerance;
}

}  // namespace

bool Mark::isBaredBy(const UpperEnvelope& surface, const Attack& attack) const {
  const Vec2 place = attack.fromSection(at);
  return surface.lowest(Interval{place.x, place.x}.widened(tolerance)) <= place.y + tolerance;
}

TurnedPoints::TurnedPoints(const Part& part, const TurnPath& path, double margin)
    : path_(path), near_(path.swept.grown(margin + formedWithin + part.deflection, formedWithin / 5)) {}

bool TurnedPoints::has(FaceId face, const Vec3& point) const {
  return contains(path_.completed, face) || near_.holds(inSection(point, path_.axis));
}

SampleMask samplesTurned(const Reach& reach, FaceId face, const TurnPath& path) {
  if (contains(path.completed, face)) return reach.all(face);
  const TurnedPoints turned(reach.part, path, 0);
  const auto& samples = reach.samples(face);
  SampleMask mask = 0;
  for (size_t at = 0; at < samples.size(); at++) mask |= SampleMask{turned.has(face, samples[at].point)} << at;
  return mask;
}

Marks marksOf(const Problem& problem, const Axis& axis) {
  const Part& part = problem.part;
  PerFace<std::vector<const Triangle*>> triangles(part.faces.size());
  for (const Triangle& triangle : part.triangles) triangles[triangle.face].push_back(&triangle);
  const double spacing = std::max(finestSpacing, part.size() / marksAlongPart);
  Marks marks;
  for (const FaceId face : part.faces.ids()) {
    if (problem.model.classOf(face) == FeatureClass::thread || !isRevolved(part, face, axis)) continue;
    std::set<std::pair<long, long>> taken;
    const std::vector<Piece> pieces = piecesOf(part, face, triangles[face], axis);
    const double widest =
        pieces.size() == 1 ? std::max(formedWithin, cornerShare * length(pieces[0][1] - pieces[0][0])) : infinity;
    const auto add = [&](Vec2 place, double stride, double square) {
      if (part.shift && part.shift->swallows(face, axis.at(place.y) + anySquareTo(axis.direction) * place.x)) return;
      if (taken.emplace(std::lround(place.x / square), std::lround(place.y / square)).second)
        marks.push_back({place, face, stride, std::min(widest, toleranceAt(problem, face, place, axis))});
    };
    for (const auto& [from, to] : pieces) {
      const int count = static_cast<int>(length(to - from) / spacing) + (pieces.size() == 1 ? 4 : 1);
      const double stride = pieces.size() == 1 ? length(to - from) / count : spacing / 2;
      for (int at = 0; at < count; at++)
        add(from + (to - from) * ((at + 0.5) / count), stride, std::max(stride, lengthTolerance));
    }
  }
  return marks;
}

}  // namespace capp
