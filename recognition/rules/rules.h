// The layered logic of Shi et al.: faces are sorted into sides, bottoms and tops for a direction, and sides with
// the faces that limit them make a slot, a protrusion, a through hole or a contour.
#pragma once

#include "recognition/recognition.h"

namespace capp {

/// The chance given to a rule's guess. It is too low for an extractor to forgive missing faces.
inline constexpr double ruleChance = 0.5;
/// How far a side of a general class may lean: Shi's critical angle.
inline constexpr double steepestDraft = radians(12);

/// The classes to try, in order, on a floor with open sides.
std::vector<FeatureClass> notchClasses();

/// Candidates for the faces marked free, each of which stands in one. Named classes come before the general one.
std::vector<Candidate> candidatesByRules(const Part& part, const PerFace<bool>& free);

}  // namespace capp
