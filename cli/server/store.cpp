#include "cli/server/store.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/order.h"
#include "cli/programs.h"
#include "cli/quote_page.h"
#include "cli/report.h"
#include "cli/server/archive.h"
#include "recognition/base/text.h"

namespace capp {
namespace {

using httplib::Request;
using httplib::Response;
constexpr size_t mostQuotedPlans = 500;

int wholeNumber(const std::string& text, const char* name) {
  const auto value = parseCount(text);
  if (!value)
    throw InputError("bad_option", fmt::format("{}: '{}' is not a whole number from 1", name, printable(text)));
  return *value;
}

/// With a limit, the newest come first.
Json listed(Store& store, const Request& request) {
  const auto given = [&](const char* name) {
    return request.has_param(name) ? Json(wholeNumber(request.get_param_value(name), name)) : Json();
  };
  const std::vector<Json> values{request.get_param_value("search"), given("before"), given("limit")};
  return store.with([&](Database& database) {
    return database.connection().rows(database.listing() +
                                          " WHERE (instr(lower(name || ' ' || file || ' ' || material || ' ' || "
                                          "route), lower(?1)) OR CAST(l.id AS TEXT) "
                                          "= ?1) AND l.id < coalesce(?2, l.id + 1) ORDER BY l.id " +
                                          (request.has_param("limit") ? "DESC" : "") + " LIMIT coalesce(?3, -1)",
                                      values);
  });
}

Json quotedIn(Store& store, const Request& request) {
  Json records = Json::array();
  std::istringstream ids(request.get_param_value("plans"));
  for (std::string id; std::getline(ids, id, ',');) {
    if (records.size() == mostQuotedPlans)
      throw InputError("bad_option", fmt::format("plans: at most {}", mostQuotedPlans));
    records.push_back(store.load(PlanId(wholeNumber(id, "plans"))));
  }
  if (records.empty()) throw InputError("bad_option", "plans: give their ids, such as plans=3,4");
  return records;
}

void replyPlan(const Json& record, Response& response) {
  replyDocument(response, [&](JsonDocument& document) { document.addPart(record); });
}

void replyPrograms(const Json& record, Response& response) {
  const auto programs = programsOf(record);
  if (programs.empty()) throw Refusal(Status::notFound, "not_proved", "this plan has no programs; plan it with prove");
  response.set_header("Content-Disposition",
                      fmt::format("attachment; filename=\"plan{}-programs.zip\"", record["plan"]["id"].dump()));
  response.set_content(zipped(programs), "application/zip");
}

Json pageViewOf(Store& store, const Json& record) {
  const Json& stored = record[privateKey];
  Json view = viewOf(record);
  view["options"] = stored["options"];
  view["solid"] = fmt::format("{}/{}", stored["content_hash"].get<std::string>(), stored["solid"].dump());
  view["hasUpload"] = store.with([&](Database& database) { return database.hasUpload(stored["content_hash"]); });
  return view;
}

}  // namespace

Json Store::load(PlanId id) {
  return with([&](Database& database) {
    if (database.connection().value("SELECT count(*) FROM plans WHERE id = ?", {id.value}) == 0)
      throw Refusal(Status::notFound, "no_plan", fmt::format("there is no plan {}", id.value));
    return database.load(id);
  });
}

void addStoredRoutes(httplib::Server& server, Store& store) {
  const auto get = [&](const std::string& pattern, const httplib::Server::Handler& handler) {
    server.Get(pattern, [handler](const Request& request, Response& response) {
      replying(response, "", [&] { handler(request, response); });
    });
  };
  const auto getOfPlan = [&](const std::string& ending, const std::function<void(const Json&, Response&)>& handler) {
    get("/plans/([0-9]{1,9})" + ending, [&store, handler](const Request& request, Response& response) {
      handler(store.load(PlanId(std::stoi(request.matches[1]))), response);
    });
  };
  get("/plans", [&store](const Request& request, Response& response) {
    replyJson(response, {{"format", 1}, {"plans", listed(store, request)}});
  });
  getOfPlan("", replyPlan);
  getOfPlan("/programs", replyPrograms);
  getOfPlan("/report", [](const Json& record, Response& response) { replyClosedPage(response, reportOf(record)); });
  getOfPlan("/view",
            [&store](const Json& record, Response& response) { replyJson(response, pageViewOf(store, record)); });
  get("/order",
      [&store](const Request& request, Response& response) { replyJson(response, orderOf(quotedIn(store, request))); });
  get("/quote", [&store](const Request& request, Response& response) {
    const QuoteHeading heading{request.get_param_value("seller"), request.get_param_value("customer"),
                               request.get_param_value("reference")};
    replyClosedPage(response, quotePage(quotedIn(store, request), heading));
  });
}

}  // namespace capp
