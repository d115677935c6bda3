// Puts features on a draft. Each function says whether it found room.
#pragma once

#include "recognition/training/site.h"

namespace capp {

/// `sharp` is the style of the public sets; `shop` adds what real parts have: corner radii, drill tips, edge breaks.
/// `coarse` is sharp, with features of a size that 64 voxels can show.
enum class Style { sharp, shop, coarse };

struct Sketcher {
  Draft& draft;
  Random& random;
  Style style;

  bool often(double probability) const { return style == Style::shop && random.chance(probability); }
};

/// Which sides of a site a class needs open.
std::array<bool, 4> openSidesFor(FeatureClass featureClass);
/// A pocket, passage, ring groove or protrusion inside the site.
bool sketchInside(Sketcher& sketcher, const Site& site, FeatureClass featureClass);
/// A step or slot at the site's open sides.
bool sketchAtEdge(Sketcher& sketcher, const Site& site, FeatureClass featureClass);
/// A grid of equal pockets between ribs.
bool sketchRibs(Sketcher& sketcher, const Site& site);

struct HoleShape {
  FeatureClass featureClass = FeatureClass::throughHole;
  double diameter = 0;
  double depthShare = 1;  ///< of the material under the mouth
  double headRatio = 1.8, headShare = 0.3, coneAngle = radians(90), tipAngle = 0, edgeBreak = 0;
  bool throughGaps = false, grooved = false;

  double widest() const;
};
HoleShape randomHoleShape(Sketcher& sketcher, FeatureClass featureClass, double diameter);
/// A hole from the frame's origin, down its z.
bool sketchHole(Draft& draft, const Frame& mouth, const HoleShape& shape);
/// Holes at those of the points that have room on the face.
bool sketchHoles(Draft& draft, const Frame& face, const std::vector<Vec2>& centres, const HoleShape& shape);
/// One hole or, in the shop style, a row, grid or circle of them.
bool sketchHolesInside(Sketcher& sketcher, const Site& site, FeatureClass featureClass);

/// Any class above, on the site.
bool sketchOnSite(Sketcher& sketcher, const Site& site, FeatureClass featureClass);
/// Any class above, on one of the given hosts.
bool sketchSomewhere(Sketcher& sketcher, const std::vector<Host>& hosts, FeatureClass featureClass);

/// Sweeps a profile down from the sketch plane and takes it away, or up and adds it.
Body sweptBody(Draft& draft, const Frame& sketch, const Outline& outline, double depth, bool adds);
/// A random outline of lines and arcs that fits no named class, within a width and height about the origin.
Outline generalOutline(Random& random, double width, double height, const Tag& tag);

}  // namespace capp
