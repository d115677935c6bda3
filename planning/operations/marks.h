// Points along the profile of a part's round faces, by which lathe tools are chosen.
#pragma once

#include "planning/job.h"
#include "planning/operations/removal.h"
#include "planning/toolpaths/terrain.h"

namespace capp {

struct Mark {
  Vec2 at;  ///< (radius, height)
  FaceId face;
  double length = 0;     ///< of the profile that it stands for
  double tolerance = 0;  ///< wider in a corner, which keeps the radius of an insert's nose
  bool isFormed = false;

  /// Whether it lies in the open over a surface of a tool's view.
  bool isBaredBy(const Skyline& surface, const Attack& attack) const;
};
using Marks = std::vector<Mark>;

/// The samples of a face that lie bare after some turning.
SampleMask samplesTurned(const Access& access, FaceId face, const TurnPath& path);

/// On every face that is round about the axis, but for threads.
Marks marksOf(const Job& job, const Axis& axis);

}  // namespace capp
