#include "planning/geometry/region.h"

#include <gtest/gtest.h>

#include "recognition/base/random.h"

namespace capp {
namespace {

TEST(Regions, AreWoundByStripsThatShareNoCorners) {
  // Whole strips, and between them rows of tiles with a gap after each.
  constexpr int rows = 41, tiles = 41;
  std::vector<std::array<Vec2, 2>> edges;
  const auto addRectangle = [&](double x, double y, double width, double height) {
    const std::array<Vec2, 4> corners{{{x, y}, {x + width, y}, {x + width, y + height}, {x, y + height}}};
    for (size_t at = 0; at < 4; at++) edges.push_back({corners[at], corners[(at + 1) % 4]});
  };
  for (int row = 0; row <= rows; row++) {
    addRectangle(0, 2 * row, 2 * tiles - 1, 1);
    for (int tile = 0; row < rows && tile < tiles; tile++) addRectangle(2 * tile, 2 * row + 1, 1, 1);
  }
  const Region region = Region::woundBy(edges);
  EXPECT_NEAR(region.area(), (rows + 1) * (2 * tiles - 1) + rows * tiles, 1e-6);
  EXPECT_EQ(region.loops().size(), 1U + rows * (tiles - 1));
  EXPECT_TRUE(region.holds({0.5, 1.5}));
  EXPECT_FALSE(region.holds({1.5, 1.5}));
}

TEST(Regions, AreCutAlikeHoweverFarOneReachesPastTheOther) {
  Random random(11);
  const auto star = [&](Vec2 middle, double size, int corners) {
    Outline2 loop;
    for (int at = 0; at < corners; at++)
      loop.push_back(middle + polar(size * random.between(0.3, 1), 2 * pi * at / corners));
    return Region::of({loop});
  };
  for (int round = 0; round < 200; round++) {
    const Region large = star({}, 100, 60) - star({}, 25, 20);
    const Region small = star(polar(random.between(0, 100), random.between(0, 2 * pi)), random.between(2, 60), 9);
    // A union takes both whole, so it is the independent answer.
    const double shared = large.area() + small.area() - (large + small).area();
    EXPECT_NEAR((large & small).area(), shared, 0.1) << round;
    EXPECT_NEAR((small & large).area(), shared, 0.1) << round;
    EXPECT_NEAR((small - large).area(), small.area() - shared, 0.1) << round;
    EXPECT_NEAR((large - small).area(), large.area() - shared, 0.1) << round;
  }
}

}  // namespace
}  // namespace capp
