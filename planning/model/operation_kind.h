#pragma once

#include <cstdint>
#include <string_view>

namespace capp {

enum class OperationKind : uint8_t {
  face,
  roughFace,
  roughContour,
  roughPocket,
  roughOpen,
  roughRest,
  finishFloor,
  finishWall,
  finishContour,
  finishCorner,
  springPass,
  finishBlend,
  finishSurface,
  chamfer,
  undercut,
  backChamfer,
  spotDrill,
  spotFace,
  drill,
  peckDrill,
  counterbore,
  countersink,
  chamferHole,
  roughBore,
  helicalMill,
  ream,
  bore,
  tap,
  threadMill,
  threadChamfer,  ///< goes by the name `thread`, since it too cuts where the model shows metal
  roughTurn,
  finishTurn,
  finishBore,
  groove,
  innerGroove,
  faceGroove,
  thread,
  partOff,
  slit,
  wireEdm,
  sinkerEdm,
  broach,
  cutGear,
  cutProfile,
  bend,
  grind,
  excavate,  ///< cuts into the part, where a deposit is to follow
  prepare,
  deposit,
  stressRelief,
  addedStep,
  unprogrammed,  ///< all the work of a setup that has no program
};

/// As the JSON and the database have it.
std::string_view nameOf(OperationKind kind);
inline bool isRoughing(OperationKind kind) { return nameOf(kind).starts_with("rough"); }

}  // namespace capp
