#include "planning/model/iso286.h"
#include "planning/model/requirements.h"
#include "recognition/brep/face_shift.h"
#include "tests/planning/rerun.h"
#include "tests/planning/soundness.h"

namespace capp {
namespace {

using Group = Tolerance::Group;

Part tolerancedPlate(double hole = 10) { return Modeller(60, 40, 15).cut(circle(hole), {-1, 16}).part(); }
Part withHole(const Tolerance& tolerance, double hole = 10) {
  const Part part = tolerancedPlate(hole);
  return demanding(part, tolerance, cylindersOf(part, hole));
}
Tolerance limits(const char* kind, double nominal, double lower, double upper) {
  return {.kind = kind, .nominal = nominal, .lower = lower, .upper = upper, .zone = upper - lower};
}
Tolerance fit(double nominal, const char* name) { return {.kind = "diameter", .nominal = nominal, .fit = name}; }
Part withTop(const Tolerance& tolerance) {
  return demanding(tolerancedPlate(), tolerance, planesFacing(tolerancedPlate(), {0, 0, 1}));
}
Part shaft() { return Modeller({{0, 0}, {15, 0}, {15, 20}, {10, 20}, {10, 50}, {0, 50}}).part(); }

double sizeLeft(const Planned& planned) {
  double size = 0;
  for (const MeasuredOperation& operation : planned.plan.operations) size = operation.holeSize.value_or(size);
  return size;
}

Requirements needsOf(const Part& part, const PlanRequest& request = {}) {
  return requirementsOf(part, measured(part), shopFromText("", ""), request);
}

/// The values are those of printed tables of limits, which list each fit and do not derive it.
TEST(Iso286, GivesThePublishedLimits) {
  const std::vector<std::tuple<double, const char*, double, double>> rows{
      {10, "H7", 0, 15},     {10, "P7", -24, -9},  {3, "P7", -16, -6},    {25, "g6", -20, -7},    {25, "f7", -41, -20},
      {25, "k6", 2, 15},     {25, "K7", -15, 6},   {25, "M7", -21, 0},    {25, "N7", -28, -7},    {8, "N9", -36, 0},
      {8, "P9", -51, -15},   {2, "N9", -29, -4},   {40, "s6", 43, 59},    {40, "S7", -59, -34},   {60, "r6", 41, 60},
      {60, "U7", -106, -76}, {12, "D9", 50, 93},   {45, "C11", 130, 290}, {20, "js6", -6.5, 6.5}, {20, "J7", -9, 12},
      {20, "j6", -4, 9},     {300, "M6", -41, -9}, {100, "h11", -220, 0}, {6, "m6", 4, 12},       {20, "k8", 0, 33}};
  for (const auto& [size, name, lower, upper] : rows) {
    const Interval found = fitDeviations(name, size).value_or(Interval());
    EXPECT_NEAR(1000 * found.low, lower, 1e-6) << size << name;
    EXPECT_NEAR(1000 * found.high, upper, 1e-6) << size << name;
  }
  EXPECT_DOUBLE_EQ(gradeWidth(5, 10), 0.006);
  for (const char* name : {"Q7", "H", "H25", "", "7", "t6"}) EXPECT_FALSE(fitDeviations(name, 10)) << name;
}

TEST(Limits, AHoleIsMadeInTheirMiddleAndTheModelIsWarnedOf) {
  const Planned over(withHole(limits("diameter", 10, 0.1, 0.3)), {.proves = true});
  EXPECT_NEAR(sizeLeft(over), 10.2, 1e-9);
  EXPECT_TRUE(over.plan.verification.complete());
  EXPECT_PRED2(has, over.warning("outside_limits"), "10 mm is drawn for 10.1 to 10.3 mm");
  const Planned pressed(withHole(fit(10, "P7")));
  EXPECT_NEAR(sizeLeft(pressed), 9.9835, 0.0006);
  EXPECT_EQ(pressed.find("ream")->tool.name, "10 P7 reamer");
  EXPECT_FALSE(Planned(withHole(fit(10, "H7"))).warns("outside_limits"));
  EXPECT_PRED2(has, Planned(withHole(fit(12, "H7"))).warning("outside_limits"), "cannot follow");
  EXPECT_TRUE(Planned(withHole(fit(10, "ZC7"))).warns("unknown_fit"));
}

TEST(Limits, AnyHoleEndsInsideThem) {
  Random random(15);
  for (int round = 0; round < 12; round++) {
    const double size = std::round(random.between(3, 30));
    const double lower = random.between(-0.15, 0.15), width = random.between(0.01, 0.12);
    const Part part = moved(tolerancedPlate(size), randomMotion(random));
    const Planned planned(demanding(part, limits("diameter", size, lower, lower + width), cylindersOf(part, size)));
    EXPECT_TRUE((Interval{lower, lower + width}.holds(sizeLeft(planned) - size)))
        << size << " " << lower << " " << width;
    EXPECT_TRUE(planned.plan.verification.complete());
  }
}

TEST(Limits, HoldForEveryLandOfABore) {
  const Part part = Modeller(60, 40, 30).cut(circle(10), {-1, 31}).cut(circle(12), {10, 20}).part();
  for (const FaceId land : cylindersOf(part, 10)) {
    const Planned planned(demanding(part, fit(10, "H7"), {land}));
    ASSERT_TRUE(planned.find("ream"));
    EXPECT_EQ(planned.find("ream")->faces.size(), 2U);
  }
}

TEST(Limits, MovesOnALatheAimAtTheMiddle) {
  const Planned planned(demanding(shaft(), limits("diameter", 20, -0.3, -0.1), cylindersOf(shaft(), 20)),
                        {.route = Route::turning, .proves = true});
  ASSERT_TRUE(planned.plan.verification.complete());
  std::string programs;
  for (const auto& setup : planned.plan.setups) programs += setup.program.value_or(NcProgram()).text;
  EXPECT_TRUE(std::regex_search(programs, std::regex(R"(X19\.8(0\d?)?\s)"))) << programs;
}

TEST(Limits, ADistanceMovesTheFaceThatIsNoDatum) {
  const FaceId top = planesFacing(tolerancedPlate(), {0, 0, 1})[0],
               bottom = planesFacing(tolerancedPlate(), {0, 0, -1})[0];
  const Part part = demanding(tolerancedPlate(), limits("distance", 15, -0.2, 0), {top, bottom});
  EXPECT_NEAR(needsOf(part).shift[top], -0.05, 1e-9);
  const Requirements needs = needsOf(demanding(part, {.group = Group::datum, .kind = "A"}, {bottom}));
  EXPECT_NEAR(needs.shift[top], -0.1, 1e-9);
  EXPECT_EQ(needs.shift[bottom], 0);
}

TEST(FaceShift, GivesThePartThatIsModelledAtTheOtherSize) {
  const auto blockOf = [](double hole, double height) {
    return Modeller({{hole / 2, 0}, {20, 0}, {20, height}, {7, height}, {hole / 2, height - 7 + hole / 2}}).part();
  };
  const Part part = blockOf(10, 15), wanted = blockOf(10.4, 15);
  PerFace<double> shifts(part.faces.size());
  const FaceId wall = cylindersOf(part, 10)[0];
  shifts[wall] = -0.2;
  const Part aimed = shifted(part, shifts);
  EXPECT_NEAR(aimed.extent(wall, {0, 0, 1}).high, wanted.extent(cylindersOf(wanted, 10.4), {0, 0, 1}).high, 1e-6);
  EXPECT_NEAR(aimed.extent(wall, {1, 0, 0}).size(), 10.4, 1e-6);
  EXPECT_NEAR(aimed.volume, wanted.volume, 3);
  for (const SkinPoint& point : fineMeshOf(aimed).skin) ASSERT_GT(length(flat(point.point)), 5.2 - 1e-3);
}

TEST(Zones, ZeroAtMaximumMaterialHasHalfTheSizesZone) {
  const Part sized = withHole(limits("diameter", 10, -0.1, 0.1));
  const FaceList wall = cylindersOf(sized, 10);
  const Planned planned(
      demanding(sized, {.group = Group::geometric, .kind = "position", .zone = 0, .modifier = "mmc"}, wall));
  EXPECT_NEAR(needsOf(planned.part).zone[wall[0]], 0.1, 1e-9);
  EXPECT_FALSE(planned.find("ream") || planned.warns("beyond_shop"));
}

TEST(Zones, TheFilesGeneralClassAndTextureCount) {
  Part pocket = Modeller(40, 30, 10).cut(Outline::obround(10, 2.5, {}), {6, 11}).part();
  pocket.tolerances.push_back({.group = Group::general, .kind = "iso_2768", .fit = "f"});
  EXPECT_TRUE(Planned(pocket).find("spring_pass"));
  EXPECT_FALSE(Planned(pocket, {.toleranceClass = 'm'}).find("spring_pass"));
  EXPECT_TRUE(Planned(withHole({.group = Group::texture, .kind = "ra", .upper = 0.8})).find("ream"));
  const Planned fine(withTop({.group = Group::texture, .kind = "rz", .upper = 4}), {}, noServices);
  FeedRate slowest(infinity), fastest;
  for (const MeasuredOperation& operation : fine.plan.operations)
    if (operation.kind == OperationKind::face) {
      slowest = std::min(slowest, operation.feed);
      fastest = std::max(fastest, operation.feed);
    }
  EXPECT_NEAR(slowest.value / fastest.value, std::sqrt(0.8 / 1.6), 1e-6);
}

TEST(Capability, PastTheMillAFaceIsGroundAndPastTheGrinderItIsWarnedOf) {
  const auto flatTo = [](double zone) {
    return withTop({.group = Group::geometric, .kind = "flatness", .zone = zone});
  };
  const Planned easy(flatTo(0.1)), ground(flatTo(0.005), {.proves = true}), beyond(flatTo(0.001));
  EXPECT_FALSE(easy.find("grind") || easy.warns("beyond_shop") || ground.warns("beyond_shop"));
  ASSERT_EQ(ground.position("grind"), ground.plan.operations.size() - 1);
  EXPECT_NEAR(ground.find("grind")->volume, 0.1 * (2400 - 25 * pi), 0.1);
  EXPECT_GT(ground.plan.perPart(1), easy.plan.perPart(1) + 15);
  expectProved(ground);
  expectSound(beyond);
  EXPECT_PRED2(has, beyond.warning("beyond_shop"), "0.001 mm, where it holds 0.002");
  EXPECT_PRED2(has, Planned(flatTo(0.005), {}, noServices).warning("beyond_shop"), "where it holds 0.02");
  EXPECT_FALSE(Planned(flatTo(0.005), {}, "[capability]\nmilling.tolerance_mm = 0.005").find("grind"));
}

TEST(Capability, AJournalIsGroundBetweenCentres) {
  const auto withFit = [](const char* name) { return demanding(shaft(), fit(20, name), cylindersOf(shaft(), 20)); };
  EXPECT_FALSE(Planned(withFit("h6")).find("grind"));
  const Planned planned(withFit("h5"), {.proves = true});
  ASSERT_TRUE(planned.find("grind"));
  EXPECT_EQ(planned.plan.setups.back().machine, "services.cylindrical_grinder");
  expectProved(planned);
}

}  // namespace
}  // namespace capp
