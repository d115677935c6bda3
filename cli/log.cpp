#include "cli/log.h"

#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

namespace capp {

void startLog(Verbosity verbosity) {
  spdlog::set_default_logger(
      std::make_shared<spdlog::logger>("capp", std::make_shared<spdlog::sinks::stderr_color_sink_mt>()));
  spdlog::set_pattern(verbosity == Verbosity::verbose ? "capp: %S.%e %^%l%$: %v" : "capp: %^%l%$: %v");
  spdlog::set_level(verbosity == Verbosity::quiet     ? spdlog::level::err
                    : verbosity == Verbosity::verbose ? spdlog::level::debug
                                                      : spdlog::level::info);
}

}  // namespace capp
