// What the loop keeps from one plan to the next, and what one setup may count on from another.
#include "planning/evaluate/promises.h"
#include "planning/evaluate/proof.h"
#include "planning/search/learning.h"
#include "planning/setups/plan_builder.h"
#include "recognition/training/generator.h"
#include "tests/planning/problem_of.h"

namespace capp {
namespace {

class PocketPlan : public testing::Test {
 protected:
  const Planned planned_{Modeller(60, 40, 15).cut(rectangle(30, 20), {9, 16}).part(),
                         {.route = Route::milling, .pins = {.firstSide = Vec3{0, 0, 1}}},
                         noServices};
  const ProblemOf of_{planned_};
  const FineMesh mesh_ = fineMeshOf(planned_.part);
  const FaceList underside_ = planesFacing(planned_.part, {0, 0, -1});
  Plan plan_ = decisionsOf(planned_.plan);

  /// The programs of the whole plan, past any findings.
  std::string programsBy(ProofCache& cache) const {
    Evaluation evaluation = prove(plan_, cache);
    while (!evaluation.isWhole) evaluation = prove(plan_, cache);
    std::string text;
    for (const MeasuredSetup& setup : evaluation.setups) text += setup.program.value_or(NcProgram()).text;
    return text;
  }
};

TEST_F(PocketPlan, IsProvedAgainOnlyFromItsChangedCorners) {
  ProofCache cache(of_.problem, mesh_), fresh(of_.problem, mesh_);
  const std::string before = programsBy(cache);
  const size_t run = cache.operationsRun(), corners = planned_.position("finish_corner");
  ASSERT_EQ(plan_.operations.at(corners).setup, 0U);
  plan_.operations[corners].precautions = {.overloads = 1, .count = 1};
  const std::string after = programsBy(cache);
  EXPECT_EQ(cache.operationsRun() - run, plan_.operations.size() - corners);
  EXPECT_NE(after, before);
  EXPECT_EQ(after, programsBy(fresh));
}

TEST_F(PocketPlan, LeavesRestWorkToALaterSetupThatCutsTheFaceAnyway) {
  Simulation simulation(planned_.part, mesh_, asLoaded(plan_.blank), of_.problem.material, {});
  const ProofState state{of_.problem, mesh_, simulation, {Workpiece(planned_.part, plan_.blank, 0)}, {}, {}};
  Operation rest = *planned_.find("finish_wall");
  rest.isRestWork = true;
  rest.near = rest.faces = underside_;
  const BrokenPromises broken;
  EXPECT_FALSE(Promises(of_.problem, plan_, broken).taskFor(rest, state).has_value());
  std::erase_if(plan_.operations, [](const Operation& operation) { return operation.setup > 0; });
  EXPECT_TRUE(Promises(of_.problem, plan_, broken).taskFor(rest, state).has_value());
}

TEST_F(PocketPlan, IsNotGrippedByAFaceOfASetupThatNothingHolds) {
  const LayoutConstraints constraints;
  const auto finished = [&] {
    return PlanBuilder(of_.problem, {planned_.shop.referenceMill(), {}, constraints, {}}, plan_).finishedFaces({});
  };
  EXPECT_TRUE(contains(finished(), underside_[0]));
  plan_.setups.at(1).lacksGrip = true;
  EXPECT_FALSE(contains(finished(), underside_[0]));
}

TEST_F(PocketPlan, LosesADirectionThatNothingHoldsUnlessItIsToBeKept) {
  const Vec3 side{1, 0, 0};
  plan_.setups.push_back({.machine = plan_.setups[0].machine, .direction = side});
  const std::array unheld{Finding{.kind = Finding::Kind::hasNoGrip, .setup = plan_.setups.size() - 1}};
  Constraints free, keeping;
  keeping.keptUnheld.push_back(side);
  learn(planned_.shop, plan_, unheld, free);
  learn(planned_.shop, plan_, unheld, keeping);
  EXPECT_TRUE(free.layout.bans(side));
  EXPECT_FALSE(keeping.layout.bans(side));
}

TEST_F(PocketPlan, KeepsOffStockThatAToolMeetsTwice) {
  const OperationKey key = planned_.find("finish_wall")->key;
  const std::array met{Finding{.kind = Finding::Kind::meetsStock, .operation = key, .points = {{1, 2, 12}}}};
  Constraints constraints;
  learn(planned_.shop, plan_, met, constraints);
  EXPECT_TRUE(constraints.precautions[key].keepOff.empty());
  learn(planned_.shop, plan_, met, constraints);
  EXPECT_EQ(constraints.precautions[key].keepOff.size(), 1U);
  EXPECT_TRUE(constraints.bannedOperations.empty());
}

TEST(RunnersUp, IncludeThePlanWhoseServicesWerePassedOver) {
  // Long cutters of 1 mm seem to make its narrow passage, and more cheaply than a wire.
  const Part part = describe(*generatePart(9001, 5, PartKind::mixed).part.solid);
  EXPECT_FALSE(Planned(part, {.quantity = 20}).find("wire_edm"));
  const Planned proved(part, {.quantity = 20, .proves = true});
  EXPECT_TRUE(proved.plan.verification.complete());
  EXPECT_TRUE(proved.find("wire_edm"));
}

}  // namespace
}  // namespace capp
