#pragma once

#include "planning/job.h"
#include "recognition/brep/fine_mesh.h"

namespace capp {

/// An operation to be given moves.
struct Task {
  Operation operation;
  std::vector<SkinPoint> only;  ///< where it is not the whole of its faces, the points that it is there for
  bool repairs = false;         ///< no other operation will come to those points
  bool wary = false;            ///< an earlier try cut a piece loose
};

}  // namespace capp
