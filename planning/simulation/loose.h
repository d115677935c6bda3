// Finds material that a program cuts free of the fixture.
#pragma once

#include <optional>

#include "planning/simulation/stock_points.h"

namespace capp {

struct LoosePiece {
  unsigned stroke;  ///< the one that freed it
  Vec3 at;
};

/// The first piece that strokes from `firstStroke` on set free. `solid` marks the cells that the part's own surface
/// passes through, which hold together however thin it is; `held` lists those that the fixture grips.
std::optional<LoosePiece> firstLoosePiece(const Lattice& lattice, const StockPoints& stock,
                                          const std::vector<bool>& solid, const std::vector<size_t>& held,
                                          unsigned firstStroke);

}  // namespace capp
