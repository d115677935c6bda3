#include <spdlog/spdlog.h>

#include "recognition/training/composer.h"
#include "recognition/training/torch/training_loop.h"
#include "recognition/views/detector.h"

namespace capp {
namespace {

using torch::Tensor;
constexpr size_t stepsPerEpoch = 1000, validationParts = 200, sides = 6, proposalsPerView = 4;
constexpr double matchingOverlap = 0.4, jitter = 0.5, boxWeight = 1;
constexpr int64_t nothing = viewClasses;

struct Lesson {
  DepthView view;
  std::vector<Detection> truth;  ///< those that open to this side, in the view's coordinates
};

Tensor boxLoss(const Tensor& given, const std::vector<int32_t>& rows, const std::vector<float>& wanted) {
  if (rows.empty()) return given.sum() * 0;
  return torch::smooth_l1_loss(TorchOps::gathered(given, rows), TorchOps::table(wanted, boxValues).clone(),
                               at::Reduction::Mean, 0.2);
}

/// The four cells nearest to a box's centre answer for it; where boxes share a cell, the nearest has it.
Tensor anchorLoss(const Tensor& rows, const std::vector<Lesson>& lessons) {
  std::vector<float> isFeature(lessons.size() * gridCells), offsets;
  std::vector<int32_t> positives;
  for (size_t row = 0; row < isFeature.size(); row++) {
    const Box anchor = anchorOf(row % gridCells);
    const Detection* best = nullptr;
    double nearest = 1.0 / gridSide;
    for (const Detection& feature : lessons[row / gridCells].truth) {
      const Vec3 offset = feature.box.middle() - anchor.middle();
      if (const double distance = std::max(std::abs(offset.x), std::abs(offset.y)); distance < nearest)
        nearest = distance, best = &feature;
    }
    if (!best) continue;
    isFeature[row] = 1;
    positives.push_back(static_cast<int32_t>(row));
    std::ranges::copy(offsetsFrom(anchor, best->box), std::back_inserter(offsets));
  }
  const Tensor scores = torch::binary_cross_entropy_with_logits(
      rows.slice(1, 0, 1), TorchOps::table(isFeature, 1).clone(), {}, {}, at::Reduction::Sum);
  return scores / static_cast<double>(positives.size() + lessons.size()) +
         2 * boxWeight * boxLoss(rows.slice(1, 1), positives, offsets);
}

Tensor detectionLoss(TorchOps& ops, const Anchors<Tensor>& anchors, const std::vector<Lesson>& lessons, Crops& crops,
                     Random& random) {
  std::vector<int64_t> classes;
  std::vector<int32_t> positives;
  std::vector<float> offsets;
  for (size_t view = 0; view < lessons.size(); view++) {
    const auto& truth = lessons[view].truth;
    std::vector<Box> boxes = likelyBoxes(anchors.rows.data_ptr<float>() + view * gridCells * (1 + boxValues),
                                         proposalsPerView + truth.size() / 2, -4);
    for (const Detection& feature : truth) {
      BoxOffsets noise;
      for (float& value : noise) value = static_cast<float>(random.between(-jitter, jitter));
      boxes.push_back(refined(feature.box, noise.data()));
    }
    if (boxes.empty()) boxes.push_back(anchorOf(random.below(gridCells)));
    for (const Box& box : boxes) {
      crops.add(lessons[view].view, view, box);
      const auto match =
          std::ranges::max_element(truth, {}, [&](const Detection& feature) { return overlap(feature.box, box); });
      const bool matches = match != truth.end() && overlap(match->box, box) > matchingOverlap;
      if (matches)
        positives.push_back(static_cast<int32_t>(classes.size())),
            std::ranges::copy(offsetsFrom(box, match->box), std::back_inserter(offsets));
      classes.push_back(matches ? static_cast<int64_t>(match->featureClass) : nothing);
    }
  }
  const Tensor rows = detect(ops, anchors.features, crops);
  return 2 * torch::cross_entropy_loss(rows.slice(1, 0, nothing + 1), indexTensor(classes)) +
         boxWeight * boxLoss(rows.slice(1, nothing + 1), positives, offsets);
}

double fScore(const Weights& weights, const std::vector<ComposedPart>& parts) {
  double hits = 0, count = 0;
  for (const ComposedPart& part : parts) {
    std::array<int, viewClasses> wanted{};
    for (const Detection& feature : part.features) wanted[static_cast<size_t>(feature.featureClass)]++, count++;
    for (const Detection& found : detectInVoxels(weights, part.voxels))
      hits += wanted[static_cast<size_t>(found.featureClass)]-- > 0 ? 1 : 0, count++;
  }
  return 2 * hits / count;
}

}  // namespace

void trainViewsNetwork(const TrainOptions& options) {
  TorchOps ops = startingPoint(RecognizerKind::views, options);
  const auto features = isolatedFeatures(options.seed, options.partsPerClass),
             others = isolatedFeatures(options.seed + 1, 16);
  spdlog::info("{} isolated features to learn from", features.size());
  std::vector<ComposedPart> heldOut;
  for (Random random(options.seed + 1); heldOut.size() < validationParts;)
    heldOut.push_back(composePart(others, false, random));
  std::vector<float> pixels;  // these outlive the backward pass
  Crops crops;
  const auto loss = [&](size_t, Random& random) {
    std::vector<Lesson> lessons;
    pixels.clear();
    crops = {};
    for (size_t count = options.batch > 0 ? options.batch : 4; count > 0; count--) {
      const ComposedPart part = composePart(features, options.augment, random);
      for (size_t number = 0; number < sides; number++) {
        const Side side = Side::numbered(number);
        Lesson& lesson = lessons.emplace_back(Lesson{depthView(part.voxels, side), {}});
        for (const Detection& feature : part.features)
          if (const Box box = side.toView(feature.box); box.along[2].low < 0.5 / voxelSide)
            lesson.truth.push_back({feature.featureClass, 1, box});
        addPixels(lesson.view, pixels);
      }
    }
    const auto anchors = refineAnchors(ops, pixels);
    return anchorLoss(anchors.rows, lessons) + detectionLoss(ops, anchors, lessons, crops, random);
  };
  runCourse(
      ops,
      {viewsNetworkName, options.epochs > 0 ? options.epochs : 20, stepsPerEpoch,
       options.rate > 0 ? options.rate : 3e-3, loss, [&] { return fScore(ops.weights(viewsNetworkName), heldOut); }},
      options);
}

}  // namespace capp
