#include "recognition/brep/face_measures.h"

#include <BRepGProp_Domain.hxx>
#include <BRepGProp_Face.hxx>
#include <BRepGProp_Vinert.hxx>
#include <math.hxx>
#include <math_Vector.hxx>

namespace capp {
namespace {

/// Along u a plane's integrands are constant, and the other surfaces' are one sine wave at most.
constexpr int pointsAcrossPlane = 1, pointsAcrossCurved = 8;
constexpr int fewestOnPlaneEdge = 8, fewestOnCurvedEdge = 18;

class GaussRule {
 public:
  explicit GaussRule(int count) : points_(1, count), weights_(1, count) {
    math::GaussPoints(count, points_);
    math::GaussWeights(count, weights_);
  }

  /// Calls `visit(parameter, weight)`.
  template <class Visit>
  void over(double first, double last, const Visit& visit) const {
    const double middle = (first + last) / 2, half = (last - first) / 2;
    for (int at = 1; at <= points_.Length(); at++) visit(middle + half * points_(at), half * weights_(at));
  }

 private:
  math_Vector points_, weights_;
};

/// Green's theorem: each point of an edge stands for the strip from the face's least u to itself.
FaceMeasures alongEdges(BRepGProp_Face& face, BRepGProp_Domain& edges, const BRepAdaptor_Surface& surface,
                        const Vec3& apex) {
  const bool isPlane = surface.GetType() == GeomAbs_Plane;
  const GaussRule across(isPlane ? pointsAcrossPlane : pointsAcrossCurved);
  FaceMeasures sum;
  const auto addStrip = [&](double parameter, double edgeWeight) {
    gp_Pnt2d end;
    gp_Vec2d tangent;
    face.D12d(parameter, end, tangent);
    if (tangent.Y() == 0) return;
    across.over(surface.FirstUParameter(), end.X(), [&](double u, double stripWeight) {
      gp_Pnt point;
      gp_Vec normal;
      face.Normal(u, end.Y(), point, normal);
      const double weight = edgeWeight * tangent.Y() * stripWeight;
      sum.area += weight * normal.Magnitude();
      sum.volume += weight * dot(fromKernel(point) - apex, fromKernel(normal)) / 3;
    });
  };
  for (; edges.More(); edges.Next()) {
    if (!face.Load(edges.Value())) continue;
    const int count =
        std::clamp(face.IntegrationOrder(), isPlane ? fewestOnPlaneEdge : fewestOnCurvedEdge, math::GaussPointsMax());
    GaussRule(count).over(face.FirstParameter(), face.LastParameter(), addStrip);
  }
  return sum;
}

}  // namespace

FaceMeasures measuresOf(const BRepAdaptor_Surface& face, const Vec3& apex) {
  BRepGProp_Face integrand(face.Face());
  if (face.Face().NbChildren() == 0) return {0, BRepGProp_Vinert(integrand, toKernel(apex)).Mass()};
  BRepGProp_Domain edges(face.Face());
  if (face.GetType() > GeomAbs_Torus) return {0, BRepGProp_Vinert(integrand, edges, toKernel(apex)).Mass()};
  return alongEdges(integrand, edges, face, apex);
}

}  // namespace capp
