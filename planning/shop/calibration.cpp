#include "planning/shop/calibration.h"

#include <fmt/core.h>

#include <sstream>
#include <utility>

#include "recognition/base/text.h"

namespace capp {
namespace {

constexpr Interval factorRange{0.05, 20};
constexpr double pull = 0.01;  ///< toward the common factor, so that a group with little time cannot run wild
constexpr int sweeps = 300;

double predicted(const Observation& observation, const TimeFactors& factors) {
  double sum = 0;
  for (const auto& [group, minutes] : observation.planned)
    sum += minutes * (factors.contains(group) ? factors.at(group) : 1);
  return sum;
}

/// Least squares on relative errors, by coordinate descent. Groups with no recorded time keep their factor.
TimeFactors fitted(const std::vector<Observation>& observations, TimeFactors factors) {
  const auto share = [](const Observation& observation, const std::string& group) {
    return observation.planned.contains(group) ? observation.planned.at(group) / observation.recorded : 0;
  };
  double wanted = 0, have = 0;
  for (const Observation& observation : observations) {
    const double scaled = predicted(observation, {}) / observation.recorded - share(observation, "");
    wanted += scaled * (1 - share(observation, "")), have += squared(scaled);
  }
  for (int sweep = 0; sweep < sweeps && have > 0; sweep++)
    for (auto& [group, factor] : factors) {
      double top = pull * wanted / have, bottom = pull;
      for (const Observation& observation : observations) {
        const double own = share(observation, group);
        top += own * (1 - predicted(observation, factors) / observation.recorded + own * factor),
            bottom += squared(own);
      }
      if (bottom > pull) factor = std::clamp(top / bottom, factorRange.low, factorRange.high);
    }
  return factors;
}

}  // namespace

Calibration calibrate(const std::vector<Observation>& observations, const TimeFactors& current) {
  constexpr size_t mostFolds = 20;
  Calibration result{fitted(observations, current), 0, 0, 0};
  std::vector<double> errors;
  std::map<int, size_t> folds;
  for (const Observation& observation : observations) folds.emplace(observation.plan, folds.size() % mostFolds);
  for (size_t fold = 0; fold < std::min(folds.size(), mostFolds); fold++) {
    std::vector<Observation> others;
    std::ranges::copy_if(observations, std::back_inserter(others),
                         [&](const Observation& observation) { return folds[observation.plan] != fold; });
    const TimeFactors factors = fitted(others, current);
    for (const Observation& observation : observations) {
      if (folds[observation.plan] != fold) continue;
      result.errorBefore += std::abs(predicted(observation, current) / observation.recorded - 1) /
                            static_cast<double>(observations.size());
      errors.push_back(std::abs(predicted(observation, factors) / observation.recorded - 1));
      result.errorAfter += errors.back() / static_cast<double>(observations.size());
    }
  }
  std::ranges::sort(errors);
  result.errorOfNineInTen = errors.at(errors.size() * 9 / 10);
  return result;
}

std::optional<std::string> whyAbsurd(const Calibration& fit, const std::vector<Observation>& observations,
                                     bool hasClockTimes) {
  constexpr Interval likelyRatios{0.2, 5};
  const auto atLimit = std::ranges::find_if(fit.factors, [&](const auto& entry) {
    const auto hasTime = [&](const Observation& observation) { return observation.planned.contains(entry.first); };
    return (entry.second <= factorRange.low || entry.second >= factorRange.high) &&
           std::ranges::any_of(observations, hasTime);
  });
  if (atLimit == fit.factors.end()) return std::nullopt;
  std::vector<double> ratios;
  ratios.reserve(observations.size());
  for (const Observation& observation : observations)
    ratios.push_back(observation.recorded / predicted(observation, {}));
  std::ranges::sort(ratios);
  const double ratio = ratios[ratios.size() / 2];
  const char* cause = "Some rows may name the wrong plan or setup, or leave out loading";
  if (ratio < likelyRatios.low) cause = "They may be hours, or a spreadsheet's fractions of a day; give minutes";
  if (ratio > likelyRatios.high)
    cause = hasClockTimes
                ? "A spreadsheet turns minutes and seconds such as 4:30 into the hours 4:30:00; give 4.5 or 0:04:30"
                : "They may be seconds, or those of a whole batch; give minutes for one part";
  return fmt::format("the factor for {} ends at its limit of {}, and the times are {} times the planned ones. {}",
                     atLimit->first, shortNumber(atLimit->second), shortNumber(ratio, ratio < 1 ? 3 : 1), cause);
}

std::string withFactors(const std::string& shopText, const TimeFactors& factors, const std::string& name) {
  std::string table, text;
  for (const auto& [group, factor] : factors) table += fmt::format("{} = {:.3f}\n", group, factor);
  std::istringstream lines(shopText);
  bool inside = false, written = false;
  for (std::string line; std::getline(lines, line);) {
    const std::string_view content = trimmed(std::string_view(line).substr(0, line.find('#')));
    if (content.starts_with('[')) inside = trimmed(content.substr(1, content.size() - 2)) == name;
    const bool isFactor = inside ? content.find('=') != std::string_view::npos : content.starts_with(name);
    if (!isFactor) text += line + "\n";
    if (inside && !std::exchange(written, true)) text += table;
  }
  return written ? text : text + "\n[" + name + "]\n" + table;
}

}  // namespace capp
