#include <set>

#include "recognition/brep/step_reader.h"
#include "recognition/training/generator.h"
#include "tests/support.h"

namespace capp {
namespace {

using enum FeatureClass;

void expectSizes(const Feature& feature, const Dimensions& wanted) {
  for (const auto& [name, value] : wanted)
    EXPECT_NEAR(feature.size(name), value, 1e-3) << nameOf(feature.featureClass) << " " << name;
}

/// Every test of this suite holds for the network and for the rules alone.
class Features : public testing::TestWithParam<RecognizerKind> {
 protected:
  static FeatureModel of(const Modeller& modeller) { return measured(modeller.part(), GetParam()); }
};

TEST_P(Features, HolesOfEveryKind) {
  const FeatureModel model = of(
      Modeller(160, 60, 30)
          .drill({-60, 0, 30}, {.diameter = 6.8, .edgeBreak = 0.5})
          .drill({-35, 0, 30}, {.featureClass = blindHole, .diameter = 5, .depthShare = 0.5, .tipAngle = radians(118)})
          .drill({-10, 0, 30},
                 {.featureClass = counterboreHole, .diameter = 9, .headRatio = 15.0 / 9, .headShare = 0.3})
          .drill({15, 0, 30}, {.featureClass = countersinkHole, .diameter = 6.5, .headRatio = 2})
          .drill({38, 0, 30}, {.featureClass = counterdrilledHole, .diameter = 6, .headRatio = 2, .headShare = 0.2})
          .drill({62, 0, 30}, {.featureClass = taperHole, .diameter = 20, .headShare = 0.6}));
  expectSizes(only(model, throughHole), {{"diameter", 6.8}, {"depth", 30}});
  expectSizes(only(model, blindHole),
              {{"diameter", 5}, {"depth", 15 - 2.5 / std::tan(radians(59))}, {"tip_angle", 118}});
  expectSizes(only(model, counterboreHole), {{"diameter", 9}, {"counterbore_diameter", 15}, {"counterbore_depth", 9}});
  expectSizes(only(model, countersinkHole), {{"countersink_diameter", 13}, {"countersink_angle", 90}});
  expectSizes(only(model, counterdrilledHole), {{"counterbore_diameter", 12}, {"counterbore_depth", 6}});
  expectSizes(only(model, taperHole), {{"diameter", 20}, {"small_diameter", 14}});
  EXPECT_EQ(model.features.size(), 6U);
  EXPECT_NEAR(length(only(model, blindHole).position - Vec3{-35, 0, 30}), 0, 1e-6);
  EXPECT_NEAR(only(model, blindHole).axis.z, 1, 1e-9);
}

TEST_P(Features, AHoleIsOneAcrossAShortGapAndTwoAcrossALongOne) {
  const auto across = [&](double gap) {
    return of(Modeller(100, 40, 40)
                  .cut(rectangle(gap, 50), {10, 41})
                  .drill({50, 0, 25}, {.diameter = 8, .throughGaps = true}, {1, 0, 0}));
  };
  expectSizes(only(across(14), throughHole), {{"depth", 100}, {"cut_depth", 86}});
  EXPECT_EQ(countOf(across(30), throughHole), 2U);
}

TEST_P(Features, ACrossingHoleDoesNotShortenTheCut) {
  const FeatureModel model =
      of(Modeller(100, 40, 40).drill({50, 0, 20}, {.diameter = 8}, {1, 0, 0}).cut(circle(12), {-1, 41}));
  ASSERT_EQ(countOf(model, throughHole), 2U);
  expectSizes(model.features[FeatureId(1)], {{"diameter", 8}, {"cut_depth", 100}});
}

TEST_P(Features, AFilletedPocketWithAnIsland) {
  const FeatureModel model = of(Modeller(100, 70, 30).cut(rectangle(60, 40, 6), {15, 31}, 2).add(circle(10), {15, 22}));
  expectSizes(only(model, rectangularPocket),
              {{"length", 60}, {"width", 40}, {"depth", 15}, {"corner_radius", 6}, {"floor_radius", 2}});
  expectSizes(only(model, cylindricalExtrusion), {{"diameter", 10}, {"depth", 7}});
  EXPECT_EQ(only(model, rectangularPocket).bottoms.size(), 1U);
}

TEST_P(Features, AGeneralPocketHasAreaAndPerimeter) {
  const Outline ell = Outline::polygon({{-30, -20}, {30, -20}, {30, 0}, {0, 0}, {0, 20}, {-30, 20}}, {});
  expectSizes(only(of(Modeller(100, 70, 30).cut(ell, {20, 31})), closedPocket),
              {{"depth", 10}, {"area", 1800}, {"perimeter", 200}});
}

TEST_P(Features, AStepsFloorIsTheShallowerFace) {
  const Feature step =
      only(of(Modeller(60, 45, 30).cut(rectangle(18, 50).moved({30, 0}), {10, 31})), rectangularThroughStep);
  expectSizes(step, {{"length", 45}, {"width", 20}, {"depth", 9}});
  EXPECT_EQ(step.orientation(), "tilted");
}

TEST_P(Features, MinimumStockLeavesOutTheExtrusions) {
  const Part part = Modeller(90, 60, 20).add(Outline::regular(6, 8, {}), {20, 35}).part();
  const FeatureModel model = measured(part, GetParam());
  expectSizes(only(model, hexagonalExtrusion), {{"side", 8}, {"depth", 15}});
  EXPECT_NEAR(length(model.minimumStock.size() - Vec3{90, 60, 20}), 0, 1e-6);
  EXPECT_NEAR(length(part.box.size() - Vec3{90, 60, 35}), 0, 1e-6);
}

TEST_P(Features, AGroovedDiameterIsOneFeature) {
  const FeatureModel model = measured(readStep(example("shaft")).at(0), GetParam());
  ASSERT_EQ(countOf(model, outerDiameter), 3U);
  EXPECT_EQ(std::ranges::count_if(model.features,
                                  [](const Feature& feature) {
                                    return sameLength(feature.size("diameter"), 25) &&
                                           sameLength(feature.size("length"), 50);
                                  }),
            1);
  expectSizes(only(model, outerGroove), {{"diameter", 22}, {"width", 3}, {"depth", 1.5}});
  expectSizes(only(model, circularEndPocket), {{"length", 16}, {"diameter", 8}, {"depth", 4}});
}

TEST_P(Features, EqualHolesMakePatterns) {
  Modeller plate(200, 80, 10);
  for (int at = 0; at < 6; at++)
    plate.cut(circle(5, Vec2{-60, 0} + polar(25, at * pi / 3)), {-1, 11})
        .cut(circle(4, {10.0 + 12 * (at % 3), at < 3 ? 10.0 : 25.0}), {-1, 11})
        .cut(circle(3, {10.0 + 9 * at, -20}), {-1, 11});
  const auto patterns = of(plate).patterns;
  ASSERT_EQ(patterns.size(), 3U);
  EXPECT_EQ(patterns[0].kind + " " + patterns[1].kind + " " + patterns[2].kind, "bolt_circle grid row");
  EXPECT_NEAR(patterns[0].dimensions.at("diameter"), 50, 1e-6);
  EXPECT_NEAR(patterns[1].dimensions.at("columns"), 3, 1e-6);
  EXPECT_NEAR(patterns[2].dimensions.at("pitch"), 9, 1e-6);
}

INSTANTIATE_TEST_SUITE_P(By, Features, testing::Values(RecognizerKind::graph, RecognizerKind::rules),
                         [](const auto& test) {
                           return std::string(recognizerNames[static_cast<size_t>(test.param)]);
                         });

TEST(Extractors, MeasureEveryClassFromItsTrueFaces) {
  std::set<FeatureClass> seen;
  double exact = 0, all = 0;
  for (uint64_t number = 0; number < 120; number++) {
    const auto [part, truth] = generatePart(78, number, number < 60 ? PartKind::block : PartKind::mixed);
    const FeatureModel model = measureFeatures(part, proposalFrom(part, truth));
    const PerFace<FaceLabel> labels = labelsByFace(part, truth);
    for (const Feature& feature : model.features) {
      const FaceLabel& label = labels[feature.faces[0]];
      if (!truth.dimensions.contains(label.feature)) continue;
      seen.insert(label.featureClass);
      for (const auto& [name, value] : truth.dimensions.at(label.feature))
        all++, exact += std::abs(feature.size(name) - value) < 1e-3 && feature.featureClass == label.featureClass;
    }
  }
  for (size_t khan = 0; khan < static_cast<size_t>(stock); khan++)
    EXPECT_TRUE(seen.contains(static_cast<FeatureClass>(khan))) << nameOf(static_cast<FeatureClass>(khan));
  EXPECT_GT(exact / all, 0.985);
}

Proposal proposing(const Part& part, const std::function<bool(const Face&)>& isMeant, FeatureClass featureClass) {
  Proposal proposal{{}, PerFace<ClassChances>(part.faces.size()), PerFace<float>(part.faces.size())};
  FaceList meant;
  for (const FaceId face : part.faces.ids()) {
    proposal.chances[face][static_cast<size_t>(isMeant(part.faces[face]) ? featureClass : stock)] = 1;
    if (isMeant(part.faces[face]))
      meant.push_back(face);
    else
      proposal.candidates.push_back(proposal.candidateOf({face}));
  }
  proposal.candidates.push_back(proposal.candidateOf(meant));
  return proposal;
}

TEST(Extractors, OverruleAWrongProposal) {
  const Part part = Modeller(60, 45, 30).cut(rectangle(22, 13), {21, 31}).part();
  const auto isInside = [](const Face& face) { return face.area < 300; };
  for (const FeatureClass wrong : {triangularPocket, rectangularPassage, contour, stock, outerGroove})
    expectSizes(only(measureFeatures(part, proposing(part, isInside, wrong)), rectangularPocket),
                {{"length", 22}, {"width", 13}, {"depth", 9}});
}

TEST(Extractors, SplitTwoFeaturesProposedAsOne) {
  const Part part = Modeller(60, 60, 60)
                        .cut(rectangle(10, 14), {-1, 61})
                        .cut(rectangle(8, 18).moved({-6, 30}), {-31, 31}, 0, Frame::around({1, 0, 0}, {0, 1, 0}))
                        .part();
  const FeatureModel model =
      measureFeatures(part, proposing(
                                part, [](const Face& face) { return face.area < 2000; }, rectangularPassage));
  EXPECT_EQ(countOf(model, rectangularPassage), 2U);
  EXPECT_EQ(model.features.size(), 2U);
}

TEST(Extractors, GiveTheSameAnswerInAnyPoseAndFaceOrder) {
  Random random(5);
  for (const char* name : {"housing", "bracket", "shaft"}) {
    const Part part = readStep(example(name)).at(0);
    const FeatureModel plain = measured(part);
    KernelSolid other = *moved(part, randomMotion(random)).solid;
    random.shuffle(other.faces);
    const Part posed = describe(other);
    const FeatureModel model = measured(posed);
    EXPECT_TRUE(std::ranges::is_permutation(plain.features, model.features, &Feature::equals)) << name;
    EXPECT_NEAR(
        length(posed.box.size() - part.box.size()) + length(model.minimumStock.size() - plain.minimumStock.size()), 0,
        1e-4)
        << name;
  }
}

TEST(Extractors, MeasureATSlotThatIsNamedAnOpenPocket) {
  const Part part = Modeller(100, 60, 40).cut(rectangle(110, 14), {20, 41}).cut(rectangle(110, 24), {18, 28}).part();
  const auto isInside = [](const Face& face) {
    return std::abs(face.centroid.y) < 13 && std::abs(face.centroid.x) < 1 && face.centroid.z > 1;
  };
  expectSizes(only(measureFeatures(part, proposing(part, isInside, openPocket)), openPocket),
              {{"depth", 22}, {"area", 2400}});
}

TEST(Extractors, APocketWithOneChamferedRimKeepsItsSize) {
  const Part part = Modeller(60, 45, 30)
                        .cut(rectangle(22, 13), {21, 31})
                        .cut(Outline::polygon({{11, 28}, {14, 31}, {11, 31}}, {}), {-6.5, 6.5}, 0,
                             Frame::around({0, -1, 0}, {1, 0, 0}))
                        .part();
  const auto isInside = [](const Face& face) {
    return face.area < 300 && std::abs(face.meanNormal.x * face.meanNormal.z) < 0.1;
  };
  expectSizes(only(measureFeatures(part, proposing(part, isInside, rectangularPocket)), rectangularPocket),
              {{"length", 22}, {"width", 13}, {"depth", 9}});
}

TEST(Extractors, AChannelOffACavityIsNoPocketFromItsEnd) {
  const Part part = Modeller(200, 40, 20)
                        .cut(rectangle(60, 30).moved({60, 0}), {5, 21})
                        .cut(rectangle(120, 6).moved({-25, 0}), {14, 21})
                        .part();
  const auto isInside = [](const Face& face) {
    return face.centroid.x < -10 && face.centroid.x > -90 && face.centroid.z > 13 && face.centroid.z < 19;
  };
  const FeatureModel model = measureFeatures(part, proposing(part, isInside, openPocket));
  EXPECT_NEAR(only(model, openPocket).size("depth"), 6, 1e-3);
}

TEST(Extractors, AModelledThreadIsOneFeatureAndIsCut) {
  const Planned planned(threadedStud());
  const Feature helix = only(planned.model, thread);
  EXPECT_NEAR(helix.size("diameter"), 10, 0.01);
  EXPECT_NEAR(helix.size("pitch"), 1.5, 0.01);
  EXPECT_NEAR(helix.size("length"), 7.1, 0.2);
  EXPECT_TRUE(planned.find("thread"));
  EXPECT_TRUE(planned.plan.verification.complete());
}

}  // namespace
}  // namespace capp
