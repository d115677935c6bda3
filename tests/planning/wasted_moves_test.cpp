// Moves that are safe, and that a programmer would still strike out.
#include "tests/planning/rerun.h"

namespace capp {
namespace {

Planned provedOnAMill(Part part, const std::string& shop = noServices) {
  return Planned(std::move(part), {.quantity = 20, .route = Route::milling, .proves = true}, shop);
}

TEST(WastedMoves, ACornerAlongASlopeIsPickedOutWithoutItsWholeWall) {
  constexpr double radius = 28, width = 6;
  const Part part =
      Modeller(70, 30, 34)
          .cut(circle(2 * radius, {0, 34}), {-width / 2, width / 2}, 0, Frame::around({0, -1, 0}, {1, 0, 0}))
          .part();
  const Planned planned(part, {.quantity = 20, .route = Route::milling, .proves = true, .pins = {.machine = "mill3"}},
                        noServices);
  expectProved(planned);
  const MeasuredOperation& corner = *planned.find("finish_corner");
  ASSERT_EQ(corner.tool.diameter, 2);
  const double overBothWalls = pi * squared(radius) / (corner.tool.diameter / 4);
  EXPECT_LT(corner.path, overBothWalls / 2);
}

TEST(WastedMoves, AFineCutterIsNoSlowerOnTheCoarseGridOfALargePart) {
  const auto minutesIn = [](double length, double width) {
    const Planned planned =
        provedOnAMill(Modeller(length, width, 12)
                          .cut(rectangle(5, 1.8, 0.55), {3, 13}, 0, Frame::around({0, 0, 1}, lifted(polar(1, 0.3), 0)))
                          .part());
    return planned.find("rough_rest")->minutes.value;
  };
  EXPECT_LT(minutesIn(136, 55), 1.3 * minutesIn(30, 20));
}

TEST(WastedMoves, ASlotIsRoughedByTheWidestCutterThatLeavesAnAllowance) {
  for (const auto [width, finisher] : {std::pair(4.4, 4.0), {5.0, 5.0}}) {
    const Planned planned = provedOnAMill(Modeller(100, 60, 30).cut(rectangle(110, width), {15, 31}).part(),
                                          noServices + "[tools]\nslitting_saw_width_mm = [0.2]\n");
    expectProved(planned);
    ASSERT_NE(planned.find("rough_rest"), nullptr) << width;
    const MeasuredOperation& rough = *planned.find("rough_rest");
    EXPECT_EQ(rough.tool.diameter, 4) << width;
    EXPECT_GT(rough.volume, 0.8 * 100 * 15 * width) << width;
    EXPECT_EQ(planned.find("finish_wall")->tool.diameter, finisher);
  }
}

TEST(WastedMoves, AHelixBeginsWhereTheDrillHasStopped) {
  const Planned planned = provedOnAMill(Modeller(40, 30, 20).cut(circle(5.2), {6, 21}).part());
  ASSERT_LT(planned.position("drill"), planned.position("helical_mill"));
  double descent = 0;
  for (const Stroke& stroke : expectProved(planned).strokes)
    if (stroke.turn() != 0 && stroke.operation == OperationNumber(planned.position("helical_mill") + 1))
      descent += stroke.from.z - stroke.to.z;
  EXPECT_GT(descent, 1) << "the drill's point leaves a cone";
  EXPECT_LT(descent, 3) << "of a hole 14 deep";
}

TEST(WastedMoves, ADiscIsFacedAndNotCutOffItsSpareStockFromTheSide) {
  const Planned planned = provedOnAMill(Modeller({{0, 0}, {87, 0}, {87, 19}, {0, 19}})
                                            .add(circle(11, {0, 9.5}), {80, 107}, Frame::around({0, -1, 0}, {1, 0, 0}))
                                            .part());
  expectProved(planned);
  EXPECT_EQ(std::ranges::count(planned.plan.operations, OperationKind::face, &Operation::kind), 2);
}

TEST(WastedMoves, ASlotIsCutByOneCutterOfItsOwnWidth) {
  const Planned planned = provedOnAMill(Modeller(100, 60, 30).cut(rectangle(110, 3), {22.5, 31}).part());
  expectProved(planned);
  for (const MeasuredOperation& operation : planned.plan.operations) EXPECT_GE(operation.tool.diameter, 3);
}

TEST(WastedMoves, ASlitIsSawnWhereSlottingItWouldTakeLonger) {
  const Planned planned(Modeller(100, 60, 30).cut(rectangle(110, 2), {25, 31}).part(),
                        {.quantity = 20, .route = Route::milling, .pins = {.machine = "mill3"}}, noServices);
  EXPECT_NE(planned.find("slit"), nullptr);
}

TEST(WastedMoves, TheWidestRougherGoesDownToAFloorBlendThatItDoesNotFit) {
  const Planned planned = provedOnAMill(Modeller(170, 90, 15).cut(rectangle(75, 18.7, 3.7), {6.7, 16}, 1.4).part());
  expectProved(planned);
  ASSERT_NE(planned.find("rough_pocket"), nullptr);
  EXPECT_EQ(planned.find("rough_pocket")->tool.diameter, 16);
  EXPECT_GT(planned.find("rough_pocket")->volume, 0.7 * 75 * 18.7 * 8.3);
  EXPECT_LT(planned.find("finish_floor")->tool.diameter, 18.7 - 2 * 1.4);
}

TEST(WastedMoves, ASlotThatIsJustTooTightForTheWidestRougherGetsTheNextSize) {
  const Planned planned = provedOnAMill(Modeller(170, 90, 10).cut(rectangle(100, 15, 1.6), {-1, 11}).part());
  ASSERT_NE(planned.find("rough_rest"), nullptr);
  EXPECT_EQ(planned.find("rough_rest")->tool.diameter, 12);
}

Part sharpPocket() { return Modeller(80, 60, 30).cut(rectangle(50, 30), {8, 31}).part(); }

TEST(WastedMoves, SharpCornersAreRoughedBeforeTheyArePickedOut) {
  const Planned planned = provedOnAMill(sharpPocket());
  ASSERT_LT(planned.position("rough_rest"), planned.position("finish_corner"));
  EXPECT_EQ(planned.find("rough_rest")->tool.diameter, 8);
  const double leftByTheWidest = 4 * 22 * (1 - pi / 4) * (squared(8) - squared(2));
  EXPECT_LT(planned.find("finish_corner")->volume, 0.6 * leftByTheWidest);
}

TEST(WastedMoves, OneCornerIsFinishedBeforeTheNext) {
  const Planned planned = provedOnAMill(sharpPocket());
  const Strokes strokes = expectProved(planned).strokes;
  for (const char* kind : {"rough_rest", "finish_corner"}) {
    const OperationNumber number(planned.position(kind) + 1);
    const auto crosses = [&](const Stroke& stroke) {
      return stroke.operation == number && length(flat(stroke.to - stroke.from)) > 15;
    };
    EXPECT_LE(std::ranges::count_if(strokes, crosses), 5) << kind << ": there, from corner to corner, and away";
  }
}

TEST(WastedMoves, ANarrowBoreUnderAWideOneIsMilledFromItsOwnTop) {
  const Planned planned = provedOnAMill(Modeller(90, 90, 45).cut(circle(60), {8, 46}).cut(circle(30), {-1, 9}).part());
  const Strokes strokes = expectProved(planned).strokes;
  const MeasuredOperation& narrow = *planned.find("helical_mill");
  const OperationNumber number(planned.position("helical_mill") + 1);
  Interval heights;
  for (const Stroke& stroke : strokes)
    if (stroke.operation == number && stroke.turn() != 0) heights.add(stroke.to.z);
  ASSERT_FALSE(heights.empty());
  EXPECT_LT(heights.size(), 10) << narrow.tool.name;
}

TEST(WastedMoves, ARestRougherLeavesTheStairsOfAnOpenSlope) {
  const Frame side = Frame::around({0, -1, 0}, {1, 0, 0});
  const Part part = Modeller(90, 60, 30)
                        .cut(Outline::polygon({{-46, 6}, {20, 24}, {20, 31}, {-46, 31}}, {}), {-24, 24}, 0, side)
                        .part();
  const Planned planned(part, {.quantity = 20, .route = Route::milling, .proves = true, .pins = {.machine = "mill3"}},
                        noServices);
  double inTheOpen = 0, all = 0;
  for (const Stroke& stroke : expectProved(planned).strokes) {
    if (!stroke.cuts()) continue;
    const MeasuredOperation& operation = planned.plan.operations.at(stroke.operation.index() - 1);
    const bool isALink = stroke.feed > operation.feed * 1.01;
    if (operation.kind != OperationKind::roughRest || isALink) continue;
    const Vec3 middle = operation.frame.world((stroke.from + stroke.to) / 2);
    all += stroke.length();
    if (std::abs(middle.y) < 10 && middle.x < 5) inTheOpen += stroke.length();
  }
  EXPECT_GT(all, 0);
  EXPECT_LT(inTheOpen, 0.05 * all);
}

TEST(WastedMoves, WhatTheLatheWillTurnUnderLugsIsNotAlsoMilled) {
  Modeller ring({{20, 0}, {30, 0}, {30, 16}, {23.5, 16}, {23.5, 10}, {20, 10}});
  for (const double angle : {0.0, 2 * pi / 3, 4 * pi / 3})
    ring.add(Outline::polygon({{21.5, -5}, {25, -5}, {25, 5}, {21.5, 5}}, {}), {13, 15},
             Frame::around({0, 0, 1}, lifted(polar(1, angle), 0)));
  const Planned planned(ring.part(), {.quantity = 20, .route = Route::turning, .proves = true}, noServices);
  expectProved(planned);
  EXPECT_EQ(planned.find("undercut"), nullptr);
}

TEST(UnheldSetups, StayInAProofAtTheirEstimatedTime) {
  const Part doubleCone = Modeller({{0, 0}, {15, 20}, {0, 40}}).part();
  const Planned quick(doubleCone, {.quantity = 20, .route = Route::milling}, noServices);
  const Planned proved = provedOnAMill(doubleCone);
  ASSERT_EQ(proved.plan.setups.size(), quick.plan.setups.size());
  EXPECT_FALSE(proved.plan.verification.complete());
  EXPECT_TRUE(proved.warns("no_grip"));
  EXPECT_TRUE(proved.plan.setups.front().program);
  EXPECT_FALSE(proved.plan.setups.back().program);
  EXPECT_EQ(proved.plan.operations.back().kind, OperationKind::unprogrammed);
  EXPECT_NEAR(proved.plan.setups.back().minutes.value, quick.plan.setups.back().minutes.value, 0.05);
  EXPECT_NEAR(proved.plan.perPart(20), quick.plan.perPart(20), 0.15 * quick.plan.perPart(20));
}

}  // namespace
}  // namespace capp
