// Hollow, upright rounds: the corners of pockets, and the ends of slots.
#pragma once

#include "recognition/brep/part.h"

namespace capp {

inline constexpr double widestCornerTurn = radians(135);

/// The angle through which a wall turns; 0 for a wall that is no hollow round.
inline double turnOf(const Part& part, FaceId wall, const Vec3& up) {
  const Face& face = part.faces[wall];
  if (!face.is(SurfaceKind::cylinder) || !face.surface.concave) return 0;
  return face.area / std::max(part.extent(wall, up).size(), lengthTolerance) / face.surface.radius;
}

inline bool isSlotEnd(const Part& part, FaceId wall, const Vec3& up) {
  return turnOf(part, wall, up) > widestCornerTurn;
}

}  // namespace capp
