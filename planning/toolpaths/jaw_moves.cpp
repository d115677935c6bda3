#include "planning/toolpaths/jaw_moves.h"

#include "planning/toolpaths/clearing.h"

namespace capp {
namespace {

constexpr double finishAllowance = 0.2;
constexpr double jawSag = 0.005;

/// A jaw's plan, cut back wherever a cutter of this radius would leave a corner standing in the work's way.
Region relieved(Region jaw, const Region& block, double radius) {
  constexpr double play = 0.08, sliver = 0.02;
  constexpr int mostRounds = 4;
  const Region around = Region::rectangle(block.bounds().widened(4 * radius));
  const Region needed = block - jaw;
  for (int round = 0; round < mostRounds; round++) {
    const Region centers = (around - jaw).grown(-radius - play / 2, jawSag);
    const Region missed = needed - centers.grown(radius + play / 2 + sliver, jawSag);
    if (missed.empty()) break;
    const std::vector<Outline2> paths = centers.loops();
    const auto nearestCenterTo = [&](Vec2 point) {
      Vec2 best{infinity, infinity};
      for (const Outline2& loop : paths)
        for (size_t at = 0; at < loop.size(); at++) {
          const Vec2 run = loop[(at + 1) % loop.size()] - loop[at];
          const Vec2 foot = loop[at] + run * std::clamp(dot(point - loop[at], run) / dot(run, run), 0.0, 1.0);
          if (length(foot - point) < length(best - point)) best = foot;
        }
      return best;
    };
    for (const Region& piece : missed.pieces()) {
      const Vec2 corner =
          std::ranges::max(piece.loops()[0], {}, [&](Vec2 point) { return length(nearestCenterTo(point) - point); });
      const Vec2 from = nearestCenterTo(corner), way = unit(corner - from);
      const Vec2 to = corner - way * (radius - play), aside = turnedLeft(way) * jawSag;
      jaw = jaw - Region::of({{from - aside, to - aside, to + aside, from + aside}}).grown(radius + play, jawSag);
    }
  }
  return jaw;
}

void addPrisms(std::vector<Prism>& solids, const Region& plan, const Interval& heights) {
  for (const Region& piece : plan.pieces()) {
    const std::vector<Outline2> loops = piece.loops();
    solids.push_back({{.origin = {0, 0, heights.low}}, heights.size(), loops[0], {loops.begin() + 1, loops.end()}});
  }
}

FineMesh meshOf(const std::vector<Facet>& facets) {
  Patch patch;
  for (const Facet& facet : facets) {
    const auto first = static_cast<unsigned>(patch.nodes.size());
    for (const Vec3& corner : facet) patch.nodes.push_back({corner, {}, {}});
    patch.triangles.push_back({first, first + 1, first + 2});
  }
  return {{std::move(patch)}, {}};
}

void addSection(JawCuts& cuts, const char* title, Section section) {
  section.title = title;
  if (!section.moves.empty()) cuts.sections.push_back(std::move(section));
}

StockView viewOfBlocks(const std::array<Box, 2>& blocks, const std::vector<Facet>& kept) {
  constexpr double cells = 75'000;
  Box both = blocks[0];
  both.add(blocks[1]);
  const double cell = std::sqrt(both.size().x * both.size().y / cells);
  const HeightMap air = HeightMap::over(both.widened(2 * cell), cell, HeightMap::nothing);
  const std::vector<Facet> whole = facetsOf({Prism::block({}, blocks[0]), Prism::block({}, blocks[1])}, {});
  return {heightsOf(whole, air), heightsOf(kept, air), air.filled(HeightMap::never), air};
}

}  // namespace

JawBlanks blanksOf(const ViceJaws& jaws) {
  const size_t across = std::abs(jaws.closing.x) > std::abs(jaws.closing.y) ? 0 : 1;
  Box both;
  for (const ViceJaws::Step& jaw : jaws.jaws) both.add(jaw.plan.bounds());
  JawBlanks blanks{.length = both.along[1 - across].size()};
  for (const auto* steps : {&jaws.jaws, &jaws.ledges})
    for (const ViceJaws::Step& step : *steps) {
      const Box box = step.plan.bounds();
      blanks.blocks[box.along[across].middle() > both.along[across].middle() ? 1 : 0].add(box);
    }
  for (size_t side = 0; side < 2; side++) {
    blanks.blocks[side].along[1 - across] = both.along[1 - across];
    blanks.blocks[side].along[2] = jaws.heights;
    blanks.thicknesses[side] = blanks.blocks[side].along[across].size();
  }
  blanks.gap = blanks.blocks[0].along[across].gapTo(blanks.blocks[1].along[across]);
  return blanks;
}

JawCuts milledJaws(const ViceJaws& jaws, const Tool& tool, const FeedsAndSpeeds& speeds) {
  const auto [first, second] = blanksOf(jaws).blocks;
  const Region blocks = Region::rectangle(first) + Region::rectangle(second);
  Region walls;
  for (const ViceJaws::Step& jaw : jaws.jaws) walls = walls + jaw.plan;
  JawCuts cuts;
  addPrisms(cuts.kept, relieved(walls, blocks, tool.diameter / 2), jaws.heights);
  Clearing clearing{.lowest = jaws.floor};
  for (const ViceJaws::Step& ledge : jaws.ledges) {
    addPrisms(cuts.kept, ledge.plan, {jaws.heights.low, ledge.top});
    addOnce(clearing.floors, ledge.top);
  }
  const std::vector<Facet> facets = facetsOf(cuts.kept, {});
  const FineMesh mesh = meshOf(facets);
  const Obstacles obstacles(facets);
  Box both = first;
  both.add(second);
  StockView stock = viewOfBlocks({first, second}, facets);
  const Workspace space{mesh, {}, obstacles, stock};

  const CuttingData rough = speeds.roughMilling(tool), finish = speeds.finishMilling(tool);
  ToolpathBuilder roughing(space, tool, feedsOf(speeds, tool, rough.feed, true));
  PassLinker rougher(roughing, {.onlyInStock = true, .allowance = finishAllowance});
  clear(rougher, clearing);
  addSection(cuts, "rough the jaws", {.speed = rough.speed, .moves = roughing.finish()});

  ToolpathBuilder finishing(space, tool, feedsOf(speeds, tool, finish.feed, false));
  PassLinker finisher(finishing, {.leads = true, .compensates = true});
  // A ledge is narrower than the cutter, so the pass along its wall finishes it too.
  std::vector<double> levels = clearing.floors;
  std::ranges::sort(levels, std::greater());
  levels.push_back(jaws.floor + finishAllowance);
  const Region room = Region::rectangle(both.widened(2 * tool.diameter));
  const Region near = (blocks - walls).grown(tool.diameter / 2 + finishAllowance, jawSag);
  for (const double level : levels)
    finisher.cutLoops((room - obstacles.keepOut(tool, level)).loops(), level,
                      [&](Vec2 point) { return near.holds(point); });
  addSection(cuts, "finish the jaws", {.speed = finish.speed, .moves = finishing.finish()});
  return cuts;
}

JawCuts boredJaws(const ChuckJaws& jaws, const Tool& bar, const FeedsAndSpeeds& speeds, Rpm mostRpm) {
  constexpr double edgeShare = 0.12;  ///< the cut is interrupted, so it is light
  constexpr double undercutLength = 1.5, undercutMore = 0.05;
  const auto [radius, outer] = jaws.radii;
  const bool hasStep = jaws.floor > jaws.heights.low;
  const double undercutTop = hasStep ? std::min(jaws.floor + undercutLength, jaws.floor / 2) : jaws.floor;
  LatheScene scene{.stock = Region::rectangle({jaws.roughRadius, outer}, jaws.heights)};
  JawCuts cuts;
  for (const auto& [bore, heights] : {std::pair{radius, Interval{undercutTop, 0}},
                                      {radius + bar.cornerRadius + undercutMore, {jaws.floor, undercutTop}},
                                      {jaws.roughRadius, {jaws.heights.low, jaws.floor}}}) {
    if (heights.size() == 0) continue;
    scene.part = scene.part + Region::rectangle({bore, outer}, heights);
    cuts.kept.push_back(Prism::round({}, 2 * outer, 2 * bore, heights));
  }
  const double feed = speeds.shop.cutting.turningFinishFeed;
  TurningCut cut{.way = TurningCut::Way::finish,
                 .zone = Region::rectangle(scene.stock.bounds().widened(1)),
                 .depth = edgeShare * bar.diameter,
                 .allowance = finishAllowance / 2,
                 .roughFeed = feed,
                 .finishFeed = feed / 2,
                 .speed = mostRpm,
                 .mostRpm = mostRpm,
                 .surfaceSpeed = speeds.material.turning * 0.5};
  addSection(cuts, "bore the jaws", turningMoves(bar, cut, scene).section);
  return cuts;
}

}  // namespace capp
