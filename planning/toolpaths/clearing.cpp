// Deep stock is first cleared adaptively. For the rest of each level, the passes are offsets of what the tool must keep
// off, and the farthest goes first. So a pocket is opened from its middle and an outline is approached from outside;
// each pass has the one before it on its left, takes one stepover, and never closes round a slug.
#include "planning/toolpaths/clearing.h"

#include <tbb/parallel_for.h>

#include "planning/stock/accuracy.h"
#include "planning/stock/cutter_maps.h"
#include "planning/toolpaths/adaptive.h"
#include "planning/toolpaths/allowance.h"
#include "planning/toolpaths/standing_stock.h"

namespace capp {
namespace {

constexpr double ringSag = 0.02;
constexpr size_t fewLevels = 6;
constexpr double widestStepover = 0.96;  ///< of the radius; a wider one leaves posts in corners

constexpr double tileShare = 1.0 / 3;  ///< of the radius: how finely adaptive clearing sees the stock

struct Level {
  double height;
  std::vector<double> above;  ///< cut after it, on the way back up, where stock is left
};

std::vector<Level> levelsOf(const Clearing& clearing, double top, const Feeds& feeds, double allowance) {
  const double depth = feeds.adaptive ? feeds.adaptive->depth : feeds.depth;
  std::vector<double> floors{clearing.lowest};
  for (const double floor : clearing.floors)
    if (floor + allowance > clearing.lowest + paths::level) floors.push_back(floor + allowance);
  std::ranges::sort(floors, std::greater());
  const auto repeats = std::ranges::unique(floors, [](double a, double b) { return a - b < paths::level; });
  floors.erase(repeats.begin(), repeats.end());
  std::erase_if(floors, [&](double floor) { return floor > top - paths::level; });
  const double stair = stairOf(feeds.depth, clearing.tallestStair);
  std::vector<Level> levels;
  for (auto next = floors.begin(); next != floors.end(); top = levels.back().height) {
    const auto beyond =
        std::find_if(next, floors.end(), [&](double floor) { return floor < top - depth - paths::level; });
    Level level{beyond == next ? top - (top - *next) / std::ceil((top - *next) / depth) : *std::prev(beyond), {}};
    if (beyond != next) level.above.assign(next, std::prev(beyond));
    const auto addStep = [&](double height, double step) {
      const auto isNear = [&](double other) { return std::abs(other - height) < step / 2; };
      if (!isNear(top) && !isNear(level.height) && std::ranges::none_of(level.above, isNear))
        level.above.push_back(height);
    };
    // Stairs lie at the same heights everywhere, so that they share the part's shadows.
    for (long count = std::lround(level.height / stair) + 1; static_cast<double>(count) * stair < top; count++) {
      const double height = static_cast<double>(count) * stair;
      if (std::ranges::any_of(clearing.slopes, [&](const Interval& slope) { return slope.holds(height); }))
        addStep(height, stair);
    }
    // Where the holder or the fixture keeps the tool from a deep level, it can still take what stands higher.
    const int steps = static_cast<int>((top - level.height) / feeds.depth + 0.5);
    for (int at = 1; at < steps; at++)
      addStep(std::lerp(level.height, top, static_cast<double>(at) / steps), feeds.depth);
    std::ranges::sort(level.above);
    levels.push_back(std::move(level));
    next = beyond;
  }
  return levels;
}

/// The part with its allowance, and the film beside it that is not worth a pass.
HeightMap keptOver(const HeightMap& part, const PassStyle& style) {
  HeightMap kept = dilated(part, style.allowance + style.bite);
  for (float& height : kept.heights) height += static_cast<float>(style.allowance - paths::graze);
  return kept;
}

/// Raises what is kept on slopes by the stairs that stand there. A wall is a step between two cells, and no slope.
HeightMap withStairs(const HeightMap& kept, double stair) {
  constexpr double gentlestSlope = 0.02, unevenStairShare = 1.5;
  const auto least = static_cast<float>(gentlestSlope * kept.cell);
  const auto slopes = [least](float before, float here, float after) {
    return std::min(here - before, after - here) > least || std::min(before - here, here - after) > least;
  };
  HeightMap raised = kept;
  for (int row = 1; row + 1 < kept.rows; row++)
    for (int column = 1; column + 1 < kept.columns; column++) {
      const float here = kept.at(column, row);
      if (slopes(kept.at(column - 1, row), here, kept.at(column + 1, row)) ||
          slopes(kept.at(column, row - 1), here, kept.at(column, row + 1)))
        raised.at(column, row) += static_cast<float>(unevenStairShare * stair);
    }
  return raised;
}

/// The passes round one piece of a level, and those that lie further from what is avoided.
struct Ring {
  Vec3 middle;
  std::vector<Outline2> loops;
  std::vector<Ring> further;
};

std::vector<Ring> ringsIn(const Region& region, const Region& avoided, double stepover) {
  const std::vector<Region> pieces = region.pieces();
  std::vector<Ring> rings(pieces.size());
  tbb::parallel_for(size_t{0}, pieces.size(), [&](size_t at) {
    const Box box = pieces[at].bounds();
    const Region wider =
        (avoided & Region::rectangle(box.widened(2 * stepover))).simplified(ringSag).grown(stepover, ringSag);
    rings[at] = {box.middle(), pieces[at].loops(), {}};
    if (!wider.empty()) rings[at].further = ringsIn(pieces[at] - wider, wider, stepover);
  });
  return rings;
}

class Clearer {
 public:
  Clearer(PassLinker& linker, const Clearing& clearing)
      : linker_(linker),
        toolpath_(linker.toolpath),
        stock_(toolpath_.space.stock),
        clearing_(clearing),
        radius_(toolpath_.end.radius),
        allowance_(linker.style.allowance),
        kept_(keptOver(stock_.part, linker.style)) {
    if (clearing.leavesStairs && clearing.tallestStair < infinity)
      stairs_ = withStairs(kept_, stairOf(infinity, clearing.tallestStair));
    if (clearing.onlyOutside) outside_ = outside();
  }

  void run() {
    const std::optional<Region> zone = limitsAt(infinity);
    if (zone && zone->empty()) return;
    const Box area = zone ? zone->bounds() : stock_.tops().bounds();
    // Over a few levels, it is quicker to try each than to find out first what is out of reach.
    if (levelsOf(clearing_, stock_.top, toolpath_.feeds, allowance_).size() > fewLevels || !clearing_.slopes.empty())
      reached_ = lowestCutOver(stock_.part, area.widened(radius_),
                               {toolpath_.end, allowance_, linker_.style.bite, outside_ ? clearing_.lowest : infinity});
    const Region all = standingIn(area).reachedDownTo(clearing_.lowest, radius_);
    nearestFirst((zone ? all & *zone : all).pieces(), [&](const Region& site) {
      StandingStock standing = standingIn(site.bounds());
      clearDown(standing, site, levelsOf(clearing_, standing.top(), toolpath_.feeds, allowance_));
    });
  }

 private:
  /// One pocket is finished before the next is begun.
  void nearestFirst(std::vector<Region> sites, const std::function<void(const Region&)>& clearSite) const {
    while (!sites.empty()) {
      const auto next = std::ranges::min_element(
          sites, {}, [&](const Region& site) { return length(flat(site.bounds().middle() - toolpath_.position())); });
      clearSite(*next);
      sites.erase(next);
    }
  }
  void clearEach(const StandingStock& standing, std::vector<Region> sites,
                 const std::function<void(StandingStock&, const Region&)>& clearSite) const {
    nearestFirst(std::move(sites), [&](const Region& site) {
      StandingStock own = standing.within(withSurroundings(site.bounds()));
      clearSite(own, site);
    });
  }
  Box withSurroundings(const Box& places) const { return places.widened(3 * radius_); }
  StandingStock standingIn(const Box& places) const {
    const double skim = linker_.style.skim;
    return {
        stock_,
        {kept_, stairs_ ? *stairs_ : kept_, reached_, clearing_.lowest, skim, std::max(clearing_.thinnestLayer, skim)},
        withSurroundings(places)};
  }

  /// Of the tool's axis; nothing for none.
  std::optional<Region> limitsAt(double level) const {
    if (outside_ || !clearing_.near) return outside_;
    return clearing_.near->downTo(level + toolpath_.feeds.depth + paths::breakthrough);
  }

  /// True within two diameters of a window.
  Region keepOut(double level, const Region& window) const {
    const Region avoided =
        toolpath_.space.obstacles.keepOutNear(toolpath_.tool, level, allowance_, window, 4 * radius_) +
        toolpath_.space.overHeldStock(level, radius_);
    return clearing_.spared ? avoided + clearing_.spared->shadow(level + paths::level, radius_, ringSag) : avoided;
  }

  Region outside() const {
    const Box all = stock_.tops().bounds().widened(2 * toolpath_.tool.diameter);
    const Region free = Region::rectangle(all) -
                        toolpath_.space.obstacles.shadow(clearing_.lowest, radius_ + allowance_ - 3 * ringSag, ringSag);
    Region found;
    for (const Region& piece : free.pieces())
      if (piece.bounds().along[0].low < all.along[0].low + ringSag ||
          piece.bounds().along[0].high > all.along[0].high - ringSag)
        found = found + piece;
    return found;
  }

  /// Stock that is one piece lower down may be several at these levels, or the other way round.
  void clearDown(StandingStock& standing, const Region& site, std::span<const Level> levels) {
    if (levels.empty()) return;
    const double lowest = levels.back().height;
    if (levels.size() == 1) {
      clearLevel(standing, site, lowest);
      return climb(standing, site, levels.front().above);
    }
    const auto clearInHalves = [&](StandingStock& stock, const Region& piece) {
      clearDown(stock, piece, levels.first(levels.size() / 2));
      clearDown(stock, piece, levels.subspan(levels.size() / 2));
    };
    std::vector<Region> pieces = (standing.reachedDownTo(lowest, radius_) & site).pieces();
    if (pieces.size() == 1) return clearInHalves(standing, site);
    clearEach(standing, std::move(pieces), clearInHalves);
    standing.noteCleared(lowest);
  }

  /// One slope or ledge is stepped to its top before the tool goes to the next.
  void climb(StandingStock& standing, const Region& site, std::span<const double> heights) {
    for (; !heights.empty(); heights = heights.subspan(1)) {
      std::vector<Region> pieces =
          (standing.reachedBetween({heights.front(), heights.back()}, radius_) & site).pieces();
      if (pieces.size() == 1) {
        clearLevel(standing, site, heights.front());
        continue;
      }
      return clearEach(standing, std::move(pieces), [&](StandingStock& own, const Region& piece) {
        clearLevel(own, piece, heights.front());
        climb(own, piece, heights.subspan(1));
      });
    }
  }

  void clearLevel(StandingStock& standing, const Region& site, double level) {
    Region window = standing.reachedFrom(level, radius_) & site;
    if (window.empty()) return;
    const std::optional<Region> limits = limitsAt(level);
    if (limits) window = window & *limits;
    if (!window.empty()) {
      const Region avoided = keepOut(level, window);
      if (clearDeepStock(standing, level, window, avoided, limits))
        window = window & standing.reachedFrom(level, radius_);
      clearInOffsets(level, window, avoided, stepoverIn(standing.meanDepthOver(level)));
    }
    standing.noteCleared(level);
  }

  /// Where the neck would meet stock that an earlier level has left. The holder is wider, and must also clear what is
  /// not worth cutting, such as the stairs on a slope.
  Region underTallStock(const StandingStock& standing, double level, const Region& window) const {
    const double side = tileShare * radius_, cell = stock_.tops().cell;
    const double overFlutes = level + toolpath_.tool.body.fluteLength - linker_.style.skim;
    Region shut;
    if (overFlutes < stock_.top)
      shut = standing.planOver(overFlutes, infinity, side).grown(radius_ + cell, allowance_ / 4);
    for (const auto [height, radius] : toolpath_.end.shoulders) {
      if (level + height >= stock_.top) continue;
      const Region tall = planOver(stock_, level + height, window.bounds().widened(2 * radius_ + radius), side);
      shut = shut + tall.grown(radius + toolpath_.holderMargin() + cell / 2, allowance_ / 4);
    }
    return shut;
  }

  /// Returns whether it has tried.
  bool clearDeepStock(const StandingStock& standing, double level, const Region& window, const Region& avoided,
                      const std::optional<Region>& limits) {
    const double depth = standing.meanDepthOver(level);
    if (!tightestTrochoid(toolpath_.feeds, radius_, depth) || (window - avoided).empty()) return false;
    // Beside a wall that stands over the flutes, the film that upper levels may have left would rub the neck.
    const bool hasNeckInside = level + toolpath_.tool.body.fluteLength < stock_.top;
    Region allowed = window.grown(radius_, radius_ / 10) -
                     (hasNeckInside ? avoided.grown(linker_.style.bite, ringSag) : avoided) -
                     underTallStock(standing, level, window);
    if (limits) allowed = allowed & *limits;
    clearAdaptively(linker_, {level, depth, std::move(allowed), standing.planOver(level, level, tileShare * radius_)});
    return true;
  }

  /// Shallow stock is taken in wider passes of the same section, unless the shop keeps to its own widths.
  double stepoverIn(double depth) const {
    const Feeds& feeds = toolpath_.feeds;
    const double gain = feeds.widensInShallowStock ? feeds.depth / std::max(depth, paths::level) : 1;
    return std::min(feeds.width * std::max(1.0, gain), widestStepover * radius_);
  }

  void clearInOffsets(double level, const Region& window, Region avoided, double stepover) {
    // With nothing to keep off nearby, the passes close in on the middle.
    for (const Region& piece : window.pieces())
      if ((piece & avoided).empty()) avoided = avoided + Region::disc(flat(piece.bounds().middle()), stepover / 2);
    cutRings(ringsIn(window - avoided, avoided, stepover), level);
  }

  void cutRings(std::vector<Ring> rings, double level) {
    while (!rings.empty()) {
      const auto next = std::ranges::min_element(
          rings, {}, [&](const Ring& ring) { return length(flat(ring.middle - toolpath_.position())); });
      Ring ring = std::move(*next);
      rings.erase(next);
      cutRings(std::move(ring.further), level);
      linker_.cutLoops(ring.loops, level);
    }
  }

  PassLinker& linker_;
  const ToolpathBuilder& toolpath_;
  const StockView& stock_;
  const Clearing& clearing_;
  double radius_, allowance_;
  HeightMap kept_, reached_;
  std::optional<HeightMap> stairs_;
  std::optional<Region> outside_;
};

}  // namespace

void clear(PassLinker& linker, const Clearing& clearing) { Clearer(linker, clearing).run(); }

}  // namespace capp
