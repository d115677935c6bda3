// Whether a face can be finished is known only once it has been tried. The time spent trying is not charged.
#pragma once

#include "planning/operations/removal.h"
#include "planning/plan.h"

namespace capp {

/// Its moves come from its faces, and not from a path of its own.
inline bool followsFaces(const Operation& operation) {
  return std::holds_alternative<MillPath>(operation.removal->shape) ||
         std::holds_alternative<HeadPath>(operation.removal->shape);
}

/// Whether enough of a proved plan's time goes to faces that it leaves unmade to be worth proving it again.
bool spendsOnUnmade(const Plan& plan);
/// An estimate less its milling of some faces, which are sorted.
Plan withoutMillingOf(const FaceList& faces, Plan estimate);

}  // namespace capp
