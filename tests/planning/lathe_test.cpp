#include "planning/geometry/upper_envelope.h"
#include "planning/shop/lathe_shape.h"
#include "planning/stock/half_section.h"
#include "planning/stock/swept_slices.h"
#include "recognition/brep/step_reader.h"
#include "tests/planning/rerun.h"

namespace capp {
namespace {

using Kind = Fault::Kind;

Planned turned(Part part, const std::string& shop = "") {
  return Planned(std::move(part), {.quantity = 20, .route = Route::turning, .proves = true}, shop);
}

Part grooved(double width, double depth) {
  return Modeller({{0, 0},
                   {25, 0},
                   {25, 20},
                   {25 - depth, 20},
                   {25 - depth, 20 + width},
                   {25, 20 + width},
                   {25, 40},
                   {0, 40}})
      .part();
}

TEST(UpperEnvelopes, ADiscRestsOnAStepAsGeometrySays) {
  const Region step = Region::rectangle({0, 10}, {0, 2}) + Region::rectangle({0, 4}, {0, 5});
  const UpperEnvelope rest = UpperEnvelope::restingOn(step, hullOf(Region::disc({}, 1).loops()[0]));
  EXPECT_NEAR(rest.heightAt(2), 6, 1e-3);
  EXPECT_NEAR(rest.heightAt(4.6), 5.8, 0.01);
  EXPECT_NEAR(rest.heightAt(7), 3, 1e-3);
  EXPECT_EQ(rest.heightAt(11.1), UpperEnvelope::ground);
}

TEST(UpperEnvelopes, TheUpperOfTwoIsTheHigherEverywhere) {
  Random random(3);
  const auto jagged = [&] {
    Region region;
    for (int at = 0; at < 12; at++)
      region = region + Region::disc({random.between(0.0, 30.0), random.between(0.0, 5.0)}, random.between(0.5, 3.0));
    return UpperEnvelope::of(region);
  };
  const UpperEnvelope a = jagged(), b = jagged(), upper = a.upper(b), lower = a.lower(b);
  for (int at = 0; at < 500; at++) {
    const double x = random.between(-4.0, 34.0);
    EXPECT_NEAR(upper.heightAt(x), std::max(a.heightAt(x), b.heightAt(x)), 1e-5);
    EXPECT_NEAR(lower.heightAt(x), std::min(a.heightAt(x), b.heightAt(x)), 1e-5);
  }
}

TEST(HalfSections, HoldWhatASquareBarWithABoreSweeps) {
  const Part bar = Modeller(20, 20, 30).cut(circle(8), {-1, 31}).part();
  const Region section = sweptSectionOf(bar, Axis()).region;
  EXPECT_NEAR(section.area(), (10 * std::numbers::sqrt2 - 4) * 30, 0.3);
}

TEST(HalfSections, InSlicesHoldWhatEachFacetSweepsAndLittleMore) {
  const Part bar = Modeller(20, 20, 30).cut(rectangle(8, 8), {-1, 31}).part();
  std::vector<Facet> sides;
  for (const Triangle& triangle : bar.triangles)
    if (std::abs(triangle.areaVector().z) < 1e-9) sides.push_back(triangle.corners);
  const Region swept = sweptInSlices(sides, 0.01);
  EXPECT_NEAR(swept.area(), (10 + 4) * (std::numbers::sqrt2 - 1) * 30, 0.3);
  EXPECT_EQ(swept.pieces().size(), 2U);
}

TEST(HalfSections, HoldTheCrestsOfAFineThreadAllRound) {
  const Part stud = threadedStud();
  const std::vector<Interval> crests = sweptSectionOf(stud, fineMeshOf(stud), Axis()).region.crossingsAt(4.9);
  ASSERT_EQ(crests.size(), 1U);
  EXPECT_NEAR(crests[0].size(), 16, 0.02);
}

TEST(Lathe, AShaftIsMadeByItsProgramsInEveryDialect) {
  const Part shaft = readStep(example("shaft")).at(0);
  std::vector<double> minutes;
  for (const std::string post : {"linuxcnc", "fanuc", "haas"}) {
    const Planned planned = turned(shaft, "[machines.lathe]\npost = \"" + post + "\"");
    expectProved(planned);
    EXPECT_PRED2(has, planned.plan.setups[0].program->text, "G96");
    minutes.push_back(planned.plan.minutes().value);
  }
  EXPECT_NEAR(minutes[1], minutes[0], 0.02 * minutes[0]);
  EXPECT_NEAR(minutes[2], minutes[0], 0.02 * minutes[0]);
}

TEST(Lathe, AGrooveNeedsABladeThatIsNarrowAndLongEnough) {
  const Planned made = turned(grooved(2, 6));
  expectProved(made);
  EXPECT_EQ(made.find("groove")->tool.diameter, 2);
  const Planned slit(grooved(0.2, 20), {.route = Route::turning});
  EXPECT_FALSE(slit.plan.verification.complete());
  EXPECT_EQ(slit.find("groove"), nullptr);
}

TEST(Lathe, ABarEntersOnlyWhatWasDrilledAndFacesABlindFloor) {
  const Planned cup = turned(Modeller({{0, 0}, {30, 0}, {30, 40}, {21.3, 40}, {21.3, 10}, {0, 10}}).part());
  expectProved(cup);
  EXPECT_LT(cup.position("drill"), cup.position("rough_bore"));
  const Rerun undrilled(cup, replacing(R"(G1 Z-\d+\.\d* F0\.\d+\nG0 Z\d\.\d*\nM9\nG53)", "M9\nG53"));
  EXPECT_TRUE(undrilled.finds(Kind::bodyInStock) || undrilled.finds(Kind::rapidInStock));
}

TEST(Lathe, RingsAreCutInABoreAndInAFace) {
  const Planned ring = turned(Modeller({{15, 0},
                                        {40, 0},
                                        {40, 30},
                                        {32, 30},
                                        {32, 26},
                                        {27, 26},
                                        {27, 30},
                                        {15, 30},
                                        {15, 20},
                                        {18, 20},
                                        {18, 16},
                                        {15, 16}})
                                  .part());
  expectProved(ring);
  EXPECT_TRUE(ring.find("inner_groove") && ring.find("face_groove"));
  EXPECT_EQ(std::ranges::count(ring.plan.operations, Process::milling, &MeasuredOperation::process), 0);
}

TEST(Lathe, TheTailstockFollowsACentreDrillAndLeavesBeforeTheAxisIsNeeded) {
  const Planned spindle =
      turned(Modeller({{0, 0}, {10, 0}, {10, 10}, {7, 10}, {7, 130}, {3.3, 130}, {3.3, 118}, {0, 118}}).part());
  expectProved(spindle);
  const auto& operations = spindle.plan.operations;
  const auto first = std::ranges::find_if(operations, &MeasuredOperation::tailstock);
  ASSERT_NE(first, operations.end());
  EXPECT_PRED2(has, std::prev(first)->tool.name, "center drill");
  for (const MeasuredOperation& operation : operations)
    EXPECT_FALSE(operation.tailstock && operation.kind != OperationKind::roughTurn &&
                 operation.kind != OperationKind::finishTurn);
  EXPECT_TRUE(Rerun(spindle, replacing("M65 P0\n", "")).finds(Kind::fixtureHit));
}

TEST(Lathe, APinLeavesTheBarFinishedAndNothingIsBoughtForASecondEnd) {
  const Planned pin = turned(Modeller({{0, 0}, {5.5, 0}, {6, 0.5}, {6, 5}, {4, 5}, {4, 20}, {0, 20}}).part());
  expectProved(pin);
  EXPECT_EQ(pin.plan.setups.size(), 1U);
  EXPECT_EQ(pin.plan.blank.size(), (std::vector<double>{14, 24}));
}

TEST(Lathe, AConeWithNothingToHoldIsFinishedOnTheBar) {
  const Planned spinner = turned(Modeller({{0, 0}, {6, 0}, {10, 8}, {3, 24}, {0, 24}}).part());
  expectProved(spinner);
  EXPECT_EQ(spinner.plan.setups.size(), 1U);
}

TEST(Lathe, ARougherDoesNotDropBehindAShoulderOntoItsHolder) {
  const Planned spool =
      turned(Modeller({{0, 0}, {35, 0}, {35, 20}, {18, 20}, {18, 90}, {30, 90}, {30, 100}, {0, 100}}).part());
  expectProved(spool);
  EXPECT_NE(spool.find("rough_turn"), nullptr);
}

TEST(Lathe, HolesBeyondTheTravelInYAreBroughtRound) {
  Modeller flange({{30, 0}, {90, 0}, {90, 20}, {30, 20}});
  for (int hole = 0; hole < 4; hole++) flange.cut(circle(9, polar(75, hole * pi / 2)), {-1, 21});
  const Planned planned = turned(flange.part());
  expectProved(planned);
  for (const auto& setup : planned.plan.setups) EXPECT_EQ(setup.machine, "lathe");
}

TEST(Lathe, TheQuickTimeIsThatOfTheProgramsInAnyPose) {
  Random random(5);
  const Part part = grooved(4, 5);
  const double proved = turned(part).plan.minutes().value;
  for (int pose = 0; pose < 3; pose++)
    EXPECT_NEAR(Planned(moved(part, randomMotion(random)), {.quantity = 20}).plan.minutes().value, proved,
                0.05 * proved);
}

TEST(Lathe, SpoiledProgramsAreRefuted) {
  const Planned planned = turned(grooved(2, 6));
  EXPECT_TRUE(Rerun(planned, replacing("G1 ", "G0 ")).finds(Kind::rapidInStock));
  EXPECT_TRUE(Rerun(planned, replacing(R"(X38\.\d*)", "X37.85")).finds(Kind::gouge));
  EXPECT_PRED2(has, refusal([&] { Rerun(planned, replacing(" M3\n", "\n")); }), "no feed");
}

TEST(Lathe, AThreadIsCutInItsOwnPhaseAndHand) {
  for (const bool isLeftHand : {false, true}) {
    const Planned bolt = turned(threadedStud(isLeftHand));
    expectProved(bolt);
    const MeasuredOperation* thread = bolt.find("thread");
    ASSERT_NE(thread, nullptr);
    const double groove = pi * (64 * 6 + 25 * 10) - bolt.part.volume;
    EXPECT_NEAR(thread->volume, 0.8 * groove, 0.25 * groove) << "less its run-in and run-out";
    EXPECT_EQ(std::ranges::count(bolt.plan.operations, Process::milling, &MeasuredOperation::process), 0);
    EXPECT_EQ(has(bolt.plan.setups[0].program->text, "M4"), isLeftHand);
  }
}

TEST(Lathe, ASquareOrAcmeThreadIsCutWithABladeBetweenCenters) {
  for (const auto [flankRun, isLeftHand] : {std::pair(0.0, false), {0.57, true}}) {
    const Planned screw = turned(leadScrew(flankRun, isLeftHand));
    expectProved(screw);
    const MeasuredOperation* thread = screw.find("thread");
    ASSERT_NE(thread, nullptr);
    EXPECT_TRUE(thread->tool.isBlade());
    EXPECT_TRUE(thread->tailstock);
    const double grooves = pi * (144 * 40 + 56.25 * 44 + 100 * 36) - screw.part.volume;
    EXPECT_NEAR(thread->volume, grooves, 0.1 * grooves) << "out of phase, it would take the crests too";
    EXPECT_EQ(std::ranges::count(screw.plan.operations, Process::milling, &MeasuredOperation::process), 0);
    EXPECT_EQ(has(screw.plan.setups[0].program->text, "M4"), isLeftHand);
  }
}

TEST(Lathe, ARoughingInsertDoesNotDropBehindACollar) {
  const Planned post = turned(
      Modeller({{0, 0}, {19, 0}, {19, 20}, {8, 20}, {8, 36}, {6, 36}, {6, 48}, {8, 48}, {8, 60}, {0, 60}}).part());
  size_t descents = 0;
  for (const Stroke& stroke : expectProved(post).strokes) {
    const Vec3 run = stroke.to - stroke.from;
    if (!stroke.cuts() || stroke.operation != OperationNumber(post.position("rough_turn") + 1) || run.y >= -0.02 ||
        run.x == 0)
      continue;
    descents++;
    EXPECT_LT(run.y / run.x, std::tan(radians(6))) << "no steeper than its back edge";
  }
  EXPECT_GT(descents, 0U);
}

}  // namespace
}  // namespace capp
