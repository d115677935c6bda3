#pragma once

#include "planning/operations/step.h"

namespace capp {

/// Whether `first` must run before `second`: datums first, rough before finish, a wide cutter before a narrow one,
/// and the stages of one feature in turn. Steps on different features are otherwise free.
bool mustPrecede(const Step& first, const Step& second);

/// An order that keeps every precedence, and within that stays with a tool, then with a direction.
std::vector<Step> sequenced(std::vector<Step> steps);

}  // namespace capp
