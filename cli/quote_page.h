// A customer's quote: prices, and no costs.
#pragma once

#include "database/record.h"

namespace capp {

struct QuoteHeading {
  std::string seller, customer, reference;
};

/// One HTML file to print. Throws InputError as orderOf does.
std::string quotePage(const Json& records, const QuoteHeading& heading);

}  // namespace capp
