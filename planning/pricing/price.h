// From a plan's cost to what a customer is asked to pay. docs/price.md has the sums.
#pragma once

#include "planning/plan.h"

namespace capp {

/// What the cost line of an outside finish begins with.
inline constexpr std::string_view treatmentItem = "treatment: ";

/// By its name, so that the lines of stored plans have one too.
CostGroup groupOf(std::string_view item, bool oneOff);
/// The price of one unit of a group's cost.
double markupOn(const Selling& selling, CostGroup group);
/// Up to the next hundredth, so that a quote's lines add up as they are printed.
double inCents(double amount);

struct Price {
  PerCostGroup costs, amounts;  ///< for each part
  double each = 0, once = 0;    ///< what one more part adds, and what the batch pays once
  double beforeMinimum = 0;
  double perPart = 0;  ///< raised to the minimum order
  double low = 0;
  std::optional<double> high;  ///< an incomplete plan has none
};

Price priceOf(const Plan& plan, const Shop& shop, int quantity);

}  // namespace capp
