#include "recognition/training/torch/training_loop.h"

#include <fmt/core.h>
#include <torch/csrc/autograd/grad_mode.h>

#include "recognition/base/bytes.h"
#include "recognition/base/limits.h"
#include "recognition/base/progress.h"

namespace capp {
namespace {

using torch::Tensor;
constexpr double momentumDecay = 0.9, varianceDecay = 0.99, weightDecay = 0.05, longestGradient = 1, warmUpShare = 0.02;

class Optimiser {
 public:
  explicit Optimiser(std::vector<Tensor> parameters) : parameters_(std::move(parameters)) {
    for (const Tensor& parameter : parameters_)
      means_.push_back(torch::zeros_like(parameter)), variances_.push_back(torch::zeros_like(parameter));
  }

  void step(const Tensor& loss, double rate, size_t number) {
    loss.backward();
    const at::NoGradGuard untracked;
    double squares = 0;
    for (const Tensor& parameter : parameters_) squares += parameter.grad().square().sum().item<double>();
    const auto clip = static_cast<float>(std::min(1.0, longestGradient / std::sqrt(squares + 1e-12)));
    const auto age = static_cast<double>(number + 1);
    const auto stride =
        static_cast<float>(rate * std::sqrt(1 - std::pow(varianceDecay, age)) / (1 - std::pow(momentumDecay, age)));
    for (size_t at = 0; at < parameters_.size(); at++) {
      const auto kept = static_cast<float>(parameters_[at].dim() > 1 ? 1 - rate * weightDecay : 1);
      const Tensor gradients = parameters_[at].grad().contiguous();
      const float* gradient = gradients.data_ptr<float>();
      float *value = parameters_[at].data_ptr<float>(), *mean = means_[at].data_ptr<float>(),
            *variance = variances_[at].data_ptr<float>();
      const int64_t count = gradients.numel();
#pragma omp simd
      for (int64_t cell = 0; cell < count; cell++) {
        const float slope = gradient[cell] * clip;
        mean[cell] += (slope - mean[cell]) * static_cast<float>(1 - momentumDecay);
        variance[cell] += (slope * slope - variance[cell]) * static_cast<float>(1 - varianceDecay);
        value[cell] = value[cell] * kept - stride * mean[cell] / (std::sqrt(variance[cell]) + 1e-8F);
      }
      parameters_[at].mutable_grad().reset();
    }
  }

  void save(ByteWriter& writer) const {
    for (const auto* tensors : {&parameters_, &means_, &variances_})
      for (const Tensor& tensor : *tensors)
        writer.putList(std::vector(tensor.data_ptr<float>(), tensor.data_ptr<float>() + tensor.numel()));
  }

  void load(ByteReader& reader) {
    for (const auto* tensors : {&parameters_, &means_, &variances_})
      for (const Tensor& tensor : *tensors) {
        const auto values = reader.getList<float>();
        if (std::ssize(values) != tensor.numel())
          throw InputError("damaged", "the checkpoint is damaged; delete it to start again");
        std::ranges::copy(values, tensor.data_ptr<float>());
      }
  }

 private:
  std::vector<Tensor> parameters_, means_, variances_;
};

}  // namespace

TorchOps startingPoint(RecognizerKind kind, const TrainOptions& options) {
  return options.from.empty() ? TorchOps() : TorchOps(loadWeights(kind, options.from == "builtin" ? "" : options.from));
}

void runCourse(TorchOps& ops, const Course& course, const TrainOptions& options) {
  Random first(options.seed);
  course.loss(0, first);  // makes the weights
  Optimiser optimiser(ops.parameters());
  const Path checkpoint = options.out.string() + ".checkpoint";
  const std::string identity =
      fmt::format("{} {} {} {} {}", course.network, course.epochs, course.stepsPerEpoch, course.rate, options.seed);
  size_t epoch = 0;
  double best = -1;
  if (exists(checkpoint)) {
    const std::string bytes = readFile(checkpoint, limits::stepBytes);
    ByteReader reader(bytes);
    if (reader.getText() != identity)
      throw InputError("damaged", checkpoint.string() +
                                      ": it belongs to a run with other data or options; delete it to start again");
    epoch = reader.get<size_t>();
    best = reader.get<double>();
    optimiser.load(reader);
  }
  const auto steps = static_cast<double>(course.epochs * course.stepsPerEpoch);
  Progress progress("training", (course.epochs - epoch) * course.stepsPerEpoch);
  while (epoch < course.epochs) {
    Random random(options.seed, epoch + 1);
    double lossSum = 0;
    for (size_t step = 0; step < course.stepsPerEpoch; step++) {
      const size_t number = epoch * course.stepsPerEpoch + step;
      const double done = (static_cast<double>(number) + 0.5) / steps;
      const Tensor loss = course.loss(step, random);
      optimiser.step(loss, course.rate * std::min(done / warmUpShare, 1 - done), number);
      lossSum += loss.item<double>();
      progress.advance();
    }
    const at::NoGradGuard untracked;
    const double score = course.validate();
    progress.clear();
    fmt::print("epoch {} of {}: loss {:.4f}, validation {:.2f}%\n", ++epoch, course.epochs,
               lossSum / static_cast<double>(course.stepsPerEpoch), 100 * score);
    std::fflush(stdout);
    if (score >= best) writeFile(options.out, encodeWeights(ops.weights(course.network)));
    best = std::max(best, score);
    ByteWriter writer;
    writer.putText(identity);
    writer.put(epoch);
    writer.put(best);
    optimiser.save(writer);
    writeFile(checkpoint, writer.bytes);
  }
  std::filesystem::remove(checkpoint);
}

}  // namespace capp
