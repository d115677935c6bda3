#pragma once

#include <array>

#include "recognition/classes.h"
#include "recognition/graph/graph.h"
#include "recognition/network/weights.h"

namespace capp {

using ClassChances = std::array<float, classCount>;

struct GraphPrediction {
  PerFace<ClassChances> classes;
  PerFace<float> bottom;
  std::vector<float> sameFeature;  ///< for each pair of the graph's links
};

GraphPrediction predict(const Weights& weights, const Graph& graph);

}  // namespace capp
