// Parts with interacting features, composed in voxels from a few isolated ones.
#pragma once

#include "recognition/base/random.h"
#include "recognition/views/views.h"

namespace capp {

/// One feature alone in a cube, as seen from the side that it was cut into.
struct IsolatedFeature {
  static constexpr size_t side = 128;  ///< finer than the voxels, so that resizing adds no jags
  FeatureClass featureClass;
  Box box;                    ///< in that view's coordinates
  std::vector<bool> profile;  ///< over the box
};

struct ComposedPart {
  Voxels voxels;
  std::vector<Detection> features;
};

std::vector<IsolatedFeature> isolatedFeatures(uint64_t seed, size_t perClass);

inline constexpr int augmentations = 16;
/// Mirrors (0-2), pushes or pulls (3, 4), moves (5-8), pads (9-12) or crops (13-15). A change that would turn the
/// feature into another class, or push it out of the cube, is not made.
IsolatedFeature augmented(IsolatedFeature feature, int operation, Random& random);

/// 2 to 10 features, each from any side.
ComposedPart composePart(const std::vector<IsolatedFeature>& features, bool augment, Random& random);

}  // namespace capp
