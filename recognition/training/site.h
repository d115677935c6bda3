#pragma once

#include "recognition/base/random.h"
#include "recognition/training/draft.h"

namespace capp {

/// A rectangle of flat surface, from the frame's origin to (width, height).
struct Site {
  Frame frame;
  double width = 0, height = 0;
  /// Whether the material drops away along y = 0, x = width, y = height and x = 0.
  std::array<bool, 4> open{};

  Site turned() const {
    return {Frame::around(frame.axes[2], frame.axes[1], frame.world({width, 0, 0})),
            height,
            width,
            {open[1], open[2], open[3], open[0]}};
  }
  double narrowest() const { return std::min(width, height); }
};

/// A rectangle grown from a random point of a host until it meets edges, turned so that the wanted sides are open.
std::optional<Site> findSite(const Draft& draft, const Host& host, const std::array<bool, 4>& wantedOpen,
                             Random& random);
/// The whole of a host, as if nothing had been cut from it.
Site wholeSite(const Host& host, Random& random);

}  // namespace capp
