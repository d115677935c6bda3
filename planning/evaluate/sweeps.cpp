#include "planning/evaluate/sweeps.h"

#include "planning/evaluate/efforts.h"
#include "planning/evaluate/holding.h"
#include "planning/reach/plunge.h"
#include "planning/toolpaths/deposit_shape.h"
#include "recognition/brep/attitude.h"

namespace capp {
namespace {

constexpr double smallHoleCells = 5;  ///< a hole of fewer cells' radius is measured in its own frame

constexpr double unseenCells = 2;

/// The room that a saw's strokes empty.
std::vector<Prism> kerfsOf(const SawPath& path, const Tool& tool, const Vec3& direction) {
  std::vector<Prism> kerfs;
  for (const SawStroke& stroke : path.strokes) {
    const Vec3 run = stroke.points[1] - stroke.points[0];
    Outline2 ends = Prism::round({}, tool.diameter, 0, {}).outline;
    for (size_t at = ends.size(); at-- > 0;) ends.push_back(ends[at] + Vec2{length(run), 0});
    kerfs.push_back({Frame::around(direction, unit(run), stroke.points[0]), tool.body.fluteLength, hullOf(ends), {}});
  }
  return kerfs;
}

/// The samples are sparse and the head slides between them, so it clears the band of heights that they span.
Solid bandOf(const Part& part, const Operation& operation, const HeadPath& path) {
  const Frame frame = viewFrame(part, operation.direction);
  Box region;
  for (size_t axis = 0; axis < 2; axis++) region.along[axis] = part.extent(operation.faces, frame.axes[axis]);
  std::vector<Vec2> centers;
  for (const Vec3& center : path.centres) {
    region.add(frame.local(center));
    centers.push_back(flat(frame.local(center)));
  }
  region.along[2] = part.extent(operation.faces, operation.direction).widened(lengthTolerance);
  const double spacing = 2 * length(flat(region.size())) / static_cast<double>(centers.size() + 1);
  const double span = std::max(operation.tool.diameter / 2, spacing) + mapCell(part);
  const auto isNear = [centers, span](const Vec3& point) {
    return std::ranges::any_of(centers, [&](Vec2 center) { return length(flat(point) - center) < span; });
  };
  return {Solid::Approximate{frame, region, isNear}};
}

/// All that stands between the roots and the crests.
Solid grooveOf(const Part& part, const Feature& thread) {
  Interval radii;
  for (const FaceId face : thread.faces) radii.add(part.radii(face, {thread.position, thread.axis}));
  const Interval width{-radii.high, radii.high};
  const Interval heights = part.extent(thread.faces, thread.axis).shifted(-dot(thread.position, thread.axis));
  return {Solid::Approximate{Frame::around(thread.axis, anySquareTo(thread.axis), thread.position),
                             {{width, width, heights}},
                             [radii](const Vec3& point) { return radii.holds(length(flat(point))); }}};
}

/// Of a cavity that is too shallow for the grid to show.
double volumeUnderTheGrid(const Part& part, const Void& shape) {
  if (shape.faces.empty() || !shape.spots.empty()) return 0;
  const Interval heights = part.extent(shape.faces, shape.direction);
  double volume = 0;
  for (const FaceId face : heights.size() < unseenCells * mapCell(part) ? shape.faces : FaceList())
    if (isFloor(part, face, shape.direction))
      volume += part.faces[face].area * (heights.high - dot(part.faces[face].centroid, shape.direction));
  return volume;
}

class Sweeper {
 public:
  Sweeper(const ProblemWithReach& problem, const Plan& plan, const Workpiece& workpiece, const Operation& operation)
      : problem_(problem),
        blank_(plan.blank),
        setup_(plan.setups[operation.setup]),
        workpiece_(workpiece),
        dexels_(workpiece.dexels()),
        operation_(operation),
        tool_(operation.tool) {}

  Sweep run(SweptMaps& maps) const {
    if (std::vector<Solid> hidden = hiddenCutsOf(problem_, operation_); !hidden.empty())
      return taking(std::move(hidden));
    if (isLeftToTheWalls()) return {};
    if (operation_.as<MillPath>()) return taking({milled(maps.of(problem_, operation_, dexels_, inTheWay()))});
    if (const auto* path = operation_.as<FacePath>()) return taking({faced(*path)});
    if (const auto* path = operation_.as<PlungePath>(); path && !path->grazes) return plunged(*path);
    if (const auto* path = operation_.as<VoidPath>(); path && path->allowance == 0) return emptied(*path);
    if (const auto* path = operation_.as<TurnPath>())
      return taking({{Solid::Revolved{{path->axis, path->swept}, !operation_.isRoughing()}}});
    return {};
  }

 private:
  Frame frame() const { return viewFrame(problem_.part, operation_.direction); }

  bool isLeftToTheWalls() const {
    const auto isLeft = [&](FaceId face) { return shareCutOf(problem_, operation_, face) == 0; };
    return operation_.kind == OperationKind::finishFloor && std::ranges::all_of(operation_.faces, isLeft);
  }

  /// Of a rougher that comes from the side: the fixture, and the stock in its jaws. A finisher has been chosen to clear
  /// them.
  std::vector<Box> inTheWay() const {
    std::vector<Box> boxes;
    const Vec3& up = operation_.direction;
    if (!operation_.isRoughing() || isChuck(setup_.workholding) || !square(up, setup_.direction) ||
        !problem_.part.followsFrame(up))
      return boxes;
    const auto add = [&](const Prism& solid) { boxes.push_back(boxAround(solid.bounds(), solid.frame, frame())); };
    for (const FixturePart& part : setup_.fixture) add(part.solid);
    if (setup_.holdsBlank()) add(heldStockOf(blank_));
    return boxes;
  }

  Sweep emptied(const VoidPath& path) const {
    Sweep sweep = taking({{Solid::Prisms{path.prisms}}});
    double unseen = 0;
    for (const Void& shape : path.voids) unseen += volumeUnderTheGrid(problem_.part, shape);
    if (path.perVolume.value > 0) sweep.volume = std::max(sweep.volume, unseen);
    return sweep;
  }

  std::shared_ptr<const HeightMap> withinTheWindow(std::shared_ptr<const HeightMap> swept) const {
    if (!blank_.window) return swept;
    auto within = std::make_shared<HeightMap>(swept->filled(HeightMap::never));
    within->forCells(boxAround(blank_.window->opening, blank_.frame, frame()),
                     [&](int column, int row) { within->at(column, row) = swept->at(column, row); });
    return within;
  }

  Sweep taking(std::vector<Solid> solids) const {
    Sweep sweep{workpiece_.removalOf(std::move(solids))};
    sweep.volume = dexels_.volumeOf(sweep.removal.cuts);
    return sweep;
  }

  /// The two grids do not line up. A finishing pass takes the benefit of the doubt, as the part itself is kept.
  Solid milled(std::shared_ptr<const HeightMap> swept) const {
    const Vec3& up = dexels_.frame.axes[2];
    const bool isOblique = !parallel(operation_.direction, up) && !square(operation_.direction, up);
    const double doubt = isOblique && !operation_.isRoughing() ? dexels_.cell() : lengthTolerance;
    return {Solid::OverFloors{frame(), withinTheWindow(std::move(swept)), doubt}, operation_.strategy->jaws};
  }

  Solid faced(const FacePath& path) const {
    Box over = boxAround(dexels_.bounds, dexels_.frame, frame()).widened(dexels_.cell());
    over.along[2] = {path.height, std::max(path.height + 1, over.along[2].high)};
    return {Solid::Prisms{{Prism::block(frame(), over)}}, operation_.strategy->jaws};
  }

  Sweep plunged(const PlungePath& path) const {
    std::vector<Solid> all, small;
    double sampled = 0, gouge = 0;
    const Frame view = frame();
    for (const Plunge& plunge : path.plunges) {
      const Frame atTip{view.axes, plunge.tip - operation_.direction * lengthTolerance};
      const double widest = radiusAbove(tool_, plunge, tool_.reach), slope = pointSlope(tool_);
      const double radius = widest + problem_.shop.cutting.drillMatch;
      all.push_back({Solid::Drilled{atTip, radius, plunge.orbit + tool_.tipFlat / 2, slope, tool_.reach}});
      gouge += gougeOf(problem_.reach, tool_, plunge, operation_.direction);
      if (widest >= smallHoleCells * dexels_.cell()) continue;
      sampled += volumeByProbes({view.axes, plunge.tip}, plunge, widest, slope);
      small.push_back(all.back());
    }
    const bool hasWideOnes = small.size() < all.size();
    Sweep sweep = taking(std::move(all));
    const double counted = hasWideOnes ? sweep.volume - dexels_.volumeOf(dexels_.cutsBy(small)) : 0;
    sweep.volume = std::max(0.0, counted) + sampled;
    sweep.gouge = gouge;
    return sweep;
  }

  /// The tool's own volume outside what was cleared before, times the share of it in which there is material.
  double volumeByProbes(const Frame& atTip, const Plunge& plunge, double widest, double slope) const {
    constexpr int rings = 6, levels = 10;
    const double inner = std::min(plunge.cleared, widest), top = std::min(tool_.reach, plunge.entry);
    double volume = 0;
    for (int ring = 0; ring < rings; ring++) {
      const double radius = std::sqrt(std::lerp(squared(inner), squared(widest), (ring + 0.5) / rings)),
                   bottom = std::max(0.0, radius - plunge.orbit) * slope;
      for (int level = 0; level < levels && top > bottom; level++) {
        const Vec3 probe = atTip.world(
            lifted(polar(radius, 2.4 * (ring * levels + level)), std::lerp(bottom, top, (level + 0.5) / levels)));
        if (dexels_.hasMaterial(probe))
          volume += pi * (squared(widest) - squared(inner)) / rings * (top - bottom) / levels;
      }
    }
    return volume;
  }

  const ProblemWithReach& problem_;
  const Blank& blank_;
  const Setup& setup_;
  const Workpiece& workpiece_;
  const Dexels& dexels_;
  const Operation& operation_;
  const Tool& tool_;
};

}  // namespace

double roomForDeposits(const Shop& shop) {
  double room = 0;
  for (const DepositionProcess& process : shop.processes) room = std::max(room, process.allowance + process.bead);
  return room;
}

Solid solidOf(const Part& part, const Operation& operation, const DepositPath& deposit) {
  if (!deposit.rings.zones.empty()) return {Solid::Revolved{{deposit.rings.axis, sectionOf(deposit.rings)}}};
  return {Solid::BetweenMaps{viewFrame(part, operation.direction), deposit.bottoms, deposit.tops}};
}

Sweep sweepOf(const ProblemWithReach& problem, const Plan& plan, const Workpiece& workpiece, const Operation& operation,
              SweptMaps& maps) {
  return Sweeper(problem, plan, workpiece, operation).run(maps);
}

std::vector<Solid> hiddenCutsOf(const Problem& problem, const Operation& operation) {
  if (const auto* path = operation.as<HeadPath>()) return {bandOf(problem.part, operation, *path)};
  if (const auto* path = operation.as<SawPath>())
    return {{Solid::Prisms{kerfsOf(*path, operation.tool, operation.direction)}}};
  std::vector<Solid> grooves;
  for (const FeatureId id : operation.features)
    if (const Feature& feature = problem.model.features[id];
        operation.tool.pitch > 0 && feature.featureClass == FeatureClass::thread)
      grooves.push_back(grooveOf(problem.part, feature));
  return grooves;
}

}  // namespace capp
