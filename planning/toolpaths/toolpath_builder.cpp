#include "planning/toolpaths/toolpath_builder.h"

#include <utility>

#include "planning/model/milling_data.h"
#include "planning/stock/accuracy.h"
#include "planning/toolpaths/arcs.h"

namespace capp {
namespace {

constexpr double unseenCells = 1.5;  ///< stock may lie this far from the nearest cell that shows it
constexpr double hopClearanceShare = 0.5;
constexpr double neckPlay = 0.03;
constexpr double feedStep = 0.8;  ///< slowed feeds are its powers, so that a program has few
constexpr double slowestShare = 0.1;
constexpr double sweepSag = 0.02;

Box boxOf(Vec2 a, Vec2 b) {
  Box box;
  box.add(lifted(a, 0));
  box.add(lifted(b, 0));
  return box;
}

}  // namespace

Feeds feedsOf(const FeedsAndSpeeds& speeds, const Tool& tool, FeedRate cutting, bool roughs) {
  constexpr double overloadShare = 1.15;  ///< of the roughing cut's removal rate, before the feed is lowered
  constexpr FeedRate slowestDescent(3000);
  const CuttingData rough = speeds.roughMilling(tool), finish = speeds.sideFinishing(tool);
  // A move through air may graze stock, and must not take a chip that would break the edge there.
  const auto grazing = [&](double width) {
    constexpr double chipShare = 1.3;
    const FeedRate safe = rough.feed * (chipShare / chipShareAt(width, tool.diameter));
    return std::max(cutting, std::min(safe, speeds.spindle.maxFeed));
  };
  constexpr double grazedByALink = 0.15, grazedOnReturn = 0.05;
  return {.cutting = cutting,
          .linking = grazing(grazedByALink),
          .returning = grazing(grazedOnReturn),
          .descending = std::max(grazing(grazedByALink), std::min(slowestDescent, speeds.spindle.maxFeed)),
          .rapid = speeds.spindle.rapid,
          .depth = rough.depth,
          .width = rough.width,
          .finishDepth = finish.depth,
          .finishWidth = finish.width,
          .removalRate = overloadShare * rough.removalRate(),
          .rampSlope = std::tan(radians(speeds.shop.cutting.rampDegrees)),
          .clearance = speeds.shop.cutting.clearance,
          .leavesAllowance = roughs && tool.type == ToolType::endMill,
          .widensInShallowStock = speeds.material.adaptiveWidthShare > 0 && speeds.shop.cutting.adaptiveDepth > 0};
}

Feeds feedsOf(const FeedsAndSpeeds& speeds, const Operation& operation) {
  constexpr double afterAnOverload = 0.5;
  const Tool& tool = operation.tool;
  const FeedRate cutting = isAdaptive(operation) ? speeds.roughMilling(tool).feed : operation.feed;
  Feeds feeds = feedsOf(speeds, tool, cutting, operation.isRoughing());
  if (const auto* path = operation.as<MillPath>()) feeds.finishDepth = std::min(feeds.finishDepth, path->deepestCut);
  const Precautions& precautions = operation.precautions;
  // Offsets close in on the part, and so free no slug.
  if (isAdaptive(operation) && precautions.overloads == 0 && !precautions.avoidsLooseSlug)
    feeds.adaptive = speeds.adaptiveMilling(tool);
  for (double* load : {&feeds.depth, &feeds.finishDepth, &feeds.removalRate})
    *load *= std::pow(afterAnOverload, precautions.overloads);
  return feeds;
}

std::vector<Patch> Workspace::patchesOf(const FaceList& faces) const {
  FaceList sorted = faces;
  std::ranges::sort(sorted);
  std::vector<Patch> patches;
  for (const Patch& patch : mesh.patches) {
    if (!std::ranges::binary_search(sorted, patch.face)) continue;
    for (Patch::Node& node : patches.emplace_back(patch).nodes)
      node = {frame.local(node.point), frame.localDirection(node.normal), node.parameters};
  }
  return patches;
}

Region Workspace::overHeldStock(double level, double radius) const {
  return heldStock ? heldStock->shadow(level + paths::level, radius, sweepSag) : Region();
}

ToolpathBuilder::ToolpathBuilder(const Workspace& in, const Tool& with, const Feeds& at)
    : space(in), tool(with), feeds(at), end(with, 0), grazing(with, paths::graze), removing_(end) {
  constexpr double blurCells = 0.7, mostBlurShare = 0.3;
  if (feeds.leavesAllowance)
    removing_.radius -= std::min(blurCells * space.stock.tops().cell, mostBlurShare * end.radius);
}

// On a coarse map, the holder's own clearance is too little for the stock that lies between two cells.
double ToolpathBuilder::holderMargin() const {
  const double cell = space.stock.tops().cell;
  return std::max(cell / 2, unseenCells * cell - holderClearance);
}

bool ToolpathBuilder::holderMeetsStock(Vec2 from, Vec2 to, double height) const {
  const double margin = holderMargin();
  return std::ranges::any_of(end.shoulders, [&](ProfilePoint shoulder) {
    return space.stock.standsOver(from, to, shoulder.radius + margin, height + shoulder.height);
  });
}

bool ToolpathBuilder::neckMeetsStock(Vec2 from, Vec2 to, double height) const {
  return space.stock.standsOver(from, to, removing_.radius - neckPlay, height + tool.body.fluteLength);
}

double ToolpathBuilder::safeOver(const Box& area) const {
  double height = -infinity;
  const auto clear = [&](ProfilePoint disc) {
    const Box under = area.widened(disc.radius + unseenCells * space.stock.tops().cell);
    if (height + disc.height < space.stock.top) height = std::max(height, space.stock.highestIn(under) - disc.height);
    height = space.obstacles.highestIn(under, height + disc.height) - disc.height;
  };
  clear({0, end.radius});
  std::ranges::for_each(end.shoulders, clear);
  return height;
}

void ToolpathBuilder::add(Move move) {
  move.isCompensated = compensates_;
  moves_.push_back(move);
}

void ToolpathBuilder::rapidTo(const Vec3& to) {
  double fedTo = at_.z;
  for (const Vec3& sliver : space.slivers)
    if (sliver.z > at_.z && length(flat(sliver - at_)) < end.radius)
      fedTo = std::max(fedTo, sliver.z + feeds.clearance);
  if (isPlaced() && to.z > at_.z) lineTo(lifted(flat(at_), std::min(fedTo, to.z)), feeds.linking);
  if (!isPlaced() || length(to - at_) > roundingNoise) add({Motion::rapid, to});
  at_ = to;
}

double ToolpathBuilder::stockCutAt(Vec2 place, Vec2 axis) const {
  const HeightMap& tops = space.stock.tops();
  const Vec2 cell = tops.centreOf(tops.columnOf(place.x), tops.rowOf(place.y));
  return length(cell - axis) < removing_.radius ? tops.nearest(place, HeightMap::nothing) : HeightMap::nothing;
}

double ToolpathBuilder::hopHeight(const Vec3& place) const {
  return std::max({at_.z, place.z, safeOver(boxOf(flat(at_), flat(place))) + hopClearanceShare * feeds.clearance});
}

double ToolpathBuilder::lowestRapid(const Vec3& place) const {
  const double gap = hopClearanceShare * feeds.clearance, unseen = unseenCells * space.stock.tops().cell;
  const double overStock = space.stock.highest(flat(place), flat(place), end.radius + unseen, place.z - gap) + gap;
  return space.obstacles.drop(grazing, flat(place), overStock);
}

void ToolpathBuilder::hopOver(const Vec3& place) {
  if (!isPlaced()) rapidTo(lifted(flat(place), std::max(top(), place.z)));
  if (length(flat(place - at_)) > roundingNoise) {
    const double height = hopHeight(place);
    rapidTo(lifted(flat(at_), height));
    rapidTo(lifted(flat(place), height));
  }
  const double lowest = lowestRapid(place);
  if (lowest < at_.z && !holderMeetsStock(flat(place), flat(place), lowest)) rapidTo(lifted(flat(place), lowest));
}

Minutes ToolpathBuilder::hopTime(const Vec3& place) const {
  const double height = hopHeight(place), lowest = std::min(height, lowestRapid(place));
  return quickestHop + timeFor(height - at_.z + length(flat(place - at_)) + height - lowest, feeds.rapid) +
         timeFor(lowest - place.z, feeds.descending);
}

double ToolpathBuilder::removeTo(const Vec3& to) {
  const Vec3 from = std::exchange(at_, to);
  return tool.undercuts() || tool.type == ToolType::tap ? 0 : space.stock.cut(removing_, from, to);
}

void ToolpathBuilder::lineTo(const Vec3& to, FeedRate feed) {
  if (length(to - at_) < roundingNoise) return;
  add({Motion::line, to, feed});
  removeTo(to);
}

void ToolpathBuilder::cutAlong(std::span<const Vec3> points, bool hurries) {
  const double stretch = std::max(end.radius, 6 * space.stock.tops().cell);
  size_t first = moves_.size();
  double path = 0, volume = 0;
  for (const Vec3& point : points) {
    path += length(point - at_);
    volume += removeTo(point);
    add({Motion::line, point});
    if (path < stretch && &point != &points.back()) continue;
    const double share =
        std::clamp(feeds.removalRate * path / std::max(volume * feeds.cutting.value, roundingNoise), slowestShare, 1.0);
    const FeedRate slowed = feeds.cutting * std::pow(feedStep, std::ceil(std::log(share) / std::log(feedStep) - 0.25));
    for (Move& move : std::span(moves_).subspan(first)) move.feed = hurries && volume == 0 ? feeds.linking : slowed;
    first = moves_.size();
    path = volume = 0;
  }
}

void ToolpathBuilder::circle(Vec2 centre, double turn, double endHeight, FeedRate feed) {
  const Vec3 start = at_;
  const Vec2 out = flat(start) - centre;
  const int arcs = static_cast<int>(std::ceil(std::abs(turn) / pi - 1e-6));
  const Motion motion = turn > 0 ? Motion::anticlockwise : Motion::clockwise;
  for (int arc = 1; arc <= arcs; arc++) {
    const double share = static_cast<double>(arc) / arcs;
    const Vec2 heading = polar(1, turn * share);
    const Vec3 to =
        lifted(centre + out * heading.x + turnedLeft(out) * heading.y, std::lerp(start.z, endHeight, share));
    add({motion, to, feed, centre});
    // The last lap of a helix takes all that the earlier ones did.
    if (arc + 2 <= arcs)
      at_ = to;
    else
      for (const Vec3& point : Stroke{motion, at_, to, centre}.chords(sweepSag)) removeTo(point);
  }
}

void ToolpathBuilder::cycle(const Vec3& bottom, const Cycle& cycle, FeedRate feed) {
  add({Motion::cycle, bottom, feed, {}, cycle});
  const double height = at_.z;
  at_ = lifted(flat(bottom), cycle.retract);
  removeTo(bottom);
  at_.z = height;
}

Moves ToolpathBuilder::finish() {
  if (!isPlaced()) return {};
  rapidTo(lifted(flat(at_), std::max(at_.z, top())));
  return withArcs(moves_, feeds.leavesAllowance ? paths::roughFit : paths::fit);
}

}  // namespace capp
