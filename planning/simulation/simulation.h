// Runs G-code on the blank. It is given the programs' text, the solids of tools and fixtures, and the part, and
// nothing of how the moves were planned. It removes whatever a tool sweeps, and compares with the part afterwards.
#pragma once

#include <future>

#include "planning/nc/reader.h"
#include "planning/simulation/fixture_points.h"
#include "planning/simulation/surface_points.h"

namespace capp {

struct Fault {
  enum class Kind : uint8_t {
    gouge,
    rapidInStock,
    bodyInStock,
    fixtureHit,
    overload,
    spindleOff,
    unknownTool,
    overTravel,
    fixtureInWork,
    lostGrip,
    loosePiece,
    unsupportedBead,
    noCentre,
    unsafeLine,
    wrongRotation,
    spinsNozzle,
    offCenter,
    overspeed,
    tapBottoms,
  };
  Kind kind;
  OperationNumber operation;  ///< none for a fault of the whole setup
  int line = 0;
  std::vector<Vec3> points;  ///< where, in the file's coordinates; the earliest first
  std::string cause;         ///< of an unsafe line
};
/// What went wrong, as the end of a sentence about an operation or a setup.
std::string describe(const Fault& fault);

struct Clamping {
  const Machine* machine;
  Frame zero;  ///< the program's axes while the table is level
  Fixture fixture;
  bool adheres = false;
  bool turnsWork = false;  ///< about the z of `zero`
  Fixture tailstock;       ///< where it stands while the program has it in
  Rpm mostRpm{infinity};   ///< at which the chuck may turn

  Control control() const { return Control::of(*machine, turnsWork, !tailstock.empty()); }
};

using ToolTable = std::map<ToolNumber, Tool>;

struct Outcome {
  Strokes strokes;
  double volume = 0;        ///< removed, or deposited
  bool mayHaveCut = false;  ///< it met stock, or its tool is so small that it could have passed between the points
  std::map<FaceId, FaceTouch> touched;
  std::vector<Fault> faults;
};

/// Runs a program that makes a fixture, and returns where it cuts into what is to stay, or is unsafe to start.
std::vector<Fault> checkFixtureProgram(const Clamping& finished, std::string_view code, const ToolTable& tools);

struct Volumes {
  double leftover = 0, gouged = 0;
  double lacking = 0;  ///< of the part, in given stock or after an excavation
  Vec3 lackingNear;
};

class Simulation {
 public:
  /// `growth` is how far deposits may stand out round the part.
  Simulation(const Part& part, const FineMesh& mesh, const LoadedBlank& blank, const Material& material,
             CheckExemptions exemptions, double growth = 0);

  /// Begins a setup and its program. Returns what is wrong with the grip.
  std::vector<Fault> clamp(const Clamping& clamping);
  /// Runs more of the program. Throws InputError for text that a control would refuse.
  Outcome run(std::string_view code, const ToolTable& tools, const std::map<OperationNumber, CutIntent>& intents = {});
  /// Between setups, takes away what a service is said to. With a fault, nothing is taken.
  Outcome takeAway(const std::vector<Prism>& prisms);
  /// As if the last `run` had not been.
  void undo();
  /// What is wrong with the setup as a whole: its grip at the end, and loose pieces.
  std::vector<Fault> review() const;
  /// The work between two setups.
  struct Checkpoint {
    size_t strokes = 0, runs = 0, takenAway = 0;
  };
  /// Ends the setup, if there is one.
  Checkpoint unclamp();
  /// As if nothing had been done since then.
  void returnTo(const Checkpoint& checkpoint);

  /// A place in the middle of a setup.
  struct Pause;
  std::shared_ptr<const Pause> pause() const;
  /// Goes on from there, as if nothing had been done since.
  void resume(const Pause& pause);

  SurfaceState surface() const { return surface_.state(); }
  std::vector<SkinPoint> unreachedOn(const FaceList& faces) const { return surface_.unreachedOn(faces); }
  Volumes volumes() const;
  /// For each point, the alloy of the bead that it lies in; null in the blank's own metal, and in the air.
  std::vector<const Material*> alloysAt(const std::vector<Vec3>& points) const;

 private:
  struct Mark {
    ProgramReader reader;
    size_t strokes = 0, runs = 0;
  };
  /// The stock's points are made while those of the surface are.
  Simulation(const Part& part, const FineMesh& mesh, const LoadedBlank& blank, const Material& material,
             std::future<SurfacePoints> surface, double growth);
  void placeFixture(const Clamping& clamping);
  Mark mark() const { return {reader_, strokes_.size(), runs_.size()}; }
  void returnTo(const Mark& mark);
  ToolRun runOf(size_t first, size_t end, const Tool& tool);
  void sweep(ToolRun run, Outcome& outcome);
  Hit endOf(size_t stroke) const;
  /// Which of some points, in the blank's frame, are stock after the runs so far.
  StockPoints stockAt(const std::vector<Vec3>& points) const;
  // modes.cpp
  void checkModes(size_t first, const ToolTable& tools, Outcome& outcome);
  void checkTapRoom(const ToolRun& run, Outcome& outcome) const;
  // lathe.cpp
  void checkTailstock(const ToolRun& run, Outcome& outcome) const;
  bool staysInLatheTravel() const;
  const ToolRun* lastParting() const;
  void dropStub();
  // beads.cpp
  void checkSupport(const ToolRun& run, Outcome& outcome) const;

  void report(Fault::Kind kind, std::vector<Hit> hits, Outcome& outcome) const;
  void weigh(const ToolRun& run, Outcome& outcome) const;
  const ToolRun& runWith(unsigned stroke) const;
  /// The one that most of what a run has just cut was of.
  const Material& alloyCutBy(const ToolRun& run) const;
  void countLacking(Volumes& volumes) const;
  std::vector<Fault> gripFaults() const;
  bool staysInTravel() const;

  const Part& part_;
  const Material& material_;
  LoadedBlank blank_;
  Frame frame_;  ///< the blank's, in which all points are kept
  Lattice lattice_;
  StockPoints stock_;
  SurfacePoints surface_;
  std::vector<bool> onSurface_;  ///< for each cell
  std::optional<FixturePoints> fixture_, tailstock_;
  Clamping clamping_{};
  ProgramReader reader_{};
  Strokes strokes_{Stroke{}};  ///< of all programs, from 1
  std::vector<ToolRun> runs_;
  std::vector<PrismSet> takenAway_;
  Mark beforeRun_, beforeSetup_;
};

}  // namespace capp
