// Each test names some faces as a network might, wrongly, and follows what becomes of them.
#include "dimensioning/bent_sheet.h"
#include "tests/dimensioning/mended.h"

namespace capp {
namespace {

using enum FeatureClass;
const Frame alongY = Frame::around({0, -1, 0}, {1, 0, 0});  // its y is z

FaceList within(const Part& part, Interval xs, Interval ys, Interval zs) {
  return facesWhere(part, [&](const Face& face) {
    return xs.holds(face.centroid.x) && ys.holds(face.centroid.y) && zs.holds(face.centroid.z);
  });
}

FaceList without(FaceList faces, const FaceList& others) {
  std::erase_if(faces, [&](FaceId face) { return contains(others, face); });
  return faces;
}

TEST(Regrouping, TwoChannelsWithARibBetweenAreTwo) {
  Modeller plate(100, 40, 10);
  plate.cut(rectangle(20, 50).moved({-30, 0}), {4, 11}).cut(rectangle(36, 50).moved({10, 0}), {4, 11});
  const Part part = plate.part();
  const FaceList ribWalls = within(part, {-21, -7}, {-1, 1}, {6, 8});
  const FaceList inside = within(part, {-45, 45}, {-1, 1}, {3.9, 9});
  const auto features =
      mended(part, {{rectangularThroughSlot, without(inside, ribWalls)}, {boss, {ribWalls[0]}}, {boss, {ribWalls[1]}}});
  ASSERT_EQ(features.size(), 2U);
  EXPECT_NEAR(features[0].size("width") * features[1].size("width"), 20 * 36, 1e-6);
  for (const Feature& slot : features) EXPECT_TRUE(slot.featureClass == rectangularThroughSlot && slot.whole);
}

TEST(Regrouping, APocketKeepsAWallThatRunsOnIntoADeeperOne) {
  const Part part =
      Modeller(100, 60, 20).cut(rectangle(80, 40), {10, 21}).cut(rectangle(20, 10).moved({0, -15}), {5, 21}).part();
  const FaceList all = within(part, {-41, 41}, {-21, 21}, {4.9, 19});
  const FaceList shared = within(part, {-1, 1}, {-20.1, -19.9}, {5, 19});
  const FaceList deep = within(part, {-11, 11}, {-19, -9}, {4.9, 9});
  FaceList deepAndShared = deep;
  append(deepAndShared, shared);
  const auto features = mended(part, {{closedPocket, without(all, deepAndShared)}, {closedPocket, deepAndShared}});
  ASSERT_EQ(features.size(), 2U);
  const Feature& main = *std::ranges::max_element(features, {}, &Feature::volume);
  EXPECT_EQ(main.featureClass, rectangularPocket);
  EXPECT_TRUE(contains(main.faces, shared.at(0)));
  EXPECT_NEAR(main.size("length"), 80, 1e-6);
  EXPECT_NEAR(main.size("width"), 40, 1e-6);
  EXPECT_NEAR(main.size("depth"), 10, 1e-6);
}

TEST(Regrouping, AFloorRoundARaisedCornerIsOneOpenPocket) {
  const Part part = Modeller(100, 60, 5).add(rectangle(40, 20, 0).moved({30, 20}), {4, 13}).part();
  const FaceList floor = within(part, {-50, 0}, {-30, 30}, {4.9, 5.1}), end = within(part, {9, 11}, {19, 21}, {8, 10});
  FaceList step = within(part, {29, 31}, {9, 11}, {8, 10});
  append(step, floor);
  const auto features = mended(part, {{rectangularThroughStep, step}, {boss, end}});
  ASSERT_EQ(features.size(), 1U);
  EXPECT_EQ(features[0].featureClass, openPocket);
  EXPECT_NEAR(features[0].size("area"), 6000 - 800, 1e-6);
  EXPECT_NEAR(features[0].size("depth"), 8, 1e-6);
}

TEST(Regrouping, TheFeetThatABossStandsOnAreStock) {
  const Part part = Modeller(100, 60, 5).add(circle(30), {4, 25}).cut(rectangle(10, 70), {-1, 12}).part();
  FaceList post = cylindersOf(part, 30);
  append(post, within(part, {-1, 1}, {-1, 1}, {24.9, 25.1}));
  const FaceList feet = within(part, {-50, 50}, {-1, 1}, {4.99, 5.01});
  const auto features = mended(part, {{rectangularThroughStep, feet}, {cylindricalExtrusion, post}});
  ASSERT_EQ(features.size(), 1U);
  EXPECT_EQ(features[0].featureClass, cylindricalExtrusion);
}

TEST(Outlines, ANotchWithRoundedLipsIsNoBoss) {
  Outline notch =
      Outline::polygon({{-8, 14}, {8, 14}, {8, 20}, {30, 20}, {30, 22}, {-30, 22}, {-30, 20}, {-8, 20}}, {});
  for (const size_t corner : {7U, 2U, 1U, 0U}) ASSERT_TRUE(notch.breakCorner(corner, 2, false, {}));
  const Part part = Modeller(80, 10, 20).cut(notch, {-6, 6}, 0, alongY).part();
  const auto features = mended(part, {{boss, within(part, {-11, 11}, {-1, 1}, {13.9, 19.99})}});
  ASSERT_EQ(features.size(), 3U);
  EXPECT_EQ(features[0].featureClass, rectangularThroughSlot);
  EXPECT_NEAR(features[0].size("width"), 16, 1e-6);
  EXPECT_EQ(std::ranges::count(features, FeatureClass::round, &Feature::featureClass), 2);
}

TEST(Outlines, ALargeSlopeIsNoChamfer) {
  const Outline wedge = Outline::polygon({{-51, 9}, {51, 19}, {51, 21}, {-51, 21}}, {});
  const Part part = Modeller(100, 60, 20).cut(wedge, {-31, 31}, 0, alongY).part();
  EXPECT_EQ(mended(part, {{chamfer, within(part, {-1, 1}, {-1, 1}, {13, 15})}}).at(0).featureClass, contour);
}

TEST(Outlines, ABossWithASlopingSideIsOne) {
  const Outline tower = Outline::polygon({{-20, 4}, {20, 4}, {20, 35}, {-10, 35}, {-20, 5}}, {});
  const Part part = Modeller(100, 60, 5).add(tower, {-15, 15}, alongY).part();
  const FaceList all = within(part, {-21, 21}, {-16, 16}, {6, 36}), slope = within(part, {-16, -14}, {-1, 1}, {6, 36});
  const auto features = mended(part, {{boss, slope}, {boss, without(all, slope)}});
  ASSERT_EQ(features.size(), 1U);
  EXPECT_NEAR(features[0].size("area"), 40 * 30, 1e-6);
  EXPECT_NEAR(features[0].size("perimeter"), 140, 1e-6);
  EXPECT_NEAR(features[0].size("depth"), 30, 1e-6);
}

TEST(Steps, AWallThatHasLostItsFloorIsAsWideAsTheBlockBeforeIt) {
  const Part part = Modeller(100, 60, 20).cut(rectangle(40, 70).moved({45, 0}), {12, 21}).part();
  const auto features = mended(part, {{rectangularThroughStep, within(part, {24, 26}, {-1, 1}, {15, 17})}});
  for (const auto& [name, value] : features.at(0).dimensions) EXPECT_GT(value, 1) << name;
}

TEST(Bodies, ABoxTubeIsNoBentSheet) {
  Modeller tube(40, 30, 120);
  tube.cut(rectangle(36, 26, 2), {-1, 121});
  for (int quarter = 0; quarter < 4; quarter++) {
    const Vec2 corner = quarter % 2 == 0 ? Vec2{20, 15} : Vec2{15, 20};
    const Outline heel{{{corner.x + 1, corner.y - 4}},
                       {{corner.x + 1, corner.y + 1}},
                       {{corner.x - 4, corner.y + 1}},
                       {{corner.x - 4, corner.y}, {}, -pi / 2},
                       {{corner.x, corner.y - 4}}};
    tube.cut(heel.moved({}, quarter * pi / 2), {-1, 121});
  }
  const Part part = tube.part();
  ASSERT_TRUE(bentSheetOf(part, 3)) << "its walls are even";
  EXPECT_NEAR(only(measured(part), rectangularPassage).size("depth"), 120, 1e-6);
}

TEST(Bodies, AGussetIsOneBossInAnyPose) {
  const Outline gusset = Outline::polygon({{-41, 7}, {10, 7}, {10, 13}, {-40, 38}, {-41, 38}}, {});
  const Part bracket =
      Modeller(100, 60, 40).cut(rectangle(100, 70).moved({10, 0}), {8, 41}).add(gusset, {-3, 3}, alongY).part();
  Random random(5);
  for (const Part& part : {bracket, moved(bracket, randomMotion(random))}) {
    const FeatureModel model = measured(part);
    const Feature rib = only(model, boss);
    EXPECT_NEAR(rib.size("depth"), 30, 1e-6);
    EXPECT_NEAR(rib.size("area"), 50 * 6, 1e-6);
    EXPECT_NEAR(rib.volume, 50 * 6 * (30 + 5) / 2.0, 1e-3);
    EXPECT_EQ(countOf(model, chamfer), 0U);
  }
}

TEST(Bodies, ARibWithAChamferedEndIsAnExtrusion) {
  const Outline rib = Outline::polygon({{-30, 4}, {30, 4}, {30, 12}, {27, 15}, {-30, 15}}, {});
  const FeatureModel model = measured(Modeller(100, 60, 5).add(rib, {-2, 2}, alongY).part());
  EXPECT_EQ(only(model, rectangularExtrusion).dimensions.size(), 3U);
  EXPECT_NEAR(only(model, rectangularExtrusion).size("depth"), 10, 1e-6);
  EXPECT_NEAR(only(model, chamfer).size("distance_1"), 3, 1e-6);
}

}  // namespace
}  // namespace capp
