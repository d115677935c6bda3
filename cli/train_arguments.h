#pragma once

#include <optional>

#include "recognition/training/train_options.h"

namespace capp {

/// Gives an exit status when the program should stop: after help, or wrong usage.
std::optional<int> parseTrainArguments(int count, char** arguments, TrainOptions& options);

}  // namespace capp
