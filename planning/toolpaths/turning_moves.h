// The moves of a tool on work that turns.
#pragma once

#include "planning/model/turning_cut.h"
#include "planning/nc/program.h"
#include "planning/toolpaths/lathe_clearance.h"

namespace capp {

struct Turned {
  Section section;  ///< without moves if there is nothing to cut
  Region swept;
};

Turned turningMoves(const Tool& tool, const TurningCut& cut, const LatheScene& scene);
/// How far the carriage goes before it keeps step with the spindle.
double threadRunUp(double pitch, Rpm speed, double acceleration);
/// The heights of a thread with those of the chamfers at its ends, through which it runs.
Interval heightsWithChamfers(const ThreadForm& form, const Region& part, bool isInside);
/// From how far a groove moves along the axis in a quarter turn; nothing if that is not a quarter of the pitch.
std::optional<bool> isLeftHandBy(double advance, double pitch);
/// Fills in the hand and the passes of a modelled thread; none if the insert cannot reach its root and flanks. `slices`
/// are the part's sections toward the program's x and y.
ThreadForm threadFormOf(const Tool& tool, const std::array<Region, 2>& slices, ThreadForm form, int levels);
/// The same for a blade, which takes no more than a layer in each pass.
ThreadForm squareThreadFormOf(const Tool& blade, const std::array<Region, 2>& slices, ThreadForm form, double layer);

}  // namespace capp
