#include "recognition/training/blends.h"

#include <BRepAdaptor_Curve.hxx>
#include <BRepFilletAPI_MakeChamfer.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRep_Tool.hxx>
#include <Standard_Failure.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include "recognition/brep/kernel.h"

namespace capp {
namespace {

using enum FeatureClass;

TopoDS_Edge kernelEdge(const TopoDS_Shape& solid, const Edge& edge) {
  for (TopExp_Explorer edges(solid, TopAbs_EDGE); edges.More(); edges.Next()) {
    const TopoDS_Edge& candidate = TopoDS::Edge(edges.Current());
    if (BRep_Tool::Degenerated(candidate)) continue;
    const BRepAdaptor_Curve curve(candidate);
    const double step = (curve.LastParameter() - curve.FirstParameter()) / static_cast<double>(edge.points.size() - 1);
    const auto passes = [&](size_t at) {
      return length(fromKernel(curve.Value(curve.FirstParameter() + step * static_cast<double>(at))) -
                    edge.points[at]) < lengthTolerance;
    };
    if (passes(0) && passes(1)) return candidate;
  }
  return {};
}

/// How far a blend can grow from these edges before it meets another edge of the faces beside them.
double roomBeside(const Part& part, const std::vector<EdgeId>& chosen) {
  double room = infinity;
  for (const EdgeId id : chosen) {
    const Edge& edge = part.edges[id];
    if (edge.conic) room = std::min(room, length(edge.conic->minor));
    const Vec3 middle = (edge.points[0] + edge.points[1]) / 2;
    for (const FaceId face : edge.faces)
      for (const EdgeId other : part.faces[face].edges) {
        const auto& points = part.edges[other].points;
        const auto touches = [&](const Vec3& end) {
          return length(end - edge.points.front()) < lengthTolerance ||
                 length(end - edge.points.back()) < lengthTolerance;
        };
        if (contains(chosen, other)) continue;
        if (touches(points.front()) || touches(points.back())) {
          room = std::min(room, part.edges[other].length);
          continue;
        }
        for (size_t at = 1; at < points.size(); at++)
          room = std::min({room, distanceToSegment(middle, points[at - 1], points[at]),
                           distanceToSegment(points[at], edge.points[0], edge.points[1])});
      }
  }
  return room;
}

template <class Maker>
TopoDS_Shape made(const TopoDS_Shape& solid, const Part& part, const std::vector<EdgeId>& edges, double size) {
  try {
    Maker maker(solid);
    for (const EdgeId edge : edges) maker.Add(size, kernelEdge(solid, part.edges[edge]));
    maker.Build();
    const TopExp_Explorer solids(maker.IsDone() ? maker.Shape() : TopoDS_Shape(), TopAbs_SOLID);
    return solids.More() ? solids.Current() : TopoDS_Shape();
  } catch (const Standard_Failure&) {
    return {};
  }
}

TopoDS_Shape blended(Draft& draft, const Part& part, const std::vector<EdgeId>& edges, double size, bool bevel) {
  const TopoDS_Shape& solid = part.solid->shape;
  if (size < draft.size() / 1500) return solid;
  TopoDS_Shape result = bevel ? made<BRepFilletAPI_MakeChamfer>(solid, part, edges, size)
                              : made<BRepFilletAPI_MakeFillet>(solid, part, edges, size);
  if (result.IsNull()) return solid;
  const bool concave = part.edges[edges[0]].convexity == Convexity::concave;
  const bool allSquare = std::ranges::all_of(
      edges, [&](EdgeId edge) { return std::abs(part.edges[edge].angle - pi / 2) < directionTolerance; });
  const Dimensions dimensions = !bevel      ? Dimensions{{"radius", size}}
                                : allSquare ? Dimensions{{"distance_1", size}, {"distance_2", size}}
                                            : Dimensions{};
  Blend blend{draft.declare(bevel ? (concave ? innerChamfer : chamfer) : (concave ? innerFillet : FeatureClass::round),
                            dimensions),
              {}};
  for (const EdgeId edge : edges)
    for (size_t at = 1; at < part.edges[edge].points.size(); at++)
      append(blend.along, {part.edges[edge].points[at - 1], part.edges[edge].points[at]});
  draft.blends.push_back(blend);
  return result;
}

}  // namespace

TopoDS_Shape blendOneEdge(Draft& draft, const TopoDS_Shape& solid, Random& random, bool bevel) {
  const Part part = describe(numbered(solid), Measures::fromMesh);
  const auto labels = draft.label(part);
  if (!labels) return solid;
  const auto isPlain = [&](FaceId face) {
    return part.faces[face].isPlane() &&
           familyOf(labels->faces.at(part.faces[face].entities[0]).featureClass) != Family::edge;
  };
  const bool mouthsToo = random.chance(0.35);
  std::vector<EdgeId> edges;
  for (const EdgeId id : part.edges.ids()) {
    const Edge& edge = part.edges[id];
    if (edge.convexity == Convexity::convex && edge.angle > radians(50) &&
        (mouthsToo || (!edge.inner[0] && !edge.inner[1])) && isPlain(edge.faces[0]) && isPlain(edge.faces[1]))
      edges.push_back(id);
  }
  if (edges.empty()) return solid;
  const std::vector chosen{random.oneOf(edges)};
  return blended(draft, part, chosen, roomBeside(part, chosen) * random.between(0.08, 0.8), bevel);
}

TopoDS_Shape blendOneLoop(Draft& draft, const TopoDS_Shape& solid, Random& random) {
  const Part part = describe(numbered(solid), Measures::fromMesh);
  const auto labels = draft.label(part);
  if (!labels) return solid;
  const auto labelOf = [&](FaceId face) { return labels->faces.at(part.faces[face].entities[0]); };
  std::map<std::pair<FaceId, FeatureId>, std::vector<EdgeId>> loops;  // an outer loop has no feature
  for (const FaceId face : part.faces.ids()) {
    if (!part.faces[face].isPlane()) continue;
    for (const EdgeId edge : part.faces[face].edges)
      loops[{face, part.edges[edge].innerOn(face) ? labelOf(part.edges[edge].across(face)).feature : FeatureId()}]
          .push_back(edge);
  }
  std::vector<std::vector<EdgeId>> candidates;
  for (const auto& [key, edges] : loops) {
    const FaceId face = key.first;
    const Convexity wanted = key.second.valid() ? part.edges[edges[0]].convexity : Convexity::convex;
    const auto suits = [&](EdgeId id) {
      const Family beside = familyOf(labelOf(part.edges[id].across(face)).featureClass);
      return part.edges[id].convexity == wanted && wanted != Convexity::smooth &&
             std::abs(part.edges[id].angle - pi / 2) < 0.01 && beside != Family::hole && beside != Family::turned &&
             (wanted == Convexity::convex || beside == Family::protrusion);
    };
    const Family own = familyOf(labelOf(face).featureClass);
    std::vector<EdgeId> suited;
    std::ranges::copy_if(edges, std::back_inserter(suited), suits);
    const bool isCap = !key.second.valid() &&
                       (own == Family::stock || own == Family::protrusion || own == Family::step) && suited.size() > 2;
    if (isCap || (key.second.valid() && suited.size() == edges.size())) candidates.push_back(suited);
  }
  if (candidates.empty()) return solid;
  const std::vector<EdgeId> chosen = random.oneOf(candidates);
  const bool bevel = random.chance(part.edges[chosen[0]].convexity == Convexity::convex ? 0.7 : 0.25);
  return blended(
      draft, part, chosen,
      std::min(roomBeside(part, chosen) * random.between(0.1, 0.4), draft.size() * random.spread(0.003, 0.03)), bevel);
}

}  // namespace capp
