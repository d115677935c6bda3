// From a plan's cost to what a customer is asked to pay. docs/reference/price.md has the sums.
#pragma once
#include "planning/model/evaluation.h"

namespace capp {

/// What the cost line of an outside finish begins with.
inline constexpr std::string_view treatmentItem = "treatment: ";
/// And that of a service which a supplier has priced.
inline constexpr std::string_view supplierItem = "supplier: ";
/// In some stored plans, the line for setups that a proof had to leave out.
inline constexpr std::string_view unprogrammedItem = "work without a program";

/// By its name, so that the lines of stored plans have one too.
CostGroup groupOf(std::string_view item, bool oneOff);
/// The price of one unit of a group's cost.
double markupOn(const Selling& selling, CostGroup group, const Blank& blank);
/// Up to the next hundredth, so that a quote's lines add up as they are printed.
double inCents(double amount);

struct Price {
  PerCostGroup costs, amounts;  ///< for each part
  double each = 0, once = 0;    ///< what one more part adds, and what the batch pays once
  double beforeMinimum = 0;
  double perPart = 0;              ///< raised to the minimum order
  std::optional<double> computed;  ///< what it would be, where the user has fixed it
  double low = 0;
  std::optional<double> high;  ///< an incomplete plan has none
};

/// The same with the user's own price, to which no minimum order is added.
Price pinnedAt(Price price, double perPart);

Price priceOf(const CostedPlan& plan, const Shop& shop, int quantity);

}  // namespace capp
