#pragma once

#include <span>

#include "database/sqlite.h"

namespace capp {

/// The SQL that takes a database from each format to the next; the first makes format 1 from nothing.
std::vector<std::string_view> migrations();

/// Brings an empty or older database up to date in one transaction. A newer or foreign one is refused untouched.
void migrate(Connection& connection, std::span<const std::string_view> steps);

}  // namespace capp
