// One setup's program, built an operation at a time. Each is written, simulated as written, and kept only if sound.
#pragma once

#include "planning/nc/post.h"
#include "planning/proof/operation_moves.h"
#include "planning/proof/repair.h"
#include "planning/simulation/simulation.h"
#include "planning/workholding/grip.h"

namespace capp {

/// What lasts from setup to setup.
struct Bench {
  const Job& job;
  const FineMesh& mesh;
  Simulation& simulation;
  Stock stock;
  std::vector<Prism> drilledHoles;
};

struct Done {
  Operation operation;
  std::map<FaceId, FaceTouch> touched;
  std::shared_ptr<const Removal> left;  ///< the stock after it, coarsely, for the report
  size_t task;
};

class SetupRun {
 public:
  /// Clamps the work. `heldStock` is what the first setup must leave for its vice.
  SetupRun(Bench& bench, const Machine& machine, const Vec3& direction, const Grip& grip,
           std::optional<Prism> heldStock, size_t number, size_t operationsBefore);

  bool isClamped() const { return setupFaults_.empty(); }
  /// `formed` are the faces that the setup mills from the task's direction.
  void run(const Task& task, size_t taskNumber, const FaceList& formed);
  /// Nothing for a direction that this setup cannot face.
  std::optional<Vantage> vantageFrom(const Vec3& direction);
  /// Ends the program, and returns what is wrong with the setup as a whole.
  std::vector<Fault> close();

  std::vector<Tool> tools() const;
  const std::vector<Done>& done() const { return done_; }
  const Setup& setup() const { return setup_; }

 private:
  struct Facing {
    Frame frame;
    std::vector<Facet> facets;
    std::unique_ptr<Obstacles> obstacles;
  };
  Facing& facing(const Rotary& rotary);
  /// Returns the plunges that were beyond the tool's reach.
  std::vector<size_t> attempt(Task task, size_t taskNumber, const FaceList& formed);
  void learnFrom(const Fault& fault, Facing& facing, StockView& stock, Surroundings& around, Task& task);
  void keep(const Task& task, size_t taskNumber, const Section& section, const Outcome& outcome,
            const Workspace& space);
  void write(const std::string& text);

  Bench& bench_;
  const Job& job_;
  const Machine& machine_;
  std::optional<Prism> heldStock_;
  size_t operationsBefore_;
  Setup setup_;
  NcProgram program_;
  Post post_;
  ToolTable tools_;
  std::vector<Fault> setupFaults_;
  std::map<std::pair<double, double>, Facing> facings_;  ///< by the table's angles
  std::optional<Stroke> lastStroke_;
  std::vector<Done> done_;
};

}  // namespace capp
