// The steps of one direction in one setup.
#pragma once

#include "planning/operations/methods.h"

namespace capp {

struct Pass {
  ViewId view;
  std::vector<Method> methods;
  std::optional<Axis> jaws;
  bool facesOff = false;  ///< a slab of stock covers the whole part on this side
  bool local = false;     ///< rough only near its own faces, and leave the rest of the stock for later
};

/// `stock` is the box of the workpiece as it stands, in the view's frame.
std::vector<Step> stepsOf(const Job& job, const Pass& pass, const Box& stock, const Spindle& spindle);

}  // namespace capp
