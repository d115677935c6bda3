// Fits the shop's factors to its own records of times or prices.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "planning/shop/units.h"

namespace capp {

struct RecordedTime {
  int plan;
  std::optional<int> setup;
  Minutes minutes;  ///< for one part
  size_t line;
  bool isClockTime = false;  ///< written h:mm:ss
};

/// Reads CSV as any spreadsheet saves it. Throws InputError with the line, for `fileName`.
std::vector<RecordedTime> readRecordedTimes(std::string bytes, const std::string& fileName);

struct PastPrice {
  int plan;
  std::optional<int> quantity;
  double perPart;
  size_t line;
};
/// Likewise.
std::vector<PastPrice> readPastPrices(std::string bytes, const std::string& fileName);
/// Whether a CSV file has prices, and no times.
bool holdsOnlyPrices(std::string bytes);

using TimeFactors = std::map<std::string, double>;

struct Observation {
  int plan;                               ///< those that share one are left out of a fit together
  std::map<std::string, double> planned;  ///< uncalibrated minutes or money by group; "" gets no factor
  double recorded;
};

struct Calibration {
  TimeFactors factors;
  double errorBefore, errorAfter;  ///< mean relative errors; the second with each plan left out of its own fit
  double errorOfNineInTen;         ///< likewise left out
};

Calibration calibrate(const std::vector<Observation>& observations, const TimeFactors& current);
/// For a fit that ends at the limit of a factor: the fault, and its likely cause.
std::optional<std::string> whyAbsurd(const Calibration& fit, const std::vector<Observation>& observations,
                                     bool hasClockTimes);
/// A shop file's text with one table set, and every other line as it was.
std::string withFactors(const std::string& shopText, const TimeFactors& factors,
                        const std::string& name = "calibration");

}  // namespace capp
