// An operation with a tool that spins: its moves are made from the stock, and tried.
#include "planning/evaluate/causes.h"
#include "planning/evaluate/setup_run.h"
#include "planning/evaluate/sweeps.h"

namespace capp {
namespace {

/// All that lies behind a point, against a direction.
Prism behind(const Axis& jaws, double size) {
  const Frame frame = Frame::around(jaws.direction, anySquareTo(jaws.direction), jaws.origin);
  return Prism::block(frame, {{Interval{-size, size}, Interval{-size, size}, Interval{-size, 0}}});
}

/// Every spike is offset again at each level, so they are few.
std::vector<Facet> withSpikes(std::vector<Facet> facets, const std::vector<Vec3>& points, const Frame& frame) {
  constexpr double spike = 0.05;
  std::vector<Prism> spikes;
  for (const Vec3& point : points) {
    Box box;
    box.add(frame.local(point));
    spikes.push_back(Prism::block(frame, box.widened(spike)));
  }
  append(facets, facetsOf(spikes, frame));
  return facets;
}

/// What the map missed is a sliver, and most likely stands as high as the wall beside it.
void raiseUnseen(StockView& stock, const std::vector<Vec3>& points, const Frame& frame) {
  constexpr double margin = 0.5, sliverReach = 1;
  for (const Vec3& point : points) {
    Box box;
    box.add(frame.local(point));
    const float beside = stock.tops().highest(flat(box.high()), sliverReach + 2 * stock.tops().cell);
    stock.raise(box.widened(stock.tops().cell), std::max(beside, static_cast<float>(box.high().z + margin)));
  }
}

}  // namespace

Surroundings SetupRun::surroundingsOf(const Operation& operation, const FaceList& formed) const {
  Surroundings around{
      machine_, problem_.feedsAndSpeeds(operation, millingSpindle(machine_), setup_.mostNewtons), formed, {}};
  std::ranges::copy_if(state_.drilledHoles, std::back_inserter(around.spared), [&](const Prism& hole) {
    return !operation.precautions.avoidsLooseSlug && parallel(hole.frame.axes[2], operation.direction) &&
           hole.bounds().size().x > operation.tool.diameter;
  });
  const Strategy& strategy = *operation.strategy;
  if (turnsWork() && strategy.jaws) around.spared.push_back(behind(*strategy.jaws, 2 * problem_.part.size()));
  for (const Done& done : done_) {
    const Operation& earlier = done.operation;
    const bool isTwin = earlier.isRoughing() && earlier.tool.type == ToolType::endMill &&
                        earlier.tool.diameter == operation.tool.diameter && earlier.tool.reach < operation.tool.reach;
    if (isTwin && operation.kind != OperationKind::roughRest && sameDirection(earlier.direction, operation.direction))
      around.twinsReach = std::max(around.twinsReach, earlier.tool.body.neckLength);
  }
  around.isLocal = turnsWork() || strategy.isLocal;
  return around;
}

std::vector<Finding> SetupRun::mill(const Task& task, const FaceList& formed) {
  const Operation& operation = task.operation;
  const Precautions& precautions = operation.precautions;
  Section section = attitudeFor(operation);
  const Facing& seen = facing(section, std::max(operation.strategy->ceiling, state_.work.builtUpTo));
  const FineMesh& mesh = seen.unfinished ? *seen.unfinished : state_.mesh;
  Workpiece& workpiece = state_.work.workpiece;
  StockView& stock = workpiece.seenFrom(seen.frame, mesh);
  StockView before = stock;
  raiseUnseen(stock, precautions.unseenStock, seen.frame);
  std::optional<Obstacles> spiked;
  if (!precautions.keepOff.empty()) spiked.emplace(withSpikes(seen.facets, precautions.keepOff, seen.frame));
  Workspace space{
      mesh, seen.frame, spiked ? *spiked : *seen.obstacles, stock, {}, seen.jaws.get(), seen.heldStock.get()};
  for (const Vec3& point : precautions.unseenStock) space.slivers.push_back(seen.frame.local(point));
  for (const Box& tab : blank_.window ? blank_.window->tabs : std::vector<Box>())
    space.tabs.push_back(boxAround(tab, blank_.frame, seen.frame));

  Attempted made = movesOf(problem_, task, space, surroundingsOf(operation, formed));
  section.moves = std::move(made.moves);
  const Trial trial = made.beyondReach.empty() ? tryOut(task, std::move(section)) : Trial();
  if (trial.isKept) {
    workpiece.noteCutsOf(lastNumber());
    workpiece.remove(workpiece.removalOf(hiddenCutsOf(problem_, operation)), lastNumber());
  } else {
    stock = std::move(before);
  }
  return made.beyondReach.empty() ? findingsOf(trial.faults, operation)
                                  : std::vector{holesBeyond(operation, made.beyondReach)};
}

}  // namespace capp
