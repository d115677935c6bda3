#include "planning/stock/stock_view.h"

#include "recognition/base/tolerances.h"

namespace capp {
namespace {

// By value, so that loops over them vectorise.
float lesser(float a, float b) { return a < b ? a : b; }
float greater(float a, float b) { return a > b ? a : b; }

Box boxNear(Vec2 from, Vec2 to, double radius) {
  Box box;
  box.add(lifted(from, 0));
  box.add(lifted(to, 0));
  return box.widened(radius);
}

float highestOf(const float* line, int first, int last, float highest) {
#pragma omp simd reduction(max : highest)
  for (int column = first; column <= last; column++) highest = greater(highest, line[column]);
  return highest;
}

}  // namespace

StockView::StockView(HeightMap ofStock, HeightMap ofPart, HeightMap ofSweeps, HeightMap undersides)
    : part(std::move(ofPart)),
      swept(std::move(ofSweeps)),
      top(std::ranges::max(ofStock.heights)),
      tops_(std::move(ofStock)),
      undersides_(std::make_shared<HeightMap>(std::move(undersides))),
      tiles_(static_cast<size_t>(tops_.columns / tileSide + 1) * static_cast<size_t>(tops_.rows / tileSide + 1)) {}

template <class Visit>
void StockView::forTiles(const Box& area, const Visit& visit) const {
  const int lastColumn = std::min(tops_.columns - 1, tops_.columnOf(area.along[0].high));
  const int lastRow = std::min(tops_.rows - 1, tops_.rowOf(area.along[1].high));
  for (int row = std::max(0, tops_.rowOf(area.along[1].low)) / tileSide; row * tileSide <= lastRow; row++)
    for (int column = std::max(0, tops_.columnOf(area.along[0].low)) / tileSide; column * tileSide <= lastColumn;
         column++) {
      const int index = row * (tops_.columns / tileSide + 1) + column;
      visit(tiles_[static_cast<size_t>(index)], column * tileSide, row * tileSide);
    }
}

float StockView::refreshedTop(Tile& tile, int left, int bottom) const {
  if (!tile.isStale) return tile.top;
  tile = {HeightMap::nothing, false};
  for (int row = bottom; row < std::min(bottom + tileSide, tops_.rows); row++)
    tile.top =
        highestOf(&tops_.heights[tops_.indexOf(0, row)], left, std::min(left + tileSide, tops_.columns) - 1, tile.top);
  return tile.top;
}

double StockView::highestUpTo(Vec2 from, Vec2 to, double radius, double floor, double enough) const {
  constexpr double fewestTiles = 0.5;
  const double cell = tops_.cell, halfDiagonal = tileSide * cell / std::numbers::sqrt2;
  if (floor >= top) return floor;
  if (radius < fewestTiles * tileSide * cell) return std::max<double>(floor, tops_.highest(from, to, radius));
  forTiles(boxNear(from, to, radius), [&](Tile& tile, int left, int bottom) {
    if (floor > enough || tile.top <= floor) return;
    const double distance =
        distanceToSegment(tops_.centreOf(left, bottom) + Vec2{1, 1} * ((tileSide - 1) * cell / 2), from, to);
    if (distance > radius + halfDiagonal || refreshedTop(tile, left, bottom) <= floor) return;
    if (distance < radius - halfDiagonal) {
      floor = tile.top;
      return;
    }
    for (int row = bottom; row < std::min(bottom + tileSide, tops_.rows) && floor < tile.top && floor <= enough;
         row++) {
      const Interval xs = HeightMap::crossing(from, to, radius, tops_.origin.y + row * cell).shifted(-tops_.origin.x);
      const int first = std::max(left, HeightMap::floorToInt(xs.low / cell) + 1);
      const int last = std::min({left + tileSide - 1, tops_.columns - 1, HeightMap::floorToInt(xs.high / cell)});
      floor =
          std::max<double>(floor, highestOf(&tops_.heights[tops_.indexOf(0, row)], first, last, HeightMap::nothing));
    }
  });
  return floor;
}

double StockView::highest(Vec2 from, Vec2 to, double radius, double floor) const {
  return highestUpTo(from, to, radius, floor, infinity);
}

bool StockView::standsOver(Vec2 from, Vec2 to, double radius, double level) const {
  return highestUpTo(from, to, radius, level, level) > level;
}

double StockView::highestIn(const Box& box) const {
  const int first = tops_.columnOf(box.along[0].low),
            last = std::min(tops_.columns - 1, tops_.columnOf(box.along[0].high));
  const int firstRow = tops_.rowOf(box.along[1].low),
            lastRow = std::min(tops_.rows - 1, tops_.rowOf(box.along[1].high));
  float highest = HeightMap::nothing;
  forTiles(box, [&](Tile& tile, int left, int bottom) {
    if (tile.top <= highest || refreshedTop(tile, left, bottom) <= highest) return;
    for (int row = std::max(bottom, firstRow); row <= std::min(bottom + tileSide - 1, lastRow); row++)
      highest = highestOf(&tops_.heights[tops_.indexOf(0, row)], std::max(left, first),
                          std::min(left + tileSide - 1, last), highest);
  });
  return highest;
}

void StockView::raise(const Box& area, float height) {
  top = std::max<double>(top, height);
  tops_.forCells(area, [&](int column, int row) { tops_.at(column, row) = std::max(tops_.at(column, row), height); });
  forTiles(area, [](Tile& tile, int, int) { tile = {}; });
}

double StockView::cut(const ToolEnd& end, const Vec3& from, const Vec3& to) {
  if (std::min(from.z, to.z) >= top) return 0;
  forTiles(boxNear(flat(from), flat(to), end.radius), [](Tile& tile, int, int) { tile.isStale = true; });
  const Vec2 run = flat(to - from);
  float depths = 0;
  const auto lowerTo = [&](Vec2 start, Vec2 stop, float level) {
    tops_.forRowsNear(start, stop, end.radius, [&](int row, int first, int last) {
      float* line = &tops_.at(0, row);
      float* passed = &swept.at(0, row);
      const float *under = &undersides_->heights[tops_.indexOf(0, row)], *kept = &part.at(0, row);
      float sum = 0;
#pragma omp simd reduction(+ : sum)
      for (int column = first; column <= last; column++) {
        const float lowered = lesser(line[column], level);
        sum += line[column] - lowered;
        line[column] = lowered < under[column] ? lesser(lowered, kept[column]) : lowered;
        passed[column] = lesser(passed[column], level);
      }
      depths += sum;
    });
  };
  if (end.isFlat()) {
    lowerTo(flat(from), flat(to), static_cast<float>(std::max(from.z, to.z)));
    if (const Vec3& lower = from.z < to.z ? from : to; from.z != to.z)
      lowerTo(flat(lower), flat(lower), static_cast<float>(lower.z));
    return depths * squared(tops_.cell);
  }
  // Each cell takes the tool at its nearest pass. On a slope that leaves a little, which errs on the safe side.
  const bool isUpright = length(run) < roundingNoise;
  const auto real = [](double value) { return static_cast<float>(value); };
  const float start = real((isUpright ? std::min(from.z, to.z) : from.z) + end.lift),
              climb = real(isUpright ? 0 : to.z - from.z);
  const float runX = real(run.x), runY = real(run.y), perRun = real(isUpright ? 0 : 1 / dot(run, run));
  const float nose = real(end.nose), flatRadius = real(end.radius - end.nose), slope = real(end.slope),
              cell = real(tops_.cell);
  tops_.forRowsNear(flat(from), flat(to), end.radius, [&](int row, int first, int last) {
    float* line = &tops_.at(0, row);
    float* passed = &swept.at(0, row);
    const float *under = &undersides_->heights[tops_.indexOf(0, row)], *kept = &part.at(0, row);
    const Vec2 corner = tops_.centreOf(first, row) - flat(from);
    const float left = real(corner.x), y = real(corner.y);
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int column = first; column <= last; column++) {
      const float x = left + static_cast<float>(column - first) * cell;
      const float share = lesser(greater((x * runX + y * runY) * perRun, 0), 1);
      const float distance =
          std::sqrt((x - runX * share) * (x - runX * share) + (y - runY * share) * (y - runY * share));
      const float intoNose = greater(distance - flatRadius, 0);
      const float level =
          start + climb * share + slope * distance + nose - std::sqrt(greater(nose * nose - intoNose * intoNose, 0));
      const float lowered = lesser(line[column], level);
      sum += line[column] - lowered;
      line[column] = lowered < under[column] ? lesser(lowered, kept[column]) : lowered;
      passed[column] = lesser(passed[column], level);
    }
    depths += sum;
  });
  return depths * squared(tops_.cell);
}

}  // namespace capp
