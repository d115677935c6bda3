#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "recognition/descriptor/descriptor.h"
#include "recognition/training/torch/training_loop.h"

namespace capp {
namespace {

constexpr size_t heldOutOneIn = 10, stepsPerEpoch = 1000;

using Lesson = std::pair<Descriptor, BaseType>;

struct Batch {
  std::vector<float> descriptors;
  std::vector<uint8_t> types;
  void add(const Lesson& lesson) {
    std::ranges::copy(lesson.first, std::back_inserter(descriptors));
    types.push_back(static_cast<uint8_t>(lesson.second));
  }
};

/// Each descriptor once, with the type that it has most often.
std::vector<Lesson> distinctLessons(const std::vector<Path>& folders) {
  std::map<Descriptor, std::array<int, baseTypeCount>> tallies;
  for (const Path& folder : folders)
    forLabelledParts(folder, [&](const Part& part, const Labels& labels) {
      const PerFace<BaseType> types = baseTypesOf(part, labels);
      for (const FaceId face : part.faces.ids())
        tallies[encode(itemsOf(part, face))][static_cast<size_t>(types[face])]++;
    });
  std::vector<Lesson> lessons;
  lessons.reserve(tallies.size());
  for (const auto& [descriptor, tally] : tallies)
    lessons.emplace_back(descriptor, static_cast<BaseType>(std::ranges::max_element(tally) - tally.begin()));
  return lessons;
}

double accuracy(TorchOps& ops, std::span<const Lesson> lessons) {
  Batch batch;
  for (const Lesson& lesson : lessons) batch.add(lesson);
  return forwardDescriptor(ops, batch.descriptors).argmax(1).eq(indexTensor(batch.types)).sum().item<double>() /
         static_cast<double>(lessons.size());
}

}  // namespace

void trainDescriptorNetwork(const TrainOptions& options) {
  TorchOps ops = startingPoint(RecognizerKind::descriptor, options);
  std::vector<Lesson> all = distinctLessons(options.data);
  const size_t share = all.size() / heldOutOneIn;
  if (share == 0)
    throw InputError("no_data",
                     "the descriptor network learns from STEP files with labels; `capp generate --step` writes them");
  Random(options.seed).shuffle(all);
  const auto validation = std::span(all).first(share), test = std::span(all).subspan(share, share),
             lessons = std::span(all).subspan(2 * share);
  spdlog::info("{} distinct descriptors to learn from, {} each to validate and to test on", lessons.size(), share);
  Batch batch;
  const auto loss = [&](size_t, Random& random) {
    batch = {};
    for (size_t count = options.batch > 0 ? options.batch : 128; count > 0; count--)
      batch.add(lessons[random.below(lessons.size())]);
    return torch::cross_entropy_loss(forwardDescriptor(ops, batch.descriptors), indexTensor(batch.types), {},
                                     at::Reduction::Mean, -100, 0.05);
  };
  runCourse(ops,
            {descriptorNetworkName, options.epochs > 0 ? options.epochs : 8, stepsPerEpoch,
             options.rate > 0 ? options.rate : 5e-3, loss, [&] { return accuracy(ops, validation); }},
            options);
  TorchOps best(loadWeights(RecognizerKind::descriptor, options.out));
  fmt::print("unseen descriptors: {:.2f}% of {}\n", 100 * accuracy(best, test), test.size());
}

}  // namespace capp
