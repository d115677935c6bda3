// Points along the profile of a part's round faces, by which lathe tools are chosen.
#pragma once

#include "planning/model/strategy.h"
#include "planning/reach/reach.h"
#include "planning/toolpaths/lathe_clearance.h"

namespace capp {

struct Mark {
  Vec2 at;  ///< (radius, height)
  FaceId face;
  double length = 0;     ///< of the profile that it stands for
  double tolerance = 0;  ///< wider in a corner, which keeps the radius of an insert's nose
  bool isFormed = false;

  /// Whether it lies in the open over a surface of a tool's view.
  bool isBaredBy(const UpperEnvelope& surface, const Attack& attack) const;
};
using Marks = std::vector<Mark>;

/// The points of faces that lie bare after some turning, or within a margin of that.
class TurnedPoints {
 public:
  TurnedPoints(const Part& part, const TurnPath& path, double margin);
  bool has(FaceId face, const Vec3& point) const;

 private:
  const TurnPath& path_;
  Region near_;
};

/// The samples of a face that lie bare after some turning.
SampleMask samplesTurned(const Reach& reach, FaceId face, const TurnPath& path);

/// On every face that is round about the axis, but for threads.
Marks marksOf(const Problem& problem, const Axis& axis);

}  // namespace capp
