#include "planning/toolpaths/surfaces.h"

#include <tbb/parallel_for.h>
#include "planning/stock/accuracy.h"

namespace capp {
namespace {

constexpr double mostLift = 0.05;  ///< square to the face; a tool that must stand further off leaves the point
constexpr double facesAway = -0.06;
constexpr int endHalvings = 4;

using Placing = std::function<std::optional<Vec3>(const SurfacePoint&)>;

std::optional<Vec3> settled(const Obstacles& obstacles, const ToolEnd& grazing, const Vec3& tip, const Vec3& normal) {
  for (const double back : {0.0, mostLift / 2}) {
    const Vec3 trial = tip + lifted(unit(flat(normal)) * back, 0);
    const double rest = obstacles.drop(grazing, flat(trial), trial.z, trial.z + mostLift);
    if (rest <= trial.z) return trial;
    if (rest - trial.z + paths::graze < mostLift) return lifted(flat(trial), rest + paths::graze);
  }
  return std::nullopt;
}

/// The last place that the tool can take, on the way from a good point to a bad one.
Vec3 lastPlace(SurfacePoint good, SurfacePoint bad, Vec3 tip, const Placing& place) {
  for (int halving = 0; halving < endHalvings; halving++) {
    const SurfacePoint middle{(good.point + bad.point) / 2, unit(good.normal + bad.normal)};
    const auto there = place(middle);
    (there ? good : bad) = middle;
    tip = there.value_or(tip);
  }
  return tip;
}

std::vector<Polyline> passesAlong(const ContactCurve& curve, const Placing& place) {
  std::vector<Polyline> passes;
  std::optional<Vec3> before;
  for (size_t at = 0; at < curve.size(); at++) {
    const auto tip = place(curve[at]);
    if (tip && !before) passes.emplace_back();
    if (tip && !before && at > 0) passes.back().push_back(lastPlace(curve[at], curve[at - 1], *tip, place));
    if (!tip && before) passes.back().push_back(lastPlace(curve[at - 1], curve[at], *before, place));
    if (tip) passes.back().push_back(*tip);
    before = tip;
  }
  if (passes.size() > 1 && length(passes.back().back() - passes.front().front()) < roundingNoise) {
    passes.front().insert(passes.front().begin(), passes.back().begin(), passes.back().end());
    passes.pop_back();
  }
  std::erase_if(passes, [](const Polyline& pass) { return lengthOf(pass) < paths::fit; });
  return passes;
}

double checkedStep(const ToolpathBuilder& toolpath) { return std::sqrt(8 * toolpath.end.radius * paths::fit); }

/// Takes the nearest pass next, from its nearer end if `eitherWay`; a loop begins where the tool is.
void cutNearest(PassLinker& linker, std::vector<Polyline>& passes, bool eitherWay) {
  const auto distanceTo = [&](const Vec3& point) { return length(point - linker.toolpath.position()); };
  const auto startOf = [&](const Polyline& pass) {
    if (isClosed(pass)) return std::ranges::min_element(pass, {}, distanceTo);
    return eitherWay && distanceTo(pass.back()) < distanceTo(pass.front()) ? pass.end() - 1 : pass.begin();
  };
  const auto next =
      std::ranges::min_element(passes, {}, [&](const Polyline& pass) { return distanceTo(*startOf(pass)); });
  Polyline pass = std::move(*next);
  passes.erase(next);
  const ptrdiff_t start = startOf(pass) - pass.cbegin();
  if (isClosed(pass)) {
    pass.pop_back();
    std::ranges::rotate(pass, pass.begin() + start % std::ssize(pass));
    pass.push_back(pass.front());
  } else if (start > 0) {
    std::ranges::reverse(pass);
  }
  linker.cut(pass);
}

Box planOf(const Polyline& pass) {
  Box box;
  for (const Vec3& point : pass) box.add(lifted(flat(point), 0));
  return box;
}

/// Splits levels of passes into strands that lie under each other, so that the tool finishes one before it leaves.
using PassLevels = std::vector<std::vector<Polyline>>;
std::vector<PassLevels> strandsOf(PassLevels levels, double near) {
  std::vector<PassLevels> strands;
  std::vector<Box> ends;
  for (std::vector<Polyline>& level : levels) {
    std::vector<Box> before = ends;
    std::vector<bool> begun(strands.size());
    for (Polyline& pass : level) {
      const Box box = planOf(pass);
      const auto isNear = [&](const Box& end) {
        return std::max(end.along[0].gapTo(box.along[0]), end.along[1].gapTo(box.along[1])) < near;
      };
      // Where a strand forks, as round a boss, the second branch is a strand of its own.
      size_t strand = 0;
      while (strand < before.size() && !(isNear(before[strand]) && (!begun[strand] || isNear(ends[strand])))) strand++;
      if (strand == before.size()) {
        strand = strands.size();
        strands.emplace_back();
        ends.emplace_back();
        begun.push_back(false);
      }
      if (!begun[strand]) {
        strands[strand].emplace_back();
        ends[strand] = {};
        begun[strand] = true;
      }
      ends[strand].add(box);
      strands[strand].back().push_back(std::move(pass));
    }
  }
  return strands;
}

/// The bevels of one range of heights.
class Chamferer {
 public:
  Chamferer(const ToolpathBuilder& toolpath, const Wanted& wanted) : toolpath_(toolpath), wanted_(wanted) {}

  std::vector<Polyline> passesOn(const std::vector<const Patch*>& patches, const Interval& heights) const {
    const double radius = toolpath_.end.radius - toolpath_.end.tip, width = heights.size() / toolpath_.end.slope;
    const int bands = static_cast<int>(std::ceil(width / (widestBandShare * radius)));
    const double band = width / bands;
    std::vector<Polyline> passes;
    for (int at = 0; at < bands; at++)
      for (const ContactCurve& curve : waterlinesAt(patches, heights.high - heights.size() * (at + 0.5) / bands)) {
        // The tip hangs below the bevel: well below where there is room, since it cuts badly.
        std::vector<Polyline> best;
        double mostPlaced = 0;
        for (const double lapShare : {0.5, 0.2, 0.05, 0.0}) {
          const double out = band / 2 + lapShare * (radius - band);
          const ContactCurve points = refined(extended(curve, band), checkedStep(toolpath_), out);
          const Placing place = [&](const SurfacePoint& contact) { return tipFor(contact, out); };
          const double placed = placedLength(points, place);
          if (placed <= mostPlaced + band) continue;
          mostPlaced = placed;
          best = passesAlong(points, place);
        }
        append(passes, best);
      }
    return passes;
  }

 private:
  static constexpr double widestBandShare = 0.8;

  std::optional<Vec3> tipFor(const SurfacePoint& contact, double out) const {
    if (wanted_ && !wanted_(contact.point)) return std::nullopt;
    const Vec3 tip =
        contact.point + lifted(unit(flat(contact.normal)) * (toolpath_.end.tip + out), -out * toolpath_.end.slope);
    return settled(toolpath_.space.obstacles, toolpath_.grazing, tip, contact.normal);
  }

  static double placedLength(const ContactCurve& curve, const Placing& place) {
    double sum = 0;
    for (size_t at = 1; at < curve.size(); at++)
      if (place(curve[at])) sum += length(curve[at].point - curve[at - 1].point) + roundingNoise;
    return sum;
  }

  /// A bevel's rims may run on past its middle line.
  static ContactCurve extended(ContactCurve curve, double by) {
    if (length(curve.front().point - curve.back().point) < roundingNoise) return curve;
    const auto past = [&](const SurfacePoint& end, double sense) {
      return SurfacePoint{end.point - lifted(turnedLeft(unit(flat(end.normal))), 0) * (sense * by), end.normal};
    };
    curve.insert(curve.begin(), past(curve.front(), -1));
    curve.push_back(past(curve.back(), 1));
    return curve;
  }

  const ToolpathBuilder& toolpath_;
  const Wanted& wanted_;
};

}  // namespace

double stepoverOn(const Surface& surface, double nose, double scallop) {
  constexpr double leastCurvature = 1e-4, fitsWithin = 0.035;
  const bool isHollow = surface.concave && surface.isRolled();
  if (isHollow && std::abs(surface.radius - nose) < fitsWithin) return 2 * nose;
  const double curl = surface.isRolled() ? (isHollow ? -1 : 1) / surface.radius : 0;
  return std::min(nose, std::sqrt(8 * scallop / std::max(1 / nose + curl, leastCurvature)));
}

std::optional<Vec3> tipTouching(const Obstacles& obstacles, const ToolEnd& end, const ToolEnd& grazing,
                                const SurfacePoint& contact) {
  if (contact.normal.z < facesAway) return std::nullopt;
  return settled(obstacles, grazing, end.touching(contact.point, contact.normal), contact.normal);
}

void finishSurfaces(PassLinker& linker, const Part& part, const FaceList& faces, double scallop, const Wanted& wanted) {
  const ToolpathBuilder& toolpath = linker.toolpath;
  const std::vector<CurveLevels> groups = coveringCurves(toolpath.space.patchesOf(faces), [&](FaceId face) {
    return stepoverOn(part.faces[face].surface, toolpath.end.nose, scallop);
  });
  const Placing place = [&](const SurfacePoint& contact) -> std::optional<Vec3> {
    if (wanted && !wanted(contact.point)) return std::nullopt;
    return tipTouching(toolpath.space.obstacles, toolpath.end, toolpath.grazing, contact);
  };
  std::vector<PassLevels> placed;
  std::vector<std::pair<size_t, size_t>> tasks;
  for (const CurveLevels& levels : groups) {
    for (size_t level = 0; level < levels.size(); level++) tasks.emplace_back(placed.size(), level);
    placed.emplace_back(levels.size());
  }
  tbb::parallel_for(size_t{0}, tasks.size(), [&](size_t task) {
    const auto [group, level] = tasks[task];
    for (const ContactCurve& curve : groups[group][level])
      append(placed[group][level], passesAlong(refined(curve, checkedStep(toolpath), toolpath.end.radius), place));
  });
  std::vector<PassLevels> strands;
  for (PassLevels& levels : placed) append(strands, strandsOf(std::move(levels), toolpath.tool.diameter));
  while (!strands.empty()) {
    const auto next = std::ranges::min_element(
        strands, {}, [&](const PassLevels& strand) { return length(strand[0][0][0] - toolpath.position()); });
    for (std::vector<Polyline>& level : *next)
      while (!level.empty()) cutNearest(linker, level, next->size() > 1);
    strands.erase(next);
  }
}

void chamfer(PassLinker& linker, const FaceList& faces, const Wanted& wanted) {
  const std::vector<Patch> patches = linker.toolpath.space.patchesOf(faces);
  std::vector<std::pair<Interval, std::vector<const Patch*>>> groups;
  for (const Patch& patch : patches) {
    Interval heights;
    for (const Patch::Node& node : patch.nodes) heights.add(node.point.z);
    const auto group = std::ranges::find_if(groups, [&](const auto& known) {
      return std::abs(known.first.low - heights.low) + std::abs(known.first.high - heights.high) < paths::graze;
    });
    if (heights.size() > 0) (group == groups.end() ? groups.emplace_back(heights, 0) : *group).second.push_back(&patch);
  }
  std::vector<Polyline> passes;
  for (const auto& [heights, members] : groups)
    append(passes, Chamferer(linker.toolpath, wanted).passesOn(members, heights));
  while (!passes.empty()) cutNearest(linker, passes, false);
}

}  // namespace capp
