#include "planning/stock/cutter_maps.h"

#include "planning/shop/tool_shape.h"

namespace capp {
namespace {

/// A cutter wider than this is traced as this wide: it then enters only gaps that are a good part of the whole.
constexpr double widestTracedCells = 20;
constexpr int shapedToolSteps = 4;  ///< across the radius of a ball or cone

HeightMap dilatedByTool(const HeightMap& map, const Tool& tool, double allowance) {
  const double radius = tracedRadius(tool, map.cell);
  if (tool.type != ToolType::ballMill && tool.type != ToolType::chamferMill && tool.cornerRadius < map.cell)
    return dilated(map, radius + allowance);
  HeightMap out = map;
  const int stride = static_cast<int>(radius / map.cell / shapedToolSteps) + 1,
            steps = static_cast<int>(radius / map.cell) / stride;
  for (int row = -steps; row <= steps; row++)
    for (int column = -steps; column <= steps; column++) {
      const double offset = std::hypot(column, row) * stride * map.cell;
      if (offset > radius || offset == 0) continue;
      const double corner = tool.type == ToolType::ballMill ? tool.diameter / 2 : tool.cornerRadius,
                   intoCorner = std::max(0.0, offset - (tool.diameter / 2 - corner));
      const double rise = tool.type == ToolType::chamferMill
                              ? pointRise(tool, offset)
                              : corner - std::sqrt(squared(corner) - squared(intoCorner));
      raiseTo(out, map, column * stride, row * stride, static_cast<float>(rise));
    }
  return out;
}

HeightMap negated(HeightMap map) {
  for (float& height : map.heights) height = -height;
  return map;
}

/// The highest of each square of cells over an area, with so many to a square that a radius spans few.
HeightMap gridFor(const HeightMap& map, const Box& area, double radius) {
  const double side = std::ceil(radius / map.cell / widestTracedCells);
  return side <= 1 ? map.window(area, HeightMap::nothing) : coarsened(map, area, side * map.cell);
}

double halfDiagonalOf(const HeightMap& map) { return map.cell / std::numbers::sqrt2; }

}  // namespace

// Half a cell less, so that a cutter enters a slot of its own width wherever the grid lies.
double tracedRadius(const Tool& tool, double cell) {
  return std::clamp(tool.diameter / 2 - cell / 2, 0.0, widestTracedCells * cell);
}

HeightMap tipHeights(const HeightMap& surface, const Tool& tool, double allowance) {
  HeightMap tips = dilatedByTool(surface, tool, allowance);
  for (float& height : tips.heights) height += static_cast<float>(allowance);
  return tips;
}

HeightMap lowestCutOver(const HeightMap& part, const Box& area, const RoughCutter& cutter) {
  const auto& [end, allowance, film, highestPassed] = cutter;
  const Box axes = area.widened(end.radius);
  const auto doubtOf = [&](const HeightMap& coarse) { return coarse.cell > part.cell ? halfDiagonalOf(coarse) : 0; };
  HeightMap tips = gridFor(part, axes.widened(end.radius + allowance), end.radius);
  tips = dilated(tips, std::max(0.0, end.radius + allowance - halfDiagonalOf(tips) - doubtOf(tips)));
  for (float& tip : tips.heights) tip = tip > highestPassed ? HeightMap::never : tip;
  for (const auto [height, radius] : end.shoulders) {
    HeightMap rests = gridFor(part, axes.widened(radius), radius);
    rests = dilated(rests, std::max(0.0, radius - halfDiagonalOf(tips) - halfDiagonalOf(rests) - doubtOf(rests)));
    tips.forCells(axes, [&](int column, int row) {
      const float rest = rests.nearest(tips.centreOf(column, row), HeightMap::nothing) - static_cast<float>(height);
      tips.at(column, row) = std::max(tips.at(column, row), rest);
    });
  }
  const double cutRadius = std::max(0.0, end.radius - film - halfDiagonalOf(tips) + 2 * doubtOf(tips));
  return negated(dilated(negated(std::move(tips)), cutRadius));
}

HeightMap sweptBy(const HeightMap& tips, const Tool& tool) { return negated(dilatedByTool(negated(tips), tool, 0)); }

}  // namespace capp
