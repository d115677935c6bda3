// Seen from some side, almost any face fits a contour or a boss. These sort out what really belongs to one.
#pragma once

#include "dimensioning/extractors.h"

namespace capp {

/// Where only the rules say that a floor is a contour or a chamfer, it becomes a floor.
void takeFloorsFromOutlines(const Evidence& evidence, std::vector<Feature>& features);
/// Joins the pieces of contours and bosses, and renames those that are notches or rounds.
void mendOutlines(const Evidence& evidence, std::vector<Feature>& features);

}  // namespace capp
