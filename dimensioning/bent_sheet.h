// A part of even thickness: flats joined by round bends.
#pragma once

#include "recognition/brep/part.h"

namespace capp {

struct BentSheet {
  double thickness = 0;
  Vec3 up;                        ///< out of its largest flat
  std::array<FaceList, 2> sides;  ///< that of `up` first; flats and bends
  FaceList bends;                 ///< a face of each, on the first side
  FaceList edges;                 ///< the faces that run through the sheet
};

std::optional<BentSheet> bentSheetOf(const Part& part, double thickest);

}  // namespace capp
