// The pieces of a line of G-code.
#pragma once

#include <fmt/format.h>

#include <string>

#include "recognition/base/invariant.h"
#include "recognition/base/vec.h"

namespace capp::gcode {

inline constexpr double resolution = 1e-3;
inline constexpr size_t longestComment = 70;

inline double snapped(double value) { return std::round(value / resolution) * resolution + 0.0; }
inline Vec3 snapped(const Vec3& point) { return {snapped(point.x), snapped(point.y), snapped(point.z)}; }

/// Always with a decimal point: without one, a Fanuc reads microns.
inline std::string word(char letter, double value, int decimals = 3) {
  ensure(std::isfinite(value), "a programmed number is finite");
  std::string text = fmt::format(" {}{:.{}f}", letter, value, decimals);
  while (text.back() == '0') text.pop_back();
  return text;
}

/// The label comes first, so that no name can be one of LinuxCNC's active comments, such as MSG.
inline std::string comment(std::string_view label, std::string_view text) {
  std::string safe;
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    const bool continuesCharacter = (code & 0xC0U) == 0x80U;
    if (continuesCharacter) continue;
    const bool isPlain =
        code < 128 && (std::isalnum(code) != 0 || std::string_view(" .,-+/").find(letter) != safe.npos);
    safe += isPlain ? static_cast<char>(std::toupper(code)) : '_';
  }
  return fmt::format("({} {})\n", label, safe.substr(0, longestComment));
}

inline std::string line(std::string_view words) { return words.empty() ? "" : std::string(words.substr(1)) + "\n"; }

}  // namespace capp::gcode
