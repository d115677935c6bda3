// The simulation must be able to fail: each test spoils a good plan in one way.
#include "planning/simulation/toolpath.h"
#include "recognition/brep/step_reader.h"
#include "tests/support.h"

namespace capp {
namespace {

class Simulation : public testing::Test {
 protected:
  Operation& operation(std::string_view kind) { return plan.operations.at(good.position(kind)); }
  void drop(std::string_view start) {
    std::erase_if(plan.operations, [&](const Operation& operation) { return operation.kind.starts_with(start); });
  }
  Verification verdict() const { return good.resimulated(plan); }

  const Planned good{Modeller(80, 60, 25).cut(rectangle(40, 30, 5), {7, 26}).cut(circle(8, {30, 20}), {-1, 26}).part()};
  Plan plan = good.plan;
};

TEST_F(Simulation, PassesTheGoodPlan) {
  EXPECT_TRUE(verdict().complete() && verdict().faults.empty());
  EXPECT_LT(verdict().leftover + verdict().gouge, 5);
  EXPECT_NEAR(operation("drill").volume + operation("spot_drill").volume, pi * 16 * 28, 0.1 * pi * 16 * 28);
}

TEST_F(Simulation, CatchesADroppedDrill) {
  drop("drill");
  EXPECT_EQ(verdict().unmade.size(), 1U);
  EXPECT_NEAR(verdict().leftover, pi * 16 * 25, 150);
}

TEST_F(Simulation, CatchesADroppedFinish) {
  drop("finish_wall");
  EXPECT_EQ(verdict().unmade.size(), 8U);
}

TEST_F(Simulation, CatchesDroppedRoughing) {
  drop("rough");
  EXPECT_PRED2(has, verdict().faults.at(0), "more material");
}

TEST_F(Simulation, CatchesAnEnlargedCutter) {
  operation("finish_wall").tool.diameter *= 2;
  EXPECT_GT(verdict().gouge, 1000);
  EXPECT_FALSE(verdict().complete());
}

TEST_F(Simulation, CatchesAnEnlargedDrill) {
  operation("drill").tool.diameter = 9;
  EXPECT_NEAR(verdict().gouge, pi / 4 * (81 - 64) * 25, 70);
  EXPECT_EQ(verdict().unmade.size(), 1U);
}

TEST_F(Simulation, CatchesAShortTool) {
  for (Operation& own : plan.operations)
    if (own.tool.type == ToolType::endMill) own.tool.reach = 10;
  EXPECT_GE(verdict().unmade.size(), 9U);
  EXPECT_GT(verdict().leftover, 5000);
}

TEST_F(Simulation, CatchesAFlippedSetup) {
  for (Operation& own : plan.operations)
    if (own.setup == 0) own.direction = -own.direction;
  EXPECT_FALSE(verdict().complete());
  EXPECT_GT(verdict().leftover, 1000);
}

class DepositSimulation : public testing::Test {
 protected:
  const Planned good{Modeller(100, 80, 10).add(circle(24), {10, 60}).part(),
                     {.material = "ss316", .route = Route::hybrid}};
  Plan plan = good.plan;
  const ptrdiff_t deposit = static_cast<ptrdiff_t>(good.position("deposit"));
};

TEST_F(DepositSimulation, CatchesAMissingDeposit) {
  plan.operations.erase(plan.operations.begin() + deposit);
  EXPECT_EQ(good.resimulated(plan).unmade.size(), 2U);
}

TEST_F(DepositSimulation, RefusesADepositOnNothing) {
  Toolpath floating = *plan.operations.begin()[deposit].toolpath;
  for (float& bottom : std::get<DepositPath>(floating.moves).bottoms.heights) bottom += 10;
  plan.operations.begin()[deposit].toolpath = std::make_shared<Toolpath>(floating);
  EXPECT_PRED2(has, good.resimulated(plan).faults.at(0), "on nothing");
}

TEST_F(DepositSimulation, CatchesADepositThatSpoilsAFinishedFace) {
  EXPECT_TRUE(good.resimulated(plan).complete());
  plan.operations.push_back(plan.operations.begin()[deposit]);
  EXPECT_GE(good.resimulated(plan).unmade.size(), 2U);
}

}  // namespace
}  // namespace capp
