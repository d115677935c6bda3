// What a plan must obey: the user's pins, and what evaluating earlier plans has shown.
#pragma once

#include <set>

#include "planning/geometry/direction_list.h"
#include "planning/model/finding.h"

namespace capp {

/// The constraints that can change a plan's setups and its first operations.
struct LayoutConstraints {
  struct GripBan {
    size_t setup;
    Vec3 direction;
    GripChoice grip;

    bool operator==(const GripBan& other) const {
      return setup == other.setup && sameDirection(direction, other.direction) && grip == other.grip;
    }
  };
  std::vector<GripBan> gripBans;
  std::vector<Vec3> bannedDirections;  ///< in which nothing holds the work
  std::optional<double> cornerCutter;  ///< the diameter for sharp corners, where the shop's usual one leaves too much

  bool bans(const GripBan& grip) const { return contains(gripBans, grip); }
  bool bans(const Vec3& direction) const { return hasDirection(bannedDirections, direction); }
  bool operator==(const LayoutConstraints& other) const {
    return gripBans == other.gripBans && bannedDirections.size() == other.bannedDirections.size() &&
           cornerCutter == other.cornerCutter;
  }
};

/// What was still uncut at the end of a setup, and was promised by no later one.
struct MustReach {
  size_t setup = 0;  ///< past the last, for what is left when all machining is done
  MissedFaces faces;
  bool isBlend = false;  ///< of a deposit, which gets a setup of its own if none has room for it
};

struct Constraints {
  Pins pins;
  LayoutConstraints layout;
  std::vector<MustReach> mustReach;  ///< in the order of finding
  std::map<OperationKey, Precautions> precautions;
  std::set<OperationKey> bannedOperations;
  std::map<OperationKey, std::vector<FeatureId>> holesBeyond;  ///< that need a longer tool than that operation's
  /// Directions that stay even with no grip: the estimate found it no better to ban them, or no layout complete.
  std::vector<Vec3> keptUnheld;
  FaceList givenUp;  ///< sorted: no time is spent milling them
};

}  // namespace capp
