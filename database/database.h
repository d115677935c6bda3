// Plans to and from SQLite.
#pragma once

#include <set>

#include "database/sqlite.h"

namespace capp {

using PlanId = Id<struct PlanTag>;

class Database {
 public:
  /// Throws InputError for a file that is not capp's, or is from a newer capp.
  Database(const Path& file, Connection::Mode mode);

  /// Stores the records of one file's parts in one transaction, and writes each plan's id into its record.
  void store(Json& records);
  /// The record as it was stored. Throws InputError when there is no such plan.
  Json load(PlanId id);
  std::vector<PlanId> planIds();
  std::set<std::string> jobHashes();
  /// The latest plan for each solid of a job.
  std::vector<PlanId> plansOfJob(const std::string& jobHash);
  /// Copies the plans that this database lacks, and returns how many.
  size_t merge(Database& other);

  Connection& connection() { return connection_; }

 private:
  Connection connection_;
};

}  // namespace capp
