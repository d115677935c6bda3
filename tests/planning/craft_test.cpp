// Cutting as a programmer would: adaptive clearing, cutting data, helixes, grips and the order of holes.
#include <fmt/format.h>
#include <numeric>
#include "planning/shop/tool_crib.h"
#include "planning/toolpaths/adaptive_passes.h"
#include "planning/toolpaths/holes.h"
#include "tests/planning/rerun.h"

namespace capp {
namespace {

Planned milledIn(const std::string& material, Part part, const std::string& shop = "") {
  return Planned(std::move(part), {.material = material, .quantity = 20, .route = Route::milling, .proves = true},
                 shop);
}

/// The passes, against a fine grid of their own: the widest cut, and the stock that is left.
struct PassAudit {
  PassAudit(const Region& stock, double toolRadius)
      : radius(toolRadius), cells(HeightMap::over(stock.bounds(), 0.04, 0)) {
    for (int column = 0; column < cells.columns; column++)
      for (const Interval& ys : stock.crossingsAt(cells.centreOf(column, 0).x))
        for (int row = cells.rowOf(ys.low) + 1; row < cells.rowOf(ys.high); row++) cells.at(column, row) = 1;
  }

  void follow(const Outline2& pass, double window) {
    double path = 0, area = 0;
    for (size_t at = 1; at < pass.size(); at++) {
      cells.forRowsNear(pass[at - 1], pass[at], radius, [&](int row, int first, int last) {
        for (int column = first; column <= last; column++)
          area += std::exchange(cells.at(column, row), 0) * squared(cells.cell);
      });
      path += length(pass[at] - pass[at - 1]);
      if (path < window) continue;
      widest = std::max(widest, std::exchange(area, 0) / std::exchange(path, 0));
    }
  }

  double left() const { return std::accumulate(cells.heights.begin(), cells.heights.end(), 0.0) * squared(cells.cell); }

  double radius, widest = 0;
  HeightMap cells;
};

TEST(AdaptivePasses, HoldTheirWidthAndClearAnOpenPocketOfAnyShape) {
  Random random(24);
  for (int round = 0; round < 5; round++) {
    const double radius = random.between(2, 4), width = radius * random.between(0.2, 0.6), turn = random.between(0, pi);
    const auto turned = [way = polar(1, turn)](Vec2 point) { return way * point.x + turnedLeft(way) * point.y; };
    const Region wedge = Region::of({{{-14, -15}, {30, -random.between(4, 9)}, {30, random.between(4, 9)}, {-14, 15}}});
    const Region allowed = wedge.grown(-1.25 * radius, 0.01).grown(0.25 * radius, 0.01).mapped(turned);
    const Region stock = Region::rectangle({0, 32}, {-17, 17}).mapped(turned);
    AdaptivePasses passes(allowed, stock, {radius, width, 0.05});
    PassAudit audit(stock & allowed.grown(radius, 0.01), radius);
    const double before = audit.left();
    const Region roomy = allowed.grown(0.02, 0.01);
    double path = 0;
    for (Outline2 pass = passes.next({}); !pass.empty(); pass = passes.next(pass.back())) {
      audit.follow(pass, radius / 2);
      for (size_t at = 1; at < pass.size(); at++) path += length(pass[at] - pass[at - 1]);
      ASSERT_TRUE(std::ranges::all_of(pass, [&](Vec2 point) { return roomy.holds(point); })) << round;
    }
    EXPECT_LT(audit.widest, 1.25 * width) << round;
    EXPECT_LT(audit.left(), 0.03 * before) << round;
    EXPECT_LT(path * width, 1.8 * before) << round;
  }
}

TEST(AdaptivePasses, HoldTheirWidthInTheLastStepsBeforeAWall) {
  Random random(25);
  for (int round = 0; round < 40; round++) {
    const double radius = 3, width = 1.8, back = random.between(1, 4), half = random.between(1, 5);
    const auto turned = [way = polar(1, random.between(0.2, 0.6))](Vec2 point) {
      return way * point.x + turnedLeft(way) * point.y;
    };
    // The stock is what stands in a notch, so it ends at the notch's walls.
    const Region allowed = Region::rectangle({-8, back}, {-half, half}).mapped(turned);
    const Region stock = Region::rectangle({0, back + radius - 0.2}, {-half - radius, half + radius}).mapped(turned);
    AdaptivePasses passes(allowed, stock, {radius, width, 0.05});
    PassAudit audit(stock, radius);
    for (Outline2 pass = passes.next({}); !pass.empty(); pass = passes.next(pass.back()))
      audit.follow(pass, radius / 20);
    EXPECT_GT(audit.widest, width / 2) << round;
    EXPECT_LT(audit.widest, 1.5 * width) << round;
  }
}

TEST(AdaptiveClearing, TakesASteelPocketFarQuickerThanOffsets) {
  const Part part = Modeller(110, 80, 30).cut(rectangle(90, 60, 10), {6, 31}).part();
  const Planned deep = milledIn("steel4140", part);
  const Planned shallow = milledIn("steel4140", part, "[materials.steel4140]\nadaptive_width_share = 0");
  EXPECT_TRUE(deep.plan.verification.complete());
  const MeasuredOperation& rough = *deep.find("rough_pocket");
  EXPECT_EQ(rough.tool.flutes, 5);
  EXPECT_NEAR(rough.volume, shallow.find("rough_pocket")->volume, 0.03 * rough.volume);
  EXPECT_LT(rough.minutes.value, 0.8 * shallow.find("rough_pocket")->minutes.value);
  EXPECT_GT(rough.volume / rough.minutes.value, 30'000);
  EXPECT_NE(rough.tool.name, deep.find("finish_wall")->tool.name);
}

TEST(Engagement, TheSimulationFailsAnAdaptivePathThatIsFedTooFast) {
  const Planned planned = milledIn("al6061", Modeller(60, 50, 30).cut(rectangle(44, 34, 9), {5, 31}).part(),
                                   "[machines.mill3]\npower_kw = 200\nmax_feed_mm_min = 30000");
  expectProved(planned);
  const std::string feed = fmt::format("F{:.0f}", std::floor(planned.find("rough_pocket")->feed.value / 10));
  ASSERT_TRUE(has(programsOf(planned), feed));
  EXPECT_TRUE(Rerun(planned, replacing(feed + "[0-9.]+", "F11000")).finds(Fault::Kind::overload));
}

TEST(CuttingData, AnAdaptiveCutKeepsTheChipAndStaysWithinPowerTorqueAndDeflection) {
  const Shop shop = loadShop({});
  for (const Material& material : shop.materials) {
    const ToolCrib crib(shop, material);
    const FeedsAndSpeeds speeds{shop, material, mainSpindle(shop.referenceMill())};
    for (const Tool& tool : crib.ofType(ToolType::endMill)) {
      const auto cut = speeds.adaptiveMilling(tool);
      if (!cut) continue;
      const double contact = std::acos(1 - 2 * cut->width / tool.diameter);
      const double chip = cut->feed.value / cut->speed.value / tool.flutes * std::sin(contact);
      EXPECT_LE(chip, 1.001 * material.chipLoadShare * tool.diameter) << tool.name;
      EXPECT_LE(cut->depth, tool.body.fluteLength);
      const double watts = material.kc * std::pow(chip, -material.mc) * cut->removalRate() / 60e3;
      EXPECT_LE(watts, 1.001 * 0.8 * 15'000) << material.key << tool.name;
      EXPECT_LE(watts / (cut->speed.value * pi / 30), 120) << material.key << tool.name;
      EXPECT_LE(deflectionOf(material, tool, *cut), 0.2) << material.key << tool.name;
    }
  }
}

TEST(CuttingData, AShopThatSetsItsOwnKeepsIt) {
  const auto dataIn = [](const std::string& text, const auto& ask) {
    const Shop shop = shopFromText(text, "my.toml");
    const Material& steel = shop.material("steel4140");
    const ToolCrib crib(shop, steel);
    return ask(FeedsAndSpeeds{shop, steel, mainSpindle(shop.referenceMill())}, crib);
  };
  const auto isAdaptive = [](const FeedsAndSpeeds& speeds, const ToolCrib& crib) {
    return speeds.adaptiveMilling(*std::ranges::find(crib.ofType(ToolType::endMill), 12, &Tool::diameter)).has_value();
  };
  EXPECT_TRUE(dataIn("", isAdaptive));
  EXPECT_TRUE(dataIn(std::string(defaultShopText()), isAdaptive));
  EXPECT_FALSE(dataIn("[cutting]\nrough_depth_diameters = 0.4", isAdaptive));
  EXPECT_FALSE(dataIn("[materials.steel4140]\nengagement_share = 0.25", isAdaptive));
  const auto facingSpeed = [](const FeedsAndSpeeds& speeds, const ToolCrib& crib) {
    const Tool& mill = crib.ofType(ToolType::faceMill)[0];
    return speeds.roughMilling(mill).speed.value * pi * mill.diameter / 1000;
  };
  EXPECT_NEAR(dataIn("", facingSpeed), 170, 1);
  EXPECT_NEAR(dataIn("[materials.steel4140]\nmilling_m_min = 80", facingSpeed), 80, 1);
  const auto flutes = [](const FeedsAndSpeeds&, const ToolCrib& crib) {
    return crib.ofType(ToolType::endMill)[0].flutes;
  };
  EXPECT_EQ(dataIn("[tools]\nflutes = 3", flutes), 3);
}

TEST(Helixes, DescendNoSteeperThanTheShopAllows) {
  const Planned planned = milledIn(
      "al6061", Modeller(90, 50, 16).cut(circle(38, {-20, 0}), {4, 17}).cut(circle(9, {25, 0}), {13, 17}).part(),
      "[cutting]\nramp_deg = 3");
  int helixes = 0;
  for (const Stroke& stroke : expectProved(planned).strokes) {
    if (stroke.turn() == 0 || stroke.to.z >= stroke.from.z) continue;
    EXPECT_LE(degrees(std::asin((stroke.from.z - stroke.to.z) / stroke.length())), 3.05) << "line " << stroke.line;
    helixes++;
  }
  EXPECT_GT(helixes, 8);
}

TEST(Grips, HoldThreeMillimetersOrHalfOfAThinPart) {
  for (const double thickness : {4.4, 7.0, 20.0}) {
    const Planned planned = milledIn("al6061", Modeller(50, 30, thickness).cut(rectangle(20, 12, 3), {2, 21}).part());
    ASSERT_EQ(planned.plan.setups.size(), 2);
    const auto depthIn = [&](size_t setup) {
      return planned.plan.setups[setup].program.value_or(NcProgram()).sheet.jawDepth.value_or(0);
    };
    EXPECT_GE(depthIn(0), 3 - 1e-6) << thickness;
    EXPECT_GE(depthIn(1), std::min(3.0, thickness / 2) - 1e-6) << thickness;
  }
}

TEST(Grips, AWeakViseGetsShallowerCuts) {
  const Part part = Modeller(70, 50, 30).cut(rectangle(50, 34, 9), {5, 31}).part();
  const Planned strong = milledIn("steel4140", part),
                weak = milledIn("steel4140", part, "[workholding]\nvise_force_n = 3000");
  EXPECT_NEAR(weak.plan.setups[0].mostNewtons, 3000 * 2 * 0.25 / 2, 1);
  EXPECT_GT(weak.find("rough_pocket")->path, 1.5 * strong.find("rough_pocket")->path);
}

TEST(Grips, JawsDoNotCloseAcrossTheLegsOfAChannel) {
  const Planned planned = milledIn("al6061", Modeller(80, 50, 30).cut(rectangle(90, 42), {5, 31}).part());
  ASSERT_TRUE(planned.plan.verification.complete());
  for (const MeasuredSetup& setup : planned.plan.setups) {
    const bool standsOnItsLegs = setup.direction.z < -0.9 && !setup.holdsBlank();
    for (const FaceId face : standsOnItsLegs ? setup.held : FaceList())
      EXPECT_LT(std::abs(planned.part.faces[face].meanNormal.y), 0.5);
  }
  EXPECT_EQ(planned.plan.setups.size(), 2);
}

TEST(Setups, AStudWithAReliefIsCutAndThreadedFromAbove) {
  const Planned planned(Modeller(60, 40, 15).add(circle(9.4), {14, 19}).add(circle(12), {18.5, 32}).part(),
                        {.route = Route::milling, .tapThreads = true, .proves = true});
  EXPECT_TRUE(planned.plan.verification.complete());
  EXPECT_EQ(planned.plan.setups.size(), 2);
  EXPECT_TRUE(planned.find("undercut") && planned.find("thread_mill"));
}

TEST(Setups, ASealGrooveNearEitherEndIsCutWhileTheBoreIs) {
  for (const double groove : {1.5, 7.0}) {
    const Part bush = Modeller({{5.5, 0},
                                {8.5, 0},
                                {8.5, 10},
                                {5.5, 10},
                                {5.5, groove + 1.5},
                                {6.7, groove + 1.5},
                                {6.7, groove},
                                {5.5, groove}})
                          .part();
    const Planned planned(bush, {.proves = true});
    EXPECT_TRUE(planned.plan.verification.complete());
    EXPECT_EQ(planned.plan.setups.size(), 1) << groove;
  }
}

TEST(Boring, AWideStepGetsAStoutBarThoughANarrowOneLiesBehindIt) {
  const Part cup =
      Modeller({{3.1, 0}, {20, 0}, {20, 30}, {14.3, 30}, {14.3, 20}, {4.15, 20}, {4.15, 8}, {3.1, 8}}).part();
  const Planned planned(cup, {.route = Route::turning, .proves = true});
  EXPECT_TRUE(planned.plan.verification.complete());
  const MeasuredOperation* heaviest = nullptr;
  for (const MeasuredOperation& operation : planned.plan.operations)
    if (kindOf(operation) == "rough_bore" && (!heaviest || operation.volume > heaviest->volume)) heaviest = &operation;
  ASSERT_TRUE(heaviest);
  EXPECT_GE(heaviest->tool.form.value_or(LatheForm()).shank, 12);
}

TEST(Grips, WorkThatNoViseTakesIsClampedOnItsFinishedSides) {
  const Planned planned(Modeller(320, 280, 60).cut(rectangle(200, 150, 30), {50, 61}).part(),
                        {.route = Route::milling});
  ASSERT_EQ(planned.plan.setups.size(), 2);
  EXPECT_EQ(planned.plan.setups[1].workholding, Workholding::clamps);
}

TEST(Grips, AChuckHoldsHalfOfAThinRing) {
  const Planned planned(Modeller({{24, 0}, {44, 0}, {44, 4}, {24, 4}}).part(),
                        {.material = "steel4140", .route = Route::turning, .proves = true});
  EXPECT_TRUE(planned.plan.verification.complete());
  EXPECT_GE(planned.plan.setups.back().program.value_or(NcProgram()).sheet.jawDepth.value_or(0), 2);
}

TEST(Grips, AThinRingIsPartedOffSoThatItsLightGripFacesLittle) {
  const Planned planned(Modeller({{24, 0}, {44, 0}, {44, 3}, {24, 3}}).part(),
                        {.material = "steel4140", .route = Route::turning, .proves = true});
  expectProved(planned);
  ASSERT_EQ(planned.plan.setups.size(), 2);
  EXPECT_EQ(planned.find("part_off")->setup, 0);
  EXPECT_LT(planned.plan.operations.back().volume, 1.2 * pi * 44 * 44);
  EXPECT_EQ(std::ranges::count(planned.plan.cost, "material: slug ends", &CostLine::item), 1);
}

TEST(Grips, AGroovedPlateThatWouldBeGluedHangsInAWindowFrame) {
  const Part plate = Modeller(60, 40, 4).cut(rectangle(70, 6), {-1, 2}).cut(rectangle(8, 50), {-1, 2}).part();
  PlanRequest request{.route = Route::milling, .proves = true, .pins = {.firstSide = Vec3{0, 0, 1}}};
  const Planned glued(plate, request, noServices), framed(plate, request);
  ASSERT_EQ(glued.plan.setups.at(1).workholding, Workholding::adhesive);
  ASSERT_EQ(framed.plan.blank.window.value_or(WindowFrame()).tabs.size(), 6);
  expectProved(framed);
  EXPECT_EQ(framed.plan.setups.at(1).workholding, Workholding::vice);
  EXPECT_EQ(kindOf(framed.plan.operations.back()), "grind");
  EXPECT_LT(framed.plan.perPart(1), glued.plan.perPart(1));
  request.finishRa = 1.6;
  request.proves = false;
  EXPECT_FALSE(Planned(plate, request).plan.blank.window);
}

TEST(Holes, ATapDrillLeavesItsPointUnlessTheFloorMatters) {
  const Part part = Modeller(50, 30, 20).cut(circle(5), {6, 21}).part();
  const Planned usual(part, {.tapThreads = true, .proves = true});
  EXPECT_TRUE(usual.plan.verification.complete());
  EXPECT_FALSE(usual.find("helical_mill"));
  EXPECT_TRUE(usual.find("tap"));
  EXPECT_TRUE(has(usual.warning("sharp_corner"), "up to 1.5 mm"));
  EXPECT_TRUE(Planned(part, {.tapThreads = true}).plan.verification.complete());
  EXPECT_TRUE(Planned(part, {.tapThreads = true, .sharpCorners = true}).find("helical_mill"));
  EXPECT_TRUE(Planned(part).find("helical_mill"));
}

TEST(Deposits, StandOnABaseThatIsFacedMoreLightlyThanUsual) {
  const Planned planned(Modeller(60, 50, 10).add(circle(20), {9, 24}).part(),
                        {.material = "ti6al4v", .route = Route::hybrid, .proves = true});
  ASSERT_NEAR(planned.plan.blank.box.along[2].size() - planned.plan.blank.spare, 10.8, 1e-6);
  expectProved(planned);
}

TEST(Estimate, AShoulderIsMadeThoughAThreadIsTurnedWiderThanItIsDrawn) {
  const Part bolt = Modeller({{0, 0}, {15, 0}, {15, 10}, {13.835 / 2, 10}, {13.835 / 2, 30}, {0, 30}}).part();
  const Planned planned(bolt, {.tapThreads = true});
  ASSERT_TRUE(planned.find("thread"));
  EXPECT_EQ(planned.plan.verification.unmade, FaceList{});
}

TEST(Holes, AreDrilledAlongATourThatNeverCrossesItself) {
  Random random(3);
  std::vector<HoleWork> holes(60);
  for (HoleWork& hole : holes) hole.tip = {random.between(0, 100), random.between(0, 60), 0};
  holes = inRunningOrder(holes);
  const auto parts = [&](size_t leg, size_t other) {
    const Vec2 from = flat(holes[leg - 1].tip), run = flat(holes[leg].tip) - from;
    return cross(run, flat(holes[other - 1].tip) - from) * cross(run, flat(holes[other].tip) - from) < 0;
  };
  for (size_t leg = 1; leg < holes.size(); leg++)
    for (size_t other = leg + 2; other < holes.size(); other++) EXPECT_FALSE(parts(leg, other) && parts(other, leg));
}

}  // namespace
}  // namespace capp
