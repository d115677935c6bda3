// A part as the network sees it: facets within faces, and links between faces. Every value is an angle, a ratio or
// a count, so pose, handedness and unit do not show.
#pragma once

#include <cstdint>
#include <vector>

#include "recognition/brep/part.h"

namespace capp {

struct Graph {
  static constexpr size_t facetsPerFace = 6, facetWidth = 18, faceWidth = 56, linkWidth = 32;

  std::vector<float> facets, faces;
  /// Links are directed. The two directions of a pair stand next to each other.
  std::vector<float> links;
  std::vector<int32_t> senders, receivers;
  std::vector<float> linkWeights;  ///< so that a hundred holes do not drown a face's four sides

  size_t faceCount() const { return faces.size() / faceWidth; }
  size_t pairCount() const { return senders.size() / 2; }
  /// Adds another graph beside this one, to make a batch.
  void append(const Graph& other);
};

Graph buildGraph(const Part& part);

}  // namespace capp
