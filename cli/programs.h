// NC programs as files: writing a plan's, and timing any.
#pragma once

#include "database/record.h"

namespace capp {

/// Throws InputError.
void makeFolder(const Path& folder);
/// Each program's text by the name that its setup gives. An estimate has none.
std::map<std::string, std::string> programsOf(const Json& record);
void writePrograms(const Json& record, const Path& folder);

struct TimeOptions {
  std::vector<Path> files;
  Path shop;
  std::string machine;  ///< its key; empty for the plainest mill
  bool json = false;
};
int runTime(const TimeOptions& options);

}  // namespace capp
