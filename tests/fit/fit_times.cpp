// Fits the quick plan's time weights to proved plans, and prints planning/evaluate/time_weights.h.
// The arguments are files that `capp plan --prove --json` wrote, with the built-in shop.
#include <fmt/format.h>

#include <Eigen/Dense>
#include <nlohmann/json.hpp>

#include "cli/pipeline.h"
#include "planning/evaluate/time_weights.h"
#include "planning/planning.h"

namespace capp {
namespace {

constexpr Eigen::Index unknowns = timeClassCount * termCount;
constexpr double wholePlanWeight = 1.5;
constexpr double closeEnough = 0.02;  ///< a smaller share of a plan's time is fitted as a square, a larger as it is
constexpr double priorWeight = 0.3;   ///< enough to hold still a weight that the parts say little of
constexpr int reweightings = 30, sweeps = 300;

/// The minutes that each weight would add, and those that are wanted, as shares of a plan's time.
struct Row {
  Eigen::VectorXd terms = Eigen::VectorXd::Zero(unknowns);
  double wanted = 0, weight = 1;
};

Eigen::Index indexOf(TimeClass timeClass, size_t term) {
  return static_cast<Eigen::Index>(static_cast<size_t>(timeClass) * termCount + term);
}

template <class Enum>
Enum named(const nlohmann::json& name) {
  Enum value{};
  while (nameOf(value) != name.get<std::string>()) value = static_cast<Enum>(static_cast<int>(value) + 1);
  return value;
}

/// As much of it as gives its class.
Operation operationIn(const nlohmann::json& record) {
  return {.process = named<Process>(record["process"]),
          .kind = named<OperationKind>(record["kind"]),
          .tool = {.type = named<ToolType>(record["tool"]["type"])},
          .isRestWork = record["reason"] == restWorkReason};
}

/// One for each class of operations, and the last for the whole plan.
std::vector<Row> rowsOf(const CostedPlan& quick, const nlohmann::json& proved) {
  std::vector<Row> rows(timeClassCount + 1);
  Row& whole = rows.back();
  const double minutes = proved["minutes"];
  whole = {.wanted = 1 - quick.minutes().value / minutes, .weight = wholePlanWeight};
  for (const auto& operation : proved["operations"])
    if (const auto timeClass = timeClassOf(operationIn(operation)))
      rows[static_cast<size_t>(*timeClass)].wanted += operation["minutes"].get<double>() / minutes;
  for (const MeasuredOperation& operation : quick.operations) {
    const auto timeClass = timeClassOf(operation);
    if (!timeClass) continue;
    Row& row = rows[static_cast<size_t>(*timeClass)];
    double idle = 0;
    for (size_t term = 0; term < termCount; term++) {
      const double share = operation.effort.terms[term] / (term < firstTimeTerm ? operation.feed.value : 1) / minutes;
      row.terms[indexOf(*timeClass, term)] += share;
      whole.terms[indexOf(*timeClass, term)] += share;
      if (term >= firstTimeTerm) idle += fittedWeights[static_cast<size_t>(*timeClass)].terms[term] * share;
    }
    // What is left of its time is changing tools and indexing, which is not fitted.
    const double fitted = idle + timeFor(operation.path, operation.feed).value / minutes;
    row.wanted -= operation.minutes.value / minutes - fitted;
    whole.wanted += fitted;
  }
  return rows;
}

/// A path is never much shorter than the ideal one, whatever else would fit these parts as well.
Eigen::VectorXd leastWeights() {
  constexpr double nearlyWhole = 0.8, half = 0.5;
  Eigen::VectorXd least = Eigen::VectorXd::Zero(unknowns);
  for (size_t at = 0; at < timeClassCount; at++) {
    const auto timeClass = static_cast<TimeClass>(at);
    const bool takesBulk = timeClass == TimeClass::roughing || timeClass == TimeClass::rest;
    // Balls and undercutters often find much of a face cut already.
    const bool mayFindItCut = timeClass == TimeClass::surface || timeClass == TimeClass::undercut;
    if (timeClass != TimeClass::corner && timeClass != TimeClass::leftover)
      least[indexOf(timeClass, static_cast<size_t>(takesBulk ? Term::bulk : Term::ideal))] =
          mayFindItCut ? half : nearlyWhole;
  }
  least[indexOf(TimeClass::roughing, static_cast<size_t>(Term::stairs))] = nearlyWhole;
  return least;
}

/// Least absolute error with no weight under its least, by reweighted squares.
Eigen::VectorXd fitted(const std::vector<Row>& rows) {
  Eigen::VectorXd prior = Eigen::VectorXd::Zero(unknowns);
  for (size_t timeClass = 0; timeClass < timeClassCount; timeClass++)
    for (const Term term : {Term::ideal, Term::stops})
      prior[indexOf(static_cast<TimeClass>(timeClass), static_cast<size_t>(term))] = 1;
  const Eigen::VectorXd least = leastWeights();
  Eigen::VectorXd weights = prior;
  for (int round = 0; round < reweightings; round++) {
    Eigen::MatrixXd normal = Eigen::MatrixXd::Zero(unknowns, unknowns);
    Eigen::VectorXd right = Eigen::VectorXd::Zero(unknowns);
    for (const Row& row : rows) {
      const double weight = row.weight / std::max(closeEnough, std::abs(row.terms.dot(weights) - row.wanted));
      normal.noalias() += weight * row.terms * row.terms.transpose();
      right += weight * row.wanted * row.terms;
    }
    normal.diagonal().array() += priorWeight;
    right += priorWeight * prior;
    for (int sweep = 0; sweep < sweeps; sweep++)
      for (Eigen::Index at = 0; at < unknowns; at++)
        weights[at] = std::max(least[at], weights[at] + (right[at] - normal.col(at).dot(weights)) / normal(at, at));
  }
  return weights;
}

/// The programs' time over the estimate's, without the lowest and the highest twentieth.
void printRatios(const Eigen::VectorXd& weights, const std::vector<Row>& wholes) {
  std::vector<double> ratios;
  for (const Row& row : wholes) ratios.push_back(1 / (1 + row.terms.dot(weights) - row.wanted));
  std::ranges::sort(ratios);
  const size_t outside = ratios.size() / 20;
  fmt::print("\n/// Nine in ten of {} programs took this many times their estimate.\n", ratios.size());
  fmt::print("inline constexpr Interval provedRatios{{{:.2f}, {:.2f}}};\n", ratios.at(outside),
             ratios.at(ratios.size() - 1 - outside));
}

void print(const Eigen::VectorXd& weights, const std::vector<Row>& wholes) {
  fmt::print("// Written by `./run fit`, from {} generated parts. A row for each TimeClass, a column for each Term.\n",
             wholes.size());
  fmt::print(
      "#pragma once\n\n#include \"planning/evaluate/time_classes.h\"\n#include \"recognition/base/vec.h\"\n\nnamespace "
      "capp {{\n\n");
  fmt::print("inline constexpr std::array<Effort, timeClassCount> fittedWeights{{{{\n");
  for (size_t timeClass = 0; timeClass < timeClassCount; timeClass++) {
    const double* first = &weights[indexOf(static_cast<TimeClass>(timeClass), 0)];
    fmt::print("    {{{{{:.3f}}}}},\n", fmt::join(first, first + termCount, ", "));
  }
  fmt::print("}}}};\n");
  printRatios(weights, wholes);
  fmt::print("\n}}  // namespace capp\n");
}

using Rows = std::vector<Row>;

/// Of the parts whose number leaves this remainder.
Rows halfOf(const Rows& rows, size_t remainder) {
  Rows half;
  for (size_t at = 0; at < rows.size(); at++)
    if (at / (timeClassCount + 1) % 2 == remainder) half.push_back(rows[at]);
  return half;
}

void printSpread(std::string_view of, std::vector<double> shares) {
  std::ranges::sort(shares);
  fmt::print(stderr, "{}: {:.1f}% at the median, and {:.1f}% for nine parts in ten.\n", of,
             100 * shares.at(shares.size() / 2), 100 * shares.at(shares.size() * 9 / 10));
}

/// Each half of the parts is fitted alone, and judged on the other.
void printSteadiness(const Rows& rows, const Rows& wholes) {
  const std::array halves{fitted(halfOf(rows, 0)), fitted(halfOf(rows, 1))};
  std::vector<double> errors, gaps;
  for (size_t part = 0; part < wholes.size(); part++) {
    errors.push_back(std::abs(wholes[part].terms.dot(halves[1 - part % 2]) - wholes[part].wanted));
    gaps.push_back(std::abs(wholes[part].terms.dot(halves[0] - halves[1])));
  }
  printSpread("Error on parts that were not fitted", errors);
  printSpread("Gap between the times of the two halves' fits", gaps);
}

void fit(std::span<char*> files) {
  const Shop shop = loadShop({});
  const Recognizer recognizer;
  Rows rows, wholes;
  for (const char* file : files)
    for (const auto answer = nlohmann::json::parse(readFile(file, SIZE_MAX)); const auto& record : answer["parts"]) {
      const auto& proved = record["plan"];
      if (proved.is_null() || proved["verification"]["method"] != "moves" ||
          proved["verification"]["complete"] == false)
        continue;
      const Part part = readStep(record["file"].get<std::string>()).at(0);
      const CostedPlan quick = planPart(part, measureFeatures(part, recognizer.propose(part)), shop,
                                        {.material = proved["material"], .quantity = proved["quantity"]})
                                   .plan;
      if (nameOf(quick.route) != proved["route"].get<std::string>()) continue;
      const std::vector<Row> own = rowsOf(quick, proved);
      wholes.push_back(own.back());
      append(rows, own);
    }
  print(fitted(rows), wholes);
  printSteadiness(rows, wholes);
}

}  // namespace
}  // namespace capp

int main(int count, char** arguments) { capp::fit(std::span(arguments, static_cast<size_t>(count)).subspan(1)); }
