#include "planning/evaluate/conclusion.h"

#include <fmt/core.h>
#include <tbb/parallel_invoke.h>

#include <utility>

#include "planning/evaluate/corners.h"
#include "planning/evaluate/setup_sheet.h"
#include "planning/evaluate/unprogrammed.h"
#include "planning/evaluate/wasted_time.h"
#include "planning/simulation/tolerances.h"

namespace capp {
namespace {

constexpr double noticedShare = 0.05;  ///< of a face, for an operation to be said to form it in passing

/// Whether the operations that name a face can see it. One that they only graze from behind an edge is not formed.
bool isSeenBy(const Problem& problem, FaceId face, const std::vector<const Operation*>& operations) {
  constexpr size_t probes = 60;
  constexpr double leastSeenShare = 0.9;
  const auto samples = problem.part.samples(face, probes);
  const auto seen = std::ranges::count_if(samples, [&](const SurfacePoint& sample) {
    return std::ranges::any_of(operations, [&](const Operation* operation) {
      return operation->process == Process::other || operation->tool.undercuts() || operation->tool.turns() ||
             operation->strategy->isLocal ||
             !problem.part.tree.blocked(sample.point + sample.normal * problem.part.deflection, operation->direction);
    });
  });
  return !operations.empty() && static_cast<double>(seen) >= leastSeenShare * static_cast<double>(samples.size());
}

/// An operation forms the faces that it was meant for and came to, and any that it was the first to make a good part
/// of. Where those do not account for a face, every finishing operation that came to it does. Returns the faces that
/// are still not accounted for.
FaceList nameFaces(const Problem& problem, const Blank& blank, std::vector<Done>& done) {
  PerFace<std::vector<const Operation*>> named(problem.part.faces.size());
  FaceList doubtful;
  for (Done& each : done) {
    Operation& operation = each.operation;
    if (const auto* service = operation.as<VoidPath>(); service && service->allowance > 0) continue;
    const FaceList meant = std::exchange(operation.faces, {});
    for (const auto& [face, touch] : each.touched) {
      const bool forms = contains(meant, face) || ((operation.tool.mills() || operation.tool.turns()) &&
                                                   touch.fresh > noticedShare * problem.part.faces[face].area);
      doubtful.push_back(face);
      if (!forms || operation.isRoughing()) continue;
      operation.faces.push_back(face);
      named[face].push_back(&operation);
    }
  }
  sortUnique(doubtful);
  const auto isAccountedFor = [&](FaceId face) {
    const bool isBlended = problem.blends() && (!blank.given || blank.given->isBlended(face)) && !named[face].empty();
    return contains(blank.faces, face) || isBlended || isSeenBy(problem, face, named[face]);
  };
  std::erase_if(doubtful, isAccountedFor);
  for (Done& each : done) {
    Operation& operation = each.operation;
    for (const FaceId face : operation.isRoughing() ? FaceList() : doubtful) {
      if (!each.touched.contains(face)) continue;
      addOnce(operation.faces, face);
      named[face].push_back(&operation);
    }
    append(operation.features, problem.model.featuresOf(operation.faces));
    sortUnique(operation.features);
  }
  std::erase_if(doubtful, isAccountedFor);
  return doubtful;
}

/// The round walls of holes and pockets that no tool went into. The simulation's tolerance alone would pass a shallow
/// one.
FaceList tooTightFor(const Problem& problem, const Blank& blank, const std::vector<Done>& done) {
  IdVector<FeatureId, double> narrowest(problem.model.features.size(), infinity);
  for (const Done& each : done)
    for (const FeatureId feature : each.operation.features)
      narrowest[feature] = std::min(
          narrowest[feature],
          each.operation.tool.turns() || each.operation.process == Process::other ? 0 : each.operation.tool.diameter);
  FaceList faces;
  for (const FeatureId id : problem.model.features.ids()) {
    const Feature& feature = problem.model.features[id];
    double room = feature.family() == Family::hole ? feature.size("diameter") : 0;
    if (feature.family() == Family::pocket) room = 2 * feature.size("corner_radius");
    if (room == 0 || narrowest[id] <= room + problem.shop.cutting.drillMatch) continue;
    std::ranges::copy_if(feature.faces, std::back_inserter(faces), [&](FaceId face) {
      const Surface& surface = problem.part.faces[face].surface;
      return !surface.is(SurfaceKind::plane) && !contains(blank.faces, face) && surface.radius < narrowest[id] / 2;
    });
  }
  return faces;
}

/// The faces whose coat is not of its alloy, or not as thick as it is asked for.
FaceList wronglyCoated(const Problem& problem, const Simulation& simulation) {
  constexpr size_t probes = 300;
  constexpr double depthShare = 0.9, leastShare = 0.95;  ///< a cutter's radius leaves base metal in the corners
  FaceList faces;
  for (const FaceId face : problem.part.faces.ids()) {
    const Coat* coat = problem.coatOn(face);
    if (!coat) continue;
    std::vector<Vec3> points;
    for (const auto& [point, normal] : problem.part.samples(face, probes))
      if (const Vec3 under = point - normal * (depthShare * coat->thickness); problem.part.tree.holds(under))
        points.push_back(under);
    const ptrdiff_t right = std::ranges::count(simulation.alloysAt(points), &problem.shop.material(coat->material));
    if (static_cast<double>(right) < leastShare * static_cast<double>(points.size())) faces.push_back(face);
  }
  return faces;
}

std::vector<Corner> cornersOf(const SurfaceState& surface) {
  constexpr double volumeShare = 0.14;  ///< of a corner's unreached area times its radius
  std::map<FaceId, double> areas;
  for (const SkinPoint& point : surface.inCorners) areas[point.face] += point.area;
  std::vector<Corner> corners;
  for (const auto& [face, area] : areas) {
    const double radius = surface.cornerRadii.at(face);
    corners.push_back({radius, area, volumeShare * area * radius});
  }
  return corners;
}

Verification verdictOf(const Part& part, const Proceedings& proceedings, const SurfaceState& surface,
                       const Volumes& volumes) {
  Verification verdict{.method = Verification::Method::moves,
                       .unmade = surface.unmade,
                       .gouge = volumes.gouged,
                       .cornerRadii = surface.cornerRadii};
  if (!surface.unmade.empty()) verdict.faults = proceedings.troubles;
  verdict.leave(volumes.leftover, part.volume);
  if (volumes.lacking > judged::smallestVoid) verdict.lack(volumes.lacking, volumes.lackingNear);
  // The specks that a face may lack count with the corners.
  judgeCorners(part, (1 - surface.madeShare) * part.area, verdict);
  return verdict;
}

}  // namespace

Evaluation concluded(const ProblemWithReach& problem, const Plan& plan, Proceedings proceedings,
                     const Simulation& simulation, const WorkInHand& work) {
  SurfaceState surface;
  Volumes volumes;
  tbb::parallel_invoke([&] { surface = simulation.surface(); }, [&] { volumes = simulation.volumes(); });
  Evaluation result{.setups = proceedings.setups,
                    .verification = verdictOf(problem.part, proceedings, surface, volumes)};
  FaceList& unmade = result.verification.unmade;
  append(unmade, nameFaces(problem, plan.blank, proceedings.done));
  append(unmade, tooTightFor(problem, plan.blank, proceedings.done));
  append(unmade, wronglyCoated(problem, simulation));
  sortUnique(unmade);
  for (const Done& done : proceedings.done) result.operations.push_back(done.operation);
  const bool awaitsPrograms = addUnprogrammed(problem, plan, proceedings.leftOut, result);
  addSetupSheets(problem, plan.blank, work.toolNumbers, result);
  result.history = [dexels = std::make_shared<Dexels>(work.workpiece.dexels())] { return dexels->packedHistory(); };
  if (auto corners = findingOfCorners(problem.part, cornersOf(surface), result.verification))
    result.findings.push_back(*corners);
  // Time on a face is not wasted while a setup remains that would finish it.
  if (auto wasted = awaitsPrograms ? std::nullopt : findingOfWastedTime(result)) result.findings.push_back(*wasted);
  return result;
}

}  // namespace capp
