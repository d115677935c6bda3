// Whether a spinning tool meets a point on its way along a straight line.
#pragma once

#include "planning/shop/tool_shape.h"

namespace capp {

/// A straight piece of a stroke, in the tool's frame.
struct Segment {
  Vec3 from, to;
  unsigned stroke;  ///< counted over all programs
  bool cuts;
};

/// A stretch of a tool's half section that widens and then narrows, tabled by height.
class Silhouette {
 public:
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

struct SweptTool {
  explicit SweptTool(const Tool& of);

  /// Whether anything of it can come near an upright cylinder.
  bool mayMeet(const Vec3& centre, double radius, double halfHeight, const Segment& segment) const;

  Tool tool;
  Silhouette edge, nearEdge;          ///< what cuts, and all that it makes
  Silhouette insideEdge, insideBody;  ///< deep enough in the flutes, or in the rest, to be a crash
};

}  // namespace capp
