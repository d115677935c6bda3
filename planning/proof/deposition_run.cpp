// Deposits: written, simulated, and added to the stock as they were laid.
#include "planning/operations/deposition.h"
#include "planning/proof/setup_run.h"
#include "planning/toolpaths/arcs.h"

namespace capp {

void SetupRun::deposit(const Task& task, const DepositPath& path) {
  const Operation& operation = task.operation;
  const Frame view = viewFrame(job_.part, operation.direction);
  Section section = depositionMoves(job_, path, spindle());
  if (!operation.tool.turns()) {
    const Section attitude = attitudeFor(operation);
    const Frame frame = frameOf(attitude);
    for (Move& move : section.moves) move.to = frame.local(view.world(move.to));
    section = {.rotary = attitude.rotary,
               .moves = withArcs(section.moves),
               .plane = attitude.plane,
               .live = attitude.live,
               .deposits = true};
  }
  std::vector<Fault> faults;
  if (tryOut(task, section, faults) != Verdict::kept) return;

  WorkInHand& work = bench_.work;
  if (operation.tool.turns()) {
    const Region laid = ringsLaidBy(section, *path.process);
    work.stock.add(StockBody(HalfSection{spindle(), laid}));
    work.turned = {spindle(), work.turned.value().about(spindle()) + laid};
    return;
  }
  auto [bottoms, tops] = extentOf(path.layers, *path.process, work.stock.cell());
  work.stock.add(StockBody(view, std::move(bottoms), std::move(tops)));
  work.builtUpTo = path.layers.back().top;
  if (work.turned) work.turned->region = work.turned->region + sweptSectionOf(path, view, work.turned->axis);
}

}  // namespace capp
