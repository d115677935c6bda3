#include "planning/pricing/price.h"

#include "planning/corner_budget.h"
#include "planning/time_weights.h"

namespace capp {
namespace {

Interval timeRatiosOf(const Plan& plan) {
  if (plan.verification.method == Verification::Method::moves) return {1, 1};
  return std::ranges::count(plan.warnings, manyCorners, &Warning::code) > 0 ? provedRatiosWithManyCorners
                                                                            : provedRatios;
}

}  // namespace

CostGroup groupOf(std::string_view item, bool oneOff) {
  if (item.starts_with("heat treatment") || item.starts_with(treatmentItem)) return CostGroup::outside;
  if (oneOff) return CostGroup::preparation;
  if (item.starts_with("machine: ") || item == "tool wear" || item == "shielding gas") return CostGroup::machining;
  if (item == "material" || item == "feedstock" || item == "scrap credit") return CostGroup::material;
  return CostGroup::bench;
}

double markupOn(const Selling& selling, CostGroup group) {
  return selling.factors[group] / (1 - selling.margins[group]);
}

double inCents(double amount) {
  constexpr double cents = 100, noise = 1e-6;
  return std::ceil(amount * cents - noise) / cents + 0.0;
}

Price priceOf(const Plan& plan, const Shop& shop, int quantity) {
  const Selling& selling = shop.selling;
  Price price;
  for (const CostLine& line : plan.cost) {
    const CostGroup group = groupOf(line.item, line.oneOff);
    price.costs[group] += line.perPart(quantity);
    price.amounts[group] += line.perPart(quantity) * markupOn(selling, group);
    (line.oneOff ? price.once : price.each) += line.perPart(1) * markupOn(selling, group);
  }
  const double sum = price.each + price.once / quantity;
  const auto charged = [&](double amount) { return inCents(std::max(amount, selling.minimumOrder / quantity)); };
  price.beforeMinimum = inCents(sum);
  price.perPart = charged(sum);

  const Interval ratios = timeRatiosOf(plan);
  const auto spread = [&](double ratio) {
    const double byTime = price.amounts[CostGroup::machining] * std::hypot(ratio - 1, selling.timeError);
    // The error against past prices holds that of their times.
    return std::max(byTime, sum * selling.priceError);
  };
  price.low = charged(std::max(0.0, sum - spread(ratios.low)));
  if (plan.verification.complete()) price.high = charged(sum + spread(ratios.high));
  return price;
}

}  // namespace capp
