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
  /// An upload, deflated, is kept with them.
  void store(Json& records, const std::string& packedUpload = {});
  void keepUpload(const std::string& contentHash, const std::string& packed);
  bool hasUpload(const std::string& contentHash);
  std::optional<std::string> upload(const std::string& contentHash);
  /// The statement behind `capp list`, with no order. It reads any format.
  std::string listing();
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
