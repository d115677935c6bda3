// Which points of which face a given tool can form from a given direction. Checked on the exact edges, because
// corner radii and narrow slots are finer than the estimate's grid.
#pragma once

#include <bit>
#include <deque>

#include "planning/access/view.h"
#include "planning/shop/tool_crib.h"

namespace capp {

using ViewId = Id<struct ViewTag>;
/// A bit for each of a face's sample points.
using SampleMask = uint64_t;

/// How a face lies to a direction.
enum class Attitude : uint8_t { floor, wall, bevel, sloped, away };

struct Approach {
  struct Point {
    Vec3 at;            ///< in the view's frame
    Vec2 toward;        ///< the side on which the tool's axis lies
    double room;        ///< the largest tool radius
    double flatRoom;    ///< the same for a bull nose
    double toFoot = 0;  ///< from the lowest point of a wall that is wholly seen, down to the foot of the wall
  };
  Attitude attitude = Attitude::away;
  SampleMask visible = 0;
  std::vector<Point> points;
  double roomiest = 0;               ///< the largest tool radius that touches the face anywhere, sharp corners included
  double floorBlend = 0;             ///< the radius of a blend that runs out into a floor
  bool asSharp = false;              ///< a blend too small to follow: the tool leaves its own radius there
  double coneAngle = 0;              ///< a bevel's, included, in degrees
  std::vector<EdgeId> sharpCorners;  ///< concave edges in which a round tool leaves its radius
};

/// Whether a face is a blend so small that it is cut like a sharp corner.
bool countsAsSharp(const Part& part, const FeatureModel& model, const Shop& shop, FaceId face);

/// Views and approaches are worked out when first asked for, and kept. Threads may each work on a view of their own,
/// while none calls `viewFrom`.
class Access {
 public:
  Access(const Part& of, const FeatureModel& features, const Shop& in);

  ViewId viewFrom(const Vec3& direction, double ceiling = infinity) const;
  const View& view(ViewId id) const { return views_[id.index()].view; }
  const std::vector<SurfacePoint>& samples(FaceId face) const { return samples_[face]; }
  SampleMask all(FaceId face) const {
    return samples_[face].size() >= 64 ? ~SampleMask{0} : (SampleMask{1} << samples_[face].size()) - 1;
  }

  const Approach& approach(ViewId id, FaceId face) const;
  /// The samples that a milling cutter forms, shank and holder considered.
  SampleMask formedBy(ViewId id, FaceId face, const Tool& tool) const;
  /// Whether shank, holder and flange clear the part with the tip at a point of the view's frame.
  bool bodyClears(ViewId id, const Vec3& tip, const Tool& tool) const;
  /// How far a tool must stand out of a holder of this radius to put its tip at a point of the view's frame.
  double reachTo(ViewId id, const Vec3& tip, double holderRadius) const;
  /// Where the centre of an undercutting tool goes to form a sample; nothing if it cannot.
  std::optional<Vec3> undercutCentre(ViewId id, const SurfacePoint& sample, const Tool& tool) const;
  /// How far a measured fit may fall short because of the mesh.
  double slack() const { return part.slack(); }

  const Part& part;
  const FeatureModel& model;
  const Shop& shop;

 private:
  struct Cached {
    View view;
    PerFace<std::optional<Approach>> approaches;
  };
  Approach measure(const View& view, FaceId face) const;
  double widthAbove(const View& view, FaceId face, SampleMask visible) const;
  SampleMask hiddenBetweenSamples(const View& view, FaceId face) const;

  PerFace<std::vector<SurfacePoint>> samples_;
  mutable std::deque<Cached> views_;
};

}  // namespace capp
