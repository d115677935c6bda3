#include "recognition/graph/graph.h"

#include "recognition/graph/links.h"
#include "recognition/graph/row.h"

namespace capp {
namespace {

/// A face's edges, summed up.
struct Rim {
  std::array<double, 3> lengths{}, outerCounts{};  ///< by convexity
  double perimeter = roundingNoise, straight = 0, convexInner = 0, concaveInner = 0, outer = 0;
  Vec3 run;  ///< along the longest straight edge
};

Rim rimOf(const Part& part, FaceId id) {
  Rim rim;
  double longest = 0;
  std::array<FaceList, 3> neighbours;
  for (const EdgeId edgeId : part.faces[id].edges) {
    const Edge& edge = part.edges[edgeId];
    rim.perimeter += edge.length;
    if (edge.innerOn(id)) {
      (edge.convexity == Convexity::concave ? rim.concaveInner : rim.convexInner) += edge.length;
      continue;
    }
    rim.outer += edge.length;
    rim.lengths[static_cast<size_t>(edge.convexity)] += edge.length;
    addOnce(neighbours[static_cast<size_t>(edge.convexity)], edge.across(id));
    if (!edge.straight()) continue;
    rim.straight += edge.length;
    if (edge.length > longest) longest = edge.length, rim.run = edge.direction();
  }
  for (size_t kind = 0; kind < 3; kind++)
    rim.outerCounts[kind] = std::min(8.0, static_cast<double>(neighbours[kind].size())) / 4;
  rim.outer = std::max(rim.outer, roundingNoise);
  return rim;
}

class GraphBuilder {
 public:
  explicit GraphBuilder(const Part& part) : part_(part), size_(part.size()), seen_(part.faces.size()) {
    constexpr size_t mostHullPoints = 3000;
    for (const Edge& edge : part.edges)
      if (!edge.inner[0] && !edge.inner[1] && edge.convexity != Convexity::concave) capp::append(hull_, edge.points);
    const size_t stride = hull_.size() / mostHullPoints + 1;
    for (size_t at = 0; at * stride < hull_.size(); at++) hull_[at] = hull_[at * stride];
    hull_.resize((hull_.size() + stride - 1) / stride);
    for (const Face& face : part.faces) {
      if (part.spindle && face.surface.revolvesAbout(*part.spindle)) roundShare_ += face.area / part.area;
      if (face.isPlane() && sidesTouched(face.box).flush) boxSides_ += face.area / part.area;
    }
  }

  Graph build() {
    for (const FaceId id : part_.faces.ids()) {
      const Rim rim = rimOf(part_, id);
      addFace(id, rim);
      addFacets(id, rim);
    }
    addLinks(part_, seen_, graph_);
    return std::move(graph_);
  }

 private:
  struct Touch {
    int single = 0, across = 0;  ///< axes on which a face reaches one side, or both sides, of the part's box
    bool flush = false;
  };

  Touch sidesTouched(const Box& box) const {
    Touch touch;
    for (size_t axis = 0; axis < 3; axis++) {
      const int ends = int{sameLength(box.along[axis].low, part_.box.along[axis].low)} +
                       int{sameLength(box.along[axis].high, part_.box.along[axis].high)};
      if (box.along[axis].size() < lengthTolerance)
        touch.flush |= ends > 0;
      else
        touch.single += ends == 1, touch.across += ends == 2;
    }
    return touch;
  }

  double depthBehindHull(const SurfacePoint& sample) const {
    double top = dot(sample.point, sample.normal);
    for (const Vec3& point : hull_) top = std::max(top, dot(point, sample.normal));
    return top - dot(sample.point, sample.normal);
  }

  void addFace(FaceId id, const Rim& rim) {
    const Face& face = part_.faces[id];
    const Surface& surface = face.surface;
    const Touch touch = sidesTouched(face.box);
    const Vec3 axis = surface.is(SurfaceKind::other) || surface.is(SurfaceKind::sphere) ? Vec3{} : surface.axis;
    const Vec3 local = part_.frame.localDirection(axis), sizes = part_.box.size();
    std::array<double, 3> leans{std::abs(local.x), std::abs(local.y), std::abs(local.z)};
    const double thickness = leans[0] * sizes.x + leans[1] * sizes.y + leans[2] * sizes.z;
    std::ranges::sort(leans);
    std::array<double, 3> shares{face.box.size().x / sizes.x, face.box.size().y / sizes.y, face.box.size().z / sizes.z};
    std::ranges::sort(shares);
    const double height = surface.hasAxis() ? part_.extent(id, axis).size() : 0;
    const double radius =
        surface.is(SurfaceKind::cone)
            ? surface.line().distanceTo(face.edges.empty() ? face.centroid : part_.edges[face.edges[0]].points[0])
            : surface.radius;
    const double width = 2 * face.area / rim.perimeter;
    const bool turned = part_.spindle && surface.revolvesAbout(*part_.spindle);
    addRow<Graph::faceWidth>(
        graph_.faces, face.isPlane(), face.is(SurfaceKind::cylinder), face.is(SurfaceKind::cone),
        face.is(SurfaceKind::sphere), face.is(SurfaceKind::torus), face.is(SurfaceKind::other),
        face.isPlane()    ? 0
        : surface.concave ? -1
                          : 1,
        face.wrap, face.goesRound(), std::abs(face.wrap - 0.5) < 0.003, std::abs(face.wrap - 0.25) < 0.003,
        length(face.meanNormal), radius > 0 ? logRatio(radius, size_) : 0,
        surface.ringRadius > 0 ? logRatio(surface.radius, surface.ringRadius) : 0, surface.halfAngle,
        height > 0 && radius > 0 ? logRatio(height, radius) : 0, height > 0 ? height / thickness : 0,
        logRatio(face.area, part_.area), std::sqrt(face.area / part_.area), logRatio(width, size_),
        logRatio(width, sizes.z), logRatio(face.area, squared(rim.outer / 4)), leans[2] > 1 - 1e-6,
        leans[0]<directionTolerance, leans[2], leans[1], thickness> 0 ? logRatio(thickness, size_) : 0,
        thickness > 0 && thickness < sizes.z * 1.001 &&
            sizes.z<sizes.y * 0.99, touch.flush, touch.single / 2.0, touch.across, shares[0], shares[1], shares[2],
                    rim.lengths[0] / rim.outer, rim.lengths[1] / rim.outer, rim.lengths[2] / rim.outer,
                    rim.lengths[1]> 0,
        rim.lengths[2] > 0, rim.outerCounts[0], rim.outerCounts[1], rim.outerCounts[2], rim.straight / rim.outer,
        rim.convexInner / rim.perimeter, rim.concaveInner / rim.perimeter, rim.concaveInner > 0,
        face.isPlane() && length(rim.run) > 0
            ? logRatio(part_.extent(id, cross(axis, rim.run)).size(), part_.extent(id, rim.run).size())
            : 0,
        turned, turned && !face.isPlane(),
        part_.spindle && parallel(axis, part_.spindle->direction) && length(axis) > 0, part_.spindle.has_value(),
        roundShare_, boxSides_, part_.volume / part_.box.volume(), logRatio(sizes.z, sizes.y),
        logRatio(sizes.y, sizes.x));
  }

  void addFacets(FaceId id, const Rim& rim) {
    const Face& face = part_.faces[id];
    std::vector<SurfacePoint> samples = part_.samples(id, Graph::facetsPerFace);
    samples.resize(Graph::facetsPerFace, {face.centroid, face.surface.axis});
    const Vec3 run = face.surface.hasAxis() ? face.surface.axis : rim.run;
    double behind = 0;
    for (size_t at = 0; at < samples.size(); at++) {
      const auto& [point, normal] = samples[at];
      const Vec3 outside = point + normal * 2 * part_.deflection, inside = point - normal * 2 * part_.deflection;
      const auto ahead = part_.tree.firstHit(outside, normal), through = part_.tree.firstHit(inside, -normal);
      if (ahead && ahead->face != id) addOnce(seen_[id], ahead->face);
      const auto isOpen = [&](const Vec3& way) {
        return dot(way, normal) > -directionTolerance && !part_.tree.blocked(outside, way);
      };
      std::array<int, 3> tangentAxes{};  // by how many of their two ends are open
      int openAbove = 0, openRunEnds = 0;
      for (const Vec3& axis : part_.frame.axes) {
        const size_t ends = size_t{isOpen(axis)} + size_t{isOpen(-axis)};
        if (square(axis, normal))
          tangentAxes[ends]++;
        else
          openAbove += static_cast<int>(ends);
        if (parallel(axis, run)) openRunEnds = static_cast<int>(ends);
      }
      if (length(run) > 0 && !part_.followsFrame(run)) openRunEnds = int{isOpen(run)} + int{isOpen(-run)};
      if (at == 0 || !face.isPlane()) behind = depthBehindHull(samples[at]);
      const Vec3 local = part_.frame.local(point);
      std::array<double, 3> margins{};
      for (size_t axis = 0; axis < 3; axis++)
        margins[axis] = 1 - std::abs(local[axis] - part_.box.along[axis].middle()) * 2 / part_.box.along[axis].size();
      std::ranges::sort(margins);
      const double span = std::sqrt(face.area);
      addRow<Graph::facetWidth>(
          graph_.facets, dot(normal, face.meanNormal), std::min(4.0, length(point - face.centroid) / span),
          ahead.has_value(), ahead ? nearness(ahead->distance, size_ / 10) : 0,
          ahead ? nearness(ahead->distance, span) : 0, through ? nearness(through->distance, size_ / 10) : 0,
          through ? nearness(through->distance, span) : 0, tangentAxes[0], tangentAxes[1], tangentAxes[2], openAbove,
          openRunEnds / 2.0, behind < 3 * part_.deflection, std::sqrt(behind / size_), nearness(behind, span),
          margins[0], margins[1], margins[2]);
    }
  }

  const Part& part_;
  double size_, roundShare_ = 0, boxSides_ = 0;
  std::vector<Vec3> hull_;
  PerFace<FaceList> seen_;
  Graph graph_;
};

}  // namespace

void Graph::append(const Graph& other) {
  const auto offset = static_cast<int32_t>(faceCount());
  capp::append(facets, other.facets);
  capp::append(faces, other.faces);
  capp::append(links, other.links);
  capp::append(linkWeights, other.linkWeights);
  for (const int32_t face : other.senders) senders.push_back(face + offset);
  for (const int32_t face : other.receivers) receivers.push_back(face + offset);
}

Graph buildGraph(const Part& part) { return GraphBuilder(part).build(); }

}  // namespace capp
