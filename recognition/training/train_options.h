#pragma once

#include <vector>

#include "recognition/base/files.h"

namespace capp {

struct TrainOptions {
  std::vector<Path> data;    ///< folders of cached graphs, or of STEP files with labels
  std::vector<Path> replay;  ///< generated graphs mixed in while fine-tuning, against forgetting
  Path out;
  std::string network = "graph";
  std::string from;              ///< `builtin`, a weights file, or empty for a fresh start
  size_t epochs = 0, batch = 0;  ///< 0, and a rate of 0, ask for the network's default
  double rate = 0;
  uint64_t seed = 1;
  int threads = 1;
  size_t partsPerClass = 32;
  bool augment = true;
};

}  // namespace capp
