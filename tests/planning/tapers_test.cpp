// Taper holes: a drill opens them, and one ball that fits finishes them.
#include "tests/planning/rerun.h"

namespace capp {
namespace {

Part taperedThrough(double diameter) {
  return Modeller(150, 100, 7)
      .drill({10, 5, 7}, {.featureClass = FeatureClass::taperHole, .diameter = diameter, .headShare = 0.68})
      .part();
}

TEST(Tapers, AreDrilledAndThenFinishedByABallThatFitsTheirSmallEnd) {
  // From below first, so that the taper is cut while the part lies on a plate.
  const Planned planned(taperedThrough(5), {.quantity = 20, .proves = true, .pins = {.firstSide = Vec3{0, 0, -1}}},
                        noServices);
  expectProved(planned);
  const MeasuredOperation *drill = planned.find("drill"), *ball = planned.find("finish_surface");
  ASSERT_TRUE(drill && ball);
  EXPECT_LT(planned.position("drill"), planned.position("finish_surface"));
  EXPECT_NEAR(drill->tool.diameter, 3.1, 0.1);
  EXPECT_NEAR(drill->volume, pi * squared(3.1 / 2) * 7, 5);
  EXPECT_EQ(ball->tool.diameter, 3);
  EXPECT_EQ(std::ranges::count(planned.plan.operations, OperationKind::finishSurface, &Operation::kind), 1);
}

TEST(Tapers, AreLeftToARougherWhereOneHasRoom) {
  const Planned planned(
      Modeller(150, 100, 25).drill({10, 5, 25}, {.featureClass = FeatureClass::taperHole, .diameter = 50}).part(),
      {.quantity = 20}, noServices);
  EXPECT_TRUE(planned.plan.verification.complete());
  EXPECT_FALSE(planned.find("drill"));
}

}  // namespace
}  // namespace capp
