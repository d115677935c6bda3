#include "recognition/graph/links.h"

#include <map>

#include "recognition/graph/row.h"

namespace capp {
namespace {

constexpr size_t mostTwins = 4, mostFacing = 3, widestSearch = 64;

struct Pair {
  std::array<double, 3> lengths{};  ///< of the common edges, by convexity
  const Edge* longest = nullptr;
  int edges = 0;
};
using Pairs = std::map<std::pair<FaceId, FaceId>, Pair>;

double gapBetween(const Box& a, const Box& b) {
  double sum = 0;
  for (size_t axis = 0; axis < 3; axis++) sum += squared(std::max(0.0, a.along[axis].gapTo(b.along[axis])));
  return std::sqrt(sum);
}

bool coaxial(const Surface& a, const Surface& b) { return a.hasAxis() && b.hasAxis() && sameAxis(a.line(), b.line()); }

void addTwins(const Part& part, Pairs& pairs) {
  // Faces on one plane or one axis are equally far from any point, so they sort next to each other.
  const Vec3 beacon = part.frame.world(part.box.low() - Vec3{0.31, 0.57, 0.83} * part.size());
  std::vector<std::pair<double, FaceId>> sorted;
  for (const FaceId id : part.faces.ids()) {
    const Surface& surface = part.faces[id].surface;
    if (surface.hasAxis()) sorted.emplace_back(surface.line().distanceTo(beacon), id);
    if (surface.is(SurfaceKind::plane)) sorted.emplace_back(surface.line().heightOf(beacon) - 9 * part.size(), id);
  }
  std::ranges::sort(sorted);
  for (size_t at = 0; at < sorted.size(); at++) {
    const FaceId id = sorted[at].second;
    std::vector<std::pair<double, FaceId>> twins;
    for (size_t other = at - std::min(at, widestSearch); other < std::min(sorted.size(), at + widestSearch); other++) {
      if (other == at || std::abs(sorted[other].first - sorted[at].first) > 1e-4 * part.size()) continue;
      const Face &a = part.faces[id], &b = part.faces[sorted[other].second];
      const bool same = sameSurface(a.surface, b.surface);
      if (same || coaxial(a.surface, b.surface))
        twins.emplace_back(gapBetween(a.box, b.box) + (same ? 0 : part.size()), sorted[other].second);
    }
    std::ranges::sort(twins);
    for (size_t twin = 0; twin < std::min(twins.size(), mostTwins); twin++) pairs[std::minmax(id, twins[twin].second)];
  }
}

/// How many sides of their boxes two faces share: the walls of one feature begin and end together.
struct BoxMatch {
  int bothEnds = 0, oneEnd = 0, overlapping = 0;
};

BoxMatch matchOf(const Box& a, const Box& b) {
  BoxMatch match;
  for (size_t axis = 0; axis < 3; axis++) {
    const int ends =
        int{sameLength(a.along[axis].low, b.along[axis].low)} + int{sameLength(a.along[axis].high, b.along[axis].high)};
    const bool spread = a.along[axis].size() > lengthTolerance;
    match.bothEnds += spread && ends == 2;
    match.oneEnd += spread && ends == 1;
    match.overlapping += a.along[axis].gapTo(b.along[axis]) < -lengthTolerance;
  }
  return match;
}

void addLinkRow(const Part& part, FaceId from, FaceId to, const Pair& pair, const PerFace<FaceList>& seen,
                const PerFace<double>& perimeters, Graph& graph) {
  const Face &a = part.faces[from], &b = part.faces[to];
  const Edge* edge = pair.longest;
  const double shared = pair.lengths[0] + pair.lengths[1] + pair.lengths[2], some = std::max(shared, roundingNoise);
  const bool planes = a.isPlane() && b.isPlane();
  const double angle = edge ? edge->angle : planes ? angleBetween(a.surface.axis, b.surface.axis) : 0;
  const auto isAngle = [&](double wanted) { return std::abs(degrees(angle) - wanted) < 0.05; };
  const BoxMatch match = matchOf(a.box, b.box);
  const bool alongFrame = edge && edge->straight() && part.followsFrame(edge->direction());
  const Vec3 offset = unit(b.centroid - a.centroid);
  addRow<Graph::linkWidth>(
      graph.links, edge != nullptr, pair.lengths[0] / some, pair.lengths[1] / some, pair.lengths[2] / some,
      std::cos(angle), std::sin(angle), isAngle(90), isAngle(60) || isAngle(120), isAngle(45), isAngle(72),
      isAngle(180), shared / perimeters[from], shared / perimeters[to], edge ? logRatio(shared, part.size()) : 0,
      edge && edge->innerOn(from), edge && edge->innerOn(to), edge && edge->straight(), alongFrame, pair.edges > 2,
      sameSurface(a.surface, b.surface), coaxial(a.surface, b.surface), parallel(a.surface.axis, b.surface.axis),
      a.surface.radius > 0 && b.surface.radius > 0 ? std::tanh(2 * std::log(a.surface.radius / b.surface.radius)) : 0,
      contains(seen[from], to), contains(seen[to], from), nearness(gapBetween(a.box, b.box), part.size() / 10),
      logRatio(a.area, b.area), match.bothEnds, match.oneEnd / 2.0, match.overlapping / 2.0, dot(a.meanNormal, offset),
      dot(b.meanNormal, offset));
  graph.senders.push_back(from.value);
  graph.receivers.push_back(to.value);
}

}  // namespace

void addLinks(const Part& part, const PerFace<FaceList>& seen, Graph& graph) {
  Pairs pairs;
  PerFace<double> perimeters(part.faces.size(), roundingNoise);
  for (const Edge& edge : part.edges) {
    Pair& pair = pairs[std::minmax(edge.faces[0], edge.faces[1])];
    pair.lengths[static_cast<size_t>(edge.convexity)] += edge.length;
    pair.edges++;
    if (!pair.longest || edge.length > pair.longest->length) pair.longest = &edge;
    for (const FaceId face : edge.faces) perimeters[face] += edge.length;
  }
  addTwins(part, pairs);
  for (const FaceId id : part.faces.ids())
    for (size_t at = 0; at < std::min(seen[id].size(), mostFacing); at++) pairs[std::minmax(id, seen[id][at])];

  enum Group : size_t { outerLoop, innerLoop, remote };
  PerFace<std::array<float, 3>> counts(part.faces.size());
  std::vector<std::pair<FaceId, Group>> arrivals;
  for (const auto& [ends, pair] : pairs) {
    for (const auto& [from, to] : {ends, std::pair(ends.second, ends.first)}) {
      addLinkRow(part, from, to, pair, seen, perimeters, graph);
      arrivals.emplace_back(to, !pair.longest ? remote : pair.longest->innerOn(to) ? innerLoop : outerLoop);
      counts[to][arrivals.back().second]++;
    }
  }
  // Up to this many links of a group add up, so that sides can be counted; more are averaged.
  constexpr std::array<float, 3> countedUpTo{8, 3, 4};
  for (const auto& [to, group] : arrivals)
    graph.linkWeights.push_back(0.25F * std::min(1.0F, countedUpTo[group] / counts[to][group]));
}

}  // namespace capp
