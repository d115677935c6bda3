#include "planning/evaluate/corner_stock.h"

#include "planning/model/round_corners.h"
#include "planning/stock/accuracy.h"
#include "planning/toolpaths/allowance.h"
#include "recognition/brep/attitude.h"

namespace capp {
namespace {

struct UprightCorner {
  double radius, turn, height;
};

std::vector<UprightCorner> uprightCornersOf(const Part& part, const FaceList& faces, const Vec3& up) {
  std::vector<UprightCorner> corners;
  std::vector<EdgeId> sharp;
  for (const FaceId id : faces) {
    const Face& face = part.faces[id];
    if (!isSide(part, id, up)) continue;
    if (const double turn = turnOf(part, id, up); turn > 0 && !isSlotEnd(part, id, up))
      corners.push_back({face.surface.radius, turn, part.extent(id, up).size()});
    std::ranges::copy_if(face.edges, std::back_inserter(sharp), [&](EdgeId edge) {
      return part.edges[edge].convexity == Convexity::concave && isSide(part, part.edges[edge].across(id), up);
    });
  }
  sortUnique(sharp);
  for (const EdgeId edge : sharp) corners.push_back({0, part.edges[edge].angle, part.edges[edge].length});
  return corners;
}

}  // namespace

double cornerStockOf(const Problem& problem, const Operation& operation, double mostSection) {
  const auto* path = operation.as<MillPath>();
  if (!path || path->widerRougher == 0) return 0;
  double volume = 0;
  const double allowance = roughingAllowanceOf(problem, operation), wide = path->widerRougher / 2 + allowance;
  for (const UprightCorner& corner : uprightCornersOf(problem.part, operation.near, operation.direction)) {
    const double narrow = std::max(corner.radius, operation.tool.diameter / 2 + allowance);
    const double half = std::min(corner.turn, widestCornerTurn) / 2;
    const double thickness = (wide - narrow) * (1 / std::cos(half) - 1);
    if (thickness >= paths::leastBite)
      volume += std::min(mostSection, (squared(wide) - squared(narrow)) * (std::tan(half) - half)) * corner.height;
  }
  return volume;
}

}  // namespace capp
