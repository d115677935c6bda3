#include "recognition/rules/edge_break.h"

namespace capp {
namespace {

constexpr size_t mostRails = 10;

Vec3 normalNear(const Part& part, FaceId face, const Vec3& point) {
  const Surface& surface = part.faces[face].surface;
  if (!surface.is(SurfaceKind::other)) return surface.nearest(point).normal;
  const auto triangles = part.trianglesOf(face);
  if (triangles.empty()) return {};
  return unit(std::ranges::min(triangles, {}, [&](const Triangle& triangle) {
                return length((triangle.corners[0] + triangle.corners[1] + triangle.corners[2]) / 3 - point);
              }).areaVector());
}

struct Station {
  Vec3 point, tangent;
};

/// The point of an edge nearest to `point`; a line or circle counts in full, beyond its ends.
Station nearestOn(const Edge& edge, const Vec3& point) {
  if (edge.straight())
    return {edge.points[0] + edge.direction() * dot(point - edge.points[0], edge.direction()), edge.direction()};
  if (edge.conic && sameLength(length(edge.conic->major), length(edge.conic->minor))) {
    const Vec3 axis = unit(cross(edge.conic->major, edge.conic->minor)),
               out = unit(across(point - edge.conic->centre, axis));
    return {edge.conic->centre + out * length(edge.conic->major), cross(axis, out)};
  }
  size_t best = 1;
  const auto distance = [&](size_t at) { return distanceToSegment(point, edge.points[at - 1], edge.points[at]); };
  for (size_t at = 2; at < edge.points.size(); at++)
    if (distance(at) < distance(best)) best = at;
  const Vec3 tangent = unit(edge.points[best] - edge.points[best - 1]);
  return {edge.points[best] + tangent * dot(point - edge.points[best], tangent), tangent};
}

std::optional<EdgeBreak> between(const Part& part, FaceId face, const Edge& first, const Edge& second, bool bevel) {
  const size_t middle = first.points.size() / 2;
  const Station a = nearestOn(first, (first.points[middle - 1] + first.points[middle]) / 2),
                b = nearestOn(second, a.point);
  const bool exact = !part.faces[face].is(SurfaceKind::other) && (first.straight() || first.conic) &&
                     (second.straight() || second.conic);
  const double slack = exact ? 0.02 : 3 * facetSlack;
  EdgeBreak found{{first.across(face), second.across(face)}, {}, length(b.point - a.point), 0, bevel, false, a.tangent};
  if (found.rails[0] == found.rails[1] || length(cross(a.tangent, b.tangent)) > slack || found.width < lengthTolerance)
    return std::nullopt;
  const Vec3 normalA = normalNear(part, found.rails[0], a.point), normalB = normalNear(part, found.rails[1], b.point);
  found.turn = angleBetween(normalA, normalB);
  found.concave = dot(normalB - normalA, b.point - a.point) < 0;
  if (found.turn < radians(8) || found.turn > radians(bevel ? 160 : 181)) return std::nullopt;
  if (!bevel)
    return first.convexity == Convexity::smooth && second.convexity == Convexity::smooth ? std::optional(found)
                                                                                         : std::nullopt;
  const Convexity wanted = found.concave ? Convexity::concave : Convexity::convex;
  if (first.convexity != wanted || second.convexity != wanted ||
      std::abs(first.angle + second.angle - found.turn) > slack)
    return std::nullopt;
  const double perSine = found.width / std::sin(first.angle + second.angle);
  found.distances = {perSine * std::sin(second.angle), perSine * std::sin(first.angle)};
  return found;
}

}  // namespace

std::optional<EdgeBreak> edgeBreakOf(const Part& part, FaceId face, bool bevel) {
  const Face& own = part.faces[face];
  if (!own.is(SurfaceKind::other) && bevel == own.surface.isRolled()) return std::nullopt;
  std::vector<const Edge*> edges;
  for (const EdgeId edge : own.edges)
    if ((part.edges[edge].convexity == Convexity::smooth) != bevel && !part.edges[edge].innerOn(face))
      edges.push_back(&part.edges[edge]);
  std::ranges::stable_sort(edges, std::greater(), &Edge::length);
  if (edges.size() > mostRails) edges.resize(mostRails);
  std::optional<EdgeBreak> best;
  double bestScore = 0;
  for (size_t first = 0; first < edges.size(); first++)
    for (size_t second = first + 1; second < edges.size(); second++) {
      const auto found = between(part, face, *edges[first], *edges[second], bevel);
      if (!found || (own.surface.isRolled() && std::abs(found->radius() / own.surface.radius - 1) > 0.1)) continue;
      // Rails that are square to each other, far apart and long are the ones that the designer broke.
      const double score = (std::abs(found->turn - pi / 2) < 0.01 ? 100 : 1) *
                           (edges[first]->straight() && best && parallel(best->run, found->run) &&
                                    found->width > best->width + lengthTolerance
                                ? 1e3
                                : 1) *
                           edges[second]->length;
      if (score > bestScore) bestScore = score, best = found;
    }
  return best;
}

}  // namespace capp
