// From the kernel's solid to a Part.
#include <BRepAdaptor_Curve.hxx>
#include <BRepGProp.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <Geom2d_Curve.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Iterator.hxx>
#include <gp_Cone.hxx>
#include <gp_Cylinder.hxx>
#include <gp_Pln.hxx>
#include <gp_Sphere.hxx>
#include <gp_Torus.hxx>

#include "recognition/base/union_find.h"
#include "recognition/brep/face_measures.h"
#include "recognition/brep/face_mesh.h"
#include "recognition/brep/part_frame.h"

namespace capp {
namespace {

Vec2 parametersAt(const BRepAdaptor_Surface& face, double shareU, double shareV) {
  return {std::lerp(face.FirstUParameter(), face.LastUParameter(), shareU),
          std::lerp(face.FirstVParameter(), face.LastVParameter(), shareV)};
}

Surface fittedSurface(const BRepAdaptor_Surface& face) {
  constexpr int steps = 7;
  std::vector<SurfacePoint> points;
  for (int u = 0; u < steps; u++)
    for (int v = 0; v < steps; v++)
      if (const SurfacePoint point = pointOn(face, parametersAt(face, (u + 0.4) / steps, (v + 0.6) / steps));
          length(point.normal) > 0)
        points.push_back(point);
  return fitSurface(points).value_or(Surface{});
}

Surface surfaceOf(const BRepAdaptor_Surface& face) {
  Surface surface;
  const auto place = [&](SurfaceKind kind, const gp_Ax3& position) {
    surface.kind = kind;
    surface.origin = fromKernel(position.Location());
    surface.axis = fromKernel(position.Direction());
  };
  const SurfacePoint middle = pointOn(face, parametersAt(face, 0.5, 0.5));
  switch (face.GetType()) {
    case GeomAbs_Plane:
      return {.kind = SurfaceKind::plane, .origin = middle.point, .axis = middle.normal};
    case GeomAbs_Cylinder:
      place(SurfaceKind::cylinder, face.Cylinder().Position());
      surface.origin = surface.line().at(surface.line().heightOf(middle.point));
      surface.radius = face.Cylinder().Radius();
      break;
    case GeomAbs_Cone:
      place(SurfaceKind::cone, face.Cone().Position());
      surface.origin = fromKernel(face.Cone().Apex());
      surface.halfAngle = std::abs(face.Cone().SemiAngle());
      if (surface.line().heightOf(middle.point) < 0) surface.axis = -surface.axis;
      break;
    case GeomAbs_Sphere:
      place(SurfaceKind::sphere, face.Sphere().Position());
      surface.radius = face.Sphere().Radius();
      break;
    case GeomAbs_Torus:
      place(SurfaceKind::torus, face.Torus().Position());
      surface.radius = face.Torus().MinorRadius();
      surface.ringRadius = face.Torus().MajorRadius();
      // The inner lobe of a self-crossing torus is swept by the tube's far side.
      if (length(surface.nearest(middle.point).point - middle.point) > lengthTolerance) surface.ringRadius *= -1;
      break;
    default:
      return fittedSurface(face);
  }
  surface.concave = dot(surface.nearest(middle.point).normal, middle.normal) < 0;
  return surface;
}

/// An edge as one of its faces runs along it.
struct EdgeUse {
  size_t face;
  TopoDS_Edge edge;
  bool inner;
};

class Describer {
 public:
  explicit Describer(const KernelSolid& solid) : solid_(solid) {}

  Part run(Measures measures) {
    traceEdges();
    for (const KernelFace& face : solid_.faces) {
      adaptors_.push_back(new BRepAdaptor_Surface(face.face));
      surfaces_.push_back(surfaceOf(*adaptors_.back()));
    }
    collectUses();
    groupFaces(measures);
    for (size_t edge = 0; edge < uses_.size(); edge++) addEdge(edge);
    for (const FaceId id : part_.faces.ids()) {
      Face& face = part_.faces[id];
      sortUnique(face.neighbours);
      if (face.surface.hasAxis()) face.wrap = part_.wrapAbout({id}, face.surface.line());
    }
    place();
    if (measures == Measures::exact) part_.volume = exactVolume();
    part_.solid = std::make_shared<KernelSolid>(solid_);
    return std::move(part_);
  }

 private:
  double exactVolume() const {
    const bool freeform =
        std::ranges::any_of(adaptors_, [](const auto& face) { return face->GetType() > GeomAbs_Torus; });
    // The fixed rule can be far out on splines; the mesh shows when.
    if (!freeform || std::abs(facesVolume_ - part_.volume) <= part_.area * part_.deflection / 4) return facesVolume_;
    GProp_GProps properties;
    BRepGProp::VolumeProperties(solid_.shape, properties, 1e-5);
    return properties.Mass();
  }

  void traceEdges() {
    TopExp::MapShapes(solid_.shape, TopAbs_EDGE, edges_);
    std::vector<Vec3> points;
    for (int edge = 1; edge <= edges_.Extent(); edge++) {
      if (BRep_Tool::Degenerated(TopoDS::Edge(edges_(edge)))) continue;
      const BRepAdaptor_Curve curve(TopoDS::Edge(edges_(edge)));
      for (const double share : {0.0, 0.25, 0.5, 0.75})
        points.push_back(fromKernel(curve.Value(std::lerp(curve.FirstParameter(), curve.LastParameter(), share))));
    }
    const auto farthestFrom = [&](const Vec3& from) {
      return std::ranges::max(points, {}, [&](const Vec3& point) { return length(point - from); });
    };
    if (points.empty()) throw InputError("no_solid", "the solid has no edges");
    const Vec3 end = farthestFrom(points[0]);
    const Vec3 otherEnd = farthestFrom(end);
    middle_ = (end + otherEnd) / 2;
    part_.deflection = length(otherEnd - end) * meshDeflectionShare;
    for (int edge = 1; edge <= edges_.Extent(); edge++)
      traces_.push_back(traceEdge(TopoDS::Edge(edges_(edge)), part_.deflection));
  }

  size_t indexOf(const TopoDS_Shape& edge) const { return static_cast<size_t>(edges_.FindIndex(edge) - 1); }

  void collectUses() {
    uses_.resize(traces_.size());
    for (size_t face = 0; face < solid_.faces.size(); face++) {
      std::vector<std::pair<double, TopoDS_Shape>> loops;
      for (TopoDS_Iterator wires(solid_.faces[face].face); wires.More(); wires.Next()) {
        Box box;
        for (TopExp_Explorer edges(wires.Value(), TopAbs_EDGE); edges.More(); edges.Next())
          for (const Vec3& point : traces_[indexOf(edges.Current())].points) box.add(point);
        loops.emplace_back(length(box.size()), wires.Value());
      }
      std::ranges::stable_sort(loops, std::greater(), [](const auto& loop) { return loop.first; });
      for (size_t loop = 0; loop < loops.size(); loop++)
        for (TopExp_Explorer edges(loops[loop].second, TopAbs_EDGE); edges.More(); edges.Next())
          uses_[indexOf(edges.Current())].push_back(
              {face, TopoDS::Edge(edges.Current()), loop > 0 && surfaces_[face].is(SurfaceKind::plane)});
    }
  }

  void groupFaces(Measures measures) {
    UnionFind groups(solid_.faces.size());
    std::vector<std::pair<EntityId, size_t>> byEntity;  // healing may have split a face; its id stands once
    for (size_t face = 0; face < solid_.faces.size(); face++) byEntity.emplace_back(solid_.faces[face].entity, face);
    std::ranges::sort(byEntity);
    for (size_t at = 1; at < byEntity.size(); at++)
      if (byEntity[at].first == byEntity[at - 1].first) groups.join(byEntity[at].second, byEntity[at - 1].second);
    for (const auto& uses : uses_)
      if (uses.size() == 2 && sameSurface(surfaces_[uses[0].face], surfaces_[uses[1].face]))
        groups.join(uses[0].face, uses[1].face);
    groupOf_.resize(solid_.faces.size());
    for (const auto& members : groups.sets()) addFace(members, measures);
  }

  void addFace(const std::vector<size_t>& members, Measures measures) {
    const FaceId id(part_.faces.size());
    Face face;
    face.surface = surfaces_[members[0]];
    face.firstTriangle = part_.triangles.size();
    double exactArea = 0;
    for (const size_t member : members) {
      groupOf_[member] = id;
      addOnce(face.entities, solid_.faces[member].entity);
      append(part_.triangles, meshFace(
                                  *adaptors_[member], surfaces_[member],
                                  [&](const TopoDS_Edge& edge) -> const EdgeTrace& { return traces_[indexOf(edge)]; },
                                  part_.deflection));
      if (measures != Measures::exact) continue;
      const FaceMeasures exact = measuresOf(*adaptors_[member], middle_);
      exactArea += exact.area;
      facesVolume_ += exact.volume;
    }
    face.triangleCount = part_.triangles.size() - face.firstTriangle;
    for (Triangle& triangle : std::span(part_.triangles).subspan(face.firstTriangle)) {
      triangle.face = id;
      const Vec3 normal = triangle.areaVector() / 2,
                 centre = (triangle.corners[0] + triangle.corners[1] + triangle.corners[2]) / 3;
      face.area += length(normal);
      face.centroid += centre * length(normal);
      face.meanNormal += normal;
      part_.volume += dot(centre - part_.triangles[0].corners[0], normal) / 3;
    }
    face.area = std::max(face.area, roundingNoise);
    face.centroid = face.triangleCount > 0 ? face.centroid / face.area : face.surface.origin;
    face.meanNormal = face.meanNormal / face.area;
    if (std::abs(exactArea - face.area) < 0.05 * face.area) face.area = exactArea;  // splines keep the mesh's
    part_.area += face.area;
    part_.faces.add(std::move(face));
  }

  Vec3 normalAt(const EdgeUse& use, const Vec3& point, double share) const {
    const Surface& surface = surfaces_[use.face];
    if (!surface.is(SurfaceKind::other)) return surface.nearest(point).normal;
    double first = 0, last = 0;
    const auto curve = BRep_Tool::CurveOnSurface(use.edge, solid_.faces[use.face].face, first, last);
    if (curve.IsNull()) return {};
    const gp_Pnt2d where = curve->Value(std::lerp(first, last, share));
    return pointOn(*adaptors_[use.face], {where.X(), where.Y()}).normal;
  }

  void addEdge(size_t index) {
    const auto& uses = uses_[index];
    if (uses.size() < 2 || groupOf_[uses[0].face] == groupOf_[uses[1].face] || BRep_Tool::Degenerated(uses[0].edge))
      return;
    Edge edge;
    edge.faces = {groupOf_[uses[0].face], groupOf_[uses[1].face]};
    edge.inner = {uses[0].inner, uses[1].inner};
    edge.points = traces_[index].points;
    edge.conic = traces_[index].conic;
    for (size_t at = 1; at < edge.points.size(); at++) edge.length += length(edge.points[at] - edge.points[at - 1]);
    if (edge.conic && sameLength(length(edge.conic->major), length(edge.conic->minor)))
      edge.length = length(edge.conic->major) * edge.conic->range.size();
    const BRepAdaptor_Curve curve(uses[0].edge);
    double bend = 0;
    for (const double share : {0.2, 0.5, 0.8}) {
      gp_Pnt point;
      gp_Vec tangent;
      curve.D1(std::lerp(curve.FirstParameter(), curve.LastParameter(), share), point, tangent);
      if (uses[0].edge.Orientation() == TopAbs_REVERSED) tangent.Reverse();
      const Vec3 first = normalAt(uses[0], fromKernel(point), share),
                 second = normalAt(uses[1], fromKernel(point), share);
      edge.angle += angleBetween(first, second) / 3;
      bend += dot(cross(first, second), unit(fromKernel(tangent)));
    }
    edge.convexity = edge.angle < smoothEdgeAngle ? Convexity::smooth
                     : bend > 0                   ? Convexity::convex
                                                  : Convexity::concave;
    for (const FaceId face : edge.faces) {
      part_.faces[face].edges.emplace_back(part_.edges.size());
      part_.faces[face].neighbours.push_back(edge.across(face));
    }
    part_.edges.add(std::move(edge));
  }

  void place() {
    part_.frame = findFrame(part_);
    Box whole;
    for (const FaceId face : part_.faces.ids()) {
      for (size_t axis = 0; axis < 3; axis++)
        part_.faces[face].box.along[axis] = part_.extent(face, part_.frame.axes[axis]);
      whole.add(part_.faces[face].box);
    }
    part_.box = whole;
    part_.spindle = findSpindle(part_);
    part_.tree = TriangleTree(part_.triangles, part_.frame);
  }

  const KernelSolid& solid_;
  Part part_;
  Vec3 middle_;
  double facesVolume_ = 0;
  TopTools_IndexedMapOfShape edges_;
  std::vector<EdgeTrace> traces_;
  std::vector<std::vector<EdgeUse>> uses_;
  std::vector<Handle(BRepAdaptor_Surface)> adaptors_;
  std::vector<Surface> surfaces_;
  FaceList groupOf_;
};

}  // namespace

KernelSolid numbered(const TopoDS_Shape& shape) {
  TopTools_IndexedMapOfShape faces;
  TopExp::MapShapes(shape, TopAbs_FACE, faces);
  KernelSolid solid{shape, {}};
  for (int face = 1; face <= faces.Extent(); face++) solid.faces.push_back({TopoDS::Face(faces(face)), EntityId(face)});
  return solid;
}

Part describe(const KernelSolid& solid, Measures measures) { return Describer(solid).run(measures); }

}  // namespace capp
