// How a setup holds the work: which faces, in what, and where its solids stand.
#pragma once

#include "planning/job.h"
#include "planning/workholding/elevation.h"

namespace capp {

/// Between the lowest cut beside a jaw and the jaw's top, in mm.
inline constexpr double jawGap = 1;

/// A face that the setup cuts, and the room that its tool needs.
struct FaceWork {
  FaceId face;
  Vec3 direction;
  Tool tool;  ///< of type `none` where the face is made with its hole
};

struct GripRequest {
  const Machine& machine;
  Vec3 direction;  ///< toward the spindle while the table is level
  std::vector<FaceWork> work;
  bool isHot = false;  ///< it is deposited on, which no vacuum or glue stands
};

struct Grip {
  Workholding workholding = Workholding::vice;
  std::string grips;
  FaceList held;
  Fixture fixture;
};

/// The right-handed frame in which a setup stands: z up from the table, x along the work's longer side.
Frame uprightFrame(const Part& part, const Vec3& up);

/// On the spare stock under the part.
Grip gripOnBlank(const Job& job, const GripRequest& request, const Blank& blank);
/// Every sound grip on finished faces, the cheapest first. With `firstOnly`, the search ends at one.
std::vector<Grip> gripsOnPart(const Job& job, const GripRequest& request, const Look& look, bool firstOnly);

/// A quick test of a tool's underside against the fixture's boxes, for the estimate.
bool hitsFixture(const Fixture& fixture, const Tool& tool, const Vec3& tip, const Vec3& direction);

}  // namespace capp
