// Cut flat, then bent. The part changes its shape on the way, so no workpiece is followed: volumes come from the model.
#include <fmt/core.h>

#include "planning/blanks/flat_pattern.h"
#include "planning/blanks/profile.h"
#include "planning/blanks/sizes.h"
#include "planning/cost.h"
#include "planning/estimate/times.h"
#include "planning/operations/holes.h"
#include "planning/operations/sequence.h"
#include "planning/routes/ranking.h"
#include "planning/routes/routes.h"
#include "planning/services/operations.h"
#include "planning/warnings.h"
#include "planning/workholding/grip.h"
#include "recognition/base/text.h"

namespace capp {
namespace {

class SheetWork {
 public:
  SheetWork(const Job& job, const FlatPattern& pattern, const Service& cutter, const Service& brake)
      : job_(job), part_(job.part), pattern_(pattern), cutter_(cutter), brake_(brake), plan_{.route = Route::sheet} {}

  Plan run() {
    plan_.blank =
        sheetAround(job_, Frame::around(pattern_.up),
                    {{Interval{0, pattern_.size.x}, Interval{0, pattern_.size.y}, Interval{0, pattern_.thickness}}});
    FaceList bends;
    for (const FaceList& side : pattern_.sides)
      for (const FaceId face : side) (part_.faces[face].isPlane() ? plan_.blank.faces : bends).push_back(face);
    std::ranges::sort(plan_.blank.faces);
    FaceList cut = pattern_.edges;
    std::array<std::vector<HoleCut>, 2> holes;
    for (const FeatureId id : job_.model.features.ids()) {
      const Feature& hole = job_.model.features[id];
      if (hole.bore.empty() || leavesHoleFinished(job_, cutter_, hole, pattern_.thickness)) continue;
      std::erase_if(cut, [&](FaceId face) { return contains(hole.faces, face); });
      addHole(id, holes);
    }
    std::erase_if(cut, [&](FaceId face) { return job_.needs.zone[face] < cutter_.tolerance; });
    cutOut(cut);
    FaceList made = cut;
    for (size_t side = 0; side < 2; side++) {
      append(made, pattern_.sides[side]);
      for (const HoleCut& hole : holes[side]) append(made, hole.faces);
    }
    std::array<std::vector<Step>, 2> steps = millingOfAllBut(made);
    for (size_t side = 0; side < 2; side++) {
      const Vec3 up = side == 0 ? pattern_.up : -pattern_.up;
      append(steps[side], holeSteps(job_, holes[side], up, mainSpindle(mill_)));
      if (!steps[side].empty()) machine(steps[side], up);
    }
    bend(bends);
    judge();
    addWarnings(job_, plan_);
    addCost(job_, plan_);
    return std::move(plan_);
  }

 private:
  void begin(const Machine& machine, Setup setup) { addSetup(job_.shop, machine, std::move(setup), plan_); }
  void add(Operation operation) {
    operation.setup = plan_.setups.size() - 1;
    plan_.setups.back().minutes += operation.minutes;
    plan_.operations.push_back(std::move(operation));
  }

  /// The side of the sheet that a hole opens to in a direction.
  size_t sideOf(const Feature& hole, const Vec3& direction) const {
    for (const FaceId face : hole.faces)
      for (const FaceId beside : part_.faces[face].neighbours)
        if (dot(part_.faces[beside].meanNormal, direction) > 0 && contains(pattern_.sides[1], beside)) return 1;
    return 0;
  }

  /// As if nothing stood over its mouth, since the sheet is still flat.
  void addHole(FeatureId id, std::array<std::vector<HoleCut>, 2>& holes) const {
    const Feature& hole = job_.model.features[id];
    FaceList wanted = hole.faces;
    const bool isEitherWay = hole.faces.size() == 1 && hole.featureClass == FeatureClass::throughHole;
    const size_t busier = holes[1].size() > holes[0].size() ? 1 : 0;
    for (const Vec3& direction : {hole.axis, -hole.axis}) {
      const ViewId view =
          job_.access.viewFrom(direction, part_.extent(hole.faces, direction).high + job_.access.slack());
      for (const HoleCut& cut : wanted.empty() ? std::vector<HoleCut>() : holeCuts(job_, id, wanted, {view})) {
        std::erase_if(wanted, [&](FaceId face) { return contains(cut.faces, face); });
        holes[isEitherWay ? busier : sideOf(hole, direction)].push_back(cut);
      }
    }
  }

  void cutOut(const FaceList& faces) {
    const ServiceCut cut{.service = &cutter_,
                         .shape = {faces, pattern_.up, true},
                         .area = part_.areaOf(faces),
                         .starts = static_cast<int>(part_.connectedSets(faces).size())};
    Operation operation = operationFor(job_, {cut});
    operation.path = cut.area / pattern_.thickness;
    operation.reason = fmt::format("a flat pattern of {} mm2, with {} mm of cut",
                                   shortNumber(part_.volume / pattern_.thickness, 0), shortNumber(operation.path, 0));
    operation.minutes = minutesFor(job_, {cut}, 0);
    operation.volume = plan_.blank.volume() - part_.volume;
    begin(cutter_.machine, setupFor(cutter_, pattern_.up));
    add(operation);
  }

  /// Whether a feature lies in the sheet. The recogniser may have joined a bevel to the flange that carries it.
  bool liesInSheet(const FaceList& faces) const {
    return std::ranges::none_of(
        pattern_.sides, [&](const FaceList& side) { return std::ranges::find_first_of(faces, side) != faces.end(); });
  }

  /// Each feature's volume goes to the first tool that forms one of its faces.
  double volumeOf(const Operation& operation) {
    double volume = 0;
    for (const FeatureId id : job_.model.featuresOf(operation.faces)) {
      if (!contains(drilled_, id) && liesInSheet(job_.model.features[id].faces))
        volume += job_.model.features[id].volume;
      addOnce(drilled_, id);
    }
    return volume;
  }

  /// Pockets, lettering and bevels, each from the flat that it is cut into. They are shallow, so nothing is roughed.
  std::array<std::vector<Step>, 2> millingOfAllBut(const FaceList& made) const {
    FaceList left;
    for (const FaceId face : part_.faces.ids())
      if (!contains(made, face)) left.push_back(face);
    std::array<std::vector<Step>, 2> steps;
    for (size_t side = 0; side < 2; side++)
      for (const FaceId flat : pattern_.sides[side]) {
        const Face& face = part_.faces[flat];
        if (!face.isPlane()) continue;
        Pass pass{.view = job_.access.viewFrom(face.surface.axis,
                                               dot(face.centroid, face.surface.axis) + job_.access.slack()),
                  .local = true};
        for (const FaceList& set : part_.connectedSets(left))
          for (const FaceId each : std::ranges::find_first_of(set, face.neighbours) != set.end() ? set : FaceList())
            if (const auto method = bestMilling(job_, pass.view, each, job_.access.all(each));
                method && method->formed == job_.access.all(each))
              pass.methods.push_back(*method);
        if (pass.methods.empty()) continue;
        for (const Method& method : pass.methods) std::erase(left, method.face);
        std::ranges::copy_if(stepsOf(job_, pass, job_.access.view(pass.view).box, mainSpindle(mill_)),
                             std::back_inserter(steps[side]),
                             [](const Step& step) { return !step.operation.isRoughing(); });
      }
    return steps;
  }

  void machine(const std::vector<Step>& steps, const Vec3& up) {
    begin(mill_,
          {.workholding = Workholding::clamps, .grips = "the flat blank, located by its cut edges", .direction = up});
    for (Step& step : sequenced(steps)) {
      Operation& operation = step.operation;
      operation.volume = volumeOf(operation);
      operation.effort = effortOf(step, operation.volume);
      estimateTime(step);
      operation.minutes = (operation.minutes + seconds(mill_.toolChangeSeconds)) * timeFactorOf(job_.shop, operation);
      plan_.operations.front().volume -= operation.volume;
      add(operation);
    }
  }

  void bend(const FaceList& faces) {
    begin(brake_.machine, setupFor(brake_, pattern_.up));
    add({.process = Process::other,
         .kind = OperationKind::bend,
         .reason = fmt::format("{} bend{}", pattern_.bends.size(), pattern_.bends.size() > 1 ? "s" : ""),
         .features = job_.model.featuresOf(faces),
         .faces = faces,
         .direction = pattern_.up,
         .tool = {.name = "punch and die"},
         .minutes = brake_.start * static_cast<double>(pattern_.bends.size()),
         .removal = removalOf(std::monostate())});
  }

  void judge() {
    FaceList made = plan_.blank.faces;
    for (const Operation& operation : plan_.operations) append(made, operation.faces);
    std::ranges::sort(made);
    for (const FaceId face : part_.faces.ids())
      if (!std::ranges::binary_search(made, face)) plan_.verification.unmade.push_back(face);
    // The report shows the finished part throughout.
    Workpiece shown(part_,
                    {.frame = uprightFrame(part_, part_.frame.axes[2]),
                     .box = boxIn(part_, uprightFrame(part_, part_.frame.axes[2]))},
                    0);
    std::vector<Workpiece::Cut> all;
    shown.forColumns(shown.bounds, [&](size_t column, const Vec3&) { all.push_back({column, {-infinity, infinity}}); });
    shown.remove(all, 0);
    plan_.history = shown.packedHistory();
  }

  const Job& job_;
  const Part& part_;
  const FlatPattern& pattern_;
  const Service &cutter_, &brake_;
  const Machine& mill_ = *millsFor(job_)[0];
  Plan plan_;
  std::vector<FeatureId> drilled_;
};

Attempt planBent(const Job& job, const FlatPattern& pattern) {
  if (!isSold(job.shop.stock.sheets, pattern.thickness))
    return {
        {},
        fmt::format("it is bent sheet, but the shop buys none that is {} mm thick", shortNumber(pattern.thickness, 2))};
  Attempt best{{},
               fmt::format("it is bent sheet, but no services of the shop cut and bend {} mm {}",
                           shortNumber(pattern.thickness, 2), job.material.name)};
  for (const Service& brake : job.shop.services)
    for (const Service& cutter : job.shop.services)
      if (brake.kind == Service::Kind::brake && serves(job, brake) && pattern.thickness <= brake.thickest &&
          cutsSheet(job, cutter, pattern.thickness) && cutter.kind != Service::Kind::wireEdm)
        keepBetter(job, best, SheetWork(job, pattern, cutter, brake).run());
  return best;
}

}  // namespace

std::optional<Attempt> planSheet(RouteContext& context, bool forced) {
  const Job& job = context.job;
  if (const auto pattern = flatPatternOf(job)) return planBent(job, *pattern);
  Attempt best{{}, "the part is neither flat nor bent sheet of a thickness that the shop buys and cuts"};
  for (const CutOut& cutOut : cutOutsOf(job))
    if (forced || cutOut.cut.shape.faces.size() + cutOut.blank.faces.size() == job.part.faces.size())
      keepBetter(job, best, planCutOut(context, cutOut, Route::sheet));
  return best.plan || forced ? std::optional(best) : std::nullopt;
}

}  // namespace capp
