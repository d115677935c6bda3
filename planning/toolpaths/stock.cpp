#include "planning/toolpaths/stock.h"

#include <boost/container/small_vector.hpp>
#include "recognition/base/parallel.h"

namespace capp {
namespace {

constexpr double cellsOnLargestSide = 500'000, finestCell = 0.02;
constexpr double longestStride = 1.5, stridesAcross = 150;  ///< down a column, in search of stock
constexpr int halvings = 5;
constexpr size_t usualViews = 16;

bool sameFrame(const Frame& a, const Frame& b) {
  return length(a.origin - b.origin) + length(a.axes[0] - b.axes[0]) + length(a.axes[2] - b.axes[2]) < roundingNoise;
}

/// Where a line runs through a box.
Interval passage(const Box& box, const Vec3& from, const Vec3& heading) {
  Interval range{-infinity, infinity};
  for (size_t axis = 0; axis < 3; axis++) {
    if (std::abs(heading[axis]) < roundingNoise) {
      if (!box.along[axis].holds(from[axis])) return {};
      continue;
    }
    const double a = (box.along[axis].low - from[axis]) / heading[axis],
                 b = (box.along[axis].high - from[axis]) / heading[axis];
    range = {std::max(range.low, std::min(a, b)), std::min(range.high, std::max(a, b))};
  }
  return range;
}

/// A column of one view, as a line over the floors that were cut from another direction. Counted in their cells.
struct Crossing {
  const HeightMap* floors;
  Vec3 foot, up;

  Crossing(const HeightMap& of, const Vec3& from, const Vec3& heading)
      : floors(&of),
        foot(lifted((flat(from) - of.origin) * (1 / of.cell) + Vec2{0.5, 0.5}, from.z)),
        up(lifted(flat(heading) * (1 / of.cell), heading.z)) {}

  bool isCutAt(double height) const {
    const Vec3 there = foot + up * height;
    if (there.x < 0 || there.y < 0 || there.x >= floors->columns || there.y >= floors->rows) return false;
    return there.z >= floors->at(static_cast<int>(there.x), static_cast<int>(there.y));
  }
};

}  // namespace

HeightMap heightsOf(const std::vector<Facet>& facets, HeightMap map) {
  for (const Facet& facet : facets)
    if (cross(flat(facet[1] - facet[0]), flat(facet[2] - facet[0])) > 0)
      map.rasterise(facet, [&](int column, int row, double height) {
        map.at(column, row) = std::max(map.at(column, row), static_cast<float>(height));
      });
  return map;
}

Stock::Stock(const Prism& blank, const FineMesh& mesh) : blank_(blank), box_(blank.bounds()), mesh_(&mesh) {
  const Vec3 size = box_.size();
  cell_ = std::max(finestCell,
                   std::sqrt(std::max({size.x * size.y, size.y * size.z, size.z * size.x}) / cellsOnLargestSide));
}

Box Stock::boundsIn(const Frame& frame) const {
  Box bounds;
  for (unsigned corner = 0; corner < 8; corner++) bounds.add(frame.local(blank_.frame.world(box_.corner(corner))));
  return bounds;
}

float Stock::topOf(const Frame& frame, Vec2 column, float part, const std::vector<const Cuts*>& along,
                   const std::vector<const Cuts*>& across) const {
  const Vec3 foot = frame.world(lifted(column, 0)), &up = frame.axes[2];
  Interval range = passage(box_, blank_.frame.local(foot), blank_.frame.localDirection(up));
  for (const Cuts* cuts : along) {
    const Vec3 there = cuts->frame.local(foot);
    const double floor = cuts->floors.nearest(flat(there), HeightMap::never) - there.z;
    if (dot(cuts->frame.axes[2], up) > 0)
      range.high = std::min(range.high, floor);
    else
      range.low = std::max(range.low, -floor);
  }
  range.low = std::max<double>(range.low, part);
  if (range.empty()) return part;
  if (across.empty()) return static_cast<float>(range.high);
  boost::container::small_vector<Crossing, usualViews> crossings;
  for (const Cuts* cuts : across)
    crossings.emplace_back(cuts->floors, cuts->frame.local(foot), cuts->frame.localDirection(up));
  // The view that emptied one point most likely emptied the next.
  const Crossing* last = crossings.data();
  const auto isStock = [&](double height) {
    if (last->isCutAt(height)) return false;
    for (const Crossing& crossing : crossings) {
      if (&crossing == last || !crossing.isCutAt(height)) continue;
      last = &crossing;
      return false;
    }
    return true;
  };
  if (isStock(range.high - lengthTolerance)) return static_cast<float>(range.high);
  const double stride = std::clamp(length(box_.size()) / stridesAcross, cell_, std::max(cell_, longestStride));
  for (double air = range.high; air > range.low; air -= stride) {
    Interval between{std::max(air - stride, range.low + lengthTolerance), air};
    if (!isStock(between.low)) continue;
    for (int halving = 0; halving < halvings; halving++)
      (isStock(between.middle()) ? between.low : between.high) = between.middle();
    return static_cast<float>(between.high);
  }
  return part;
}

HeightMap Stock::look(const Frame& frame, const HeightMap& part) const {
  const auto open = frame_ ? std::optional(Cuts{*frame_, view_.swept}) : std::nullopt;
  std::vector<const Cuts*> along, across;
  const auto sort = [&](const Cuts& cuts) {
    (parallel(cuts.frame.axes[2], frame.axes[2]) ? along : across).push_back(&cuts);
  };
  for (const auto& cuts : cuts_) sort(*cuts);
  if (open) sort(*open);
  HeightMap tops = part;
  inParallel(static_cast<size_t>(tops.rows), [&](size_t task) {
    const int row = static_cast<int>(task);
    for (int column = 0; column < tops.columns; column++)
      tops.at(column, row) = topOf(frame, tops.centreOf(column, row), part.at(column, row), along, across);
  });
  return tops;
}

StockView& Stock::seenFrom(const Frame& frame) {
  if (frame_ && sameFrame(*frame_, frame)) return view_;
  if (frame_) cuts_.push_back(std::make_shared<Cuts>(Cuts{*frame_, std::move(view_.swept)}));
  frame_.reset();
  const HeightMap part = heightsOf(facetsOf(*mesh_, frame),
                                   HeightMap::over(boundsIn(frame).widened(2 * cell_), cell_, HeightMap::nothing));
  const auto earlier = std::ranges::find_if(cuts_, [&](const auto& known) { return sameFrame(known->frame, frame); });
  view_ =
      StockView(look(frame, part), part, earlier == cuts_.end() ? part.filled(HeightMap::never) : (*earlier)->floors);
  if (earlier != cuts_.end()) cuts_.erase(earlier);
  frame_ = frame;
  return view_;
}

}  // namespace capp
