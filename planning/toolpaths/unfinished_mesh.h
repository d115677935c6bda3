#pragma once

#include "recognition/brep/fine_mesh.h"

namespace capp {

/// The part while it is built up to a height along a direction. All that is still to come is pressed into a lid, which
/// belongs to no face.
FineMesh meshUpTo(const FineMesh& mesh, const Vec3& up, double height);

}  // namespace capp
