// The steps of one direction in one setup.
#pragma once

#include "planning/operations/finishing_options.h"

namespace capp {

struct OrientationGroup {
  ViewId view;
  std::vector<FinishingOption> options;
  std::optional<Axis> jaws;
  bool facesOff = false;     ///< a slab of stock covers the whole part on this side
  bool beginsSheet = false;  ///< nothing has been milled yet from a blank that is as thick as the part
  bool local = false;        ///< rough only near its own faces, and leave the rest of the stock for later
  bool isRestWork = false;
  double longestTool = infinity;  ///< for which the machine has the travel
  /// Tools from the side cannot come down to the jaws, so this one takes all that lies round the part.
  bool clearsOutline = false;
};

/// `stock` is a box round the workpiece, in the view's frame. With a `cornerCutter`, every sharp corner is picked out
/// to that diameter, however long a tool that takes.
std::vector<Step> stepsOf(const ProblemWithReach& problem, const OrientationGroup& group, const Box& stock,
                          const Spindle& spindle, std::optional<double> cornerCutter = {});

}  // namespace capp
