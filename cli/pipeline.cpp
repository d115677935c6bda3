#include "cli/pipeline.h"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <nlohmann/json.hpp>

#include "cli/colours.h"
#include "cli/mesh_record.h"
#include "recognition/base/limits.h"
#include "recognition/base/text.h"
#include "recognition/brep/step_writer.h"

namespace capp {
namespace {

void exportColoured(const Part& part, const FeatureModel& model, const Path& file) {
  std::map<EntityId, FaceStyle> styles;
  for (const FaceId face : part.faces.ids()) {
    const FeatureClass featureClass = model.classOf(face);
    const std::string name =
        model.owners[face].valid() ? fmt::format("{} {}", nameOf(featureClass), model.owners[face].value + 1) : "stock";
    for (const EntityId entity : part.faces[face].entities) styles[entity] = {name, colourOf(featureClass)};
  }
  writeStep(part, file, styles);
}

void writeLabelsBeside(const Path& file, const Json& records) {
  if (exists(labelFileFor(file)))
    throw InputError("unwritable", fmt::format("{} exists and may hold your corrections; delete it to write a new one",
                                               labelFileFor(file).string()));
  Labels labels;
  int before = 0;
  for (const Json& record : records) {
    for (const Json& face : record["faces"])
      labels.faces[EntityId(face["id"].get<int>())] = {
          classNamed(face["class"].get<std::string>()).value_or(FeatureClass::freeform),
          face["feature"].is_null() ? FeatureId() : FeatureId(before + face["feature"].get<int>() - 1),
          face["bottom"].get<bool>()};
    before += static_cast<int>(record["features"].size());
  }
  writeFile(labelFileFor(file), labelsAsJson(labels));
}

}  // namespace

Path outputFor(const Path& target, const std::string& name, size_t solid, size_t solids, std::string_view extension) {
  if (target.empty()) return target;
  const std::string suffix = solids > 1 ? fmt::format("-{}", solid + 1) : "";
  if (is_directory(target)) return target / (name + suffix + std::string(extension));
  return target.parent_path() / (target.stem().string() + suffix + target.extension().string());
}

Pipeline::Pipeline(const PipelineOptions& options)
    : options_(options), recognizer_(options.recognizer.value_or(RecognizerKind::graph), options.model) {
  if (!options.plans) return;
  shop_ = loadShop(options.shop);
  options_.request.material = shop_.material(options.request.material).key;
  sortUnique(options_.quantities);
}

std::string Pipeline::describeOptions() const {
  const PlanRequest& request = options_.request;
  std::string text = fmt::format("--material {} --quantity {}", request.material, request.quantity);
  if (request.route) text += fmt::format(" --route {}", nameOf(*request.route));
  if (request.toleranceClass) text += fmt::format(" --tolerance {}", *request.toleranceClass);
  if (request.finishRa) text += fmt::format(" --finish {}", *request.finishRa);
  if (request.tapThreads) text += " --threads";
  if (!options_.quantities.empty()) text += fmt::format(" --quantities {}", fmt::join(options_.quantities, ","));
  if (options_.reading.unitMm) text += fmt::format(" --units {} mm", *options_.reading.unitMm);
  return options_.labels ? text + " --labels" : text;
}

std::string Pipeline::jobHash(const Path& file) const {
  const std::string bytes = readFile(file, limits::stepBytes);
  if (options_.labels || bytes.find("DOCUMENT_FILE") != std::string::npos) return {};
  return contentHash(contentHash(bytes) + shop_.hash + recognizer_.identity() + CAPP_VERSION + describeOptions());
}

Proposal Pipeline::proposalFor(const Path& file, const Part& part) const {
  if (!options_.labels || !options_.plans) return recognizer_.propose(part);
  const auto labels = findLabels(file);
  if (!labels)
    throw InputError("bad_labels",
                     fmt::format("there is no {}; `capp recognize --labels` writes one", labelFileFor(file).string()));
  return proposalFrom(part, *labels);
}

Json Pipeline::recordOf(const Path& file, const Part& part, const Path& exportTo) const {
  const Proposal proposal = proposalFor(file, part);
  spdlog::debug("recognised");
  const FeatureModel model = measureFeatures(part, proposal);
  spdlog::debug("measured");
  Json record = recognitionRecord(printable(file.string()), part, model);
  FaceList overruled;
  for (const FaceId face : part.faces.ids())
    if (proposal.binding && proposal.chances[face][static_cast<size_t>(model.classOf(face))] == 0)
      overruled.push_back(face);
  if (!overruled.empty())
    addWarningsToRecord(
        record, part,
        {{"label_misfit",
          "These faces do not have the shape of the class that their labels give, and were classed by their geometry.",
          overruled}});
  if (!exportTo.empty()) exportColoured(part, model, exportTo);
  if (!options_.plans) return record;

  const std::string featuresHash = contentHash(record["name"].dump() + record["instances"].dump() +
                                               record["faces"].dump() + record["features"].dump());
  const PlanResult result = planPart(part, model, shop_, options_.request);
  addPlanToRecord(record, part, model, shop_, options_.request, result);
  for (const int quantity : options_.quantities) {
    PlanRequest request = options_.request;
    request.quantity = quantity;
    const Plan plan = quantity == options_.request.quantity ? result.plan : planPart(part, model, shop_, request).plan;
    record["price_breaks"].push_back(
        {{"quantity", quantity}, {"route", nameOf(plan.route)}, {"per_part", rounded(plan.perPart(quantity), 4)}});
  }
  record[privateKey].update({{"features_hash", featuresHash},
                             {"capp_version", CAPP_VERSION},
                             {"model", options_.labels ? "labels" : recognizer_.identity()},
                             {"options", describeOptions()}});
  return record;
}

Json Pipeline::run(const Path& file, std::vector<InputError>* passedOver) const {
  if (isMeshFile(file)) {
    if (options_.plans)
      throw InputError(
          "not_step",
          "planning needs STEP: a mesh has no exact faces to measure or machine. `capp recognize` reads STL");
    if (options_.recognizer.value_or(RecognizerKind::views) != RecognizerKind::views)
      throw InputError("not_step", "a mesh has no faces; only --recognizer views reads STL");
    return Json::array({meshRecord(file, options_.model, options_.reading.unitMm.value_or(1))});
  }
  ReadOptions reading = options_.reading;
  if (passedOver) reading.onBadSolid = [&](const InputError& error) { passedOver->push_back(error); };
  const std::vector<Part> parts = readStep(file, reading);
  const std::string fileHash = options_.plans ? contentHash(readFile(file, limits::stepBytes)) : "";
  spdlog::debug("read {}", file.string());
  Json records = Json::array();
  for (size_t solid = 0; solid < parts.size(); solid++) {
    const Path exportTo =
        outputFor(options_.exportStep, file.stem().string() + ".features", solid, parts.size(), ".step");
    if (std::error_code absent; equivalent(exportTo, file, absent))
      throw InputError("unwritable", "--export-step names the part's own file; give another name");
    try {
      records.push_back(options_.recognizer == RecognizerKind::views ? meshRecord(file, parts[solid], options_.model)
                                                                     : recordOf(file, parts[solid], exportTo));
      if (options_.plans)
        records.back()[privateKey].update({{"content_hash", fileHash}, {"solid", solid + 1}, {"job_hash", ""}});
    } catch (const InputError& error) {
      if (!passedOver || parts.size() == 1) throw;
      passedOver->emplace_back(error.code(), fmt::format("{}: {}", parts[solid].name, error.what()));
    }
  }
  if (options_.labels && !options_.plans && options_.recognizer != RecognizerKind::views)
    writeLabelsBeside(file, records);

  return records;
}

}  // namespace capp
