// The commands that read the database.
#pragma once

#include <vector>

#include "cli/quote_page.h"

namespace capp {

struct StoredOptions {
  Path database = "plans.db", report, programs;
  int plan = 0, otherPlan = 0;
  std::vector<int> plans;
  QuoteHeading heading;
  std::string sql;
  std::vector<Path> sources;
  bool json = false, csv = false, full = false;
};

int runList(const StoredOptions& options);
int runShow(const StoredOptions& options);
int runQuery(const StoredOptions& options);
int runQuote(const StoredOptions& options);
int runDiff(const StoredOptions& options);
int runMerge(const StoredOptions& options);

}  // namespace capp
