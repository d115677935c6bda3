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
  const auto number = parseCount(text, 2'000'000'000);
  if (!number)
    throw InputError("bad_labels", fmt::format("'{}' is not the number of a face or feature", printable(text)));
  return *number;
}

void require(bool holds, const std::string& otherwise) {
  if (!holds) throw InputError("bad_labels", otherwise);
}

FaceLabel faceLabel(const std::string& face, const Json& given) {
  const Json entry = given.is_string() ? Json{{"class", given}} : given;
  require(entry.contains("class") && entry["class"].is_string(), face + " needs a \"class\", in quotes");
  const auto name = entry["class"].get<std::string>();
  const auto featureClass = classNamed(lowercase(trimmed(name)));
  if (!featureClass) throw InputError("bad_labels", fmt::format("{}: there is no class '{}'", face, printable(name)));
  FaceLabel label;
  label.featureClass = *featureClass;
  if (entry.contains("feature") && !entry["feature"].is_null() && *featureClass != FeatureClass::stock) {
    require(entry["feature"].is_number(), face + ": \"feature\" must be a number or null, without quotes");
    label.feature = FeatureId(wholeNumber(entry["feature"].dump()) - 1);
  }
  if (!entry.contains("bottom")) return label;
  require(entry["bottom"].is_boolean(), face + ": \"bottom\" must be true or false");
  label.bottom = entry["bottom"].get<bool>();
  return label;
}

std::map<EntityId, FaceLabel> faceLabels(const Json& faces) {
  require(faces.is_object(), "the faces must stand in curly brackets, each under its number");
  std::map<EntityId, FaceLabel> labels;
  for (const auto& [id, entry] : faces.items())
    labels[EntityId(wholeNumber(id))] = faceLabel("face " + printable(id), entry);
  return labels;
}

Json parsed(const std::string& bytes) {
  const std::string text = asUtf8(bytes);
  try {
    return Json::parse(text, [](int depth, Json::parse_event_t, Json&) {
      require(depth <= limits::bracketDepth, "not a label file: it is nested too deeply");
      return true;
    });
  } catch (const Json::parse_error& error) {
    throw InputError("bad_labels",
                     fmt::format("line {} is not JSON; look for a missing or extra comma, quote or bracket",
                                 lineAt(text, error.byte - 1)));
  } catch (const Json::out_of_range&) {
    throw InputError("bad_labels", "a number in it is too large");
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
  const Json json = parsed(text);
  require(json.contains("format") && json["format"].is_number() && json.contains("faces"),
          "not a label file: it needs a \"format\" number and \"faces\"");
  require(json["format"] == labelFormat, "the labels are from a newer capp");
  Labels labels{faceLabels(json["faces"]), {}};
  if (!json.contains("dimensions")) return labels;
  require(json["dimensions"].is_object(),
          "the dimensions must stand in curly brackets, each feature's under its number");
  for (const auto& [id, dimensions] : json["dimensions"].items()) {
    require(dimensions.is_object() && std::ranges::all_of(dimensions, &Json::is_number),
            fmt::format("feature {}: each dimension must be a name and a plain number", printable(id)));
    labels.dimensions[FeatureId(wholeNumber(id) - 1)] = dimensions.get<Dimensions>();
  }
  return labels;
}

Path labelFileFor(const Path& partFile) { return Path(partFile).replace_extension(".labels.json"); }

std::optional<Labels> findLabels(const Path& partFile) {
  const Path file = exists(labelFileFor(partFile)) ? labelFileFor(partFile) : partFile.parent_path() / "labels.json";
  if (!exists(file)) return std::nullopt;
  try {
    const std::string text = readFile(file, limits::settingsBytes);
    if (file == labelFileFor(partFile)) return labelsFromJson(text);
    const Json json = parsed(text);
    if (!json.contains(partFile.filename())) return std::nullopt;
    return Labels{faceLabels(json[partFile.filename()]), {}};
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
