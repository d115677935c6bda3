// Runs operations on a workpiece and keeps count of which points of which faces have been formed.
#pragma once

#include "planning/simulation/sweeps.h"

namespace capp {

class Simulator {
 public:
  /// `mayGrow` leaves room round the part for deposits.
  Simulator(Access& access, const Blank& blank, bool mayGrow);

  /// What the operation would do, without doing it.
  Sweep preview(const Operation& operation) { return sweepOf(access_, workpiece_, operation); }
  /// Returns the volume removed or deposited.
  double run(const Operation& operation, const Sweep& sweep);
  /// Refuses a finished operation whose tool, along its path, cannot have removed `volume`.
  void checkLoad(const Operation& operation, double volume);
  Verification verdict() const;
  const Workpiece& workpiece() const { return workpiece_; }

 private:
  SampleMask formedBy(const Operation& operation, FaceId face);
  void checkDeposit(const Operation& operation, const DepositPath& deposit);
  bool isBuried(FaceId face) const;
  void noteCorners(const Operation& operation, FaceId face);

  Access& access_;
  Workpiece workpiece_;
  PerFace<SampleMask> formed_;
  std::map<EdgeId, double> cornerRadii_;
  Verification verdict_;
  size_t count_ = 0;
};

}  // namespace capp
