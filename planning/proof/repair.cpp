#include "planning/proof/repair.h"

#include "planning/operations/holes.h"
#include "planning/operations/methods.h"
#include "planning/routes/mill_layout.h"
#include "planning/toolpaths/accuracy.h"
#include "planning/toolpaths/undercuts.h"
#include "recognition/base/parallel.h"
#include "recognition/brep/attitude.h"

namespace capp {
namespace {

constexpr size_t probesOnFace = 20;
constexpr double goodShare = 0.4;      ///< of the most that any tool reaches; the next round takes the rest
constexpr double leastProgress = 0.9;  ///< a round that leaves more of a face than this share was fruitless
constexpr int mostFruitless = 2;
constexpr double loadedBonus = 1.6, undercutPenalty = 0.1, ballPenalty = 0.4;

bool reaches(const Obstacles& obstacles, const Tool& tool, const SurfacePoint& contact) {
  constexpr int ways = 8;
  if (tool.undercuts()) return fitsUnder(obstacles, tool, contact);
  if (tool.type != ToolType::endMill || contact.normal.z < 0.5)
    return tipTouching(obstacles, tool, contact).has_value();
  const ToolEnd end(tool, paths::graze);
  for (int way = 0; way < ways; way++)
    if (obstacles.drop(end, flat(contact.point) + polar(end.radius, 2 * pi * way / ways), contact.point.z) <=
        contact.point.z)
      return true;
  return false;
}

/// A head comes to a step behind a hole only through that hole.
double widestHeadFor(const Job& job, FaceId face, const Vec3& direction) {
  double widest = job.part.box.size().y;
  const FeatureId owner = job.model.owners[face];
  if (!owner.valid() || !parallel(job.model.features[owner].axis, direction)) return widest;
  const double top = job.part.extent(face, direction).high;
  for (const BoreStep& step : job.model.features[owner].bore)
    if (job.part.extent(step.face, direction).middle() > top) widest = std::min(widest, 2 * step.radii.low);
  return widest;
}

/// How quickly a tool works, roughly.
double worthOf(const Tool& tool) {
  const double stoutness = std::min(1.0, 4 * tool.diameter / tool.body.neckLength);
  const double kind = tool.undercuts() ? undercutPenalty : tool.type == ToolType::ballMill ? ballPenalty : 1;
  return kind * tool.diameter * stoutness - 1e-4 * tool.reach;
}

OperationKind kindFor(const Part& part, FaceId face, const Tool& tool, const Vec3& direction) {
  if (tool.undercuts()) return OperationKind::undercut;
  if (tool.type == ToolType::bullNoseMill) return OperationKind::finishBlend;
  if (tool.type == ToolType::ballMill)
    return part.faces[face].surface.isRolled() ? OperationKind::finishBlend : OperationKind::finishSurface;
  return isFloor(part, face, direction) ? OperationKind::finishFloor : OperationKind::finishWall;
}

}  // namespace

Repairer::Repairer(const Job& job, const Machine& machine, bool lastResort)
    : job_(job), machine_(machine), lastResort_(lastResort) {}

Repairer::Direction Repairer::keyOf(const Vec3& direction) {
  return {std::lround(direction.x * 1e3), std::lround(direction.y * 1e3), std::lround(direction.z * 1e3)};
}

std::vector<Repairer::Choice> Repairer::choicesFor(FaceId face, const std::vector<SkinPoint>& points,
                                                   const Vantage& vantage, double narrowest) const {
  const Vec3& up = vantage.frame.axes[2];
  std::vector<SurfacePoint> seen, hidden;
  for (size_t at = 0; at < points.size(); at += points.size() / probesOnFace + 1) {
    const SurfacePoint contact{vantage.frame.local(points[at].point), vantage.frame.localDirection(points[at].normal)};
    const Vec3 off = contact.point + contact.normal * 2 * paths::graze;
    const bool isSeen = contact.normal.z > -radians(3) &&
                        vantage.obstacles->drop(ToolEnd({0, paths::level}), flat(off), off.z) <= off.z;
    (isSeen ? seen : hidden).push_back(contact);
  }
  const bool isSquare = isFloor(job_.part, face, up) || isSide(job_.part, face, up);
  std::vector<Choice> choices;
  const auto tryAll = [&](const std::vector<Tool>& tools, const std::vector<SurfacePoint>& contacts) {
    const auto countFor = [&](const Tool& tool) {
      return static_cast<size_t>(std::ranges::count_if(
          contacts, [&](const SurfacePoint& contact) { return reaches(*vantage.obstacles, tool, contact); }));
    };
    for (auto first = tools.begin(), last = first; first != tools.end() && !contacts.empty(); first = last) {
      last = std::find_if(first, tools.end(), [&](const Tool& tool) { return tool.diameter != first->diameter; });
      const double widest = first->undercuts() ? widestHeadFor(job_, face, up) : widestSensibleCutter(job_);
      if (first->diameter > widest || first->diameter < narrowest) continue;
      // What the longest and thinnest of a size cannot reach, none can.
      const size_t most = countFor(*std::max_element(first, last, [](const Tool& a, const Tool& b) {
        return std::pair(a.reach, -a.body.fluteLength) < std::pair(b.reach, -b.body.fluteLength);
      }));
      size_t best = 0;
      for (auto tool = first; tool != last && best < most; ++tool) {
        if (tried_.contains({face, keyOf(up), &*tool}) || (machine_.isLathe() && isSlender(job_.shop, *tool))) continue;
        if (const size_t count = countFor(*tool); count > best) choices.push_back({&*tool, &vantage, best = count});
      }
      if (best == contacts.size() && !isSlender(job_.shop, *choices.back().tool) && first->diameter < widest / 4) break;
    }
  };
  if (isSquare) tryAll(job_.crib.ofType(ToolType::endMill), seen);
  const bool isSeenSquare = !choices.empty();
  if (const double blend = floorBlendRadius(job_.part, face, up); blend > 0) tryAll(job_.crib.bullNoses(blend), seen);
  if (!isSeenSquare) tryAll(job_.crib.ofType(ToolType::ballMill), seen);
  if (!choices.empty() || narrowest > 0 || contains(seenElsewhere_, face)) return choices;
  append(hidden, seen);
  if (isSquare) tryAll(job_.crib.ofType(ToolType::tSlotCutter), hidden);
  if (choices.empty()) tryAll(job_.crib.ofType(ToolType::lollipopCutter), hidden);
  return choices;
}

std::vector<std::pair<FaceId, Tool>> Repairer::reachable(const Missed& missed, const Vantage& vantage) const {
  std::vector<const Missed::value_type*> entries;
  for (const auto& entry : missed) entries.push_back(&entry);
  std::vector<std::pair<FaceId, Tool>> found(entries.size());
  inParallel(entries.size(), [&](size_t at) {
    const auto& [face, points] = *entries[at];
    const auto choices = choicesFor(face, points, vantage);
    if (choices.empty()) return;
    const Choice best = std::ranges::max(choices, {}, &Choice::reached);
    if (best.reached >= std::min(points.size(), probesOnFace) / 4) found[at] = {face, *best.tool};
  });
  std::erase_if(found, [](const auto& entry) { return !entry.first.valid(); });
  return found;
}

Task Repairer::taskWith(const Tool& tool, const Vec3& direction, OperationKind kind) const {
  const Cutter cutter = job_.cutter(millingSpindle(machine_));
  const CuttingData data = isRoughing(kind) ? cutter.roughMilling(tool) : cutter.finishMilling(tool);
  return {{.kind = kind,
           .reason = "what the simulation found left",
           .direction = direction,
           .tool = tool,
           .spindle = data.speed,
           .feed = data.feed,
           .removal = removalOf(MillPath{})},
          {},
          true};
}

void Repairer::addHoleTasks(Missed& missed, const std::vector<Vantage>& vantages, std::vector<Task>& tasks) {
  FaceList faces;
  for (const auto& entry : missed) faces.push_back(entry.first);
  for (const Vantage& vantage : vantages) {
    const Vec3& up = vantage.frame.axes[2];
    std::vector<HoleCut> cuts;
    for (const FeatureId hole : job_.model.featuresOf(faces)) {
      const Feature& feature = job_.model.features[hole];
      if (feature.bore.empty() || !parallel(feature.axis, up) || !drilled_.emplace(hole, keyOf(up)).second) continue;
      // Only a face that is mostly there to be cut is worth a drill's whole way.
      FaceList wanted;
      for (const FaceId face : feature.faces) {
        const auto entry = missed.find(face);
        if (entry != missed.end() &&
            static_cast<double>(entry->second.size()) * entry->second[0].area > job_.part.faces[face].area / 4)
          wanted.push_back(face);
      }
      for (const HoleCut& cut :
           wanted.empty() ? std::vector<HoleCut>() : holeCuts(job_, hole, wanted, {job_.access.viewFrom(up)})) {
        cuts.push_back(cut);
        for (const FaceId face : cut.faces) missed.erase(face);
      }
    }
    for (Step& step : holeSteps(job_, cuts, up, millingSpindle(machine_))) tasks.push_back({std::move(step.operation)});
  }
}

void Repairer::addRoughing(const Task& finishing, std::vector<Task>& tasks) const {
  const Operation& operation = finishing.operation;
  double area = 0;
  for (const SkinPoint& point : finishing.only) area += point.area;
  for (const double share : {3.0, 1.0}) {
    const double widest = std::min(widestSensibleCutter(job_), share * operation.tool.diameter);
    const auto& mills = job_.crib.ofType(ToolType::endMill);
    const auto mill = std::ranges::find_if(mills, [&](const Tool& tool) {
      return tool.diameter <= widest && tool.body.neckLength >= operation.tool.body.neckLength;
    });
    if (mill == mills.end() || area < 2 * squared(mill->diameter)) continue;
    tasks.push_back(taskWith(*mill, operation.direction, OperationKind::roughRest));
    tasks.back().operation.near = operation.faces;
    tasks.back().only = finishing.only;
  }
}

void Repairer::addTo(std::vector<Task>& tasks, const Choice& choice, FaceId face,
                     const std::vector<SkinPoint>& points) const {
  const Vec3& up = choice.vantage->frame.axes[2];
  const OperationKind kind = kindFor(job_.part, face, *choice.tool, up);
  auto task = std::ranges::find_if(tasks, [&](const Task& known) {
    return known.operation.kind == kind && known.operation.tool == *choice.tool &&
           sameDirection(known.operation.direction, up);
  });
  if (task == tasks.end()) task = tasks.insert(task, taskWith(*choice.tool, up, kind));
  task->operation.faces.push_back(face);
  task->operation.feed =
      taskWith(*choice.tool, up, kind).operation.feed * job_.needs.finishFeedShare(task->operation.faces);
  task->operation.near.push_back(face);
  append(task->only, points);
}

std::vector<Task> Repairer::cornerTasks(const Missed& corners, const std::vector<Vantage>& vantages) const {
  std::vector<Task> tasks;
  for (const auto& [face, points] : corners) {
    std::vector<Choice> choices;
    for (const Vantage& vantage : vantages)
      append(choices, choicesFor(face, points, vantage, job_.shop.cutting.sharpCornerTool));
    std::erase_if(choices, [&](const Choice& choice) {
      return isSlender(job_.shop, *choice.tool) || choice.reached < probesOnFace / 4;
    });
    if (choices.empty()) continue;
    addTo(tasks,
          std::ranges::max(choices, {},
                           [](const Choice& choice) {
                             return std::pair(-choice.tool->diameter, std::pair(choice.reached, -choice.tool->reach));
                           }),
          face, points);
  }
  for (Task& task : tasks) {
    task.operation.kind = OperationKind::finishCorner;
    task.operation.reason = "the smallest radius that a sharp corner can get";
  }
  return tasks;
}

std::vector<Task> Repairer::tasksFor(const Missed& allMissed, const std::vector<Vantage>& vantages,
                                     const std::vector<Tool>& loaded) {
  Missed missed = allMissed;
  std::vector<Task> tasks, finishing;
  addHoleTasks(missed, vantages, tasks);
  std::vector<const Missed::value_type*> entries;
  for (const auto& entry : missed) {
    Course& course = courses_[entry.first];
    if (static_cast<double>(entry.second.size()) > leastProgress * static_cast<double>(course.missed))
      course.fruitless++;
    course.missed = entry.second.size();
    const auto sees = [&](const Vec3& direction) {
      return job_.access.approach(job_.access.viewFrom(direction), entry.first).visible == job_.access.all(entry.first);
    };
    if (!lastResort_ && std::ranges::any_of(frameDirections(job_.part), sees)) addOnce(seenElsewhere_, entry.first);
    if (course.fruitless <= mostFruitless) entries.push_back(&entry);
  }
  std::vector<std::vector<Choice>> choices(entries.size());
  inParallel(entries.size(), [&](size_t at) {
    for (const Vantage& vantage : vantages)
      append(choices[at], choicesFor(entries[at]->first, entries[at]->second, vantage));
  });
  std::vector<Tool> inUse = loaded;
  for (size_t at = 0; at < entries.size(); at++) {
    const auto& [face, points] = *entries[at];
    if (choices[at].empty()) continue;
    const auto most = static_cast<double>(std::ranges::max(choices[at], {}, &Choice::reached).reached);
    const Choice best = std::ranges::max(choices[at], {}, [&](const Choice& choice) {
      const double share = static_cast<double>(choice.reached) / most;
      return std::pair(share >= goodShare,
                       squared(share) * worthOf(*choice.tool) * (contains(inUse, *choice.tool) ? loadedBonus : 1));
    });
    const Vec3& up = best.vantage->frame.axes[2];
    tried_.emplace(face, keyOf(up), best.tool);
    addOnce(inUse, *best.tool);
    addTo(finishing, best, face, points);
  }
  std::ranges::stable_sort(finishing, {}, [](const Task& task) {
    return std::tuple(task.operation.tool.type, -task.operation.tool.diameter, task.operation.tool.reach,
                      task.operation.kind);
  });
  for (const Task& task : finishing) addRoughing(task, tasks);
  append(tasks, finishing);
  return tasks;
}

}  // namespace capp
