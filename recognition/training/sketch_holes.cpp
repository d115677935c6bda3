#include "recognition/training/sketches.h"

namespace capp {
namespace {

using enum FeatureClass;

bool hasHead(FeatureClass featureClass) {
  return featureClass == counterboreHole || featureClass == counterdrilledHole || featureClass == countersinkHole;
}

/// Builds a hole's half section from the top down.
struct Section {
  FeatureId feature;
  std::vector<Stretch> downward;

  void lineTo(double radius, double depth, const Tag& tag) { downward.push_back({{radius, -depth}, tag}); }
  void wallTo(double radius, double depth) { lineTo(radius, depth, {feature}); }
  void airTo(double radius, double depth) { lineTo(radius, depth, {feature, false, true}); }
  /// Reversed, each point starts the stretch that led to it.
  Outline outline() const { return {downward.rbegin(), downward.rend()}; }
};

}  // namespace

double HoleShape::widest() const { return diameter * (hasHead(featureClass) ? headRatio : 1) + 2 * edgeBreak; }

HoleShape randomHoleShape(Sketcher& sketcher, FeatureClass featureClass, double diameter) {
  Random& random = sketcher.random;
  HoleShape shape{featureClass, diameter};
  if (featureClass == blindHole || (featureClass != throughHole && random.chance(0.2)))
    shape.depthShare = random.between(0.12, 0.9);
  shape.headRatio = featureClass == countersinkHole ? random.between(1.6, 2.3) : random.between(1.08, 2.1);
  shape.headShare = random.between(0.15, 0.75);
  shape.coneAngle = radians(random.oneOf({82.0, 90.0, 90.0, 100.0, 118.0}));
  shape.throughGaps =
      featureClass == throughHole ? !sketcher.often(0.6) : featureClass == blindHole && random.chance(0.2);
  if (sketcher.often(0.6)) shape.tipAngle = radians(random.oneOf({118.0, 118.0, 120.0, 135.0, 140.0}));
  if (sketcher.often(0.25) && featureClass != taperHole) shape.edgeBreak = diameter * random.spread(0.015, 0.15);
  if (hasHead(featureClass)) shape.diameter /= shape.headRatio, shape.edgeBreak /= 2 * shape.headRatio;
  return shape;
}

bool sketchHole(Draft& draft, const Frame& mouth, const HoleShape& shape) {
  const bool blind = shape.depthShare < 1;
  const double run = shape.throughGaps ? draft.lastExit(mouth, {}) : draft.firstExit(mouth, {}),
               radius = shape.diameter / 2;
  const double tip =
      blind && shape.tipAngle > 0 && shape.featureClass != taperHole ? radius / std::tan(shape.tipAngle / 2) : 0;
  const double depth = blind ? std::min(run * shape.depthShare - tip, 10 * shape.diameter + draft.size() / 4) : run;
  const double clear = draft.size() / 500, edgeBreak = std::min(shape.edgeBreak, depth / 12);
  if (depth < draft.size() / 300) return false;
  Dimensions dimensions{{"diameter", shape.diameter}, {"depth", depth}};
  Section section{draft.nextFeature(), {}};
  const double head = hasHead(shape.featureClass) ? radius * shape.headRatio : radius,
               headDepth = depth * shape.headShare;
  const double mouthRadius = head + (shape.featureClass == countersinkHole ? 0 : edgeBreak);
  const double coneDepth = (head - radius) / std::tan(shape.coneAngle / 2);
  double endRadius = radius;
  section.airTo(0, -clear);
  if (mouthRadius == head && shape.featureClass != countersinkHole && shape.featureClass != taperHole) {
    section.airTo(head, -clear);
  } else {
    // A cone goes on into the air, so that its rim lies in the face.
    const double flare = shape.featureClass == countersinkHole ? std::tan(shape.coneAngle / 2)
                         : shape.featureClass == taperHole     ? radius * shape.headShare / 2 / depth
                                                               : 1;
    section.airTo(mouthRadius + clear * flare, -clear);
    if (mouthRadius > head) section.wallTo(head, edgeBreak);
  }
  if (shape.featureClass == counterboreHole || shape.featureClass == counterdrilledHole) {
    const double shoulder = headDepth + (shape.featureClass == counterdrilledHole ? coneDepth : 0);
    if (shoulder > 0.88 * depth) return false;
    section.wallTo(head, headDepth);
    section.wallTo(radius, shoulder);
    dimensions.insert({{"counterbore_diameter", 2 * head}, {"counterbore_depth", headDepth}});
  } else if (shape.featureClass == countersinkHole) {
    if (coneDepth > 0.85 * depth) return false;
    section.wallTo(radius, coneDepth);
    dimensions.insert({{"countersink_diameter", 2 * head}, {"countersink_angle", degrees(shape.coneAngle)}});
  } else if (shape.featureClass == taperHole) {
    endRadius = radius * (1 - shape.headShare / 2);
    if (radius - endRadius > depth / 2) return false;
    dimensions["small_diameter"] = 2 * endRadius;
  }
  const bool grooved = shape.grooved && !hasHead(shape.featureClass) && shape.featureClass != taperHole;
  const double grooveWidth = std::min(depth / 6, radius / 3), grooveFloor = radius + std::min(grooveWidth, radius / 8);
  if (grooved) {
    section.wallTo(radius, headDepth);
    for (const Vec2 corner : {Vec2{grooveFloor, 0}, Vec2{grooveFloor, grooveWidth}, Vec2{radius, grooveWidth}})
      section.lineTo(corner.x, headDepth + corner.y,
                     {FeatureId(section.feature.value + 1), corner.x > radius && corner.y > 0});
  }
  if (blind) {
    section.wallTo(endRadius, depth);
    section.lineTo(0, depth + tip, {section.feature, true});
    if (tip > 0) dimensions["tip_angle"] = degrees(shape.tipAngle);
  } else {
    // Without an edge break the cutter runs on, to clear a far side that is not flat.
    const double beyond = edgeBreak > 0 || shape.featureClass == taperHole ? clear
                          : shape.throughGaps                              ? draft.size()
                                                                           : radius + clear;
    if (edgeBreak > 0) section.wallTo(radius, depth - edgeBreak);
    section.wallTo(edgeBreak > 0 ? radius + edgeBreak + beyond : endRadius - (radius - endRadius) * beyond / depth,
                   depth + beyond);
    section.airTo(0, depth + beyond);
  }
  Intent intent{shape.featureClass, dimensions, mouth, {}, "depth"};
  intent.box.along[2] = {-depth - tip, 0};
  draft.intents.add(intent);
  if (grooved)
    draft.declare(innerGroove,
                  {{"diameter", 2 * grooveFloor}, {"width", grooveWidth}, {"depth", grooveFloor - radius}});
  draft.add({mouth, section.outline()});
  return true;
}

bool sketchHoles(Draft& draft, const Frame& face, const std::vector<Vec2>& centres, const HoleShape& shape) {
  bool any = false;
  for (const Vec2 centre : centres) {
    bool hasRoom = draft.isOnSurface(face, centre);
    for (int step = 0; hasRoom && step < 12; step++)
      hasRoom = draft.isOnSurface(face, centre + polar(shape.widest() * 0.56, step * pi / 6));
    any |= hasRoom && sketchHole(draft, {face.axes, face.world(lifted(centre, 0))}, shape);
  }
  return any;
}

bool sketchHolesInside(Sketcher& sketcher, const Site& site, FeatureClass featureClass) {
  Random& random = sketcher.random;
  const bool pattern = sketcher.often(0.5);
  const double diameter = site.narrowest() * (sketcher.style == Style::coarse ? random.between(0.15, 0.45)
                                              : pattern                       ? random.spread(0.04, 0.3)
                                                                              : random.spread(0.08, 0.85));
  HoleShape shape = randomHoleShape(sketcher, featureClass, diameter);
  const double margin = shape.widest() * 0.57;
  if (2 * margin > site.narrowest()) return false;
  const auto anywhere = [&] {
    return Vec2{random.between(margin, site.width - margin), random.between(margin, site.height - margin)};
  };
  const Vec2 first = anywhere(), middle{site.width / 2, site.height / 2}, last = middle * 2 - first;
  std::vector<Vec2> centres{first};
  if (pattern && random.chance(0.35)) {
    centres.clear();
    for (int count = random.whole(3, 6), at = 0; at < count; at++)
      centres.push_back(middle + polar(site.narrowest() / 2 - margin, 2 * pi * at / count));
  } else if (pattern) {
    centres.push_back({last.x, first.y});
    if (random.chance(0.5)) append(centres, {last, {first.x, last.y}});
  } else if (familyOf(featureClass) == Family::hole && !hasHead(featureClass) && featureClass != taperHole &&
             sketcher.often(0.08)) {
    // A slanted hole starts in the air, over its mouth.
    const double tilt = radians(random.between(10, 45));
    const Vec3 axis = site.frame.worldDirection({std::sin(tilt), 0, std::cos(tilt)});
    const FeatureId feature = sketcher.draft.intents.add({throughHole, {{"diameter", diameter}}, Frame::around(axis)});
    Body body{Frame::around(axis, site.frame.axes[1], site.frame.world(lifted(first, 0))),
              Outline::circle(diameter / 2, {feature}),
              {-sketcher.draft.size(), diameter},
              {feature, false, true},
              {feature, false, true}};
    sketcher.draft.add(body);
    return true;
  }
  return sketchHoles(sketcher.draft, site.frame, centres, shape);
}

}  // namespace capp
