// One setup's program, built an operation at a time. Each is written, simulated as written, and kept only if sound.
#pragma once

#include "planning/evaluate/proof_state.h"
#include "planning/model/finding.h"
#include "planning/model/strategy.h"
#include "planning/nc/post.h"
#include "planning/simulation/simulation.h"
#include "planning/toolpaths/operation_moves.h"
#include "planning/workholding/grip.h"
#include "planning/workholding/work_zero.h"

namespace capp {

struct Done {
  MeasuredOperation operation;
  std::map<FaceId, FaceTouch> touched;
};

class SetupRun {
 public:
  /// Clamps the work. `heldStock` is what a setup on the blank must leave for its vice.
  SetupRun(ProofState& state, const Machine& machine, const Setup& holding, std::optional<Prism> heldStock,
           const LoadedWork& work, size_t operationsBefore);

  bool isClamped() const { return setupFaults_.empty(); }
  /// `formed` are the faces that the setup mills from the task's direction.
  /// Returns why the operation was refuted, if it was.
  std::vector<Finding> run(const Task& task, const FaceList& formed);
  /// Ends the program, and returns what is wrong with the setup as a whole.
  std::vector<Fault> close();

  /// A copy that can go on later, without what is quick to work out again.
  std::unique_ptr<SetupRun> paused() const;

  /// Each against the operation that it comes from, which for a loose piece may be one before `latest`.
  std::vector<Finding> findingsOf(const std::vector<Fault>& faults, const Operation& latest) const;
  const std::vector<Done>& done() const { return done_; }
  const MeasuredSetup& setup() const { return setup_; }

 private:
  struct Facing {
    Frame frame;
    std::vector<Facet> facets;
    std::unique_ptr<Obstacles> obstacles, jaws;
    std::unique_ptr<Obstacles> heldStock;  ///< none for a tool that comes from above
    std::optional<FineMesh> unfinished;
  };
  struct Trial {
    bool isKept = false;
    std::vector<Fault> faults;
  };

  bool turnsWork() const { return isChuck(setup_.workholding); }
  /// Without a tilted plane, the program must have its zero where the rotary axes are.
  bool needsPivot() const { return !turnsWork() && machine_.indexes() && !machine_.tiltsPlane; }

  /// How the machine is set for an operation; without its moves.
  Section attitudeFor(const Operation& operation) const;
  Frame frameOf(const Section& attitude) const { return inPlane(attitude.rotary.turned(frame_), attitude.plane); }
  /// With the gap that tools keep from it.
  std::vector<Facet> fixtureIn(const Frame& frame) const;
  Facing& facing(const Section& attitude, double ceiling = infinity);
  /// Writes and simulates a section, and keeps it only if it is sound and of use.
  Trial tryOut(const Task& task, Section section);
  /// The same section, from the program's own zero.
  Section fromWorkZero(const Section& section) const;
  /// Of the last operation that was kept.
  size_t lastNumber() const { return operationsBefore_ + done_.size(); }
  Clamping clamping() const;
  void moveZeroOffPivot();

  // milling_run.cpp
  std::vector<Finding> mill(const Task& task, const FaceList& formed);
  Surroundings surroundingsOf(const Operation& operation, const FaceList& formed) const;

  // lathe_run.cpp
  Axis spindle() const { return {frame_.origin, frame_.axes[2]}; }
  bool isOnAxis(const Operation& operation) const;
  std::vector<Finding> turn(const Task& task, const TurnPath& path);
  std::vector<Finding> drillOnAxis(Task task);
  void turnOff(const Region& swept);

  // deposition_run.cpp
  std::vector<Finding> deposit(const Task& task, const DepositPath& path);
  std::vector<Finding> excavate(const Task& task, const ExcavationPath& path);

  ProofState& state_;
  const Problem& problem_;
  const Machine& machine_;
  std::optional<Prism> heldStock_;
  Blank blank_;
  size_t operationsBefore_;
  MeasuredSetup setup_;
  Frame frame_;  ///< in which moves are made; the program's zero has its axes
  WorkZero touchedZero_;
  NcProgram program_;
  Post post_;
  std::vector<Section> sections_;  ///< while the zero is on the pivot
  ToolTable tools_;
  std::vector<Fault> setupFaults_;
  std::map<std::tuple<double, double, Plane, double>, std::shared_ptr<Facing>>
      facings_;  ///< by angles, plane and ceiling

  std::optional<Stroke> lastStroke_;
  std::vector<Done> done_;
};

}  // namespace capp
