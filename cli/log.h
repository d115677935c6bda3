#pragma once

namespace capp {

enum class Verbosity { quiet, normal, verbose };

/// Sends the log to stderr; stdout is for results.
void startLog(Verbosity verbosity);

}  // namespace capp
