// One line of G-code as its words.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string_view>
#include <vector>

namespace capp {

/// The numbered parameters that a program has set, such as #501.
using Parameters = std::map<int, double>;

struct Block {
  std::vector<int> gTenths;  ///< 331 for G33.1
  std::vector<int> mCodes;
  std::array<std::optional<double>, 26> words;
  std::optional<int> operation;  ///< from a comment `(OP n)`
  bool wholeDwell = false;       ///< P has no decimal point, so it counts milliseconds

  const std::optional<double>& operator[](char letter) const { return words[static_cast<size_t>(letter - 'A')]; }
};

/// Assignments take effect in `parameters`. Throws InputError, without the line's number.
Block parseBlock(std::string_view line, Parameters& parameters);

}  // namespace capp
