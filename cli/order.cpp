#include "cli/order.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

namespace capp {
namespace {

/// A line for each record, at so many times its instances, or else at its own quantity.
Json totalOf(const Json& records, std::optional<int> assemblies) {
  Json lines = Json::array();
  double sum = 0, minimum = 0;
  bool isFloor = false;
  for (const Json& record : records) {
    const Json &plan = record["plan"], &price = plan["price"];
    const int64_t quantity =
        assemblies ? *assemblies * record["instances"].get<int64_t>() : plan["quantity"].get<int64_t>();
    const auto parts = static_cast<double>(quantity);
    const double perPart = quantity == plan["quantity"]
                               ? price["before_minimum"].get<double>()
                               : inCents(price["each"].get<double>() + price["once"].get<double>() / parts);
    lines.push_back({{"plan", plan["id"]},
                     {"name", record["name"]},
                     {"quantity", quantity},
                     {"per_part", perPart},
                     {"amount", rounded(perPart * parts, 2)},
                     {"is_floor", plan["cost"]["is_floor"]}});
    sum += perPart * parts;
    minimum = std::max(minimum, price["minimum_order"].get<double>());
    isFloor |= plan["cost"]["is_floor"] == true;
  }
  return {{"currency", records.empty() ? Json() : records[0]["plan"]["cost"]["currency"]},
          {"lines", lines},
          {"to_minimum", rounded(std::max(0.0, minimum - sum), 2)},
          {"total", rounded(std::max(sum, minimum), 2)},
          {"is_floor", isFloor}};
}

}  // namespace

Json orderOf(const Json& records) {
  for (const Json& record : records) {
    const Json& plan = record["plan"];
    if (!plan.contains("price"))
      throw InputError("no_price",
                       fmt::format("plan {} has a cost and no price; plan its file again", plan["id"].dump()));
    if (plan["cost"]["currency"] != records[0]["plan"]["cost"]["currency"])
      throw InputError("currency", fmt::format("plan {} is in another currency than the first", plan["id"].dump()));
  }
  Json order{{"format", 1}};
  order.update(totalOf(records, std::nullopt));
  return order;
}

Json assemblyOf(const std::string& file, const Json& records, const Json& answer, const PipelineOptions& options) {
  const Json bought = answer.value("bought", Json::array());
  const bool isAssembly = records.size() > 1 || !bought.empty() || (!records.empty() && records[0]["instances"] > 1);
  if (!options.plans || options.solid || !isAssembly) return nullptr;
  const int count = options.request.quantity;
  Json assembly{{"file", file}, {"assemblies", count}};
  assembly.update(totalOf(records, count));
  if (!answer.value("errors", Json()).empty()) assembly["is_floor"] = true;
  assembly["per_assembly"] = inCents(assembly["total"].get<double>() / count);
  assembly["bought"] = bought;
  return assembly;
}

}  // namespace capp
