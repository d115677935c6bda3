#pragma once

#include "planning/operations/step.h"

namespace capp {

/// Adds what a planner should know before quoting. Each warning names its faces and a remedy.
void addWarnings(const Job& job, Plan& plan);

}  // namespace capp
