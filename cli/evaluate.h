#pragma once

#include "recognition/recognition.h"
#include "recognition/training/generator.h"

namespace capp {

struct EvaluateOptions {
  Path folder;  ///< of labelled STEP files; without one, parts are generated
  Path model;
  std::vector<RecognizerKind> recognizers{RecognizerKind::graph};
  size_t count = 1000, jobs = 1;
  uint64_t seed = 1000;  ///< no built-in weights were trained on this seed
  PartKind kind = PartKind::mixed;
  bool json = false;
};

int runEvaluate(const EvaluateOptions& options);

}  // namespace capp
