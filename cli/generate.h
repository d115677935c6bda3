#pragma once

#include "cli/shard.h"
#include "recognition/training/generator.h"

namespace capp {

struct GenerateOptions {
  Path folder;
  size_t count = 1000, jobs = 1;
  uint64_t seed = 1;
  PartKind kind = PartKind::mixed;
  Shard shard;
  bool step = false, examples = false;
};

int runGenerate(const GenerateOptions& options);

/// Seconds after which the kernel is taken to hang on a generated part.
inline constexpr double generationTimeout = 20;

}  // namespace capp
