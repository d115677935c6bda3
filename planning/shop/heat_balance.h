// The work as one lump of metal, which the beam heats and air and clamps cool.
#pragma once

#include "planning/shop/shop.h"

namespace capp {

struct Lump {
  double volume = 0, surface = 0;
  double clamped = 0;  ///< of that surface, against the fixture
};

class HeatBalance {
 public:
  /// The work starts at the room's temperature.
  HeatBalance(const Shop& shop, const Material& material, const DepositionProcess& process, const Lump& work);

  /// Lays a layer, and returns the seconds to wait until the work is down to the interpass limit.
  double dwellAfter(double path, double outline);

 private:
  const Shop& shop_;
  const Material& material_;
  const DepositionProcess& process_;
  Lump work_;
  double warmth_ = 0;  ///< kelvin over the room
};

}  // namespace capp
