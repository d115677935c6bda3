#include "planning/evaluate/times.h"

#include "planning/evaluate/corner_stock.h"
#include "planning/evaluate/efforts.h"
#include "planning/evaluate/time_weights.h"
#include "planning/model/milling_data.h"
#include "planning/nc/post.h"
#include "planning/nc/reader.h"
#include "planning/nc/timing.h"
#include "planning/toolpaths/allowance.h"
#include "planning/toolpaths/toolpath_builder.h"

namespace capp {
namespace {

constexpr FeedRate returnFeed(3000);
constexpr double measuredCells = 2;  ///< the grid cannot measure what is fewer cells across

Strokes strokesOf(Section section, const Control& control) {
  Post post(control);
  section.tool = ToolNumber(1);
  const std::string text = post.section(section);
  return ProgramReader(control).read(text + post.closing());
}

void timeExcavation(const Shop& shop, const Machine& mill, const ExcavationPath& path, MeasuredOperation& operation) {
  if (path.moves.empty()) return;
  const Strokes strokes = strokesOf({.speed = operation.spindle, .moves = path.moves}, Control::of(mill, false));
  const Timing timing = timeOf(strokes, &strokes.back(), mill, shop);
  operation.path = std::min(timing.feedPath, operation.feed.value * timing.atFeed.value);
  operation.minutes = timing.atFeed + timing.rapids + timing.ramps;
}

void timeTurning(const Shop& shop, const Machine& lathe, const TurnPath& path, MeasuredOperation& operation) {
  const Strokes strokes = strokesOf(path.moves, Control::of(lathe, true));
  const Timing timing = timeOf(strokes, &strokes.back(), lathe, shop);
  operation.path = timing.feedPath;
  operation.feed = FeedRate(timing.feedPath / timing.atFeed.value);
  operation.spindle = meanSpeedOf(strokes);
  operation.minutes = timing.atFeed + timing.rapids + timing.ramps;
}

void timeDeposit(const DepositTimes::Beads& beads, MeasuredOperation& operation) {
  operation.path = beads.path;
  operation.minutes = beads.idle + timeFor(beads.path, operation.feed);
}

void timeSawing(const Shop& shop, const SawPath& path, MeasuredOperation& operation) {
  for (const SawStroke& stroke : path.strokes)
    for (size_t at = 1; at < stroke.points.size(); at++)
      operation.path += length(stroke.points[at] - stroke.points[at - 1]);
  const Minutes approaches = seconds(3 * shop.cutting.plungeSeconds * static_cast<double>(path.strokes.size()));
  operation.minutes = approaches + timeFor(operation.path, operation.feed);
}

/// What the tool removes for each millimeter of its path.
double sectionOf(const Problem& problem, const Operation& operation, const CuttingData& rough) {
  const Tool& tool = operation.tool;
  if (operation.as<HeadPath>()) return tool.body.fluteLength * problem.material.engagementShare * tool.diameter / 2;
  return operation.process == Process::drilling ? pi * squared(tool.diameter) / 4 : rough.section();
}

void addStock(const Operation& operation, const StockMet& stock, const CuttingData& rough, Effort& effort) {
  const Vec3 way = stock.frame.localDirection(operation.direction);
  for (size_t axis = 0; axis < 3; axis++) {
    effort[Term::sides] += stock.surface[axis] / 2 * (1 - squared(way[axis])) / rough.depth;
    effort[Term::tops] += stock.surface[axis] / 2 * squared(way[axis]) / rough.width;
  }
}

/// At the operation's feed. Adaptive clearing leaves shallow stock to offsets, which are wider and slower.
double layersPathOf(const FeedsAndSpeeds& speeds, const Operation& operation, const CuttingData& own, double volume,
                    double area) {
  const double depth = volume / std::max(area, roundingNoise);
  const CuttingData offsets = speeds.roughMilling(operation.tool);
  const CuttingData& used = depth > offsets.depth ? own : offsets;
  return area * std::max(1.0, depth / used.depth + 0.5) / used.width * own.feed.value / used.feed.value;
}

/// What a wall's pass adds by slowing, where its allowance is more than the tool may take at that feed.
double slowedShareOf(const Problem& problem, const Operation& operation, const FeedsAndSpeeds& speeds,
                     const CuttingData& data) {
  const double height = std::min(data.depth, problem.part.extent(operation.near, operation.direction).size());
  const double rate = roughingAllowanceOf(problem, operation) * height * operation.feed.value;
  return std::max(0.0, rate / feedsOf(speeds, operation).removalRate - 1);
}

/// The grid cannot measure what a cutter as fine as itself takes. That is no more than a slot along its faces.
double mostVolumeOf(const Part& part, const Operation& operation) {
  if (!operation.as<MillPath>() || operation.near.empty() || operation.tool.diameter > measuredCells * mapCell(part))
    return infinity;
  double area = 0;
  for (const FaceId face : operation.near) area += operation.shareOf(face) * part.faces[face].area;
  return area * operation.tool.diameter;
}

/// The grid misses what is thin in a corner. What is thick it would have measured, had it been there.
double withCornerStock(const Problem& problem, const Operation& operation, double measured) {
  const double unseen = cornerStockOf(problem, operation, squared(measuredCells * mapCell(problem.part)));
  return std::clamp(cornerStockOf(problem, operation), measured, measured + unseen);
}

/// A longer twin goes on where the shorter one stopped, along the same walls.
bool goesOnFrom(const Operation& before, const Operation& operation) {
  return operation.isRoughing() && before.near == operation.near && before.tool.diameter == operation.tool.diameter;
}

void timeByWeights(const ProblemWithReach& problem, const Setup& setup, TimeClass timeClass, const StockMet& stock,
                   const Operation* before, MeasuredOperation& operation) {
  const Machine& machine = *problem.shop.machine(setup.machine);
  const bool standsStill = machine.isLathe() && !machine.hasLiveTools();
  const Spindle spindle = standsStill ? mainSpindle(machine) : millingSpindle(machine);
  const FeedsAndSpeeds speeds = problem.feedsAndSpeeds(operation, spindle, setup.mostNewtons);
  CuttingData data = millingDataOf(speeds, operation.kind, operation.tool, isAdaptive(operation));
  if (const auto* path = operation.as<MillPath>()) data.depth = std::min(data.depth, path->deepestCut);
  const CuttingData rough = operation.isRoughing() ? data : speeds.roughMilling(operation.tool);
  const double section = sectionOf(problem, operation, rough);
  Effort& effort = operation.effort;
  if (operation.as<PlungePath>()) {
    effort = holeEffortOf(problem, operation, data, speeds);
  } else {
    effort = millingEffortOf(problem, operation, data);
    addStock(operation, stock, rough, effort);
    if (timeClass == TimeClass::wall)
      effort[Term::slowed] = effort[Term::ideal] * slowedShareOf(problem, operation, speeds, data);
    if (operation.isRoughing())
      effort[Term::layers] = layersPathOf(speeds, operation, rough, stock.volume, effort[Term::tops] * rough.width);
    if (timeClass == TimeClass::roughing) {
      const CuttingData offsets = speeds.roughMilling(operation.tool);
      effort[Term::stairs] = stairsPathOf(problem, operation, offsets) * operation.feed.value / offsets.feed.value;
    }
  }
  operation.volume = std::min(stock.volume, mostVolumeOf(problem.part, operation));
  effort[Term::bulk] = withCornerStock(problem, operation, operation.volume) / section;
  effort[Term::deepBulk] = isAdaptive(operation) ? effort[Term::bulk] : 0;
  effort[Term::deepSides] = isAdaptive(operation) ? effort[Term::sides] : 0;
  effort[Term::returns] = timeFor(effort[Term::sides], returnFeed).value;
  effort[Term::deepReturns] = timeFor(effort[Term::deepBulk], feedsOf(speeds, operation).returning).value;
  effort[Term::excess] = std::max(0.0, effort[Term::bulk] - effort[Term::ideal]);
  effort[Term::once] = seconds(1).value;
  if (before && goesOnFrom(*before, operation))
    for (const Term term : {Term::walls, Term::floors, Term::rims, Term::leads, Term::slowed, Term::stairs, Term::hops})
      effort[term] = 0;

  const Effort& weights = fittedWeights[static_cast<size_t>(timeClass)];
  for (size_t term = 0; term < termCount; term++)
    (term < firstTimeTerm ? operation.path : operation.minutes.value) += weights.terms[term] * effort.terms[term];
  operation.path = std::max(operation.path, effort[Term::bulk]);
  operation.minutes += timeFor(operation.path, operation.feed);
}

}  // namespace

MeasuredOperation timed(const ProblemWithReach& problem, const Setup& setup, const Operation& operation,
                        const StockMet& stock, const MeasuredOperation* before, DepositTimes& deposits) {
  if (operation.process == Process::other) return withoutMoves(operation, stock.volume);
  const Machine& machine = *problem.shop.machine(setup.machine);
  MeasuredOperation measured{operation};
  measured.volume = stock.volume;
  if (const auto* turning = operation.as<TurnPath>()) timeTurning(problem.shop, machine, *turning, measured);
  if (operation.as<DepositPath>()) timeDeposit(deposits.of(problem, operation), measured);
  if (const auto* cavity = operation.as<ExcavationPath>()) timeExcavation(problem.shop, machine, *cavity, measured);
  if (const auto* sawing = operation.as<SawPath>()) timeSawing(problem.shop, *sawing, measured);
  if (const auto timeClass = timeClassOf(operation)) timeByWeights(problem, setup, *timeClass, stock, before, measured);
  if (!before || before->tool != operation.tool) measured.minutes += seconds(machine.toolChangeSeconds);
  if (before && !sameDirection(before->direction, operation.direction))
    measured.minutes += seconds(problem.shop.cutting.indexSeconds);
  measured.minutes = measured.minutes * timeFactorOf(problem.shop, operation);
  return measured;
}

}  // namespace capp
