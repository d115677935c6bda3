#include "planning/proof/conclusion.h"

#include <fmt/core.h>

#include <utility>

#include "planning/corner_budget.h"
#include "planning/cost.h"
#include "planning/estimate/sweeps.h"
#include "planning/warnings.h"

namespace capp {
namespace {

constexpr double noticedShare = 0.05;  ///< of a face, for an operation to be said to form it in passing

/// Whether the operations that name a face can see it. One that they only graze from behind an edge is not formed.
bool isSeenBy(const Job& job, FaceId face, const std::vector<const Operation*>& operations) {
  constexpr size_t probes = 60;
  constexpr double leastSeenShare = 0.9;
  const auto samples = job.part.samples(face, probes);
  const auto seen = std::ranges::count_if(samples, [&](const SurfacePoint& sample) {
    return std::ranges::any_of(operations, [&](const Operation* operation) {
      return operation->process == Process::other || operation->tool.undercuts() || operation->tool.turns() ||
             operation->removal->isLocal ||
             !job.part.tree.blocked(sample.point + sample.normal * job.part.deflection, operation->direction);
    });
  });
  return !operations.empty() && static_cast<double>(seen) >= leastSeenShare * static_cast<double>(samples.size());
}

/// An operation forms the faces that it was meant for and came to, and any that it was the first to make a good part
/// of. Where those do not account for a face, every finishing operation that came to it does. Returns the faces that
/// are still not accounted for.
FaceList nameFaces(const Job& job, const Blank& blank, std::vector<Done>& done) {
  PerFace<std::vector<const Operation*>> named(job.part.faces.size());
  FaceList doubtful;
  for (Done& each : done) {
    Operation& operation = each.operation;
    const FaceList meant = std::exchange(operation.faces, {});
    for (const auto& [face, touch] : each.touched) {
      const bool forms = contains(meant, face) || ((operation.tool.mills() || operation.tool.turns()) &&
                                                   touch.fresh > noticedShare * job.part.faces[face].area);
      doubtful.push_back(face);
      if (!forms || operation.isRoughing()) continue;
      operation.faces.push_back(face);
      named[face].push_back(&operation);
    }
  }
  sortUnique(doubtful);
  const auto isAccountedFor = [&](FaceId face) {
    return contains(blank.faces, face) || isSeenBy(job, face, named[face]);
  };
  std::erase_if(doubtful, isAccountedFor);
  for (Done& each : done) {
    Operation& operation = each.operation;
    for (const FaceId face : operation.isRoughing() ? FaceList() : doubtful) {
      if (!each.touched.contains(face)) continue;
      addOnce(operation.faces, face);
      named[face].push_back(&operation);
    }
    append(operation.features, job.model.featuresOf(operation.faces));
    sortUnique(operation.features);
  }
  std::erase_if(doubtful, isAccountedFor);
  return doubtful;
}

/// The round walls of holes and pockets that no tool went into. The simulation's tolerance alone would pass a shallow
/// one.
FaceList tooTightFor(const Job& job, const Blank& blank, const std::vector<Done>& done) {
  IdVector<FeatureId, double> narrowest(job.model.features.size(), infinity);
  for (const Done& each : done)
    for (const FeatureId feature : each.operation.features)
      narrowest[feature] = std::min(
          narrowest[feature],
          each.operation.tool.turns() || each.operation.process == Process::other ? 0 : each.operation.tool.diameter);
  FaceList faces;
  for (const FeatureId id : job.model.features.ids()) {
    const Feature& feature = job.model.features[id];
    double room = feature.family() == Family::hole ? feature.size("diameter") : 0;
    if (feature.family() == Family::pocket) room = 2 * feature.size("corner_radius");
    if (room == 0 || narrowest[id] <= room + job.shop.cutting.drillMatch) continue;
    std::ranges::copy_if(feature.faces, std::back_inserter(faces), [&](FaceId face) {
      const Surface& surface = job.part.faces[face].surface;
      return !surface.is(SurfaceKind::plane) && !contains(blank.faces, face) && surface.radius < narrowest[id] / 2;
    });
  }
  return faces;
}

std::string historyOf(const Job& job, const Plan& plan, const std::vector<Done>& done) {
  Workpiece workpiece(job.part, plan.blank, plan.route == Route::hybrid ? roomForDeposits(job.shop) : 0);
  for (size_t at = 0; at < done.size(); at++) {
    Operation shown = done[at].operation;
    shown.removal = done[at].left;
    if (std::holds_alternative<MillPath>(shown.removal->shape)) shown.tool = {.type = ToolType::endMill};
    const Sweep sweep = sweepOf(job.access, workpiece, shown);
    if (shown.process == Process::deposition)
      workpiece.add(sweep.cuts, at + 1);
    else
      workpiece.remove(sweep.cuts, at + 1);
  }
  return workpiece.packedHistory();
}

Verification verdictOf(const Job& job, const Proceedings& proceedings, const Simulation& simulation) {
  const SurfaceState surface = simulation.surface();
  const Volumes volumes = simulation.volumes();
  Verification verdict{.method = Verification::Method::moves,
                       .unmade = surface.unmade,
                       .gouge = volumes.gouged,
                       .cornerRadii = surface.cornerRadii};
  if (!surface.unmade.empty()) verdict.faults = proceedings.troubles;
  verdict.leave(volumes.leftover, job.part.volume);
  if (surface.unmade.empty() && surface.madeShare < leastMadeShare)
    verdict.faults.push_back(
        fmt::format("corners keep a cutter's radius over {:.1f}% of the surface", 100 * (1 - surface.madeShare)));
  return verdict;
}

}  // namespace

Plan concluded(const Job& job, const Plan& estimate, Proceedings proceedings, const Simulation& simulation) {
  const FaceList grazed = nameFaces(job, estimate.blank, proceedings.done);
  Plan plan{.route = estimate.route,
            .blank = estimate.blank,
            .setups = proceedings.setups,
            .verification = verdictOf(job, proceedings, simulation),
            .deposition = estimate.deposition};
  // Those of the route itself; the rest are worked out again from the programs.
  std::ranges::copy_if(estimate.warnings, std::back_inserter(plan.warnings), [](const Warning& warning) {
    return contains(
        std::array<std::string_view, 5>{"slender_shaft", "overhang", "distortion", "filler", "finished_before_relief"},
        warning.code);
  });
  plan.verification.roundedCorners = estimate.verification.roundedCorners;
  append(plan.verification.unmade, grazed);
  append(plan.verification.unmade, tooTightFor(job, plan.blank, proceedings.done));
  sortUnique(plan.verification.unmade);
  for (size_t at = 0; at < plan.setups.size(); at++)
    plan.setups[at].preparation = preparationOf(job.shop, plan.setups, at);
  for (const Done& done : proceedings.done) plan.operations.push_back(done.operation);
  plan.history = historyOf(job, plan, proceedings.done);
  addWarnings(job, plan);
  addCost(job, plan);
  return plan;
}

}  // namespace capp
