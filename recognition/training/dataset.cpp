#include "recognition/training/dataset.h"

#include <spdlog/spdlog.h>

#include "recognition/base/bytes.h"
#include "recognition/base/progress.h"
#include "recognition/brep/step_reader.h"
#include "recognition/network/forward.h"
#include "recognition/recognition.h"

namespace capp {
namespace {

constexpr size_t largestCache = size_t{1} << 32U;

bool isConsistent(const Example& example) {
  const Graph& graph = example.graph;
  const size_t faces = example.classes.size(), links = 2 * example.sameFeature.size();
  const auto isFace = [&](int32_t face) { return face >= 0 && static_cast<size_t>(face) < faces; };
  return faces > 0 && example.bottoms.size() == faces && graph.faces.size() == faces * Graph::faceWidth &&
         graph.facets.size() == faces * Graph::facetsPerFace * Graph::facetWidth &&
         graph.links.size() == links * Graph::linkWidth && graph.senders.size() == links &&
         graph.receivers.size() == links && graph.linkWeights.size() == links &&
         std::ranges::all_of(graph.senders, isFace) && std::ranges::all_of(graph.receivers, isFace) &&
         std::ranges::max(example.classes) < classCount;
}

Example decodeExample(ByteReader& reader) {
  if (reader.getText() != graphNetworkName)
    throw InputError("damaged", "these graphs were made for another network; generate them again");
  Example example{{reader.getList<float>(), reader.getList<float>(), reader.getList<float>(), reader.getList<int32_t>(),
                   reader.getList<int32_t>(), reader.getList<float>()},
                  reader.getList<uint8_t>(),
                  reader.getList<uint8_t>(),
                  reader.getList<uint8_t>()};
  if (!isConsistent(example)) throw InputError("damaged", "a graph is damaged");
  return example;
}

}  // namespace

void Example::append(const Example& other) {
  graph.append(other.graph);
  capp::append(classes, other.classes);
  capp::append(bottoms, other.bottoms);
  capp::append(sameFeature, other.sameFeature);
}

Example makeExample(const Part& part, const Labels& labels) {
  const PerFace<FaceLabel> byFace = labelsByFace(part, labels);
  Example example{buildGraph(part)};
  for (const FaceLabel& label : byFace) {
    example.classes.push_back(static_cast<uint8_t>(label.featureClass));
    example.bottoms.push_back(label.bottom.value_or(false));
  }
  for (size_t link = 0; link < example.graph.senders.size(); link += 2) {
    const FeatureId first = byFace[FaceId(example.graph.senders[link])].feature,
                    second = byFace[FaceId(example.graph.receivers[link])].feature;
    example.sameFeature.push_back(first.valid() && first == second);
  }
  return example;
}

void forLabelledParts(const Path& folder, const std::function<void(const Part&, const Labels&)>& visit) {
  const std::vector<Path> files = is_directory(folder) ? partFilesUnder(folder) : std::vector<Path>();
  Progress progress("reading", files.size());
  for (const Path& file : files) {
    progress.advance();
    const auto labels = findLabels(file);
    if (!labels) {
      spdlog::warn("{} has no labels and is left out", file.string());
      continue;
    }
    try {
      for (const Part& part : readStep(file)) visit(part, *labels);
    } catch (const InputError& error) {
      spdlog::warn("{} is left out: {}", file.string(), error.what());
    }
  }
}

std::string encodeExample(const Example& example) {
  ByteWriter writer;
  writer.putText(graphNetworkName);
  const Graph& graph = example.graph;
  for (const auto* table : {&graph.facets, &graph.faces, &graph.links}) writer.putList(*table);
  for (const auto* ends : {&graph.senders, &graph.receivers}) writer.putList(*ends);
  writer.putList(graph.linkWeights);
  for (const auto* answers : {&example.classes, &example.bottoms, &example.sameFeature}) writer.putList(*answers);
  return writer.bytes;
}

std::vector<Example> readExamples(const Path& source) {
  std::vector<Path> files;
  if (!is_directory(source))
    files.push_back(source);
  else
    for (const auto& entry : std::filesystem::directory_iterator(source))
      if (entry.path().extension() == ".graphs") files.push_back(entry.path());
  std::ranges::sort(files);
  std::vector<Example> examples;
  for (const Path& file : files) {
    try {
      const std::string bytes = readFile(file, largestCache);
      for (ByteReader reader(bytes); !reader.done();) examples.push_back(decodeExample(reader));
    } catch (const InputError& error) {
      throw InputError(error.code(), file.string() + ": " + error.what());
    }
  }
  return examples;
}

}  // namespace capp
