#pragma once

#include <array>
#include <cmath>

#include "recognition/classes.h"

namespace capp {

/// Red, green and blue from 0 to 1: a hue for each family, and a shade of it for each class.
inline std::array<double, 3> colourOf(FeatureClass featureClass) {
  constexpr std::array<double, 12> hues{0, 50, 212, 182, 125, 275, 82, 24, 250, 160, 315, 0};
  if (featureClass == FeatureClass::stock) return {0.78, 0.8, 0.82};
  const auto shade = static_cast<double>(static_cast<int>(featureClass) * 7 % 5);
  const double hue = hues[static_cast<size_t>(familyOf(featureClass))] + (shade - 2) * 5 + 360,
               value = 0.95 - 0.05 * shade, saturation = 0.45 + 0.07 * shade;
  const auto channel = [&](double offset) {
    const double sector = std::fmod(offset + hue / 60, 6);
    return value * (1 - saturation * std::fmax(0, std::fmin(1, std::fmin(sector, 4 - sector))));
  };
  return {channel(5), channel(3), channel(1)};
}

}  // namespace capp
