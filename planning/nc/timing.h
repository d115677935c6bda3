// How long strokes take on a machine.
#pragma once

#include <span>

#include "planning/nc/program.h"
#include "planning/shop/shop.h"

namespace capp {

struct Timing {
  double feedPath = 0;
  Minutes atFeed;    ///< each cutting move's length over its feed
  Minutes rapids;    ///< each rapid's length over the machine's rate
  Minutes ramps;     ///< what speeding up and slowing down add
  Minutes standing;  ///< tool changes, indexing and dwells

  Minutes total() const { return atFeed + rapids + ramps + standing; }
};

/// Over the time spent cutting.
Rpm meanSpeedOf(std::span<const Stroke> strokes);

/// `before` is the stroke that ran last, if any: its tool is in the spindle, and the table is at its angles.
Timing timeOf(std::span<const Stroke> strokes, const Stroke* before, const Machine& machine, const Shop& shop);

}  // namespace capp
