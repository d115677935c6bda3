#include "recognition/network/network.h"

#include "recognition/network/eigen_ops.h"
#include "recognition/network/forward.h"

namespace capp {

GraphPrediction predict(const Weights& weights, const Graph& graph) {
  EigenOps ops(weights);
  const auto scores = forwardGraph(ops, graph);
  const auto chance = [](float score) { return 1 / (1 + std::exp(-score)); };
  GraphPrediction prediction;
  for (Eigen::Index face = 0; face < scores.classes.rows(); face++) {
    Eigen::Map<Eigen::RowVectorXf> chances(prediction.classes.emplace_back().data(), classCount);
    chances = (scores.classes.row(face).array() - scores.classes.row(face).maxCoeff()).exp();
    chances /= chances.sum();
    prediction.bottom.push_back(chance(scores.bottom(face, 0)));
  }
  for (Eigen::Index pair = 0; pair < scores.sameFeature.rows(); pair++)
    prediction.sameFeature.push_back(chance(scores.sameFeature(pair, 0)));
  return prediction;
}

}  // namespace capp
