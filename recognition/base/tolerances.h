// When two pieces of model geometry count as the same. Drawing tolerances are another matter: see brep/pmi.h.
#pragma once

#include "recognition/base/vec.h"

namespace capp {

inline constexpr double roundingNoise = 1e-9;
inline constexpr double lengthTolerance = 2e-3;     ///< mm; exporters round to about a micron
inline constexpr double directionTolerance = 5e-4;  ///< radians
inline constexpr double smoothEdgeAngle = radians(1);
inline constexpr double uprightAngle = radians(1);
inline constexpr double meshDeflectionShare = 1.5e-4;  ///< chord error as a share of the part's size
inline constexpr double coarsestMeshAngle = radians(22.5);
inline constexpr double finestMeshAngle = radians(4);

inline bool sameLength(double a, double b) { return std::abs(a - b) <= lengthTolerance; }
inline bool parallel(const Vec3& a, const Vec3& b) {
  const Vec3 normal = cross(a, b);
  return dot(normal, normal) < squared(directionTolerance);
}
inline bool sameDirection(const Vec3& a, const Vec3& b) { return dot(a, b) > 0 && parallel(a, b); }
inline bool square(const Vec3& a, const Vec3& b) { return std::abs(dot(a, b)) < directionTolerance; }
inline bool sameAxis(const Axis& a, const Axis& b) {
  return parallel(a.direction, b.direction) && a.distanceTo(b.origin) < 2 * lengthTolerance;
}

}  // namespace capp
