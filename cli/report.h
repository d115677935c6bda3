#pragma once

#include "database/record.h"

namespace capp {

/// One HTML file that works offline, from a plan's record.
std::string reportOf(const Json& record);
void writeReport(const Json& record, const Path& file);
/// What the 3D view needs besides the record: its two blobs in base 64, and the classes' colours.
Json viewOf(const Json& record);
/// three.js, and the 3D view.
std::string viewerScript();

}  // namespace capp
