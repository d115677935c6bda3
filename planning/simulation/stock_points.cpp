#include "planning/simulation/stock_points.h"

#include <mutex>

#include <tbb/parallel_for.h>
#include "recognition/base/random.h"

namespace capp {

std::vector<Hit> StockPoints::cut(const ToolRun& run) {
  const SweptTool& tool = *run.tool;
  std::vector<Hit> hits;
  std::mutex turn;
  cloud.sweep(run, &goneAt, [&](unsigned point, const Vec3& where, std::span<const Segment* const> near) {
    for (const Segment* segment : near) {
      const bool isCut = segment->cuts && tool.edge.meets(where, *segment);
      const bool isHit = !isCut && (tool.insideBody.meets(where, *segment) ||
                                    (!segment->cuts && tool.insideEdge.meets(where, *segment)));
      if (!isCut && !isHit) continue;
      goneAt[point] = segment->stroke;
      if (isCut) return;
      const std::lock_guard lock(turn);
      hits.push_back({segment->stroke, cloud.at(point), !segment->cuts});
      return;
    }
  });
  return hits;
}

std::vector<Hit> StockPoints::deposit(const ToolRun& run) {
  const SweptTool& tool = *run.tool;
  std::vector<Hit> hits;
  std::mutex turn;
  cloud.sweep(run, nullptr, [&](unsigned point, const Vec3& where, std::span<const Segment* const> near) {
    for (const Segment* segment : near) {
      if (isThere(point) ? !tool.insideBody.meets(where, *segment)
                         : !segment->cuts || !tool.edge.meets(where, *segment))
        continue;
      const std::lock_guard lock(turn);
      if (isThere(point)) return hits.push_back({segment->stroke, cloud.at(point), !segment->cuts});
      births.push_back({segment->stroke, point, std::exchange(goneAt[point], notYet)});
    }
  });
  return hits;
}

void StockPoints::keepWithin(const LoadedBlank& blank) {
  const Box box = blank.prism.bounds();
  tbb::parallel_for(size_t{0}, goneAt.size(), [&](size_t point) {
    const Vec3 at = cloud.at(point);
    if (!box.holds(at) || !blank.holds(at)) goneAt[point] = 0;
  });
}

void StockPoints::takeAway(const PrismSet& prisms, unsigned stroke) {
  tbb::parallel_for(size_t{0}, goneAt.size(), [&](size_t point) {
    if (isThere(point) && prisms.holds(cloud.at(point))) goneAt[point] = stroke;
  });
}

void StockPoints::restoreFrom(unsigned stroke) {
  for (; !births.empty() && births.back().stroke >= stroke; births.pop_back())
    goneAt[births.back().point] = births.back().wasGoneAt;
  for (unsigned& gone : goneAt)
    if (gone >= stroke) gone = notYet;
}

Lattice::Lattice(const Box& of, double cells) : box(of) {
  const double side = std::cbrt(box.volume() / cells);
  for (size_t axis = 0; axis < 3; axis++) counts[axis] = static_cast<size_t>(std::ceil(box.size()[axis] / side));
  const auto along = [&](size_t axis) { return box.size()[axis] / static_cast<double>(counts[axis]); };
  cell = {along(0), along(1), along(2)};
}

size_t Lattice::cellOf(const Vec3& point) const {
  const auto along = [&](size_t axis) {
    const double place = (point[axis] - box.along[axis].low) / cell[axis];
    return static_cast<size_t>(std::clamp(place, 0.0, static_cast<double>(counts[axis] - 1)));
  };
  return along(0) + counts[0] * (along(1) + counts[1] * along(2));
}

std::vector<Vec3> Lattice::points(size_t more) const {
  Random random(size());
  const auto within = [&](size_t axis, size_t index) {
    return box.along[axis].low + cell[axis] * (static_cast<double>(index) + random.between(0, 1));
  };
  std::vector<Vec3> found;
  found.reserve(size() + more);
  for (size_t z = 0; z < counts[2]; z++)
    for (size_t y = 0; y < counts[1]; y++)
      for (size_t x = 0; x < counts[0]; x++) found.push_back({within(0, x), within(1, y), within(2, z)});
  return found;
}

}  // namespace capp
