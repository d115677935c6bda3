// A process plan as plain values.
#pragma once

#include <memory>

#include "dimensioning/dimensioning.h"
#include "planning/shop/shop.h"

namespace capp {

enum class Route : uint8_t { milling, turning, hybrid };
enum class Process : uint8_t { milling, drilling, turning, deposition, other };
std::string_view nameOf(Route route);
std::string_view nameOf(Process process);

struct Blank {
  enum class Shape : uint8_t { block, bar, tube };
  Shape shape = Shape::block;
  Frame frame;  ///< a bar lies along z, about the origin
  Box box;
  double bore = 0;  ///< a tube's inner diameter

  /// A block's three sides; a bar's diameter and length; a tube's two diameters and length.
  std::vector<double> size() const;
  double volume() const;
};
std::string_view nameOf(Blank::Shape shape);

struct Setup {
  std::string machine;  ///< its key in the shop
  std::string workholding;
  std::string grips;  ///< what is held, in words
  FaceList held;
  Vec3 direction;
  Minutes preparation;  ///< once for a batch
  Minutes minutes;      ///< for each part: loading and the operations
};

struct Toolpath;

struct Operation {
  size_t setup = 0;  ///< position in the plan's setups
  Process process = Process::milling;
  std::string kind, reason;
  std::vector<FeatureId> features;
  FaceList faces;  ///< those that it forms
  Vec3 direction;
  Tool tool;
  Rpm spindle;
  FeedRate feed;
  double path = 0, volume = 0;
  Minutes minutes;
  std::shared_ptr<const Toolpath> toolpath;

  bool isRoughing() const { return kind.starts_with("rough"); }
};
/// The shop's calibration factor that scales an operation's time; empty when none does.
std::string_view calibrationGroup(std::string_view process, std::string_view kind);

struct Verification {
  FaceList unmade;
  double leftover = 0, gouge = 0;
  std::vector<std::string> faults;  ///< operations that the simulation refuses

  bool complete() const { return unmade.empty(); }
};

struct CostLine {
  std::string item;
  double quantity = 0;
  std::string unit;
  double rate = 0;
  bool oneOff = false;  ///< paid once and spread over the batch

  double perPart(int parts) const { return quantity * rate / (oneOff ? parts : 1); }
};

struct Plan {
  Route route = Route::milling;
  Blank blank;
  std::vector<Setup> setups;
  std::vector<Operation> operations;
  Verification verification;
  std::vector<CostLine> cost;
  std::vector<Warning> warnings;
  std::string deposition;  ///< the process's key, on a hybrid plan
  double boughtKg = 0;     ///< blank and feedstock
  std::string history;     ///< the workpiece after every operation, packed; docs/database.md has the format

  double perPart(int parts) const;
  Minutes minutes() const;
};

}  // namespace capp
