// Repairs that keep each face's number in the file.
#pragma once

#include "recognition/brep/kernel.h"

namespace capp {

/// `light` leaves flat faces, which are meshed from their edges in space, and skips the checks between a face's loops,
/// whose cost is the square of their number.
enum class Healing { light, full };

KernelSolid healed(const KernelSolid& solid, Healing healing);
/// The solids that loose faces close into; faces that close nothing are left out.
std::vector<KernelSolid> sewn(const std::vector<KernelFace>& faces);
/// A negative factor gives the mirror image.
KernelSolid scaled(const KernelSolid& solid, double factor);
KernelSolid insideOut(const KernelSolid& solid);

/// The faces of `shape` with the numbers that they have in `known`, wherever each is placed.
KernelSolid withNumbers(const TopoDS_Shape& shape, const std::vector<KernelFace>& known);

}  // namespace capp
