// What a lathe's live tools take of the milling, and what goes on to a mill.
#pragma once

#include "planning/routes/mill_setups.h"

namespace capp {

struct MilledWork {
  std::array<std::vector<Pass>, 2> live;  ///< in each lathe setup
  std::vector<Pass> onMill;
};

struct Unturned {
  FaceList faces;
  std::map<FaceId, SampleMask> done;  ///< of those that are partly turned
};

/// `axis` points out of the first end, whose stock is turned down to the height `limit`.
MilledWork shareMilling(const Job& job, const Machine& lathe, const Axis& axis, double limit, const Unturned& left,
                        bool hasSecondEnd);
/// The steps of live passes. Holes that lie beyond the lathe's travel in Y are brought round, a group at a time.
std::vector<Step> liveSteps(const Job& job, const Machine& lathe, const Axis& axis, const std::vector<Pass>& passes,
                            PlanBuilder& builder);
/// The angle of the spindle at which a live tool does an operation.
Rotary indexFor(const Operation& operation, const Machine& lathe, const Frame& zero);

}  // namespace capp
