// Which points of which face a given tool can form from a given direction. The exact edges shortlist the tools that
// have room, and the drop-cutter that the toolpaths use confirms them.
#pragma once

#include <bit>
#include <deque>

#include "planning/model/problem.h"
#include "planning/reach/view.h"
#include "planning/stock/elevation.h"

namespace capp {

using ViewId = Id<struct ViewTag>;

/// What is to be formed: a face, by its own samples, or some other points of it.
struct Target {
  using Patch = Id<struct PatchTag>;
  FaceId face;
  Patch patch;

  Target(FaceId of, Patch some = {}) : face(of), patch(some) {}
  bool isWholeFace() const { return !patch.valid(); }
};

/// How a face lies to a direction.
enum class Attitude : uint8_t { floor, wall, bevel, sloped, away };

struct Approach {
  struct Point {
    Vec3 at;               ///< in the view's frame
    Vec2 toward;           ///< the side on which the tool's axis lies
    double room;           ///< the largest tool radius
    double flatRoom;       ///< the same for a bull nose
    double roomInCorners;  ///< the largest radius that sharp corners allow too
    double toFoot = 0;     ///< from the lowest point of a wall that is wholly seen, down to the foot of the wall
  };
  Attitude attitude = Attitude::away;
  SampleMask visible = 0;
  std::vector<Point> points;
  double roomiest = 0;               ///< the largest tool radius that touches the face anywhere, sharp corners included
  double slotWidth = infinity;       ///< of a flat wall that faces another all along; exact, where the rooms are not
  double floorBlend = 0;             ///< the radius of a blend that runs out into a floor
  bool asSharp = false;              ///< a blend too small to follow: the tool leaves its own radius there
  double coneAngle = 0;              ///< a bevel's, included, in degrees
  std::vector<EdgeId> sharpCorners;  ///< concave edges in which a round tool leaves its radius
};

/// Views and approaches are worked out when first asked for, and kept. Threads may each work on a view of their own,
/// while none calls `viewFrom` or `targetOn`.
class Reach {
 public:
  Reach(const Part& of, const FeatureModel& features, const Shop& in, FaceSamples samples);

  ViewId viewFrom(const Vec3& direction, double ceiling = infinity) const;
  const View& view(ViewId id) const { return views_[id.index()].view; }
  /// Some of the points stand for all.
  Target targetOn(FaceId face, const std::vector<SurfacePoint>& points) const;
  const std::vector<SurfacePoint>& samples(Target target) const {
    return target.isWholeFace() ? samples_[target.face] : patches_[target.patch.index()];
  }
  SampleMask all(Target target) const { return maskOfAll(samples(target).size()); }
  std::vector<SurfacePoint> samplesIn(Target target, SampleMask mask) const;

  const Approach& approach(ViewId id, Target target) const;
  /// The samples that a milling cutter forms, shank and holder considered.
  SampleMask formedBy(ViewId id, Target target, const Tool& tool) const;
  /// Those of them that are wanted; or none, where they are fewer than `fewest`.
  SampleMask formedAmong(ViewId id, Target target, const Tool& tool, SampleMask wanted, int fewest) const;
  /// Of a whole face's samples, those at which the drop-cutter sets the tool, or which lie in a corner that is sharp.
  /// It is too slow for choosing among directions, so it is asked only of the balls that were chosen, and of lollipops.
  SampleMask confirmedOn(ViewId id, FaceId face, const Tool& tool, SampleMask shortlisted) const;
  /// Whether shank, holder and flange clear the part with the tip at a point of the view's frame.
  bool bodyClears(ViewId id, const Vec3& tip, const Tool& tool) const;
  /// How far a tool must stand out of a holder of this radius to put its tip at a point of the view's frame.
  double reachTo(ViewId id, const Vec3& tip, double holderRadius) const;
  /// Where the centre of an undercutting tool goes to form a sample; nothing if it cannot.
  std::optional<Vec3> undercutCentre(ViewId id, const SurfacePoint& sample, const Tool& tool) const;
  /// The finished part from the top of a frame, in about so many cells.
  const Elevation& elevationIn(const Frame& frame, double cells) const;
  /// How far a measured fit may fall short because of the mesh.
  double slack() const { return part.slack(); }

  const Part& part;
  const FeatureModel& model;
  const Shop& shop;

 private:
  struct Cached {
    View view;
    PerFace<std::optional<Approach>> approaches;
    std::map<Target::Patch, Approach> approachesToPatches;
    struct Tried {
      SampleMask all = 0, missed = 0;
    };
    std::map<std::tuple<FaceId, Target::Patch, std::string>, Tried>
        tried;  ///< with the drop-cutter, by the tool's name
  };
  Approach measure(const View& view, Target target) const;
  SampleMask withRoomFor(ViewId id, Target target, const Tool& tool) const;
  SampleMask confirmed(ViewId id, Target target, const Tool& tool, SampleMask some, int fewest) const;
  bool liesInACorner(FaceId face, const Vec3& point, double radius) const;
  double widthAbove(const View& view, Target target, SampleMask visible) const;
  SampleMask hiddenBetweenSamples(const View& view, FaceId face) const;

  FaceSamples samples_;
  mutable std::deque<std::vector<SurfacePoint>> patches_;
  mutable std::deque<Cached> views_;
  mutable std::map<std::string, Elevation> elevations_;
};

/// The facts, with what is known of reaching their faces.
struct ProblemWithReach : Problem {
  const Reach& reach;

  /// The same, with the cutting data of another alloy; of the part's own for an empty key.
  ProblemWithReach cutting(const std::string& alloy) const {
    return {
        {part, model, request, needs, shop, alloy.empty() ? material : shop.material(alloy), crib, thinWalls, given},
        reach};
  }
};

}  // namespace capp
