// From features and a shop to a costed plan: an estimate, or one proved by its moves.
#pragma once

#include "planning/plan.h"

namespace capp {

struct PlanRequest {
  std::string material = "al6061";
  int quantity = 1;
  std::optional<Route> route;
  std::optional<char> toleranceClass;  ///< ISO 2768: f, m, c or v
  std::optional<double> finishRa;      ///< micrometres
  bool tapThreads = false;
  bool proves = false;                  ///< make the moves of the plan, simulate them, and time from them
  bool sharpCorners = false;            ///< inner corners are made as they are drawn
  std::vector<std::string> treatments;  ///< the keys of outside finishes
};

struct Alternative {
  Route route;
  std::string rejected;  ///< empty for a route that would serve
  std::optional<double> perPart;
  Minutes minutes;
  double boughtKg = 0;
  std::optional<int> breakEven;     ///< the quantity at which it and the chosen route change places
  std::optional<double> wouldCost;  ///< of a route that was worked out and then rejected
  FaceList missed;                  ///< by such a route
};

struct PlanResult {
  Plan plan;
  std::vector<Alternative> alternatives;  ///< every route tried, the chosen one included
};

/// Costs each feasible route and keeps the cheapest of those that make the most faces.
/// Throws InputError when the route that was asked for cannot apply to the part.
PlanResult planPart(const Part& part, const FeatureModel& model, const Shop& shop, const PlanRequest& request);

}  // namespace capp
