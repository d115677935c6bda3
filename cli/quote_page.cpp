#include "cli/quote_page.h"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "cli/order.h"
#include "recognition/base/embed.h"
#include "recognition/base/text.h"

namespace capp {
namespace {

CAPP_EMBED(quoteStyle, CAPP_ROOT "/cli/report/quote.css")

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char letter : printable(text))
    safe += contains(std::string_view("<>&\"'"), letter) ? fmt::format("&#{};", int{letter}) : std::string(1, letter);
  return safe;
}

/// Set apart, so that a right-to-left name leaves its neighbours in order.
std::string isolated(std::string_view text) { return "<bdi>" + escaped(text) + "</bdi>"; }

std::string money(const Json& amount, const Json& isFloor = false) {
  return fmt::format("{}{:.2f}", isFloor == true ? "from " : "", amount.get<double>());
}

std::string materialOf(const Json& record) {
  const std::string key = record["plan"]["material"];
  try {
    return shopFromText(record[privateKey]["shop_overrides"], "").material(key).name;
  } catch (const InputError&) {
    return key;
  }
}

/// What the customer gets for the price.
std::string specificationOf(const Json& record) {
  const Json& size = record["stock"]["max"];
  std::vector<std::string> terms{materialOf(record), fmt::format("{} x {} x {} mm", shortNumber(size[0], 1),
                                                                 shortNumber(size[1], 1), shortNumber(size[2], 1))};
  std::istringstream options(record[privateKey]["options"].get<std::string>());
  for (std::string option, value; options >> option;) {
    if (option == "--tolerance" && options >> value) terms.push_back("ISO 2768-" + value);
    if (option == "--finish" && options >> value) terms.push_back("Ra " + value);
    if (option == "--threads") terms.emplace_back("threads cut");
    if (option == "--sharp-corners") terms.emplace_back("sharp inner corners");
  }
  std::map<std::string, int> callouts;
  for (const Json& demand : record["tolerances"])
    if (demand.contains("fit") && demand["type"] != "general")
      callouts[(demand["type"] == "thread" ? "" : shortNumber(demand.value("nominal", 0.0)) + " ") +
               demand["fit"].get<std::string>()]++;
  for (const auto& [callout, count] : callouts)
    terms.push_back(count > 1 ? fmt::format("{} x {}", count, callout) : callout);
  for (const Json& line : record["plan"]["cost"]["lines"])
    if (const std::string item = line["item"]; item.starts_with(treatmentItem))
      terms.push_back(item.substr(treatmentItem.size()));
  return escaped(fmt::format("{}", fmt::join(terms, ", ")));
}

/// Where the part will differ from its model.
std::string deviationsOf(const Json& record) {
  constexpr std::array<std::pair<const char*, const char*>, 5> told{{
      {"sharp_corner", "Inner corners that are drawn sharp keep a cutter's radius."},
      {"likely_thread", "Holes and studs are left plain unless a thread is listed."},
      {"thread_not_cut", "Not every thread is included."},
      {"filler", "Part of it is built up in another alloy."},
      {"beyond_shop", "Not every tolerance can be held."},
  }};
  std::string notes;
  for (const auto& [code, note] : told)
    if (std::ranges::any_of(record["warnings"], [code = code](const Json& warning) { return warning["code"] == code; }))
      notes += fmt::format("{} ", note);
  if (record["plan"]["cost"]["is_floor"] == true) notes += "Not a firm price: this part needs a review.";
  return notes.empty() ? "" : "<p>" + escaped(trimmed(notes)) + "</p>";
}

std::string breaksOf(const Json& record) {
  std::vector<std::string> breaks;
  for (const Json& batch : record["price_breaks"])
    if (batch["quantity"] != record["plan"]["quantity"])
      breaks.push_back(
          fmt::format("{} at {}", batch["quantity"].dump(), money(batch["price"], record["plan"]["cost"]["is_floor"])));
  return breaks.empty() ? "" : fmt::format("<p>Ordered alone: {} each</p>", fmt::join(breaks, "; "));
}

}  // namespace

std::string quotePage(const Json& records, const QuoteHeading& heading) {
  const Json order = orderOf(records);
  std::string facts = fmt::format("<dt>Date<dd>{:%Y-%m-%d}", fmt::localtime(std::time(nullptr))), rows;
  for (const auto& [label, text] :
       {std::pair{"From", heading.seller}, {"To", heading.customer}, {"Reference", heading.reference}})
    if (!text.empty()) facts += fmt::format("<dt>{}<dd>{}", label, isolated(text));
  for (size_t at = 0; at < records.size(); at++) {
    const Json &record = records[at], &line = order["lines"][at];
    rows +=
        fmt::format("<tr><td><b>{}</b><p>{}</p>{}{}<td>{}<td>{}<td>{}\n", isolated(record["name"].get<std::string>()),
                    specificationOf(record), deviationsOf(record), breaksOf(record), line["quantity"].dump(),
                    money(line["per_part"], line["is_floor"]), money(line["amount"], line["is_floor"]));
  }
  if (order["to_minimum"] > 0) rows += "<tr><td>To the minimum order<td><td><td>" + money(order["to_minimum"]) + "\n";
  return fmt::format(R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Quote {0}</title>
<style>{1}</style>
<h1>Quote</h1>
<dl>{2}</dl>
<table>
<thead><tr><th>Part<th>Quantity<th>Each, {3}<th>Amount, {3}</thead>
<tbody>{4}<tr class="total"><td>Total<td><td><td>{5}</tbody>
</table>
<p>Tax, packing and freight are not included.</p>
</html>
)",
                     escaped(heading.reference), quoteStyle(), facts, escaped(order["currency"].get<std::string>()),
                     rows, money(order["total"], order["is_floor"]));
}

}  // namespace capp
