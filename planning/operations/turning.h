// Lathe work on one end of a part.
#pragma once

#include "planning/operations/envelope.h"
#include "planning/operations/step.h"

namespace capp {

enum class LatheCut : uint8_t { face, outside, groove, bore, innerGroove, faceGroove, thread };

/// One end's share of the work. The envelope's axis points out of that end.
struct LatheEnd {
  Envelope envelope;
  double limit = 0;  ///< the outside is turned down to this height
  std::map<LatheCut, FaceList> faces;
  std::vector<std::pair<FeatureId, FaceList>> holes;  ///< on the axis
};

/// Shares the round faces between the two ends; the first gets the widest diameter. Faces in neither are milled.
std::array<LatheEnd, 2> shareTurning(const Job& job, const Envelope& envelope);
FaceList facesOf(const LatheEnd& end);

/// `stock` is the raw material round the axis, in the end's heights.
std::vector<Step> turningSteps(const Job& job, const LatheEnd& end, const Zone& stock, const Machine& lathe);
/// Cuts the part from the bar, forming the faces of the other end.
Step partingStep(const Job& job, const LatheEnd& first, const FaceList& faces, const Zone& stock, const Machine& lathe);

}  // namespace capp
