#include "planning/operations/finishing_options.h"

#include <ranges>

#include "planning/operations/holes.h"
#include "planning/toolpaths/finishing_path.h"
#include "recognition/brep/attitude.h"

namespace capp {
namespace {

constexpr double cornerClearance = 0.98;  ///< a cutter of a corner's own radius chatters in it
constexpr double widestChamferShare = 0.45;
constexpr double usualChamferMill = 6, usualBullNose = 6, usualPencilBall = 2;

FinishingOption optionOf(Target target, ViewId view, SampleMask formed, const Tool& tool) {
  return {.face = target.face, .view = view, .formed = formed, .tool = tool, .patch = target.patch};
}

/// The first tool in the crib's order, no wider than `preferred`, that forms all; else the one that forms most.
std::optional<FinishingOption> pick(const ProblemWithReach& problem, ViewId view, Target target, SampleMask wanted,
                                    ToolType type, const ToolFilter& allows, double preferred) {
  const Approach& approach = problem.reach.approach(view, target);
  Interval rooms;
  for (size_t at = 0; at < approach.points.size(); at++)
    if (wanted >> at & 1U)
      rooms.add(2 * ((type == ToolType::bullNoseMill ? approach.points[at].flatRoom : approach.points[at].room) +
                     problem.part.slack()));
  const auto& tools =
      type == ToolType::bullNoseMill ? problem.crib.bullNoses(approach.floorBlend) : problem.crib.ofType(type);
  const auto formed = [&](const Tool& tool, int fewest) {
    return !allows || allows(tool) ? problem.reach.formedAmong(view, target, tool, wanted, fewest) : 0;
  };
  for (const Tool& tool : tools)
    if (tool.diameter <= std::min(preferred, rooms.low) && (!isSlender(problem.shop, tool) || tool.isAtHand()) &&
        formed(tool, std::popcount(wanted)) == wanted)
      return optionOf(target, view, wanted, tool);
  const Tool* best = nullptr;
  std::pair<int, double> bestRank{0, 0};
  for (const Tool& tool : tools) {
    if (tool.diameter > rooms.high) continue;
    const double stoutness =
        tool.diameter / tool.body.neckLength - 1e-3 * std::abs(std::log(tool.diameter / preferred));
    if (bestRank.first == std::popcount(wanted) && (stoutness <= bestRank.second || tool.diameter > rooms.low))
      continue;
    const int fewest = bestRank.first + (stoutness > bestRank.second ? 0 : 1);
    if (const std::pair rank(std::popcount(formed(tool, fewest)), stoutness); rank.first > 0 && rank > bestRank)
      bestRank = rank, best = &tool;
  }
  return best ? std::optional(optionOf(target, view, formed(*best, 0), *best)) : std::nullopt;
}

/// A square corner comes out sharp between the end and the side of a cutter, unless it ends in a third face.
bool canBeCutSharp(const ProblemWithReach& problem, const Edge& corner) {
  const auto endsOn = [&](EdgeId id) {
    const Edge& other = problem.part.edges[id];
    const auto meets = [&](const Vec3& end) {
      return length(end - other.points.front()) < lengthTolerance ||
             length(end - other.points.back()) < lengthTolerance;
    };
    return &other != &corner && other.convexity != Convexity::convex &&
           (meets(corner.points.front()) || meets(corner.points.back()));
  };
  const auto isPlain = [&](FaceId face) {
    return familyOf(problem.model.classOf(face)) != Family::edge &&
           std::ranges::none_of(problem.part.faces[face].edges, endsOn);
  };
  // Nobody stands a plate on its edge for a corner of its outline.
  constexpr double plateWidths = 6;
  const Vec3 size = problem.part.box.size();
  if (size.y > plateWidths * size.z && parallel(corner.direction(), problem.part.frame.axes[2])) return false;
  return std::abs(corner.angle - pi / 2) < smoothEdgeAngle && std::ranges::all_of(corner.faces, isPlain);
}

/// No much wider cutter goes into a narrow slot, so its walls cost the time to clear it as well.
Minutes slottingTimeOf(const ProblemWithReach& problem, const FinishingOption& option, const FeedsAndSpeeds& speeds) {
  const Approach& approach = problem.reach.approach(option.view, option.target());
  const Face& face = problem.part.faces[option.face];
  if (approach.attitude != Attitude::wall || !face.isPlane() || option.tool.type != ToolType::endMill) return {};
  const double room = std::ranges::max(approach.points, {}, &Approach::Point::room).room;
  if (room > option.tool.diameter || 4 * room > widestSensibleCutter(problem)) return {};
  return Minutes(face.area * room / speeds.roughMilling(option.tool).removalRate());
}

void price(const ProblemWithReach& problem, FinishingOption& option) {
  const FeedsAndSpeeds speeds = problem.feedsAndSpeeds(mainSpindle(problem.shop.referenceMill()));
  const auto minutesFor = [&](const Tool& tool, SampleMask samples) {
    const CuttingData data = finishingDataOf(problem, speeds, option, tool);
    return timeFor(finishingPath(problem, problem.reach.view(option.view).direction(), option.face, tool, data),
                   data.feed) *
           (std::popcount(samples) / static_cast<double>(std::popcount(option.formed)));
  };
  option.minutes = minutesFor(option.tool, option.formed & ~option.bulk) +
                   (option.bulk != 0 ? minutesFor(option.bulkTool, option.bulk) : Minutes()) +
                   slottingTimeOf(problem, option, speeds);
}

void addBulkTool(const ProblemWithReach& problem, FinishingOption& option, double preferred) {
  constexpr Minutes worthATool(0.4);
  constexpr double leastGain = 1.9;
  if (option.minutes < worthATool || (option.tool.type != ToolType::endMill && option.tool.type != ToolType::ballMill))
    return;
  // An outer round is so narrow that the second ball would run over all of it again.
  const Surface& surface = problem.part.faces[option.face].surface;
  if (option.tool.type == ToolType::ballMill && surface.isRolled() && !surface.concave &&
      surface.radius < preferred / 2)
    return;
  for (const Tool& tool : problem.crib.ofType(option.tool.type)) {
    if (tool.diameter > preferred || tool.diameter < leastGain * option.tool.diameter) continue;
    FinishingOption split = option;
    split.bulkTool = tool;
    split.bulk = problem.reach.formedBy(option.view, option.target(), tool) & option.formed;
    if (split.bulk == 0 || split.bulk == option.formed) continue;
    price(problem, split);
    if (split.minutes + worthATool * 0.5 < option.minutes) option = split;
  }
}

}  // namespace

std::optional<FinishingOption> bestMilling(const ProblemWithReach& problem, ViewId view, Target target,
                                           SampleMask wanted, const ToolFilter& allows) {
  const FaceId face = target.face;
  const Approach& approach = problem.reach.approach(view, target);
  wanted &= approach.visible;
  if (wanted == 0) return std::nullopt;
  const Surface& surface = problem.part.faces[face].surface;
  const bool isFlat = approach.attitude == Attitude::floor || approach.attitude == Attitude::wall;
  double preferred = std::min(widestSensibleCutter(problem), 2 * (approach.roomiest + problem.part.slack()));
  if (surface.concave && surface.isRolled() && isFlat)
    preferred = std::min(preferred, 2 * surface.radius * cornerClearance);
  std::optional<FinishingOption> option;
  // What a cone has left of a bevel, it would leave again.
  if (approach.attitude == Attitude::bevel && target.isWholeFace()) {
    const double width = problem.part.extent(face, problem.reach.view(view).direction()).size() *
                         std::tan(radians(approach.coneAngle / 2));
    option = pick(
        problem, view, target, wanted, ToolType::chamferMill,
        [&](const Tool& tool) { return tool.diameter >= width / widestChamferShare; },
        std::max(usualChamferMill, 4 * width));
  }
  if (approach.floorBlend > 0)
    option = pick(problem, view, target, wanted, ToolType::bullNoseMill, allows,
                  std::max(usualBullNose, 4 * approach.floorBlend));
  if (approach.asSharp) preferred = std::min(preferred, usualPencilBall);
  if (!option || option->formed != wanted) {
    const auto other =
        pick(problem, view, target, wanted, isFlat ? ToolType::endMill : ToolType::ballMill, allows, preferred);
    if (other && (!option || std::popcount(other->formed) > std::popcount(option->formed))) option = other;
  }
  if (!option) return option;
  const FeatureId owner = problem.model.owners[face];
  const bool alongFeature = owner.valid() && problem.model.features[owner].family() != Family::contour &&
                            parallel(problem.model.features[owner].axis, problem.reach.view(view).direction());
  option->leavesCorner = !alongFeature && std::ranges::any_of(approach.sharpCorners, [&](EdgeId edge) {
    return canBeCutSharp(problem, problem.part.edges[edge]);
  });
  price(problem, *option);
  if (!allows) addBulkTool(problem, *option, preferred);
  return option;
}

std::optional<FinishingOption> bestUndercut(const ProblemWithReach& problem, ViewId view, Target target,
                                            const ToolFilter& allows) {
  const FaceId face = target.face;
  const Face& own = problem.part.faces[face];
  const double facing = dot(own.meanNormal, problem.reach.view(view).direction());
  const bool isSquare =
      own.isPlane() ? std::abs(facing) < 0.01 || std::abs(facing) > 0.99
                    : own.is(SurfaceKind::cylinder) && parallel(own.surface.axis, problem.reach.view(view).direction());
  const SampleMask wanted =
      problem.reach.all(target) & ~(target.isWholeFace() ? problem.reach.approach(view, face).visible : 0);
  const Vec3& up = problem.reach.view(view).direction();
  std::vector<Tool> tools;
  if (isSquare) {
    tools = problem.crib.ofType(ToolType::tSlotCutter);
  } else if (target.isWholeFace() && (own.isPlane() || (own.is(SurfaceKind::cone) && parallel(own.surface.axis, up)))) {
    const double flank = degrees(std::acos(std::clamp(-dot(problem.reach.samples(face)[0].normal, up), -1.0, 1.0)));
    std::ranges::copy_if(problem.crib.ofType(ToolType::dovetailCutter), std::back_inserter(tools),
                         [&](const Tool& tool) { return std::abs(tool.flankAngle - flank) < pointAngleMatch / 2; });
  }
  if (tools.empty()) tools = problem.crib.ofType(ToolType::lollipopCutter);
  if (allows) std::erase_if(tools, std::not_fn(allows));
  // The smallest head that does it. Of one size, the last is the thinnest and longest, and forms the most.
  std::ranges::stable_sort(tools, {}, [](const Tool& tool) {
    return std::tuple(tool.trouble(), tool.diameter, tool.reach, -tool.body.fluteLength);
  });
  std::optional<FinishingOption> best;
  for (auto first = tools.begin();
       first != tools.end() && wanted != 0 && (!best || (best->formed & wanted) != wanted);) {
    const auto last =
        std::find_if(first, tools.end(), [&](const Tool& tool) { return tool.diameter != first->diameter; });
    const auto formed = [&](const Tool& tool) {
      const SampleMask shortlisted = problem.reach.formedBy(view, target, tool);
      return target.isWholeFace() && shortlisted != 0 ? problem.reach.confirmedOn(view, face, tool, shortlisted)
                                                      : shortlisted;
    };
    const SampleMask most = first->diameter > problem.part.box.size().y ? 0 : formed(*(last - 1));
    if (std::popcount(most & wanted) > (best ? std::popcount(best->formed & wanted) : 0))
      best = optionOf(target, view, most,
                      *std::find_if(first, last, [&](const Tool& tool) { return formed(tool) == most; }));
    first = last;
  }
  if (!best) return best;
  // A floor that is mostly in sight is an end mill's, and the head takes only what lies under the edge.
  const bool isMostlySeen = 2 * std::popcount(wanted) < std::popcount(problem.reach.all(target));
  if (isMostlySeen && isFloor(problem.part, face, up)) best->formed &= wanted;
  price(problem, *best);
  return best;
}

std::vector<FinishingOption> holeOptions(const ProblemWithReach& problem, ViewId view, FeatureId hole) {
  const Feature& feature = problem.model.features[hole];
  const Vec3& up = problem.reach.view(view).direction();
  std::vector<FinishingOption> options;
  for (const bool halfway : {false, true}) {
    const auto cuts = holeCuts(problem, hole, feature.faces, {view, halfway});
    for (const HoleCut& cut : cuts)
      for (const FaceId face : cut.faces) {
        if (contains(options | std::views::transform(&FinishingOption::face), face)) continue;
        // Only the order of magnitude matters here: a hole is quicker than milling its faces, a back chamfer slow.
        const Minutes minutes = seconds(problem.shop.cutting.plungeSeconds * (cut.tool.undercuts() ? 12 : 1));
        FinishingOption option{
            face, view, problem.reach.all(face), {}, minutes, false, halfway, cut.tool.type == ToolType::backChamfer};
        const auto& samples = problem.reach.samples(face);
        for (size_t at = 0; halfway && at < samples.size(); at++)
          if (dot(samples[at].point - cut.plunge.tip, up) < cut.tool.diameter / 2 * (cut.tool.angle < 180 ? 0.6 : 0))
            option.formed &= ~(SampleMask{1} << at);
        options.push_back(option);
      }
    if (!options.empty() && options.size() == feature.faces.size()) break;
    if (!feature.bottoms.empty() || feature.size("depth") < problem.shop.warnings.deepHole * feature.size("diameter"))
      break;
  }
  return options;
}

CuttingData finishingDataOf(const ProblemWithReach& problem, const FeedsAndSpeeds& speeds,
                            const FinishingOption& option, const Tool& tool) {
  const bool isOnAFloor = isFloor(problem.part, option.face, problem.reach.view(option.view).direction());
  return isOnAFloor ? speeds.finishMilling(tool) : speeds.sideFinishing(tool);
}

}  // namespace capp
