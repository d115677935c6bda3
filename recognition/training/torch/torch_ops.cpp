#include "recognition/training/torch/torch_ops.h"

#include <torch/csrc/autograd/custom_function.h>

namespace capp {
namespace {

using torch::Tensor;
using torch::autograd::AutogradContext;

/// One fused loop each way. Built from gather, add, relu and scatter, this step takes most of the training time.
struct MessagePassing : torch::autograd::Function<MessagePassing> {
  template <class Visit>
  static void forEachLink(const Graph& graph, size_t width, const Visit& visit) {
    for (size_t link = 0; link < graph.senders.size(); link++)
      visit(static_cast<size_t>(graph.senders[link]) * width, static_cast<size_t>(graph.receivers[link]) * width,
            link * width, graph.linkWeights[link]);
  }

  static Tensor forward(AutogradContext* context, const Tensor& sent, const Tensor& received, const Tensor& links,
                        const Graph* graph) {
    context->save_for_backward({sent, received, links});
    context->saved_data["graph"] = reinterpret_cast<int64_t>(graph);
    Tensor heard = torch::zeros_like(sent);
    const auto width = static_cast<size_t>(sent.size(1));
    const float *from = sent.data_ptr<float>(), *to = received.data_ptr<float>(), *along = links.data_ptr<float>();
    auto* out = heard.data_ptr<float>();
    forEachLink(*graph, width, [&](size_t sender, size_t receiver, size_t link, float weight) {
#pragma omp simd
      for (size_t at = 0; at < width; at++) {
        const float sum = from[sender + at] + to[receiver + at] + along[link + at];
        out[receiver + at] += weight * (sum > 0 ? sum : 0);
      }
    });
    return heard;
  }

  static std::vector<Tensor> backward(AutogradContext* context, const std::vector<Tensor>& gradients) {
    const auto saved = context->get_saved_variables();
    const auto* graph =
        reinterpret_cast<const Graph*>(context->saved_data["graph"].toInt());  // NOLINT(performance-no-int-to-ptr)
    const Tensor gradient = gradients[0].contiguous();
    std::vector<Tensor> result{
        torch::zeros_like(saved[0]), torch::zeros_like(saved[1]), torch::empty_like(saved[2]), {}};
    const auto width = static_cast<size_t>(gradient.size(1));
    const float *from = saved[0].data_ptr<float>(), *to = saved[1].data_ptr<float>(),
                *along = saved[2].data_ptr<float>(), *in = gradient.data_ptr<float>();
    float *toSent = result[0].data_ptr<float>(), *toReceived = result[1].data_ptr<float>(),
          *toLinks = result[2].data_ptr<float>();
    forEachLink(*graph, width, [&](size_t sender, size_t receiver, size_t link, float weight) {
#pragma omp simd
      for (size_t at = 0; at < width; at++) {
        const float scaled = weight * in[receiver + at],
                    passed = from[sender + at] + to[receiver + at] + along[link + at] > 0 ? scaled : 0;
        toSent[sender + at] += passed;
        toReceived[receiver + at] += passed;
        toLinks[link + at] = passed;
      }
    });
    return result;
  }
};

int64_t signedSize(size_t value) { return static_cast<int64_t>(value); }

}  // namespace

TorchOps::TorchOps(const Weights& start) {
  for (const auto& [name, matrix] : start.matrices) {
    const Tensor whole = table(matrix.values, matrix.columns);
    layers_[name] = {whole.slice(0, 0, -1).clone().requires_grad_(), whole[-1].clone().requires_grad_()};
  }
}

Tensor TorchOps::table(const std::vector<float>& values, size_t width) {
  return torch::from_blob(const_cast<float*>(values.data()), {signedSize(values.size() / width), signedSize(width)});
}

const TorchOps::Layer& TorchOps::layer(const std::string& name, int64_t inputs, int64_t outputs) {
  Layer& found = layers_[name];
  // Layers that add to the running state start small, so that depth does not slow the first epochs.
  const double gain = name.ends_with(".out") ? 0.3 : 1;
  if (!found.matrix.defined())
    found = {(torch::randn({inputs, outputs}) * gain / std::sqrt(inputs)).requires_grad_(),
             torch::zeros({outputs}).requires_grad_()};
  return found;
}

Tensor TorchOps::linear(const std::string& name, const Tensor& in, size_t width) {
  const Layer& own = layer(name, in.size(1), signedSize(width));
  return torch::addmm(own.bias, in, own.matrix);
}

Tensor TorchOps::meanOfRuns(const Tensor& in, size_t run) {
  return in.view({-1, signedSize(run), in.size(1)}).sum(1) / static_cast<double>(run);
}
Tensor TorchOps::repeated(const Tensor& in, size_t times) {
  return in.unsqueeze(1).expand({-1, signedSize(times), -1}).reshape({-1, in.size(1)});
}
Tensor TorchOps::gathered(const Tensor& in, const std::vector<int32_t>& rows) {
  return torch::embedding(in, indexTensor(rows));
}

Tensor TorchOps::joinedRuns(const Tensor& in, size_t run) { return in.reshape({-1, in.size(1) * signedSize(run)}); }

Tensor TorchOps::convolved(const std::string& name, const Tensor& in, size_t side, size_t stride, size_t width) {
  const Layer& own = layer(name, 9 * in.size(1), signedSize(width));
  const Tensor images = in.reshape({-1, signedSize(side), signedSize(side), in.size(1)}).permute({0, 3, 1, 2});
  const Tensor kernels =
      own.matrix.view({3, 3, in.size(1), -1}).permute({3, 2, 0, 1}).contiguous(at::MemoryFormat::ChannelsLast);
  return torch::conv2d(images, kernels, own.bias, signedSize(stride), 1)
      .permute({0, 2, 3, 1})
      .reshape({-1, signedSize(width)});
}

Tensor TorchOps::passMessages(const Tensor& sent, const Tensor& received, const Tensor& links, const Graph& graph) {
  return MessagePassing::apply(sent, received, links, &graph);
}

std::vector<Tensor> TorchOps::parameters() const {
  std::vector<Tensor> all;
  for (const auto& entry : layers_) all.insert(all.end(), {entry.second.matrix, entry.second.bias});
  return all;
}

Weights TorchOps::weights(std::string_view network) const {
  Weights result{std::string(network), {}};
  for (const auto& [name, own] : layers_) {
    const Tensor whole = torch::cat({own.matrix.detach(), own.bias.detach().unsqueeze(0)}).contiguous();
    const float* first = whole.data_ptr<float>();
    result.matrices[name] = {
        static_cast<size_t>(whole.size(0)), static_cast<size_t>(whole.size(1)), {first, first + whole.numel()}};
  }
  return result;
}

}  // namespace capp
