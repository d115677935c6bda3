#include "cli/include/capp/quote.h"

#include <mutex>
#include <nlohmann/json.hpp>

#include "cli/output.h"
#include "cli/pipeline.h"
#include "database/database.h"

namespace capp {

std::vector<Quote> quote(const std::string& stepFile, const QuoteRequest& request) {
  static std::mutex kernel;
  const std::lock_guard turn(kernel);
  PipelineOptions options{.shop = request.shopFile, .request = {request.material, request.quantity}};
  for (const Route route : {Route::milling, Route::turning, Route::hybrid})
    if (request.route == nameOf(route)) options.request.route = route;
  if (request.quantity < 1 || (!options.request.route && request.route != "auto"))
    throw QuoteError("usage", "the quantity must be at least 1, and the route auto, milling, turning or hybrid");
  try {
    Json records = Pipeline(options).run(stepFile);
    if (!request.databaseFile.empty()) Database(request.databaseFile, Connection::Mode::create).store(records);
    std::vector<Quote> quotes;
    for (const Json& record : records) {
      const Json& plan = record["plan"];
      quotes.push_back({record["name"].get<std::string>(), record["instances"].get<int>(),
                        plan["route"].get<std::string>(), plan["cost"]["currency"].get<std::string>(),
                        plan["cost"]["per_part"].get<double>(), plan["minutes"].get<double>(),
                        plan["verification"]["complete"].get<bool>(), publicJson(record)});
    }
    return quotes;
  } catch (const InputError& error) {
    throw QuoteError(error.code(), error.what());
  }
}

}  // namespace capp
