#include "recognition/brep/pmi.h"

#include <map>
#include <set>

#include "recognition/base/text.h"
#include "recognition/base/vec.h"
#include "recognition/brep/step_index.h"

namespace capp {
namespace {

constexpr int deepestChain = 8;  ///< of units, aspects or datum references; also ends circular ones

class PmiReader {
 public:
  explicit PmiReader(const StepIndex& index) : index_(index) {
    for (const StepEntity& entity : index.entities()) {
      if (entity.type == "GEOMETRIC_ITEM_SPECIFIC_USAGE" || entity.type == "ITEM_IDENTIFIED_REPRESENTATION_USAGE")
        append(items_[entity.argument(2).reference()], entity.argument(4).references());
      else if (entity.type == "SHAPE_ASPECT_RELATIONSHIP")
        relate(entity.argument(2).reference(), entity.argument(3).reference());
      else if (entity.type == "DIMENSIONAL_CHARACTERISTIC_REPRESENTATION")
        values_[entity.argument(0).reference()] = entity.argument(1).reference();
      else if (entity.type == "PLUS_MINUS_TOLERANCE")
        ranges_[entity.argument(1).reference()] = entity.argument(0).reference();
      else if (entity.type == "ADVANCED_FACE")
        noteEdges(entity);
    }
  }

  std::vector<Tolerance> read() const {
    std::vector<Tolerance> found;
    for (const StepEntity& entity : index_.entities()) {
      if (values_.contains(entity.id)) found.push_back(dimension(entity));
      if (const auto geometric = geometricTolerance(entity)) found.push_back(*geometric);
      if (entity.type != "DATUM") continue;
      Tolerance& datum = found.emplace_back();
      datum.group = Tolerance::Group::datum;
      datum.kind = entity.argument(4).text();
      datum.entities = facesOf({entity.id});
    }
    return found;
  }

 private:
  /// A group leads to its members; a datum leads to the feature that establishes it.
  void relate(EntityId relating, EntityId related) {
    if (index_[related].type == "DATUM")
      members_[related].push_back(relating);
    else
      members_[relating].push_back(related);
  }

  void noteEdges(const StepEntity& face) {
    for (const EntityId bound : face.argument(1).references())
      for (const EntityId edge : index_[index_[bound].argument(1).reference()].argument(1).references())
        facesOfEdge_[index_[edge].argument(3).reference()].push_back(face.id);
  }

  std::vector<EntityId> facesOf(std::vector<EntityId> aspects) const {
    std::vector<EntityId> faces, besideEdges;
    for (size_t at = 0; at < aspects.size(); at++) {
      if (const auto members = members_.find(aspects[at]); members != members_.end())
        for (const EntityId member : members->second) addOnce(aspects, member);
      const auto items = items_.find(aspects[at]);
      if (items == items_.end()) continue;
      for (const EntityId item : items->second) {
        if (index_[item].type == "ADVANCED_FACE") faces.push_back(item);
        if (const auto beside = facesOfEdge_.find(item); beside != facesOfEdge_.end())
          append(besideEdges, beside->second);
      }
    }
    if (faces.empty()) faces = besideEdges;
    sortUnique(faces);
    return faces;
  }

  /// Millimetres, or degrees, in one of a unit.
  double factorOf(const StepEntity& unit, int depth) const {
    if (const auto converted = unit.as("CONVERSION_BASED_UNIT"))
      return measure(index_[converted->item(1).reference()], depth + 1).value_or(1);
    const auto metric = unit.as("SI_UNIT");
    if (!metric) return 1;
    if (metric->item(1).source == ".RADIAN.") return degrees(1);
    const std::string_view prefix = metric->item(0).source;
    return prefix == ".MILLI." ? 1 : prefix == ".CENTI." ? 10 : prefix == ".MICRO." ? 1e-3 : 1000;
  }

  std::optional<double> measure(const StepEntity& entity, int depth = 0) const {
    auto arguments = entity.as("MEASURE_WITH_UNIT");
    if (entity.type.ends_with("MEASURE_WITH_UNIT") || entity.type == "MEASURE_REPRESENTATION_ITEM")
      arguments = StepValue{entity.source};
    if (!arguments || depth > deepestChain) return std::nullopt;
    const size_t first = entity.type == "MEASURE_REPRESENTATION_ITEM" ? 1 : 0;
    const auto value = arguments->item(first).number();
    if (!value) return std::nullopt;
    return *value * factorOf(index_[arguments->item(first + 1).reference()], depth);
  }

  void readValues(const StepEntity& representation, Tolerance& tolerance) const {
    std::optional<double> lowest, highest;
    for (const EntityId id : representation.argument(1).references()) {
      const StepEntity& item = index_[id];
      const auto value = measure(item);
      if (!value) continue;
      const std::string name = item.as("REPRESENTATION_ITEM").value_or(StepValue{item.source}).item(0).text();
      (name == "lower limit" ? lowest : name == "upper limit" ? highest : tolerance.nominal) = value;
    }
    if (!lowest || !highest) return;
    if (!tolerance.nominal) tolerance.nominal = (*lowest + *highest) / 2;
    tolerance.lower = *lowest - *tolerance.nominal;
    tolerance.upper = *highest - *tolerance.nominal;
  }

  Tolerance dimension(const StepEntity& entity) const {
    Tolerance tolerance;
    const auto types = entity.types();
    const auto named = [&](std::string_view word) {
      return std::ranges::any_of(types,
                                 [&](std::string_view type) { return type.find(word) != std::string_view::npos; });
    };
    const StepValue arguments =
        entity.as("DIMENSIONAL_SIZE")
            .value_or(entity.as("SHAPE_ASPECT_RELATIONSHIP").value_or(StepValue{entity.source}));
    const bool withDatum = entity.type == "DIMENSIONAL_SIZE_WITH_DATUM_FEATURE";
    if (named("SIZE")) {
      tolerance.kind = lowercase(arguments.item(withDatum ? 5 : 1).text());
      tolerance.entities = facesOf({entity.id, arguments.item(withDatum ? 4 : 0).reference()});
    } else {
      tolerance.kind = "distance";
      tolerance.entities = facesOf({arguments.item(2).reference(), arguments.item(3).reference()});
    }
    if (named("ANGULAR")) tolerance.kind = "angle";
    readValues(index_[values_.at(entity.id)], tolerance);
    if (const auto range = ranges_.find(entity.id); range != ranges_.end()) {
      const StepEntity& limits = index_[range->second];
      if (limits.type == "LIMITS_AND_FITS") {
        tolerance.fit = limits.argument(0).text() + limits.argument(2).text();
      } else {
        tolerance.lower = measure(index_[limits.argument(0).reference()]);
        tolerance.upper = measure(index_[limits.argument(1).reference()]);
      }
    }
    if (tolerance.lower && tolerance.upper) tolerance.zone = std::abs(*tolerance.upper - *tolerance.lower);
    return tolerance;
  }

  void collectDatums(const std::vector<EntityId>& references, int depth, std::set<EntityId>& seen,
                     std::vector<std::string>& letters) const {
    for (const EntityId id : references) {
      const StepEntity& entity = index_[id];
      if (!seen.insert(id).second) continue;
      if (entity.type == "DATUM")
        addOnce(letters, entity.argument(4).text());
      else if (entity.type.starts_with("DATUM_") && depth < deepestChain)
        collectDatums(StepValue{entity.source}.references(), depth + 1, seen, letters);
    }
  }

  std::optional<Tolerance> geometricTolerance(const StepEntity& entity) const {
    constexpr std::string_view suffix = "_TOLERANCE";
    if (!entity.type.empty() && !entity.type.ends_with(suffix)) return std::nullopt;
    static const std::set<std::string> kinds{"angularity",       "circular_runout", "coaxiality",   "concentricity",
                                             "cylindricity",     "flatness",        "line_profile", "parallelism",
                                             "perpendicularity", "position",        "roundness",    "straightness",
                                             "surface_profile",  "symmetry",        "total_runout"};
    Tolerance tolerance;
    tolerance.group = Tolerance::Group::geometric;
    for (const std::string_view type : entity.types())
      if (type.ends_with(suffix) && kinds.contains(lowercase(type.substr(0, type.size() - suffix.size()))))
        tolerance.kind = lowercase(type.substr(0, type.size() - suffix.size()));
    if (tolerance.kind.empty()) return std::nullopt;
    const StepValue arguments = entity.as("GEOMETRIC_TOLERANCE").value_or(StepValue{entity.source});
    tolerance.zone = measure(index_[arguments.item(2).reference()]);
    // The target may be a dimension, which leads on to its own faces.
    const StepEntity& target = index_[arguments.item(3).reference()];
    tolerance.entities = values_.contains(target.id) ? dimension(target).entities : facesOf({target.id});
    std::set<EntityId> seen;
    collectDatums(entity.as("GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE").value_or(arguments.item(4)).references(), 0,
                  seen, tolerance.datums);
    return tolerance;
  }

  const StepIndex& index_;
  std::map<EntityId, std::vector<EntityId>> items_, members_, facesOfEdge_;
  std::map<EntityId, EntityId> values_, ranges_;
};

}  // namespace

std::vector<Tolerance> readTolerances(const StepIndex& index) {
  if (index.count("GEOMETRIC_ITEM_SPECIFIC_USAGE") + index.count("ITEM_IDENTIFIED_REPRESENTATION_USAGE") == 0)
    return {};
  return PmiReader(index).read();
}

}  // namespace capp
