// Margins, the minimum order and outside finishes, from a shop file.
#include "planning/shop/toml_section.h"

namespace capp::shop_file {
namespace {

Treatment readTreatment(Section& section, const std::string& key) {
  Treatment treatment{.key = key, .name = key};
  if (section.find("name", section.ownLayers)) section("name", treatment.name);
  if (section.find("aliases", section.ownLayers)) section("aliases", treatment.aliases);
  if (section.find("families")) section("families", treatment.families);
  section("price_per_m2", treatment.perSquareMetre, orZero);
  section("lot_minimum_price", treatment.lotMinimum, orZero);
  treatment.perKg = section.numberOr("price_per_kg", 0, orZero);
  return treatment;
}

}  // namespace

void readSelling(Section& top, Selling& selling) {
  constexpr Interval someMargin{0, 0.95}, someFactor{0.05, 20};
  Section price = top.child("price"), fitted = top.child("price_calibration");
  for (size_t at = 0; at < costGroupNames.size(); at++) {
    price(fmt::format("{}_margin_share", costGroupNames[at]), selling.margins.values[at], someMargin);
    fitted(costGroupNames[at], selling.factors.values[at], someFactor);
  }
  price("minimum_order_price", selling.minimumOrder, orZero).refuseUnknownKeys();
  fitted("price_error_share", selling.priceError, {0, 100}).refuseUnknownKeys();

  Section treatments = top.child("treatments");
  for (const std::string& key : treatments.keys()) {
    Section section = treatments.inheriting(key);
    const Treatment treatment = readTreatment(section, key);
    if (section.isAvailable()) selling.treatments.push_back(treatment);
    section.refuseUnknownKeys();
  }
}

}  // namespace capp::shop_file
