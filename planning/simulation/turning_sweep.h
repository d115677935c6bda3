// Whether a tool that stands in the half section meets a point of work that turns.
#pragma once

#include "planning/shop/fixture.h"

namespace capp {

/// A straight piece of a stroke, in the tool's frame. Where the work turns, x is the radius and z the axis.
struct Segment {
  Vec3 from, to;
  unsigned stroke;  ///< counted over all programs
  bool cuts;
  double lead = 0;  ///< of the helix that it follows on turning work; negative for a left-hand one
};

/// Convex outlines in (radius, height), grown by an offset.
class TurningSweep {
 public:
  TurningSweep() = default;
  TurningSweep(const std::vector<Outline2>& outlines, double offset);

  bool meets(const Vec3& point, const Segment& segment) const;
  /// Whether it can come near some radii and heights.
  bool mayMeet(const Interval& radii, const Interval& heights, const Segment& segment) const;

 private:
  struct Side {
    Vec2 out;
    double distance;
  };
  struct Piece {
    std::vector<Side> sides;
    Box box;
    /// Whether a line between two places of a point, relative to the tool, passes through it.
    bool isCrossed(Vec2 from, Vec2 to) const;
  };
  std::vector<Piece> pieces_;
};

}  // namespace capp
