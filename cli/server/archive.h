#pragma once

#include <map>
#include <string>

namespace capp {

/// A zip archive of some names and their bytes.
std::string zipped(const std::map<std::string, std::string>& members);

}  // namespace capp
