#include "recognition/brep/surface.h"

namespace capp {

SurfacePoint Surface::nearest(const Vec3& point) const {
  const Vec3 offset = point - origin;
  if (is(SurfaceKind::plane)) return {point - axis * dot(offset, axis), axis};
  const double side = concave ? -1 : 1;
  const Vec3 radial = unit(across(offset, axis));
  if (is(SurfaceKind::cone)) {
    const Vec3 away = radial * std::cos(halfAngle) - axis * std::sin(halfAngle);
    return {point - away * dot(offset, away), away * side};
  }
  const Vec3 centre = is(SurfaceKind::cylinder) ? origin + axis * dot(offset, axis) : origin + radial * ringRadius;
  const Vec3 away = unit(point - centre);
  return {centre + away * radius, away * side};
}

bool Surface::revolvesAbout(const Axis& about) const {
  if (is(SurfaceKind::plane)) return parallel(axis, about.direction);
  if (is(SurfaceKind::sphere)) return about.distanceTo(origin) < 2 * lengthTolerance;
  return hasAxis() && sameAxis(about, line());
}

bool sameSurface(const Surface& a, const Surface& b) {
  if (a.kind != b.kind || a.concave != b.concave || !sameLength(a.radius, b.radius)) return false;
  const bool sameOrigin = length(a.origin - b.origin) < 2 * lengthTolerance;
  switch (a.kind) {
    case SurfaceKind::plane:
      return sameDirection(a.axis, b.axis) && sameLength(dot(b.origin - a.origin, a.axis), 0);
    case SurfaceKind::cylinder:
      return sameAxis(a.line(), b.line());
    case SurfaceKind::cone:
      return sameOrigin && sameDirection(a.axis, b.axis) && std::abs(a.halfAngle - b.halfAngle) < directionTolerance;
    case SurfaceKind::sphere:
      return sameOrigin;
    case SurfaceKind::torus:
      return sameOrigin && parallel(a.axis, b.axis) && sameLength(a.ringRadius, b.ringRadius);
    case SurfaceKind::other:
      break;
  }
  return false;
}

}  // namespace capp
