#pragma once

#include "recognition/brep/part.h"

namespace capp {

/// The axes that most of the faces line up with, longest side first. They turn with the part, so that nothing
/// later depends on its pose in the file.
Frame findFrame(const Part& part);

/// The axis of a part whose outside is mostly round.
std::optional<Axis> findSpindle(const Part& part);

}  // namespace capp
