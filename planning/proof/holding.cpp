#include "planning/proof/holding.h"

namespace capp {
namespace {

constexpr double cellsOnASide = 90'000;
constexpr double blurCells = 1.5;  ///< how far the stock's maps may misplace a wall
constexpr double blurMore = 0.03;

}  // namespace

Look lookAtWorkpiece(const Bench& bench) {
  PerFace<bool> finished(bench.job.part.faces.size(), true);
  for (const FaceId face : bench.simulation.surface().unmade) finished[face] = false;
  return [&bench, finished, triangles = trianglesOf(bench.mesh)](const Frame& frame) {
    Elevation seen = elevationOf(triangles, finished, frame, bench.work.stock.boundsIn(frame), cellsOnASide);
    const HeightMap stock = bench.work.stock.look(frame, seen.heights);
    const double blur = blurCells * bench.work.stock.cell() + blurMore;
    const HeightMap near = dilated(seen.heights, blur + seen.heights.cell);
    for (size_t at = 0; at < seen.faces.size(); at++) {
      const bool isUnfinished = seen.heights.heights[at] > HeightMap::nothing && !seen.faces[at].valid();
      if (!isUnfinished && stock.heights[at] <= near.heights[at] + blur) continue;
      seen.heights.heights[at] = stock.heights[at];
      seen.faces[at] = {};
    }
    return seen;
  };
}

Prism heldStockOf(const Blank& blank) {
  Prism held = blank.solid();
  held.height = blank.spare;
  return held;
}

}  // namespace capp
