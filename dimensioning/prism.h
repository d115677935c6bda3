// A set of faces read as a profile swept along an axis: walls, one floor or top, and the blends between them.
#pragma once

#include "dimensioning/extractors.h"

namespace capp {

struct Line {
  Vec2 normal;    ///< out of the material
  double offset;  ///< dot(normal, point)
  FaceList faces;
};

struct Arc {
  Vec2 centre;
  double radius;
  bool concave;
  FaceList faces;
};

struct PrismFit {
  const Part* part;
  Frame frame;  ///< x follows the part's frame where it can
  FaceList faces;
  FaceList bounding;  ///< the faces, less any wall that runs on below the floor
  FaceList caps, blends, otherWalls;
  std::vector<Line> lines;
  std::vector<Arc> arcs;
  Interval heights;
  double draft = 0;  ///< by which all the walls lean; lines and arcs are then those of the widest section

  double depth() const { return heights.size(); }
  /// The range of faces along a direction of the profile's plane.
  Interval span(const FaceList& some, Vec2 direction) const {
    return part->extent(some, frame.worldDirection(lifted(direction, 0)));
  }
  Interval span(Vec2 direction) const { return span(bounding, direction); }
};

/// Every axis and sense in which the faces read as a prism, with the cap facing along the axis.
/// `draft` is how far a wall may lean.
std::vector<PrismFit> prismsOf(const Evidence& evidence, const FaceList& faces, double draft);

/// What a profile test makes of a prism.
struct ProfileFit {
  Dimensions dimensions;  ///< those besides the depth
  double area = 0;
  bool whole = true;
  std::optional<Vec2> centre;
};

std::optional<ProfileFit> fitClosedProfile(const PrismFit& prism, FeatureClass featureClass);
std::optional<ProfileFit> fitOpenProfile(const PrismFit& prism, FeatureClass featureClass);
std::optional<ProfileFit> fitGeneralProfile(const PrismFit& prism, FeatureClass featureClass);

inline bool sameWay(Vec2 a, Vec2 b) { return dot(a, b) > 0 && std::abs(cross(a, b)) < directionTolerance; }
inline bool squareOrParallel(Vec2 a, Vec2 b) { return std::abs(cross(a, b) * dot(a, b)) < directionTolerance; }
/// Where two lines cross.
Vec2 meeting(const Line& a, const Line& b);
/// Whether every wall lies on the air side of every line (or, for a protrusion, on the material side).
bool isConvex(const PrismFit& prism, bool protrudes);
/// The smallest radius, if every arc is a blend between the lines; 0 without arcs.
std::optional<double> cornerRadius(const PrismFit& prism, bool protrudes);

}  // namespace capp
