#pragma once

#include <functional>

#include "planning/routes/directions.h"

namespace capp {

/// A direction in which nothing holds the part is given up, if others can do its work; else a table that tilts is
/// tried.
Plan withGrips(const Job& job, const Options& options, const std::function<Plan(const Options&, bool tilts)>& planFrom);

}  // namespace capp
