// Conditions that only a fault of the program can break. They are checked in every build.
#pragma once

#include <source_location>
#include <stdexcept>
#include <string>

namespace capp {

class BrokenInvariant : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

/// Stops the work on this part: a number that rests on a broken assumption must not reach a quote.
inline void ensure(bool holds, const char* what, std::source_location where = std::source_location::current()) {
  if (holds) return;
  const std::string_view file = where.file_name();
  throw BrokenInvariant("expected that " + std::string(what) + ", at " + std::string(file.substr(file.rfind('/') + 1)) +
                        ":" + std::to_string(where.line()));
}

}  // namespace capp
