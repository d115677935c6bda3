// What a rougher keeps off, where it looks for stock, and how it steps up slopes.
#include "planning/model/part_frames.h"
#include "planning/shop/tool_crib.h"
#include "planning/stock/cutter_maps.h"
#include "planning/toolpaths/allowance.h"
#include "planning/toolpaths/clearing.h"
#include "planning/toolpaths/holes.h"
#include "recognition/training/generator.h"
#include "tests/planning/rerun.h"

namespace capp {
namespace {

Tool endMill(double diameter, double reach) {
  return withBody({.type = ToolType::endMill, .diameter = diameter, .reach = reach, .flutes = 3}, loadShop({}));
}

TEST(Shadows, HoldWhatARayFromAboveMeetsOverTheirLevel) {
  Random random(11);
  for (const size_t number : {0U, 1U, 2U}) {
    const Part upright = describe(*generatePart(11, number, PartKind::block).part.solid);
    for (const Part& part : {upright, moved(upright, randomMotion(random))}) {
      const Obstacles obstacles(facetsOf(part.triangles, {}));
      const Box box = boxIn(part, {});
      for (int probe = 0; probe < 200; probe++) {
        const auto anyIn = [&](size_t axis) { return random.spread(0.01, 1) * box.size()[axis] + box.low()[axis]; };
        const Vec3 point{anyIn(0), anyIn(1), anyIn(2)};
        EXPECT_EQ(obstacles.shadow(point.z).holds(flat(point)), part.tree.blocked(point, {0, 0, 1}));
        EXPECT_EQ(obstacles.slab({point.z, point.z}).holds(flat(point)), part.tree.holds(point));
      }
    }
  }
}

TEST(LowestCut, GoesIntoASlotThatJustTakesTheCutterOnAnyGrid) {
  constexpr double allowance = 0.3, top = 20;
  const ToolEnd end(endMill(10, 30), 0);
  Random random(3);
  for (int round = 0; round < 30; round++) {
    const double cell = random.spread(0.08, 1), middle = random.spread(1, 2);
    const auto lowestIn = [&](double width, double depth, double highestPassed) {
      HeightMap part = HeightMap::over({{Interval{-40, 40}, Interval{-40, 40}, Interval{0, top}}}, cell, top);
      part.forCells(part.bounds(), [&](int column, int row) {
        if (std::abs(part.centreOf(column, row).x - middle) < width / 2)
          part.at(column, row) = static_cast<float>(top - depth);
      });
      return lowestCutOver(part, part.bounds(), {end, allowance, 0.15, highestPassed}).nearest({middle, 0}, 0);
    };
    EXPECT_EQ(lowestIn(10 + 2 * allowance, 15, infinity), top - 15) << cell;
    EXPECT_EQ(lowestIn(7, 15, infinity), top) << cell;
    EXPECT_NEAR(lowestIn(12, 50, infinity), top - 30, 1) << "the holder stops it";
    EXPECT_EQ(lowestIn(12, 15, 0), HeightMap::never) << "a cutter that goes round the outline stays out";
  }
}

TEST(Retracts, FeedPastASliverThatHangsOverTheTool) {
  const Shop shop = loadShop({});
  const Part part = Modeller(20, 20, 30).part();
  const FineMesh mesh = fineMeshOf(part);
  const Obstacles obstacles(facetsOf(mesh, {}));
  Workpiece work(part, {Solid::Meshed{std::make_shared<std::vector<Triangle>>(part.triangles)}}, {}, boxIn(part, {}),
                 0);
  const Tool tool = endMill(8, 40);
  const FeedsAndSpeeds speeds{shop, shop.material("al6061"), mainSpindle(shop.referenceMill())};
  const auto highestFedWith = [&](const Vec3& sliver) {
    const Workspace space{mesh, {}, obstacles, work.seenFrom({}, mesh), {}, nullptr, nullptr, {sliver}};
    ToolpathBuilder toolpath(space, tool, feedsOf(speeds, tool, FeedRate(1000), false));
    toolpath.rapidTo({14.1, -20, 2});
    toolpath.lineTo({14.1, 0, 2}, FeedRate(1000));
    double highest = -infinity;
    for (const Move& move : toolpath.finish())
      if (move.motion != Motion::rapid) highest = std::max(highest, move.to.z);
    return highest;
  };
  EXPECT_GT(highestFedWith({10.2, 0, 25}), 25);
  EXPECT_EQ(highestFedWith({10.2, 8, 25}), 2);
}

TEST(Holders, KeepOffAWallThatStandsBetweenTwoCellsOfACoarseMap) {
  const Shop shop = loadShop({});
  const Tool tool = endMill(16, 48);
  const FeedsAndSpeeds speeds{shop, shop.material("al6061"), mainSpindle(shop.referenceMill())};
  const FineMesh mesh;
  const Obstacles obstacles{std::vector<Facet>()};
  Random random(8);
  for (int round = 0; round < 50; round++) {
    const double wall = random.spread(20, 30), y = random.spread(1, 3);
    HeightMap tops = HeightMap::over({{Interval{-50, 50}, Interval{-50, 50}, Interval{0, 1}}}, 1.5, 0);
    tops.forCells(tops.bounds(), [&](int column, int row) {
      if (tops.centreOf(column, row).x > wall) tops.at(column, row) = 50;
    });
    const HeightMap nothing = tops.filled(HeightMap::nothing);
    StockView stock(tops, nothing, tops.filled(HeightMap::never), nothing);
    const Workspace space{mesh, {}, obstacles, stock};
    const ToolpathBuilder toolpath(space, tool, feedsOf(speeds, tool, FeedRate(1000), true));
    const Vec2 touching{wall - tool.body.holderRadius, y}, clear = touching - Vec2{3, 0};
    EXPECT_TRUE(toolpath.holderMeetsStock(touching, touching, 0)) << wall;
    EXPECT_FALSE(toolpath.holderMeetsStock(clear, clear, 0)) << wall;
    EXPECT_FALSE(canWork(toolpath, {.tip = lifted(touching, 0)})) << wall;
    EXPECT_TRUE(canWork(toolpath, {.tip = lifted(clear, 0)})) << wall;
  }
}

TEST(Holders, KeepOffTheStairsOnAChamferInAdaptivePasses) {
  const Shop shop = loadShop({});
  const Part post = Modeller({{0, 0}, {20, 0}, {20, 54}, {14, 60}, {0, 60}}).part();
  const FineMesh mesh = fineMeshOf(post);
  const Obstacles obstacles(facetsOf(mesh, {}));
  // A shorter twin has left one stair over the chamfer, and stock that is 20 deep round the post.
  const Box room{{Interval{-45, 45}, Interval{-45, 45}, Interval{0, 60}}};
  const HeightMap nothing = HeightMap::over(room, 0.25, HeightMap::nothing);
  HeightMap tops = nothing;
  tops.forCells(room, [&](int column, int row) {
    const double radius = length(tops.centreOf(column, row));
    tops.at(column, row) = radius < 17 ? 60 : radius < 20.3 ? 57 : 31.5;
  });
  StockView stock(tops, heightsOf(facetsOf(mesh, {}), nothing), nothing.filled(HeightMap::never), nothing);
  const Workspace space{mesh, {}, obstacles, stock};
  const Tool tool = endMill(16, 48);
  const FeedsAndSpeeds speeds{shop, shop.material("steel4140"), mainSpindle(shop.referenceMill())};
  Feeds feeds = feedsOf(speeds, tool, speeds.roughMilling(tool).feed, true);
  feeds.adaptive = speeds.adaptiveMilling(tool);
  Tool wideHeld = tool;
  wideHeld.body.holderRadius = 20;
  ToolpathBuilder toolpath(space, wideHeld, feeds);
  PassLinker linker(toolpath, {.onlyInStock = true, .allowance = 0.3, .bite = 0.15, .skim = 0.15});
  clear(linker, {.lowest = 11.8, .thinnestLayer = 0.25, .tallestStair = 2.4, .leavesStairs = true});
  double nearest = infinity;
  for (const Move& move : toolpath.finish())
    if (move.to.z + tool.reach < 60) nearest = std::min(nearest, length(flat(move.to)));
  EXPECT_GT(nearest, 17 + 20);
  EXPECT_LT(nearest, 17 + 20 + 3) << "it does cut there";
}

TEST(Roughers, TakeMoreThanAFilmAlongALongPath) {
  const Tool tool = endMill(20, 160);
  EXPECT_LT(leastRoughedBy(tool, 200), 1300);
  EXPECT_GT(leastRoughedBy(tool, 10'000), 1300);
}

/// Two ridges with sloping sides, far apart on a plate.
Part twoRidges() {
  Modeller modeller(160, 40, 8);
  for (const double x : {-55.0, 55.0})
    modeller.add(Outline::polygon({{x - 18, 7}, {x + 18, 7}, {x + 2, 20}, {x - 2, 20}}, {}), {-20, 20},
                 Frame::around({0, -1, 0}, {1, 0, 0}));
  return modeller.part();
}

const PlanRequest fromAbove{
    .quantity = 20, .route = Route::milling, .pins = {.machine = "mill3", .firstSide = Vec3{0, 0, 1}}};

const MeasuredOperation& bulkRoughingOf(const Planned& planned) {
  return *std::ranges::max_element(planned.plan.operations, {}, &MeasuredOperation::volume);
}

TEST(Stairs, OfOneSlopeAreCutBeforeThoseOfTheNext) {
  PlanRequest request = fromAbove;
  request.proves = true;
  const Planned planned(twoRidges(), request, noServices);
  const MeasuredOperation& rough = bulkRoughingOf(planned);
  const OperationNumber number(static_cast<size_t>(&rough - planned.plan.operations.data()) + 1);
  std::vector<Vec3> onStairs;
  for (const Stroke& stroke : expectProved(planned).strokes) {
    const Vec3 point = rough.frame.world(stroke.to);
    const bool isLevelCut = stroke.cuts() && stroke.from.z == stroke.to.z && stroke.feed.value <= rough.feed.value;
    if (stroke.operation == number && isLevelCut && point.z > 9 && point.z < 19) onStairs.push_back(point);
  }
  int crossings = 0;
  for (size_t at = 1; at < onStairs.size(); at++) crossings += onStairs[at].x * onStairs[at - 1].x < 0 ? 1 : 0;
  EXPECT_EQ(crossings, 1);
}

TEST(Stairs, AreInTheEstimate) {
  const Planned planned(twoRidges(), fromAbove, noServices);
  // Four slopes, 40 long and 12 high, in stairs of 0.8 to 2.4.
  EXPECT_GT(bulkRoughingOf(planned).effort[Term::stairs], 4 * 40 * 12 / 2.4);
  EXPECT_LT(bulkRoughingOf(planned).effort[Term::stairs], 2 * 4 * 40 * 12 / 0.8);
}

}  // namespace
}  // namespace capp
