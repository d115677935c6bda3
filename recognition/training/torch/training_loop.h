// AdamW with a warm-up and a linear decay, checkpoints and progress: the same for every network.
#pragma once

#include <functional>

#include "recognition/base/random.h"
#include "recognition/recognition.h"
#include "recognition/training/dataset.h"
#include "recognition/training/torch/torch_ops.h"
#include "recognition/training/train_options.h"

namespace capp {

struct Course {
  std::string_view network;
  size_t epochs, stepsPerEpoch;
  double rate;
  /// The loss of one batch. Chance comes only from the argument, so a resumed run repeats an unbroken one.
  std::function<torch::Tensor(size_t step, Random&)> loss;
  /// Scores the weights on the validation split, from 0 to 1.
  std::function<double()> validate;
};

/// Writes the best weights to `options.out`. Goes on from the checkpoint beside it, if there is one.
void runCourse(TorchOps& ops, const Course& course, const TrainOptions& options);

/// Fresh weights, or those that `--from` names.
TorchOps startingPoint(RecognizerKind kind, const TrainOptions& options);

void trainGraphNetwork(const TrainOptions& options);
void trainDescriptorNetwork(const TrainOptions& options);
void trainViewsNetwork(const TrainOptions& options);

}  // namespace capp
