// What the file's tolerances, and the general ones asked for, demand of each face.
#pragma once

#include "planning/planning.h"

namespace capp {

struct Requirements {
  PerFace<double> zone;       ///< the tightest tolerance on the face, in mm; infinite without one
  PerFace<FaceId> relatedTo;  ///< the datum, or other end of a dimension, that it is best cut with
  size_t toInspect = 0;
  double tightZone = 0;        ///< this or less gets a further pass
  double finishFeedShare = 1;  ///< how much slower the last pass runs for the finish that was asked

  bool isTight(FaceId face) const { return zone[face] <= tightZone + roundingNoise; }
};

Requirements requirementsOf(const Part& part, const FeatureModel& model, const Shop& shop, const PlanRequest& request);
/// The faces of a part that a tolerance names.
FaceList facesOf(const Part& part, const Tolerance& tolerance);
/// The width of an ISO 286 grade at a size, in mm.
double gradeWidth(double grade, double size);
/// The whole width that an ISO 2768 class allows at a size, in mm.
double generalZone(char toleranceClass, double size);
/// The thread, as diameter and pitch, for which a plain hole has the tap-drill size.
std::optional<std::pair<double, double>> likelyThread(const Shop& shop, const Feature& hole);

}  // namespace capp
