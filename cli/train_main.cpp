// capp-train: the only program that links LibTorch, whose start-up would triple the time of a plan.
#include <ATen/Context.h>
#include <ATen/Parallel.h>
#include <malloc.h>
#include <spdlog/spdlog.h>

#include "cli/log.h"
#include "cli/train_arguments.h"
#include "recognition/training/torch/training_loop.h"

int main(int count, char** arguments) {
  using namespace capp;
  // Tensors are made and freed at every step; handing their pages back to the system costs more than the sums.
  constexpr int keptBytes = 1 << 30;
  mallopt(M_TRIM_THRESHOLD, keptBytes);
  mallopt(M_MMAP_THRESHOLD, keptBytes);
  startLog(Verbosity::normal);
  TrainOptions options;
  if (const auto status = parseTrainArguments(count, arguments, options)) return *status;
  at::globalContext().setFlushDenormal(true);
  at::set_num_threads(options.threads);
  at::manual_seed(options.seed);
  try {
    (options.network == "graph"   ? trainGraphNetwork
     : options.network == "views" ? trainViewsNetwork
                                  : trainDescriptorNetwork)(options);
    return 0;
  } catch (const std::exception& error) {
    spdlog::error("{}", error.what());
    return 1;
  }
}
