// What the quick plan may and may not claim.
#include "planning/estimate/estimator.h"
#include "recognition/base/invariant.h"
#include "recognition/brep/step_reader.h"
#include "tests/support.h"

namespace capp {
namespace {

Verification estimateOf(const Planned& planned, const Plan& plan) {
  const Access access(planned.part, planned.model, planned.shop);
  Estimator estimator(access, plan.blank, plan.route == Route::hybrid);
  for (const Operation& operation : plan.operations) estimator.run(operation, estimator.preview(operation));
  return estimator.verdict();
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
  Plan plan = good.plan;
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
  for (const Operation& operation : planned.plan.operations)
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

TEST(Estimate, ForetellsTheProgramsOfAHousing) {
  const Part part = readStep(example("housing")).at(0);
  const double proved = Planned(part, {.quantity = 20, .proves = true}).plan.minutes().value;
  EXPECT_NEAR(Planned(part, {.quantity = 20}).plan.minutes().value, proved, 0.2 * proved);
}

Part roundedRib() {
  const Frame across = Frame::around({1, 0, 0}, {0, 1, 0});
  return Modeller(90, 60, 8).add(rectangle(16, 12, 4), {-45, 45}, {across.axes, {0, 0, 7}}).part();
}

TEST(Estimate, KeepsABallOffTheFloorUnderAnOuterRound) {
  const Planned planned(roundedRib());
  double narrowest = infinity;
  for (const Operation& operation : planned.plan.operations)
    if (operation.tool.type == ToolType::ballMill) narrowest = std::min(narrowest, operation.tool.diameter);
  // The round ends 1 mm above the floor.
  EXPECT_LE(narrowest, 6);
}

TEST(Estimate, SaysWhenItsCornersWillCostTheProofMuchMore) {
  const auto pocketed = [](double radius, int count) {
    Modeller block(60, 40, 14);
    for (int at = 0; at < count; at++)
      block.cut(rectangle(10, 10, radius), {2, 15}, 0, {Frame().axes, {-21.0 + 14 * at, 0, 0}});
    return Planned(block.part()).warns("many_corners");
  };
  EXPECT_TRUE(pocketed(0, 4));
  EXPECT_FALSE(pocketed(3, 4));
}

TEST(Invariants, StopAReleaseBuild) {
  EXPECT_THROW(ensure(false, "this is caught"), BrokenInvariant);
  EXPECT_NO_THROW(ensure(true, "this passes"));
}

class DepositEstimate : public testing::Test {
 protected:
  const Planned good{Modeller(100, 80, 10).add(circle(24), {10, 60}).part(),
                     {.material = "ss316", .route = Route::hybrid}};
  Plan plan = good.plan;
  const ptrdiff_t deposit = static_cast<ptrdiff_t>(good.position("deposit"));
};

TEST_F(DepositEstimate, CatchesAMissingDeposit) {
  plan.operations.erase(plan.operations.begin() + deposit);
  EXPECT_EQ(estimateOf(good, plan).unmade.size(), 2U);
}

TEST_F(DepositEstimate, RefusesADepositOnNothing) {
  Removal floating = *plan.operations.begin()[deposit].removal;
  for (float& bottom : std::get<DepositPath>(floating.shape).bottoms.heights) bottom += 10;
  plan.operations.begin()[deposit].removal = std::make_shared<Removal>(floating);
  EXPECT_PRED2(has, estimateOf(good, plan).faults.at(0), "on nothing");
}

TEST_F(DepositEstimate, CatchesADepositThatSpoilsAFinishedFace) {
  EXPECT_TRUE(estimateOf(good, plan).complete());
  plan.operations.push_back(plan.operations.begin()[deposit]);
  EXPECT_GE(estimateOf(good, plan).unmade.size(), 2U);
}

}  // namespace
}  // namespace capp
