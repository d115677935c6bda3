// Whether a tool meets a point on its way along a straight line.
#pragma once

#include "planning/shop/tool_shape.h"
#include "planning/simulation/turning_sweep.h"

namespace capp {

/// A stretch of a tool's half section that widens and then narrows, tabled by height.
class Silhouette {
 public:
  Silhouette() = default;
  /// The profile, grown by `offset` (shrunk, if negative), between two heights.
  Silhouette(const Profile& profile, double offset, const Interval& heights);

  /// Negative where there is no tool.
  double widestIn(double low, double high) const {
    if (high < heights_.low || low > heights_.high) return -1;
    return std::min(upTo_[rowOf(high)], from_[rowOf(low)]);
  }
  bool meets(const Vec3& point, const Vec3& from, const Vec3& to) const;

 private:
  static constexpr double rowHeight = 0.005;
  size_t rowOf(double height) const {
    return static_cast<size_t>((std::clamp(height, heights_.low, heights_.high) - heights_.low) * (1 / rowHeight) +
                               0.5);
  }

  Interval heights_;
  std::vector<float> upTo_, from_;  ///< the widest radius at or below a row, and at or above it
};

/// Some of a tool, whether that or the work turns.
struct ToolPart {
  bool meets(const Vec3& point, const Segment& segment) const {
    return standsStill ? section.meets(point, segment) : silhouette.meets(point, segment.from, segment.to);
  }

  Silhouette silhouette;
  TurningSweep section;
  bool standsStill = false;
};

struct SweptTool {
  explicit SweptTool(const Tool& of);
  /// Takes away all that lies lower than its programmed point.
  static SweptTool discarding();

  /// Whether anything of it can come near an upright cylinder.
  bool mayMeet(const Vec3& centre, double radius, double halfHeight, const Segment& segment) const;

  Tool tool;
  ToolPart edge, nearEdge;          ///< what cuts, and all that it makes; or a bead, and all that it may touch
  ToolPart insideEdge, insideBody;  ///< deep enough in the flutes, or in the rest, to be a crash

 private:
  SweptTool() = default;
};

}  // namespace capp
