#include "planning/estimate/estimator.h"

#include <fmt/core.h>
#include "planning/corner_budget.h"
#include "planning/operations/marks.h"
#include "planning/shop/prism_set.h"

namespace capp {
namespace {

constexpr double probeCells = 2.5;  ///< how far off a face the grid can tell material from aliasing
constexpr double unsupportedShare = 0.02;

template <class Test>
SampleMask samplesWhere(const std::vector<SurfacePoint>& samples, const Test& test) {
  SampleMask mask = 0;
  for (size_t at = 0; at < samples.size(); at++) mask |= SampleMask{test(samples[at])} << at;
  return mask;
}

}  // namespace

Estimator::Estimator(const Access& access, const Blank& blank, bool mayGrow)
    : access_(access),
      workpiece_(access.part, blank, mayGrow ? roomForDeposits(access.shop) : 0),
      formed_(access.part.faces.size()) {
  for (const FaceId face : blank.faces) formed_[face] = access.all(face);
}

SampleMask Estimator::formedBy(const Operation& operation, FaceId face) {
  const auto& shape = operation.removal->shape;
  const auto& samples = access_.samples(face);
  const Tool& tool = operation.tool;
  const double slack = access_.slack();
  if (const auto* plunges = std::get_if<PlungePath>(&shape)) {
    if (plunges->grazes) return access_.all(face);
    // A drill's point stands for any point that the model gives the hole.
    const bool isTip = tool.type == ToolType::drill && access_.model.isBottom(face);
    const double skin = access_.shop.cutting.drillMatch + slack;
    const Vec3 middle = access_.part.faces[face].surface.hasAxis() ? access_.part.faces[face].surface.origin
                                                                   : access_.part.faces[face].centroid;
    const double near = access_.part.faces[face].surface.hasAxis() ? skin : length(access_.part.faces[face].box.size());
    SampleMask formed = 0;
    for (const Plunge& plunge : plunges->plunges) {
      const Axis axis{plunge.tip, operation.direction};
      if (axis.distanceTo(middle) > near) continue;
      formed |= samplesWhere(samples, [&](const SurfacePoint& sample) {
        const double height = axis.heightOf(sample.point), radius = axis.distanceTo(sample.point),
                     swept = radiusAbove(tool, plunge, std::max(0.0, height) + skin);
        const bool touched = isTip ? height < tool.diameter
                                   : height > -skin && radius < swept + skin &&
                                         (std::abs(height) < skin ||
                                          radius > radiusAbove(tool, plunge, std::max(0.0, height - skin)) - skin);
        return touched && plunge.entry <= tool.reach + skin && dot(sample.normal, operation.direction) > -0.01;
      });
    }
    return formed;
  }
  if (const auto* turned = std::get_if<TurnPath>(&shape)) return samplesTurned(access_, face, *turned);
  if (std::holds_alternative<std::monostate>(shape) || std::holds_alternative<SawPath>(shape)) return access_.all(face);
  return access_.formedBy(access_.viewFrom(operation.direction, operation.removal->ceiling), face, tool);
}

void Estimator::checkDeposit(const Operation& operation, const DepositPath& deposit) {
  const Frame frame = viewFrame(access_.part, operation.direction);
  double cells = 0, unsupported = 0;
  bool collides = false;
  const double step = deposit.process->bead + 1.5 * deposit.bottoms.cell,
               under = std::max(workpiece_.cell() / 2, access_.slack());
  deposit.bottoms.forCells(deposit.bottoms.bounds(), [&](int column, int row) {
    const double bottom = deposit.bottoms.at(column, row);
    if (deposit.tops.at(column, row) <= bottom) return;
    bool rests = false;
    for (int way = 0; way <= 8 && !rests; way++) {
      const Vec3 point = frame.world(
          lifted(deposit.bottoms.centreOf(column, row) + polar(way == 0 ? 0 : step, way * pi / 4), bottom - under));
      rests = workpiece_.hasMaterial(point) || isInside(deposit, frame, point);
    }
    cells++, unsupported += rests ? 0 : 1;
    const Vec2 nozzleRim =
        deposit.bottoms.centreOf(column, row) + polar(deposit.process->nozzleRadius / 2, 2.4 * cells);
    collides |= workpiece_.hasMaterial(frame.world(lifted(nozzleRim, bottom + operation.tool.reach)));
  });
  for (const Zone& ring : deposit.rings.zones) {
    const Vec3 point = deposit.rings.axis.at(ring.heights.middle()) +
                       anySquareTo(deposit.rings.axis.direction) * (ring.radii.low - workpiece_.cell());
    cells++, unsupported += workpiece_.hasMaterial(point) ? 0 : 1;
  }
  if (collides) verdict_.faults.push_back(fmt::format("operation {} drives the nozzle into the work", count_));
  if (unsupported > unsupportedShare * cells)
    verdict_.faults.push_back(fmt::format("operation {} deposits on nothing", count_));
  for (const FaceId face : access_.part.faces.ids())
    if (formed_[face] != 0)
      formed_[face] &= ~samplesWhere(access_.samples(face), [&](const SurfacePoint& sample) {
        return isInside(deposit, frame, sample.point + sample.normal * access_.slack());
      });
}

void Estimator::noteCorners(const Operation& operation, FaceId face) {
  if (!std::holds_alternative<MillPath>(operation.removal->shape)) return;
  for (const EdgeId edge :
       access_.approach(access_.viewFrom(operation.direction, operation.removal->ceiling), face).sharpCorners) {
    double& radius = cornerRadii_.emplace(edge, infinity).first->second;
    radius = std::min(radius, operation.tool.diameter / 2);
  }
}

void Estimator::formInVoids(const Operation& operation, const VoidPath& path) {
  constexpr double formedWithin = 0.08;
  const PrismSet emptied(path.prisms);
  const double gap = std::min(PrismSet::widestGap, formedWithin + access_.part.deflection);
  for (const FaceId face : operation.faces)
    formed_[face] |= samplesWhere(access_.samples(face),
                                  [&](const SurfacePoint& sample) { return emptied.holds(sample.point, gap); });
  std::erase_if(cornerRadii_, [&](const auto& corner) {
    return std::ranges::all_of(access_.part.edges[corner.first].points,
                               [&](const Vec3& point) { return emptied.holds(point, gap); });
  });
}

double Estimator::run(const Operation& operation, const Sweep& sweep) {
  count_++;
  if (const auto* deposit = std::get_if<DepositPath>(&operation.removal->shape)) {
    checkDeposit(operation, *deposit);
    return workpiece_.add(sweep.cuts, count_);
  }
  workpiece_.remove(sweep.cuts, count_);
  verdict_.gouge += sweep.gouge;
  if (const auto* voids = std::get_if<VoidPath>(&operation.removal->shape)) {
    formInVoids(operation, *voids);
    return sweep.volume;
  }
  for (const FaceId face : operation.isRoughing() ? FaceList() : operation.faces) {
    formed_[face] |= formedBy(operation, face);
    noteCorners(operation, face);
  }
  return sweep.volume + cutThreads(operation);
}

/// A thread's groove is finer than the grid, so its measured volume is booked instead.
double Estimator::cutThreads(const Operation& operation) {
  double volume = 0;
  const bool threads = operation.kind == OperationKind::thread || operation.tool.pitch > 0;
  for (const FeatureId id : threads ? operation.features : std::vector<FeatureId>()) {
    const Feature& feature = access_.model.features[id];
    if (feature.featureClass != FeatureClass::thread || threadVolumes_.contains(id)) continue;
    const double groove = std::min(feature.volume, leftover());
    threadVolumes_[id] = groove;
    volume += groove;
  }
  return volume;
}

double Estimator::leftover() const {
  double volume = workpiece_.leftover();
  for (const auto& [thread, cut] : threadVolumes_) volume -= cut;
  return std::max(0.0, volume);
}

/// Whether most of a face that is open enough for the grid to judge still lies under material, or was never built.
bool Estimator::isBuried(FaceId face) const {
  if (access_.model.classOf(face) == FeatureClass::thread) return false;  // thread tools leave the grid as it is
  const double depth = probeCells * std::max(workpiece_.cell(), mapCell(access_.part));
  size_t buried = 0;
  for (const SurfacePoint& sample : access_.samples(face)) {
    const bool covered = workpiece_.hasExcess(sample.point + sample.normal * depth) &&
                         workpiece_.hasExcess(sample.point + sample.normal * (depth / 2));
    if (covered ? !access_.part.tree.blocked(sample.point + sample.normal * access_.slack(), sample.normal, 2 * depth)
                : workpiece_.lacks(sample.point - sample.normal * depth))
      buried++;
  }
  const bool isWide = access_.part.faces[face].area > 4 * squared(depth) &&
                      access_.part.faces[face].area > depth * length(access_.part.faces[face].box.size());
  return isWide && 2 * buried > access_.samples(face).size();
}

Verification Estimator::verdict() const {
  Verification verdict = verdict_;
  for (const FaceId face : access_.part.faces.ids())
    if (formed_[face] != access_.all(face) || isBuried(face)) verdict.unmade.push_back(face);
  for (const FaceId face : verdict.unmade)
    for (size_t at = 0; formed_[face] != 0 && at < access_.samples(face).size(); at++)
      if (!(formed_[face] >> at & 1U)) verdict.lacking[face].push_back(access_.samples(face)[at].point);
  verdict.roundedCorners = cornerRadii_;
  double left = leftover();
  for (const auto& [edge, radius] : cornerRadii_)
    if (radius < 2 * probeCells * workpiece_.cell()) left += volumeInCorner(access_.part.edges[edge], radius);
  verdict.crashes = !verdict.faults.empty();
  verdict.leave(left, access_.part.volume);
  verdict.gouge = std::min(verdict.gouge, access_.part.volume);
  return verdict;
}

}  // namespace capp
