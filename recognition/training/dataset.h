// Graphs with their answers, cached so that training never waits for the kernel.
#pragma once

#include "recognition/graph/graph.h"
#include "recognition/labels.h"

namespace capp {

struct Example {
  Graph graph;
  std::vector<uint8_t> classes, bottoms;  ///< for each face
  std::vector<uint8_t> sameFeature;       ///< for each pair of links

  void append(const Example& other);
};

Example makeExample(const Part& part, const Labels& labels);

/// Reads the STEP files under a folder that have labels. Throws InputError.
void forLabelledParts(const Path& folder, const std::function<void(const Part&, const Labels&)>& visit);

/// A `.graphs` file is these records one after another.
std::string encodeExample(const Example& example);
/// Reads a `.graphs` file, or every one in a folder. Throws InputError.
std::vector<Example> readExamples(const Path& source);

}  // namespace capp
