#include "planning/model/part_frames.h"
#include "planning/shop/tool_crib.h"
#include "planning/stock/workpiece.h"
#include "planning/toolpaths/arcs.h"
#include "planning/toolpaths/undercuts.h"
#include "tests/support.h"

namespace capp {
namespace {

double areaOf(const Region& region) {
  double twice = 0;
  for (const Outline2& loop : region.loops())
    for (size_t at = 0; at < loop.size(); at++) twice += cross(loop[at], loop[(at + 1) % loop.size()]);
  return twice / 2;
}

TEST(Regions, ARaggedOutlineThatIsSimplifiedGrowsWithoutNotches) {
  Random random(5);
  for (int round = 0; round < 40; round++) {
    std::vector<Outline2> loops(1);
    for (int at = 0; at < 400; at++) loops[0].push_back(polar(22, 2 * pi * at / 400));
    // Slivers along the rim, such as a mesh's steep facets cast.
    for (int sliver = 0; sliver < 60; sliver++) {
      const double angle = random.between(0, 2 * pi);
      Outline2& loop = loops.emplace_back();
      for (const double further : {0.0, 0.02, 0.04})
        loop.push_back(polar(22 + random.between(-0.003, 0.003), angle + further));
    }
    const Region grown = Region::of(loops).simplified(0.006).grown(16, 0.012);
    for (int degree = 0; degree < 360; degree++)
      for (const double radius : {30.0, 37.9}) ASSERT_TRUE(grown.holds(polar(radius, radians(degree)))) << round;
  }
}

TEST(ToolEnds, RestWhereAFineSearchOfTheFacetPutsThem) {
  const Shop shop = loadShop({});
  Random random(3);
  const auto point = [&] { return Vec3{random.between(-5, 5), random.between(-5, 5), random.between(-2, 2)}; };
  for (const Tool& pattern :
       {Tool{.type = ToolType::endMill}, Tool{.type = ToolType::ballMill},
        Tool{.type = ToolType::bullNoseMill, .cornerRadius = 1}, Tool{.type = ToolType::chamferMill, .angle = 90}}) {
    Tool tool = pattern;
    tool.diameter = 6;
    tool.reach = 18;
    const ToolEnd end(withBody(tool, shop), 0);
    for (int round = 0; round < 60; round++) {
      Facet facet{point(), point(), point()};
      if (cross(facet[1] - facet[0], facet[2] - facet[0]).z < 0) std::swap(facet[1], facet[2]);
      constexpr int steps = 300;
      double found = -infinity;
      for (int a = 0; a <= steps; a++)
        for (int b = 0; a + b <= steps; b++) {
          const Vec3 on = facet[0] + ((facet[1] - facet[0]) * a + (facet[2] - facet[0]) * b) / steps;
          if (length(flat(on)) < 3) found = std::max(found, on.z - end.riseAt(length(flat(on))));
        }
      if (found == -infinity) continue;
      EXPECT_GE(end.restOn(facet, {}, -infinity), found - 1e-6) << nameOf(tool.type);
      EXPECT_LT(end.restOn(facet, {}, -infinity), found + 0.15) << nameOf(tool.type);
      EXPECT_EQ(end.restOn(facet, {}, found - 0.01), end.restOn(facet, {}, -infinity)) << nameOf(tool.type);
      EXPECT_EQ(end.restOn(facet, {}, found + 0.2), found + 0.2) << nameOf(tool.type);
    }
  }
}

TEST(Obstacles, CastShadowsAndSections) {
  const Part mushroom = Modeller(40, 30, 5).add(rectangle(10, 10), {5, 15}).add(rectangle(20, 20), {15, 20}).part();
  const Obstacles obstacles(facetsOf(fineMeshOf(mushroom), {}));
  EXPECT_NEAR(areaOf(obstacles.shadow(10)), 400, 0.01);
  EXPECT_NEAR(areaOf(obstacles.shadow(2)), 1200, 0.01);
  EXPECT_NEAR(areaOf(obstacles.slab({6, 14})), 100, 0.01);
  EXPECT_NEAR(areaOf(obstacles.slab({6, 16})), 400, 0.01);
  EXPECT_NEAR(areaOf(obstacles.shadow(10, 3)), 400 + 80 * 3 + pi * 9, 0.1);
}

TEST(SkinPoints, LieDensestOnASmallFaceThatBendsBothWays) {
  Random random(4);
  const Part upright = Modeller(300, 200, 40).cut(circle(8), {35, 41}, 1.5).part();
  for (const Part& part : {upright, moved(upright, randomMotion(random))}) {
    std::map<SurfaceKind, int> counts;
    for (const SkinPoint& point : fineMeshOf(part).skin) counts[part.faces[point.face].surface.kind]++;
    EXPECT_NEAR(counts[SurfaceKind::torus], 1000, 1);
    EXPECT_NEAR(counts[SurfaceKind::cylinder], 240, 1);
  }
}

TEST(Lollipops, ComeAlongAGrooveToASpotThatIsFarFromItsEnds) {
  const Shop shop = loadShop({});
  const Part part = Modeller(30, 80, 16)
                        .cut(circle(6, {0, 10}), {-41, 41}, 0, Frame::around({0, -1, 0}, {1, 0, 0}))
                        .cut(rectangle(4, 82), {10, 17})
                        .part();
  const FineMesh mesh = fineMeshOf(part);
  const Obstacles obstacles(facetsOf(mesh, {}));
  Workpiece work(part, {Solid::Meshed{std::make_shared<std::vector<Triangle>>(part.triangles)}}, {}, boxIn(part, {}),
                 0);
  const Workspace space{mesh, {}, obstacles, work.seenFrom({}, mesh)};
  const Tool tool = withBody({.type = ToolType::lollipopCutter, .diameter = 5, .reach = 25, .flutes = 2}, shop);
  const FeedsAndSpeeds speeds{shop, shop.material("al6061"), mainSpindle(shop.referenceMill())};
  ToolpathBuilder toolpath(space, tool, feedsOf(speeds, tool, FeedRate(500), false));
  undercut(toolpath, part, cylindersOf(part, 6), 0.01, [](const Vec3& point) { return std::abs(point.y) < 2; });
  Interval ys;
  for (const Move& move : toolpath.finish())
    if (move.motion != Motion::rapid) ys.add(move.to.y);
  EXPECT_TRUE(ys.holds(0));
  EXPECT_GT(ys.size(), 40);
}

TEST(Arcs, AreFoundInChordsAndCornersAreKept) {
  Moves chords{{Motion::rapid, {10, 0, 0}}};
  for (int step = 1; step <= 100; step++)
    chords.push_back({Motion::line, lifted(polar(10, pi * step / 100.5), 0), FeedRate(500)});
  for (const Vec3& corner : {Vec3{-10, -5, 0}, Vec3{0, -5, 0}, Vec3{10, -5, 0}, Vec3{10, 0, 0}})
    chords.push_back({Motion::line, corner, FeedRate(500)});
  const Moves fitted = withArcs(chords);
  ASSERT_EQ(fitted.size(), 5U);
  EXPECT_EQ(fitted[1].motion, Motion::anticlockwise);
  EXPECT_LT(length(fitted[1].centre), 1e-6);
  EXPECT_EQ(fitted[3].to.x, 10);
}

TEST(Regions, AHoleShrinksAsTheyGrowUntilItCloses) {
  const Region plate = Region::rectangle({0, 40}, {0, 40}) - Region::rectangle({10, 16}, {10, 30});
  const double outer = 1600 + 160 * 2.9 + pi * squared(2.9);
  EXPECT_NEAR(plate.grown(2.9, 0.001).area(), outer - 0.2 * 14.2, 0.05);
  EXPECT_EQ(plate.grown(3.1, 0.001).loops().size(), 1U);
}

TEST(Tools, AreSolidsWithFlutesNeckAndHolder) {
  const Shop shop = loadShop({});
  const ToolCrib crib(shop, shop.material("al6061"));
  for (size_t type = 0; type <= static_cast<size_t>(ToolType::tap); type++)
    for (const Tool& tool : crib.ofType(static_cast<ToolType>(type))) {
      const Profile profile = profileOf(tool);
      EXPECT_TRUE(std::ranges::is_sorted(profile, {}, &ProfilePoint::height)) << tool.name;
      EXPECT_LE(tool.body.fluteLength, 5 * tool.diameter) << tool.name;
      EXPECT_GE(tool.body.neckRadius, 0.14 * tool.diameter) << tool.name;
      EXPECT_GT(profile.back().height, tool.reach + 70) << tool.name;
    }
  EXPECT_FALSE(crib.drill(6, {6, 6}, 20, 103)) << "no catalogue has that point";
  EXPECT_FALSE(crib.drill(6, {6, 6}, 500));
  EXPECT_EQ(crib.longer(*crib.drill(6, {6, 6}, 20))->body.fluteLength, 60);
  EXPECT_EQ(crib.sizing(ToolType::reamer, {9.982, 9.993}, 20)->diameter, 9.99);
}

}  // namespace
}  // namespace capp
