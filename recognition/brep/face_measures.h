// A face's exact area and its share of the solid's volume, in one pass round its edges. The kernel's routines make two
// passes and find the moments of inertia too, which takes longer than meshing the face.
#pragma once

#include <BRepAdaptor_Surface.hxx>

#include "recognition/brep/kernel.h"

namespace capp {

struct FaceMeasures {
  double area = 0;    ///< 0 for a free-form face, on which the fixed rule is less sure than the mesh
  double volume = 0;  ///< of the cone from the apex to the face; negative where the face looks toward the apex
};

FaceMeasures measuresOf(const BRepAdaptor_Surface& face, const Vec3& apex);

}  // namespace capp
