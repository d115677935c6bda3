// What the quick plan may and may not claim.
#include "planning/evaluate/estimate.h"
#include "planning/operations/finishing_options.h"
#include "recognition/base/invariant.h"
#include "recognition/brep/step_reader.h"
#include "recognition/training/generator.h"
#include "tests/planning/problem_of.h"

namespace capp {
namespace {

Verification estimateOf(const Planned& planned, const CostedPlan& plan) {
  const ProblemOf of(planned);
  EstimateCache cache;
  return estimate(of.problem, decisionsOf(plan), cache).verification;
}

TEST(Estimate, IsIncompleteWithAFaultOrTooMuchLeftOver) {
  Verification verdict;
  verdict.leave(19, 1000);
  EXPECT_TRUE(verdict.complete());
  verdict.leave(21, 1000);
  EXPECT_FALSE(verdict.complete());
  EXPECT_PRED2(has, verdict.faults.at(0), "2.1%");
}

TEST(Estimate, MissesWhatADroppedDrillLeaves) {
  const Planned good(Modeller(80, 60, 25).cut(circle(8, {30, 20}), {-1, 26}).part());
  CostedPlan plan = good.plan;
  plan.operations.erase(plan.operations.begin() + static_cast<ptrdiff_t>(good.position("drill")));
  EXPECT_EQ(estimateOf(good, plan).unmade.size(), 1U);
  EXPECT_NEAR(estimateOf(good, plan).leftover, pi * 16 * 25, 150);
}

TEST(Estimate, PutsNoBallIntoASlotNarrowerThanItself) {
  const Planned planned(Modeller(60, 40, 20)
                            .cut(Outline::polygon({{-2, 12}, {2, 13}, {2, 21}, {-2, 21}}, {}), {-21, 21}, 0,
                                 Frame::around({0, -1, 0}, {1, 0, 0}))
                            .part(),
                        {}, "[machines.mill5]\navailable = false");
  for (const MeasuredOperation& operation : planned.plan.operations)
    for (const FaceId face : operation.faces)
      if (std::abs(planned.part.faces[face].centroid.x) < 1 &&
          std::abs(planned.part.faces[face].centroid.z - 12.5) < 0.1 && planned.part.faces[face].area < 200)
        EXPECT_LE(operation.tool.diameter, 4) << operation.tool.name;
  EXPECT_TRUE(planned.plan.verification.complete());
}

TEST(Estimate, PutsNoTSlotCutterIntoAGapThinnerThanItsHead) {
  const Planned planned(
      Modeller(100, 60, 30).cut(rectangle(110, 14), {15, 31}).cut(rectangle(110, 24), {15, 15.3}).part(),
      {.route = Route::milling}, noServices);
  EXPECT_FALSE(planned.plan.verification.complete());
}

TEST(Estimate, KeepsItsFeedsWhenTheShopIsQuicker) {
  const Part part = Modeller(60, 40, 20).part();
  const Planned usual(part), quick(part, {}, "[calibration]\nfinishing = 0.5");
  EXPECT_EQ(quick.find("face")->feed, usual.find("face")->feed);
  EXPECT_DOUBLE_EQ(quick.find("face")->minutes.value, usual.find("face")->minutes.value / 2);
}

TEST(Estimate, LeavesTheFloorOfATightGrooveToThePassesAlongItsWalls) {
  const Part part = Modeller(200, 60, 10).cut(rectangle(180, 3.2, 1.55), {8.7, 11}).part();
  const Planned quick(part, {.quantity = 20, .route = Route::milling}, noServices);
  const Planned proved(part, {.quantity = 20, .route = Route::milling, .proves = true}, noServices);
  ASSERT_EQ(proved.find("finish_floor"), nullptr);
  EXPECT_TRUE(quick.plan.verification.complete());
  EXPECT_LT(quick.find("finish_floor")->path, 1);
  EXPECT_NEAR(quick.plan.minutes().value / proved.plan.minutes().value, 1, 0.2);
}

TEST(Estimate, PutsNoLollipopIntoAFilletTighterThanItself) {
  const Planned planned(Modeller(60, 200, 30)
                            .cut(rectangle(26, 14, 3), {-101, 101}, 0, Frame::around({0, -1, 0}, {1, 0, 0}, {0, 0, 20}))
                            .cut(rectangle(22, 202), {20, 31})
                            .part());
  const ProblemOf of(planned);
  const ViewId above = of.reach.viewFrom({0, 0, 1});
  const FaceId fillet = std::ranges::max(cylindersOf(planned.part, 6), {},
                                         [&](FaceId face) { return planned.part.faces[face].centroid.z; });
  const auto isWide = [](const Tool& tool) { return tool.diameter > 7; };
  ASSERT_TRUE(std::ranges::any_of(of.crib.ofType(ToolType::lollipopCutter), [&](const Tool& tool) {
    return isWide(tool) && of.reach.formedBy(above, fillet, tool) != 0;
  })) << "the shortlist alone would take one";
  EXPECT_FALSE(bestUndercut(of.problem, above, fillet, isWide).has_value());
}

TEST(Estimate, ChargesForNoCornerStockThatItsGridWouldHaveSeen) {
  // A slender cutter finishes an acute corner here, which wider ones have opened from other sides.
  const Planned planned(describe(*generatePart(9001, 73, PartKind::mixed).part.solid), {.quantity = 20});
  for (const MeasuredOperation& operation : planned.plan.operations)
    EXPECT_LT(operation.minutes.value, 15) << "its programs take 30 minutes in all";
}

TEST(Estimate, LapsABoreFromTheTopOfTheWallThatGoesOnAboveIt) {
  const Part part = Modeller(70, 70, 70)
                        .cut(circle(50), {-1, 71})
                        .cut(Outline::polygon({{-15, -36}, {36, -36}, {36, 36}, {-15, 36}}, {}), {8, 71})
                        .part();
  PlanRequest request{
      .quantity = 20, .route = Route::milling, .pins = {.machine = "mill3", .firstSide = Vec3{0, 0, 1}}};
  const Planned quick(part, request, noServices);
  request.proves = true;
  const Planned proved(part, request, noServices);
  ASSERT_NE(quick.find("helical_mill"), nullptr);
  EXPECT_NEAR(quick.find("helical_mill")->path / proved.find("helical_mill")->path, 1, 0.35);
}

TEST(Estimate, PricesSoftJawsOnTheLathe) {
  const Planned shaft(readStep(example("shaft")).at(0));
  ASSERT_EQ(shaft.plan.setups.back().workholding, Workholding::chuckWithSoftJaws);
  EXPECT_EQ(std::ranges::count(shaft.plan.cost, "soft jaws", &CostLine::item), 1);
}

TEST(Estimate, ChecksTravelAsThePartIsSetUp) {
  // It lies within 760 x 410 x 510, but a hole in its end stands it up.
  const Part part =
      Modeller(600, 60, 40)
          .drill({300, 0, 20},
                 {.featureClass = FeatureClass::blindHole, .diameter = 8, .depthShare = 0.03, .tipAngle = radians(118)},
                 {1, 0, 0})
          .part();
  EXPECT_NE(Planned(part, {.route = Route::milling},
                    "[machines.mill5]\navailable = false\n[machines.hybrid]\navailable = false")
                .plan.setups[0]
                .machine,
            "mill3");
}

void expectForetold(const Part& part, const std::string& material) {
  const Planned proved(part, {.material = material, .quantity = 20, .proves = true});
  const Planned quick(part, {.material = material, .quantity = 20});
  EXPECT_EQ(quick.plan.route, proved.plan.route);
  EXPECT_EQ(quick.plan.setups.size(), proved.plan.setups.size());
  EXPECT_EQ(quick.plan.verification.complete(), proved.plan.verification.complete());
  EXPECT_NEAR(quick.plan.minutes().value, proved.plan.minutes().value, 0.2 * proved.plan.minutes().value);
  for (const MeasuredOperation& operation : proved.plan.operations)
    // The estimate leaves out roughing for which its grid shows too little stock.
    if (!operation.isRestWork && !operation.isRoughing())
      EXPECT_EQ(std::ranges::count(quick.plan.operations, operation.key, &Operation::key), 1) << kindOf(operation);
}

TEST(Estimate, ForetellsTheProgramsOfTheExamples) {
  for (const char* name : {"housing", "shaft"})
    for (const char* material : {"al6061", "steel4140"}) {
      SCOPED_TRACE(std::string(name) + " in " + material);
      expectForetold(readStep(example(name)).at(0), material);
    }
}

TEST(Estimate, ForetellsTheProgramsOfGeneratedParts) {
  for (const PartKind kind : {PartKind::plate, PartKind::turned, PartKind::isolated})
    for (const size_t number : {0U, 1U}) {
      SCOPED_TRACE(number);
      expectForetold(describe(*generatePart(5, number, kind).part.solid), "al6061");
    }
}

TEST(Estimate, FindsNoStockLeftOnATubeThatStaysAsBought) {
  const Part tube = Modeller({{6.35, 0}, {12.7, 0}, {12.7, 479}, {11.7, 480}, {6.35, 480}}).part();
  for (const bool proves : {false, true}) {
    const Planned planned(tube, {.proves = proves});
    ASSERT_FALSE(planned.plan.blank.faces.empty());
    EXPECT_LT(planned.plan.verification.leftover, 0.001 * tube.volume);
  }
}

TEST(Estimate, CountsOnceTheStockThatTwoBoresShare) {
  const Frame across = Frame::around({1, 0, 0}, {0, 1, 0});
  const Part cube =
      Modeller(50, 50, 50).cut(circle(35), {-1, 51}).cut(circle(30, {0, 25}), {-26, 26}, 0, across).part();
  const Planned planned(cube, {.route = Route::milling}, noServices);
  double removed = planned.plan.verification.leftover;
  for (const MeasuredOperation& operation : planned.plan.operations) removed += operation.volume;
  EXPECT_NEAR(planned.plan.blank.volume() - removed, cube.volume, 0.01 * cube.volume);
}

TEST(Estimate, CountsOnNoDrillThatIsTooLongForTheTravel) {
  const Part block = Modeller(80, 80, 250).cut(circle(20), {40, 251}).part();
  const Planned planned(block, {.route = Route::milling, .pins = {.machine = "mill3", .firstSide = Vec3{0, 0, 1}}},
                        noServices);
  const Machine& mill = *planned.shop.machine("mill3");
  EXPECT_FALSE(planned.plan.verification.crashes);
  for (const MeasuredOperation& operation : planned.plan.operations)
    if (sameDirection(operation.direction, {0, 0, 1}))
      EXPECT_LT(250 + overallLength(operation.tool), mill.travel[2] + mill.noseGap) << operation.tool.name;
}

Part roundedRib() {
  const Frame across = Frame::around({1, 0, 0}, {0, 1, 0});
  return Modeller(90, 60, 8).add(rectangle(16, 12, 4), {-45, 45}, {across.axes, {0, 0, 7}}).part();
}

TEST(Estimate, KeepsABallOffTheFloorUnderAnOuterRound) {
  const Planned planned(roundedRib());
  double narrowest = infinity;
  for (const MeasuredOperation& operation : planned.plan.operations)
    if (operation.tool.type == ToolType::ballMill) narrowest = std::min(narrowest, operation.tool.diameter);
  // The round ends 1 mm above the floor.
  EXPECT_LE(narrowest, 6);
}

TEST(Invariants, StopAReleaseBuild) {
  EXPECT_THROW(ensure(false, "this is caught"), BrokenInvariant);
  EXPECT_NO_THROW(ensure(true, "this passes"));
}

class DepositEstimate : public testing::Test {
 protected:
  const Planned good{Modeller(100, 80, 10).add(circle(24), {10, 60}).part(),
                     {.material = "ss316", .route = Route::hybrid}};
  CostedPlan plan = good.plan;
  const ptrdiff_t deposit = static_cast<ptrdiff_t>(good.position("deposit"));
};

TEST_F(DepositEstimate, CatchesAMissingDeposit) {
  plan.operations.erase(plan.operations.begin() + deposit);
  EXPECT_EQ(estimateOf(good, plan).unmade.size(), 2U);
}

TEST_F(DepositEstimate, RefusesADepositOnNothing) {
  Strategy floating = *plan.operations.begin()[deposit].strategy;
  for (float& bottom : std::get<DepositPath>(floating.shape).bottoms.heights) bottom += 10;
  plan.operations.begin()[deposit].strategy = std::make_shared<Strategy>(floating);
  EXPECT_PRED2(has, estimateOf(good, plan).faults.at(0), "on nothing");
}

TEST_F(DepositEstimate, CatchesADepositThatSpoilsAFinishedFace) {
  EXPECT_TRUE(estimateOf(good, plan).complete());
  plan.operations.push_back(plan.operations.begin()[deposit]);
  plan.operations.back().setup = plan.setups.size() - 1;
  EXPECT_GE(estimateOf(good, plan).unmade.size(), 2U);
}

TEST(Estimate, CountsCornersThatAreTooSmallForItsGrid) {
  Modeller plate(400, 300, 30);
  for (int at = 0; at < 3; at++)
    plate.cut(rectangle(90, 200, 3), {12, 31}, 0, Frame::around({0, 0, 1}, {1, 0, 0}, {120.0 * (at - 1), 0, 0}));
  const auto restRoughersOf = [&](bool proves) {
    const Planned planned(plate.part(), {.quantity = 20, .route = Route::milling, .proves = proves}, noServices);
    std::vector<std::string> tools;
    for (const MeasuredOperation& operation : planned.plan.operations)
      if (operation.kind == OperationKind::roughRest) tools.push_back(operation.tool.name);
    return tools;
  };
  const std::vector<std::string> estimated = restRoughersOf(false);
  EXPECT_FALSE(estimated.empty());
  EXPECT_EQ(estimated, restRoughersOf(true));
}

TEST(Estimate, PutsNoCutterIntoASlotThatIsAHairNarrower) {
  const Planned planned(Modeller(255, 129, 30).cut(rectangle(60, 4.9, 0.2), {18, 31}).part(), {.quantity = 20},
                        noServices);
  const FaceId floor = std::ranges::min(planesFacing(planned.part, {0, 0, 1}), {},
                                        [&](FaceId face) { return planned.part.faces[face].area; });
  size_t inTheSlot = 0;
  for (const MeasuredOperation& operation : planned.plan.operations) {
    const auto isInside = [&](FaceId face) {
      return face == floor || contains(planned.part.faces[floor].neighbours, face);
    };
    if (std::ranges::none_of(operation.faces, isInside)) continue;
    inTheSlot++;
    EXPECT_LE(operation.tool.diameter, 4.9);
  }
  EXPECT_GT(inTheSlot, 1U);
}

TEST(Estimate, SparksAllOfAShallowCavityInTheSideOfALargePart) {
  const Frame side = Frame::around({1, 0, 0}, {0, 1, 0}, {0, 0, 50});
  const Planned planned(Modeller(800, 400, 100).cut(rectangle(40, 3, 1), {398, 401}, 0, side).part(), {.quantity = 20});
  ASSERT_NE(planned.find("sinker_edm"), nullptr);
  EXPECT_NEAR(planned.find("sinker_edm")->volume, (40 * 3 - 4 + pi) * 2, 1);
}

TEST(Estimate, ABoringCutterIsLongEnoughForItsHolderToPassAWall) {
  // The bore's axis is far enough from the wall for any holder, and its rim is not.
  const Part part = Modeller(90, 80, 70)
                        .cut(rectangle(100, 80), {8, 71}, 0, Frame::around({0, 0, 1}, {1, 0, 0}, {0, 10, 0}))
                        .cut(circle(50, {0, -3}), {2, 9})
                        .part();
  const Planned planned(part, {.quantity = 20, .route = Route::milling, .pins = {.machine = "mill3"}}, noServices);
  ASSERT_NE(planned.find("helical_mill"), nullptr);
  EXPECT_GE(planned.find("helical_mill")->tool.reach, 68);
}

}  // namespace
}  // namespace capp
