#pragma once

#include "planning/access/access.h"
#include "planning/requirements.h"
#include "planning/shop/cutting_data.h"
#include "planning/simulation/toolpath.h"

namespace capp {

/// One part, material and request: what every stage of planning reads.
struct Job {
  Job(const Part& of, const FeatureModel& features, const Shop& in, const PlanRequest& asked)
      : part(of),
        model(features),
        shop(in),
        request(asked),
        material(in.material(asked.material)),
        needs(requirementsOf(of, features, asked)),
        access(of, features, in) {}

  Cutter cutter(const Spindle& spindle) const { return {shop, material, spindle}; }
  /// The shop's plainest mill, for comparing ways to cut a face before a machine is chosen.
  const Machine& referenceMill() const {
    return *std::ranges::min_element(shop.machines, {}, [](const Machine& machine) {
      return std::pair(machine.kind != Machine::Kind::mill, machine.ratePerHour);
    });
  }
  bool isTight(FaceId face) const { return needs.zone[face] <= shop.cutting.tightZone + roundingNoise; }
  /// How much slower the last pass runs for the finish that was asked: roughness goes with the feed squared.
  double finishFeedShare() const {
    return std::sqrt(std::min(1.0, request.finishRa.value_or(infinity) / shop.cutting.milledRa));
  }
  std::vector<FeatureId> featuresOf(const FaceList& faces) const {
    std::vector<FeatureId> features;
    for (const FaceId face : faces)
      if (model.owners[face].valid()) features.push_back(model.owners[face]);
    sortUnique(features);
    return features;
  }

  const Part& part;
  const FeatureModel& model;
  const Shop& shop;
  const PlanRequest& request;
  const Material& material;
  Requirements needs;
  Access access;
};

/// The order of work in a setup. See sequence.h for how far it binds.
enum class Stage : uint8_t {
  prepare,
  deposit,
  datum,
  earlyHole,
  turn,
  rough,
  spot,
  drill,
  enlarge,
  size,
  finish,
  breakEdge,
  thread,
  partOff
};

/// An operation before it has been simulated. Its path grows if it meets more material than `section` allows.
struct Step {
  Operation operation;
  Stage stage = Stage::finish;
  double section = infinity;
  double leastVolume = 0;  ///< with less to remove, it is left out
  Minutes idle;            ///< rapids, pecks and cooling
};

template <class Moves>
std::shared_ptr<const Toolpath> toolpathOf(Moves moves, double ceiling = infinity,
                                           const std::optional<Axis>& jaws = {}) {
  return std::make_shared<Toolpath>(Toolpath{std::move(moves), ceiling, jaws});
}

}  // namespace capp
