// Meshes one face by sweeping its parameter plane into trapezoids. The stages after it want facets that follow the
// surface, not well-shaped ones, and the sweep is linear in the number of holes where the kernel's mesher is not.
#pragma once

#include <BRepAdaptor_Surface.hxx>
#include <TopoDS_Edge.hxx>
#include <functional>

#include "recognition/brep/kernel.h"

namespace capp {

/// An edge's points, shared by the two faces that meet there.
struct EdgeTrace {
  std::vector<double> parameters;  ///< from 0 to 1
  std::vector<Vec3> points;
  std::optional<Conic> conic;
};

EdgeTrace traceEdge(const TopoDS_Edge& edge, double deflection);

/// The outward normal of a face at a parameter pair; zero where the surface is singular.
SurfacePoint pointOn(const BRepAdaptor_Surface& face, Vec2 parameters);

using TraceLookup = std::function<const EdgeTrace&(const TopoDS_Edge&)>;
std::vector<Triangle> meshFace(const BRepAdaptor_Surface& face, const Surface& surface, const TraceLookup& traceOf,
                               double deflection);

}  // namespace capp
