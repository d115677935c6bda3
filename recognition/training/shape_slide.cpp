#include "recognition/training/shapes.h"

namespace capp {
namespace {

/// One side of a way's section, from its floor up to the air, with the top face at height zero.
std::vector<Vec2> halfSection(Random& random, double width, double depth) {
  const double floor = width / 2, neck = floor * random.between(0.45, 0.7), roof = -depth * random.between(0.4, 0.6);
  if (random.chance(0.5)) return {{floor, -depth}, {neck, 0}, {neck, depth}};
  return {{floor, -depth}, {floor, roof}, {neck, roof}, {neck, depth}};
}

}  // namespace

TopoDS_Shape makeSlide(Draft& draft, Random& random) {
  const int ways = random.whole(1, 3);
  const double pitch = random.spread(25, 80), width = pitch * (ways + 0.5), run = width * random.between(0.8, 3),
               thickness = pitch * random.between(0.5, 0.9);
  addBase(draft, Outline::rectangle(width, run, {}), thickness);
  const std::vector<Host> sides = draft.hosts;
  const auto half = halfSection(random, pitch * random.between(0.35, 0.55), thickness * random.between(0.3, 0.55));
  for (int way = 0; way < ways; way++) {
    const FeatureId feature = draft.declare(FeatureClass::openPocket);
    std::vector<Vec2> corners = half;
    for (auto corner = half.rbegin(); corner != half.rend(); ++corner) corners.push_back({-corner->x, corner->y});
    Outline outline = Outline::polygon(corners, {feature});
    const Tag air{feature, false, true};
    outline[half.size() - 1].tag = air;
    outline.back().tag.bottom = true;
    draft.add({Frame::around({0, -1, 0}, {1, 0, 0}),
               outline.moved({pitch * (way - (ways - 1) / 2.0), thickness}),
               {-run, run},
               air,
               air});
  }
  Sketcher sketcher{draft, random, Style::shop};
  for (int count = random.whole(1, 3); count > 0; count--)
    sketchSomewhere(sketcher, sides,
                    random.oneOf({FeatureClass::blindHole, FeatureClass::throughHole, FeatureClass::counterboreHole}));
  return draft.build();
}

}  // namespace capp
