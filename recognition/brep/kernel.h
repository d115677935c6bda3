// The border with OpenCASCADE: only brep/, the generator and tests include this.
#pragma once

#include <TopoDS_Face.hxx>
#include <TopoDS_Shape.hxx>
#include <gp_Ax2.hxx>
#include <gp_Pnt.hxx>

#include "recognition/brep/part.h"

namespace capp {

struct KernelFace {
  TopoDS_Face face;
  EntityId entity;
};

/// A solid with the file's number for each of its faces.
struct KernelSolid {
  TopoDS_Shape shape;
  std::vector<KernelFace> faces;
};

inline Vec3 fromKernel(const gp_XYZ& v) { return {v.X(), v.Y(), v.Z()}; }
inline Vec3 fromKernel(const gp_Pnt& v) { return fromKernel(v.XYZ()); }
inline Vec3 fromKernel(const gp_Dir& v) { return fromKernel(v.XYZ()); }
inline Vec3 fromKernel(const gp_Vec& v) { return fromKernel(v.XYZ()); }
inline gp_XYZ toKernel(const Vec3& v) { return {v.x, v.y, v.z}; }

/// Numbers the faces of a shape that came from no file, from 1.
KernelSolid numbered(const TopoDS_Shape& shape);

enum class Measures { exact, fromMesh };

/// Groups the faces, meshes them, classifies the edges and finds the frame.
Part describe(const KernelSolid& solid, Measures measures = Measures::exact);

/// Stops the kernel from printing to stdout; its messages go to the debug log.
void quietenKernel();

}  // namespace capp
