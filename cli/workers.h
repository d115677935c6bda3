// Runs tasks in child processes, so that a crash or hang in the geometry kernel costs one task.
#pragma once

#include <sys/types.h>

#include <functional>
#include <string>

namespace capp {

struct TaskResult {
  enum class End { done, crashed, timedOut };
  End end = End::done;
  std::string bytes;  ///< what the task returned, or what ended it
};

struct WorkerOptions {
  size_t jobs = 1;
  double timeoutSeconds = 300;
  size_t tasksPerWorker = 1;  ///< a fresh process shares no state with earlier tasks, and frees their memory
};

/// False when the other end has gone.
bool sendAll(int socket, const void* data, size_t size);
/// Limits this process's memory, and keeps it off stdout.
void confineWorker();
/// Kills it, if it still runs, and says what ended it.
std::string endWorker(pid_t process);

/// `work` runs in a child. `collect` runs here, in the order of the tasks. No child outlives the call or this process.
void runInWorkers(size_t taskCount, const WorkerOptions& options, const std::function<std::string(size_t)>& work,
                  const std::function<void(size_t, TaskResult)>& collect);

}  // namespace capp
