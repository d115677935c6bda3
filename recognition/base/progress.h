#pragma once

#include <chrono>
#include <functional>
#include <string>

namespace capp {

/// A bar on stderr. Where that is no terminal, a line now and then.
class Progress {
 public:
  Progress(std::string what, size_t total);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { clear(); }

  /// Hears of every step in this process from now on, as the share that is done.
  static void watch(std::function<void(double)> watcher);

  void advance(size_t steps = 1);
  /// Takes the bar off the screen until the next step, to make room for other output.
  void clear();

 private:
  using Clock = std::chrono::steady_clock;
  std::string what_;
  size_t total_, done_ = 0;
  Clock::time_point start_ = Clock::now(), shown_ = start_;
  bool onTerminal_, visible_ = false;
};

}  // namespace capp
