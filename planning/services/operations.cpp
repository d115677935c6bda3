#include "planning/services/operations.h"

#include <fmt/core.h>

#include <set>

#include "planning/operations/holes.h"
#include "planning/operations/plunge.h"
#include "recognition/base/text.h"

namespace capp {
namespace {

using Kind = Service::Kind;
constexpr double steelMillingSpeed = 130;  ///< m/min, at which the rates of the services with an edge hold
constexpr Interval edgeShares{0.25, 2};

/// Cavities of equal area share their electrodes.
int shapesIn(const ServiceCuts& cuts) {
  constexpr double stepsInAFactorOfE = 50;
  std::set<long> shapes;
  for (const ServiceCut& cut : cuts)
    shapes.insert(cut.takesRest() ? 0 : std::lround(stepsInAFactorOfE * std::log(cut.area + 1)));
  return static_cast<int>(shapes.size());
}

std::pair<OperationKind, Tool> workOf(const Service& service, int shapes) {
  const auto tool = [&](std::string name, ToolType type) {
    return Tool{std::move(name), type, service.kerf, service.thickest};
  };
  switch (service.kind) {
    case Kind::wireEdm:
      return {OperationKind::wireEdm, tool(fmt::format("wire, {} mm kerf", shortNumber(service.kerf)), ToolType::wire)};
    case Kind::sinkerEdm:
      return {OperationKind::sinkerEdm,
              tool(shapes > 1 ? fmt::format("electrodes of {} shapes", shapes) : "electrodes of one shape",
                   ToolType::electrode)};
    case Kind::broach:
      return {OperationKind::broach, tool("broach", ToolType::broach)};
    case Kind::gearCutter:
      return {OperationKind::cutGear, tool("hob or shaper cutter", ToolType::gearCutter)};
    case Kind::surfaceGrinder:
    case Kind::cylindricalGrinder:
      return {OperationKind::grind, tool("grinding wheel", ToolType::wheel)};
    default:
      return {OperationKind::cutProfile,
              tool(service.kind == Kind::laser ? "laser beam" : "abrasive jet", ToolType::beam)};
  }
}

}  // namespace

double speedShareOf(const Job& job, const Service& service) {
  switch (service.kind) {
    case Kind::laser:
      return job.material.laserShare;
    case Kind::waterjet:
      return job.material.waterjetShare;
    case Kind::wireEdm:
    case Kind::sinkerEdm:
      return job.material.edmShare;
    case Kind::brake:
      return job.material.bends ? 1 : 0;
    default:
      return std::clamp(job.material.milling.value / steelMillingSpeed, edgeShares.low, edgeShares.high);
  }
}

bool serves(const Job& job, const Service& service) {
  return speedShareOf(job, service) > 0 && service.machine.holds(job.part.box.size());
}

std::vector<ServiceCuts> bySetup(const ServiceCuts& cuts) {
  std::vector<ServiceCuts> setups;
  for (ServiceCut cut : cuts) {
    const auto known = std::ranges::find_if(setups, [&](const ServiceCuts& others) {
      const Vec3& way = others[0].shape.direction;
      return others[0].service == cut.service &&
             (cut.shape.through ? parallel(way, cut.shape.direction) : sameDirection(way, cut.shape.direction));
    });
    if (known != setups.end()) cut.shape.direction = known->front().shape.direction;
    (known == setups.end() ? setups.emplace_back() : *known).push_back(std::move(cut));
  }
  // A broach pushes hard, and so goes before the sparks.
  std::ranges::stable_sort(setups, std::greater(), [](const ServiceCuts& each) { return each[0].service->kind; });
  return setups;
}

Setup setupFor(const Service& service, const Vec3& direction) {
  const bool cutsSheet = service.kind == Kind::laser || service.kind == Kind::waterjet;
  return {.workholding = cutsSheet || service.kind == Kind::brake || service.kind == Kind::broach ? Workholding::bed
                                                                                                  : Workholding::clamps,
          .grips = cutsSheet ? "the sheet's underside" : "faces that it does not cut",
          .direction = direction};
}

Operation operationFor(const Job& job, const ServiceCuts& cuts, const std::optional<Prism>& stock) {
  const Service& service = *cuts[0].service;
  const auto [kind, tool] = workOf(service, shapesIn(cuts));
  Operation operation{.process = Process::other,
                      .kind = kind,
                      .reason = cuts[0].reason,
                      .direction = cuts[0].shape.direction,
                      .tool = tool};
  VoidPath path{.toolsMade = service.toolPrice > 0 ? shapesIn(cuts) : 0};
  for (const ServiceCut& cut : cuts) {
    path.voids.push_back(cut.shape);
    append(operation.faces, cut.shape.faces);
    operation.path += cut.area / std::max(job.part.extent(cut.shape.faces, cut.shape.direction).size(), service.kerf);
  }
  sortUnique(operation.faces);
  operation.features = job.model.featuresOf(operation.faces);
  if (stock) path.prisms = prismsOf(path.voids, job.part, job.part.triangles, *stock);
  operation.removal = removalOf(std::move(path));
  return operation;
}

Minutes minutesFor(const Job& job, const ServiceCuts& cuts, double volume) {
  const Service& service = *cuts[0].service;
  double cutting = service.volumeRate > 0 ? volume / service.volumeRate : 0;
  int starts = 0;
  for (const ServiceCut& cut : cuts) {
    cutting += cut.area / service.areaRate;
    starts += cut.starts;
  }
  return service.start * starts + Minutes(cutting / speedShareOf(job, service));
}

double toolsWorn(const Job& job, const Service& service, int shapes) {
  return shapes * std::ceil(job.request.quantity / service.partsPerTool);
}

double priceOf(const Job& job, const ServiceCuts& cuts) {
  double batch = 0, each = 0;
  for (const ServiceCuts& together : bySetup(cuts)) {
    const Service& service = *together[0].service;
    const Machine& machine = service.machine;
    batch += (machine.setup.value * machine.ratePerHour + service.programming.value * job.shop.labour.programming) / 60;
    batch += service.toolPrice * toolsWorn(job, service, shapesIn(together));
    each += (machine.load + minutesFor(job, together, 0)).value * machine.ratePerHour / 60;
  }
  return each + batch / job.request.quantity;
}

std::vector<Step> pilotSteps(const Job& job, const ServiceCut& cut, const Spindle& spindle) {
  constexpr double leastShare = 0.9, shortOfFloor = 0.05, breakthrough = 0.5;
  const Vec3& up = cut.shape.direction;
  const Interval heights = job.part.extent(cut.shape.faces, up);
  Vec3 middle;
  for (const FaceId face : cut.shape.faces)
    middle += job.part.faces[face].centroid * (job.part.faces[face].area / job.part.areaOf(cut.shape.faces));
  const Axis axis{across(middle, up), up};
  const double point = pointLength(cut.pilot, usualDrillPoint);
  const auto bottom = job.part.tree.firstHit(axis.at(heights.middle()), -up);
  const double tip = std::max(heights.low - point - breakthrough,
                              bottom ? heights.middle() - bottom->distance + shortOfFloor : -infinity);
  const double top = job.part.extent(up).high;
  const auto drill =
      job.crib.drill(cut.pilot, {leastShare * cut.pilot, cut.pilot + lengthTolerance}, top - tip + holderClearance);
  if (!drill || tip > heights.high - point) return {};
  const Plunge plunge{axis.at(tip), 0, 0, heights.high - tip};
  if (gouges(job.access, *drill, plunge, up)) return {};
  std::vector<Step> steps = holeSteps(
      job, {{OperationKind::drill, "a pilot for the broach", Stage::drill, *drill, plunge, {}, plunge.entry, {}}}, up,
      spindle);
  steps[0].operation.features.clear();
  steps[0].leastVolume = pi / 4 * squared(drill->diameter) * plunge.entry / 3;
  return steps;
}

}  // namespace capp
