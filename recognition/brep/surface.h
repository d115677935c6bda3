#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "recognition/base/tolerances.h"

namespace capp {

enum class SurfaceKind : uint8_t { plane, cylinder, cone, sphere, torus, other };

struct SurfacePoint {
  Vec3 point, normal;  ///< the normal points out of the material
};

/// What a face lies on, free of how the file parametrised it.
struct Surface {
  SurfaceKind kind = SurfaceKind::other;
  Vec3 origin;         ///< on the plane or the axis; a cone's apex; a sphere's or torus's centre
  Vec3 axis{0, 0, 1};  ///< a plane's outward normal; a cone widens along it
  double radius = 0;   ///< a torus's is that of its tube
  double ringRadius = 0;
  double halfAngle = 0;
  bool concave = false;  ///< the material is outside, as in a hole

  bool is(SurfaceKind wanted) const { return kind == wanted; }
  bool hasAxis() const { return is(SurfaceKind::cylinder) || is(SurfaceKind::cone) || is(SurfaceKind::torus); }
  /// Of constant radius across, as a blend is.
  bool isRolled() const { return is(SurfaceKind::cylinder) || is(SurfaceKind::sphere) || is(SurfaceKind::torus); }
  Axis line() const { return {origin, axis}; }
  /// The nearest point of the surface. Not for `other`.
  SurfacePoint nearest(const Vec3& point) const;
  /// Whether turning about `about` leaves the surface as it is.
  bool revolvesAbout(const Axis& about) const;
};

bool sameSurface(const Surface& a, const Surface& b);

/// The plane, cylinder, cone, sphere or torus through all the points, if there is one.
std::optional<Surface> fitSurface(const std::vector<SurfacePoint>& points);

}  // namespace capp
