#include "recognition/labels.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "recognition/base/limits.h"
#include "recognition/base/text.h"

namespace capp {
namespace {

using Json = nlohmann::json;
constexpr int labelFormat = 1;

int wholeNumber(const std::string& text) {
  const auto number = parseNumber(text);
  if (!number || *number < 1 || *number > 2e9 || *number != std::floor(*number))
    throw InputError("bad_labels", fmt::format("'{}' is not the number of a face or feature", printable(text)));
  return static_cast<int>(*number);
}

std::map<EntityId, FaceLabel> faceLabels(const Json& faces) {
  std::map<EntityId, FaceLabel> labels;
  for (const auto& [id, entry] : faces.get_ref<const Json::object_t&>()) {
    const auto name = (entry.is_string() ? entry : entry.at("class")).get<std::string>();
    const auto featureClass = classNamed(lowercase(trimmed(name)));
    if (!featureClass)
      throw InputError("bad_labels", fmt::format("face {}: there is no class '{}'", printable(id), printable(name)));
    FaceLabel& label = labels[EntityId(wholeNumber(id))];
    label.featureClass = *featureClass;
    if (entry.contains("feature") && !entry["feature"].is_null() && *featureClass != FeatureClass::stock)
      label.feature = FeatureId(wholeNumber(std::to_string(entry["feature"].get<double>())) - 1);
    if (entry.contains("bottom")) label.bottom = entry["bottom"].get<bool>();
  }
  return labels;
}

template <class Read>
auto withJson(const std::string& text, const Read& read) {
  try {
    return read(Json::parse(asUtf8(text)));
  } catch (const Json::exception& error) {
    throw InputError("bad_labels", "not a label file: " + printable(error.what()));
  }
}

}  // namespace

std::string labelsAsJson(const Labels& labels) {
  // One face a line, for correcting in an editor.
  std::vector<std::string> faces, features;
  for (const auto& [id, label] : labels.faces)
    faces.push_back(fmt::format(
        R"(    "{}": {{"class": "{}", "feature": {}, "bottom": {}}})", id.value, nameOf(label.featureClass),
        label.feature.valid() ? std::to_string(label.feature.value + 1) : "null", label.bottom.value_or(false)));
  for (const auto& [id, dimensions] : labels.dimensions)
    features.push_back(fmt::format(R"(    "{}": {})", id.value + 1, Json(dimensions).dump()));
  return fmt::format("{{\n  \"format\": {},\n  \"faces\": {{\n{}\n  }},\n  \"dimensions\": {{\n{}\n  }}\n}}\n",
                     labelFormat, fmt::join(faces, ",\n"), fmt::join(features, ",\n"));
}

Labels labelsFromJson(const std::string& text) {
  return withJson(text, [](const Json& json) {
    if (json.at("format").get<double>() != labelFormat)
      throw InputError("bad_labels", "the labels are from a newer capp");
    Labels labels{faceLabels(json.at("faces")), {}};
    if (json.contains("dimensions"))
      for (const auto& [id, dimensions] : json["dimensions"].get_ref<const Json::object_t&>())
        labels.dimensions[FeatureId(wholeNumber(id) - 1)] = dimensions.get<Dimensions>();
    return labels;
  });
}

Path labelFileFor(const Path& partFile) { return Path(partFile).replace_extension(".labels.json"); }

std::optional<Labels> findLabels(const Path& partFile) {
  const Path file = exists(labelFileFor(partFile)) ? labelFileFor(partFile) : partFile.parent_path() / "labels.json";
  if (!exists(file)) return std::nullopt;
  try {
    const std::string text = readFile(file, limits::settingsBytes);
    if (file == labelFileFor(partFile)) return labelsFromJson(text);
    return withJson(text, [&](const Json& json) {
      return json.contains(partFile.filename()) ? std::optional(Labels{faceLabels(json[partFile.filename()]), {}})
                                                : std::nullopt;
    });
  } catch (const InputError& error) {
    throw InputError(error.code(), fmt::format("{}: {}", file.string(), error.what()));
  }
}

PerFace<FaceLabel> labelsByFace(const Part& part, const Labels& labels) {
  PerFace<FaceLabel> byFace;
  std::map<FeatureClass, FaceList> loose;
  int spare = 0;
  for (const FaceId face : part.faces.ids()) {
    const auto found = labels.faces.find(part.faces[face].entities[0]);
    if (found == labels.faces.end())
      throw InputError("bad_labels", fmt::format("the labels lack face {}; were they made for another file?",
                                                 part.faces[face].entities[0].value));
    byFace.push_back(found->second);
    spare = std::max(spare, found->second.feature.value + 1);
    if (!found->second.feature.valid() && found->second.featureClass != FeatureClass::stock)
      loose[found->second.featureClass].push_back(face);
  }
  for (const auto& entry : loose)
    for (const FaceList& set : part.connectedSets(entry.second)) {
      for (const FaceId face : set) byFace[face].feature = FeatureId(spare);
      spare++;
    }
  return byFace;
}

}  // namespace capp
