// Builds a plan setup by setup. Each step is simulated as it is added, so its volume, and with that its time, is
// what the tool really meets.
#pragma once

#include "planning/operations/milling.h"
#include "planning/simulation/simulator.h"

namespace capp {

class PlanBuilder {
 public:
  PlanBuilder(Job& job, Route route, const Blank& blank);

  void beginSetup(const Machine& machine, Setup holding);
  void run(std::vector<Step> steps);
  /// The steps of some passes, for the workpiece as it now stands.
  std::vector<Step> stepsFor(const std::vector<Pass>& passes, const Spindle& spindle);
  /// Faces that earlier setups formed and that no pass in `later` touches.
  FaceList finishedFaces(const std::vector<Pass>& later) const;
  void warn(Warning warning) { plan_.warnings.push_back(std::move(warning)); }
  void setDeposition(const DepositionProcess& process) { plan_.deposition = process.key; }
  /// Verifies, warns and prices.
  Plan finish();

 private:
  Job& job_;
  Plan plan_;
  Simulator simulator_;
  const Machine* machine_ = nullptr;
};

}  // namespace capp
