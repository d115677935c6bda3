#include "planning/toolpaths/tool_contact.h"

#include "planning/stock/accuracy.h"
#include "planning/toolpaths/surfaces.h"
#include "planning/toolpaths/undercuts.h"

namespace capp {
namespace {

constexpr double mostShrinkShare = 0.1;  ///< of the diameter
constexpr double levelAbove = 0.5;       ///< the upward share of the normal of a face that a flat end cuts
constexpr int waysRoundAPoint = 8;

Tool shrunk(Tool tool, double by) {
  tool.diameter -= 2 * by;
  tool.cornerRadius = std::max(0.0, tool.cornerRadius - by);
  return tool;
}

}  // namespace

ToolContact::ToolContact(const Tool& tool, double meshError)
    : tool_(shrunk(tool, std::min(meshError, mostShrinkShare * tool.diameter))),
      meshError_(meshError),
      end_(tool_, 0),
      grazing_(tool_, paths::graze) {}

bool ToolContact::canTouch(const Obstacles& obstacles, const SurfacePoint& point) const {
  const SurfacePoint contact{point.point + point.normal * meshError_, point.normal};
  if (tool_.undercuts()) return fitsUnder(obstacles, tool_, contact);
  if (tool_.type != ToolType::endMill || contact.normal.z < levelAbove)
    return tipTouching(obstacles, end_, grazing_, contact).has_value();
  for (int way = 0; way < waysRoundAPoint; way++) {
    const Vec2 axis = flat(contact.point) + polar(grazing_.radius, 2 * pi * way / waysRoundAPoint);
    if (obstacles.drop(grazing_, axis, contact.point.z, contact.point.z) <= contact.point.z) return true;
  }
  return false;
}

}  // namespace capp
