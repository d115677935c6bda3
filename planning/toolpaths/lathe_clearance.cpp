#include "planning/toolpaths/lathe_clearance.h"

#include "planning/stock/accuracy.h"
#include "recognition/base/ids.h"

namespace capp {
namespace {

using Side = LatheForm::Side;
constexpr double usualGap = 0.5, fixtureGap = 0.8, holderGap = 0.1;

Outline2 widened(const Outline2& shape, const Allowance& by) {
  Outline2 corners;
  for (const Vec2 corner : shape)
    append(corners, {corner + Vec2{by.ahead, -by.under}, corner + Vec2{-by.ahead, -by.under}});
  return hullOf(corners);
}

/// An insert or its holder, with its two flanks drawn out. It then goes down no slope that is steeper than they are,
/// and so stays in the insert's own cut.
Outline2 withWake(const Tool& tool, const LatheForm& form, Outline2 stem) {
  constexpr double wake = 2000;
  const Vec2 foot = std::ranges::min(stem, {}, &Vec2::y);
  const double leading = 180 - form.approachDegrees;
  for (const double angle : {leading, leading - tool.angle}) stem.push_back(foot + polar(wake, radians(angle)));
  return hullOf(stem);
}

/// Narrow enough to enter a groove of its own width.
Outline2 squeezed(Outline2 shape) {
  Interval xs;
  for (const Vec2 corner : shape) xs.add(corner.x);
  for (Vec2& corner : shape) corner.x = std::clamp(corner.x, xs.low + paths::squeeze, xs.high - paths::squeeze);
  return hullOf(shape);
}

}  // namespace

LatheClearance::LatheClearance(const Tool& tool, const LatheScene& scene, const Region& zone)
    : attack(tool),
      shape(turningShapeOf(tool)),
      gap(usualGap),
      kept_(inView(scene.part + (scene.stock - zone))),
      stock_(inView(scene.stock)) {
  stockBox = stock_.bounds();
  const LatheForm& form = attack.form;
  const bool isBarBeside = isInside() && tool.type != ToolType::boringBar;
  if (!isBarBeside) follower_ = tool.type == ToolType::turningTool ? withWake(tool, form, shape.stem) : shape.stem;
  if (tool.type == ToolType::turningTool && !isInside()) roughingEdge_ = withWake(tool, form, shape.insert);
  const Outline2& holder = isBarBeside ? shape.stem : isInside() ? Outline2() : shape.block;
  limit_ = UpperEnvelope::restingOn(stock_, widened(holder, {0, holderGap}));
  limit_ = limit_.upper(UpperEnvelope(form.side == Side::outside ? -tool.cornerRadius : stockBox.along[1].low));
  if (isInside()) {
    gap = std::min(gap, (form.leastBore - widthInBore(tool, form)) / 2);
    limit_ =
        limit_.upper(UpperEnvelope::step({-infinity, deepestInBore(tool)}, UpperEnvelope::sky, UpperEnvelope::ground));
    return;
  }
  if (form.side == Side::face)
    limit_ = limit_.upper(UpperEnvelope::step({-infinity, std::max(0.0, form.leastBore / 2 - tool.diameter)},
                                              stockBox.along[1].high, UpperEnvelope::ground));
  const Region fixture = inView(scene.fixture);
  for (const Outline2* piece : std::array<const Outline2*, 3>{&shape.insert, &follower_, &shape.block})
    limit_ = limit_.upper(UpperEnvelope::restingOn(fixture, widened(*piece, {fixtureGap, fixtureGap})));
}

double LatheClearance::deepestInBore(const Tool& tool) const {
  const auto narrows = UpperEnvelope(-attack.form.leastBore / 2).dipsUnder(UpperEnvelope::of(stock_), 0);
  const double nose = std::ranges::min(shape.insert, {}, &Vec2::x).x;
  return std::max(narrows.empty() ? -infinity : narrows[0].high - nose - paths::squeeze,
                  stockBox.along[0].high + gap - tool.reach);
}

Region LatheClearance::inView(const Region& section) const {
  return section.mapped([&](Vec2 point) { return attack.fromSection(point); });
}

UpperEnvelope LatheClearance::guide(const Allowance& allowance) const {
  const bool roughs = allowance.under > 0 && !roughingEdge_.empty();
  const UpperEnvelope edge =
      UpperEnvelope::restingOn(kept_, widened(roughs ? roughingEdge_ : squeezed(shape.insert), allowance));
  return edge.upper(UpperEnvelope::restingOn(kept_, widened(follower_, allowance))).upper(limit_);
}

UpperEnvelope LatheClearance::air() const {
  return UpperEnvelope::restingOn(stock_, squeezed(shape.insert))
      .upper(UpperEnvelope::restingOn(stock_, follower_.empty() ? follower_ : shape.stem))
      .upper(limit_);
}

UpperEnvelope LatheClearance::finest() const {
  const Interval xs = stockBox.along[0].widened(length(shape.insert.front() - shape.insert.back()) + attack.form.shank);
  return UpperEnvelope::leftBy({guide().leftward(xs)}, shape.insert);
}

Region LatheClearance::above(const UpperEnvelope& surface) const {
  return surface.upTo(isInside() ? 0 : stockBox.along[1].high + gap).mapped([&](Vec2 point) {
    return attack.toSection(point);
  });
}

}  // namespace capp
