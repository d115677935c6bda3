// The tensor operations of the networks, on LibTorch, with the weights that they learn.
#pragma once

#include <torch/types.h>

#include "recognition/graph/graph.h"
#include "recognition/network/weights.h"

namespace capp {

class TorchOps {
 public:
  using Tensor = torch::Tensor;

  TorchOps() = default;
  explicit TorchOps(const Weights& start);

  static Tensor table(const std::vector<float>& values, size_t width);
  /// Makes the named weights on first use. Their last row is the bias.
  Tensor linear(const std::string& name, const Tensor& in, size_t width);
  static Tensor relu(const Tensor& in) { return torch::relu(in); }
  static Tensor normalised(const Tensor& in) { return torch::layer_norm(in, {in.size(1)}); }
  static Tensor meanOfRuns(const Tensor& in, size_t run);
  static Tensor repeated(const Tensor& in, size_t times);
  static Tensor gathered(const Tensor& in, const std::vector<int32_t>& rows);
  static Tensor joinedRuns(const Tensor& in, size_t run);
  Tensor convolved(const std::string& name, const Tensor& in, size_t side, size_t stride, size_t width);
  /// The graph must outlive the backward pass.
  static Tensor passMessages(const Tensor& sent, const Tensor& received, const Tensor& links, const Graph& graph);

  struct Layer {
    Tensor matrix, bias;
  };
  const Layer& layer(const std::string& name, int64_t inputs, int64_t outputs);
  std::vector<Tensor> parameters() const;
  Weights weights(std::string_view network) const;

 private:
  std::map<std::string, Layer> layers_;
};

/// Whole numbers as a tensor of indices.
template <class Number>
torch::Tensor indexTensor(const std::vector<Number>& values) {
  return torch::tensor(std::vector<int64_t>(values.begin(), values.end()));
}

}  // namespace capp
