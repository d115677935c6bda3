#include "recognition/training/generator.h"
#include "tests/planning/soundness.h"

namespace capp {
namespace {

constexpr const char* noFourth = "[machines.mill4]\navailable = false\n";
constexpr const char* noFifth = "[machines.mill5]\navailable = false\n[machines.hybrid]\navailable = false\n";

Part drilledOnEverySide() {
  Modeller block(60, 50, 40);
  for (const Vec3& out : {Vec3{1, 0, 0}, Vec3{-1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, -1, 0}, Vec3{0, 0, 1}, Vec3{0, 0, -1}})
    block.drill({30 * out.x, 25 * out.y, 20 + 20 * out.z},
                {.featureClass = FeatureClass::blindHole, .diameter = 6, .depthShare = 0.25, .tipAngle = radians(118)},
                out);
  return block.part();
}

TEST(Milling, ManyDirectionsGoToRotaryAxes) {
  const Part part = drilledOnEverySide();
  const Planned four(part, {.quantity = 20}), five(part, {.quantity = 20}, noFourth),
      three(part, {.quantity = 20}, std::string(noFourth) + noFifth);
  EXPECT_EQ(four.plan.setups.size(), 2U);
  EXPECT_EQ(four.plan.setups[0].machine, "mill4");
  EXPECT_TRUE(three.warns("many_setups") && !four.warns("many_setups"));
  EXPECT_EQ(five.plan.setups.size(), 2U);
  EXPECT_EQ(five.plan.setups[0].machine, "mill5");
  EXPECT_EQ(three.plan.setups.size(), 6U);
  expectSound(five);
  expectSound(three);
}

TEST(Milling, AProvedPlanWithManySetupsIsWeighedAgainstRotaryAxes) {
  const PlanRequest request{.quantity = 20, .proves = true};
  const Planned dear(drilledOnEverySide(), request, std::string("[machines.mill4]\nrate_per_hour = 900\n") + noFifth);
  EXPECT_EQ(dear.plan.verification.method, Verification::Method::moves);
  EXPECT_PRED2(has, dear.warning("many_setups"),
               "clamped 6 times on a 3-axis mill. A mill with rotary axes would cost far more");

  const Planned usual(dear.part, request);
  const CostedPlan& chosen = usual.plan;
  ASSERT_EQ(chosen.setups.size(), 2U);
  EXPECT_EQ(chosen.setups[0].machine, "mill4");
  EXPECT_TRUE(chosen.setups[0].program && chosen.verification.complete());
}

TEST(Milling, ABlockIsBegunFromASideThatLeavesAGrip) {
  const Part part = describe(*generatePart(3, 0, PartKind::turned).part.solid);
  const Planned few(part, {.quantity = 30}), many(part, {.quantity = 300});
  EXPECT_EQ(few.plan.route, Route::milling);
  EXPECT_FALSE(few.warns("no_grip"));
  EXPECT_LT(few.plan.perPart(30), 1.1 * many.plan.perPart(30));
}

TEST(Milling, AFourthAxisMillDoesNotStandUpWhatItHasNoTravelFor) {
  const Vec3 askew = unit(Vec3{1, 0.2, 0.2});
  const auto standsItUp = [&](double length) {
    const Part bar = Modeller(length, 50, 50)
                         .drill({length / 2, 0, 25},
                                {.featureClass = FeatureClass::blindHole, .diameter = 8, .depthShare = 0.1}, askew)
                         .part();
    const Planned planned(bar, {.quantity = 20, .route = Route::milling, .pins = {.machine = "mill4"}}, noServices);
    return std::ranges::any_of(planned.plan.operations,
                               [&](const Operation& operation) { return sameDirection(operation.direction, askew); });
  };
  EXPECT_TRUE(standsItUp(100));
  EXPECT_FALSE(standsItUp(420));
}

}  // namespace
}  // namespace capp
