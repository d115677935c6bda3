#include "planning/operations/deposition.h"

#include <fmt/core.h>

namespace capp {
namespace {

/// The lowest face of the part that looks down, over each cell where the part does not stand on the base.
HeightMap undersides(const Job& job, const View& view, const HeightMap& grid, double level) {
  HeightMap down = grid.filled(HeightMap::never), up = down;
  for (const Triangle& triangle : job.part.triangles) {
    HeightMap& map = dot(triangle.areaVector(), view.direction()) > 0 ? up : down;
    map.rasterise({view.frame.local(triangle.corners[0]), view.frame.local(triangle.corners[1]),
                   view.frame.local(triangle.corners[2])},
                  [&](int column, int row, double height) {
                    if (height > level + lengthTolerance)
                      map.at(column, row) = std::min(map.at(column, row), static_cast<float>(height));
                  });
  }
  for (size_t at = 0; at < down.heights.size(); at++)
    if (up.heights[at] < down.heights[at]) down.heights[at] = static_cast<float>(level);
  return down;
}

/// Lifts the bottom off the base wherever a slope within the overhang limit, from a neighbour, stays under the part.
void slopeUnderOverhangs(DepositPath& shape, const HeightMap& highest, float base, double overhangDegrees) {
  HeightMap& bottoms = shape.bottoms;
  const auto rise = static_cast<float>(bottoms.cell / std::tan(radians(std::max(overhangDegrees, 0.1))));
  std::vector<std::pair<int, int>> front;
  const auto isBuilt = [&](int column, int row) {
    return bottoms.holds(column, row) && shape.tops.at(column, row) > base;
  };
  const auto settle = [&](int column, int row, float bottom) {
    bottoms.at(column, row) = bottom <= highest.at(column, row) ? bottom : base;
    front.emplace_back(column, row);
  };
  for (const bool footingsOnly : {true, false}) {
    bottoms.forCells(bottoms.bounds(), [&](int column, int row) {
      if (isBuilt(column, row) && bottoms.at(column, row) == HeightMap::never &&
          (!footingsOnly || highest.at(column, row) < base + rise))
        settle(column, row, base);
    });
    for (size_t at = 0; at < front.size(); at++) {
      const auto [column, row] = front[at];
      for (const auto& [right, up] : {std::pair{1, 0}, {-1, 0}, {0, 1}, {0, -1}})
        if (isBuilt(column + right, row + up) && bottoms.at(column + right, row + up) == HeightMap::never)
          settle(column + right, row + up, bottoms.at(column, row) + rise);
    }
    front.clear();
  }
}

Interval heightsOf(const DepositPath& shape) {
  Interval heights;
  for (size_t at = 0; at < shape.tops.heights.size(); at++)
    if (shape.tops.heights[at] > shape.bottoms.heights[at])
      heights.add(Interval{shape.bottoms.heights[at], shape.tops.heights[at]});
  for (const Zone& ring : shape.rings.zones) heights.add(ring.radii);
  return heights;
}

}  // namespace

DepositPath nearNetShape(const Job& job, const Vec3& direction, double level, double baseTop,
                         const DepositionProcess& process) {
  const View& view = job.access.view(job.access.viewFrom(direction));
  const double cell = view.surface().cell, margin = depositMargin(process) + cell / 2;
  HeightMap tops = view.surface().window(view.box.widened(margin + cell), HeightMap::nothing),
            lows = undersides(job, view, tops, level);
  for (const Feature& hole : job.model.features) {
    if (hole.bore.empty() || !parallel(hole.axis, direction) || hole.size("diameter") > job.shop.tools.largestDrill)
      continue;
    const Vec2 centre = flat(view.frame.local(hole.position));
    const double radius =
        std::ranges::max(hole.bore, {}, [](const BoreStep& step) { return step.radii.high; }).radii.high;
    const auto top = static_cast<float>(job.part.extent(hole.faces, direction).high);
    tops.forCells(
        {{Interval{centre.x, centre.x}.widened(radius), Interval{centre.y, centre.y}.widened(radius), Interval{}}},
        [&](int column, int row) {
          if (length(tops.centreOf(column, row) - centre) <= radius)
            tops.at(column, row) = std::max(tops.at(column, row), top);
        });
  }
  for (float& top : tops.heights)
    top = top > level + lengthTolerance ? top + static_cast<float>(process.allowance) : HeightMap::nothing;
  for (float& low : lows.heights) low = static_cast<float>(process.allowance) - low;  // negated, to dilate downward
  lows = dilated(lows, margin);
  for (float& low : lows.heights) low = -low;
  DepositPath shape{tops.filled(HeightMap::never), dilated(tops, margin), {}, process.nozzleRadius, margin};
  slopeUnderOverhangs(shape, lows, static_cast<float>(baseTop), process.overhangDegrees);
  return shape;
}

DepositPath tierOf(DepositPath shape, const Interval& heights) {
  for (float& bottom : shape.bottoms.heights)
    bottom = std::max(bottom, static_cast<float>(std::max(heights.low, -1e9)));
  for (float& top : shape.tops.heights) top = std::min(top, static_cast<float>(std::min(heights.high, 1e9)));
  return shape;
}

double volumeOf(const DepositPath& shape) {
  double volume = 0;
  for (size_t at = 0; at < shape.tops.heights.size(); at++)
    volume += std::max(0.0F, shape.tops.heights[at] - shape.bottoms.heights[at]) * squared(shape.tops.cell);
  for (const Zone& ring : shape.rings.zones)
    volume += pi * (squared(ring.radii.high) - squared(ring.radii.low)) * ring.heights.size();
  return volume;
}

bool isInside(const DepositPath& deposit, const Frame& view, const Vec3& point) {
  if (!deposit.rings.zones.empty())
    return std::ranges::any_of(deposit.rings.zones, [&](const Zone& zone) {
      return zone.radii.holds(deposit.rings.axis.distanceTo(point)) &&
             zone.heights.holds(deposit.rings.axis.heightOf(point));
    });
  const Vec3 local = view.local(point);
  return local.z > deposit.bottoms.nearest(flat(local), HeightMap::never) &&
         local.z < deposit.tops.nearest(flat(local), HeightMap::nothing);
}

Step depositStep(const Job& job, const Vec3& direction, DepositPath shape, const DepositionProcess& process) {
  constexpr int bands = 4;  ///< heights at which the bead path is worked out
  const Interval heights = heightsOf(shape);
  const double layers = std::max(1.0, std::ceil(heights.size() / process.layer));
  Step step{{.process = Process::deposition,
             .kind = OperationKind::deposit,
             .reason = fmt::format("near-net shape, {:.0f} layers", layers),
             .direction = direction,
             .tool = {process.name + " nozzle", ToolType::nozzle, process.bead, process.standoff},
             .feed = process.travel},
            Stage::deposit,
            process.beadSection()};
  for (int band = 0; band < bands; band++) {
    const double perLayer = shape.rings.zones.empty()
                                ? beadLength(shape, heights.low + heights.size() * (band + 0.5) / bands, process)
                                : volumeOf(shape) / process.beadSection() / layers;
    step.operation.path += perLayer * layers / bands;
    // A short layer waits for the one under it to cool.
    step.idle +=
        Minutes(std::max(0.0, seconds(process.coolingSeconds).value - timeFor(perLayer, process.travel).value) *
                layers / bands);
  }
  const Frame frame = viewFrame(job.part, direction);
  FaceList built;
  for (const FaceId face : job.part.faces.ids())
    if (std::ranges::any_of(job.access.samples(face),
                            [&](const SurfacePoint& sample) { return isInside(shape, frame, sample.point); }))
      built.push_back(face);
  step.operation.features = job.model.featuresOf(built);
  step.operation.removal = removalOf(std::move(shape));
  return step;
}

}  // namespace capp
