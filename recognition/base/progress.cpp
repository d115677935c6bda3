#include "recognition/base/progress.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>
#include <unistd.h>

namespace capp {
namespace {

std::function<void(double)>& theWatcher() {
  static std::function<void(double)> watcher;
  return watcher;
}

}  // namespace

void Progress::watch(std::function<void(double)> watcher) { theWatcher() = std::move(watcher); }

Progress::Progress(std::string what, size_t total)
    : what_(std::move(what)), total_(total), onTerminal_(isatty(STDERR_FILENO) == 1) {}

void Progress::advance(size_t steps) {
  constexpr size_t barWidth = 30;
  done_ = std::min(total_, done_ + steps);
  if (theWatcher()) return theWatcher()(static_cast<double>(done_) / static_cast<double>(total_));
  const auto now = Clock::now();
  const std::chrono::milliseconds pause(onTerminal_ ? 100 : 30'000);
  if (now - shown_ < pause || done_ == 0 || total_ < 2 || !spdlog::should_log(spdlog::level::info)) return;
  shown_ = now;
  const double secondsLeft = std::chrono::duration<double>(now - start_).count() * static_cast<double>(total_ - done_) /
                             static_cast<double>(done_);
  const std::string line =
      fmt::format("{} [{:<{}}] {}/{}, {:.0f} s left", what_, std::string(barWidth * done_ / total_, '#'), barWidth,
                  done_, total_, secondsLeft);
  if (onTerminal_)
    fmt::print(stderr, "\r{}\x1b[K", line);
  else
    spdlog::info(line);
  visible_ = onTerminal_;
}

void Progress::clear() {
  if (visible_) std::fputs("\r\x1b[K", stderr);
  visible_ = false;
}

}  // namespace capp
