// A tool as seen from below, and how low it can come over a triangle.
#pragma once

#include "planning/shop/tool_shape.h"

namespace capp {

using Facet = std::array<Vec3, 3>;

struct ToolEnd {
  /// The tool made smaller all round by `shrink`; a negative one leaves an allowance.
  ToolEnd(const Tool& tool, double shrink);
  /// A flat disc, some height above the programmed point.
  explicit ToolEnd(ProfilePoint disc) : radius(disc.radius), lift(disc.height) {}

  /// The height of its underside at a distance from the axis, up to `radius`.
  double riseAt(double distance) const {
    if (slope > 0) return lift + std::max(0.0, distance - tip) * slope;
    const double intoNose = std::min(distance - (radius - nose), nose);
    return intoNose <= 0 ? lift : lift + nose - std::sqrt(squared(nose) - squared(intoNose));
  }
  bool isFlat() const { return nose == 0 && slope == 0; }
  /// The lowest height of the programmed point over a facet that looks up, but no lower than `floor`.
  double restOn(const Facet& facet, Vec2 axis, double floor) const;
  /// Where the programmed point is while the nose or the rim touches a surface.
  Vec3 touching(const Vec3& point, const Vec3& normal) const;

  double radius = 0, nose = 0, slope = 0, lift = 0;
  double tip = 0;                       ///< the radius at which a cone ends
  std::vector<ProfilePoint> shoulders;  ///< those wider than the end, with their clearance
};

/// 0 inside.
double distanceInPlan(const Facet& facet, Vec2 point);

}  // namespace capp
