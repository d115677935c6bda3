// Which mill, which setups, and how the part is held in each.
#pragma once

#include "planning/routes/directions.h"
#include "planning/routes/plan_builder.h"

namespace capp {

struct MillLayout {
  const Machine* machine = nullptr;
  Vec3 main;  ///< toward the spindle in the first setup; the blank is gripped on the other side
  std::vector<std::vector<Pass>> setups;
  FaceList unformed;
  double estimate = infinity;  ///< money for each part, for comparing layouts
  bool fits = true;            ///< false when the part is larger than every mill
};

std::vector<Vec3> frameDirections(const Part& part);

/// The cheapest layout for a block. `main`, if given, fixes the first direction.
MillLayout layOutBlock(Job& job, const Options& options, const std::optional<Vec3>& main = {});
/// The cheapest mill and setups for some directions on a part that is otherwise finished.
MillLayout layOutPasses(const Job& job, std::vector<Pass> passes);
/// What one more setup costs for each part, in minutes of a machine.
Minutes setupPrice(const Job& job, const Machine& machine, bool needsFixture);
/// The mills that the part fits on, cheapest first, one for each number of axes; else the largest.
std::vector<const Machine*> millsFor(const Job& job);

/// Adds the layout's setups. `gripsBlank` says that the first one holds raw stock.
void runLayout(Job& job, const MillLayout& layout, bool gripsBlank, PlanBuilder& builder);

/// A sawn piece of plate round `needed` (a box in the part's frame), with stock to grip against `main`.
Blank blockAround(const Job& job, const Box& needed, const Vec3& main, double sideAllowance);

}  // namespace capp
