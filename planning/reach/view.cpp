#include "planning/reach/view.h"

#include "recognition/brep/attitude.h"

namespace capp {
namespace {

constexpr double holderCells = 56;
constexpr size_t chainPoints = 9;

/// The smallest circle that touches the origin from the side `toward` and touches the segment.
double circleTo(Vec2 a, Vec2 b, Vec2 toward) {
  double radius = infinity;
  for (const Vec2 end : {a, b})
    if (dot(end, toward) > 0) radius = std::min(radius, dot(end, end) / (2 * dot(end, toward)));
  const Vec2 run = b - a;
  if (radius == infinity || dot(run, run) < 1e-12) return radius;
  Vec2 normal = unit(turnedLeft(run));
  if (dot(normal, a) < 0) normal = normal * -1;
  const double touching = dot(normal, a) / std::max(1 + dot(normal, toward), 1e-12),
               along = dot((toward + normal) * touching - a, run);
  return along > 0 && along < dot(run, run) ? std::min(radius, touching) : radius;
}

}  // namespace

View::View(const Part& part, const Vec3& direction, double top)
    : frame(viewFrame(part, direction)), ceiling(top), part_(part) {
  for (size_t axis = 0; axis < 3; axis++) box.along[axis] = part.extent(frame.axes[axis]);
  box.along[2].high = std::min(box.along[2].high, ceiling);
}

const std::vector<View::Chain>& View::chains() const {
  if (!chains_.empty()) return chains_;
  const auto add = [&](std::span<const Vec3> points, const std::array<FaceId, 2>& faces) {
    Box bounds;
    const size_t first = points_.size();
    for (const Vec3& point : points) points_.push_back(frame.local(point)), bounds.add(points_.back());
    if (bounds.along[2].low < ceiling || std::ranges::any_of(faces, [&](FaceId face) {
          return isSide(part_, face, direction()) && part_.extent(face, direction()).low < ceiling;
        }))
      chains_.push_back(
          {flat(bounds.middle()), length(flat(bounds.size())) / 2, bounds.along[2].high, first, points.size(), faces});
  };
  for (const Edge& edge : part_.edges)
    for (size_t first = 0; first + 1 < edge.points.size(); first += chainPoints - 1)
      add(std::span(edge.points).subspan(first, std::min(chainPoints, edge.points.size() - first)), edge.faces);
  // A bulging face stands out past its edges: its outline is where its facets turn edge-on.
  for (const Triangle& triangle : part_.triangles) {
    const Surface& surface = part_.faces[triangle.face].surface;
    if (surface.is(SurfaceKind::plane) || surface.concave || (surface.hasAxis() && parallel(surface.axis, direction())))
      continue;
    if (std::abs(dot(unit(triangle.areaVector()), direction())) < std::sin(coarsestMeshAngle / 2))
      add(triangle.corners, {triangle.face, triangle.face});
  }
  std::ranges::sort(chains_, std::greater(), &Chain::top);
  return chains_;
}

template <class Visit>
void View::forSegmentsAbove(const Chain& chain, const Vec3& point, const Visit& visit) const {
  for (size_t at = chain.first + 1; at < chain.first + chain.count; at++) {
    Vec3 low = points_[at - 1] - point, high = points_[at] - point;
    if (low.z > high.z) std::swap(low, high);
    if (high.z > 0) visit(flat(low.z < 0 ? low + (high - low) * (low.z / (low.z - high.z)) : low), flat(high));
  }
}

View::Fit View::largestCutter(const Vec3& point, Vec2 toward, const FaceList& excused) const {
  Fit fit{largestFit, largestFit};
  for (const Chain& chain : chains()) {
    if (chain.top <= point.z) break;
    const Vec2 offset = chain.centre - flat(point) - toward * fit.hard;
    if (dot(offset, offset) > squared(fit.hard + chain.radius)) continue;
    double radius = infinity;
    forSegmentsAbove(chain, point, [&](Vec2 a, Vec2 b) { radius = std::min(radius, circleTo(a, b, toward)); });
    fit.soft = std::min(fit.soft, radius);
    if (radius < fit.hard &&
        !(std::ranges::binary_search(excused, chain.faces[0]) && std::ranges::binary_search(excused, chain.faces[1])))
      fit.hard = radius;
  }
  return fit;
}

Vec2 View::awayFromNearest(const Vec3& point) const {
  Vec2 nearest{4 * largestFit, 0};
  double distance = length(nearest);
  for (const Chain& chain : chains()) {
    if (chain.top <= point.z) break;
    const Vec2 offset = chain.centre - flat(point);
    if (dot(offset, offset) > squared(distance + chain.radius)) continue;
    forSegmentsAbove(chain, point, [&](Vec2 a, Vec2 b) {
      const Vec2 closest = a + (b - a) * std::clamp(-dot(a, b - a) / std::max(dot(b - a, b - a), 1e-300), 0.0, 1.0);
      if (dot(closest, closest) < squared(distance)) nearest = closest, distance = length(closest);
    });
  }
  return nearest * -1;
}

const Obstacles& View::obstacles() const {
  if (!obstacles_) obstacles_ = std::make_unique<Obstacles>(facetsOf(part_.triangles, frame));
  return *obstacles_;
}

const HeightMap& View::surface() const {
  if (!surface_.heights.empty()) return surface_;
  surface_ = HeightMap::over(box, mapCell(part_), HeightMap::nothing);
  // Under a ceiling, a cell is solid if the first facet above the ceiling faces up.
  HeightMap firstUp = ceiling < infinity ? surface_.filled(HeightMap::never) : HeightMap(), firstDown = firstUp;
  for (const Triangle& triangle : part_.triangles) {
    const bool facesUp = dot(triangle.areaVector(), direction()) > 0;
    if (!facesUp && ceiling == infinity) continue;
    surface_.rasterise(
        {frame.local(triangle.corners[0]), frame.local(triangle.corners[1]), frame.local(triangle.corners[2])},
        [&](int column, int row, double exact) {
          const auto height = static_cast<float>(exact);
          float& cell = (exact <= ceiling + lengthTolerance ? surface_ : facesUp ? firstUp : firstDown).at(column, row);
          cell = exact <= ceiling + lengthTolerance ? std::max(cell, height) : std::min(cell, height);
        });
  }
  for (size_t at = 0; at < firstUp.heights.size(); at++)
    if (firstUp.heights[at] < firstDown.heights[at]) surface_.heights[at] = static_cast<float>(ceiling);
  return surface_;
}

double View::holderFloor(Vec2 centre, double radius) const {
  const double cell = std::max(mapCell(part_), std::sqrt(box.size().x * box.size().y) / holderCells);
  const int cells = static_cast<int>(std::min(radius, length(flat(box.size()))) / cell + 0.5);
  HeightMap& floors = holderFloors_[cells];
  if (floors.heights.empty()) {
    HeightMap& coarse = holderFloors_[-1];
    if (coarse.heights.empty()) coarse = coarsened(surface(), box.widened(surface().cell), cell);
    floors = dilated(coarse, cells * cell);
  }
  // Beside the part the nearest cell of the map stands for the point.
  return floors.at(std::clamp(floors.columnOf(centre.x), 0, floors.columns - 1),
                   std::clamp(floors.rowOf(centre.y), 0, floors.rows - 1));
}

}  // namespace capp
