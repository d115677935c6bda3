#include <BRepAdaptor_Curve.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRep_Tool.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include "tests/dimensioning/mended.h"

namespace capp {
namespace {

using enum FeatureClass;

TEST(Mending, FloorsBetweenRibsAreNoOutline) {
  Modeller plate(100, 40, 10);
  for (const double x : {-22.0, 22.0}) plate.cut(rectangle(36, 50).moved({x, 0}), {4, 11});
  const Part part = plate.part();
  const FaceList inside = facesWhere(part, [](const Face& face) {
    return Interval{3.9, 9}.holds(face.centroid.z) && std::abs(face.centroid.y) < 1 && std::abs(face.centroid.x) < 45;
  });
  const std::vector<Feature> features = mended(part, {{contour, inside}});
  ASSERT_EQ(features.size(), 2U);
  for (const Feature& slot : features) {
    EXPECT_EQ(slot.featureClass, rectangularThroughSlot);
    EXPECT_NEAR(slot.size("width"), 36, 1e-6);
    EXPECT_NEAR(slot.size("depth"), 6, 1e-6);
  }
}

TEST(Mending, AWindowKeepsTheReliefInItsWall) {
  const Part part = Modeller(100, 60, 4).cut(rectangle(50, 30), {-1, 5}).cut(circle(6, {0, 15}), {-1, 5}).part();
  const FaceList walls = facesWhere(part, [](const Face& face) {
    return face.isPlane() && std::abs(face.centroid.z - 2) < 1 && length(flat(face.centroid)) < 28;
  });
  const std::vector<Feature> features = mended(part, {{passage, walls}, {circularThroughSlot, cylindersOf(part, 6)}});
  ASSERT_EQ(features.size(), 1U);
  EXPECT_EQ(features[0].featureClass, passage);
  EXPECT_NEAR(features[0].size("area"), 1500 + 4.5 * pi, 0.01);
}

TEST(Ways, KeepAShopsOwnNameThoughTwoAreProposedAsOne) {
  Modeller slide(100, 60, 30);
  const Outline dovetail = Outline::polygon({{-20, 20}, {20, 20}, {9, 31}, {-9, 31}}, {});
  for (const double x : {-25.0, 25.0})
    slide.cut(dovetail.moved({x, 0}), {-40, 40}, 0, Frame::around({0, -1, 0}, {1, 0, 0}));
  const Part part = slide.part();
  const FeatureModel builtIn = measured(part);
  ASSERT_EQ(countOf(builtIn, dovetailSlot), 2U);
  Labels labels = labelsOf(part, builtIn);
  for (auto& [entity, label] : labels.faces)
    if (label.featureClass == dovetailSlot) label = {openPocket, FeatureId(0), label.bottom};
  Proposal taught = proposalFrom(part, labels);
  taught.binding = false;
  const FeatureModel model = measureFeatures(part, taught);
  EXPECT_EQ(countOf(model, dovetailSlot), 0U);
  EXPECT_GT(countOf(model, openPocket), 0U);
}

TEST(Blends, ABallIsNoPartOfTheFilletAtItsFoot) {
  const TopoDS_Shape knob =
      BRepAlgoAPI_Fuse(Modeller(60, 60, 10).draft.build(), BRepPrimAPI_MakeSphere(gp_Pnt(0, 0, 17), 10).Shape())
          .Shape();
  BRepFilletAPI_MakeFillet fillet(knob);
  for (TopExp_Explorer edges(knob, TopAbs_EDGE); edges.More(); edges.Next())
    if (const BRepAdaptor_Curve curve(TopoDS::Edge(edges.Current()));
        !BRep_Tool::Degenerated(curve.Edge()) && curve.GetType() == GeomAbs_Circle && curve.Circle().Radius() < 9)
      fillet.Add(1, curve.Edge());
  const Part part = describe(numbered(TopExp_Explorer(fillet.Shape(), TopAbs_SOLID).Current()));
  const Proposal proposal = Recognizer(RecognizerKind::rules, {}).propose(part);
  const Evidence evidence(part, proposal);
  EXPECT_TRUE(
      extract(evidence, facesWhere(part, [](const Face& face) { return face.is(SurfaceKind::torus); }), innerFillet));
  EXPECT_FALSE(extract(evidence, facesWhere(part, [](const Face& face) { return !face.isPlane(); }), innerFillet));
}

}  // namespace
}  // namespace capp
