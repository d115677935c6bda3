// Chooses the tools and the order of lathe work on one end of a part.
#pragma once

#include <functional>
#include "planning/operations/lathe_end.h"

namespace capp {

/// Which marks an end is to form.
using Wish = std::function<bool(const Mark&)>;

// turning.cpp
void faceEnd(LatheEnd& end, double level, const char* reason);
void roughOutside(LatheEnd& end);
void finishOutside(LatheEnd& end, const Wish& wished);
void bore(LatheEnd& end, const Wish& wished);
/// Into the part, where rings are to follow.
void turnUndercut(LatheEnd& end, const Region& undercut);
/// With further inserts and blades, wherever those complete a face.
void turnRecesses(LatheEnd& end, const Wish& wished, LatheForm::Side side);
/// The modelled threads whose middle lies above a height.
void cutThreads(LatheEnd& end, double above);
/// With the tailstock in, only those that need a blade.
void cutModelledThreads(LatheEnd& end, double above);
/// The parting blade for a bar, if the shop has one that is long enough.
std::optional<Tool> partingBlade(const ProblemWithReach& problem, double radius);
/// `breaksTo` is the height up to which the blade forms the part's edge on its way in.
void partOff(LatheEnd& end, const Tool& blade, double level, double breaksTo);

// axis_holes.cpp
/// The cuts of the holes on the axis that are best made from this end; from either end where it is the `last`.
std::vector<HoleCut> axisHoleCuts(const LatheEnd& end, bool last);
/// Drills, and flattens floors, so that a boring bar can enter.
void openBores(LatheEnd& end, const Wish& wished);

}  // namespace capp
