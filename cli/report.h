#pragma once

#include "database/record.h"

namespace capp {

/// One HTML file that works offline, from a plan's record.
void writeReport(const Json& record, const Path& file);

}  // namespace capp
