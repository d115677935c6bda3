// A cutter that comes from the side, and works next to the spare stock in the jaws.
#include "planning/shop/tool_crib.h"
#include "planning/stock/workpiece.h"
#include "planning/toolpaths/floors.h"
#include "planning/toolpaths/walls.h"
#include "tests/support.h"

namespace capp {
namespace {

/// The tool comes down z, onto a plate with a rib. The held stock begins half a millimeter past the plate's edge.
class BesideHeldStock : public testing::Test {
 protected:
  static constexpr double floorHeight = 4, heldFrom = -10.5, radius = 4;

  Interval cutAlongY() {
    Interval ys;
    for (const Move& move : toolpath_.finish())
      if (move.motion != Motion::rapid) ys.add(move.to.y);
    return ys;
  }

  double rampedDepth() {
    const Moves moves = toolpath_.finish();
    double depth = 0;
    for (size_t at = 1; at < moves.size(); at++) {
      const Vec3 run = moves[at].to - moves[at - 1].to;
      if (moves[at].motion != Motion::rapid && length(flat(run)) > 0) depth += std::max(0.0, -run.z);
    }
    return depth;
  }

  const Shop shop_ = loadShop({});
  const Part part_ = Modeller(60, 20, floorHeight).add(rectangle(6, 20), {0, 16}).part();
  const FineMesh mesh_ = fineMeshOf(part_);
  const Prism held_ = Prism::block({}, {{Interval{-32, 32}, Interval{-25, heldFrom}, Interval{-1, 18}}});
  const Obstacles obstacles_{facetsOf(mesh_, {})}, heldStock_{facetsOf(std::vector{held_}, {})};
  Workpiece work_{part_,
                  Solid::of(Prism::block({}, {{Interval{-32, 32}, Interval{-25, 12}, Interval{-1, 18}}})),
                  {},
                  {{Interval{-32, 32}, Interval{-25, 12}, Interval{-1, 18}}},
                  0};
  const Workspace space_{mesh_, {}, obstacles_, roughed(), {}, nullptr, &heldStock_};
  const Tool tool_ = withBody({.type = ToolType::endMill, .diameter = 2 * radius, .reach = 40, .flutes = 3}, shop_);
  const FeedsAndSpeeds speeds_{shop_, shop_.material("al6061"), mainSpindle(shop_.referenceMill())};
  ToolpathBuilder toolpath_{space_, tool_, feedsOf(speeds_, tool_, FeedRate(1000), false)};

 private:
  StockView& roughed() {
    work_.remove(Solid::of(Prism::block({}, {{Interval{-40, 40}, Interval{heldFrom, 20}, Interval{-5, 25}}})), 1);
    return work_.seenFrom({}, mesh_);
  }
};

TEST_F(BesideHeldStock, AFloorIsFinishedIntoItsCornersAndNoFurther) {
  FaceList floors = planesFacing(part_, {0, 0, 1});
  std::erase_if(floors, [&](FaceId face) { return part_.faces[face].centroid.z > floorHeight + 1; });
  PassLinker linker(toolpath_, {});
  finishFloors(linker, {.faces = floors, .standOff = 0.3, .toTheWall = [](Vec2) { return true; }});
  const Interval ys = cutAlongY();
  EXPECT_LT(ys.low, -9.5) << "the rib's foot is reached";
  EXPECT_GT(ys.low, heldFrom - radius / 2);
}

TEST_F(BesideHeldStock, AWallPassDoesNotRollRoundItsEnd) {
  FaceList walls = planesFacing(part_, {1, 0, 0});
  std::erase_if(walls, [&](FaceId face) { return part_.faces[face].centroid.z < floorHeight; });
  PassLinker linker(toolpath_, {.leads = true});
  finishWalls(linker, walls, [](const Interval&) { return Zone2(); });
  const Interval ys = cutAlongY();
  EXPECT_LT(ys.low, -10);
  EXPECT_GT(ys.low, heldFrom - radius / 2);
}

TEST_F(BesideHeldStock, AWallThatFacesItIsRoughedBeforeItIsFinished) {
  PassLinker linker(toolpath_, {.leads = true});
  finishWalls(linker, planesFacing(part_, {0, -1, 0}), [](const Interval&) { return Zone2(); });
  const Moves moves = toolpath_.finish();
  std::vector<double> leftOnTheWall;
  for (size_t at = 1; at < moves.size(); at++)
    if (moves[at].motion == Motion::line && moves[at].to.z < 0 && moves[at - 1].to.x * moves[at].to.x < 0)
      leftOnTheWall.push_back(-moves[at].to.y - 10 - radius);
  ASSERT_GE(leftOnTheWall.size(), 2U);
  EXPECT_NEAR(leftOnTheWall.front(), 0.25, 0.02);
  EXPECT_NEAR(leftOnTheWall.back(), 0, 0.02);
}

TEST_F(BesideHeldStock, APassThatBeginsBuriedIsEnteredFromItsOpenEnd) {
  PassLinker(toolpath_, {}).cut({{20, heldFrom - 2, floorHeight}, {20, 10, floorHeight}});
  EXPECT_LT(rampedDepth(), 0.1);
}

TEST_F(BesideHeldStock, ADeepLightCutIsEnteredFromTheSide) {
  constexpr double y = heldFrom + radius - 1;
  PassLinker(toolpath_, {}).cut({{15, y, 18 - 2 * radius}, {25, y, 18 - 2 * radius}});
  EXPECT_LT(rampedDepth(), 0.1);
}

}  // namespace
}  // namespace capp
