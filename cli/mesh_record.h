// The `views` recogniser's answer: classes and boxes, without faces.
#pragma once

#include "database/record.h"

namespace capp {

bool isMeshFile(const Path& file);
Json meshRecord(const Path& file, const Path& model, double unitMm);
Json meshRecord(const Path& file, const Part& part, const Path& model);

}  // namespace capp
