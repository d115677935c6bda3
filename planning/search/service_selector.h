// Lets services compete with a route's own machines for some of its faces.
#pragma once

#include "planning/search/loop.h"

namespace capp {

struct ServiceChoice {
  WorkedCandidates chosen;
  WorkedCandidates passedOver;  ///< with other services; one of them may yet prove the better
};

using EstimateWith = std::function<WorkedCandidates(const WorkSplit&)>;

/// The estimates with the services that a part must have, and with those that make it whole or cheaper. A plan that
/// costs more than `toBeat` already is not made whole.
ServiceChoice withServices(RouteContext& context, const EstimateWith& estimateWith, double toBeat);

}  // namespace capp
