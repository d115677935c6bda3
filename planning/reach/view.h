// The part as a tool sees it from one direction: what stands in the way, exactly and as a height map.
#pragma once

#include <map>

#include "dimensioning/dimensioning.h"
#include "planning/geometry/height_map.h"
#include "planning/model/part_frames.h"
#include "planning/stock/obstacles.h"

namespace capp {

class View {
 public:
  /// What lies above `ceiling` has not been deposited yet.
  View(const Part& part, const Vec3& direction, double ceiling);

  const Vec3& direction() const { return frame.axes[2]; }
  bool seesOut(const Vec3& point) const {
    return !part_.tree.blocked(point, direction(), ceiling - dot(point, direction()));
  }

  static constexpr double largestFit = 50;  ///< mm; no cutter is wider than twice this
  struct Fit {
    double hard = infinity;  ///< against everything but the excused faces
    double soft = infinity;  ///< against everything
  };
  /// The radius of the largest upright cylinder that touches `point` from the side `toward` and clears all above.
  /// Points are in the view's frame. Edges with both faces in `excused` (sorted) count only for the soft fit.
  Fit largestCutter(const Vec3& point, Vec2 toward, const FaceList& excused) const;
  /// From the nearest thing that stands higher, to the point; very long if there is none.
  Vec2 awayFromNearest(const Vec3& point) const;

  /// Of the whole part.
  const Obstacles& obstacles() const;
  const HeightMap& surface() const;
  /// The highest point under a holder of this radius.
  double holderFloor(Vec2 centre, double radius) const;

  Frame frame;
  Box box;  ///< of the part, in the frame
  double ceiling;

 private:
  /// A short run of an edge, with the circle that holds it.
  struct Chain {
    Vec2 centre;
    double radius, top;
    size_t first, count;
    std::array<FaceId, 2> faces;
  };
  const std::vector<Chain>& chains() const;
  template <class Visit>
  void forSegmentsAbove(const Chain& chain, const Vec3& point, const Visit& visit) const;

  const Part& part_;
  mutable std::vector<Chain> chains_;  ///< highest first
  mutable std::vector<Vec3> points_;
  mutable std::unique_ptr<Obstacles> obstacles_;
  mutable HeightMap surface_;
  mutable std::map<int, HeightMap> holderFloors_;
};

}  // namespace capp
