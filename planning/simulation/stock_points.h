// Material as points, each with the stroke that took it away.
#pragma once

#include "planning/geometry/prism_set.h"
#include "planning/simulation/cloud.h"
#include "planning/simulation/loaded_blank.h"

namespace capp {

struct Hit {
  unsigned stroke;
  Vec3 at;
  bool atRapid;
};

struct StockPoints {
  StockPoints() = default;
  explicit StockPoints(const std::vector<Vec3>& points) : cloud(points), goneAt(points.size(), notYet) {}

  /// Removes whatever the edge sweeps at a feed, or adds what a bead covers. Returns the points that anything else ran
  /// into.
  std::vector<Hit> follow(const ToolRun& run) { return run.deposits() ? deposit(run) : cut(run); }
  /// Takes away the points that lie outside a blank, whose frame they are in.
  void keepWithin(const LoadedBlank& blank);
  void takeAway(const PrismSet& prisms, unsigned stroke);
  /// Undoes the strokes from this one on.
  void restoreFrom(unsigned stroke);
  bool isThere(size_t point) const { return goneAt[point] == notYet; }

  Cloud cloud;
  std::vector<unsigned> goneAt;
  struct Birth {
    unsigned stroke, point;
    unsigned wasGoneAt;
  };
  std::vector<Birth> births;  ///< run by run

 private:
  std::vector<Hit> cut(const ToolRun& run);
  std::vector<Hit> deposit(const ToolRun& run);
};

/// The blank's box in cells. The stock's first points are one at random in each, so that no thin layer lies between
/// them.
struct Lattice {
  Lattice(const Box& of, double cells);

  size_t size() const { return counts[0] * counts[1] * counts[2]; }
  double cellVolume() const { return cell.x * cell.y * cell.z; }
  size_t cellOf(const Vec3& point) const;
  /// One in each cell, in a vector with room for `more`.
  std::vector<Vec3> points(size_t more = 0) const;

  /// Calls `visit(other)` for the cells that share a side, an edge or a corner with one.
  template <class Visit>
  void forNeighbours(size_t middle, const Visit& visit) const {
    const std::array at{middle % counts[0], middle / counts[0] % counts[1], middle / counts[0] / counts[1]};
    const auto first = [&](size_t axis) { return at[axis] - (at[axis] > 0 ? 1 : 0); };
    const auto last = [&](size_t axis) { return std::min(at[axis] + 1, counts[axis] - 1); };
    for (size_t z = first(2); z <= last(2); z++)
      for (size_t y = first(1); y <= last(1); y++)
        for (size_t x = first(0); x <= last(0); x++) visit(x + counts[0] * (y + counts[1] * z));
  }

  Box box;
  std::array<size_t, 3> counts{};
  Vec3 cell;
};

}  // namespace capp
