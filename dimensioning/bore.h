#pragma once

#include "dimensioning/extractors.h"

namespace capp {

/// Names and measures the hole that these coaxial faces make. Nothing when none of them is a wall.
std::optional<Feature> measureBore(const Part& part, Axis axis, const FaceList& faces);

}  // namespace capp
