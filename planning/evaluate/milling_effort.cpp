#include "planning/evaluate/efforts.h"
#include "planning/stock/accuracy.h"
#include "planning/toolpaths/allowance.h"
#include "planning/toolpaths/facing.h"
#include "planning/toolpaths/finishing_path.h"
#include "recognition/brep/attitude.h"

namespace capp {
namespace {

constexpr double cornerPasses = 3;  ///< to pick out a corner in shrinking arcs

double levelsIn(double height, double depth) { return std::max(1.0, std::ceil(height / depth - 1e-3)); }

Effort facingEffortOf(const Problem& problem, const Operation& operation, const FacePath& path,
                      const CuttingData& data) {
  const bool springs = std::ranges::any_of(operation.faces, [&](FaceId face) { return problem.needs.isTight(face); });
  const double levels = operation.isRoughing() ? levelsIn(path.thickness, data.depth) : springs ? 2 : 1;
  const double lanes = levels * facingLanes(std::min(path.size.x, path.size.y), operation.tool.diameter, data.width);
  Effort effort;
  effort[Term::ideal] = lanes * std::max(path.size.x, path.size.y);
  effort[Term::leads] = lanes * operation.tool.diameter;
  effort[Term::hops] = seconds(lanes).value;
  return effort;
}

double idealPath(const ProblemWithReach& problem, const Operation& operation, const CuttingData& data) {
  const Tool& tool = operation.tool;

  if (operation.isRoughing()) return 2 * tool.diameter;
  double path = 0;
  for (const FaceId face : operation.faces) {
    if (operation.kind != OperationKind::finishCorner) {
      path += finishingPath(problem, operation.direction, face, tool, data) * shareCutOf(problem, operation, face);
      continue;
    }
    const ViewId view = problem.reach.viewFrom(operation.direction, operation.strategy->ceiling);
    for (const EdgeId edge : problem.reach.approach(view, face).sharpCorners)
      path += levelsIn(problem.part.edges[edge].length, data.depth) * cornerPasses * tool.diameter;
  }
  return path;
}

}  // namespace

double shareCutOf(const ProblemWithReach& problem, const Operation& operation, FaceId face) {
  if (operation.isRoughing() && !operation.isRestWork) return 1;
  if (operation.kind != OperationKind::finishFloor || operation.isRestWork) return operation.shareOf(face);
  const ViewId view = problem.reach.viewFrom(operation.direction, operation.strategy->ceiling);
  const std::vector<Approach::Point>& points = problem.reach.approach(view, face).points;
  const double needed = operation.tool.diameter / 2 + roughingAllowanceOf(problem, operation);
  const auto roomy = std::ranges::count_if(points, [&](const Approach::Point& point) { return point.room > needed; });
  const double share = points.empty() ? 1 : static_cast<double>(roomy) / static_cast<double>(points.size());
  return std::min(share, operation.shareOf(face));
}

double stairsPathOf(const ProblemWithReach& problem, const Operation& operation, const CuttingData& offsets) {
  const Part& part = problem.part;
  const Vec3& up = operation.direction;
  const double stair = stairOf(offsets.depth, operation.as<MillPath>()->tallestStair);
  const ViewId view = problem.reach.viewFrom(up, operation.strategy->ceiling);
  double path = 0;
  FaceList slopes;
  for (const FaceId face : operation.near) {
    const Approach& approach = problem.reach.approach(view, face);
    if (approach.attitude == Attitude::floor || approach.attitude == Attitude::wall) continue;
    if (part.extent(face, up).size() < stair) continue;
    slopes.push_back(face);
    const double area = part.faces[face].area / static_cast<double>(problem.reach.samples(face).size());
    // On a steep slope, only a stair that is wide enough is worth a pass.
    for (const SurfacePoint& sample : problem.reach.samplesIn(face, approach.visible))
      path += area *
              std::min(length(across(sample.normal, up)) / stair, std::abs(dot(sample.normal, up)) / paths::leastBite);
  }
  for (const FaceList& site : part.connectedSets(slopes))
    path += std::floor(part.extent(site, up).size() / stair) * operation.tool.diameter;
  return path;
}

Effort millingEffortOf(const ProblemWithReach& problem, const Operation& operation, const CuttingData& data) {
  if (const auto* facing = operation.as<FacePath>()) return facingEffortOf(problem, operation, *facing, data);
  const Part& part = problem.part;
  const Vec3& up = operation.direction;
  Effort effort;
  effort[Term::ideal] = idealPath(problem, operation, data);
  effort[Term::stops] =
      seconds(problem.shop.cutting.plungeSeconds * static_cast<double>(1 + operation.features.size())).value;
  PerFace<bool> isWorked(part.faces.size());
  for (const FaceId id : operation.near) isWorked[id] = true;
  for (const FaceId id : operation.near) {
    const Face& face = part.faces[id];
    const double share = shareCutOf(problem, operation, id);
    const double upright = 1 - squared(dot(face.meanNormal, up));
    const double height = std::max(part.extent(id, up).size(), lengthTolerance);
    if (isFloor(part, id, up))
      effort[Term::floors] += share * face.area / data.width;
    else
      effort[Term::walls] += share * upright * face.area / height * levelsIn(height, data.depth);
    for (const EdgeId edge : face.edges)
      if (!isWorked[part.edges[edge].across(id)]) effort[Term::rims] += share * part.edges[edge].length;
  }
  for (const FaceList& site : part.connectedSets(operation.near)) {
    const double passes = levelsIn(part.extent(site, up).size(), data.depth);
    effort[Term::leads] += passes * operation.tool.diameter;
    effort[Term::hops] += seconds(passes).value;
  }
  return effort;
}

}  // namespace capp
