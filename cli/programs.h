// NC programs as files: writing a plan's, and timing any.
#pragma once

#include "database/record.h"

namespace capp {

/// Throws InputError.
void makeFolder(const Path& folder);
/// Under the names that the record's setups give. An estimate has none.
void writePrograms(const Json& record, const Path& folder);

struct TimeOptions {
  std::vector<Path> files;
  Path shop;
  std::string machine;  ///< its key; empty for the plainest mill
  bool json = false;
};
int runTime(const TimeOptions& options);

}  // namespace capp
