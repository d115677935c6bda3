#pragma once

#include "planning/access/access.h"
#include "planning/requirements.h"
#include "planning/services/service_cut.h"
#include "planning/shop/cutting_data.h"
#include "planning/shop/tool_crib.h"
#include "planning/thin_walls.h"

namespace capp {

/// What every stage of planning reads. It changes nothing.
struct Job {
  const Part& part;
  const FeatureModel& model;
  const PlanRequest& request;
  const Requirements& needs;
  const Access& access;
  const Shop& shop;
  const Material& material;
  const ToolCrib& crib;
  const ThinWalls& thinWalls;
  ServiceCuts farmedOut;  ///< done after the machining
  FaceList notMachined;   ///< sorted: those that a service makes, that stay as bought, or that are given up
  double leastAxes = 0;   ///< of the mills that it may use

  /// How much slower the thinnest of some faces is finished.
  double lightFeedShare(const FaceList& faces) const {
    double share = 1;
    for (const FaceId face : faces)
      if (const auto thin = thinWalls.find(face); thin != thinWalls.end())
        share = std::min(share, thin->second.feedShare);
    return share;
  }
  bool machines(FaceId face) const { return !std::ranges::binary_search(notMachined, face); }
  Job without(const FaceList& faces) const {
    Job less = *this;
    append(less.notMachined, faces);
    sortUnique(less.notMachined);
    return less;
  }

  Cutter cutter(const Spindle& spindle) const { return {shop, material, spindle}; }
};

}  // namespace capp
