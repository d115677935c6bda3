// One cut leaves inner corners only among its own faces. So a floor and the walls that rise from it are one feature,
// and pieces with metal between them are two.
#pragma once

#include "dimensioning/extractors.h"

namespace capp {

void regroupAroundFloors(const Evidence& evidence, std::vector<Feature>& features);

}  // namespace capp
