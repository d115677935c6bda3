// How a hole is made from one of its ends.
#pragma once

#include "planning/operations/step.h"

namespace capp {

struct HoleCut {
  OperationKind kind;
  std::string reason;
  Stage stage;
  Tool tool;
  Plunge plunge;
  FaceList faces;  ///< those that it forms
  double travel;   ///< down the axis, in material
  FeatureId hole;
};

struct HoleSide {
  ViewId view;
  bool halfway = false;         ///< the other half is drilled from the other end
  bool latheBores = false;      ///< on a lathe's axis: what a boring bar can reach is left to it
  double stockTop = -infinity;  ///< where set, a slanted mouth is drilled early, from the blank's flat top here
  Box rawStock;                 ///< in the view's frame, while nothing has been cut from the blank
};

/// The cuts that form those of `wanted` that hole-making tools can reach, with the cuts that must go before them.
std::vector<HoleCut> holeCuts(const ProblemWithReach& problem, FeatureId hole, const FaceList& wanted,
                              const HoleSide& side);

/// The spot and drill that go before the milling of a slim taper hole's wall. None for any other face.
std::vector<HoleCut> taperPilotCuts(const ProblemWithReach& problem, FaceId face, ViewId view);

/// One step for each kind of cut and tool, however many holes it serves.
std::vector<Step> holeSteps(const ProblemWithReach& problem, const std::vector<HoleCut>& cuts, const Vec3& direction,
                            const Spindle& spindle);

/// A thread mill round a boss. None where no cutter fits.
std::vector<Step> studThreadSteps(const ProblemWithReach& problem, const PlainThread& thread, const Vec3& direction,
                                  const Spindle& spindle);

}  // namespace capp
