// What makes a face a chamfer or a fillet: it runs between two other faces and stands in for their common edge.
#pragma once

#include "recognition/brep/attitude.h"

namespace capp {

struct EdgeBreak {
  std::array<FaceId, 2> rails;
  std::array<double, 2> distances;  ///< from the edge that it replaces, along each rail
  double width = 0;
  double turn = 0;  ///< between the rails' normals
  bool bevel = false, concave = false;
  Vec3 run;

  double radius() const { return width / (2 * std::sin(turn / 2)); }
};

/// The face as a bevel, or as a blend, if its neighbours bear that out.
std::optional<EdgeBreak> edgeBreakOf(const Part& part, FaceId face, bool bevel);

}  // namespace capp
