#include "planning/evaluate/promises.h"
#include "planning/geometry/prism_set.h"
#include "planning/reach/marks.h"

namespace capp {

void BrokenPromises::note(const Plan& plan, const MissedFaces& missed) {
  for (const Operation& operation : plan.operations) operations.insert(operation.key);
  points.clear();
  for (const auto& [face, own] : missed)
    for (const auto& [point, normal] : own.points) points.insert({point.x, point.y, point.z});
}

bool BrokenPromises::has(const Operation& operation, const Vec3& point) const {
  return points.contains({point.x, point.y, point.z}) && operations.contains(operation.key);
}

Promises::Promises(const ProblemWithReach& problem, const Plan& plan, const BrokenPromises& broken)
    : problem_(problem), plan_(plan), broken_(broken), formings_(problem.part.faces.size()) {
  for (const Operation& operation : plan.operations) {
    if (operation.process == Process::other) continue;
    lastMachining_ = operation.setup;
    if (operation.kind == OperationKind::springPass || operation.isRestWork) continue;
    for (const FaceId face : operation.faces) formings_[face]++;
  }
}

std::optional<Task> Promises::taskFor(const Operation& operation, const ProofState& state) const {
  Task task{operation};
  if (!operation.followsFaces() || operation.kind == OperationKind::springPass) return task;
  FaceList shared, whole;
  for (const FaceId face : operation.isRestWork ? operation.near : operation.faces)
    (operation.isRestWork || formings_[face] > 1 || operation.strategy->isLocal ? shared : whole).push_back(face);
  if (shared.empty()) return task;
  task.only = state.simulation.unreachedOn(shared);
  // A tool that was chosen for what was missed is a poor one for what a later setup will cut anyway.
  for (const Operation& later : operation.isRestWork ? std::span(plan_.operations) : std::span<const Operation>())
    if (later.setup > operation.setup && !later.isRestWork && later.process != Process::other &&
        !broken_.operations.contains(later.key))
      leaveTo(later, task.only);
  std::ranges::sort(whole);
  std::ranges::copy_if(state.mesh.skin, std::back_inserter(task.only),
                       [&](const SkinPoint& point) { return std::ranges::binary_search(whole, point.face); });
  return task.only.empty() ? std::nullopt : std::optional(task);
}

FaceList Promises::formedAlongWith(const Operation& operation) const {
  FaceList faces;
  for (const Operation& other : plan_.operationsOf(operation.setup))
    if (!other.isRestWork && sameDirection(other.direction, operation.direction) &&
        other.tool.type != ToolType::chamferMill)
      append(faces, other.near);
  sortUnique(faces);
  return faces;
}

bool Promises::mayTakeRestWork(size_t setup) const { return takesRestWork(plan_, setup); }

void Promises::leaveTo(const Operation& later, std::vector<SkinPoint>& missed) const {
  FaceList faces = later.faces;
  std::ranges::sort(faces);
  const auto isOnItsFaces = [&](const SkinPoint& point) { return std::ranges::binary_search(faces, point.face); };
  if (std::ranges::none_of(missed, isOnItsFaces)) return;
  std::optional<TurnedPoints> turned;
  // What its nose leaves in a sharp corner will count as a corner, and not as missed.
  if (const auto* path = later.as<TurnPath>()) turned.emplace(problem_.part, *path, later.tool.cornerRadius);
  const View& view = problem_.reach.view(problem_.reach.viewFrom(later.direction));
  std::erase_if(missed, [&](const SkinPoint& point) {
    if (!isOnItsFaces(point) || broken_.has(later, point.point)) return false;
    if (turned) return turned->has(point.face, point.point);
    if (later.isRestWork || later.tool.undercuts() || formings_[point.face] == 1) return true;
    return dot(point.normal, later.direction) > -directionTolerance &&
           view.seesOut(point.point + point.normal * problem_.part.slack());
  });
}

MissedFaces Promises::missedAfter(size_t setup, const SurfaceState& surface) const {
  std::vector<SkinPoint> points = surface.missed;
  for (const Operation& later : plan_.operations) {
    const bool isToCome = later.setup > setup || (later.setup == setup && later.kind == OperationKind::partOff);
    if (!isToCome || points.empty()) continue;
    if (later.process != Process::other) leaveTo(later, points);
    if (const auto* bench = later.as<VoidPath>(); bench && later.faces.empty())
      std::erase_if(points, [filed = PrismSet(bench->prisms)](const SkinPoint& point) {
        return filed.holds(point.point, PrismSet::widestGap);
      });
  }
  MissedFaces missed;
  for (const SkinPoint& point : points) {
    missed[point.face].points.push_back({point.point, point.normal});
    missed[point.face].area += point.area;
  }
  std::erase_if(missed, [&](const auto& entry) { return isLeftToAService(plan_, entry.first); });
  return missed;
}

}  // namespace capp
