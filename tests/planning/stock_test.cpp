// Stock as it is sold: sections, sheet, and sheet that is bent.
#include "planning/nc/reader.h"
#include "tests/planning/rerun.h"
#include "tests/planning/soundness.h"

namespace capp {
namespace {

const PlanRequest stockBatch{.quantity = 20}, provedStockBatch{.quantity = 20, .proves = true};
const Frame alongY = Frame::around({0, 1, 0}, {0, 0, 1});  // its x is z, and its y is x

Part spacer(double acrossFlats) {
  return Modeller({{0, 0}, {4, 0}, {4, 30}, {0, 30}})
      .add(Outline::regular(6, acrossFlats / std::sqrt(3.0), {}), {10, 40})
      .cut(circle(5), {25, 41})
      .part();
}

TEST(Sections, AHexagonIsTurnedFromItsOwnBarInMetricOrInchSizes) {
  for (const double size : {13.0, 12.7}) {
    const Planned planned(spacer(size), provedStockBatch);
    expectProved(planned);
    EXPECT_EQ(planned.plan.route, Route::turning);
    ASSERT_EQ(planned.plan.blank.shape, Blank::Shape::hexagon);
    EXPECT_NEAR(planned.plan.blank.size()[0], size, 1e-3);
    EXPECT_EQ(planned.plan.blank.faces.size(), 6U);
    EXPECT_EQ(planned.plan.blank.sharedBy, 20);
  }
  EXPECT_NE(Planned(spacer(13.4), stockBatch).plan.blank.shape, Blank::Shape::hexagon);
  EXPECT_NE(Planned(spacer(13), {.quantity = 20, .finishRa = 0.8}).plan.blank.shape, Blank::Shape::hexagon);
}

TEST(Sections, BoxTubeAngleAndSquareBarKeepTheirSides) {
  const auto drilled = [](Modeller model) { return model.cut(circle(6, {8, 40}), {-1, 50}).part(); };
  const std::vector<std::pair<Part, size_t>> parts{
      {drilled(Modeller(40, 200, 20).cut(rectangle(16, 36).moved({10, 0}), {-101, 101}, 0, alongY)), 8},
      {drilled(Modeller(40, 200, 30).cut(rectangle(30, 40).moved({18, 3}), {-101, 101}, 0, alongY)), 6},
      {Modeller(20, 200, 20).cut(circle(6, {0, 40}), {-1, 50}).part(), 4}};
  for (const auto& [part, sides] : parts) {
    SCOPED_TRACE(sides);
    const Planned planned(part, provedStockBatch);
    expectProved(planned);
    ASSERT_EQ(planned.plan.blank.shape, Blank::Shape::section);
    EXPECT_EQ(planned.plan.blank.faces.size(), sides);
    EXPECT_NEAR(planned.plan.blank.volume() / part.volume, 1.015, 0.012);
  }
}

TEST(Sections, DrawnTubeIsOnlyFacedDrilledAndPartedOff) {
  const Planned planned(
      Modeller({{13, 0}, {15, 0}, {15, 90}, {13, 90}}).cut(circle(5, {45, 0}), {-20, 20}, 0, alongY).part(),
      provedStockBatch);
  expectProved(planned);
  EXPECT_EQ(planned.plan.blank.shape, Blank::Shape::tube);
  EXPECT_EQ(planned.plan.blank.faces.size(), 2U);
  EXPECT_FALSE(planned.find("finish_turn") || planned.find("finish_bore"));
}

Modeller gusset() {
  return Modeller(200, 120, 3).cut(rectangle(100, 100).moved({80, 70}, 0.6), {-1, 4}).cut(circle(20), {-1, 4});
}

TEST(Strips, ABatchOfBlocksIsPutOnTheSawOnce) {
  const auto sawing = [](int quantity) {
    const Planned planned(Modeller(31, 23, 17).cut(rectangle(14, 10, 3), {8, 18}).part(), {.quantity = quantity});
    return 60 * std::ranges::find(planned.plan.cost, "sawing", &CostLine::item)->quantity;
  };
  EXPECT_NEAR(sawing(1) - sawing(10), 0.3 - (0.3 / 10 + 0.1), 1e-9);
}

TEST(Sheet, AFlatPartIsOnlyCutOut) {
  const Planned planned(gusset().part(), {.material = "steel1018", .quantity = 20, .proves = true});
  expectSound(planned);
  EXPECT_EQ(planned.plan.route, Route::sheet);
  ASSERT_EQ(planned.plan.operations.size(), 1U);
  EXPECT_EQ(kindOf(planned.plan.operations[0]), "cut_profile");
  EXPECT_EQ(planned.plan.blank.size(), (std::vector<double>{205, 125, 3}));
  EXPECT_TRUE(planned.plan.verification.complete() && planned.warns("not_proved"));
}

TEST(Sheet, WithoutALaserItsOutlineIsMilledAndItsSidesStillStayAsBought) {
  const Planned planned(gusset().part(), {.quantity = 200, .proves = true}, noServices);
  expectProved(planned);
  EXPECT_EQ(planned.plan.blank.shape, Blank::Shape::sheet);
  EXPECT_EQ(planned.plan.setups.size(), 1U);
  EXPECT_TRUE(planned.find("finish_contour"));
  EXPECT_FALSE(planned.find("face"));
}

TEST(Sheet, HolesThatABeamCannotFinishAreDrilledInTheCutBlank) {
  const Planned planned(gusset().cut(circle(2, {-60, 0}), {-1, 4}).part(), provedStockBatch);
  expectProved(planned);
  EXPECT_EQ(planned.plan.route, Route::milling);
  EXPECT_EQ(planned.position("cut_profile"), 0U);
  ASSERT_TRUE(planned.find("drill"));
  EXPECT_EQ(planned.find("drill")->holeSize, 2);
  EXPECT_FALSE(planned.find("face"));
}

TEST(Sheet, TheReliefsOfAWindowAreDrilledBeforeItIsMilled) {
  Modeller model = gusset();
  model.cut(rectangle(20, 14).moved({-50, 0}), {-1, 4});
  for (const Vec2 corner : {Vec2{-60, -7}, Vec2{-60, 7}, Vec2{-40, -7}, Vec2{-40, 7}})
    model.cut(circle(2, corner), {-1, 4});
  const Planned planned(model.part(), provedStockBatch);
  expectProved(planned);
  EXPECT_EQ(planned.position("cut_profile"), 0U);
  ASSERT_TRUE(planned.find("drill"));
  EXPECT_EQ(planned.find("drill")->features.size(), 4U);
  EXPECT_LT(planned.position("drill"), planned.position("finish_wall"));
  EXPECT_FALSE(planned.find("helical_mill"));
}

/// A channel of 2 mm sheet with inner radii of 3: 60 wide, 30 high and 50 long.
Part channel() {
  Modeller model(60, 50, 30);
  model.cut(rectangle(60, 56, 3).moved({32, 0}), {-26, 26}, 0, alongY);
  const Outline heel{{{-1, 25}}, {{0, 25}, {}, -pi / 2}, {{5, 30}}, {{5, 31}}, {{-1, 31}}};
  const Outline otherHeel{{{-1, -31}}, {{5, -31}}, {{5, -30}, {}, -pi / 2}, {{0, -25}}, {{-1, -25}}};
  model.cut(heel, {-26, 26}, 0, alongY).cut(otherHeel, {-26, 26}, 0, alongY);
  return model.cut(circle(1.5), {-1, 3}).part();
}

TEST(Sheet, ABentPartHasBendsAndOneCutEdgeButNoSlot) {
  const FeatureModel model = measured(channel());
  EXPECT_EQ(countOf(model, FeatureClass::round), 2U);
  EXPECT_EQ(countOf(model, FeatureClass::innerFillet), 2U);
  const Feature edge = only(model, FeatureClass::contour);
  EXPECT_NEAR(edge.size("depth"), 2, 1e-6);
  EXPECT_NEAR(edge.size("perimeter"), 2 * (50 + 2 * 25 + pi * 4 + 50), 0.01);
  EXPECT_EQ(model.features.size(), 6U);
}

TEST(Sheet, ABentPartIsUnfoldedAlongItsNeutralLayerInAnyPose) {
  Random random(11);
  const double unfolded = 50 + 2 * 25 + 2 * (pi / 2) * (3 + 0.42 * 2), web = 5;
  for (const Part& part : {channel(), moved(channel(), randomMotion(random))}) {
    const Planned planned(part, stockBatch);
    expectSound(planned);
    ASSERT_EQ(planned.plan.route, Route::sheet);
    EXPECT_TRUE(planned.plan.verification.complete());
    EXPECT_NEAR(planned.plan.blank.size()[0], unfolded + web, 0.01);
    EXPECT_NEAR(planned.plan.blank.size()[1], 50 + web, 0.01);
    EXPECT_NEAR(planned.find("cut_profile")->path, 2 * (unfolded + 50), 1.5);
    EXPECT_EQ(planned.find("bend")->reason, "2 bends");
    EXPECT_LT(planned.position("drill"), planned.position("bend"));
  }
}

/// The channel, with holes of 1.5 mm through both of its legs at a height.
Part channelDrilledAt(double height, double legs = 30) {
  Modeller model(60, 50, legs);
  model.cut(rectangle(60, 56, 3).moved({32, 0}), {-26, 26}, 0, alongY);
  model.cut({{{-1, 25}}, {{0, 25}, {}, -pi / 2}, {{5, 30}}, {{5, 31}}, {{-1, 31}}}, {-26, 26}, 0, alongY);
  model.cut({{{-1, -31}}, {{5, -31}}, {{5, -30}, {}, -pi / 2}, {{0, -25}}, {{-1, -25}}}, {-26, 26}, 0, alongY);
  if (height > 0) model.cut(circle(1.5, {10, height}), {-31, 31}, 0, Frame::around({1, 0, 0}, {0, 1, 0}));
  return model.part();
}

TEST(Sheet, HolesInBentLegsAreDrilledWhereTheyLieInTheFlat) {
  Random random(5);
  for (const Part& part : {channelDrilledAt(22), moved(channelDrilledAt(22), randomMotion(random))}) {
    const Planned planned(part, {.quantity = 50, .route = Route::sheet, .proves = true});
    const MeasuredOperation& drill = *planned.find("drill");
    ASSERT_TRUE(planned.plan.setups[drill.setup].program);
    std::vector<double> along;
    for (const Stroke& stroke : ProgramReader().read(planned.plan.setups[drill.setup].program.value().text)) {
      EXPECT_TRUE(stroke.cuts() || length(flat(stroke.to - stroke.from)) == 0 || stroke.to.z >= 40)
          << "over the clamps";
      if (stroke.tool != drill.toolNumber || !stroke.cuts() || stroke.to.z > -2) continue;
      addOnce(along, stroke.to.x);
      EXPECT_NEAR(std::abs(stroke.to.y - 25), 10, 0.002);
    }
    const double unfolded = 100 + pi * (3 + 0.42 * 2);
    ASSERT_EQ(along.size(), 2U);
    EXPECT_NEAR(std::min(along[0], along[1]), 8, 0.002);
    EXPECT_NEAR(std::max(along[0], along[1]), unfolded - 8, 0.002);
  }
}

TEST(Sheet, WarnsOfWhatABrakeOrABeamWouldSpoil) {
  const PlanRequest bent{.route = Route::sheet};
  const Planned sound(channelDrilledAt(22), bent);
  EXPECT_FALSE(sound.warns("hole_near_bend") || sound.warns("short_flange") || sound.warns("thin_web"));
  EXPECT_TRUE(Planned(channelDrilledAt(7), bent).warns("hole_near_bend"));
  EXPECT_TRUE(Planned(channelDrilledAt(0, 7), bent).warns("short_flange"));
  EXPECT_TRUE(Planned(Modeller(100, 60, 3).cut(circle(20, {39, 0}), {-1, 4}).part(), bent).warns("thin_web"));
}

TEST(Sheet, SaysWhyItDoesNotApply) {
  EXPECT_PRED2(has, refusal([] { Planned(Modeller(60, 40, 33).part(), {.route = Route::sheet}); }),
               "neither flat nor bent");
  EXPECT_PRED2(has, refusal([] { Planned(channel(), {.material = "pom", .route = Route::sheet}); }), "cut and bend");
}

}  // namespace
}  // namespace capp
