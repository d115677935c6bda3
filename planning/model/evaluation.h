// What a plan takes and makes, as the estimate or a proof measures it; and the same with its cost.
#pragma once

#include <functional>

#include "planning/model/effort.h"
#include "planning/model/finding.h"

namespace capp {

/// What a setter needs besides the tools. Sentences give lengths in the program's unit.
struct SetupSheet {
  std::string loading;  ///< what is loaded, and how it is turned from the setup before
  std::string holding;
  std::string placement;  ///< where the finished part lies from the work zero
  std::optional<double> jawDepth, parallelHeight;
};

/// The program that cuts a setup's soft jaws, from the same work zero.
struct JawProgram {
  std::string text;
  std::string blank;  ///< in words
  ToolNumber toolNumber;
  Tool tool;
};

/// A setup's G-code, as it was simulated. Its title comes before it once it has a number.
struct NcProgram {
  Dialect dialect = Dialect::linuxCnc;
  std::string text;
  Frame zero;            ///< its axes while the table is level
  std::string zeroedAt;  ///< where that lies, in words
  SetupSheet sheet;
  std::optional<JawProgram> jaws;
};

struct MeasuredSetup : Setup {
  Minutes ending;       ///< of its program, after the last operation
  Minutes loading;      ///< for each part
  Minutes preparation;  ///< once for a batch
  Minutes minutes;      ///< for each part: loading and the operations
  std::optional<NcProgram> program;
};

/// In a proof, `faces` are those that it was seen to form.
struct MeasuredOperation : Operation {
  double path = 0, volume = 0;
  Minutes minutes;
  ToolNumber toolNumber;  ///< with `frame`, where it has moves
  Frame frame;
  Effort effort;  ///< of an estimate
};

/// Of a service's or a bench's work, which removes this volume.
MeasuredOperation withoutMoves(const Operation& operation, double volume);

/// The most that may be left over on a complete part, as a share of its volume.
inline constexpr double mostLeftoverShare = 0.02;

struct Verification {
  enum class Method : uint8_t { estimate, moves };
  Method method = Method::estimate;
  FaceList unmade;
  double leftover = 0, gouge = 0;
  std::vector<std::string> faults;
  bool crashes = false;                         ///< one of the faults is more than stock left over
  std::map<FaceId, double> cornerRadii;         ///< that the moves leave in corners drawn sharp
  std::map<FaceId, std::vector<Vec3>> lacking;  ///< of an estimate: the points that it misses on faces that it begins
  std::map<EdgeId, double> roundedCorners;      ///< of an estimate: the radius that is left in each

  bool complete() const { return unmade.empty() && faults.empty(); }
  /// Notes the stock that is left, and a fault if that is too much.
  void leave(double volume, double partVolume);
  /// Notes metal that the part still lacks.
  void lack(double volume, const Vec3& near);
};

std::string_view nameOf(Verification::Method method);

/// Operations and setups that find nothing to cut are left out.
struct Evaluation {
  std::vector<MeasuredSetup> setups;
  std::vector<MeasuredOperation> operations;
  Verification verification;
  std::vector<Finding> findings;
  bool isWhole = true;  ///< else it stopped at its findings, and has nothing but them
  /// The workpiece after every operation, packed; docs/reference/database.md has the format. It needs the problem to
  /// live on.
  std::function<std::string()> history;
};

struct CostLine {
  std::string item;
  double quantity = 0;
  std::string unit;
  double rate = 0;
  bool oneOff = false;  ///< paid once and spread over the batch

  double perPart(int parts) const { return quantity * rate / (oneOff ? parts : 1); }
};

struct CostedPlan : Evaluation {
  Route route = Route::milling;
  Blank blank;
  std::string deposition;  ///< the process's key, on a hybrid plan
  bool tooLarge = false;   ///< for its machine
  std::vector<Warning> warnings;
  std::vector<CostLine> cost;
  double boughtKg = 0;  ///< blank and feedstock

  bool isProved() const { return verification.method == Verification::Method::moves; }
  bool lacksAGrip() const { return std::ranges::any_of(setups, &Setup::lacksGrip); }
  double perPart(int parts) const;
  Minutes minutes() const;
};

}  // namespace capp
