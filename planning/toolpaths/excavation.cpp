// Levels are cleared from the middle out. Fine steps back up then turn each level's wall into the slope.
#include "planning/toolpaths/excavation.h"

#include "planning/stock/voids.h"
#include "planning/toolpaths/pass_linker.h"

namespace capp {
namespace {

constexpr double slopeStep = 0.4;  ///< the height of the steps that are left in a side
constexpr double cavitySag = 0.02;
constexpr double widestStep = 0.9;  ///< of the radius

/// What stands round it, as stairs that a tool on its paths only touches.
std::vector<Prism> sidesOf(const Cavity& cavity) {
  constexpr double around = 100;
  const Region all = Region::rectangle(cavity.sectionAt(cavity.rim).bounds().widened(around));
  std::vector<Prism> sides = prismsOver(all, {}, {cavity.level - 1, cavity.level});
  for (double height = cavity.level; height < cavity.rim; height += slopeStep)
    append(sides, prismsOver(all - cavity.sectionAt(height + slopeStep).grown(cavitySag, cavitySag), {},
                             {height, std::min(cavity.rim, height + slopeStep)}));
  return sides;
}

void clearFromTheMiddle(PassLinker& linker, const Region& centers, double level) {
  const double step = std::min(linker.toolpath.feeds.width, widestStep * linker.toolpath.end.radius);
  for (const Region& piece : centers.pieces()) {
    clearFromTheMiddle(linker, piece.grown(-step, cavitySag), level);
    linker.cutLoops(piece.loops(), level);
  }
}

}  // namespace

Moves excavationMoves(const Cavity& cavity, const Tool& tool, const Feeds& feeds, HeightMap tops,
                      std::vector<Facet> fixture) {
  const Obstacles held(fixture);
  append(fixture, facetsOf(sidesOf(cavity), {}));
  const Obstacles obstacles(fixture);
  HeightMap empty = tops.filled(HeightMap::nothing), uncut = tops.filled(HeightMap::never);
  StockView stock(std::move(tops), empty, std::move(uncut), empty);
  const FineMesh noFaces;
  const Workspace space{noFaces, {}, obstacles, stock};
  ToolpathBuilder toolpath(space, tool, feeds);
  PassLinker linker(toolpath, {.onlyInStock = true});
  const auto centersAt = [&](double height) {
    return cavity.sectionAt(height).grown(-tool.diameter / 2, cavitySag) - held.keepOut(tool, height);
  };
  const double depth = cavity.rim - cavity.level;
  const int levels = std::max(1, static_cast<int>(std::ceil(depth / feeds.depth)));
  const int steps = cavity.flare > 0 ? static_cast<int>(std::ceil(depth / levels / slopeStep)) : 1;
  for (int level = 1; level <= levels; level++) {
    const double height = cavity.rim - depth * level / levels;
    clearFromTheMiddle(linker, centersAt(height), height);
    for (int step = 1; step < steps; step++) {
      const double higher = height + depth / levels * step / steps;
      linker.cutLoops(centersAt(higher).loops(), higher);
    }
  }
  return toolpath.finish();
}

HeightMap floorsOf(const Cavity& cavity, double cell) {
  HeightMap floors = HeightMap::over(cavity.sectionAt(cavity.rim).bounds().widened(cell), cell, HeightMap::never);
  const int steps = cavity.flare > 0 ? static_cast<int>(std::ceil((cavity.rim - cavity.level) / slopeStep)) : 1;
  for (int step = steps; step-- > 0;) {
    const double height = std::lerp(cavity.level, cavity.rim, static_cast<double>(step) / steps);
    const Region section = cavity.sectionAt(height);
    for (int column = 0; column < floors.columns; column++)
      for (const Interval& ys : section.crossingsAt(floors.centreOf(column, 0).x))
        for (int row = floors.rowOf(ys.low + cell / 2); row <= floors.rowOf(ys.high - cell / 2); row++)
          floors.at(column, row) = static_cast<float>(height);
  }
  return floors;
}

Solid solidOf(const Cavity& cavity, const Frame& view, double cell) {
  HeightMap floors = floorsOf(cavity, cell), tops = floors;
  for (float& top : tops.heights)
    top = top < HeightMap::never ? static_cast<float>(cavity.rim + 1) : HeightMap::nothing;
  return {Solid::BetweenMaps{view, std::move(floors), std::move(tops)}};
}

}  // namespace capp
