// How an operation works, beyond its tool and its faces. The estimate and the toolpaths both start from this.
#pragma once

#include <variant>

#include <map>
#include <memory>
#include "planning/geometry/height_map.h"
#include "planning/model/turning_cut.h"
#include "planning/nc/program.h"
#include "planning/shop/heat_balance.h"
#include "recognition/brep/part.h"

namespace capp {

/// Along the operation's faces; or, in roughing, over all the stock down to a height.
struct MillPath {
  enum class Area : uint8_t { nearFaces, roundOutline, wholeOutline, wholeBlank };
  Area area = Area::nearFaces;
  double lowest = -infinity;            ///< along the direction
  std::vector<FeatureId> drilledHoles;  ///< roughing leaves these to the drills
  double leastVolume = 0;               ///< less is the finishing allowance, and not worth a tool
  bool isAdaptive = false;              ///< roughing goes down in deep levels, and holds its engagement
  double deepestCut = infinity;         ///< of a thin wall, which is taken down level by level
  double mostAllowance = infinity;      ///< that a rougher leaves, where a slot has no room for the usual one
  double tallestStair = infinity;       ///< that the finishers of its slopes take in their stride
  double widerRougher = 0;              ///< the diameter of the one whose leavings it takes
};

/// Everything above a height of the direction's view.
struct FacePath {
  double height;
  double thickness;  ///< that is expected over it
  Vec2 size;         ///< of the stock, likewise
};

struct Plunge {
  Vec3 tip;
  double orbit = 0;     ///< the radius on which the tool's axis circles
  double cleared = 0;   ///< the radius that earlier tools have emptied
  double entry = 0;     ///< the height of the mouth above the tip
  double intoPart = 0;  ///< how far it sinks where the model shows metal
};
struct PlungePath {
  struct Hole {
    FeatureId feature;
    FaceList faces;     ///< those that the plunge forms
    double travel = 0;  ///< down the axis, in material
  };
  std::vector<Plunge> plunges;
  std::vector<Hole> holes;  ///< one for each plunge
  bool grazes = false;      ///< it removes less than the grid can show, as a tap or a back chamfer does
  double leastVolume = 0;   ///< with less to remove, it is not worth a tool
};

/// Places of an undercutting tool's head.
struct HeadPath {
  std::vector<Vec3> centres;
};

struct SawStroke {
  std::vector<Vec3> points;  ///< of the middle of the saw's underside: from the air, to the air or in and back
  double depth = 0;
};
struct SawPath {
  std::vector<SawStroke> strokes;
};

struct Void {
  FaceList faces;
  Vec3 direction;                        ///< from which the tool comes
  bool through = false;                  ///< it comes out at the other side
  double margin = 1;                     ///< how far beside the faces stock is taken; infinite for all of it
  std::vector<Vec3> spots;               ///< where it takes only what cutters have left: within the margin of these
  std::vector<std::vector<Vec3>> loops;  ///< or else what lies within these, seen along the direction
};

/// What a service takes away.
struct VoidPath {
  std::vector<Void> voids;
  std::vector<Prism> prisms;
  int toolsMade = 0;           ///< for shapes of this part alone
  double path = 0;             ///< along what it cuts
  Minutes minutes, perVolume;  ///< whatever it removes, and for each mm3
  double allowance = 0;        ///< the volume that a grinder takes from the part as the cutters aim at it
};

/// A rectangle of a half section, turned about the axis.
struct Zone {
  Interval radii, heights;
};
struct Rings {
  Axis axis;
  std::vector<Zone> zones;
};

struct TurnPath {
  Axis axis;  ///< from the work zero, out of the chuck
  TurningCut cut;
  Region swept;
  Section moves;       ///< as they are on the coarse mesh
  FaceList completed;  ///< the faces that lack nothing after it
  Region undercut;     ///< of the part, that it takes for a deposit to fill
};

struct Layer {
  double top = 0;
  std::shared_ptr<const Region> centres;  ///< where the middle of a bead may go; shared by layers that are alike
};
using Layers = std::vector<Layer>;

/// Layers in the direction's view, or rings round a bar.
struct DepositPath {
  const DepositionProcess* process = nullptr;
  Layers layers;
  HeightMap bottoms, tops;  ///< of the layers
  Rings rings;
  Lump work;               ///< as it is before
  double rim = -infinity;  ///< of the cavity that its lower layers fill
  double preheatCelsius = 0;
};

/// A hollow with a flat floor and sloping sides, in the view from its direction.
struct Cavity {
  Region floor;
  double level = 0, rim = 0;  ///< the heights of the floor, and of the highest stock that it cuts
  double flare = 0;           ///< by which its sides go out as they rise

  Region sectionAt(double height) const {
    constexpr double sag = 0.02;
    return floor.grown(flare * (std::min(height, rim) - level), sag);
  }
};

struct ExcavationPath {
  Cavity cavity;
  Moves moves;  ///< as they are on the stock that is expected
};

/// Work with no moves, which takes a known time.
struct BenchWork {
  Minutes minutes;
};

/// The part of a face that an operation is there for.
struct FacePortion {
  double share = 1;  ///< of its area
  std::vector<SurfacePoint> points;
};

struct Strategy {
  std::variant<BenchWork, MillPath, FacePath, PlungePath, HeadPath, TurnPath, DepositPath, SawPath, VoidPath,
               ExcavationPath>
      shape;
  double ceiling = infinity;               ///< of the view, while a deposit is unfinished
  std::optional<Axis> jaws;                ///< nothing behind this point, against this direction, is milled
  bool isLocal = false;                    ///< stock away from its faces is left for later
  std::map<FaceId, FacePortion> portions;  ///< of the faces that it does not work whole
};

template <class Shape>
std::shared_ptr<const Strategy> strategyOf(Shape shape, double ceiling = infinity,
                                           const std::optional<Axis>& jaws = {}) {
  return std::make_shared<Strategy>(Strategy{std::move(shape), ceiling, jaws});
}

}  // namespace capp
