#include "cli/summary.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "cli/doubt.h"
#include "cli/shown_units.h"
#include "cli/table.h"
#include "planning/model/pins.h"
#include "recognition/base/text.h"

namespace capp {
namespace {

constexpr size_t mostFeatureLines = 12, mostFacesNamed = 6;

std::string text(const Json& value) { return printable(value.get<std::string>()); }
std::string number(const Json& value, int decimals = 3) { return shortNumber(value.get<double>(), decimals); }
std::string fixed(const Json& value, int decimals = 2) { return fmt::format("{:.{}f}", value.get<double>(), decimals); }
std::string inWords(std::string name) { return std::ranges::replace(name, '_', ' '), name; }

std::string sizeOf(const Json& lengths, std::string_view between = " x ") {
  std::vector<std::string> sides;
  for (const Json& side : lengths) sides.push_back(number(side, 3));
  return fmt::format("{}", fmt::join(sides, between));
}

std::string facesIn(const Json& faces) {
  std::string list;
  for (size_t at = 0; at < std::min(faces.size(), mostFacesNamed); at++)
    list += fmt::format("{}#{}", at > 0 ? " " : "", faces[at].get<int>());
  return faces.size() > mostFacesNamed ? fmt::format("{} and {} more", list, faces.size() - mostFacesNamed) : list;
}

std::string dimensionsOf(const Json& feature) {
  if (feature.contains("box"))
    return fmt::format("({}) to ({}), confidence {}", sizeOf(feature["box"][0], ", "), sizeOf(feature["box"][1], ", "),
                       fixed(feature["confidence"]));
  const Json& sizes = feature["dimensions"];
  const bool isEdge = feature["orientation"] == "none";
  std::vector<std::pair<size_t, std::string>> parts;
  const std::array<std::string_view, 9> order{"diameter", "outer_diameter", "inner_diameter", "length", "width",
                                              "side",     "radius",         "distance_1",     "depth"};
  for (const auto& [name, value] : sizes.items()) {
    const bool repeats = (name == "cut_depth" && value == sizes["depth"]) ||
                         (name == "distance_2" && value == sizes["distance_1"]) || value == 0;
    if (repeats || name == "perimeter" || (isEdge && (name == "length" || name == "angle"))) continue;
    parts.emplace_back(
        std::ranges::find(order, name) - order.begin(),
        fmt::format("{} {}", name == "distance_1" ? "distance" : inWords(name), number(value, name == "area" ? 1 : 4)));
  }
  std::ranges::stable_sort(parts, {}, &std::pair<size_t, std::string>::first);
  std::string line;
  for (const auto& part : parts) line += (line.empty() ? "" : ", ") + part.second;
  return line;
}

std::vector<TableRow> featureRows(const Json& record) {
  std::map<int, std::string> patternOf;
  for (const Json& pattern : record["patterns"])
    for (const Json& id : pattern["features"])
      patternOf[id.get<int>()] = fmt::format(
          " ({}{})", inWords(text(pattern["kind"])),
          pattern["dimensions"].contains("diameter") ? " of " + number(pattern["dimensions"]["diameter"], 2) : "");
  std::vector<std::pair<TableRow, int>> counted;
  for (const Json& feature : record["features"]) {
    const TableRow row{"", inWords(text(feature["class"])),
                       dimensionsOf(feature) + (feature.value("orientation", "") == "tilted" ? ", tilted" : "") +
                           patternOf[feature["id"].get<int>()] +
                           (feature["confidence"] < doubtfulBelow ? " (doubtful)" : "")};
    const auto known = std::ranges::find(counted, row, &std::pair<TableRow, int>::first);
    (known == counted.end() ? counted.emplace_back(row, 0) : *known).second++;
  }
  std::vector<TableRow> rows;
  for (auto& [row, count] : counted) row[0] = fmt::format("{:>3} x", count), rows.push_back(row);
  return rows;
}

std::string featuresOf(const Json& record, bool full) {
  std::vector<TableRow> rows = featureRows(record);
  std::string rest;
  if (!full && rows.size() > mostFeatureLines) {
    std::ranges::stable_partition(rows, [](const TableRow& row) {
      return !contains(std::array{"chamfer", "round", "inner fillet", "inner chamfer", "turned face"}, row[1]);
    });
    std::map<std::string, int> counts;
    for (const TableRow& row : std::span(rows).subspan(mostFeatureLines - 1)) counts[row[1]] += std::stoi(row[0]);
    for (const auto& [name, count] : counts) rest += fmt::format("{} {} {}", rest.empty() ? "  and" : ",", count, name);
    rest += " (--full lists them)\n";
    rows.resize(mostFeatureLines - 1);
  }
  return fmt::format("\nFeatures ({})\n{}{}", record["features"].size(), formatTable(rows), rest);
}

/// Of a plan that has been converted.
std::string unitOf(const Json& plan) { return plan.value("units", "mm"); }

std::string volume(const Json& value, const Json& plan) { return number(value, unitOf(plan) == "in" ? 4 : 0); }

std::string blankOf(const Json& plan) {
  const Json& blank = plan["blank"];
  if (blank.contains("given"))
    return fmt::format("given stock, {}, {} {}", text(blank["given"]["file"]), sizeOf(blank["size"]), unitOf(plan));
  return fmt::format("{} {} {}{}", text(blank["shape"]), sizeOf(blank["size"]), unitOf(plan),
                     blank["shared_by"] > 1 ? fmt::format(", {} parts per {}", blank["shared_by"].dump(),
                                                          blank["shape"] == "sheet" ? "sheet" : "bar")
                                            : "");
}

/// What an estimator looks for first.
std::string termsOf(const Json& plan) {
  if (!plan.contains("price")) return "";
  const Json& price = plan["price"];
  std::string lines = fmt::format("Price: {}{} {} each for {}", plan["cost"]["is_floor"] == true ? "at least " : "",
                                  fixed(price["per_part"]), text(plan["cost"]["currency"]), plan["quantity"].dump());
  lines += price["high"] > price["low"] ? fmt::format(" (likely {} to {})\n", fixed(price["low"]), fixed(price["high"]))
                                        : "\n";
  if (!plan.contains("demands")) return lines;
  const auto demands = plan["demands"].get<std::vector<std::string>>();
  lines += fmt::format("Lead time: {} working days", price["lead_days"].dump());
  lines += price["expedited_days"] < price["lead_days"]
               ? fmt::format(", or {} expedited at {} each\n", price["expedited_days"].dump(),
                             fixed(price["expedited_per_part"]))
               : "\n";
  return lines + (demands.empty() ? "" : fmt::format("Understood: {}\n", fmt::join(demands, "; ")));
}

std::string warningsOf(const Json& record) {
  std::string lines;
  for (const Json& warning : record["warnings"])
    lines += fmt::format("  {}: {}{}\n", text(warning["code"]), text(warning["message"]),
                         warning["faces"].empty() ? "" : " Faces " + facesIn(warning["faces"]) + ".");
  return lines.empty() ? "" : "\nWhat could be wrong\n" + lines;
}

std::string drawingOf(const Json& record) {
  if (!record.contains("drawing")) return "";
  const Json& drawing = record["drawing"];
  std::string title = "\nDrawing " + text(drawing["file"]);
  for (const char* key : {"number", "revision", "material", "finish"})
    if (!drawing[key].is_null()) title += fmt::format("; {} {}", key, text(drawing[key]));
  std::vector<TableRow> rows;
  for (const Json& callout : drawing["callouts"]) {
    std::vector<std::string> notes{text(callout["status"]) +
                                   (callout["faces"].empty() ? "" : " on " + facesIn(callout["faces"]))};
    if (!text(callout["remark"]).empty()) notes.push_back(text(callout["remark"]));
    for (const Json& choice : callout["choices"]) notes.push_back(facesIn(choice));
    rows.push_back({callout["number"].dump(), text(callout["text"]), fmt::format("{}", fmt::join(notes, "; "))});
  }
  return title + "\n" + formatTable(rows, "  ");
}

std::string envelopeOf(const Json& record, const std::string& volume) {
  const Json& stock = record["stock"];
  const char* unit = ShownUnits(record).lengthName();
  const std::string least =
      stock["min"] == stock["max"] ? "" : fmt::format(", or {} {} without its bosses", sizeOf(stock["min"]), unit);
  return fmt::format("Part envelope {} {}{}; volume {}\n", sizeOf(stock["max"]), unit, least, volume);
}

std::string givenStockOf(const Json& plan) {
  if (!plan["blank"].contains("given")) return "";
  const Json& given = plan["blank"]["given"];
  std::string lines = fmt::format("\nGiven stock\n  {} faces stay as they came, judged to {} {}\n",
                                  plan["blank"]["faces"].size(), number(given["accuracy_mm"], 4), unitOf(plan));
  if (given["unit_mm"] != 1)
    lines += fmt::format("  Its numbers are read as units of {} mm\n", number(given["unit_mm"]));
  if (const Json fit = given.value("fit", Json()); !fit.is_null())
    lines += fmt::format("  Aligned by {:.0f}% of its surface, with an error of {} {} (root mean square){}\n",
                         100 * fit["share"].get<double>(), number(fit["error_mm"], 4), unitOf(plan),
                         fit["allowance_mm"] > 0
                             ? fmt::format(" about an allowance of {} {}", number(fit["allowance_mm"]), unitOf(plan))
                             : "");
  for (const Json& shortfall : given["shortfalls"])
    lines += fmt::format("  It lacks {} {}3 near {}\n", volume(shortfall["volume_mm3"], plan), unitOf(plan),
                         sizeOf(shortfall["position"], ", "));
  if (given.contains("new_part"))
    lines += fmt::format("  This plan costs {} {} a part; a new part, by {} from bought stock, about {}\n",
                         fixed(plan["cost"]["per_part"]), text(plan["cost"]["currency"]),
                         text(given["new_part"]["route"]), fixed(given["new_part"]["per_part"]));
  return lines;
}

/// Marks what a pin has decided.
std::string yoursIf(const Json& plan, std::string_view option, const std::string& subject = "") {
  for (const Json& pin : plan.value("pins", Json::array()))
    if (pin["option"] == option && pin["subject"] == subject) return " (yours)";
  return "";
}

std::string pinsOf(const Json& plan) {
  std::string lines;
  for (const Json& pin : plan.value("pins", Json::array()))
    lines += "  " + WrittenPin{text(pin["option"]), text(pin["subject"]), text(pin["value"])}.text() + "\n";
  return lines.empty() ? "" : "\nYour decisions\n" + lines;
}

std::string operationsOf(const Json& plan) {
  std::vector<TableRow> rows{{"", "key", "", "", "rpm", unitOf(plan) + "/min", "min", ""}};
  for (const Json& setup : plan["setups"]) {
    rows.push_back({fmt::format("Setup {}: {}, {} on {}, {} min", setup["number"].get<int>(), text(setup["machine"]),
                                text(setup["workholding"]), text(setup["grips"]), fixed(setup["minutes"], 1)) +
                    (setup.contains("program") ? ", " + text(setup["program"]) : "") +
                    (setup.contains("soft_jaws") ? ", " + text(setup["soft_jaws"]["program"]) : "")});
    for (const Json& operation : plan["operations"]) {
      if (operation["setup"] != setup["number"]) continue;
      const auto ifAny = [](const Json& value) { return value == 0 ? "" : number(value, 0); };
      const std::string key = operation.value("key", "");
      rows.push_back(
          {operation["number"].dump(), key, inWords(text(operation["kind"])),
           text(operation["tool"]["name"]) + yoursIf(plan, "use-tool", key), ifAny(operation["spindle_rpm"]),
           operation["feed_mm_min"] == 0 ? "" : number(operation["feed_mm_min"], unitOf(plan) == "in" ? 1 : 0),
           fixed(operation["minutes"]) + yoursIf(plan, "minutes", key),
           text(operation["reason"]) + (operation.value("material", plan["material"]) == plan["material"]
                                            ? ""
                                            : "; " + text(operation["material"]))});
    }
  }
  return "\n" + formatTable(rows, "  ");
}

std::string verdictOf(const Json& plan) {
  const Json& check = plan["verification"];
  const bool isProved = check["method"] == "moves";
  const std::string volumes = fmt::format("{0} {2}3 left over, {1} {2}3 gouged", volume(check["leftover_mm3"], plan),
                                          volume(check["gouge_mm3"], plan), unitOf(plan));
  if (check["complete"] == true)
    return isProved ? "Toolpaths simulated: every face is made; " + volumes : "Estimate: toolpaths not simulated";
  std::vector<std::string> causes;
  if (!check["unmade_faces"].empty())
    causes.push_back(fmt::format("{} faces cannot be made", check["unmade_faces"].size()));
  for (const Json& fault : check["faults"]) causes.push_back(text(fault));
  return fmt::format("INCOMPLETE, by {}: {}; {}", isProved ? "simulation" : "estimate", fmt::join(causes, "; "),
                     volumes);
}

std::string routesOf(const Json& record) {
  std::vector<TableRow> rows;
  for (const Json& other : record["alternatives"]) {
    std::string line = other.contains("rejected")
                           ? "no: " + text(other["rejected"])
                           : fmt::format("{} a part, {} min, {} {} bought, buy-to-fly {}", fixed(other["per_part"]),
                                         fixed(other["minutes"], 1), number(other["bought_kg"]),
                                         ShownUnits(record).massName(), fixed(other["buy_to_fly"], 1));
    if (other.contains("would_cost")) line += fmt::format("; at least {} a part", fixed(other["would_cost"]));
    if (!other.value("missed_faces", Json::array()).empty()) line += ", faces " + facesIn(other["missed_faces"]);
    if (other.contains("break_even_quantity"))
      line += fmt::format("; cheaper {} {} parts",
                          other["break_even_quantity"] > record["plan"]["quantity"] ? "from" : "below",
                          other["break_even_quantity"].get<int>());
    rows.push_back({other["route"] == record["plan"]["route"] ? "*" : " ", text(other["route"]), line});
  }
  return "\nRoutes\n" + formatTable(rows);
}

std::string costOf(const Json& record) {
  const Json &plan = record["plan"], &cost = plan["cost"];
  const int quantity = plan["quantity"].get<int>();
  std::vector<TableRow> rows;
  for (const Json& line : cost["lines"])
    rows.push_back(
        {text(line["item"]),
         fmt::format("{} {} x {}{}", number(line["quantity"], 4), text(line["unit"]), number(line["rate"], 2),
                     line["one_off"] == true && quantity > 1 ? fmt::format(" / {}", quantity) : ""),
         fixed(line["amount"])});
  rows.push_back({fmt::format("{} a part, at {}{}", text(cost["currency"]), quantity,
                              cost["is_floor"] == true ? ": at least this much, as the plan is incomplete" : ""),
                  "", fixed(cost["per_part"])});
  return "\nCost\n" + formatTable(rows, "  ");
}

std::string pricingOf(const Json& plan) {
  const Json& price = plan["price"];
  std::vector<TableRow> rows, drivers;
  for (const Json& group : price["groups"])
    rows.push_back({text(group["group"]), "costs " + fixed(group["cost"]), fixed(group["amount"])});
  const double topUp = price["per_part"].get<double>() - price["before_minimum"].get<double>();
  if (topUp > 0) rows.push_back({"to the minimum order", "of " + fixed(price["minimum_order"]), fixed(topUp)});
  const std::string remark = price.contains("computed") ? "yours, in place of " + fixed(price["computed"])
                             : price["high"].is_null()
                                 ? "at least this much"
                                 : fmt::format("likely {} to {}", fixed(price["low"]), fixed(price["high"]));
  rows.push_back({fmt::format("{} a part, at {}", text(plan["cost"]["currency"]), plan["quantity"].dump()), remark,
                  fixed(price["per_part"])});
  for (const Json& driver : price["drivers"])
    drivers.push_back(
        {fixed(driver["amount"]), text(driver["what"]),
         text(driver["change"]).empty()
             ? ""
             : fmt::format("{}: saves {}{}", text(driver["change"]),
                           driver.value("planned_again", false) ? "" : "up to ", fixed(driver["saving"]))});
  return "\nPrice\n" + formatTable(rows, "  ") +
         (drivers.empty() ? "" : "\nWhat costs most\n" + formatTable(drivers, "  "));
}

std::string priceBreakLines(const Json& record) {
  if (record["price_breaks"].empty()) return "";
  std::vector<TableRow> rows{{"quantity", "route", "a part", "batch"}};
  if (record["plan"].contains("price")) rows[0] = {"quantity", "route", "cost", "batch's cost", "price"};
  for (const Json& batch : record["price_breaks"]) {
    rows.push_back({batch["quantity"].dump(), text(batch["route"]), fixed(batch["per_part"]),
                    fixed(batch["per_part"].get<double>() * batch["quantity"].get<double>())});
    if (batch.contains("price")) rows.back().push_back(fixed(batch["price"]));
  }
  return "\nPrice breaks\n" + formatTable(rows, "  ");
}

std::string unitInWords(const std::string& unit) {
  static const std::map<std::string, std::string> words{
      {"mm", "millimeters"}, {"in", "inches"}, {"m", "meters"}, {"cm", "centimeters"}, {"ft", "feet"}};
  return words.contains(unit) ? words.at(unit) : unit;
}

std::string titleOf(const Json& record) {
  const std::string shown = ShownUnits(record).lengthName();
  return text(record["name"]) +
         (record["instances"] > 1 ? fmt::format(" ({} instances)", record["instances"].get<int>()) : "") +
         (record.value("unit", shown) != shown ? fmt::format(" (the model is in {})", unitInWords(text(record["unit"])))
                                               : "");
}

/// Each distinct line, with how often it occurs.
std::map<std::string, int> tally(const std::vector<std::string>& lines) {
  std::map<std::string, int> counts;
  for (const std::string& line : lines) counts[line]++;
  return counts;
}

std::string changes(std::string_view heading, const std::vector<std::string>& before,
                    const std::vector<std::string>& after) {
  std::map<std::string, int> counts = tally(after);
  for (const std::string& line : before) counts[line]--;
  std::string lines;
  for (const bool added : {false, true})
    for (const auto& [line, count] : counts)
      if (count != 0 && (count > 0) == added)
        lines += fmt::format("  {} {}{}\n", added ? '+' : '-', line,
                             std::abs(count) > 1 ? fmt::format(" ({} times)", std::abs(count)) : "");
  return lines.empty() ? "" : fmt::format("\n{}\n{}", heading, lines);
}

}  // namespace

std::string summaryOf(const Json& metric, bool full) {
  const ShownUnits units(metric);
  const Json record = units.shown(metric);
  const std::string title = fmt::format("{}, from {}\n", titleOf(record), text(record["file"]));
  const std::string envelope =
      envelopeOf(record, units.sentence(shortNumber(metric["volume_mm3"].get<double>() / 1000, 2) + " cm3"));
  if (!record.contains("plan")) return title + envelope + featuresOf(record, true) + warningsOf(record);
  const Json& plan = record["plan"];
  const std::string route =
      fmt::format("\nPlan {}: {} in {}, from {}{}\n", plan["id"].dump(), text(plan["route"]), text(plan["material"]),
                  plan["blank"].contains("given") ? "" : "a ", blankOf(plan));
  return title + termsOf(plan) + verdictOf(plan) + "\n" + warningsOf(record) + route + envelope + operationsOf(plan) +
         pinsOf(plan) + givenStockOf(plan) + drawingOf(record) + featuresOf(record, full) + routesOf(record) +
         costOf(record) + (plan.contains("price") ? pricingOf(plan) : "") + priceBreakLines(record);
}

std::string summaryOfAssembly(const Json& assembly) {
  std::vector<TableRow> rows{{"parts", "", "each", "amount"}};
  for (const Json& line : assembly["lines"])
    rows.push_back({line["quantity"].dump(), text(line["name"]), fixed(line["per_part"]), fixed(line["amount"])});
  if (assembly["to_minimum"] > 0) rows.push_back({"", "to the minimum order", "", fixed(assembly["to_minimum"])});
  rows.push_back({"", assembly["is_floor"] == true ? "price, at least" : "price", fixed(assembly["per_assembly"]),
                  fixed(assembly["total"])});
  std::string out = fmt::format("\nAssembly {}, {} times\n{}", text(assembly["file"]), assembly["assemblies"].dump(),
                                formatTable(rows, "  "));
  for (const Json& part : assembly["bought"])
    out +=
        fmt::format("  Left out, as a {}: {} x {}\n", text(part["kind"]), part["instances"].dump(), text(part["name"]));
  return out;
}

std::string oneLineOf(const Json& record) {
  const std::string start =
      fmt::format("{}: {}, {} features", text(record["file"]), titleOf(record), record["features"].size());
  if (!record.contains("plan")) return start + "\n";
  const Json& plan = record["plan"];
  return fmt::format("{}; plan {} ({}), {}, {} setups, {} min, {} {}{}{}\n", start, plan["id"].dump(),
                     plan["verification"]["method"] == "moves" ? "proved" : "estimate", text(plan["route"]),
                     plan["setups"].size(), fixed(plan["minutes"], 1),
                     (plan["cost"]["is_floor"] == true ? "at least " : "") + fixed(plan["cost"]["per_part"]),
                     text(plan["cost"]["currency"]), plan["verification"]["complete"] == true ? "" : ", INCOMPLETE",
                     plan.contains("price") ? "; price " + fixed(plan["price"]["per_part"]) : "");
}

std::vector<std::string> featureChangesOf(const Json& first, const Json& second) {
  std::array<std::vector<std::string>, 2> features;
  for (const Json* record : {&first, &second}) {
    const Json shown = ShownUnits(*record).shown(*record);
    for (const Json& feature : shown["features"])
      features[record == &first ? 0 : 1].push_back(inWords(text(feature["class"])) + ": " + dimensionsOf(feature));
  }
  std::vector<std::string> lines;
  std::istringstream all(changes("", features[0], features[1]));
  for (std::string line; std::getline(all, line);)
    if (!line.empty()) lines.emplace_back(trimmed(line));
  return lines;
}

std::string differenceOf(const Json& first, const Json& second) {
  std::vector<TableRow> facts, costs;
  std::array<std::vector<std::string>, 2> features, operations, warnings;
  std::vector<std::string> items;
  std::array<std::map<std::string, double>, 2> amounts;
  for (size_t side = 0; side < 2; side++) {
    const Json record = ShownUnits(side == 0 ? first : second).shown(side == 0 ? first : second);
    const Json& plan = record["plan"];
    const std::vector<std::pair<const char*, std::string>> own{
        {"", "plan " + plan["id"].dump()},
        {"part", text(record["name"])},
        {"route", text(plan["route"])},
        {"material", text(plan["material"])},
        {"quantity", plan["quantity"].dump()},
        {"blank", blankOf(plan)},
        {"setups", std::to_string(plan["setups"].size())},
        {"minutes", fixed(plan["minutes"], 1)},
        {"method", text(plan["verification"]["method"])},
        {"complete", plan["verification"]["complete"] == true ? "yes" : "no"},
        {"currency", text(plan["cost"]["currency"])},
        {"price", plan.contains("price") ? fixed(plan["price"]["per_part"]) : "none"},
        {"shop", text(record[privateKey]["shop_hash"]).substr(0, 8)}};
    facts.resize(own.size(), TableRow(3));
    for (size_t at = 0; at < own.size(); at++) facts[at][0] = own[at].first, facts[at][side + 1] = own[at].second;
    for (const Json& feature : record["features"])
      features[side].push_back(inWords(text(feature["class"])) + ": " + dimensionsOf(feature));
    for (const Json& operation : plan["operations"]) {
      const std::string tool = text(operation["tool"]["name"]);
      operations[side].push_back(inWords(text(operation["kind"])) + ", " +
                                 (tool.empty() ? text(operation["reason"]) : tool));
    }
    for (const Json& warning : record["warnings"]) warnings[side].push_back(text(warning["code"]));
    for (const Json& line : plan["cost"]["lines"])
      addOnce(items, text(line["item"])), amounts[side][text(line["item"])] = line["amount"].get<double>();
    amounts[side]["a part"] = plan["cost"]["per_part"].get<double>();
  }
  items.emplace_back("a part");
  for (const std::string& item : items)
    costs.push_back({item, fmt::format("{:.2f}", amounts[0][item]), fmt::format("{:.2f}", amounts[1][item]),
                     fmt::format("{:+.2f}", amounts[1][item] - amounts[0][item])});
  return formatTable(facts) + changes("Features", features[0], features[1]) +
         changes("Operations", operations[0], operations[1]) + changes("Warnings", warnings[0], warnings[1]) +
         "\nCost\n" + formatTable(costs, "  ");
}

}  // namespace capp
