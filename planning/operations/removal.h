// What an operation is meant to remove or add. The estimate takes its volumes from this; it is no tool path.
#pragma once

#include <variant>

#include "planning/plan.h"
#include "planning/toolpaths/height_map.h"

namespace capp {

/// How low the tip goes over each cell of the direction's view.
struct MillPath {
  HeightMap tips;
};

/// Everything above a height of the direction's view.
struct FacePath {
  double height;
};

struct Plunge {
  Vec3 tip;
  double orbit = 0;    ///< the radius on which the tool's axis circles
  double cleared = 0;  ///< the radius that earlier tools have emptied
  double entry = 0;    ///< the height of the mouth above the tip
};
struct PlungePath {
  struct Hole {
    FeatureId feature;
    FaceList faces;  ///< those that the plunge forms
  };
  std::vector<Plunge> plunges;
  std::vector<Hole> holes;  ///< one for each plunge
  bool grazes = false;      ///< it removes less than the grid can show, as a tap or a back chamfer does
};

/// Places of an undercutting tool's head.
struct HeadPath {
  std::vector<Vec3> centres;
};

/// A rectangle of a half section, turned about the axis.
struct Zone {
  Interval radii, heights;
};
struct TurnPath {
  Axis axis;
  std::vector<Zone> zones;
};

/// Material between two maps of the direction's view, or in zones round a bar.
struct DepositPath {
  HeightMap bottoms, tops;
  TurnPath rings;
  double nozzleRadius = 0;
  double overhang = 0;  ///< how far a layer may stand out over what is under it
};

struct Removal {
  /// Nothing: bench work, or a thread on the lathe, which the grid cannot show.
  std::variant<std::monostate, MillPath, FacePath, PlungePath, HeadPath, TurnPath, DepositPath> shape;
  double ceiling = infinity;  ///< of the view, while a deposit is unfinished
  std::optional<Axis> jaws;   ///< nothing behind this point, against this direction, is milled
};

}  // namespace capp
