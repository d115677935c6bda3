#include "recognition/brep/fine_mesh.h"

#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <Poly_Triangulation.hxx>
#include <map>

#include <tbb/parallel_for.h>
#include "recognition/base/random.h"
#include "recognition/brep/face_mesh.h"
#include "recognition/brep/face_shift.h"

namespace capp {
namespace {

constexpr double widestFacetAngle = radians(20);
constexpr size_t manyFaces = 1500;  ///< the default mesher is quadratic in a face's holes
constexpr double skinPoints = 150'000;
constexpr Interval fewestOnPatch{60, 240};  ///< the more, the fewer patches there are
constexpr double fewestOnRoundPatch = 1000;
constexpr double farthestStray = 0.025;  ///< near a pole, parameters inside a facet can lie off the face

Vec3 areaVectorOf(const Patch& patch, const std::array<unsigned, 3>& corners) {
  const Vec3& first = patch.nodes[corners[0]].point;
  return cross(patch.nodes[corners[1]].point - first, patch.nodes[corners[2]].point - first) / 2;
}

/// At a pole the surface has no normal of its own.
void borrowMissingNormals(Patch& patch) {
  std::vector<Vec3> sums(patch.nodes.size());
  for (const auto& corners : patch.triangles)
    for (const unsigned corner : corners) sums[corner] += areaVectorOf(patch, corners);
  for (size_t at = 0; at < sums.size(); at++)
    if (dot(patch.nodes[at].normal, sums[at]) <= 0 && length(sums[at]) > 0) patch.nodes[at].normal = unit(sums[at]);
}

Patch patchOf(const BRepAdaptor_Surface& surface, FaceId face) {
  Patch patch{face, {}, {}};
  TopLoc_Location place;
  const auto mesh = BRep_Tool::Triangulation(surface.Face(), place);
  if (mesh.IsNull()) return patch;
  for (int node = 1; node <= mesh->NbNodes(); node++) {
    const Vec2 parameters{mesh->UVNode(node).X(), mesh->UVNode(node).Y()};
    patch.nodes.push_back(
        {fromKernel(mesh->Node(node).Transformed(place)), pointOn(surface, parameters).normal, parameters});
  }
  for (int triangle = 1; triangle <= mesh->NbTriangles(); triangle++) {
    std::array<unsigned, 3> corners{};
    for (int at = 0; at < 3; at++)
      corners[static_cast<size_t>(at)] = static_cast<unsigned>(mesh->Triangle(triangle)(at + 1) - 1);
    if (surface.Face().Orientation() == TopAbs_REVERSED) std::swap(corners[1], corners[2]);
    patch.triangles.push_back(corners);
  }
  borrowMissingNormals(patch);
  return patch;
}

/// Stands in where the kernel fails to mesh a face.
Patch coarsePatch(const Part& part, FaceId face) {
  Patch patch{face, {}, {}};
  const Surface& surface = part.faces[face].surface;
  for (const Triangle& triangle : part.trianglesOf(face)) {
    const auto first = static_cast<unsigned>(patch.nodes.size());
    for (const Vec3& corner : triangle.corners)
      patch.nodes.push_back(
          {corner, surface.is(SurfaceKind::other) ? unit(triangle.areaVector()) : surface.nearest(corner).normal, {}});
    patch.triangles.push_back({first, first + 1, first + 2});
  }
  return patch;
}

/// Whether it bends both ways so far that tools must come to it from several sides, and may leave seams between them.
bool bendsBothWays(const Patch& patch, const Frame& frame) {
  constexpr double leastSpread = 0.5;
  Box normals;
  for (const Patch::Node& node : patch.nodes) normals.add(frame.localDirection(node.normal));
  return std::min({normals.size().x, normals.size().y, normals.size().z}) > leastSpread;
}

/// Spread evenly by area. With a surface, each point is moved from its facet onto that surface.
std::vector<SkinPoint> skinOf(const Patch& patch, const BRepAdaptor_Surface* surface, const Part& part) {
  double area = 0;
  for (const auto& corners : patch.triangles) area += length(areaVectorOf(patch, corners));
  const double share = skinPoints / 2 / static_cast<double>(part.faces.size());
  const double fewest =
      std::clamp(share, fewestOnPatch.low, bendsBothWays(patch, part.frame) ? fewestOnRoundPatch : fewestOnPatch.high);
  const double areaEach = area / std::round(std::max(fewest, skinPoints * area / part.area));
  Random random(patch.triangles.size());
  std::vector<SkinPoint> skin;
  double owed = areaEach / 2;
  for (const auto& corners : patch.triangles) {
    const Vec3 facet = areaVectorOf(patch, corners);
    const Patch::Node &a = patch.nodes[corners[0]], &b = patch.nodes[corners[1]], &c = patch.nodes[corners[2]];
    for (owed += length(facet); owed > areaEach; owed -= areaEach) {
      const double out = std::sqrt(random.between(0, 1));
      const double toC = out * random.between(0, 1);
      const double toB = out - toC;
      SurfacePoint where{a.point * (1 - out) + b.point * toB + c.point * toC, unit(facet)};
      if (surface) {
        const SurfacePoint exact =
            pointOn(*surface, a.parameters * (1 - out) + b.parameters * toB + c.parameters * toC);
        if (length(exact.normal) > 0 && length(exact.point - where.point) < farthestStray) where = exact;
      }
      skin.push_back({where.point, where.normal, patch.face, areaEach});
    }
  }
  return skin;
}

void follow(const FaceShift& shift, Patch& patch, std::vector<SkinPoint>& skin) {
  for (Patch::Node& node : patch.nodes) node.point = shift.moved(patch.face, node.point);
  std::erase_if(skin, [&](const SkinPoint& point) { return shift.swallows(point.face, point.point); });
  for (SkinPoint& point : skin) point.point = shift.moved(point.face, point.point);
}

void meshInKernel(const KernelSolid& solid) {
  IMeshTools_Parameters parameters;
  parameters.Deflection = fineDeflection;
  parameters.Angle = widestFacetAngle;
  parameters.AngleInterior = widestFacetAngle;
  parameters.InParallel = true;
  if (solid.faces.size() > manyFaces) parameters.MeshAlgo = IMeshTools_MeshAlgoType_Delabella;
  const BRepMesh_IncrementalMesh mesher(solid.shape, parameters);
}

}  // namespace

std::vector<Triangle> trianglesOf(const FineMesh& mesh) {
  std::vector<Triangle> triangles;
  for (const Patch& patch : mesh.patches)
    for (const auto& [a, b, c] : patch.triangles)
      triangles.push_back({{patch.nodes[a].point, patch.nodes[b].point, patch.nodes[c].point}, patch.face});
  return triangles;
}

FineMesh fineMeshOf(const Part& part) {
  const KernelSolid& solid = *part.solid;
  meshInKernel(solid);
  std::map<EntityId, FaceId> faceOf;
  for (const FaceId face : part.faces.ids())
    for (const EntityId entity : part.faces[face].entities) faceOf[entity] = face;
  std::vector<Patch> patches(solid.faces.size());
  std::vector<std::vector<SkinPoint>> skins(patches.size());
  tbb::parallel_for(size_t{0}, patches.size(), [&](size_t at) {
    const BRepAdaptor_Surface surface(solid.faces[at].face);
    patches[at] = patchOf(surface, faceOf.at(solid.faces[at].entity));
    skins[at] = skinOf(patches[at], &surface, part);
    if (part.shift) follow(*part.shift, patches[at], skins[at]);
  });
  BRepTools::Clean(solid.shape);

  FaceList unmeshed;
  for (const Patch& patch : patches)
    if (patch.triangles.empty()) addOnce(unmeshed, patch.face);
  FineMesh mesh;
  for (size_t at = 0; at < patches.size(); at++) {
    if (contains(unmeshed, patches[at].face)) continue;
    mesh.patches.push_back(std::move(patches[at]));
    append(mesh.skin, skins[at]);
  }
  for (const FaceId face : unmeshed) {
    mesh.patches.push_back(coarsePatch(part, face));
    append(mesh.skin, skinOf(mesh.patches.back(), nullptr, part));
  }
  return mesh;
}

}  // namespace capp
