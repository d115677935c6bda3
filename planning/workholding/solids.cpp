#include "planning/workholding/solids.h"

namespace capp {
namespace {

constexpr double toolGap = 0.8;  ///< round a tool, where the fixture is cut away for it
constexpr double flimsyRatio = 40;
constexpr double narrowJawShare = 0.7;
constexpr double tiltingTableShare = 0.7, trunnionShare = 0.4;  ///< of the shorter travel
constexpr double tableThickness = 40;

/// The radius at which a tool comes out of the far end of a hole's wall; nothing for other work.
std::optional<double> exitRadiusOf(const Problem& problem, const FaceWork& work) {
  const FeatureId owner = problem.model.owners[work.face];
  if (!owner.valid() || !work.points.empty()) return std::nullopt;
  const Feature& hole = problem.model.features[owner];
  const Face& face = problem.part.faces[work.face];
  if (hole.bore.empty() || !parallel(hole.axis, work.direction)) return std::nullopt;
  if (hole.featureClass == FeatureClass::taperHole && hole.bottoms.empty() && face.is(SurfaceKind::cone))
    return hole.size("small_diameter") / 2;
  const bool isDrilled = face.is(SurfaceKind::cylinder) && work.tool.type != ToolType::ballMill;
  return isDrilled && hole.featureClass != FeatureClass::blindHole ? std::optional(face.surface.radius) : std::nullopt;
}

}  // namespace

std::vector<WorkPoint> workPointsOf(const Problem& problem, const GripRequest& request, const Frame& frame) {
  const double step = problem.part.size() / 40;
  std::vector<WorkPoint> points;
  for (const FaceWork& work : request.work) {
    const double radius = work.tool.type == ToolType::none ? 0 : work.tool.diameter / 2;
    const bool isUpright = parallel(work.direction, frame.axes[2]);
    double below = isUpright ? 0 : radius;
    if (work.tool.type == ToolType::ballMill || work.tool.type == ToolType::lollipopCutter) below = radius;

    for (const Vec3& point : work.points) points.push_back({frame.local(point), 2 * radius + toolGap, below});
    for (const EdgeId edge : work.points.empty() ? problem.part.faces[work.face].edges : std::vector<EdgeId>()) {
      const auto& line = problem.part.edges[edge].points;
      for (size_t at = 1; at < line.size(); at++) {
        const int steps = static_cast<int>(length(line[at] - line[at - 1]) / step) + 1;
        for (int share = at == 1 ? 0 : 1; share <= steps; share++)
          points.push_back(
              {frame.local(line[at - 1] + (line[at] - line[at - 1]) * (static_cast<double>(share) / steps)),
               2 * radius + toolGap, below});
      }
    }
  }
  return points;
}

bool cutsFromTheSide(const GripRequest& request, const Frame& frame) {
  return std::ranges::any_of(request.work,
                             [&](const FaceWork& work) { return !parallel(work.direction, frame.axes[2]); });
}

Region exitsBelow(const Problem& problem, const GripRequest& request, const Frame& frame, double height) {
  std::vector<Outline2> loops;
  const double level = height + dot(frame.origin, frame.axes[2]);
  for (const FaceWork& work : request.work) {
    const Face& face = problem.part.faces[work.face];
    const std::optional<double> radius = exitRadiusOf(problem, work);
    if (!radius) continue;
    // A drill's point goes on past the wall.
    const Interval along = problem.part.extent(work.face, work.direction);
    const Vec3 end = face.surface.origin + work.direction * (along.low - dot(face.surface.origin, work.direction));
    if (dot(end, frame.axes[2]) - *radius - jawGap > level) continue;
    const double slant = length(cross(work.direction, frame.axes[2]));
    append(loops, Region::disc(flat(frame.local(end)), *radius * (1 + 2 * slant) + toolGap).loops());
  }
  return Region::of(loops);
}

void addPrisms(Fixture& fixture, FixturePart::Role role, const Frame& frame, const Region& plan,
               const Interval& heights) {
  for (const Region& piece : heights.size() > 0 ? plan.pieces() : std::vector<Region>()) {
    const std::vector<Outline2> loops = piece.loops();
    fixture.push_back(
        {role,
         {{frame.axes, frame.world({0, 0, heights.low})}, heights.size(), loops[0], {loops.begin() + 1, loops.end()}}});
  }
}

void addBodyAndTable(Fixture& fixture, const Shop& shop, const Machine& machine, const Frame& frame) {
  Box body;
  for (const FixturePart& part : fixture)
    for (unsigned corner = 0; corner < 8; corner++)
      body.add(frame.local(part.solid.frame.world(part.solid.bounds().corner(corner))));
  body.along[2] = {body.along[2].low - shop.workholding.bodyHeight, body.along[2].low};
  fixture.push_back({FixturePart::Role::body, Prism::block(frame, body)});
  const double shorter = std::min(machine.travel[0], machine.travel[1]),
               longer = std::max(machine.travel[0], machine.travel[1]);
  const double turning = shorter * (machine.tilts() ? tiltingTableShare : trunnionShare);
  const Vec2 size = machine.indexes() ? Vec2{turning, turning} : Vec2{longer, shorter};
  const Vec3 middle = body.middle();
  const Box table{{Interval{middle.x, middle.x}.widened(size.x / 2), Interval{middle.y, middle.y}.widened(size.y / 2),
                   Interval{body.along[2].low - tableThickness, body.along[2].low}}};
  fixture.push_back({FixturePart::Role::table, Prism::block(frame, table)});
}

double jawWidthFor(const Shop& shop, double workLength, bool narrow) {
  const Sizes& widths = shop.workholding.jawWidths;
  const auto wider = std::ranges::upper_bound(widths, workLength * (narrow ? narrowJawShare : 1));
  if (narrow && wider != widths.begin()) return *std::prev(wider);
  return wider == widths.end() ? widths.back() : *wider;
}

bool isFlimsy(const Box& box) { return std::min(box.size().x, box.size().y) > flimsyRatio * box.size().z; }

Region regionWhere(const HeightMap& map, const std::function<bool(int, int)>& passes) {
  std::vector<Outline2> runs;
  for (int row = 0; row < map.rows; row++)
    for (int column = 0; column < map.columns; column++) {
      Box run;
      for (; column < map.columns && passes(column, row); column++) run.add(lifted(map.centreOf(column, row), 0));
      if (!run.empty()) runs.push_back(Prism::block({}, run.widened(map.cell * 0.51)).outline);
    }
  return Region::of(runs);
}

}  // namespace capp
